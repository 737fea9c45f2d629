"""Residuals of an integral equation of the first kind, discretised by the trapezoid rule, with a known solution."""

from collections.abc import Sequence

import sympy as sp

from tutor.algebra.formulas import Undefined, Variables, derivative, evaluate
from tutor.errors import ExerciseError, PastLimit
from tutor.methods.shared.objective import numbered_variables
from tutor.methods.shared.residuals import ResidualInputs, Squares, over_arrays
from tutor.notation.values import symbol, vector
from tutor.worksheet import Math, Message, Sheet
from tutor.worksheet.figures import Graph, Series
from tutor.worksheet.terms import Array, Entries, Vector

MAX_POINTS = 500
T, S, X = ARGUMENTS = symbol("t"), symbol("s"), symbol("x")


class Integral(Squares):
    truth: Vector

    def __init__(self, given: ResidualInputs) -> None:
        a, b, n = _grid(given)
        self.given, self.kernel, h = given, given.kernel, (b - a) / (n - 1)
        x = tuple(numbered_variables(n))
        self.start = given.x0 if len(given.x0) == n else Vector(vector([given.x0.value[0]] * n))
        self.nodes = Vector(vector(a + j * h for j in range(n)))
        self.weights = Vector(vector([h / 2, *[h] * (n - 2), h / 2]))
        errors, noise = [0] * n, sp.S.Zero
        if given.noise > 0:
            import numpy as np

            errors = (float(given.noise) * np.random.default_rng(given.seed).random(n)).tolist()
            noise = sp.Float(np.linalg.norm(errors))
        try:
            r = self._formulas(x, errors) if given.by_hand else None
            if r is None:
                self._sample_data(errors)
        except (Undefined, OverflowError):
            raise ExerciseError("integral_equation.undefined") from None
        super().__init__(given, x, r, noise)

    def _formulas(self, x: Variables, errors: Sequence[float]) -> Entries:
        def F(t: sp.Expr, x: Variables) -> sp.Expr:
            points = zip(self.weights.value, self.nodes.value, x, strict=True)
            return sp.Add(*(w * evaluate(self.kernel, ARGUMENTS, (t, s, value)) for w, s, value in points))

        self.truth = Vector(vector(evaluate(self.given.solution, (S,), (s,)) for s in self.nodes.value), "x^*")
        pairs = zip(self.nodes.value, errors, strict=True)
        return vector(F(t, x) - F(t, self.truth.value) - e for t, e in pairs)

    def _sample_data(self, errors: Sequence[float]) -> None:
        import numpy as np

        s = self.nodes.floats
        self.truth = Vector(over_arrays((self.given.solution,), (S,))(s)[0] * np.ones(len(s)))
        self.y = self._sampled(self.kernel, self.truth.floats) @ self.weights.floats + errors
        if not np.isfinite(self.y).all():
            raise Undefined

    def _sampled(self, formula: sp.Expr, x: Array) -> Array:
        """The matrix of its values at (tᵢ, sⱼ, xⱼ)."""
        import numpy as np

        s = self.nodes.floats
        return np.broadcast_to(over_arrays((formula,), ARGUMENTS)(s[:, None], s, x)[0], (len(s), len(s)))

    def values(self, x: Array) -> Array:
        return self._sampled(self.kernel, x) @ self.weights.floats - self.y

    def jacobian(self, x: Array) -> Array:
        return self._sampled(derivative(self.kernel, X), x) * self.weights.floats

    def curvature(self, x: Array, r: Array) -> Array:
        import numpy as np

        return np.diag(r @ self._sampled(derivative(derivative(self.kernel, X), X), x) * self.weights.floats)

    def state_residuals(self, s: Sheet) -> None:
        given, (a, *_, b) = self.given, self.nodes.value
        s.say("integral_equation.problem", a=a, b=b, kernel=self.kernel, count=given.points, solution=given.solution)
        s.say("integral_equation.noisy", given.noise > 0, noise=given.noise.value, seed=given.seed)
        s.say("integral_equation.residuals")

    def describe_jacobian(self, s: Sheet) -> None:
        s.say("integral_equation.jacobian", partial=derivative(self.kernel, X))

    def picture(self, x: Array) -> Graph:
        def graph(key: str, values: Array, style: str) -> Series:
            points = zip(self.nodes.floats.tolist(), values.tolist(), strict=True)
            return Series(Message(f"integral_equation.figure.{key}"), list(points), style)

        series = [graph("truth", self.truth.floats, "dashed"), graph("found", x, "line")]
        return Graph(Message("integral_equation.figure.solution"), Math("s"), Math("x(s)"), series=series)


def _grid(given: ResidualInputs) -> tuple[sp.Expr, sp.Expr, int]:
    """The ends of the interval and the number of nodes, once the inputs have been checked."""
    if given.interval is None or given.points is None or given.solution is None:
        missing = [key for key in ("interval", "points", "solution") if not given.has(key)]
        raise ExerciseError("residuals.needs", key="kernel", others=missing)
    if given.has("variables"):
        raise ExerciseError("exercise.only-one", keys=["kernel", "variables"])
    for key, allowed in (("kernel", ["t", "s", "x"]), ("solution", ["s"])):
        if strays := {v.name for v in getattr(given, key).free_symbols} - set(allowed):
            raise ExerciseError("integral_equation.only-symbols", key=key, names=sorted(strays), allowed=allowed)
    (a, b), n = given.interval, given.points
    if not a < b:
        raise ExerciseError("integral_equation.interval")
    if n > MAX_POINTS:
        raise PastLimit("exercise.at-most", key="points", limit=MAX_POINTS)
    given.limit_residuals(n)
    if len(given.x0) not in (1, n):
        raise ExerciseError("exercise.length", key="x0", found=len(given.x0), wanted=n)
    return a.value, b.value, n
