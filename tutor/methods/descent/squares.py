"""The objective f = r'r/2 + λ x'x/2 of residuals, with the discrepancy principle and the error against a known x."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import sympy as sp

from tutor.errors import ExerciseError
from tutor.methods.descent.fitting import Fit
from tutor.methods.descent.integral import Integral
from tutor.methods.descent.residuals import Array, Listed, Residuals
from tutor.methods.objective import Objective
from tutor.notation.values import is_array
from tutor.worksheet import Function, Inputs, Loop, Math, Message, Quantity, Sheet, is_zero, named, norm, value_of
from tutor.worksheet.figures import Graph, Series
from tutor.worksheet.loop import ERROR, bare


def read_squares(inputs: Inputs, key: str) -> "Squares":
    kinds: dict[str, Callable[[Inputs], Residuals]] = {"residuals": Listed, "model": Fit, "kernel": Integral}
    return Squares(inputs, kinds[key](inputs))


class Squares:
    def __init__(self, inputs: Inputs, residuals: Residuals) -> None:
        self.residuals, self.tikhonov, self.tau = residuals, inputs.tikhonov, inputs.discrepancy
        self.noise_norm = residuals.noise_norm if inputs.noise_norm is None else inputs.noise_norm
        if self.tau is not None and self.noise_norm is None:
            raise ExerciseError("exercise.needs-other", key="discrepancy", other="noise_norm")
        self.is_written = inputs.tolerance is None or not residuals.is_vectorised
        """Whether there is a formula for each residual."""
        self.r, self.J = _remembering(residuals.values), _remembering(residuals.jacobian)
        x = residuals.variables
        if self.is_written:
            f = sp.Add(*(r**2 / 2 for r in residuals.formulas), *(self.tikhonov * v**2 / 2 for v in x))
            self.objective = Objective(f, x)
        else:
            self.objective = _Vectorised(self)

    def state(self, sheet: Sheet) -> None:
        self.residuals.state(sheet)
        if self.tau is not None:
            sheet.say("fitting.discrepancy", tau=self.tau, noise=self.noise_norm)
        sheet.say("fitting.regularised" if self.tikhonov else "fitting.minimise", weight=self.tikhonov / 2)

    def watch(self, sheet: Sheet, loop: Loop, x: Quantity) -> bool:
        """Records the error of an iterate, and says whether the discrepancy principle stops at it."""
        if self.residuals.truth is not None:
            loop.note(ERROR, self.error(x))
        if self.tau is None:
            return False
        r = self.r(x) if sheet.bare else Function("r", self.residuals.formulas, self.residuals.variables)(x)
        size, bound = norm(r), self.tau * self.noise_norm
        is_met = size <= (float(bound) if sheet.bare else bound)
        sheet.show(size)
        sheet.remark("fitting.within-noise" if is_met else "fitting.above-noise", bound=bound)
        if is_met:
            loop.converge(Message("fitting.stopped", k=loop.k, size=float(size), bound=float(bound)))
        return is_met

    def error(self, x: Quantity) -> Quantity:
        """Relative, unless the solution is 0."""
        truth = self.residuals.truth if is_array(x) else named("x^*", self.residuals.truth)
        return norm(x - truth) if is_zero(truth) else norm(x - truth) / norm(truth)

    def review(self, sheet: Sheet, loop: Loop) -> None:
        if self.residuals.truth is not None:
            errors = [float(row[ERROR]) for row in loop.rows]
            best = errors.index(min(errors))
            sheet.say("fitting.errors")
            sheet.step("error_final", loop.rows[-1][ERROR])
            sheet.step("error_min", loop.rows[best][ERROR])
            sheet.step("iteration_min", best)
            if errors[-1] > 1.1 * errors[best] and self.noise_norm:
                sheet.say("fitting.semiconvergence")
            sheet.picture(lambda: _errors(errors, best) if len(errors) > 2 else None)
        sheet.picture(lambda: self.residuals.picture(loop.x if is_array(loop.x) else bare(value_of(loop.x))))


def _errors(errors: list[float], best: int) -> Graph:
    least = Series(Message("fitting.figure.least"), [(best, errors[best])], "star")
    series = [Series(None, list(enumerate(errors)), "path" if len(errors) < 40 else "line"), least]
    return Graph(Message("fitting.figure.errors"), Math("k"), Message("fitting.figure.error"), series=series, log=True)


def _remembering(function: Callable[[Array], Array]) -> Callable[[Array], Array]:
    """A search ends by evaluating the point that the next iteration starts from."""
    last: tuple[bytes, Array] = (b"", None)

    def remembered(x: Array) -> Array:
        nonlocal last
        if (found := last)[0] != (key := x.tobytes()):
            found = last = key, function(x)
        return found[1]

    return remembered


class _Vectorised(Objective):
    """An objective with no formula of its own: f and its derivatives come from r and J, as arrays."""

    squares: Squares
    degree = quadratic = None

    def __init__(self, squares: Squares) -> None:
        super().__init__(None, squares.residuals.variables)
        self.__dict__["squares"] = squares

    @cached_property
    def f(self) -> Any:
        r, weight = self.squares.r, float(self.squares.tikhonov)
        return lambda x: (float((v := r(x)).dot(v)) + weight * float(x.dot(x))) / 2

    def write_gradient(self, sheet: Sheet, ask: bool | None = None) -> Any:
        r, J, weight = self.squares.r, self.squares.J, float(self.squares.tikhonov)
        self.squares.residuals.describe_jacobian(sheet)
        return lambda x: r(x) @ J(x) + weight * x

    def write_hessian(self, sheet: Sheet, gradient: Function, ask: bool | None = None) -> Any:
        import numpy as np

        r, J, curvature = self.squares.r, self.squares.J, self.squares.residuals.curvature
        shift = float(self.squares.tikhonov) * np.eye(len(self.variables))
        return lambda x: J(x).T @ J(x) + curvature(x, r(x)) + shift
