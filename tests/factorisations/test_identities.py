"""The defining identities on random exact matrices, and runs in floats against SciPy."""

import numpy as np
import pytest
import scipy.linalg
import sympy as sp
from scipy.sparse.csgraph import connected_components

import tutor

KINDS = pytest.mark.parametrize("kind", ["rational", "complex"])
SEEDS = pytest.mark.parametrize("seed", range(2))


def drawn(seed, rows, columns, kind="rational"):
    rng = np.random.default_rng(seed)

    def entry(i, j):
        real = sp.Rational(int(rng.integers(-6, 7)), int(rng.integers(1, 3)))
        return real + sp.I * int(rng.integers(-3, 4)) * int(kind == "complex")

    return sp.Matrix(rows, columns, entry)


def array(value):
    return np.array(value.tolist() if hasattr(value, "tolist") else value, dtype=complex).squeeze()


def close(found, wanted):
    return np.allclose(array(found), array(wanted), rtol=1e-9, atol=1e-10)


def same(one, other):
    return (one - other).expand().is_zero_matrix


def solved(method, **inputs):
    return tutor.solve({"method": method, **inputs})


@KINDS
@SEEDS
def test_lu_is_exact_and_its_multipliers_are_small(seed, kind):
    A, x = drawn(seed, 4, 4, kind), drawn(seed + 9, 4, 1, kind)
    found = solved("lu", A=A, b=(A * x).expand(), pivoting="partial")
    assert same(found["P"] * A, found["L"] * found["U"])
    assert found["U"].is_upper and found["L"].is_lower and abs(array(found["L"])).max() == 1
    assert found["determinant"] == A.det().expand() and same(found["x"], x)


@SEEDS
def test_lu_in_floats_is_that_of_scipy(seed):
    A = np.random.default_rng(seed).normal(size=(7, 7)).round(3)
    found, (P, L, U) = solved("lu", A=A, pivoting="partial", arithmetic="float"), scipy.linalg.lu(A)
    assert close(found["P"], P.T) and close(found["L"], L) and close(found["U"], U)


@KINDS
@SEEDS
def test_cholesky_is_exact_in_both_forms(seed, kind):
    B, x = drawn(seed, 4, 3, kind), drawn(seed + 9, 3, 1, kind)
    A = (B.H * B).expand()
    plain, ldl = (solved("cholesky", A=A, b=(A * x).expand(), form=form) for form in ("ll", "ldl"))
    assert same(plain["L"] * plain["L"].H, A) and same(ldl["L"] * ldl["D"] * ldl["L"].H, A)
    assert same(plain["x"], x) and same(ldl["x"], x)
    assert close(solved("cholesky", A=A, arithmetic="float")["L"], scipy.linalg.cholesky(array(A), lower=True))


@KINDS
@SEEDS
def test_a_reflector_is_unitary_and_clears_the_vector(seed, kind):
    x = drawn(seed, 3, 1, kind)
    found = solved("householder", x=x)
    assert same(found["P"] * found["P"], sp.eye(3)) and same(found["P"], found["P"].H)
    assert same(found["P"] * x, sp.Matrix([found["alpha"], 0, 0]))


@KINDS
@pytest.mark.parametrize(("seed", "shape"), [(1, (3, 2)), (2, (5, 3))])
@pytest.mark.parametrize("pivoting", ["none", "columns"])
def test_qr_factorises_and_solves(seed, shape, pivoting, kind):
    A, b = drawn(seed, *shape, kind), drawn(seed + 9, shape[0], 1, kind)
    found = solved("qr", A=A, b=b, pivoting=pivoting)
    Q, R = array(found["Q"]), array(found["R"])
    assert close(Q @ R, array(A) @ array(found["Pi"]) if pivoting == "columns" else A)
    assert close(Q.conj().T @ Q, np.eye(shape[0])) and not np.tril(R, -1).any()
    assert same(A.H * (A * found["x"] - b), sp.zeros(shape[1], 1))


@pytest.mark.parametrize("pivoting", ["none", "columns"])
def test_qr_in_floats_is_that_of_scipy(pivoting):
    A = np.random.default_rng(1).normal(size=(7, 5)).round(3)
    found = solved("qr", A=A, pivoting=pivoting, arithmetic="float")
    Q, R, *_ = scipy.linalg.qr(A, pivoting=pivoting == "columns")
    assert close(found["Q"], Q) and close(found["R"], R)


@KINDS
@pytest.mark.parametrize("n", [2, 4])
def test_norms_are_those_of_numpy(n, kind):
    A, b, db = drawn(n, n, n, kind), drawn(7, n, 1), drawn(8, n, 1) / 100
    found, of_vector = solved("norms", A=A, b=b, db=db), solved("norms", x=A[:, 0])
    for name, order in (("1", 1), ("2", 2), ("inf", np.inf)):
        assert close(found[f"norm_{name}"], np.linalg.norm(array(A), order))
        assert close(found[f"cond_{name}"], np.linalg.cond(array(A), order))
        assert close(of_vector[f"norm_{name}"], np.linalg.norm(array(A)[:, 0], order))
    x, dx = np.linalg.solve(array(A), np.c_[array(b), array(db)]).T
    assert close(found["error"], abs(dx).max() / abs(x).max()) and float(found["error"]) <= float(found["error_bound"])
    assert close(found["norm_fro"], np.linalg.norm(array(A)))


@pytest.mark.parametrize("seed", range(12))
def test_properties_agree_with_eigenvalues_and_components(seed):
    rng = np.random.default_rng(seed)
    B = rng.integers(-1, 2, (rng.integers(1, 5), 3))
    A = [B.T @ B, -B.T @ B, B.T @ B - np.eye(3, dtype=int), rng.integers(0, 2, (4, 4))][seed % 4]
    found = solved("matrix-properties", A=A)
    assert found["reducible"] == (connected_components(A != 0, connection="strong")[0] > 1)
    assert found["dominant"] == (2 * abs(A.diagonal()) > abs(A).sum(axis=1)).all()
    assert found["normal"] == (A @ A.T == A.T @ A).all()
    assert close(found["minors"], [np.linalg.det(A[:k, :k]) for k in range(1, len(A) + 1)])
    signs = set(np.sign(np.linalg.eigvalsh(A).round(9)))
    word = f"{'negative' if -1 in signs else 'positive'}-{'semi' * (0 in signs)}definite"
    assert found["definiteness"] == ("none" if (A != A.T).any() else "indefinite" if {-1, 1} <= signs else word)


@pytest.mark.parametrize("arithmetic", ["exact", "float"])
@pytest.mark.parametrize(
    ("inputs", "status", "lesson"),
    [
        ({"method": "lu", "A": "[[3, 1, 1], [1, 1/3, 2], [1, 1, 1]]"}, "zero-pivot", "pivoting=partial"),
        ({"method": "lu", "A": "[[.1, .2, .3], [.4, .5, .6], [.7, .8, .9]]", "b": [1, 1, 2]}, "singular", "u₃₃ is 0"),
        ({"method": "qr", "A": "[[.1, .2, .3], [.4, .5, .6], [.7, .8, .9]]", "b": [1, 1, 2]}, "singular", "r₃₃ is 0"),
        ({"method": "cholesky", "A": "[[3, 1], [1, 1/3]]"}, "not-positive-definite", "order 2, which is 0"),
        ({"method": "cholesky", "A": "[[1, 2], [2, 1]]", "form": "ldl"}, "not-positive-definite", "the pivot d₂"),
        ({"method": "cholesky", "A": "[[2, 1], [0, 2]]"}, "not-applicable", "a₁₂ = 1 but a₂₁ = 0"),
        ({"method": "householder", "x": [0, 0]}, "not-applicable", "no direction"),
        ({"method": "norms", "A": "[[1, 2], [2, 4]]", "b": [1, 1], "db": [0, 1]}, "singular", "is singular"),
    ],
)
def test_a_matrix_of_the_wrong_kind_gets_its_lesson(inputs, status, lesson, arithmetic):
    found = tutor.solve(inputs, arithmetic=arithmetic)
    assert found.status == status and lesson in " ".join(str(found).split())


def test_a_large_matrix_with_transcendental_entries_goes_to_floats():
    A = drawn(0, 4, 4) + sp.pi * sp.eye(4)
    assert close(solved("norms", A=A)["inverse"], np.linalg.inv(array(A)))
    assert close(solved("matrix-properties", A=A)["minors"][-1], np.linalg.det(array(A)))


def test_a_tiny_pivot_fails_the_check_unless_rows_are_exchanged():
    inputs = {"A": "[[1e-20, 1], [1, 1]]", "b": [1, 2], "arithmetic": "float"}
    plain, pivoted = solved("lu", **inputs), solved("lu", pivoting="partial", **inputs)
    assert close(plain["x"], [0, 1]) and "trusted" in str(plain)
    assert close(pivoted["x"], [1, 1]) and "trusted" not in str(pivoted)


@pytest.mark.parametrize(
    ("inputs", "cause"),
    [
        ({"method": "lu", "A": [[1, 2, 3], [4, 5, 6]]}, "must be square"),
        ({"method": "cholesky", "A": np.eye(13)}, "limit is 12"),
        ({"method": "householder", "x": [1] * 13}, "limit is 12"),
        ({"method": "qr", "A": [[1, 2, 3], [4, 5, 6]]}, "at least as many rows"),
        ({"method": "qr", "A": [[1, 2], [3, 4]], "b": [1, 2, 3]}, "b has 3 entries"),
        ({"method": "norms", "A": [[1, 2], [3, 4]], "x": [1, 2]}, "only one"),
        ({"method": "norms", "A": [[1, 2], [3, 4]], "db": [1, 2]}, "together with b"),
        ({"method": "norms", "A": [[1, 2], [3, 4]], "b": [0, 0], "db": [1, 2]}, "b is 0"),
    ],
)
def test_bad_input_names_its_cause(inputs, cause):
    with pytest.raises(tutor.TutorError, match=cause):
        tutor.solve(inputs)
