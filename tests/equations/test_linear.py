"""Conjugate gradients, CGLS, Jacobi and Gauss-Seidel, against SciPy, NumPy and their defining identities."""

from itertools import combinations

import numpy as np
import pytest
import sympy as sp
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator, cg, lsqr

import tutor
from tutor.methods.equations.preconditioners import incomplete_factors

SEEDS = range(4)


def whole(rng, *shape, complex_too=False):
    return rng.integers(-3, 4, shape) + (1j * rng.integers(-2, 3, shape) if complex_too else 0)


def definite(seed, n=3, complex_too=False):
    rng = np.random.default_rng(seed)
    B = whole(rng, n, n, complex_too=complex_too)
    return B.conj().T @ B + np.eye(n, dtype=int), whole(rng, n, complex_too=complex_too) + 4


def typed(array):
    return sp.Matrix(array).applyfunc(sp.nsimplify)


def floats(value):
    return np.array(value, complex).squeeze()


def laplacian(side):
    line = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (side, side))
    return sparse.kronsum(line, line, format="csr")


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("preconditioner", ["none", "jacobi"])
def test_cg_by_hand_has_scipys_iterates_and_conjugate_directions(seed, preconditioner):
    A, b = definite(seed, complex_too=seed % 2)
    solution = tutor.solve("conjugate-gradient", A=typed(A), b=typed(b), preconditioner=preconditioner)
    iterates, M = [], np.diag(1 / np.diag(A)) if preconditioner == "jacobi" else None
    cg(A + 0j, b + 0j, rtol=1e-12, M=M, callback=lambda x: iterates.append(x.copy()))
    directions = [value for name, value in solution.items() if name.startswith("p_")]
    assert solution.status == "converged"
    for k in range(len(directions)):
        assert np.allclose(floats(solution[f"x_{k + 1}"]), iterates[k])
    assert all((p.H * typed(A) * q).expand().is_zero_matrix for p, q in combinations(directions, 2))


@pytest.mark.parametrize("form", [lambda A: A, lambda A: A.toarray(), aslinearoperator, sparse.coo_array])
def test_cg_to_a_tolerance_takes_scipys_iterations(form):
    A, b, iterates = laplacian(12), np.random.default_rng(0).standard_normal(144), []
    x, _ = cg(A, b, rtol=1e-9, callback=iterates.append)
    solution = tutor.solve("conjugate-gradient", A=form(A), b=b, tolerance=1e-9)
    assert (solution.status, solution["iterations"]) == ("converged", len(iterates))
    assert np.allclose(solution["x_final"], x)


def test_the_callers_arrays_are_left_alone():
    b, x0 = np.arange(144.0), np.ones(144)
    for method in ("conjugate-gradient", "cgls", "jacobi", "gauss-seidel"):
        tutor.solve(method, A=laplacian(12), b=b, x0=x0, tolerance=1e-3, max_iterations=5)
    assert (b == np.arange(144)).all() and (x0 == 1).all()


def test_cg_can_stop_on_the_length_of_the_step():
    A, b, iterates = laplacian(12), np.arange(144.0), [np.zeros(144)]
    cg(A, b, rtol=1e-12, callback=lambda x: iterates.append(x.copy()))
    short = np.linalg.norm(np.diff(iterates, axis=0), axis=1) <= 1e-3
    assert tutor.solve("conjugate-gradient", A=A, b=b, tolerance=1e-3, stop="step")["iterations"] == short.argmax() + 1


def test_preconditioners_save_iterations():
    scale = sparse.diags(np.geomspace(1, 30, 144))
    A, b = scale @ laplacian(12) @ scale, np.ones(144) + 1j
    counts = []
    for preconditioner in ("none", "jacobi", "incomplete-cholesky", A):
        solution = tutor.solve("conjugate-gradient", A=A, b=b, tolerance=1e-10, preconditioner=preconditioner)
        assert np.allclose(A @ solution["x_final"], b)
        counts.append(solution["iterations"])
    assert counts[0] > counts[1] > counts[2] > counts[3] == 1


def test_the_incomplete_factors_agree_with_a_where_it_is_not_zero():
    phases = np.diag(np.exp(1j * np.arange(16)))
    A = phases @ laplacian(4).toarray() @ phases.conj()
    rows, D = incomplete_factors([{j: A[i, j] for j in range(i + 1) if A[i, j]} for i in range(16)])
    L = np.array([[row.get(j, i == j) for j in range(16)] for i, row in enumerate(rows)])
    M = L @ np.diag(D) @ L.conj().T
    assert np.allclose(M[A != 0], A[A != 0]) and not np.allclose(M, A)
    assert not L[A == 0].any()


KERSHAW = [[3, -2, 0, 2], [-2, 3, -2, 0], [0, -2, 3, -2], [2, 0, -2, 3]]
"""Positive definite, and yet its incomplete Cholesky factorisation meets a negative pivot."""


@pytest.mark.parametrize("extent", [{}, {"tolerance": 1e-8}])
@pytest.mark.parametrize(
    ("inputs", "status"),
    [
        ({"A": KERSHAW, "b": [1, 0, 0, 0]}, "converged"),
        ({"A": KERSHAW, "b": [1, 0, 0, 0], "preconditioner": "incomplete-cholesky"}, "not-positive-definite"),
        ({"A": [[1, 2], [2, 1]], "b": [1, 0]}, "not-positive-definite"),
        ({"A": [[0, 1], [1, 2]], "b": [1, 1], "preconditioner": "jacobi"}, "not-positive-definite"),
        ({"A": [[2, 1], [1, 2]], "b": [1, 0], "preconditioner": [[1, 1], [1, 1]]}, "singular"),
        ({"A": [[2, 1], [0, 2]], "b": [1, 0]}, "not-applicable"),
        ({"A": [[2, "i"], ["i", 2]], "b": [1, 0]}, "not-applicable"),
        ({"minimize": "x^4 + y^2"}, "not-applicable"),
    ],
)
def test_cg_ends_with_the_right_status(inputs, status, extent):
    assert tutor.solve("conjugate-gradient", **inputs, **extent).status == status


def test_a_large_preconditioner_that_is_not_definite_is_found_out():
    solution = tutor.solve(
        "conjugate-gradient", A=laplacian(4), b=np.ones(16), tolerance=1e-8, preconditioner=-np.eye(16)
    )
    assert solution.status == "not-positive-definite"


def test_the_tolerance_for_a_quadratic_is_a_share_of_b():
    assert "‖rₖ‖/‖b‖ ≤" in str(tutor.solve("conjugate-gradient", minimize="x^2 + 2y^2 - x", tolerance=1e-8))


def test_one_stray_entry_makes_a_large_matrix_unsymmetric():
    A = laplacian(30).tolil()
    A[3, 4] += 1e-5
    assert tutor.solve("conjugate-gradient", A=A, b=np.ones(900), tolerance=1e-6).status == "not-applicable"


def test_a_saddle_is_not_called_a_minimiser():
    assert "no minimiser" in " ".join(str(tutor.solve("conjugate-gradient", minimize="x^2 - y^2 - 2x")).split())


@pytest.mark.parametrize("seed", SEEDS)
def test_cgls_finds_the_least_squares_solution_of_least_norm(seed):
    rng = np.random.default_rng(seed)
    A, b = whole(rng, 2 + seed, 3, complex_too=seed % 2), whole(rng, 2 + seed) + 4
    solution = tutor.solve("cgls", A=typed(A), b=typed(b))
    last = [value for name, value in solution.items() if name.startswith("x_")][-1]
    assert solution.status == "converged"
    assert np.allclose(floats(last), np.linalg.lstsq(A, b, rcond=None)[0])


def test_cgls_on_an_operator_agrees_with_lsqr():
    rng = np.random.default_rng(0)
    A, b = rng.standard_normal((60, 20)) + 1j * rng.standard_normal((60, 20)), rng.standard_normal(60)
    solution = tutor.solve("cgls", A=aslinearoperator(A), b=b, tolerance=1e-12)
    assert np.allclose(solution["x_final"], lsqr(A, b + 0j, atol=1e-14, btol=1e-14)[0])


def sweep(A, b, x, in_place):
    new = x.astype(complex)
    for i in range(len(b)):
        known = new if in_place else x
        new[i] = (b[i] - A[i] @ known + A[i, i] * known[i]) / A[i, i]
    return new


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("method", ["jacobi", "gauss-seidel"])
def test_a_splitting_sweeps_the_equations_and_has_numpys_radius(method, seed):
    rng = np.random.default_rng(seed)
    A, b, x = whole(rng, 3, 3, complex_too=seed == 3), whole(rng, 3), whole(rng, 3)
    np.fill_diagonal(A, rng.integers(2, 6, 3))
    solution = tutor.solve(method, A=typed(A), b=typed(b), x0=typed(x))
    for k in (1, 2, 3):
        x = sweep(A, b, x, method == "gauss-seidel")
        assert np.allclose(floats(solution[f"x_{k}"]), x)
    P = np.column_stack([sweep(A, 0 * b, e, method == "gauss-seidel") for e in np.eye(3)])
    rho = max(abs(np.linalg.eigvals(P)))
    assert float(solution["rho"]) == pytest.approx(rho)
    assert solution["converges"] == (rho < 1)


@pytest.mark.parametrize("method", ["jacobi", "gauss-seidel"])
@pytest.mark.parametrize("dense", [False, True])
def test_a_large_splitting_takes_the_same_sweeps(method, dense):
    A, b, x = laplacian(5), np.arange(25) + 1j, np.zeros(25)
    solution = tutor.solve(method, A=A.toarray() if dense else A, b=b, tolerance=1e-12, max_iterations=7)
    for _ in range(7):
        x = sweep(A.toarray(), b, x, method == "gauss-seidel")
    assert solution.status == "max-iterations" and np.allclose(solution["x_final"], x)


def test_the_sufficient_conditions_of_the_second_difference_matrix():
    solution = tutor.solve("jacobi", A=[[2, -1, 0], [-1, 2, -1], [0, -1, 2]], b=[1, 0, 1])
    names = ("dominant", "weakly_dominant", "irreducible", "positive_definite", "stein_rosenberg", "tridiagonal")
    assert [solution[name] for name in names] == [False, True, True, True, True, True]
    assert solution["rho_jacobi"] == sp.cos(sp.pi / 4) and solution["rho_gauss_seidel"] == sp.Rational(1, 2)


def test_a_radius_of_one_does_not_converge_in_floats_either():
    A = [[3, -1, -2], [-1, 7, -6], [-2, -6, 8]]
    assert not any(tutor.solve("jacobi", A=A, b=[1, 0, 0], arithmetic=kind)["converges"] for kind in ("exact", "float"))


@pytest.mark.parametrize(
    ("method", "inputs", "cause"),
    [
        ("jacobi", {"A": [[1, 2, 3], [4, 5, 6]], "b": [1, 2]}, "must be square"),
        ("conjugate-gradient", {"A": [[1, 2, 3], [4, 5, 6]], "b": [1, 2]}, r"For least squares use cgls\."),
        ("cgls", {"A": [["10^400"]] * 13, "b": [1] * 13, "tolerance": 1e-3}, "finite"),
        ("jacobi", {"A": [[2, 1], [1, 2]], "b": [1, 2, 3]}, "b has 3 entries"),
        ("cgls", {"A": np.eye(13), "b": np.ones(13)}, "limit for exact work is 12"),
        ("cgls", {"A": laplacian(2), "b": [1, 2, 3, 4]}, "only in a run to a tolerance"),
        ("cgls", {"A": LinearOperator((2, 2), lambda v: v), "b": [1, 2], "tolerance": 1e-3}, "rmatvec"),
        ("jacobi", {"A": aslinearoperator(laplacian(2)), "b": [1, 2, 3, 4], "tolerance": 1e-3}, "entries are needed"),
        ("jacobi", {"A": laplacian(4), "b": np.full(16, np.nan), "tolerance": 1e-3}, "finite"),
        ("conjugate-gradient", {"A": [[2]]}, 'needs the input "b"'),
        ("conjugate-gradient", {"A": [[2]], "b": 1, "preconditioner": "jacoby"}, "jacobi"),
    ],
)
def test_bad_input_is_named(method, inputs, cause):
    with pytest.raises(tutor.TutorError, match=cause):
        tutor.solve(method, **inputs)
