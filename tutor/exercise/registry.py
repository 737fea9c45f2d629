"""Finds the methods. `methods/FAMILY/some_name.py` is the method `some-name` if its sentences have a title."""

import os
from functools import cache
from importlib import import_module

import tutor.methods
from tutor import locale
from tutor.errors import ExerciseError, excerpt, nearest
from tutor.worksheet.method import Method


@cache
def families() -> dict[str, list[str]]:
    """The methods of each family: those of its `ORDER`, which is that of a course, then any others."""
    found = {}
    for family in tutor.methods.FAMILIES:
        package = import_module(f"tutor.methods.{family}")
        files = sorted(file.removesuffix(".py") for file in os.listdir(package.__path__[0]) if file.endswith(".py"))
        others = [name for file in files if (name := file.replace("_", "-")) not in package.ORDER and is_method(name)]
        found[family] = [*package.ORDER, *others]
    return found


def names() -> list[str]:
    return [name for methods in families().values() for name in methods]


def is_method(name: str) -> bool:
    return (
        "_" not in name
        and _file(name) in locale.files()
        and locale.exists(f"{_file(name)}.title")
        and _family(name) in tutor.methods.FAMILIES
    )


def family_of(name: str) -> str:
    if not is_method(name):
        raise ExerciseError("exercise.unknown-method", name=excerpt(name), hint=nearest(name, names()))
    return _family(name)


@cache
def find(name: str) -> Method:
    module = import_module(f"tutor.methods.{family_of(name)}.{_file(name)}")
    sheets = (thing for thing in vars(module).values() if isinstance(thing, type) and "method" in vars(thing))
    return next(method for sheet in sheets if (method := vars(sheet)["method"]).name == name)


def _file(name: str) -> str:
    return name.replace("-", "_")


def _family(name: str) -> str:
    return os.path.basename(os.path.dirname(locale.files()[_file(name)]))
