"""Sheets as they come off a calculator, and slips that reach several steps."""

import pytest
from support import marks, verdicts


@pytest.mark.parametrize(
    ("exercise", "answers"),
    [
        (
            {"method": "cholesky", "A": "[3 1 1; 1 7 2; 1 2 6]"},
            {"L": "[1.732 0 0; 0.577 2.582 0; 0.577 0.646 2.291]"},
        ),
        ({"method": "gauss-seidel", "A": "[3 1; 4 5]", "b": "(2, 3)"}, {"x_1": "(0.667, 0.0664)"}),
        (
            {"method": "kkt", "f": "x1^2 + x2^2", "subject_to": "x1 + x2 = 3"},
            {"lagrangian": "x1^2 + x2^2 + μ(x1 + x2 - 3)", "stationarity": "(2x1 + μ, 2x2 + μ)"},
        ),
        (
            {"method": "eigenvalues", "A": "[1 2; 1 1]"},
            {"characteristic": "λ^2 - 2λ - 1 = 0", "eigenvalues": "{1 ± √2}", "jordan": "diag(2.41, -0.414)"},
        ),
        ({"method": "eigenvalues", "A": "[2 1; 1 2]"}, {"eigenvalues": "λ1 = 1, λ2 = 3"}),
        ({"method": "kkt", "f": "x1^2 + x2^2", "subject_to": "x1 + x2 = 3"}, {"x_star": "(x1 = 3/2, x2 = 1,5)"}),
        ({"method": "lu", "A": "[2 1; 1 2]", "pivoting": "partial"}, {"P": "I"}),
    ],
)
def test_honest_work_is_correct(exercise, answers):
    assert verdicts(exercise, answers) == dict.fromkeys(answers, "correct")


def test_a_forgotten_exchange_costs_one_step():
    exercise = {"method": "lu", "A": "[1 2; 3 4]", "b": "(1, 2)", "pivoting": "partial"}
    answers = {"P": "[1 0; 0 1]", "L": "[1 0; 3 1]", "U": "[1 2; 0 -2]", "y": "(1, -1)"}
    assert list(verdicts(exercise, answers).values()) == ["incorrect", *["follow-through"] * 3]


@pytest.mark.parametrize(
    ("exercise", "answers", "mistake"),
    [
        ({"method": "barrier", "f": "x", "subject_to": "x >= 1"}, {"x_eps": "1 - ε"}, "barrier-sign"),
        ({"method": "barrier", "f": "x", "subject_to": "x >= 1"}, {"x_eps": "1 + √ε"}, "other-barrier"),
        ({"method": "penalty", "f": "x^2", "subject_to": "x = 1"}, {"x_r": "r/(2 + r)"}, "half-weight"),
        ({"method": "householder", "x": "(1, 1)"}, {"alpha": "1.4"}, "too-few-digits"),
        ({"method": "qr", "A": "[3 1; 4 3]"}, {"Q": "[0.6 0.8; -0.8 0.6]"}, "transposed"),
    ],
)
def test_the_slip_is_named(exercise, answers, mistake):
    assert [step["mistake"] for step in marks(exercise, answers).values()] == [mistake]


def test_a_verdict_follows_from_a_slip_though_the_right_one_is_unknown():
    exercise = {"method": "fixed-point", "G": "x - x^3", "x0": "1/2", "at": 0}
    assert verdicts(exercise, {"rho": "3", "converges": "false"}) == {"rho": "incorrect", "converges": "follow-through"}
