"""Helpers for tests of marking and of the command line."""

import shutil
from collections.abc import Mapping

import pytest
import sympy as sp
from click.testing import CliRunner

import tutor
from tutor.answers.lines import read_answers
from tutor.cli import main
from tutor.exercise import registry
from tutor.exercise.loading import load
from tutor.exercise.sources import bundled
from tutor.grading.marking import mark_sheet
from tutor.notation.plain import plain
from tutor.notation.values import ValueSet, entries, is_array, is_matrix, to_value


def program(name):
    """The path of a program; the test is skipped on a machine without it."""
    return shutil.which(name) or pytest.skip(f"{name} is not installed")


def run(*words, stdin=None):
    """Runs the command line; the result has exit_code, stdout and stderr."""
    return CliRunner().invoke(main, [str(word) for word in words], input=stdin, catch_exceptions=False)


def marks(exercise, answers, **grading):
    """The report's steps by name. Unless `ask` is given, just the steps of a mapping of answers are asked."""
    table = dict(load(exercise).source)
    if isinstance(answers, dict):
        grading.setdefault("ask", list(answers))
    report = tutor.grade({**table, "grading": grading}, answers)
    return {step["name"]: step for step in report.to_dict()["steps"]}


def verdicts(exercise, answers, **grading):
    return {name: step["verdict"] for name, step in marks(exercise, answers, **grading).items()}


def marked(exercise, answers):
    """The verdicts of a mapping of answers to an exercise that is already loaded."""
    lines = "".join(f"{name} = {value}\n" for name, value in answers.items())
    return {mark.name: mark.verdict for mark in mark_sheet([exercise], read_answers(lines)).marks}


def example(method):
    return {"method": method, **registry.find(method).example}


class _Sources(Mapping):
    """A method is imported only when its example is asked for."""

    def __iter__(self):
        return iter([*registry.names(), *bundled()])

    def __len__(self):
        return len(list(iter(self)))

    def __getitem__(self, name):
        return name if name in bundled() else example(name)


def every_exercise():
    """A source for each method's example and each bundled exercise, by a name for the test."""
    return _Sources()


def spoiled(value, by=sp.Rational(37, 11)):  # noqa: B008
    """The value with its first entry off; None for a value that is not made of numbers or formulas."""
    value = to_value(value) if is_array(value) else value
    if isinstance(value, bool | str | ValueSet) or not entries(value):
        return None
    first, *rest = entries(value)
    return sp.ImmutableMatrix(*value.shape, [first + by, *rest]) if is_matrix(value) else first + by


def sheet_with_slip(exercise, name):
    """The asked answers of a student who slips in one step and goes on correctly; None if the slip ends the work."""
    wrong = spoiled(exercise.reference.steps[name].value)
    standing = exercise.replay({}, name).steps[name]
    if wrong is None or standing.free or not standing.follows(wrong):
        return None
    if all(entry == 0 for entry in entries(wrong)):
        return None
    try:
        work = exercise.replay({name: wrong})
    except (ArithmeticError, tutor.TutorError):
        return None
    if not set(exercise.points) <= set(work.steps) or work.status not in ("done", "converged", "max-iterations"):
        return None
    return {asked: plain(wrong if asked == name else work.steps[asked].value) for asked in exercise.points}
