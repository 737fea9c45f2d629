"""Reads all the inputs of an exercise against its method's declarations."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from tutor.errors import ExerciseError, PastLimit, TutorError, excerpt, nearest
from tutor.exercise.kinds import Context, as_text, names_in, read_input
from tutor.notation.values import is_matrix
from tutor.notation.words import GREEK
from tutor.worksheet.inputs import Input, Inputs
from tutor.worksheet.method import Method

MAX_ROWS = 64
"""No exact work takes more; a method may allow fewer."""
_FORMULA_KINDS = ("formula", "formulas", "relations")


@contextmanager
def located(place: str) -> Iterator[None]:
    """Puts the name of a file or a key before the message of any error inside."""
    try:
        yield
    except TutorError as error:
        if not place:
            raise
        raise type(error)("errors.at", place=excerpt(place, 200), cause=error.message) from None


def canonical(method: Method, raw: Mapping[str, Any], others: tuple[str, ...] = ()) -> dict[str, Any]:
    """The inputs under their own names. `others` are the keys an exercise may have besides, for a suggestion."""
    spellings = {
        spelling: declared.name for declared in method.inputs for spelling in (declared.name, *declared.aliases)
    }
    found: dict[str, Any] = {}
    for key, value in raw.items():
        if key not in spellings:
            hint = nearest(str(key), [*spellings, *others])
            raise ExerciseError("exercise.unknown-key", key=excerpt(str(key)), method=method.name, hint=hint)
        if spellings[key] in found:
            raise ExerciseError(
                "exercise.only-one", keys=[other for other in raw if spellings.get(other) == spellings[key]]
            )
        found[spellings[key]] = value
    return found


def read_inputs(method: Method, raw: Mapping[str, Any], folder: Path | None) -> Inputs:
    """`raw` is as `canonical` gives it."""
    for declared in method.inputs:
        if declared.required and declared.name not in raw:
            raise ExerciseError("exercise.missing-key", key=declared.name, method=method.name)
    context = Context(_known_symbols(method, raw), folder)
    values = {}
    for declared in sorted(method.inputs, key=lambda declared: declared.kind not in ("names", "table")):
        if declared.name not in raw:
            values[declared.name] = _default(declared)
            continue
        given = raw[declared.name]
        with located(declared.name):
            values[declared.name] = value = None if given is None else read_input(given, declared, context)
            if is_matrix(value) and max(getattr(value, "shape", ())) > MAX_ROWS and "tolerance" not in raw:
                raise PastLimit("exercise.too-many-rows", limit=MAX_ROWS)
        if declared.kind == "table" and value is not None:  # formulas may name its columns
            context = Context(context.known | set(value.names), folder)
    return method.given(values, raw)


@cache
def _default(declared: Input) -> Any:
    return None if declared.default is None else read_input(declared.default, declared, Context(frozenset(), None))


def _known_symbols(method: Method, raw: Mapping[str, Any]) -> frozenset[str]:
    """The symbols that may be run together: those named as variables, x, y, z, and any that stands alone somewhere."""

    def texts(kinds: tuple[str, ...]) -> Iterator[Any]:
        for declared in method.inputs:
            if declared.kind in kinds and declared.name in raw:
                with located(declared.name):
                    yield as_text(raw[declared.name])

    known = {name for text in texts(("names",)) for name in names_in(text)}
    for text in texts(_FORMULA_KINDS):
        for letters, index in re.findall(r"([A-Za-z]+)_?([0-9]*)", text):
            if len(letters) == 1 and letters not in "ei" or (letters in GREEK and letters != "pi"):
                known.add(letters + index)
    return frozenset(known | {"x", "y", "z"})
