"""Free choices, partial and rounded sheets, follow-through and named slips."""

import pytest
from support import marks, verdicts

TWO = {"method": "eigenvalues", "A": [[4, 1], [2, 3]]}
SURDS = {"method": "eigenvalues", "A": [[1, 2], [3, 4]]}
PLANE = {"method": "eigenvalues", "A": [[-1, 2, 2], [2, -1, 2], [2, 2, -1]]}
BLOCKS = {"method": "eigenvalues", "A": [[3, 0, 1], [1, 2, 1], [-1, 0, 1]]}
CUBIC = {"method": "eigenvalues", "A": [[1, 1, 0], [1, 2, 1], [0, 1, 4]]}
ROTATION = {"method": "eigenvalues", "A": [[1, -2], [2, 1]]}
QR = {"method": "qr-iteration", "A": [[2, 1], [1, 2]], "iterations": 2}
COMPLEX_QR = {"method": "qr-iteration", "A": [[3, 2], [4, 1]], "iterations": 1}
HESSENBERG = {"method": "hessenberg", "A": [[1, 0, 0, 2], [0, 3, 4, 3], [0, 4, 1, 4], [2, 3, 4, 2]]}
ROUNDED_HESSENBERG = {"method": "hessenberg", "A": [[2, 1, 3], [-1, 0, 2], [1, 4, 2]]}
DEFLATION = {"method": "deflation", "A": [[1, 1, 1], [2, 3, 1], [0, 1, 4]], "eigenvector": [1, 2, 2]}
SCHUR = {"method": "deflation", "A": [[1, 3], [4, 2]], "eigenvector": [3, 4]}
POWER = {"method": "power-method", "A": [[-4, 1], [2, -3]], "x0": [1, -2]}
STURM = {"method": "sturm", "A": [[1, 2, 0], [2, 3, 1], [0, 1, 5]], "interval": [0, 6]}
DISCS = {"method": "gershgorin", "A": [[10, 1, -2], [0, 3, 1], [1, -1, 4]]}


@pytest.mark.parametrize(
    ("exercise", "answers"),
    [
        (TWO, {"characteristic": "x^2 - 7x + 10", "eigenvalues": "{2, 5}", "minimal": "(t - 2)(t - 5)"}),
        (TWO, {"v_1": "(-3, -3)", "v_2": "(1/2, -1)"}),
        (TWO, {"v_1": "(1, -2)", "v_2": "(0.707, 0.707)"}),
        (TWO, {"lambda_1": "2", "lambda_2": "5", "v_1": "(0.447, -0.894)", "v_2": "(i, i)"}),
        (TWO | {"perturbation": 1}, {"v_1": "(1, 1)", "v_2": "(1, -2)", "bauer_fike": "1.77"}),
        (TWO | {"arithmetic": "float"}, {"eigenvalues": "{2, 5}", "v_1": "(1, -2)", "minimal": "(lambda-2)(lambda-5)"}),
        (SURDS, {"eigenvalues": "{-0.372, 5.37}", "rho": "5.37", "v_1": "(0.457, 1)", "v_2": "(1, -0.686)"}),
        (SURDS, {"lambda_1": "-0.372", "v_1": "(1, -0.686)", "jordan": "[[-0.372, 0], [0, 5.372]]"}),
        (PLANE, {"v_1": "(1, 1, -2)", "v_2": "(0, 1, -1)", "v_3": "(2, 2, 2)"}),
        (PLANE, {"algebraic_1": "2", "geometric_1": "2", "algebraic_2": "1", "v_3": "(0.577, 0.577, 0.577)"}),
        (CUBIC, {"eigenvalues": "{0.300, 2.24, 4.46}", "v_1": "(1, -0.700, 0.189)", "v_3": "(1, 3.461, 7.515)"}),
        (CUBIC, {"jordan": "[[0.300, 0, 0], [0, 4.461, 0], [0, 0, 2.239]]"}),
        (ROTATION, {"v_1": "(1, i)", "v_2": "(i, 1)"}),
        (QR, {"A_2": "[[14/5, -3/5], [-3/5, 6/5]]"}),
        (QR, {"A_3": "[[2.976, -0.220], [-0.220, 1.024]]"}),
        (QR, {"R_1": "[[-2.236, -1.789], [0, 1.342]]", "A_2": "[[2.8, -0.6], [-0.6, 1.2]]"}),
        (QR, {"Q_1": "[[-0.894, -0.447], [-0.447, 0.894]]", "R_1": "[[-2.236, -1.789], [0, 1.342]]"}),
        (QR, {"Q_2": "[[0.978, 0.210], [-0.210, 0.978]]"}),
        (COMPLEX_QR, {"R_1": "[[5i, 2i], [0, 1]]", "A_2": "[[23/5, 14i/5], [-4i/5, -3/5]]"}),
        (COMPLEX_QR, {"Q_1": "[[3i/5, 4/5], [4i/5, -3/5]]", "R_1": "[[-5i, -2i], [0, 1]]"}),
        (HESSENBERG, {"H": "[[1, 2, 0, 0], [2, 2, 5, 0], [0, 5, 5.56, -2.08], [0, 0, -2.08, -1.56]]"}),
        (
            ROUNDED_HESSENBERG,
            {
                "T_1": "[[1, 0, 0], [0, 0.707, -0.707], [0, -0.707, -0.707]]",
                "H": "[[2, -1.414, -2.828], [-1.414, -2, 2], [0, 0, 4]]",
            },
        ),
        (DEFLATION, {"deflated": "[[2.333, -0.333], [-1.667, 0.667]]", "remaining": "{2.62, 0.382}"}),
        (SCHUR, {"schur": "[[-2, 1], [0, 5]]"}),
        (SCHUR, {"schur": "[[5, -1], [0, -2]]"}),
        (POWER, {"t_2": "(-0.889, 1)", "u_3": "(4.556, -4.778)", "lambda_3": "-4.78"}),
        (DISCS, {"components": "2", "counts": "(1, 2, 2)", "zero_excluded": "sì"}),
    ],
)
def test_valid_sheets_are_correct(exercise, answers):
    assert verdicts(exercise, answers) == dict.fromkeys(answers, "correct")


@pytest.mark.parametrize(
    ("exercise", "answers"),
    [
        (TWO, {"v_1": "(0, 0)"}),
        (TWO, {"v_1": "(0.001, 0.000)"}),
        (TWO, {"v_1": "(0.707, 0.717)"}),
        (TWO, {"v_1": "(1, 1)", "v_2": "(2, 2)"}),
        (TWO, {"lambda_1": "5", "v_1": "(1, -2)"}),
        (PLANE, {"v_1": "(1, 1, 1)", "v_2": "(1, -3, 2)", "v_3": "(0.333, -1, 0.666)"}),
        (PLANE, {"algebraic_1": "2", "algebraic_2": "2"}),
        (PLANE, {"jordan": "[[3, 0, 0], [0, -3, 1], [0, 0, -3]]"}),
        (PLANE, {"jordan": "[[3, 0, 0], [0, 3, 0], [0, 0, -3]]"}),
        (BLOCKS, {"jordan": "[[2, 1, 0], [0, 2, 1], [0, 0, 2]]"}),
        (QR, {"Q_1": "[[1, 0], [0, 1]]"}),
        (QR, {"A_2": "[[14/5, 3/5], [-3/5, 6/5]]"}),
        (QR, {"Q_1": "[[0.894, -0.447], [0.447, 0.894]]", "R_1": "[[-2.236, -1.789], [0, 1.342]]"}),
        (SCHUR, {"schur": "[[5, 2], [0, -2]]"}),
    ],
)
def test_only_the_last_answer_is_incorrect(exercise, answers):
    assert list(verdicts(exercise, answers).values()) == ["correct"] * (len(answers) - 1) + ["incorrect"]


@pytest.mark.parametrize(
    ("exercise", "answers"),
    [
        (
            TWO,
            {
                "characteristic": "lambda^2 - 7lambda + 12",
                "eigenvalues": "{3, 4}",
                "rho": "4",
                "jordan": "[[3, 0], [0, 4]]",
            },
        ),
        (PLANE, {"eigenvalues": "{4, 1, -3}", "rho": "4", "minimal": "(lambda - 4)(lambda - 1)(lambda + 3)"}),
        (STURM, {"P_2": "lambda^2 - 4lambda + 7", "P_3": "-lambda^3 + 9lambda^2 - 26lambda + 34", "w_a": "0"}),
        (POWER, {"beta_1": "4", "t_1": "(3/4, -1)", "lambda_1": "4", "u_2": "(-4, 9/2)"}),
    ],
)
def test_a_slip_is_followed(exercise, answers):
    assert list(verdicts(exercise, answers).values()) == ["incorrect"] + ["follow-through"] * (len(answers) - 1)


@pytest.mark.parametrize(
    ("exercise", "step", "answer", "slip"),
    [
        (TWO, "characteristic", "lambda^2 - 7lambda + 14", "products-added"),
        (TWO, "eigenvalues", "{4, 3}", "diagonal-taken"),
        (TWO, "v_1", "(2, 1)", "left-eigenvector"),
        (PLANE, "diagonalizable", "no", "repeated-taken-for-defective"),
        (BLOCKS, "minimal", "(lambda - 2)^3", "characteristic-taken"),
        (BLOCKS, "geometric_1", "3", "multiplicities-exchanged"),
        (DISCS, "radii", "(13, 4, 6)", "diagonal-included"),
        (DISCS, "radii", "(1, 2, 3)", "rows-for-columns"),
        (POWER, "beta_1", "4", "sign-dropped"),
        (POWER | {"shift": 1}, "lambda_1", "-5", "shift-not-restored"),
        (STURM, "P_2", "lambda^2 - 4lambda + 1", "not-squared"),
        (COMPLEX_QR, "A_2", "[[3, 2], [4, 1]]", "same-order"),
        (DEFLATION, "deflated", "[[3, 1], [1, 4]]", "block-of-original"),
    ],
)
def test_slips_are_named(exercise, step, answer, slip):
    assert marks(exercise, {step: answer})[step]["mistake"] == slip


@pytest.mark.parametrize(
    ("answers", "verdict"),
    [
        ({"v_1": "(0, 0, 1)", "v_2": "(0, 0, 1)"}, "incorrect"),
        ({"v_1": "(0, 0, 1)", "v_2": "(1, 0, 0)"}, "correct"),
        ({"v_2": "(1, 0, 0)"}, "correct"),
        ({"v_2": "(0, 1, 0)"}, "incorrect"),
    ],
)
def test_a_second_eigenvector_is_judged_beside_the_students_own_first(answers, verdict):
    assert verdicts({"method": "eigenvalues", "A": [[2, 1, 0], [0, 2, 0], [0, 0, 2]]}, answers)["v_2"] == verdict


@pytest.mark.parametrize(
    ("counts", "verdict"),
    [("(2, 2, 1)", "correct"), ("(1; 2)", "correct"), ("(2, 1, 2)", "incorrect"), ("(1; 1)", "incorrect")],
)
def test_gershgorin_counts_go_disc_by_disc_or_part_by_part(counts, verdict):
    exercise = {"method": "gershgorin", "A": [[1, 1, 0], [1, 1, 0], [0, 0, 5]]}
    assert verdicts(exercise, {"counts": counts}) == {"counts": verdict}


def test_a_wrong_polynomial_with_close_roots_is_followed():
    """SymPy would take minutes to isolate the two near 2."""
    answers = {"characteristic": "10^50 (lambda - 2)^2 (lambda - 3) + 1", "eigenvalues": "{2.000, 3.000}"}
    assert verdicts(BLOCKS, answers | {"rho": "3.000"})["rho"] == "follow-through"
