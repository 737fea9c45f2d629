"""The defining identities on random rational and complex matrices, and runs in floats against SciPy."""

from random import Random

import numpy as np
import pytest
import scipy.linalg
import sympy as sp

import tutor
from tutor.algebra.matrices.spectra import LAMBDA

random_matrices = pytest.mark.parametrize(("n", "unit"), [(2, 0), (3, 0), (3, sp.I), (6, 0)])


def matrix(n, unit, seed=0):
    draw = Random(f"{n}{unit}{seed}")
    return sp.Matrix(n, n, lambda i, j: sp.Rational(draw.randint(-9, 9), 2) + unit * draw.randint(-2, 2))


def array(value):
    return np.array(sp.Matrix(value).evalf(20).tolist(), complex)


def same_values(found, expected, tolerance=1e-9):
    gaps = abs(np.array([complex(z) for z in found])[:, None] - np.array(expected))
    return max(gaps.min(axis=0).max(), gaps.min(axis=1).max()) < tolerance


def is_unitary(Q):
    return np.allclose(Q.conj().T @ Q, np.eye(len(Q)))


@random_matrices
def test_eigenpairs_and_the_bauer_fike_bound(n, unit):
    A = matrix(n, unit)
    solution = tutor.solve("eigenvalues", A=A, perturbation="1/100")
    true = scipy.linalg.eigvals(array(A))
    assert same_values(solution["eigenvalues"], true)
    assert solution["cayley_hamilton"].is_zero_matrix
    for k in range(1, n + 1):
        v = array(solution[f"v_{k}"])
        assert v.any() and np.allclose(array(A) @ v, complex(solution[f"lambda_{k}"]) * v)
    E = array(matrix(n, unit, 1))
    moved = scipy.linalg.eigvals(array(A) + E / np.linalg.norm(E, 2) / 100)
    assert abs(moved[:, None] - true).min(axis=1).max() <= float(solution["bauer_fike"])


@pytest.mark.parametrize(
    "blocks", [[(2, 2), (2, 2)], [(2, 3), (2, 1)], [(3, 1), (sp.I, 2), (-1, 2)], [(sp.sqrt(2), 2), (0, 1), (0, 1)]]
)
def test_a_hidden_jordan_form_is_found(blocks):
    J = sp.diag(*(sp.Matrix.jordan_block(order, z) for z, order in blocks))
    S = sp.Matrix(J.rows, J.rows, lambda i, j: min(i, j) + 1)
    solution = tutor.solve("eigenvalues", A=(S * J * S.inv()).expand())
    assert solution["jordan"] == J
    largest = dict(sorted(blocks, key=lambda block: block[1]))
    assert sp.expand(solution["minimal"] - sp.Mul(*((LAMBDA - z) ** order for z, order in largest.items()))) == 0


def test_a_jordan_form_is_found_among_transcendental_numbers():
    J = sp.diag(*[sp.Matrix.jordan_block(2, sp.pi)] * 2)
    S = sp.Matrix(4, 4, lambda i, j: min(i, j) + 1)
    assert np.allclose(array(tutor.solve("eigenvalues", A=S * J * S.inv())["jordan"]), array(J))


@pytest.mark.parametrize("seed", range(6))
def test_each_part_of_the_discs_holds_its_count(seed):
    A = matrix(4, sp.I * (seed % 2), seed) / 3 + sp.diag(0, 4, 9, 15)
    solution = tutor.solve("gershgorin", A=A)
    centres, radii = array(solution["centers"]).ravel(), array(solution["radii"]).real.ravel()
    meets = abs(centres[:, None] - centres) <= radii[:, None] + radii + 1e-12
    connected = np.linalg.matrix_power(meets, 4)
    holds = abs(centres[:, None] - scipy.linalg.eigvals(array(A))) <= radii[:, None] + 1e-12
    assert list((connected @ holds).sum(axis=1)) == list(solution["counts"])


@pytest.mark.parametrize(
    ("A", "excluded"),
    [
        ([[1, -1], [-1, 2]], True),
        ([[3, 4], [0, 5]], True),
        ([[1, 1], [1, 1]], False),
        ([[1, 1, 0], [1, 1, 0], [0, 0, 5]], False),
    ],
)
def test_zero_is_excluded_only_by_a_theorem(A, excluded):
    assert tutor.solve("gershgorin", A=A)["zero_excluded"] is excluded


@pytest.mark.parametrize("norm", ["inf", 2])
@pytest.mark.parametrize("inverse", [False, True])
@pytest.mark.parametrize("unit", [0, sp.I])
def test_the_power_method_finds_its_eigenvalue(norm, inverse, unit):
    A = matrix(4, unit) / 4 + sp.diag(12, 6, 2, -3)
    solution = tutor.solve("power-method", A=A, x0=[1, 2, 3, 4], shift=1, norm=norm, inverse=inverse, tolerance=1e-12)
    expected = (min if inverse else max)(scipy.linalg.eigvals(array(A)), key=lambda z: abs(z - 1))
    assert solution.status == "converged"
    assert complex(solution["lambda_final"]) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("A", "x0", "lesson"),
    [
        ([[0, 4], [1, 0]], [1, 1], "equally far"),
        ([[2, 1], [1, 2]], [1, -1], "no component"),
        ([[2, 1], [0, 2]], [1, 1], "too few eigenvectors"),
        ([[1, 1], [1, 1]], [1, -1], "cannot be scaled"),
    ],
)
def test_the_power_method_says_why_it_fails(A, x0, lesson):
    assert lesson in " ".join(str(tutor.solve("power-method", A=A, x0=x0)).split())


@pytest.mark.parametrize("seed", range(8))
def test_sturm_counts_with_zeros_and_eigenvalues_at_the_ends(seed):
    draw = Random(seed)
    A = sp.diag(*(draw.randint(-1, 1) for _ in range(5)))
    for i in range(4):
        A[i + 1, i] = draw.choice((0, 1, -1, sp.I))
        A[i, i + 1] = A[i + 1, i].conjugate()
    true = scipy.linalg.eigvalsh(array(A)).round(9)
    assert tutor.solve("sturm", A=A, interval=[-1, 1])["count"] == ((true >= -1) & (true < 1)).sum()


@pytest.mark.parametrize("A", [[[1, 2], [3, 4]], [[1, 0, 1], [0, 1, 0], [1, 0, 1]]])
def test_sturm_refuses_another_kind_of_matrix(A):
    assert tutor.solve("sturm", A=A, interval=[0, 1]).status == "not-applicable"


@random_matrices
def test_each_qr_iteration_is_a_factorisation_and_a_similarity(n, unit):
    solution = tutor.solve("qr-iteration", A=matrix(n, unit), shift="rayleigh", iterations=2)
    for k in (1, 2):
        A, Q, R = (array(solution[f"{letter}_{k}"]) for letter in "AQR")
        assert is_unitary(Q) and not np.tril(R, -1).any() and (R.diagonal().real >= 0).all()
        assert np.allclose(Q @ R, A - A[-1, -1] * np.eye(n))
        assert np.allclose(array(solution[f"A_{k + 1}"]), Q.conj().T @ A @ Q)


@pytest.mark.parametrize("shift", ["none", "rayleigh", "1/3"])
@pytest.mark.parametrize(("n", "unit"), [(2, 0), (5, 0), (5, sp.I), (14, 0)])
def test_the_qr_iteration_to_a_tolerance_agrees_with_scipy(n, unit, shift):
    A = matrix(n, unit)
    solution = tutor.solve("qr-iteration", A=A, shift=shift, tolerance=1e-13, max_iterations=20_000)
    assert same_values(solution["eigenvalues"], scipy.linalg.eigvals(array(A)))


def test_a_cyclic_permutation_stalls_the_qr_iteration():
    A = [[0, 0, 1], [1, 0, 0], [0, 1, 0]]
    assert tutor.solve("qr-iteration", A=A, tolerance=1e-8, max_iterations=30).status == "max-iterations"


@random_matrices
def test_hessenberg_form_agrees_with_scipy(n, unit):
    A = matrix(n, unit)
    H = array(tutor.solve("hessenberg", A=A)["H"])
    assert not np.tril(H, -2).any()
    assert np.allclose(abs(H), abs(scipy.linalg.hessenberg(array(A))))
    assert same_values(scipy.linalg.eigvals(H), scipy.linalg.eigvals(array(A)))


@random_matrices
def test_deflation_splits_off_the_eigenvalue_and_ends_in_a_schur_form(n, unit):
    A, x = matrix(n, unit), sp.Matrix([1, *range(2, n + 1)])
    A[:, 0] += 3 * x - A * x
    solution = tutor.solve("deflation", A=A, eigenvector=x)
    assert np.allclose(array(solution["similar"])[:, 0], 3 * np.eye(n)[0])
    assert same_values([3, *solution["remaining"]], scipy.linalg.eigvals(array(A)))
    U, T = array(solution["schur_vectors"]), array(solution["schur"])
    assert is_unitary(U) and not np.tril(T, -1).any() and np.allclose(U @ T @ U.conj().T, array(A))


@pytest.mark.parametrize("x", [[1, 2], [0, 0]])
def test_a_false_eigenvector_is_not_deflated(x):
    assert tutor.solve("deflation", A=[[2, 1], [1, 2]], eigenvector=x).status == "not-applicable"


@pytest.mark.parametrize("method", ["eigenvalues", "gershgorin", "hessenberg", "qr-iteration"])
@pytest.mark.parametrize("A", [sp.ones(2, 3), sp.eye(13)])
def test_a_matrix_of_the_wrong_size_is_refused(method, A):
    with pytest.raises(tutor.TutorError):
        tutor.solve(method, A=A)


def test_a_large_qr_iteration_leaves_long_roots_to_floats():
    A = matrix(7, 0)
    solution = tutor.solve("qr-iteration", A=A, iterations=1)
    Q, R = array(solution["Q_1"]), array(solution["R_1"])
    assert not next(step["exact"] for step in solution.to_dict()["steps"] if step["name"] == "Q_1")
    assert np.allclose(Q @ R, array(A))


@pytest.mark.parametrize(("A", "status"), [([[1, 2], [0, 3]], "converged"), ([[1, 2], [3, 4]], "max-iterations")])
def test_a_qr_run_of_no_iterations_has_a_result(A, status):
    solution = tutor.solve("qr-iteration", A=A, tolerance=1e-8, max_iterations=0)
    assert (solution.status, solution["iterations"]) == (status, 0)
