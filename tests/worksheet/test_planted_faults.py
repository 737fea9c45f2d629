"""Mistakes that the author of a method might make are found by mypy, and do not pass in silence at run time."""

import re
from pathlib import Path

import pytest

import tutor
from tutor.exercise.loading import load
from tutor.worksheet.operations import dot

SOUND = """
from tutor.worksheet import Family, Input, Inputs, Sheet, Single
from tutor.worksheet.operations import dot, solve
from tutor.worksheet.terms import Scalar, Vector

class Given(Inputs):
    A = Input.matrix("n", "n")
    b = Input.vector("n")
    x0 = Input.vector("n").optional()

class Planted(Sheet):
    given: Given
    x = Family(Vector)
    alpha = Single(Scalar)

    def work(s) -> None:
        A, b = s.given.A, s.given.b
        s.alpha = dot(b, b) / dot(b, A @ b)
        s.x[1] = s.x[0] + s.alpha * b
"""
FAULTS = (
    "s.given.tolerence",
    'dot(b, "b")',
    "dot(A, b)",
    "b + s.alpha",
    "A * b",
    "b @ A",
    "b / b",
    "b < 0",
    "s.alpha = b",
    "s.x[2] = A",
    "s.x[1, 2] = b",
    "A @ s.given.x0",
    "s.x[2] = solve(A, b)",
    "s.xx[0]",
    'Planted.x.slip("of-another-kind", lambda s, k: s.alpha)',
    'Planted.x.slip("without-its-index", lambda s: s.x[0])',
    'Planted.alpha.slip("misspelt", lambda s: s.alfa)',
)


def test_mypy_finds_each_fault_and_nothing_else(tmp_path, monkeypatch):
    api = pytest.importorskip("mypy.api")
    monkeypatch.chdir(Path(tutor.__file__).parents[1])
    source = SOUND + "".join(f"        {fault}\n" for fault in FAULTS)
    (tmp_path / "planted.py").write_text(source)
    report, _, _ = api.run(["--follow-imports=silent", str(tmp_path / "planted.py")])
    lines = {int(line) for line in re.findall(r"planted.py:(\d+): error", report)}
    assert [source.splitlines()[line - 1].strip() for line in sorted(lines)] == list(FAULTS)


def test_they_are_loud_at_run_time():
    given = load("conjugate-gradient", {"A": "[4 1; 1 3]", "b": "(1, 2)"}).inputs
    for fault in (lambda: given.tolerence, lambda: dot(given.b, "b"), lambda: given.b + "b", lambda: bool(given.b)):
        with pytest.raises((AttributeError, TypeError)):
            fault()
