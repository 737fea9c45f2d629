"""The objective f = r'r/2 + λ x'x/2 of residuals, and the inputs of a minimisation that may be given one."""

from collections.abc import Callable
from functools import cached_property

import sympy as sp

from tutor.errors import ExerciseError
from tutor.methods.shared.fitted_model import Fit
from tutor.methods.shared.integral_equation import Integral
from tutor.methods.shared.objective import Objective, ObjectiveInputs
from tutor.methods.shared.residuals import Listed, ResidualInputs, Residuals
from tutor.worksheet import Function, Sheet
from tutor.worksheet.arithmetics.base import Raw
from tutor.worksheet.terms import Array, Matrix, Scalar, T, Vector

_SOURCES = {"residuals": Listed, "model": Fit, "kernel": Integral}
_BELONG_TO = {
    ("Q",): ("b",),
    ("model",): ("data", "response"),
    ("kernel",): ("interval", "points", "solution", "noise", "seed"),
    tuple(_SOURCES): ("tikhonov", "discrepancy", "noise_norm"),
}


class Squares(Objective):
    def __init__(self, given: ResidualInputs, residuals: Residuals) -> None:
        x, r, weight = residuals.variables, residuals.formulas, given.tikhonov.value
        f = None if r is None else sp.Add(*(entry**2 / 2 for entry in r), *(weight * v**2 / 2 for v in x))
        super().__init__(f, x)
        self.residuals, self.weight, self.tau = residuals, weight, given.discrepancy
        self.noise = residuals.noise_norm if given.noise_norm is None else given.noise_norm.value
        if self.tau is not None and self.noise is None:
            raise ExerciseError("exercise.needs-other", key="discrepancy", other="noise_norm")
        self.bound = None if self.tau is None else Scalar(self.tau.value * self.noise)
        """The ‖r‖ at which the discrepancy principle stops."""

    @cached_property
    def r(self) -> Function[Vector]:
        return Function("r", Vector(self.residuals.formulas), self.variables)

    def state(self, s: Sheet) -> None:
        self.residuals.state(s)
        if self.tau is not None:
            s.say("squares.discrepancy", tau=self.tau.value, noise=self.noise)
        s.say("squares.regularised", self.weight != 0, weight=self.weight / 2)


class Sampled(Squares):
    """With no formula: f and its derivatives come from r and J, as arrays."""

    degree = quadratic = None

    def __init__(self, given: ResidualInputs, residuals: Residuals) -> None:
        import numpy as np

        super().__init__(given, residuals)
        self.r, self.J = OfArrays(Vector, residuals.values), OfArrays(Matrix, residuals.jacobian)
        r, J, weight = self.r.at, self.J.at, float(self.weight)
        self.f = OfArrays(Scalar, lambda x: (float((v := r(x)).dot(v)) + weight * float(x.dot(x))) / 2)
        self.grad = OfArrays(Vector, lambda x: r(x) @ J(x) + weight * x)
        self.hess = OfArrays(Matrix, lambda x: J(x).T @ J(x) + residuals.curvature(x, r(x)) + weight * np.eye(len(x)))


class OfArrays(Function[T]):
    """It remembers its last value, since a search ends by evaluating the point that the next iteration starts from."""

    def __init__(self, kind: type[T], function: Callable[[Array], Array | float]) -> None:
        self._kind, self._function = kind, function
        self._last: tuple[bytes, Raw] = b"", None

    def at(self, x: Array) -> Raw:
        if (last := self._last)[0] != (key := x.tobytes()):
            last = self._last = key, self._function(x)
        return last[1]

    def __call__(self, x: Vector | Scalar) -> T:
        return self._kind.floating(self.at(x.raw))


class SquaresInputs(ResidualInputs):
    """`source` is the input that gives the objective."""

    sources = tuple(_SOURCES)
    objective: Objective
    squares: Squares | None = None
    start: Vector

    def check_keys(self) -> None:
        super().check_keys()
        self.source = self.one_of(*self.sources)
        for owners, keys in _BELONG_TO.items():
            if self.source not in owners and (
                strays := [key for key in keys if key in self.fields() and self.has(key)]
            ):
                raise ExerciseError("exercise.needs-other", key=strays[0], other=" / ".join(owners))

    def check(self) -> None:
        self.objective, self.start = self.read_problem()

    def read_problem(self) -> tuple[Objective, Vector]:
        residuals = _SOURCES[self.source](self)
        self.squares = (Sampled if residuals.formulas is None else Squares)(self, residuals)
        return self.squares, residuals.start


class StartInputs(ObjectiveInputs, SquaresInputs):
    sources = ("f", "maximize", "Q", *_SOURCES)

    def read_problem(self) -> tuple[Objective, Vector]:
        return super().read_problem() if self.source in _SOURCES else (self.read_objective(self.x0), self.x0)
