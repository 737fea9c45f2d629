"""The gradient, the Hessian and the Taylor polynomials of a function."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import sympy as sp

from tutor.algebra.analysis.short_derivatives import neat_gradient, neat_hessian, neat_jacobian
from tutor.algebra.equality import sign
from tutor.algebra.formulas import Undefined
from tutor.errors import ExerciseError
from tutor.methods.objective import GRADIENT, HESSIAN, OBJECTIVE_INPUTS, Objective, numbered_variables, read_objective
from tutor.notation.values import Matrix, vector
from tutor.worksheet import (
    Breakdown,
    Declared,
    Draw,
    Function,
    Input,
    Inputs,
    Math,
    Sheet,
    Term,
    dot,
    is_zero,
    method,
    named,
    norm,
    term,
)

GRADIENT_AT = Declared("gradient_at", "∇f(a)", asked=True, aliases=("g",))
SLOPE = Declared("slope", asked=True, aliases=("pendenza",))


class Neat(Objective):
    """Here the derivatives are the answer, so they are worth the time that it takes to simplify them."""

    @cached_property
    def gradient(self) -> Matrix:
        return neat_gradient(self.formula, self.variables)

    @cached_property
    def hessian(self) -> Matrix:
        return neat_hessian(self.formula, self.variables)

    def write_hessian(self, sheet: Sheet, gradient: Function, ask: bool | None = None) -> Function:
        own = gradient.formula == self.gradient
        derived = self.hessian if own else neat_jacobian(gradient.formula, self.variables)
        return Function("∇^2 f", sheet.step("hessian", derived, also=[lambda: self.hessian], ask=ask), self.variables)


@contextmanager
def at_kink() -> Iterator[None]:
    """Around the value of a derivative at a point of f's domain."""
    try:
        yield
    except Undefined:
        raise Breakdown("not-applicable", "calculus.kink") from None


@dataclass(frozen=True)
class AtPoint:
    """A function, and perhaps a point and a direction."""

    objective: Objective
    at: Matrix | None
    direction: Matrix | None


def at_point(inputs: Inputs) -> AtPoint:
    given = read_objective(inputs, "at")
    if inputs.has("direction") and not inputs.has("at"):
        raise ExerciseError("exercise.needs-other", key="direction", other="at")
    inputs.require_size("direction", len(given.variables))
    return AtPoint(Neat(given.formula, given.variables, given.maximize), inputs.at, inputs.direction)


def state_problem(sheet: Sheet, objective: Objective, key: str, **parts: Any) -> None:
    if objective.maximize:
        sheet.say("calculus.opposite", f=-objective.formula)
    sheet.say(key, f=objective.formula, **parts)


def cubic(draw: Draw, n: int) -> sp.Expr:
    """For variants: a polynomial with a cubic term, a mixed one, squares and a linear one."""
    x = draw.shuffled(numbered_variables(n))
    squares = sum(draw.nonzero(3) * v**2 for v in x[1:])
    return (
        draw.nonzero(2) * x[0] ** 2 * draw.choice(x) + draw.nonzero(4) * x[0] * x[1] + squares + draw.nonzero(5) * x[0]
    )


def variant(draw: Draw, size: int) -> dict[str, Any]:
    return {"f": cubic(draw, size), "at": draw.vector(size, 2), "direction": draw.vector(size, 3)}


@method(
    "derivatives",
    catalogue="calculus",
    inputs=(*OBJECTIVE_INPUTS, Input("at", "vector"), Input("direction", "vector")),
    steps=(
        replace(GRADIENT, asked=True),
        replace(HESSIAN, asked=True),
        Declared("f_at", "f(a)", asked=True),
        GRADIENT_AT,
        Declared("hessian_at", "∇^2 f(a)", asked=True),
        Declared("taylor_1", "T_1(x)", asked=True, aliases=("T_1",)),
        Declared("taylor_2", "T_2(x)", asked=True, aliases=("T_2",)),
        SLOPE,
    ),
    example={"f": "x^2*y + 3*x*y - y^3", "at": "(1, 2)"},
    variant=variant,
    prepare=at_point,
)
def derivatives(sheet: Sheet, problem: AtPoint) -> None:
    objective, variables = problem.objective, problem.objective.variables
    state_problem(sheet, objective, "calculus.derivatives.problem")
    if problem.at is not None:
        sheet.say("calculus.derivatives.problem-at", at=problem.at)
    if problem.direction is not None:
        sheet.say("calculus.derivatives.problem-direction", d=problem.direction)
    sheet.idea("calculus.derivatives.idea")

    sheet.heading("calculus.gradient")
    for variable, partial in zip(variables, objective.gradient, strict=True):
        sheet.show(Math("∂f/∂{v}", v=variable), partial)
    gradient = objective.write_gradient(sheet)
    sheet.heading("calculus.hessian")
    if len(variables) > 1:
        sheet.say("calculus.symmetric")
    hessian = objective.write_hessian(sheet, gradient)
    if problem.at is None:
        return

    sheet.heading("calculus.at-point")
    a = named("a", problem.at)
    f = sheet.step("f_at", objective.f(a))
    with at_kink():
        g = sheet.step("gradient_at", gradient(a))
        H = sheet.step("hessian_at", hessian(a))
    _taylor(sheet, named("x", vector(variables)), a, f, g, H)
    slope = None
    if problem.direction is not None:
        sheet.heading("calculus.slope")
        slope = write_slope(sheet, g, named("d", problem.direction))
    if sheet.narrating:
        sheet.heading("common.conclusion")
        sheet.say(f"calculus.derivatives.{'stationary' if is_zero(g) else 'not-stationary'}")
        if slope is not None:
            sheet.say(f"calculus.derivatives.{('falls', 'flat', 'rises')[sign(slope.value) + 1]}", slope=slope.value)


def _taylor(sheet: Sheet, x: Term, a: Term, f: Term, g: Term, H: Term) -> None:
    sheet.heading("calculus.taylor")
    half, s = term(sp.S.Half), sheet.let("s", x - a)
    first = sheet.step("taylor_1", _expanded(f + dot(g, s)), slips={"not-centred": lambda: f + dot(g, x)})
    bend = sheet.let("s^T ∇^2 f(a)\\,s", _expanded(dot(s, H @ s)))
    sheet.step(
        "taylor_2",
        _expanded(first + half * bend),
        also=[lambda: f + dot(g, s) + half * bend],
        slips={
            "half-dropped": lambda: first + bend,
            "not-centred": lambda: f + dot(g, x) + half * dot(x, H @ x),
        },
    )


def _expanded(polynomial: Term) -> Term:
    return Term(sp.expand(polynomial.value), polynomial.operation, polynomial.parts, polynomial.exact)


def write_slope(sheet: Sheet, g: Term, d: Term, also: Iterable[Callable[[], Term]] = ()) -> Term:
    return sheet.step("slope", dot(g, d), slips={"normalised": lambda: dot(g, d) / norm(d)}, also=also)
