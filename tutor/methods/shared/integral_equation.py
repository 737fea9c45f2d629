"""Residuals of an integral equation of the first kind, discretised by the trapezoid rule, with a known solution."""

from functools import cached_property

import sympy as sp

from tutor.algebra.formulas import Undefined, derivative, evaluate
from tutor.errors import ExerciseError, PastLimit
from tutor.methods.descent.residuals import Array, Residuals, limit_by_hand, over_arrays, require
from tutor.methods.objective import numbered_variables
from tutor.notation.values import symbol, vector
from tutor.worksheet import Inputs, Math, Message, Sheet
from tutor.worksheet.figures import Graph, Series
from tutor.worksheet.loop import bare

MAX_POINTS = 500
T, S, X = ARGUMENTS = symbol("t"), symbol("s"), symbol("x")


class Integral(Residuals):
    def __init__(self, inputs: Inputs) -> None:
        _check(inputs)
        self.inputs, self.kernel, n = inputs, inputs.kernel, inputs.points
        self.variables = tuple(numbered_variables(n))
        self.x0 = vector(list(inputs.x0) * n) if len(inputs.x0) == 1 else inputs.x0
        a, h = inputs.interval[0], (inputs.interval[1] - inputs.interval[0]) / (n - 1)
        self.nodes = [a + j * h for j in range(n)]
        self.weights = [h / 2, *[h] * (n - 2), h / 2]
        self.noise: Array = [0] * n
        self.noise_norm = sp.S.Zero
        if inputs.noise:
            import numpy as np

            self.noise = float(inputs.noise) * np.random.default_rng(inputs.seed).random(n)
            self.noise_norm = sp.Float(np.linalg.norm(self.noise))
        try:
            self._by_hand() if inputs.tolerance is None else self._in_floats()
        except (Undefined, OverflowError):
            raise ExerciseError("fitting.kernel-undefined") from None

    def _by_hand(self) -> None:
        def F(t: sp.Expr, x: sp.Matrix) -> sp.Expr:
            points = zip(self.weights, self.nodes, x, strict=True)
            return sp.Add(*(w * evaluate(self.kernel, ARGUMENTS, (t, s, value)) for w, s, value in points))

        self.truth = vector(evaluate(self.inputs.solution, (S,), (s,)) for s in self.nodes)
        pairs = zip(self.nodes, self.noise, strict=True)
        self.formulas = vector(F(t, self.variables) - F(t, self.truth) - e for t, e in pairs)

    def _in_floats(self) -> None:
        import numpy as np

        self.truth = np.broadcast_to(over_arrays((self.inputs.solution,), (S,))(self.grid[0])[0], len(self.nodes))
        if not np.isfinite(self.y).all():
            raise Undefined

    @cached_property
    def grid(self) -> tuple[Array, Array]:
        """The nodes and the weights, in floats."""
        return bare(vector(self.nodes)), bare(vector(self.weights))

    @cached_property
    def y(self) -> Array:
        truth = bare(self.truth) if self.inputs.tolerance is None else self.truth
        return self._sampled(self.kernel, truth) @ self.grid[1] + self.noise

    def _sampled(self, formula: sp.Expr, x: Array) -> Array:
        """The matrix of its values at (tᵢ, sⱼ, xⱼ)."""
        import numpy as np

        s = self.grid[0]
        return np.broadcast_to(over_arrays((formula,), ARGUMENTS)(s[:, None], s, x)[0], (len(s), len(s)))

    def values(self, x: Array) -> Array:
        return self._sampled(self.kernel, x) @ self.grid[1] - self.y

    def jacobian(self, x: Array) -> Array:
        return self._sampled(derivative(self.kernel, X), x) * self.grid[1]

    def curvature(self, x: Array, r: Array) -> Array:
        import numpy as np

        return np.diag(r @ self._sampled(derivative(derivative(self.kernel, X), X), x) * self.grid[1])

    def state(self, sheet: Sheet) -> None:
        inputs = self.inputs
        a, b = inputs.interval
        sheet.say("fitting.integral", a=a, b=b, kernel=self.kernel, count=inputs.points, solution=inputs.solution)
        if inputs.noise:
            sheet.say("fitting.noise", noise=inputs.noise, seed=inputs.seed)
        sheet.say("fitting.integral-residuals")

    def describe_jacobian(self, sheet: Sheet) -> None:
        sheet.say("fitting.integral-jacobian", partial=derivative(self.kernel, X))

    def picture(self, x: Array) -> Graph:
        s, truth = self.grid[0].tolist(), bare(self.truth).tolist()
        series = [
            Series(Message("fitting.figure.truth"), list(zip(s, truth, strict=True)), "dashed"),
            Series(Message("fitting.figure.found"), list(zip(s, x.tolist(), strict=True)), "line"),
        ]
        return Graph(Message("fitting.figure.solution"), Math("s"), Math("x(s)"), series=series)


def _check(inputs: Inputs) -> None:
    require(inputs, "kernel", "interval", "points", "solution")
    if inputs.has("variables"):
        raise ExerciseError("exercise.only-one", keys=["kernel", "variables"])
    for key, allowed in (("kernel", ARGUMENTS), ("solution", (S,))):
        if strays := sorted(s.name for s in getattr(inputs, key).free_symbols - set(allowed)):
            raise ExerciseError("fitting.only-symbols", key=key, names=strays, allowed=[s.name for s in allowed])
    inputs.require_size("interval", 2)
    if not inputs.interval[0] < inputs.interval[1]:
        raise ExerciseError("fitting.interval")
    if inputs.points > MAX_POINTS:
        raise PastLimit("exercise.at-most", key="points", limit=MAX_POINTS)
    limit_by_hand(inputs, inputs.points)
    if len(inputs.x0) > 1:
        inputs.require_size("x0", inputs.points)
