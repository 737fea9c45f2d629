"""The exercises that a source stands for, whether it is one exercise or an assignment."""

from collections.abc import Mapping
from typing import Any

from tutor.errors import ExerciseError
from tutor.exercise.assignment import load_assignment
from tutor.exercise.model import Exercise
from tutor.exercise.sources import Source


def load(source: Source, overrides: Mapping[str, Any] | None = None, files: bool = True) -> Exercise:
    """One exercise. Of an assignment with several, the override `id` says which."""
    first, *others = exercises = load_all(source, overrides, files)
    if others:
        raise ExerciseError("classroom.assignment.choose", ids=[exercise.id for exercise in exercises])
    return first


def load_all(source: Source, overrides: Mapping[str, Any] | None = None, files: bool = True) -> list[Exercise]:
    """The exercises that a command's EXERCISE argument stands for."""
    return load_assignment(source, overrides, files).exercises()
