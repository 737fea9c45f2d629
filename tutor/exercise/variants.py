"""Fresh exercises. A method proposes inputs; one is kept only if solving it shows that it is fit for hand work."""

from typing import Any

import sympy as sp

from tutor.errors import ExerciseError, TutorError
from tutor.exercise import registry
from tutor.exercise.building import from_table
from tutor.notation.plain import plain
from tutor.notation.values import entries
from tutor.worksheet.draw import Draw
from tutor.worksheet.records import FINISHED, Step

SIZES = range(2, 5)
_ATTEMPTS = 600
_LONGEST = (100, 1_000, 100_000)
"""Bounds on numerators and denominators. Each holds for a third of the attempts, the strictest first."""


def generate(method_name: str, seed: str, size: int | None = None) -> dict[str, Any]:
    """The same exercise for the same method, seed and size, always."""
    method = registry.find(method_name)
    if size is not None and size not in SIZES:
        raise ExerciseError("exercise.variant-size", low=SIZES[0], high=SIZES[-1])
    size = size or SIZES[0]
    for attempt in range(_ATTEMPTS):
        proposal = method.variant(Draw(f"{method_name}\0{seed}\0{size}\0{attempt}"), size)
        table = {"method": method_name, **{key: _written(value) for key, value in proposal.items()}}
        if proposal and _is_pleasant(table, _LONGEST[attempt * len(_LONGEST) // _ATTEMPTS]):
            return table
    raise ExerciseError("exercise.no-variant", method=method_name, size=size)


def _written(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_written(item) for item in value]
    return value if isinstance(value, str | int) else plain(value)


def _is_pleasant(table: dict[str, Any], longest: int) -> bool:
    try:
        work = from_table(table["method"], "", table, None, {}).reference
    except TutorError:
        return False
    asked = [step for step in work.steps.values() if step.asked]
    return (
        work.status in FINISHED and bool(asked) and all(_is_short(step, longest, step is asked[-1]) for step in asked)
    )


def _is_short(step: Step, longest: int, is_last: bool) -> bool:
    scalars = entries(step.value)
    if not step.exact or any(entry.has(sp.CRootOf) for entry in scalars):
        return False
    if step.declared and step.declared.vital and not is_last and all(entry == 0 for entry in scalars):
        return False
    return all(max(abs(n.p), n.q) <= longest for entry in scalars for n in entry.atoms(sp.Rational))
