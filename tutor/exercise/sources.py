"""Finds the table of an exercise or an assignment: by bundled name, method, path or mapping."""

import os
import tomllib
from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

from tutor.errors import ExerciseError, excerpt, nearest
from tutor.exercise import registry
from tutor.files.text import read_text

Source = str | os.PathLike[str] | Mapping[str, Any]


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
    if isinstance(source, str) and registry.is_method(name):
        return name, "", {"method": name}, here
    if files and (os.path.exists(name) or name.endswith(".toml") or os.sep in name):
        return Path(name).stem, name, read_toml(Path(name)), Path(name).parent
    raise ExerciseError("exercise.unknown", name=excerpt(name), hint=nearest(name, bundled() + registry.names()))


def is_assignment(table: Mapping[str, Any]) -> bool:
    return "method" not in table and not table.keys().isdisjoint(("exercise", "exercises", "total", "seed"))
