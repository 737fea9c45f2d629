import json
import os
import subprocess
import sys

import numpy as np
import pytest
import sympy as sp
from support import run

import tutor
from tutor.cli import main
from tutor.errors import ExerciseError


def python(*words, **environment):
    return subprocess.run(
        [sys.executable, *words], capture_output=True, env={**os.environ, **environment}, check=True
    ).stdout


def test_the_main_job(tmp_path):
    assert "φ₁′(α) = 10α − 2 = 0" in run("solve", "exercise16").stdout
    answers = tmp_path / "answers.txt"
    run("template", "exercise16", "-o", answers)
    answers.write_text(answers.read_text().replace("d_0 = ", "d_0 = (1, -1)").replace("alpha_1 = ", "alpha_1 = 0,2"))
    report = run("grade", "exercise16", answers)
    assert report.exit_code == 0
    assert "points uphill" in " ".join(report.stdout.split()) and "1 of 9" in report.stdout
    assert "correct" not in run("validate", "exercise16", answers).stdout


def test_a_terminal_without_unicode_gets_ascii_and_nothing_heavy_is_imported():
    script = (
        "import sys; from tutor.cli import main; main(['solve', 'exercise16'], standalone_mode=False);"
        "print([name for name in ('numpy', 'scipy', 'matplotlib', 'jinja2') if name in sys.modules])"
    )
    output = python("-c", script, PYTHONIOENCODING="ascii").decode("ascii")
    assert "alpha_1 = 1/5" in output and output.endswith("[]\n")


def test_help_imports_no_sympy():
    assert python("-c", "import sys, tutor.cli; print('sympy' in sys.modules)") == b"False" + os.linesep.encode()


@pytest.mark.parametrize("command", main.commands)
def test_help_has_an_example(command):
    assert f"  tutor {command}" in run(command, "--help").stdout


def test_settings_override_inputs():
    solution = json.loads(run("solve", "exercise16", "x0=(1; 0,5)", "iterations=1", "--format", "json").stdout)
    values = {step["name"]: step["value"] for step in solution["steps"]}
    assert (solution["format"], values["g_0"], "x_2" in values) == (1, "[6, 2]", False)


def test_a_start_at_the_minimiser_leaves_nothing_to_ask_and_is_no_error():
    assert tutor.solve("exercise16", x0="(-1, 3/2)").status == "converged"


def test_a_comma_between_constraints_is_no_decimal_one():
    assert list(tutor.solve("kkt", f="-x1 - x2", subject_to="0<=x1<=1,0<=x2<=0.5")["x_star"]) == [1, sp.S.Half]


def test_a_value_past_the_floats_is_a_status():
    assert tutor.solve("derivatives", f="sin(1e300^x2)", at=[1, 2]).status == "diverged"


def test_a_denominator_with_a_fourth_root_and_its_square():
    value = tutor.solve("derivatives", f="1/x", at="sqrt(222)/666 + 1215672^(1/4)/111 + 2")["f_at"]
    assert float(value) == pytest.approx(1 / (222**0.5 / 666 + 1215672**0.25 / 111 + 2))


def test_a_tolerance_takes_the_place_of_the_iterations():
    solution = tutor.solve("exercise16", tolerance=1e-9)
    assert solution.status == "converged"
    assert np.allclose(solution["x_final"], np.linalg.solve([[4, 2], [2, 2]], [-1, 1]))


def test_values_are_exact_until_they_are_too_long_and_the_switch_is_announced():
    solution = tutor.solve(
        "steepest-descent", Q=[[4, 1, 0], [1, 3, 1], [0, 1, 7]], b=[1, 2, 3], x0=[5, 0, 1], iterations=7
    )
    assert isinstance(solution["alpha_0"], sp.Rational) and isinstance(solution["alpha_6"], float)
    assert isinstance(solution["x_7"], np.ndarray) and solution["x_star"][0].is_Rational
    assert " ".join(str(solution).split()).count("floating point") == 1


@pytest.mark.parametrize(
    ("words", "status"), [(("-1/5", "-0.2"), 0), (("1/3", "0.33"), 1), (("1/3", "1/"), 1), (("1",), 2)]
)
def test_check(words, status):
    assert run("check", *words).exit_code == status


def test_check_a_batch(tmp_path):
    (tmp_path / "pairs.jsonl").write_text(
        '{"expected": "1/3", "given": 0.3330}\n\n{"expected": 2, "given": "√4"}\n', "utf-8"
    )
    lines = run("check", "--batch", tmp_path / "pairs.jsonl").stdout.splitlines()
    assert [json.loads(line)["verdict"] for line in lines] == ["incorrect", "correct"]


def test_an_exponent_too_long_for_a_decimal_is_bad_input(tmp_path):
    number = "1e" + "9" * 30
    (batch := tmp_path / "batch.jsonl").write_text(f'{{"expected": 1, "given": {number}}}')
    assert "line 1" in run("check", "--batch", batch).stderr
    with pytest.raises(ExerciseError, match="data"):
        tutor.solve("gauss-newton", model="a*t", data=f"{{t = [1], y = [{number}]}}", x0="(1)")


def test_a_setting_cannot_be_both_a_value_and_a_table():
    result = run("solve", "exercise16", "grading=1", "grading.digits=2")
    assert result.exit_code == 2 and "grading" in result.stderr and "table" in result.stderr


def test_the_language_comes_from_the_option_then_the_exercise_then_the_environment(monkeypatch):
    assert "Iterazione" in run("--lang", "it", "solve", "exercise16").stdout
    monkeypatch.setenv("TUTOR_LANG", "it")
    assert "Iterazione" in run("solve", "exercise16").stdout
    assert "Iteration" in run("solve", "exercise16", "lang=en").stdout
    assert "Iterazione" in run("solve", "exercise16", "lang=en", "--lang", "it").stdout
    assert "Forse intendevi" in run("solve", "exercise61").stderr


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["exercise61"], ['"exercise16"']),
        (["missing.toml"], ["missing.toml", "no such file"]),
        (["exercise16", "iteratons=2"], ["iteratons", '"iterations"']),
        (["exercise16", "x0=1"], ["x0", "1 entries", "x1, x2"]),
        (["exercise16", "f=x1^2 + (x2"], ["f:", "never closed"]),
        (["exercise16", "f=x1^(9^9^9)"], ["10000 digits"]),
        (["exercise16", "f=x99999999^2"], ["limit", "12"]),
        (["exercise16", "iterations=10000000"], ["limit is 200"]),
        (["exercise16", "iterations=2", "tolerance=1e-3"], ["only one of"]),
        (["exercise16", "step=armjio"], ["step", '"armijo"']),
        (["exercise16", "tolerance=10^-400"], ["tolerance", "1e-300"]),
        (["projection", "point=(1, 2)", "subject_to=x1 = asin(9)"], ["Complex"]),
        (["exercise16", "rho=2"], ["rho", "less than 1"]),
        (["exercise16", "grading.ask=beta_*"], ["matches no step"]),
        (["exercise16", "grading.digit=3"], ['"digits"']),
        (["exercise16", "x0=(1,", "2)"], ["quotes"]),
        (["steepest-descent", "f=x^2"], ['"x0"']),
    ],
)
def test_a_bad_exercise_gets_one_clear_message(words, said):
    result = run("solve", *words)
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert [part for part in said if part not in result.stderr] == [], result.stderr


def test_an_exercise_file_keeps_its_decimals_and_is_never_written_over(tmp_path):
    file = tmp_path / "mine.toml"
    file.write_text(text := 'method = "derivatives"\nf = "x^2"\nat = 0.1\n')
    assert tutor.solve(file)["f_at"] == sp.Rational(1, 100)
    assert run("solve", file, "--format", "text", "-o", file).exit_code == 2
    assert file.read_text() == text


def test_only_what_the_manual_names_is_public():
    assert sorted(tutor.__all__) == ["TutorError", "check", "generate", "grade", "solve"]
