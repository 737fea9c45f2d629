"""Finds an exercise by name, path or mapping, applies overrides, and checks it."""

import os
import tomllib
from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

from tutor.errors import ExerciseError, excerpt, nearest
from tutor.exercise import registry
from tutor.exercise.inputs import canonical, located, read_inputs
from tutor.exercise.model import Exercise
from tutor.exercise.rules import read_rules
from tutor.files.text import read_text
from tutor.locale import LANGUAGES

Source = str | os.PathLike[str] | Mapping[str, Any]

_OWN_KEYS = ("method", "title", "statement", "lang", "grading")
_RIVALS = ({"iterations"}, {"tolerance", "max_iterations", "stop"}), ({"f"}, {"maximize"})
"""An override from one side of a pair takes the place of the file's inputs from the other."""


def bundled_folder() -> Path:
    """Inside the package when installed from a wheel; beside it in a checkout."""
    inside = Path(__file__).parent / "bundled"
    return inside if inside.is_dir() else Path(__file__).parents[2] / "exercises"


def bundled() -> list[str]:
    return sorted(name.removesuffix(".toml") for name in os.listdir(bundled_folder()) if name.endswith(".toml"))


def read_toml(path: Path) -> dict[str, Any]:
    """Decimals stay as typed."""
    try:
        return tomllib.loads(read_text(path).replace("\xa0", " "), parse_float=Decimal)
    except (ValueError, RecursionError, ArithmeticError) as error:
        raise ExerciseError("exercise.not-toml", file=str(path), cause=excerpt(str(error), 200)) from None


def locate(source: Source, files: bool = True) -> tuple[str, str, Mapping[str, Any], Path | None]:
    """The source's name, how errors call it, its table, and the folder of the files that it names.

    Without `files`, nothing but a bundled exercise is read from disk.
    """
    here = Path() if files else None
    if isinstance(source, Mapping):
        return str(source.get("method", "exercise")), "", source, here
    if not isinstance(source, str | os.PathLike):
        raise ExerciseError("exercise.not-a-source", found=type(source).__name__)
    name = os.fspath(source)
    if isinstance(source, str) and name in bundled():
        return name, name, read_toml(bundled_folder() / f"{name}.toml"), here
    if isinstance(source, str) and name in registry.names():
        return name, "", {"method": name}, here
    if files and (os.path.exists(name) or name.endswith(".toml") or os.sep in name):
        return Path(name).stem, name, read_toml(Path(name)), Path(name).parent
    raise ExerciseError("exercise.unknown", name=excerpt(name), hint=nearest(name, bundled() + registry.names()))


def is_assignment(table: Mapping[str, Any]) -> bool:
    return "method" not in table and not table.keys().isdisjoint(("exercise", "exercises", "total", "seed"))


def load(source: Source, overrides: Mapping[str, Any] | None = None, files: bool = True) -> Exercise:
    """One exercise. Of an assignment with several, the override `id` says which."""
    first, *others = exercises = load_all(source, overrides, files)
    if others:
        raise ExerciseError("classroom.assignment.choose", ids=[exercise.id for exercise in exercises])
    return first


def load_all(source: Source, overrides: Mapping[str, Any] | None = None, files: bool = True) -> list[Exercise]:
    """The exercises that a command's EXERCISE argument stands for."""
    name, origin, table, folder = locate(source, files)
    if not is_assignment(table):
        return [from_table(name, origin, table, folder, overrides or {})]
    from tutor.exercise.assignment import load_assignment

    return load_assignment(source, overrides, files).exercises()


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
        return Exercise(
            name, method, inputs, method.prepare(inputs), read_rules(own.get("grading", {})), own | raw, origin
        )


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
