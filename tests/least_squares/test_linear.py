"""The singular value decomposition and linear least squares, against SciPy and as an examiner marks them."""

import numpy as np
import pytest
import scipy.linalg
from support import marks, verdicts

import tutor

SHAPES = [(2, 2, 2), (2, 4, 2), (4, 3, 2), (2, 2, 0)]
TALL = {"method": "svd", "A": [[1, 1], [0, 1], [1, 0]], "truncate": 1}
ROUND = {"method": "svd", "A": [[3, 4], [-4, 3]], "truncate": 1}
LINE = {"method": "least-squares", "A": [[1, 0], [1, 1], [1, 2]], "b": [1, 2, 4]}


def drawn(rows, columns, rank, imaginary):
    rng = np.random.default_rng(rows + columns + rank)
    left = rng.integers(-3, 4, (rows, rank)) + imaginary * rng.integers(-1, 2, (rows, rank))
    return left @ rng.integers(-2, 3, (rank, columns))


def text(value, places=0):
    if np.ndim(value):
        return "[" + ", ".join(text(part, places) for part in value) + "]"
    return f"{value.real:.{places}f}" + f" + ({value.imag:.{places}f})*i" * bool(value.imag)


def array(value):
    return np.array(value.tolist() if hasattr(value, "tolist") else value, dtype=complex).squeeze()


def close(found, wanted):
    return np.allclose(array(found), array(wanted), rtol=1e-9, atol=1e-10)


@pytest.mark.parametrize(("imaginary", "arithmetic"), [(0, "exact"), (1j, "exact"), (0, "float")])
@pytest.mark.parametrize("shape", SHAPES)
def test_the_decomposition_is_that_of_scipy(shape, imaginary, arithmetic):
    A = drawn(*shape, imaginary)
    found = tutor.solve({"method": "svd", "A": text(A), "truncate": 1, "arithmetic": arithmetic})
    U, sigma, V = (array(found[name]) for name in ("U", "sigma", "V"))
    assert close(sigma, scipy.linalg.svdvals(A)) and found["rank"] == np.linalg.matrix_rank(A)
    assert close(U @ array(found["Sigma"]) @ V.conj().T, A)
    assert close(U.conj().T @ U, np.eye(len(U))) and close(V.conj().T @ V, np.eye(len(V)))
    assert close(found["pseudoinverse"], scipy.linalg.pinv(A))
    assert close(found["error"], np.linalg.norm(A - array(found["truncated"]), 2))
    assert np.linalg.matrix_rank(array(found["truncated"]), 1e-9) <= 1


def test_small_singular_values_keep_their_digits():
    A = [[f"1/{i + j + 1}" for j in range(7)] for i in range(7)]
    found = tutor.solve({"method": "svd", "A": A})
    U = array(found["U"])
    assert abs(U.T @ U - np.eye(7)).max() < 1e-13
    assert array(found["sigma"])[-1] == pytest.approx(1 / np.linalg.norm(scipy.linalg.invhilbert(7), 2), rel=1e-12)
    assert found["pseudoinverse"].tolist() == scipy.linalg.invhilbert(7, exact=True).tolist()


@pytest.mark.parametrize(("imaginary", "tikhonov", "arithmetic"), [(0, 0, "exact"), (1j, 0, "float"), (0, 2, "exact")])
@pytest.mark.parametrize("via", ["normal", "qr", "svd"])
@pytest.mark.parametrize("shape", SHAPES)
def test_every_way_gives_the_minimiser_of_least_norm(shape, via, imaginary, tikhonov, arithmetic):
    A, b, n = drawn(*shape, imaginary), np.arange(shape[0]) ** 2 + 1, shape[1]
    inputs = {"A": text(A), "b": b, "via": via, "tikhonov": tikhonov, "arithmetic": arithmetic}
    found = tutor.solve({"method": "least-squares", **inputs})
    x = scipy.linalg.pinv(np.r_[A, np.sqrt(tikhonov) * np.eye(n)]) @ np.r_[b, np.zeros(n)]
    assert close(found["x_star"], x) and close(found["residual_norm"], np.linalg.norm(A @ x - b))
    assert found["rank"] == np.linalg.matrix_rank(A)
    assert isinstance(found["x_star"], np.ndarray) == (arithmetic == "float")


def test_qr_brings_independent_columns_to_the_front():
    A, b = [[1, 2, 0], [2, 4, 1], [2, 4, 3]], [1, 0, 2]
    assert close(tutor.solve(LINE, A=A, b=b, via="qr")["x_star"], scipy.linalg.pinv(A) @ b)


def test_in_floats_the_normal_equations_lose_what_qr_keeps():
    inputs = {"A": "[[1, 1], [1e-9, 0], [0, 1e-9]]", "b": "(2, 1e-9, 1e-9)", "arithmetic": "float"}
    assert tutor.solve(LINE, **inputs).status == "singular"
    assert close(tutor.solve(LINE, via="qr", **inputs)["x_star"], [1, 1])


@pytest.mark.parametrize("A", [[[1, 2], [3, 4]], [[1, 1], [0, 1], [1, 0], [2, 2]], [[1, 0, 2], [1, 3, 0]]])
def test_the_rounded_vectors_of_scipy_are_correct_only_in_their_pairs(A):
    exercise, (U, _, V) = {"method": "svd", "A": A}, scipy.linalg.svd(A)
    assert verdicts(exercise, {"U": text(U, 3)}) == {"U": "correct"}
    answers = {"V": text(V.T, 3), "U": text(U, 3), "pseudoinverse": text(scipy.linalg.pinv(A), 4)}
    assert verdicts(exercise, answers) == dict.fromkeys(answers, "correct")
    assert verdicts(exercise, {"V": text(V.T, 3), "U": text(-U, 3)}) == {"V": "correct", "U": "incorrect"}


@pytest.mark.parametrize(
    ("exercise", "answers", "verdict"),
    [
        (ROUND, {"V": "[[3, -4], [4, 3]]/5", "U": "[[1, 0], [0, 1]]", "truncated": "[[3, 4], [0, 0]]"}, "correct"),
        (ROUND, {"truncated": "[[0, 4], [0, 3]]"}, "correct"),
        (ROUND, {"truncated": "[[3, 4], [-4, 3]]"}, "incorrect"),
        (ROUND, {"truncated": "[[5, 0], [0, 0]]"}, "incorrect"),
        (TALL, {"V": "[[1, 1], [-1, 1]]/sqrt(2)"}, "incorrect"),
        (TALL, {"U": "[[1, 0, 0], [0, 1, 0], [0, 0, 1]]"}, "incorrect"),
    ],
)
def test_equal_singular_values_leave_a_choice_and_others_do_not(exercise, answers, verdict):
    assert verdicts(exercise, answers) == dict.fromkeys(answers, verdict)


@pytest.mark.parametrize(
    ("exercise", "answers", "slip"),
    [
        (
            TALL,
            {
                "sigma": "(3, 1)",
                "U": "[[2/3, 0, -sqrt(2/3)], [1/3, -1, sqrt(2/3)], [1/3, 1, sqrt(2/3)]]/sqrt(2)",
            },
            "root-not-taken",
        ),
        (TALL, {"gram": "[[2, 1], [1, 2]]*2", "sigma": "(sqrt(6), sqrt(2))", "error": "sqrt(2)"}, "factor-two"),
        ({**LINE, "tikhonov": 1}, {"normal_matrix": "[[3, 3], [3, 5]]", "x_star": "(5/6, 3/2)"}, "tikhonov-dropped"),
        (LINE, {"normal_rhs": "(-7, -10)", "x_star": "(-5/6, -3/2)"}, "wrong-sign"),
    ],
)
def test_a_slip_is_named_and_followed(exercise, answers, slip):
    first, *later = marks(exercise, answers).values()
    assert first["mistake"] == slip and {step["verdict"] for step in later} == {"follow-through"}


def test_a_rank_above_the_size_is_refused():
    with pytest.raises(tutor.TutorError, match="at most 2"):
        tutor.solve(TALL, truncate=3)
