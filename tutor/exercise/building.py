"""Builds an exercise from its table: applies overrides, and checks it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tutor.errors import ExerciseError, excerpt
from tutor.exercise import registry
from tutor.exercise.inputs import canonical, located, read_inputs
from tutor.exercise.model import Exercise
from tutor.exercise.rules import read_rules
from tutor.locale import LANGUAGES

_OWN_KEYS = ("method", "title", "statement", "lang", "grading")
_RIVALS = ({"iterations"}, {"tolerance", "max_iterations", "stop"}), ({"f"}, {"maximize"})
"""An override from one side of a pair takes the place of the file's inputs from the other."""


def from_table(
    name: str, origin: str, table: Mapping[str, Any], folder: Path | None, overrides: Mapping[str, Any]
) -> Exercise:
    with located(origin):
        own = {key: value for key, value in {**table, **overrides}.items() if key in _OWN_KEYS}
        check_own_keys(own)
        method = registry.find(own["method"])
        raw, changes = (
            canonical(method, {key: value for key, value in part.items() if key not in _OWN_KEYS}, _OWN_KEYS)
            for part in (table, overrides)
        )
        replaced = {
            key for pair in _RIVALS for one, other in (pair, pair[::-1]) if one & changes.keys() for key in other
        }
        if changes and "statement" not in overrides:
            own.pop("statement", None)  # it describes the problem as it was
        if changes and "grading" not in overrides and replaced & raw.keys():
            own.pop("grading", None)
        raw = {key: value for key, value in raw.items() if key not in replaced} | changes
        raw = {key: value for key, value in raw.items() if value is not None}
        inputs = read_inputs(method, raw, folder)
        return Exercise(name, method, inputs, read_rules(own.get("grading", {})), own | raw, origin)


def check_own_keys(own: Mapping[str, Any]) -> None:
    if not isinstance(own.get("method"), str):
        raise ExerciseError("exercise.no-method")
    if own.get("lang", "en") not in LANGUAGES:
        raise ExerciseError("exercise.language", found=excerpt(str(own["lang"])))
    for key in ("title", "statement"):
        entry = own.get(key, "")
        by_language = isinstance(entry, Mapping) and all(
            k in LANGUAGES and isinstance(v, str) for k, v in entry.items()
        )
        if not isinstance(entry, str) and not by_language:
            raise ExerciseError("exercise.expected.text", key=key)
