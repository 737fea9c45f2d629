"""Whether a matrix is Hermitian, and if so the signs of its eigenvalues."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from tutor.algebra.equality import is_zero, sign
from tutor.algebra.matrices import floating
from tutor.algebra.matrices.characteristic import coefficients
from tutor.algebra.matrices.elimination import determinant
from tutor.algebra.matrices.fields import has_floats
from tutor.algebra.readable import tidy
from tutor.notation.values import Matrix, is_matrix

if TYPE_CHECKING:
    from tutor.algebra.matrices.floating import Array, Operator


def is_hermitian(A: Matrix | Operator) -> bool:
    """Exactly, or among floats up to rounding."""
    if A.shape[0] != A.shape[1]:
        return False
    return _mirrors_itself(A) if is_matrix(A) else _acts_as_hermitian(A)


def _mirrors_itself(A: Matrix) -> bool:
    pairs = ((A[i, j], A[j, i]) for i in range(A.rows) for j in range(i + 1))
    gaps = [a - (b.conjugate() if b.has(sp.I) else b) for a, b in pairs]
    if has_floats(A):
        return max(abs(complex(gap)) for gap in gaps) <= floating.matrix_noise(A)
    return all(is_zero(tidy(gap)) for gap in gaps)


def _acts_as_hermitian(A: Operator) -> bool:
    """Whether u'(A v) = (A u)'v in A's own precision, for one fixed pair of random vectors. That takes no copy of A."""
    import numpy as np

    u, v = np.random.default_rng(0).standard_normal((2, A.shape[0]))
    with np.errstate(all="ignore"):
        Av = A @ v
        noise = np.finfo(np.result_type(A.dtype, np.float32)).eps ** (2 / 3) * np.linalg.norm(Av)
        return not abs(np.vdot(u, Av) - np.vdot(A @ u, v)) > noise


@lru_cache(maxsize=256)
def inertia(A: Matrix) -> tuple[int, int, int]:
    """How many eigenvalues of a Hermitian matrix are positive, zero and negative. Descartes' rule is exact here."""
    if has_floats(A):
        signs = [sign(z) for z, count in floating.eigenvalues(A, hermitian=True) for _ in range(count)]
        return signs.count(1), signs.count(0), signs.count(-1)
    return _by_descartes([sign(sp.re(c) if c.has(sp.I) else c) for c in coefficients(A)])


def inertia_by(sign_of: Callable[[sp.Expr], int], A: Matrix) -> tuple[int, int, int]:
    """Of a real symmetric matrix of formulas, at a point where their signs can be had."""
    return _by_descartes([sign_of(c) for c in DomainMatrix(A.tolist(), A.shape, sp.EXRAW).charpoly_berk()])


def _by_descartes(signs: list[int]) -> tuple[int, int, int]:
    zero = next(k for k, side in enumerate(reversed(signs)) if side)
    positive = sum(a != b for a, b in pairwise(side for side in signs if side))
    return positive, zero, len(signs) - 1 - positive - zero


def definiteness(A: Matrix) -> str:
    """The word for a Hermitian matrix, and `none` for any other. The zero matrix is positive semidefinite."""
    if not is_hermitian(A):
        return "none"
    positive, zero, negative = inertia(A)
    if positive and negative:
        return "indefinite"
    return f"{'negative' if negative else 'positive'}-{'semi' * bool(zero)}definite"


def is_positive_definite(A: Matrix | Array) -> bool:
    """Whether A is Hermitian with positive eigenvalues.

    An array is taken to be Hermitian: only its lower triangle is read. If it is not finite, `OverflowError` is raised.
    """
    if is_matrix(A):
        return definiteness(A) == "positive-definite"
    import numpy as np

    if not np.isfinite(A).all():
        raise OverflowError
    try:
        np.linalg.cholesky(A)
    except np.linalg.LinAlgError:
        return False
    return True


def leading_minors(A: Matrix, det: Callable[[Matrix], sp.Expr] = determinant) -> list[sp.Expr]:
    """The determinants of the upper left blocks, from the first entry to all of A."""
    return [det(A[:k, :k]) for k in range(1, A.rows + 1)]


class Pivots(NamedTuple):
    """`negative` holds the rows of a negative principal minor; it is empty if the matrix is positive semidefinite."""

    pivots: list[sp.Expr]
    negative: tuple[int, ...]


def symmetric_pivots(H: Matrix) -> Pivots:
    """The evidence that a reader can check: a symmetric matrix of numbers, eliminated down its diagonal."""
    S, n = H.tolist(), H.rows
    used: list[int] = []
    for k in range(n):
        side = sign(S[k][k])
        partner = next((j for j in range(k + 1, n) if not side and not is_zero(S[k][j])), None)
        if side < 0 or partner is not None:
            return Pivots([], (*used, k) if partner is None else (*used, k, partner))
        if side:
            used.append(k)
            for i in range(k + 1, n):
                S[i] = [tidy(a - S[i][k] * b / S[k][k]) for a, b in zip(S[i], S[k], strict=True)]
    return Pivots([S[k][k] if k in used else sp.S.Zero for k in range(n)], ())
