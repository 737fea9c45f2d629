"""A function whose derivatives are themselves the exercise, perhaps with a point and a direction."""

from functools import cached_property

import sympy as sp

from tutor.algebra.analysis.short_derivatives import neat_gradient, neat_hessian, neat_jacobian
from tutor.algebra.formulas import Undefined
from tutor.errors import ExerciseError
from tutor.methods.shared.objective import Objective, ObjectiveInputs, numbered_variables
from tutor.worksheet import Breakdown, Draw, Function, Input, Proposal, Sheet
from tutor.worksheet.terms import Matrix, T, Vector


class Simplified(Objective):
    """Here the derivatives are the answer, so they are worth the time that it takes to simplify them."""

    @cached_property
    def gradient(self) -> Vector:
        return Vector(neat_gradient(self.formula, self.variables))

    @cached_property
    def hessian(self) -> Matrix:
        return Matrix(neat_hessian(self.formula, self.variables))

    def derivative(self, gradient: Vector) -> Matrix:
        if gradient.value == self.gradient.value:
            return self.hessian
        return Matrix(neat_jacobian(gradient.value, self.variables))


class FunctionInputs(ObjectiveInputs):
    def check(self) -> None:
        self.read(None)

    def read(self, at: Vector | None) -> None:
        found = self.read_objective(at, "at")
        self.objective = Simplified(found.formula, found.variables, found.maximize)
        self.x, self.n = found.variables, len(found.variables)

    def state(self, s: Sheet, key: str, **parts: object) -> None:
        f = self.objective.formula
        if self.objective.maximize:
            s.say("differentiating.opposite", f=-f)
        s.say(key, f=f, **parts)


class DirectionInputs(FunctionInputs):
    at = Input.vector(symbol="a").optional()
    direction = Input.vector(symbol="d").optional()

    def check(self) -> None:
        self.read(self.at)
        self.only_with("at", "direction")
        if self.direction is not None and len(self.direction) != self.n:
            raise ExerciseError("exercise.length", key="direction", found=len(self.direction), wanted=self.n)


def unless_kink(derivative: Function[T], a: Vector) -> T:
    """The value of a derivative at a point of f's domain."""
    try:
        return derivative(a)
    except Undefined:
        raise Breakdown("not-applicable", "differentiating.kink") from None


def cubic(draw: Draw, n: int) -> sp.Expr:
    """For variants: a polynomial with a cubic term, a mixed one, squares and a linear one."""
    x = draw.shuffled(numbered_variables(n))
    squares = sum(draw.nonzero(3) * v**2 for v in x[1:])
    top = draw.nonzero(2) * x[0] ** 2 * draw.choice(x)
    return top + draw.nonzero(4) * x[0] * x[1] + squares + draw.nonzero(5) * x[0]


def cubic_with_direction(draw: Draw, size: int) -> Proposal:
    return {"f": cubic(draw, size), "at": draw.vector(size, 2), "direction": draw.vector(size, 3)}
