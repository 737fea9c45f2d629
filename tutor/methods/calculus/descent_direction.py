"""Whether a direction descends: by its slope, or by the definition where the slope is 0."""

from contextlib import suppress
from dataclasses import replace

import sympy as sp

from tutor.algebra.analysis.expansions import NoExpansion, is_steady, leading_term
from tutor.algebra.analysis.positivity import is_smooth_at
from tutor.algebra.equality import equal, is_zero, sign
from tutor.algebra.formulas import Undefined, evaluate
from tutor.algebra.readable import tidy
from tutor.methods.calculus.derivatives import (
    GRADIENT_AT,
    SLOPE,
    AtPoint,
    at_point,
    state_problem,
    variant,
    write_slope,
)
from tutor.methods.objective import ALPHA, GRADIENT, OBJECTIVE_INPUTS, along
from tutor.worksheet import Breakdown, Declared, Function, Input, Math, Message, Sheet, method, named
from tutor.worksheet.figures import Curve, Graph


@method(
    "descent-direction",
    catalogue="calculus",
    inputs=(*OBJECTIVE_INPUTS, Input("at", "vector", required=True), Input("direction", "vector", required=True)),
    steps=(
        GRADIENT,
        replace(GRADIENT_AT, vital=True),
        SLOPE,
        Declared("phi", "φ(α)", aliases=("phi(t)",)),
        Declared("descent", asked=True, aliases=("discesa",)),
    ),
    example={"f": "x1^2 + 2*x2^2", "at": "(1, 1)", "direction": "(1, -1)"},
    variant=variant,
    prepare=at_point,
)
def descent_direction(sheet: Sheet, problem: AtPoint) -> None:
    objective = problem.objective
    state_problem(sheet, objective, "calculus.descent-direction.problem", at=problem.at, d=problem.direction)
    sheet.idea("calculus.descent-direction.idea")
    a, d = named("a", problem.at), named("d", problem.direction)

    sheet.heading("calculus.slope")
    smooth = is_smooth_at(objective.formula, objective.variables, tuple(a.value))
    gradient, slope = objective.write_gradient(sheet), None
    with suppress(Undefined):
        slope = sign(write_slope(sheet, sheet.step("gradient_at", gradient(a)), d).value)
    if not smooth:
        sheet.say("calculus.descent-direction.edge")
    phi = sheet.step("phi", along(objective.f, a, d), ask=not (slope and smooth))

    sheet.heading("common.conclusion")
    if slope and smooth:
        falls = slope < 0
        sheet.say("calculus.descent-direction.falls" if falls else "calculus.descent-direction.rises")
    else:
        if smooth:
            sheet.say("calculus.descent-direction.flat")
        falls = _by_definition(sheet, phi.value)
    sheet.step("descent", falls, slips={"zero-slope-taken-for-no": lambda: False} if slope == 0 else {})
    sheet.picture(lambda: _figure(phi.value))


def _by_definition(sheet: Sheet, phi: sp.Expr) -> bool:
    try:
        coefficient, power = _first_term(phi)
    except Undefined:
        sheet.say("calculus.descent-direction.leaves")
        return False
    if not (side := sign(coefficient)):
        sheet.say("calculus.descent-direction.constant")
    else:
        key = "calculus.descent-direction.lead-falls" if side < 0 else "calculus.descent-direction.lead-rises"
        sheet.say(key, lead=coefficient * ALPHA**power)
    return side < 0


def _first_term(phi: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The coefficient and the power of the first term of φ(α) - φ(0) for α > 0; 0 if there is none."""
    increment = phi - evaluate(phi, (ALPHA,), (sp.S.Zero,))
    if increment.is_polynomial(ALPHA):
        terms = [(tidy(c), power) for (power,), c in sp.Poly(increment, ALPHA).terms()[::-1]]
        return next((pair for pair in terms if not is_zero(pair[0])), (sp.S.Zero, sp.S.Zero))
    with suppress(NoExpansion):
        coefficient, power = leading_term(increment, ALPHA)
        if is_steady(coefficient):
            return coefficient, power
    if equal(increment, sp.S.Zero):
        return sp.S.Zero, sp.S.Zero
    raise Breakdown("not-applicable", "calculus.descent-direction.no-expansion")


def _figure(phi: sp.Expr) -> Graph:
    """Up to a little past the first turn of φ, so that what it does near 0 can be seen."""
    function = Function("φ", phi, (ALPHA,))
    grid = [1.3**k / 200 for k in range(23)]
    start, heights = function(0.0), [function(t) for t in grid]
    turns = (t for t, a, b in zip(grid[1:], heights, heights[1:], strict=False) if (b - a) * (a - start) < 0)
    level = evaluate(phi, (ALPHA,), (sp.S.Zero,))
    curves = [Curve(Math("φ(α)"), phi, ALPHA), Curve(Math("φ(0)"), level, ALPHA, "dashed")]
    return Graph(Message("calculus.figure.phi"), Math("α"), Math("φ"), curves, span=(0, 2 * next(turns, 0.5)))
