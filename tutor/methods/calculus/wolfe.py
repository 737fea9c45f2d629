"""Tests a step length against the Armijo and Wolfe conditions."""

from dataclasses import replace
from typing import Any

import sympy as sp

from tutor.algebra.formulas import Undefined, degree, derivative
from tutor.methods.calculus.derivatives import (
    GRADIENT_AT,
    SLOPE,
    AtPoint,
    at_kink,
    at_point,
    state_problem,
    write_slope,
)
from tutor.methods.objective import ALPHA, GRADIENT, OBJECTIVE_INPUTS, along, convex_quadratic
from tutor.worksheet import Declared, Draw, Function, Input, Math, Message, Sheet, Term, method, named, term
from tutor.worksheet.figures import Curve, Graph, Series
from tutor.worksheet.working import shown

CONDITIONS = ("armijo", "curvature", "strong_curvature")


def variant(draw: Draw, size: int) -> dict[str, Any]:
    f, minimiser = convex_quadratic(draw, size)
    at, d = minimiser + draw.vector(size, 1), draw.vector(size, 2)
    slope = sp.Matrix([f]).jacobian(x := sorted(f.free_symbols, key=str)).subs(dict(zip(x, at, strict=True))).dot(d)
    constants = {"c1": draw.choice(("1/10", "1/5", "1/4")), "c2": draw.choice(("1/2", "3/4", "9/10"))}
    alpha = draw.choice(("1/10", "1/4", "1/2", 1, 2))
    return {"f": f, "at": at, "direction": -sp.sign(slope) * d, "alpha": alpha, **constants} if slope else {}


@method(
    "wolfe-conditions",
    catalogue="calculus",
    inputs=(
        *OBJECTIVE_INPUTS,
        Input("at", "vector", required=True),
        Input("alpha", "number", required=True, above=0),
        Input("c1", "number", required=True, above=0, below=1),
        Input("c2", "number", required=True, above=0, below=1),
        Input("direction", "vector"),
    ),
    steps=(
        GRADIENT,
        replace(GRADIENT_AT, asked=False, vital=True),
        Declared("d", aliases=("p", "direction"), vital=True),
        Declared("phi", "φ(α)", asked=True, aliases=("phi(t)",)),
        replace(SLOPE, aliases=(*SLOPE.aliases, "phi'(0)"), vital=True),
        Declared("armijo", asked=True),
        Declared("curvature", asked=True, aliases=("curvatura",)),
        Declared("strong_curvature", "\\text{strong_curvature}", asked=True, aliases=("curvatura_forte",)),
        Declared("alpha_min", asked=True),
        Declared("alpha_max", asked=True),
    ),
    example={"f": "x1^2 + 2*x2^2", "at": "(1, 1)", "alpha": "1/4", "c1": "1/10", "c2": "1/2"},
    variant=variant,
    prepare=at_point,
)
def wolfe_conditions(sheet: Sheet, problem: AtPoint) -> None:
    objective, inputs = problem.objective, sheet.inputs
    alpha, c1, c2 = named("α", inputs.alpha), named("c_1", inputs.c1), named("c_2", inputs.c2)
    way = Math("-∇f(a)") if problem.direction is None else problem.direction
    key, numbers = "calculus.wolfe-conditions.problem", {"alpha": inputs.alpha, "c1": inputs.c1, "c2": inputs.c2}
    state_problem(sheet, objective, key, at=problem.at, d=way, **numbers)
    sheet.idea("calculus.wolfe-conditions.idea")

    sheet.heading("calculus.wolfe-conditions.line")
    objective.f(a := named("a", problem.at))  # raises outside the domain
    with at_kink():
        g = sheet.step("gradient_at", objective.write_gradient(sheet)(a))
    if problem.direction is None:
        d = sheet.step("d", -g, slips={"gradient-not-negated": lambda: g})
    else:
        d = sheet.given("d", problem.direction)
    phi = Function("φ", sheet.step("phi", along(objective.f, a, d)), (ALPHA,))
    phi_prime = Function("φ'", derivative(phi.formula, ALPHA), (ALPHA,))
    sheet.show("φ'(α)", phi_prime.formula)
    slope = named("φ'(0)", write_slope(sheet, g, d, also=[lambda: phi_prime(term(0))]))
    if slope >= 0:
        sheet.say("calculus.wolfe-conditions.no-descent")

    verdicts = _test(sheet, phi, phi_prime, slope, alpha, c1, c2)
    if degree(phi.formula, (ALPHA,)) == 2 and slope < 0 < (q := term(sp.Poly(phi.formula, ALPHA).LC())):
        _interval(sheet, named("q", q), slope, c1, c2)
    sheet.heading("common.conclusion")
    sheet.say(f"calculus.wolfe-conditions.{_summary(*verdicts)}", alpha=inputs.alpha)
    sheet.picture(lambda: _figure(sheet, phi, slope.value))


def _test(sheet: Sheet, phi: Function, phi_prime: Function, slope: Term, alpha: Term, c1: Term, c2: Term) -> list[bool]:
    trial, start = term(alpha.value), named("φ(0)", phi(term(0)))
    sides = (
        lambda: (phi(trial), start + c1 * alpha * slope),
        lambda: (c2 * slope, phi_prime(trial)),
        lambda: (abs(named("φ'(α)", phi_prime(trial))), c2 * abs(slope)),
    )
    verdicts = []
    for name, both in zip(CONDITIONS, sides, strict=True):
        sheet.heading(f"calculus.wolfe-conditions.{name}")
        try:
            phi(trial)
            low, high = both()
        except Undefined:
            sheet.say("calculus.wolfe-conditions.outside")
            verdicts.append(sheet.step(name, False).value is True)
            continue
        sheet.show(low)
        sheet.show(high)
        holds = low <= high if low.exact and high.exact else low <= high + 1e-13 * abs(high)
        sheet.say(f"calculus.wolfe-conditions.{'holds' if holds else 'fails'}", low=shown(low), high=shown(high))
        slips = {"equality-refused": lambda: False} if holds and low >= high else {}
        verdicts.append(sheet.step(name, holds, slips=slips).value is True)
    return verdicts


def _interval(sheet: Sheet, q: Term, slope: Term, c1: Term, c2: Term) -> None:
    sheet.heading("calculus.wolfe-conditions.interval")
    sheet.say("calculus.wolfe-conditions.quadratic", q=q.value)
    low = sheet.step("alpha_min", (c2 - 1) * slope / (2 * q))
    high = sheet.step("alpha_max", (c1 - 1) * slope / q, slips={"strong-end": lambda: -(1 + c2) * slope / (2 * q)})
    sheet.say(f"calculus.wolfe-conditions.{'between' if low <= high else 'empty'}", low=low.value, high=high.value)


def _summary(armijo: bool, curvature: bool, strong: bool) -> str:
    if not armijo:
        return "too-long"
    return "too-short" if not curvature else "strong" if strong else "weak"


def _figure(sheet: Sheet, phi: Function, slope: sp.Expr) -> Graph:
    alpha, start, steps = float(sheet.inputs.alpha), phi(term(0)).value, sheet.work.steps
    ends = [float(steps[name].value) for name in ("alpha_min", "alpha_max") if name in steps]
    line = start + sheet.inputs.c1 * slope * ALPHA
    curves = [Curve(Math("φ(α)"), phi.formula, ALPHA), Curve(Message("calculus.figure.armijo"), line, ALPHA, "dashed")]
    series = [Series(Message("calculus.figure.interval"), [(t, phi(t)) for t in ends], "points")] * bool(ends)
    series.append(Series(None, [(0, float(start))], "unseen"))
    if abs(phi(alpha)) < float("inf"):
        series.append(Series(Message("calculus.figure.step"), [(alpha, phi(alpha))], "star"))
    span = (0, 1.25 * max([alpha, *ends]))
    return Graph(Message("calculus.figure.wolfe"), Math("α"), Math("φ"), curves, series, span)
