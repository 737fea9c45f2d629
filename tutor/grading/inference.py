"""Infers the free choices that a student made without writing them, from the steps that they did write."""

from collections import deque
from collections.abc import Iterator
from typing import Any

from tutor.errors import Unreadable
from tutor.exercise.model import Exercise
from tutor.grading.fitting import is_usable, is_valid, nudges
from tutor.grading.replay import Track, outcomes, replay, step_on
from tutor.grading.written import Written
from tutor.notation.values import Value, shaped_like
from tutor.worksheet import display
from tutor.worksheet.choices import Written as LookUp
from tutor.worksheet.records import Step

MAX_GUESSES = 96

Guess = dict[str, tuple[Value, list[Value]]]
"""For each choice, its value and, if that was inferred from decimals, its nudged neighbours."""


def guesses(exercise: Exercise, track: Track, name: str, written: Written, settled: set[str]) -> Iterator[Guess]:
    """Other ways to have made the choices before a step that no answer has `settled`, the nearest first."""
    waiting: deque[Guess] = deque([{}])
    count = 0
    while waiting:
        guess = waiting.popleft()
        current = {**track, **{choice: value for choice, (value, _) in guess.items()}}
        for earlier in reversed(replay(exercise, current, name).steps.values()):
            if earlier.name in guess:
                break
            if earlier.free is None or earlier.name == name or earlier.name in settled:
                continue
            for candidate in _candidates(exercise, current, earlier.name, written):
                waiting.append({**guess, earlier.name: candidate})
                yield waiting[-1]
                if (count := count + 1) == MAX_GUESSES:
                    return


def _candidates(exercise: Exercise, track: Track, name: str, written: Written) -> Iterator[tuple[Value, list[Value]]]:
    step = step_on(exercise, track, name)
    if step is None or step.free is None:
        return
    seen = [track.get(name, step.value)]
    found: list[tuple[Value, list[Value]]] = [(one.value, []) for one in outcomes(step.free.options or list)]
    for value, nudged in [*found, *_inferred(exercise, step, written)]:
        if (value := shaped_like(value, step.value)) not in seen:
            seen.append(value)
            yield value, nudged


def _inferred(exercise: Exercise, step: Step, written: Written) -> Iterator[tuple[Value, list[Value]]]:
    infer = step.free.infer if step.free else None
    if infer is None:
        return
    consulted: dict[str, list[Value]] = {}

    def looking_up(changed: Track) -> LookUp:
        def look_up(wanted: Any, /, *index: int) -> Any:
            name = display.name(wanted.declared.pattern, index)
            later = exercise.reference.steps.get(name)
            try:
                reading = written.reading(later)[1] if later and name in written else None
            except Unreadable:
                return None
            if later is None or reading is None or not is_usable(reading.value, later):
                return None
            consulted.setdefault(name, list(nudges(reading, exercise.rules.digits)))
            return later.like(shaped_like(changed.get(name, reading.value), later.value))

        return look_up

    proposals = outcomes(lambda: infer(looking_up({})))
    moved = [
        outcomes(lambda: infer(looking_up({name: value})))
        for name, values in list(consulted.items())
        for value in values
    ]
    for at, proposal in enumerate(proposals):
        nudged = [shaped_like(others[at].value, step.value) for others in moved if len(others) == len(proposals)]
        if is_valid(step, shaped_like(proposal.value, step.value), nudged):
            yield proposal.value, nudged
