"""Singular vectors: exact where the eigenvalues of A'A give plain radicals, else from LAPACK."""

from collections.abc import Iterable
from functools import lru_cache

import sympy as sp

from tutor.algebra.matrices import spectra
from tutor.algebra.matrices.elimination import null_space, product, rank
from tutor.algebra.matrices.fields import tractable
from tutor.algebra.matrices.floating import to_array
from tutor.algebra.noise import ROUNDING, SEARCH, from_complex
from tutor.algebra.readable import is_plain, tidy
from tutor.notation.values import Matrix, each, entries


def _inner(u: Matrix, v: Matrix) -> sp.Expr:
    return product(u.H, v)[0]


def orthogonalised(vectors: Iterable[Matrix]) -> list[Matrix]:
    """By Gram and Schmidt, without roots: each with a positive first entry, and whole numbers if it is rational."""
    found: list[Matrix] = []
    for w in vectors:
        for u in found:
            w = each(tidy, w - tidy(_inner(u, w) / _inner(u, u)) * u)
        w = each(tidy, w / next(entry for entry in w if not entry.is_zero))
        found.append(w * sp.ilcm(1, *(entry.q for entry in w)) if all(entry.is_Rational for entry in w) else w)
    return found


def normalised(w: Matrix) -> Matrix:
    return each(tidy, w / sp.sqrt(_inner(w, w)))


@lru_cache(maxsize=64)
def directions(G: Matrix) -> tuple[Matrix, ...] | None:
    """Orthogonal eigenvectors of a Hermitian matrix, by falling eigenvalue; None unless all of those are plain."""
    spectrum = spectra.eigenvalues(G)
    if not all(map(is_plain, (*entries(G), *(e.value for e in spectrum)))):
        return None
    return tuple(w for e in spectrum for w in orthogonalised(spectra.eigenvectors(G, e)))


@lru_cache(maxsize=64)
def exact_right_vectors(G: Matrix) -> Matrix | None:
    """Those directions at length 1, as columns; None if that nests radicals."""
    found = directions(G)
    V = Matrix.hstack(*map(normalised, found)) if found else None
    return V if V is not None and all(map(is_plain, entries(V))) else None


@lru_cache(maxsize=64)
def left_null_vectors(A: Matrix) -> tuple[Matrix, ...]:
    """An orthogonal basis of the null space of A'."""
    return tuple(orthogonalised(null_space(tractable(A).H)))


@lru_cache(maxsize=64)
def float_vectors(A: Matrix) -> tuple[Matrix, Matrix]:
    """U and V, with the first entry of each column of V positive."""
    import numpy as np

    U, _, V = np.linalg.svd(to_array(A))
    V = V.conj().T
    for j, column in enumerate(V.T):
        first = column[abs(column) > 10 * SEARCH][0]
        V[:, j] *= abs(first) / first
        if j < rank(A):
            U[:, j] *= abs(first) / first
    left, right = (Matrix(*M.shape, [from_complex(complex(z), ROUNDING) for z in M.flat]) for M in (U, V))
    return left, right


def exact_truncation(A: Matrix, r: int) -> Matrix | None:
    """A times the projector on its first r right singular vectors, which needs no roots; None if they are floats."""
    if r >= rank(A):
        return A
    if (found := directions(product(A.H, A))) is None:
        return None
    return product(A, sum((w * w.H * tidy(1 / _inner(w, w)) for w in found[:r]), sp.zeros(A.cols)))
