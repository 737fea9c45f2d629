"""Whether a direction descends: by its slope, or by the definition where the slope is 0."""

from contextlib import suppress

import sympy as sp

from tutor.algebra.analysis.expansions import NoExpansion, is_steady, leading_term
from tutor.algebra.analysis.positivity import is_smooth_at
from tutor.algebra.equality import equal, sign
from tutor.algebra.formulas import Undefined, compiled, evaluate
from tutor.methods.calculus.differentiating import DirectionInputs, cubic_with_direction
from tutor.methods.shared.objective import ALPHA, gradient_step
from tutor.worksheet import Breakdown, Function, Input, Math, Message, Sheet, Single, method
from tutor.worksheet.figures import Curve, Graph
from tutor.worksheet.operations import dot, norm
from tutor.worksheet.terms import Scalar, Vector

T = ALPHA.value


class Given(DirectionInputs):
    at = Input.vector(symbol="a")
    direction = Input.vector(symbol="d")


@method({"f": "x1^2 + 2*x2^2", "at": "(1, 1)", "direction": "(1, -1)"}, cubic_with_direction)
class DescentDirection(Sheet):
    given: Given
    gradient = gradient_step()
    g = Single(Vector, "∇f(a)", name="gradient_at", asked=True, aliases=("g",), vital=True)
    slope = Single(Scalar, asked=True, aliases=("pendenza",))
    phi = Single(Scalar, "φ(α)", aliases=("phi(t)",))
    descent = Single(bool, asked=True, aliases=("discesa",))
    side: int | None = None
    """The sign of the slope, if there is one."""

    def work(s) -> None:
        f, a, d = s.given.objective.f, s.given.at, s.given.direction
        s.heading("differentiating.slope")
        smooth = is_smooth_at(f.formula, f.variables, tuple(a.value))
        s.gradient = s.given.objective.gradient
        with suppress(Undefined):
            s.g = Function("∇f", s.gradient, f.variables)(a)
            s.slope = dot(s.g, d)
            s.side = sign(s.slope.value)
        s.say("descent_direction.smooth", smooth)
        s.slope_decides = smooth and bool(s.side)
        s.phi = f.along(a, ALPHA, d)
        s.heading("common.conclusion")
        if s.slope_decides:
            s.say("descent_direction.falls", s.side == -1)
            s.descent = s.side == -1
        else:
            s.say("descent_direction.flat", smooth)
            s.descent = s.by_definition()
        s.picture(lambda: figure(s.phi.value))

    def by_definition(s) -> bool:
        try:
            coefficient, power = first_term(s.phi.value)
        except Undefined:
            s.say("descent_direction.leaves")
            return False
        if side := sign(coefficient):
            s.say("descent_direction.lead-falls", side < 0, lead=coefficient * T**power)
        else:
            s.say("descent_direction.constant")
        return side < 0

    def state(s) -> None:
        s.given.state(s, "descent_direction.problem", at=s.given.at.value, d=s.given.direction.value)


def first_term(phi: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The coefficient and the power of the first term of φ(α) - φ(0) for α > 0; 0 if there is none."""
    increment = phi - evaluate(phi, (T,), (sp.S.Zero,))
    with suppress(NoExpansion):
        coefficient, power = leading_term(increment, T)
        if is_steady(coefficient):
            return coefficient, power
    if equal(increment, sp.S.Zero):
        return sp.S.Zero, sp.S.Zero
    raise Breakdown("not-applicable", "descent_direction.no-expansion")


def figure(phi: sp.Expr) -> Graph:
    """Up to a little past the first turn of φ, so that what it does near 0 can be seen."""
    grid = [1.3**k / 200 for k in range(23)]
    start, *heights = map(compiled(phi, (T,)), [0, *grid])
    turns = (at for at, a, b in zip(grid[1:], heights, heights[1:], strict=False) if (b - a) * (a - start) < 0)
    curves = [Curve(Math("φ(α)"), phi, T), Curve(Math("φ(0)"), evaluate(phi, (T,), (sp.S.Zero,)), T, "dashed")]
    return Graph(Message("descent_direction.figure"), Math("α"), Math("φ"), curves, span=(0, 2 * next(turns, 0.5)))


DescentDirection.slope.slip("normalised", lambda s: s.slope / norm(s.given.direction))
DescentDirection.phi.asked_if(lambda s: not s.slope_decides)
DescentDirection.descent.slip("zero-slope-taken-for-no", lambda s: False if s.side == 0 else None)
