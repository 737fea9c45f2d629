"""Runs a method again on a student's values. Runs are remembered, since a class makes the same slips many times."""

from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache

from tutor.algebra.readable import tidy
from tutor.errors import TutorError
from tutor.exercise.model import Exercise
from tutor.notation.values import Value, is_array
from tutor.worksheet.records import Breakdown, Step, Work
from tutor.worksheet.rewriting import simplified
from tutor.worksheet.terms import Term, term

Track = Mapping[str, Value]
"""Values to go on with in place of the method's own, by step."""

REFUSALS = (ArithmeticError, TutorError, Breakdown)
"""The mathematics' own: a zero divisor, a point outside a domain, a limit. Any other error is a fault."""


def replay(exercise: Exercise, track: Track, until: str | None = None) -> Work:
    """The run on this track, stopped at `until`, where that step's slips and conditions can be called."""
    departures = _departures(exercise, track)
    return _replay(exercise, departures, until) if departures or until else exercise.reference


def step_on(exercise: Exercise, track: Track, name: str) -> Step | None:
    """The step as the method gives it on this track; None if the method never gets there."""
    return replay(exercise, {other: value for other, value in track.items() if other != name}, name).steps.get(name)


def _departures(exercise: Exercise, track: Track) -> frozenset[tuple[str, Value]]:
    """The track without the values before its first departure from the reference, which change nothing."""
    right, places = exercise.reference.steps, exercise.places
    others = [
        places.get(name, len(places))
        for name, value in track.items()
        if name not in right or not (value is right[name].value or _identical(value, right[name].value))
    ]
    if not others:
        return frozenset()
    first = min(others)
    return frozenset([pair for pair in track.items() if places.get(pair[0], first) >= first and not is_array(pair[1])])


def _identical(one: Value, other: Value) -> bool:
    return type(one) is type(other) and not is_array(one) and hash(one) == hash(other) and one == other


@lru_cache(maxsize=512)
def _replay(exercise: Exercise, departures: frozenset[tuple[str, Value]], until: str | None) -> Work:
    try:
        return exercise.replay(dict(departures), until)
    except REFUSALS:
        if not departures:
            raise
        return Work(exercise.method, status="not-applicable")


def outcomes(compute: Callable[[], Iterable[object]]) -> list[Term]:
    """What a step's slip, other formula or list of options gives, tidied; nothing if it cannot be computed."""
    try:
        terms = [term(value) for value in compute() if value is not None]
        return [simplified(one, tidy) for one in terms]
    except REFUSALS:
        return []


@lru_cache(maxsize=512)
def alternatives(step: Step) -> list[Term]:
    """What the other standard formulas give for a step at which the method stands."""
    return [other for formula in step.also for other in outcomes(lambda: [formula()])]
