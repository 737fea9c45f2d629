"""The step rules by name. Each gives α for a line."""

from collections.abc import Callable, Mapping
from functools import partial

import sympy as sp

from tutor.algebra.formulas import Undefined, evaluate
from tutor.errors import ExerciseError, excerpt, nearest
from tutor.methods.shared.armijo import armijo
from tutor.methods.shared.exact_search import exact
from tutor.methods.shared.line import Line, Searching, SearchInputs
from tutor.methods.shared.wolfe import strong_wolfe, wolfe
from tutor.notation.plain import plain
from tutor.notation.values import symbol
from tutor.worksheet import Function, Message, narration
from tutor.worksheet.terms import Scalar

K = symbol("k")
Rule = Callable[[Searching, Line], Scalar]
RULES: Mapping[str, Rule] = {"exact": exact, "armijo": armijo, "wolfe": wolfe, "strong-wolfe": strong_wolfe}


def rule_for(step: str | sp.Expr, given: SearchInputs) -> Rule:
    """Refuses a formula that is no step length, and constants that the rule cannot work with."""
    if step in ("wolfe", "strong-wolfe") and given.c1 > given.c2:
        raise ExerciseError("step_rules.c1-above-c2", c1=given.c1.value, c2=given.c2.value)
    if isinstance(step, str):
        return RULES[step]
    found = excerpt(plain(step))
    if step.free_symbols - {K}:
        hint = nearest(found, RULES)
        raise ExerciseError("exercise.expected.choice-or-value", choices=list(RULES), found=found, hint=hint)
    if step.is_number and not step.is_positive:
        raise ExerciseError("errors.at", place="step", cause=Message("exercise.bound.above", limit=0, found=found))
    try:
        evaluate(step, (K,), (sp.S.Zero,))
    except (Undefined, OverflowError):
        raise ExerciseError("step_rules.no-first-step", found=found) from None
    return partial(fixed, Scalar(step) if step.is_number else Function("α", Scalar(step), (K,)))


def describe_rule(step: str | sp.Expr, given: SearchInputs) -> Message:
    if not isinstance(step, str):
        return Message("step_rules.fixed", alpha=step)
    if step == "exact" and given.max_step is not None:
        return Message("step_rules.exact-bounded", limit=given.max_step.value)
    return Message(
        f"step_rules.{step}", alpha0=given.alpha0.value, rho=given.rho.value, c1=given.c1.value, c2=given.c2.value
    )


def fixed(length: Scalar | Function[Scalar], s: Searching, line: Line) -> Scalar:
    line.rule = "constant" if isinstance(length, Scalar) else "formula"
    alpha = length if isinstance(length, Scalar) else length(s.carry(Scalar(line.k)))
    if line.longest is not None and alpha > line.longest:
        alpha = line.longest
        s.say("step_rules.cut", longest=alpha.value)
    _warn_of_climb(s)
    return alpha


@narration
def _warn_of_climb(s: Searching) -> None:
    s.say("step_rules.descends", s.line.slope < 0, why=s.no_descent())
