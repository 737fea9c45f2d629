"""Elimination, definiteness and structure on seeded random matrices, against NumPy and SciPy."""

from random import Random

import numpy as np
import pytest
import scipy.linalg
import sympy as sp
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import aslinearoperator

from tutor.algebra.matrices.characteristic import tractable_determinant
from tutor.algebra.matrices.definiteness import (
    definiteness,
    inertia,
    is_hermitian,
    is_positive_definite,
    leading_minors,
)
from tutor.algebra.matrices.elimination import (
    determinant,
    echelon,
    null_space,
    product,
    pseudoinverse,
    rank,
    solution,
)
from tutor.algebra.matrices.entries import cleared, exchanged, eye, upper, with_entries
from tutor.algebra.matrices.fields import tractable
from tutor.algebra.matrices.floating import factorised
from tutor.algebra.matrices.structure import dominance, first_difference, is_reducible
from tutor.notation.values import Matrix

UNITS = {"rational": sp.Rational(1, 2), "complex": sp.I, "radical": sp.sqrt(2), "pi": sp.pi, "float": sp.Float(0.37)}
every_kind = pytest.mark.parametrize("kind", UNITS)


def drawn(kind, m, n, seed=0):
    draw = Random(f"{kind}{m}{n}{seed}")
    return Matrix(m, n, lambda i, j: draw.randint(-4, 4) + draw.choice((-1, 1)) * UNITS[kind])


def array(A):
    return np.array(A.evalf(20).tolist(), complex)


@every_kind
@pytest.mark.parametrize("n", [1, 2, 3])
def test_solutions_and_inverses(kind, n):
    A, B = drawn(kind, n, n), drawn(kind, n, 2, seed=1)
    X = solution(A, B)
    assert np.allclose(array(X), np.linalg.solve(array(A), array(B)))
    assert np.allclose(array(solution(A, eye(n))), np.linalg.inv(array(A)))
    assert X.has(sp.Float) == (kind == "float")


@every_kind
@pytest.mark.parametrize("n", [1, 3, 4])
def test_determinants(kind, n):
    A = drawn(kind, n, n)
    for det in (determinant, tractable_determinant):
        assert complex(det(A)) == pytest.approx(np.linalg.det(array(A)))
    assert determinant(A).has(sp.Float) == (kind == "float")


@every_kind
@pytest.mark.parametrize(("m", "n", "r"), [(2, 3, 1), (3, 2, 1), (4, 5, 2), (4, 2, 2)])
def test_rank_and_pseudoinverse(kind, m, n, r):
    C, F = drawn(kind, m, r), drawn("rational", r, n)
    A = product(C, F)
    assert np.allclose(array(A), array(C) @ array(F))
    assert rank(A) == r
    assert np.allclose(array(pseudoinverse(A)), scipy.linalg.pinv(array(A), rtol=1e-10))
    N = null_space(tractable(A))
    assert len(N) == n - r and all(np.allclose(array(A) @ array(v), 0) for v in N)


@pytest.mark.parametrize("seed", range(10))
def test_a_rational_echelon_form_is_sympys(seed):
    draw = Random(seed)
    A = Matrix(draw.randint(1, 4), draw.randint(1, 5), lambda i, j: draw.choice((0, 0, 0, 1, sp.Rational(-2, 3))))
    assert echelon(A) == A.rref()


def test_a_matrix_without_rows_leaves_every_unknown_free():
    assert rank(Matrix.zeros(0, 2)) == 0
    assert Matrix.hstack(*null_space(Matrix.zeros(0, 2))) == eye(2)


@every_kind
def test_a_singular_matrix_has_no_inverse(kind):
    z = UNITS[kind]
    assert solution(Matrix([[z, 2 * z], [2 * z, 4 * z]]), eye(2)) is None


def test_floats_are_pivoted_and_solved_however_small_the_pivot():
    assert np.allclose(array(solution(Matrix([[1e-20, 1], [1, 1]]), Matrix([1, 2]))), 1)
    A = Matrix([[1.0, 0], [0, 1e-30]])
    assert rank(A) == 1 and float(solution(A, eye(2))[1, 1]) == pytest.approx(1e30)


@every_kind
@pytest.mark.parametrize("shift", [-200, -9, 0, 1])
def test_inertia_counts_the_signs_of_the_eigenvalues(kind, shift):
    C = drawn(kind, 3, 2)
    A = product(C, C.H) + shift * eye(3)
    spectrum = np.linalg.eigvalsh(array(A)).round(9)
    assert inertia(A) == (sum(spectrum > 0), sum(spectrum == 0), sum(spectrum < 0))
    assert is_positive_definite(A) == (shift > 0)
    assert shift == 0 or is_positive_definite(array(A)) == (shift > 0)
    minors = [np.linalg.det(array(A)[:k, :k]) for k in (1, 2, 3)]
    assert np.allclose([complex(minor) for minor in leading_minors(A)], minors)


def test_only_a_hermitian_matrix_is_definite():
    A = Matrix([[2, 1], [0, 2]])
    assert definiteness(A) == "none" and not is_positive_definite(A)


def test_an_array_that_is_not_finite_overflows():
    with pytest.raises(OverflowError):
        is_positive_definite(np.array([[np.inf]]))


@every_kind
@pytest.mark.parametrize(
    "held", [Matrix, array, lambda A: sparse.csr_array(array(A)), lambda A: aslinearoperator(array(A))]
)
def test_hermitian_however_the_matrix_is_held(kind, held):
    B = drawn(kind, 3, 3)
    A = B + B.H
    assert is_hermitian(held(A))
    assert not is_hermitian(held(with_entries(A, {(0, 2): A[0, 2] + sp.Rational(1, 10**6)})))
    assert not is_hermitian(held(A[:2, :]))


@pytest.mark.parametrize("triangular", [False, True])
@pytest.mark.parametrize("unit", [0, 1j])
def test_a_factorised_matrix_solves_real_and_complex_systems(triangular, unit):
    A, B, (r, s, *_) = np.random.default_rng(0).standard_normal((3, 5, 5))
    M = np.tril(A + unit * B) if triangular else A + unit * B
    solve = factorised(sparse.csr_array(M), triangular)
    assert np.allclose(M @ solve(r), r) and np.allclose(M @ solve(r + 1j * s), r + 1j * s)


@pytest.mark.parametrize("seed", range(10))
def test_dominance_and_reducibility(seed):
    a = np.random.default_rng(seed).choice([0, 0, 1, -2], (4, 4)) + 3 * np.eye(4, dtype=int)
    A = Matrix(a.tolist())
    assert dominance(A) == np.sign(2 * abs(a.diagonal()) - abs(a).sum(axis=1)).tolist()
    assert is_reducible(A) == (connected_components(a, connection="strong")[0] > 1)


def test_entries_are_placed():
    A = drawn("rational", 4, 4)
    assert (array(upper(A)) == np.triu(array(A))).all()
    assert (array(cleared(A, 3, subdiagonals=1)) == np.triu(array(A), -1)).all()
    assert first_difference(A, cleared(A, 0)) == (1, 0) and first_difference(A, A) is None
    assert exchanged(4, 1, 3) == [0, 3, 2, 1]
