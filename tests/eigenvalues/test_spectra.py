"""Exact spectra against NumPy and the defining identities."""

from random import Random

import numpy as np
import pytest
import sympy as sp

from tutor.algebra.matrices import spectra
from tutor.algebra.matrices.definiteness import definiteness
from tutor.algebra.matrices.elimination import null_space, rank
from tutor.notation.values import Matrix

ROOT2, ROOT3 = sp.sqrt(2), sp.sqrt(3)
UNITS = {"rational": sp.Rational(1, 2), "complex": sp.I, "radical": ROOT2, "pi": sp.pi, "float": sp.Float(0.37)}


def array(A):
    return np.array(A.evalf(20).tolist(), complex)


@pytest.mark.parametrize("kind", UNITS)
@pytest.mark.parametrize("n", [1, 2, 4])
def test_eigenpairs_agree_with_numpy(kind, n):
    draw = Random(f"{kind}{n}")
    A = Matrix(n, n, lambda i, j: draw.randint(-3, 3) + draw.randint(-1, 1) * UNITS[kind])
    found = spectra.eigenvalues(A)
    values = [complex(e.value) for e in found for _ in range(e.multiplicity)]
    assert np.allclose(np.poly(values), np.poly(array(A)))
    assert float(spectra.spectral_radius(A)) == pytest.approx(max(abs(np.linalg.eigvals(array(A)))))
    for e in found:
        for v in map(array, spectra.eigenvectors(A, e)):
            assert v.any() and np.allclose(array(A) @ v, complex(e.value) * v)


@pytest.mark.parametrize(
    ("rows", "values"),
    [
        ([[1, 2], [3, 4]], [(5 + sp.sqrt(33)) / 2, (5 - sp.sqrt(33)) / 2]),
        ([[1, -2], [2, 1]], [1 + 2 * sp.I, 1 - 2 * sp.I]),
        ([[0, 1], [2 * sp.I, 0]], [1 + sp.I, -1 - sp.I]),
        ([[ROOT2, ROOT3], [ROOT3, ROOT2]], [ROOT2 + ROOT3, ROOT2 - ROOT3]),
        ([[sp.pi, 1], [0, sp.E]], [sp.pi, sp.E]),
    ],
)
def test_closed_forms_in_order(rows, values):
    assert [e.value for e in spectra.eigenvalues(Matrix(rows))] == [sp.expand(z) for z in values]


def test_roots_on_the_unit_circle_have_radius_exactly_one():
    A = Matrix(sp.Matrix.companion(sp.Poly([1, 1, 1, 1, 1], spectra.LAMBDA)))
    assert spectra.spectral_radius(A) - 1 == 0


def test_jordan_structure_of_a_repeated_irreducible_cubic():
    q = sp.Poly([1, 0, -1, -1], spectra.LAMBDA)
    defective, plain = sp.Matrix.companion(q**2), sp.diag(*[sp.Matrix.companion(q)] * 2)
    for A, expected in ((Matrix(defective), (1, 2)), (Matrix(plain), (2,))):
        assert [spectra.nullities(A, e) for e in spectra.eigenvalues(A)] == [expected] * 3


@pytest.mark.parametrize(
    ("rows", "word"),
    [
        ([[2, sp.I], [-sp.I, 2]], "positive-definite"),
        ([[0, 0], [0, -1]], "negative-semidefinite"),
        ([[0, 0], [0, 0]], "positive-semidefinite"),
        ([[ROOT2, 2], [2, 2 * ROOT2]], "positive-semidefinite"),
        ([[-sp.E, 1], [1, -sp.pi]], "negative-definite"),
        ([[0.1, 0.3], [0.3, 0.9]], "positive-semidefinite"),
        ([[0, 1], [1, 0]], "indefinite"),
        ([[1, 1], [0, 1]], "none"),
    ],
)
def test_definiteness(rows, word):
    assert definiteness(Matrix(rows)) == word


@pytest.mark.parametrize("unit", UNITS.values())
def test_a_hidden_zero_is_no_pivot(unit):
    A = Matrix([[1 + unit, 1], [unit**2 - 1, unit - 1]])
    assert rank(A) == 1
    assert np.allclose(array(A * null_space(A)[0]), 0)
