"""Finds the methods. Each family in `methods/` lists its own in `METHODS`, so only the one in use is imported."""

import os
from functools import cache
from importlib import import_module

import tutor.methods
from tutor.errors import ExerciseError, excerpt, nearest
from tutor.worksheet.declarations import Method


@cache
def families() -> dict[str, dict[str, str]]:
    """For each family, in the order of a course, its methods and the module of each."""
    root = tutor.methods.__path__[0]
    names = [name for name in tutor.methods.FAMILIES if os.path.exists(os.path.join(root, name, "__init__.py"))]
    return {name: import_module(f"tutor.methods.{name}").METHODS for name in names}


def names() -> list[str]:
    return [name for methods in families().values() for name in methods]


def family_of(name: str) -> str:
    for family, methods in families().items():
        if name in methods:
            return family
    raise ExerciseError("exercise.unknown-method", name=excerpt(name), hint=nearest(name, names()))


@cache
def find(name: str) -> Method:
    family = family_of(name)
    module = import_module(f"tutor.methods.{family}.{families()[family][name]}")
    return next(thing for thing in vars(module).values() if isinstance(thing, Method) and thing.name == name)
