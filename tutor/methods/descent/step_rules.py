"""The step rules. Each writes alpha_k for a line, and hands it back."""

import math
from collections.abc import Callable

import sympy as sp

from tutor.algebra.formulas import Undefined
from tutor.errors import ExerciseError
from tutor.methods.descent.exact_step import exact
from tutor.methods.descent.line import Line
from tutor.methods.objective import ALPHA
from tutor.notation.plain import plain
from tutor.notation.values import symbol
from tutor.worksheet import Breakdown, Function, Input, Inputs, Math, Message, Quantity, Sheet, named, term, value_of

K = symbol("k")
MAX_TRIALS = 100

Rule = Callable[[Sheet, Line], Quantity]


def rule_inputs(default: str | int | None) -> tuple[Input, ...]:
    return (
        Input("step", "formula", default, choices=tuple(RULES), symbols=("k",)),
        Input("max_step", "number", above=0),
        Input("alpha0", "number", 1, above=0),
        Input("rho", "number", "1/2", above=0, below=1),
        Input("c1", "number", "1/10000", above=0, below=1),
    )


def rule_for(step: str | sp.Expr) -> Rule:
    if isinstance(step, str):
        return RULES[step]
    if step.free_symbols - {K}:
        raise ExerciseError("exercise.expected.choice-or-value", choices=list(RULES), found=plain(step), hint="")
    return fixed


def describe_rule(step: str | sp.Expr, inputs: Inputs) -> Message:
    if not isinstance(step, str):
        return Message("descent.rule.fixed", alpha=step)
    if step == "exact" and inputs.max_step:
        return Message("descent.rule.exact-bounded", limit=inputs.max_step)
    return Message(f"descent.rule.{step}", alpha0=inputs.alpha0, rho=inputs.rho, c1=inputs.c1)


def fixed(sheet: Sheet, line: Line) -> Quantity:
    length = sheet.inputs.step
    if sheet.bare:
        return Function("α", length, (K,))(line.k) if length.has(K) else float(length)
    if not line.slope < 0:
        sheet.say("descent.climbs", **line.slope_parts())
    return sheet.step(line.name, Function("α", length, (K,))(term(line.k)) if length.has(K) else length)


def armijo(sheet: Sheet, line: Line) -> Quantity:
    line.require_descent()
    number = float if sheet.bare else term
    alpha, rho, c1 = number(sheet.inputs.alpha0), number(sheet.inputs.rho), number(sheet.inputs.c1)
    slope, trials = line.slope, []
    for _ in range(MAX_TRIALS):
        x = line.x + alpha * line.d
        f, bound = _value(line, x), line.f + c1 * alpha * slope
        passes = f is not None and f <= bound
        if sheet.narrating:
            trials.append(
                (
                    alpha,
                    x,
                    f,
                    bound,
                    Message(f"descent.{'accepted' if passes else 'rejected' if f is not None else 'outside'}"),
                )
            )
        if passes:
            break
        alpha = number(value_of(alpha * rho))
    if sheet.narrating:
        sheet.show(slope)
        bound = (line.f + c1 * named("α", ALPHA) * slope).value
        sheet.say("descent.armijo", x=line.x, d=line.d, f=line.f, slope=slope, bound=bound)
        sheet.table(("α", Math("{x} + α\\,{d}", x=line.x, d=line.d), "f", Message("descent.bound"), None), trials)
    if not passes:
        raise Breakdown("line-search-failed", "descent.no-armijo-step", count=MAX_TRIALS)
    return sheet.step(line.name, alpha, slips={"first-trial": lambda: sheet.inputs.alpha0})


def _value(line: Line, x: Quantity) -> Quantity | None:
    """f at a trial point; None outside its domain."""
    try:
        f = line.objective.f(x)
    except (Undefined, OverflowError):
        return None
    return None if isinstance(f, float) and math.isnan(f) else f


RULES: dict[str, Rule] = {"exact": exact, "armijo": armijo}
