"""Whether a direction descends: by its slope, or by the definition where the slope is 0."""

from dataclasses import replace

import sympy as sp

from tutor.algebra.equality import is_zero, sign
from tutor.algebra.formulas import Undefined, derivative, evaluate
from tutor.algebra.tidy import tidy
from tutor.methods.calculus.derivatives import GRADIENT_AT, SLOPE, AtPoint, at_point, variant, write_slope
from tutor.methods.objective import ALPHA, GRADIENT, VARIABLES, F, along
from tutor.worksheet import Breakdown, Declared, Input, Sheet, method, named

HIGHEST_ORDER = 12


@method(
    "descent-direction",
    catalogue="calculus",
    inputs=(F, Input("at", "vector", required=True), Input("direction", "vector", required=True), VARIABLES),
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
    sheet.say("calculus.descent-direction.problem", f=objective.formula, at=problem.at, d=problem.direction)
    sheet.idea("calculus.descent-direction.idea")
    a, d = named("a", problem.at), named("d", problem.direction)

    sheet.heading("calculus.slope")
    objective.f(a)  # raises outside the domain, where the gradient's formula may still have a value
    g = sheet.step("gradient_at", objective.write_gradient(sheet)(a))
    slope = sign(write_slope(sheet, g, d).value)
    phi = sheet.step("phi", along(objective.f, a, d), ask=slope == 0)

    sheet.heading("common.conclusion")
    if slope:
        falls = slope < 0
        sheet.say("calculus.descent-direction.falls" if falls else "calculus.descent-direction.rises")
    elif lead := leading_term(phi.value):
        falls = sign(lead.coeff(ALPHA, sp.degree(lead, ALPHA))) < 0
        sheet.say(
            "calculus.descent-direction.flat-falls" if falls else "calculus.descent-direction.flat-rises", lead=lead
        )
    else:
        falls = False
        sheet.say("calculus.descent-direction.constant")
    sheet.step("descent", falls, slips={} if slope else {"zero-slope-taken-for-no": lambda: False})


def leading_term(phi: sp.Expr) -> sp.Expr:
    """The first term of φ(α) - φ(0) that is not 0, or 0 if φ is constant."""
    highest = sp.degree(phi, ALPHA) if phi.has(ALPHA) and phi.is_polynomial(ALPHA) else HIGHEST_ORDER
    positive = sp.Dummy(positive=True)
    phi = phi.xreplace({ALPHA: positive}).xreplace({positive: ALPHA})  # only α > 0 matters, where |α| is α
    for order in range(1, highest + 1):
        phi = derivative(phi, ALPHA)
        if is_zero(phi):
            return sp.S.Zero
        try:
            coefficient = tidy(evaluate(phi, (ALPHA,), (sp.S.Zero,)) / sp.factorial(order))
        except Undefined:
            break
        if not is_zero(coefficient):
            return coefficient * ALPHA**order
    raise Breakdown("not-applicable", "calculus.descent-direction.no-expansion", order=order)
