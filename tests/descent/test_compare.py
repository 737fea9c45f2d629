import io
import json
import re
import shlex
import sys
from pathlib import Path

import pytest
from support import run

import tutor
from tutor.cli import progress
from tutor.progress import WATCHER

PAGE = (Path(__file__).parents[2] / "docs" / "comparing.md").read_text("utf-8")
PLAIN, GRAVIMETRY, NOISY = (shlex.split(line) for line in re.findall(r"^\$ tutor (.*)", PAGE, re.MULTILINE))
ROWS = [
    [cell.strip(" `") for cell in line.split("|")[1:-1]]
    for line in PAGE.splitlines()
    if re.match(r"\| `.*\| 0\.", line)
]


def runs(*words):
    result = run(*words, "--format", "json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)["runs"]


def test_each_row_is_the_run_of_that_method():
    for row in runs(*PLAIN):
        alone = tutor.solve("exercise16", method=row["method"], tolerance=1e-8)
        assert (row["status"], row["iterations"]) == (alone.status, alone["iterations"])


@pytest.mark.parametrize(("exercise", "column"), [("gravimetry1", 2), ("gravimetry2", 4)])
def test_it_reproduces_the_published_gravimetry_errors(exercise, column):
    for found, row in zip(runs("compare", exercise, *GRAVIMETRY[2:]), ROWS[:5], strict=True):
        assert found["label"] == row[0]
        assert float(found["error_final"]) == pytest.approx(float(row[column]), rel=0.3 if "cg" in row[0] else 0.005)


def test_with_noise_it_gives_the_least_error_and_the_discrepancy_stop(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for found, row in zip(runs(*NOISY, "max_iterations=120"), ROWS[5:], strict=True):
        figures = [found[key] for key in ("error_min", "iteration_min", "error_discrepancy", "iteration_discrepancy")]
        assert list(map(float, figures)) == pytest.approx(list(map(float, row[2:])), rel=0.005)
    assert (tmp_path / "semiconvergence.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("lang", ["en", "it"])
def test_a_breakdown_is_a_row_with_its_reason(lang):
    result = run(
        "compare", "newton", "f=x^4 + y^2", "x0=(0, 1)", "--method", "newton", "--method", "bfgs", "--lang", lang
    )
    assert result.exit_code == 0
    assert "newton: H₀" in result.stdout
    assert max(map(len, result.stdout.splitlines())) <= 80


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--method", "lu"], "does not iterate"),
        (["--method", "bfgs:armijo"], "no input of a method"),
        (["--method", "bfgs", "tolerence=1"], 'Did you mean "tolerance"'),
        (["--method", "bfgs", "--method", "projected-gradient", "subject_to=x1 >= 0"], "another problem"),
    ],
)
def test_bad_usage_is_refused(words, message, monkeypatch):
    monkeypatch.delenv("TUTOR_DEBUG", raising=False)
    result = run("compare", "exercise16", *words)
    assert (result.exit_code, message in result.stderr) == (2, True)


@pytest.mark.parametrize(
    ("patience", "is_terminal", "is_shown"), [(0, True, True), (0, False, False), (60, True, False)]
)
def test_only_a_long_run_on_a_terminal_shows_its_progress(patience, is_terminal, is_shown, monkeypatch):
    stderr = io.StringIO()
    stderr.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, "stderr", stderr)
    monkeypatch.setattr(progress, "PATIENCE", patience)
    progress.watch_long_runs()
    try:
        tutor.solve("exercise16", tolerance=1e-8)
    finally:
        WATCHER.set(None)
    assert ("0/1000" in stderr.getvalue()) == is_shown
