"""Names the slip behind a wrong answer: one that the method knows, or one that can happen in any step."""

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from tutor.exercise.rules import Rules
from tutor.grading.comparison import compare, matches
from tutor.grading.fitting import is_usable, is_valid, nudges
from tutor.grading.replay import REFUSALS, outcomes
from tutor.notation.reading import Reading
from tutor.notation.values import Value, ValueSet, each, entries, is_array, shape_of, shaped_like, to_value
from tutor.worksheet.records import Step, Work


@lru_cache(maxsize=4096)
def name_slip(step: Step, reading: Reading, rules: Rules, run: Work | None = None) -> str | None:
    """`step` must be the last of the `run`, so that its own slips can be called."""
    right, given = to_value(step.value) if is_array(step.value) else step.value, reading.value
    if reading.typed is not None and _is_coarse(step, right, reading, replace(rules, digits=1)):
        return "too-few-digits" if rules.digits is not None else "exact-value-wanted"
    if (bracketed := reading.with_brackets) and matches(right, bracketed, rules, step.exact):
        return "missing-brackets"
    if step.free and step.free.fault and is_usable(given, step):
        with suppress(*REFUSALS):
            if fault := step.free.fault(step.like(shaped_like(given, step.value))):
                return fault
    rules = rules if rules.digits else replace(rules, digits=3)
    for name, slip in step.slips.items():
        if any(matches(wrong.value, reading, rules, wrong.exact) for wrong in outcomes(lambda: [slip()])):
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
    before = run.steps.values() if run else ()
    previous = [other for other in before if other.declared is step.declared and other.name != step.name]
    common = () if isinstance(right, bool | str) or (step.declared and step.declared.whole) else _common_slips(right)
    for name, wrong in (*common, *[("stale-value", other.value) for other in previous[-1:]] * bool(common)):
        if matches(wrong, reading, rules, step.exact):
            return name
    return None


def _is_coarse(step: Step, right: Value, reading: Reading, lenient: Rules) -> bool:
    """Whether the answer is the right value, or another valid choice, but for the number of its digits."""
    if matches(right, reading, lenient, step.exact):
        return True
    if step.free is None:
        return False
    others = outcomes(step.free.options or list) + [one for other in step.also for one in outcomes(lambda: [other()])]
    if any(matches(other.value, reading, lenient, other.exact) for other in others):
        return True
    if not step.free.conditions or shape_of(reading.value).kind != "matrix" or not is_usable(reading.value, step):
        return False
    return bool(is_valid(step, reading.value, list(nudges(reading, 2))))


@lru_cache(maxsize=256, typed=True)
def _common_slips(right: Value) -> list[tuple[str, Value]]:
    kind = shape_of(right).kind
    slips = [("transposed", right.T)] if kind == "matrix" else []
    slips.append(("wrong-sign", each(lambda entry: -entry, right)))
    if kind == "scalar" and not entries(right)[0].is_zero:
        slips.append(("upside-down", each(lambda entry: 1 / entry, right)))
    return [*slips, ("factor-two", each(lambda e: 2 * e, right)), ("factor-half", each(lambda e: e / 2, right))]
