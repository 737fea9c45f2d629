"""The step rules by name. Each gives α for a line."""

from collections.abc import Callable, Mapping
from functools import partial

import sympy as sp

from tutor.algebra.formulas import Undefined, evaluate
from tutor.errors import ExerciseError, excerpt, nearest
from tutor.methods.shared.armijo import armijo
from tutor.methods.shared.exact_search import exact
from tutor.methods.shared.line import Line, Searching, SearchInputs
from tutor.methods.shared.wolfe import wolfe
from tutor.notation.plain import plain
from tutor.notation.values import symbol
from tutor.worksheet import Breakdown, Function, Math, Message, narration
from tutor.worksheet.operations import finite
from tutor.worksheet.terms import Scalar

K = symbol("k")
Rule = Callable[[Searching, Line], Scalar]
RULES: Mapping[str, Rule] = {"exact": exact, "armijo": armijo, "wolfe": wolfe, "strong-wolfe": wolfe}


def rule_for(step: str | sp.Expr, given: SearchInputs) -> Rule:
    """Refuses a formula that is no step length, and constants that the rule cannot work with."""
    if step in ("wolfe", "strong-wolfe") and given.c1 > given.c2:
        raise ExerciseError("step_rules.c1-above-c2", c1=given.c1.value, c2=given.c2.value)
    if isinstance(step, str):
        return partial(search, step, RULES[step])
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
    constants = {name: getattr(given, name).value for name in ("alpha0", "rho", "c1", "c2")}
    return Message(f"step_rules.{step}", **constants)


def search(name: str, rule: Rule, s: Searching, line: Line) -> Scalar:
    if not finite(line.slope) < 0:
        raise Breakdown("not-descent", "line.not-descent", why=_no_descent(s, line))
    line.rule = name
    return rule(s, line)


def fixed(length: Scalar | Function[Scalar], s: Searching, line: Line) -> Scalar:
    line.rule = "constant" if isinstance(length, Scalar) else "formula"
    alpha = length if isinstance(length, Scalar) else length(s.carry(Scalar(line.k)))
    _warn(s, line, alpha)
    return line.cut(alpha)


@narration
def _warn(s: Searching, line: Line, alpha: Scalar) -> None:
    if line.cut(alpha) is not alpha:
        s.say("step_rules.cut", longest=line.cut(alpha).value)
    s.say("step_rules.descends", line.slope < 0, why=_no_descent(s, line))


def _no_descent(s: Searching, line: Line) -> Message:
    """With a slope of 0, f may yet fall along d, and that is not denied."""
    g, d = s.symbol(Searching.g, line.k), s.symbol(Searching.d, line.k)
    slope = Math("{g}^T {d}", g=g, d=d)
    return Message("line.uphill" if line.slope > 0 else "line.level", slope=slope, value=line.slope.value, d=d)
