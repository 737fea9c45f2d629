"""Free choices, sheets with few steps or rounded ones, slips and follow-through."""

import numpy as np
import pytest
import scipy.linalg
from support import marks, verdicts

SQUARE = {"method": "qr", "A": [[1, 4, -3], [2, -2, 4], [2, -3, -1]], "b": [2, 4, -2]}
TALL = {"method": "qr", "A": [[3, 4], [-2, -2], [3, -1]], "b": [-2, 3, -2]}
FLAT = {"method": "qr", "A": [[3, 6, 5], [4, 8, 0], [0, 0, 3]]}
COMPLEX = {"method": "qr", "A": "[[-2 - 2i, 2 - i], [1 - 2i, i], [-3, 3], [3 - i, -2]]"}
TIED = {"method": "lu", "A": [[1, 1, 1], [-2, 1, 0], [2, 3, 4]], "b": [2, -2, 6], "pivoting": "partial"}
ZERO_COLUMN = {"method": "lu", "A": [[0, 1, 2], [0, 3, 1], [0, 2, 5]]}
PLAIN = {"method": "lu", "A": [[2, -1, 1], [4, 1, -1], [-2, 7, 3]], "b": [3, 3, 21]}
SWAPS = {"method": "lu", "A": [[1, 4, 1], [2, 2, 3], [4, 2, 2]], "b": [-1, 6, 6], "pivoting": "partial"}
DEFINITE = {"method": "cholesky", "A": [[4, 2], [2, 10]], "b": [6, 12]}
REFLECTOR = {"method": "householder", "x": [2, 1, 2]}
NORMS = {"method": "norms", "A": [[3, 0], [4, 5]]}


def rounded(value, places=3):
    if np.ndim(value):
        return "[" + ", ".join(rounded(part, places) for part in value) + "]"
    return f"{value:.{places}f}" if abs(value) > 1e-12 else "0"


@pytest.mark.parametrize(
    ("exercise", "answers"),
    [
        (SQUARE, {"R": "[[3, -2, 1], [0, 5, -3], [0, 0, -4]]"}),
        (SQUARE, {"A_3": "[[3, -2, 1], [0, 5, -3], [0, 0, 4]]"}),
        (SQUARE, {"y": "(2, 2, -4)", "x": "(1, 1, 1)"}),
        (SQUARE, {"v_2": "(0, 3, 1)"}),
        (FLAT, {"R": "[[5, 10, 3], [0, 0, 5], [0, 0, 0]]"}),
        ({"method": "qr", "A": [["3i", 5], [4, "5i"]]}, {"R": "[[5, i], [0, 7]]"}),
        ({"method": "qr", "A": [[3, 0], [4, 5]], "pivoting": "columns"}, {"A_2": "[[-5, -4], [0, -3]]"}),
        (COMPLEX, {"R": "[[-4 - 4i, 3 + 1.75i], [0, -2.5604 + 0.6180i], [0, 0], [0, 0]]"}),
        (REFLECTOR, {"P": "[[2/3, 1/3, 2/3], [1/3, 2/3, -2/3], [2/3, -2/3, -1/3]]"}),
        (REFLECTOR, {"beta": "5/3"}),
        (REFLECTOR, {"v": "(0.913, 0.183, 0.365)", "beta": "2"}),
        (TIED, {"U": "[[2, 3, 4], [0, 4, 4], [0, 0, -1/2]]"}),
        (TIED, {"y": "(6, 4, -1/2)", "x": "(1, 0, 1)"}),
        (ZERO_COLUMN, {"U": "[[0, 1, 2], [0, 1, -3], [0, 0, 6]]"}),
        (ZERO_COLUMN, {"L": "[[1, 0, 0], [2, 1, 0], [1, 1, 1]]", "U": "[[0, 1, 2], [0, 1, -3], [0, 0, 6]]"}),
        ({**ZERO_COLUMN, "pivoting": "partial"}, {"A_2": "[[0, 3, 1], [0, -2, 1], [0, 2, 5]]"}),
    ],
)
def test_a_choice_is_inferred_from_the_little_that_is_written(exercise, answers):
    assert verdicts(exercise, answers) == dict.fromkeys(answers, "correct")


@pytest.mark.parametrize(
    ("exercise", "answers"),
    [
        (SQUARE, {"R": "[[3, 2, 1], [0, 5, -3], [0, 0, 4]]"}),
        (SQUARE, {"Q": "[[1, 0, 0], [0, 1, 0], [0, 0, 1]]"}),
        (SQUARE, {"Q": "[[1, 14, 2], [2, -2, -11], [2, -5, 10]]"}),
        (SQUARE, {"Q": "[[5, 14, 2], [10, -2, -11], [10, -5, 10]]/15", "R": "[[-3, 2, -1], [0, 5, -3], [0, 0, -4]]"}),
        (FLAT, {"R": "[[5, 10, 4], [0, 0, 3], [0, 0, 3]]"}),
        (REFLECTOR, {"v": "(0, 0, 0)"}),
        (REFLECTOR, {"beta": "1/7"}),
        (REFLECTOR, {"alpha": "3", "v": "(5, 1, 2)"}),
        ({"method": "householder", "x": [2, 0, 0]}, {"alpha": "2"}),
        (TIED, {"P": "[[0, 1, 0], [0, 0, 1], [1, 0, 0]]", "U": "[[2, 3, 4], [0, 4, 4], [0, 0, -1/2]]"}),
        (SWAPS, {"M_1": "[[1, 0, 0], [-2, 1, 0], [-4, 0, 1]]"}),
        (ZERO_COLUMN, {"L": "[[1, 0, 0], [2, 1, 0], [1, 1, 1]]", "U": "[[0, 1, 2], [0, 3, 1], [0, 0, 13/3]]"}),
    ],
)
def test_what_no_choice_explains_is_incorrect(exercise, answers):
    *earlier, last = answers
    assert verdicts(exercise, answers) == {**dict.fromkeys(earlier, "correct"), last: "incorrect"}


@pytest.mark.parametrize("mode", ["full", "economic"])
@pytest.mark.parametrize("names", ["QRyx", "Ry"])
def test_the_rounded_factors_of_scipy_with_a_positive_diagonal_are_correct(mode, names):
    Q, R = scipy.linalg.qr(TALL["A"], mode=mode)
    Q, R = Q * np.r_[np.sign(R.diagonal()), 1][: len(R)], R * np.r_[np.sign(R.diagonal()), 1][: len(R), None]
    values = {"Q": Q, "R": R, "y": Q.T @ TALL["b"], "x": scipy.linalg.lstsq(TALL["A"], TALL["b"])[0]}
    assert verdicts(TALL, {name: rounded(values[name]) for name in names}) == dict.fromkeys(names, "correct")


@pytest.mark.parametrize("scale", [None, 0.7])
def test_a_whole_rounded_sheet_with_other_signs_and_multiples_is_correct(scale):
    A, Q, answers = np.array(TALL["A"], dtype=float), np.eye(3), {}
    for k in (1, 2):
        v = np.r_[[0] * (k - 1), A[k - 1 :, k - 1]]
        alpha = np.sign(v[k - 1]) * np.linalg.norm(v)
        v[k - 1] -= alpha
        v *= scale or 1 / v[k - 1]
        P = np.eye(3) - 2 * np.outer(v, v) / (v @ v)
        A, Q = P @ A, Q @ P
        answers |= {f"alpha_{k}": alpha, f"v_{k}": v, f"beta_{k}": 2 / (v @ v), f"P_{k}": P, f"A_{k + 1}": A}
    answers |= {"Q": Q, "R": A, "y": Q.T @ TALL["b"]}
    written = {name: rounded(value, 4 if np.ndim(value) else 6) for name, value in answers.items()}
    assert verdicts(TALL, written) == dict.fromkeys(answers, "correct")


@pytest.mark.parametrize(
    ("exercise", "answers"),
    [
        (PLAIN, {"L": "[[1, 0, 0], [2, 1, 0], [-1, 3, 1]]", "U": "[[2, -1, 1], [0, 3, -3], [0, 0, 13]]"}),
        (PLAIN, {"A_2": "[[2, -1, 1], [0, 3, -3], [0, 6, 2]]", "determinant": "48", "x": "(1, 19/4 - 2, 15/4)"}),
        ({**DEFINITE, "form": "ldl"}, {"L": "[[1, 0], [1, 1]]", "D": "[[4, 0], [0, 6]]"}),
        (REFLECTOR, {"alpha": "-9", "v": "(22, 2, 4)", "beta": "1/252"}),
        (NORMS, {"gram": "[[25, 15], [15, 25]]", "norm_2": "sqrt(40)", "cond_2": "2"}),
        ({"method": "matrix-properties", "A": [[2, 1], [1, 2]]}, {"minors": "(2, -3)", "definiteness": "indefinite"}),
    ],
)
def test_work_that_follows_from_a_slip_keeps_its_marks(exercise, answers):
    first, *later = answers
    assert verdicts(exercise, answers) == {first: "incorrect", **dict.fromkeys(later, "follow-through")}


@pytest.mark.parametrize(
    ("exercise", "name", "answer", "slip"),
    [
        (PLAIN, "M_1", "[[1, 0, 0], [2, 1, 0], [-1, 0, 1]]", "multipliers-not-negated"),
        (PLAIN, "A_2", "[[2, -1, 1], [0, -1, 1], [0, 8, 2]]", "rows-added"),
        (SWAPS, "L", "[[1, 0, 0], [1/2, 1, 0], [1/4, 2/7, 1]]", "multipliers-not-exchanged"),
        (SWAPS, "y", "(-1, 25/4, 33/7)", "b-not-exchanged"),
        (DEFINITE, "L", "[[1, 0], [1/2, 1]]", "ldl-for-ll"),
        (DEFINITE, "l_2_2", "9", "root-not-taken"),
        (REFLECTOR, "beta", "1/30", "factor-half"),
        (SQUARE, "y", "(14/5, -2/5, -4)", "not-transposed"),
        (NORMS, "norm_1", "9", "rows-for-columns"),
        (NORMS, "norm_2", "5", "spectral-radius"),
        (
            {"method": "matrix-properties", "A": [[0, 0], [0, -1]]},
            "definiteness",
            "positive semidefinite",
            "leading-minors-only",
        ),
    ],
)
def test_known_slips_are_named(exercise, name, answer, slip):
    assert marks(exercise, {name: answer})[name]["mistake"] == slip
