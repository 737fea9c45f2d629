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
from tutor.worksheet.operations import adjoint, dot, identity
from tutor.worksheet.terms import Matrix, Scalar, T, Vector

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
        super().__init__(given, residuals)
        self.r = r = Remembering(lambda x: Vector.floating(residuals.values(x.raw)))
        self.J = J = Remembering(lambda x: Matrix.floating(residuals.jacobian(x.raw)))
        S = Remembering(lambda x: Matrix.floating(residuals.curvature(x.raw, r(x).raw)))
        weight = Scalar.floating(float(self.weight))
        self.f = Remembering(lambda x: (dot(r(x), r(x)) + weight * dot(x, x)) / 2)
        self.grad = Remembering(lambda x: adjoint(J(x)) @ r(x) + weight * x)
        self.hess = Remembering(lambda x: adjoint(J(x)) @ J(x) + S(x) + weight * identity(x))


class Remembering(Function[T]):
    """A function of floats that keeps its last value: a search ends at the point where the next iteration starts."""

    def __init__(self, function: Callable[[Vector], T]) -> None:
        self._function = function
        self._last: tuple[bytes, T] | None = None

    def __call__(self, x: Vector | Scalar) -> T:
        assert isinstance(x, Vector)
        last, key = self._last, x.raw.tobytes()
        if last is None or last[0] != key:
            last = self._last = key, self._function(x)
        return last[1]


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
            strays = [key for key in keys if key in self.fields() and self.has(key)]
            if strays and self.source not in owners:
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
