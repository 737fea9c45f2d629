"""The step rules by name, and their inputs. Each rule writes alpha_k for a line, and hands it back."""

from collections.abc import Callable, Mapping
from functools import partial

import sympy as sp

from tutor.algebra.formulas import Undefined, evaluate
from tutor.errors import ExerciseError, excerpt, nearest
from tutor.methods.descent.backtracking import armijo, number_in
from tutor.methods.descent.exact_step import exact
from tutor.methods.descent.line import Line
from tutor.methods.descent.wolfe import strong_wolfe, wolfe
from tutor.notation.plain import plain
from tutor.notation.values import symbol
from tutor.worksheet import Function, Input, Inputs, Message, Quantity, Sheet, term

K = symbol("k")

Rule = Callable[[Sheet, Line], Quantity]
RULES: Mapping[str, Rule] = {"exact": exact, "armijo": armijo, "wolfe": wolfe, "strong-wolfe": strong_wolfe}


def rule_inputs(default: str | int | None) -> tuple[Input, ...]:
    return (
        Input("step", "formula", default, choices=tuple(RULES), symbols=("k",)),
        Input("max_step", "number", above=0),
        Input("alpha0", "number", 1, above=0),
        Input("rho", "number", "1/2", above=0, below=1),
        Input("c1", "number", "1/10000", above=0, below=1),
        Input("c2", "number", "9/10", above=0, below=1),
    )


def rule_for(step: str | sp.Expr) -> Rule:
    if isinstance(step, str):
        return RULES[step]
    found = excerpt(plain(step))
    if step.free_symbols - {K}:
        raise ExerciseError(
            "exercise.expected.choice-or-value", choices=list(RULES), found=found, hint=nearest(found, RULES)
        )
    if step.is_number and not step.is_positive:
        raise ExerciseError("errors.at", place="step", cause=Message("exercise.bound.above", limit=0, found=found))
    try:
        evaluate(step, (K,), (sp.S.Zero,))
    except (Undefined, OverflowError):
        raise ExerciseError("searches.no-first-step", found=found) from None
    return partial(fixed, step)


def describe_rule(step: str | sp.Expr, inputs: Inputs) -> Message:
    if not isinstance(step, str):
        return Message("descent.rule.fixed", alpha=step)
    if step == "exact" and inputs.max_step:
        return Message("descent.rule.exact-bounded", limit=inputs.max_step)
    constants = {name: getattr(inputs, name) for name in ("alpha0", "rho", "c1", "c2", "sigma")}
    return Message(f"descent.rule.{step}", **constants)


def fixed(length: sp.Expr, sheet: Sheet, line: Line) -> Quantity:
    number = number_in(sheet)
    alpha = Function("α", length, (K,))(number(line.k)) if not length.is_number else number(length)
    if line.longest is not None and alpha > number(line.longest):
        alpha = number(line.longest)
        sheet.say("searches.cut", longest=line.longest)
    if sheet.narrating and not line.slope < 0:
        sheet.say("descent.climbs", why=line.no_descent())
    return alpha if sheet.bare else sheet.step(line.name, term(alpha), ask=False if length.is_number else None)
