"""Whether an answer fits a step on one track: as its value, by another standard formula, or as a free choice."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

import sympy as sp

from tutor.algebra.equality import Undecided, is_zero, sign
from tutor.exercise.model import Exercise
from tutor.grading.comparison import RELATIVE_NOISE, Match, compare, differs_plainly, magnitude
from tutor.grading.replay import REFUSALS, Track, alternatives, outcomes, step_on
from tutor.grading.rounding import has_enough_digits, last_place
from tutor.grading.written import has_shape
from tutor.notation.build import Typed, number
from tutor.notation.reading import Reading
from tutor.notation.values import Value, each, entries, shape_of, shaped_like, symbols_of
from tutor.worksheet.arithmetics.digits import rounded
from tutor.worksheet.choices import Condition
from tutor.worksheet.recomputing import carried, is_found_by_entries
from tutor.worksheet.records import Step
from tutor.worksheet.terms import Term

Blur = Mapping[str, Sequence[Value]]
"""For each free choice written in decimals: the same value with one decimal at a time moved by its last place."""


class Fit(NamedTuple):
    """`value` is the unrounded value that the answer stands for, where that is known."""

    match: Match
    value: Value = None
    nudged: Sequence[Value] = ()


@lru_cache(maxsize=1024)
def compare_with(exercise: Exercise, step: Step, reading: Reading, slack: tuple[float, ...] = ()) -> Match:
    return compare(step.value, reading, exercise.rules, step.exact, _scale(exercise, step), slack)


def _scale(exercise: Exercise, step: Step) -> float:
    """A float that has become small carries the rounding errors of the first of its kind."""
    if step.exact:
        return 1
    first = next((other for other in exercise.reference.steps.values() if other.declared is step.declared), step)
    return max(1, magnitude(first.value))


def fit(exercise: Exercise, track: Track, blur: Blur, name: str, reading: Reading) -> Fit | None:
    """None if the method does not reach the step on this track."""
    step = step_on(exercise, track, name)
    if step is None:
        return None
    first = compare_with(exercise, step, reading)
    if first.equal:
        return Fit(first, step.value)
    undecided = first.equal is None
    others = list(alternatives(step))
    if reading.typed is not None:
        others += [one for source in (step.term, *others) if source is not None for one in _rounded_on_the_way(source)]
    for other in others + (outcomes(step.free.options) if step.free and step.free.options else []):
        if differs_plainly(other, reading, exercise.rules):
            continue
        match = compare(other.value, reading, exercise.rules, other.exact)
        if match.equal:
            return Fit(match, shaped_like(other.value, step.value))
        undecided |= match.equal is None
    neighbours = [
        s
        for other, values in blur.items()
        if other != name
        for value in values
        if (s := step_on(exercise, {**track, other: value}, name))
    ]
    if neighbours and (match := compare_with(exercise, step, reading, tuple(_spread(step, neighbours)))).equal:
        return Fit(match, step.value)
    if step.free and step.free.conditions and is_usable(reading.value, step):
        candidate = shaped_like(reading.value, step.value)
        nudged = [shaped_like(value, step.value) for value in nudges(reading, exercise.rules.digits)]
        valid = is_valid(step, candidate, nudged, neighbours)
        if valid:
            return Fit(Match(True, rounded=bool(nudged) and not is_valid(step, candidate)), candidate, nudged)
        undecided |= valid is None
    return Fit(Match(None if undecided else False, False, first.off, first.share))


def _rounded_on_the_way(source: Term) -> list[Term]:
    """A result found entry by entry, with 3 or 4 decimal places of each carried on, or as many significant digits."""
    if not is_found_by_entries(source):
        return []
    roundings = [partial(rounded, digits=digits, significant=kind) for digits in (3, 4) for kind in (False, True)]
    return [one for rounding in roundings for one in outcomes(lambda: [carried(source, rounding)])]


def is_usable(value: Value, step: Step) -> bool:
    """Whether the method can go on with the value: of the step's shape, and a number where that is a number."""
    return has_shape(value, step) and bool(symbols_of(step.value) or not symbols_of(value))


def _spread(step: Step, neighbours: list[Step]) -> list[float]:
    """How far each entry can move when the decimals of an earlier free choice do."""
    centre = entries(step.value)
    if symbols_of(step.value):
        moved = [
            [sp.expand(a - b).atoms(sp.Number) for a, b in zip(centre, entries(s.value), strict=False)]
            for s in neighbours
        ]
        return [
            sum(max((abs(float(n)) for n in row[at] if not n.is_Integer), default=0) for row in moved)
            for at in range(len(centre))
        ]
    rows = [entries(other.value) for other in neighbours if shape_of(other.value) == shape_of(step.value)]
    return [sum(abs(complex(row[at] - entry)) for row in rows) for at, entry in enumerate(centre)]


def nudges(reading: Reading, digits: int | None) -> Iterator[Value]:
    """The answer with one decimal at a time raised by its last place. A short decimal is taken to be exact."""
    typed = reading.typed
    if typed is None or digits is None:
        return
    scalars = entries(typed)
    exact = {decimal: number(decimal.name) for entry in scalars for decimal in entry.atoms(Typed)}
    for at, entry in enumerate(scalars):
        for decimal in sorted(entry.atoms(Typed), key=str):
            if has_enough_digits(decimal.decimal, sp.S.One, digits, len(scalars) > 1):
                step = max(last_place(decimal.decimal), exact[decimal] / 10**11)
                values = iter(
                    [
                        other.xreplace(exact | {decimal: exact[decimal] + step * int(k == at)})
                        for k, other in enumerate(scalars)
                    ]
                )
                yield each(lambda _: next(values), typed)


def is_valid(
    step: Step, candidate: Value, nudged: Sequence[Value] = (), neighbours: Sequence[Step] = ()
) -> bool | None:
    """Whether a value meets the step's conditions, within what its own decimals and earlier ones leave open."""
    try:
        conditions = _conditions(step, candidate)
        if conditions is None:
            return False
        nearby = [_conditions(step, value) for value in nudged] + [
            _conditions(other, candidate) for other in neighbours
        ]
        residuals = [[r for condition in others for r in condition.residuals] for others in nearby if others]
        pairs = [(r, condition.relation) for condition in conditions for r in condition.residuals]
        residuals = [others for others in residuals if len(others) == len(pairs)]
        return all(
            _holds(residual, relation, [others[at] for others in residuals], step)
            for at, (residual, relation) in enumerate(pairs)
        )
    except Undecided:
        return None
    except REFUSALS:
        return False


def _conditions(step: Step, candidate: Value) -> list[Condition] | None:
    """None if one of the plain bools among them is false."""
    found = []
    for condition in step.free.conditions(step.like(candidate)) if step.free and step.free.conditions else ():
        if isinstance(condition, Condition):
            found.append(condition)
        elif not condition:
            return None
    return found


def _holds(residual: sp.Expr, relation: str, nearby: list[sp.Expr], step: Step) -> bool:
    slack = sum(abs(complex(other - residual)) for other in nearby) if residual.is_number else 0
    if residual.has(sp.Float) or not step.exact:
        slack += RELATIVE_NOISE * max(1, magnitude(step.value)) * (relation != ">")
    if relation == "=":
        return abs(complex(residual)) <= slack if slack and residual.is_number else is_zero(residual)
    return sign(residual + sp.Rational(slack)) >= (relation == ">")
