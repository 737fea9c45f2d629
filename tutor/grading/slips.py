"""Names the slip behind a wrong answer: one that the method knows, or one that can happen in any step."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from itertools import islice

import sympy as sp

from tutor.exercise.rules import Rules
from tutor.grading.comparison import compare, matches
from tutor.grading.fitting import is_usable, is_valid, nudges
from tutor.grading.replay import REFUSALS, alternatives, outcomes
from tutor.notation.reading import Reading
from tutor.notation.values import ValueSet, each, entries, shape_of, shaped_like
from tutor.worksheet.arithmetics.rational import RATIONAL
from tutor.worksheet.records import Step, Work
from tutor.worksheet.terms import Scalar, Term, combined


@lru_cache(maxsize=1024)
def name_slip(step: Step, reading: Reading, rules: Rules, run: Work | None = None) -> str | None:
    """`step` must be the last of the `run`, so that its own slips can be called."""
    right, given = step.value, reading.value
    if reading.typed is not None and _is_coarse(step, reading, replace(rules, digits=1)):
        return "too-few-digits" if rules.digits is not None else "exact-value-wanted"
    if (bracketed := reading.with_brackets) and matches(step.result, bracketed, rules):
        return "missing-brackets"
    if step.free and step.free.fault and is_usable(given, step):
        with suppress(*REFUSALS):
            if fault := step.free.fault(step.like(shaped_like(given, step.value))):
                return fault
    rules = rules if rules.digits else replace(rules, digits=3)
    for name, slip in step.slips.items():
        if any(matches(wrong, reading, rules) for wrong in outcomes(lambda: [slip()])):
            return name
    is_chosen_matrix = step.free and step.free.conditions and shape_of(given).kind == "matrix"
    if (
        is_chosen_matrix
        and is_usable(given.T, step)
        and is_valid(step, given.T, [v.T for v in nudges(reading, rules.digits)])
    ):
        return "transposed"
    if isinstance(right, ValueSet) and isinstance(given, ValueSet):
        match = compare(right, reading, rules, step.exact)
        if not match.off and (not given or match.share):
            return "missed-member"
    if isinstance(right, bool | str) or (step.declared and step.declared.whole):
        return None
    return next((name for name, wrong in _common_slips(step, run) if matches(wrong, reading, rules)), None)


def _is_coarse(step: Step, reading: Reading, lenient: Rules) -> bool:
    """Whether the answer is the right value, or another valid choice, but for the number of its digits."""
    if matches(step.result, reading, lenient):
        return True
    if step.free is None:
        return False
    others = outcomes(step.free.options or list) + alternatives(step)
    if any(matches(other, reading, lenient) for other in others):
        return True
    if not step.free.conditions or shape_of(reading.value).kind != "matrix" or not is_usable(reading.value, step):
        return False
    return bool(is_valid(step, reading.value, list(nudges(reading, 2))))


def _common_slips(step: Step, run: Work | None) -> Iterator[tuple[str, Term]]:
    """Those that can happen in any step made of numbers."""
    right, kind = step.result, shape_of(step.value).kind
    if kind == "matrix":
        yield "transposed", Term(right.value.T, exact=right.exact)
    yield "wrong-sign", _times(right, -1)
    if kind == "scalar" and not (number := entries(right.value)[0]).is_zero:
        yield "upside-down", Scalar(1 / number, exact=right.exact)
    yield "factor-two", _times(right, 2)
    yield "factor-half", _times(right, sp.S.Half)
    before = reversed(run.steps.values()) if run else ()
    for previous in islice((other for other in before if other.declared is step.declared and other is not step), 1):
        yield "stale-value", previous.result


def _times(value: Term, factor: sp.Rational | int) -> Term:
    if value.arithmetic is RATIONAL:
        return combined(type(value), "*", value, factor)
    return Term(each(lambda entry: factor * entry, value.value), exact=value.exact)
