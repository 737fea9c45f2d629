"""Unitary matrices for the QR iteration and the Schur form, and the signs that a student is free to give them."""

from collections.abc import Iterator
from functools import lru_cache

import sympy as sp

from tutor.algebra.matrices.elimination import product
from tutor.algebra.matrices.entries import eye, upper
from tutor.algebra.matrices.floating import to_array
from tutor.algebra.matrices.structure import modulus
from tutor.algebra.noise import NOISE, as_complex, from_complex, size
from tutor.algebra.readable import is_plain, is_readable, tidy
from tutor.methods.shared.orthogonal import orthonormal
from tutor.notation.values import each, vector
from tutor.worksheet import Condition, equals
from tutor.worksheet.operations import adjoint, diagonal, is_zero
from tutor.worksheet.terms import Array, Entries, Matrix, Vector

_LARGEST_WITH_LONG_ROOTS = 5
_LONG_ROOT = 10**12
"""Under a longer root square factors stay hidden, so like radicals are no longer collected."""
_IN_DECIMALS = 2e-3
"""How far writing a number in decimals can turn it."""


@lru_cache(maxsize=256)
def unitary_factor(B: Entries) -> Matrix:
    """The Q of B = Q R with no negative entry on the diagonal of R: exact if square roots of rationals give it."""
    longest = _LONG_ROOT if B.rows <= 3 else 10**6
    is_short = all(map(is_plain, B)) and all(root.base < longest for root in B.atoms(sp.Pow))
    if is_short and (exact := _gram_schmidt(B)) is not None:
        return exact
    import numpy as np

    Q, R = np.linalg.qr(to_array(B))
    return from_array(Q * [r / abs(r) if r else 1 for r in R.diagonal()])


def _gram_schmidt(B: Entries) -> Matrix | None:
    """Lengths are divided out last. A column that depends on those before it gives way to an axis that does not."""
    axes = [eye(B.rows)[:, i] for i in range(B.rows)]
    found: list[tuple[Entries, sp.Expr]] = []
    for j in range(B.cols):
        for w in (B[:, j], *axes):
            for u, square in found:
                w = product(w.row_join(u), vector([1, -product(u.H, w)[0] / square]))
            if not is_zero(Vector(w)):
                break
        square = product(w.H, w)[0]
        if not (square.is_Rational and is_readable(square)):
            return None
        if B.rows > _LARGEST_WITH_LONG_ROOTS and square.p * square.q >= _LONG_ROOT:
            return None
        found.append((w, square))
    return Matrix(each(tidy, Entries.hstack(*(w / sp.sqrt(square) for w, square in found))))


def from_array(M: Array, noise: float = NOISE / 100) -> Matrix:
    return Matrix(Entries(*M.shape, [from_complex(z, noise) for z in M.ravel().tolist()]))


def triangularises(Q: Matrix, image: Matrix) -> Iterator[Condition]:
    """Q is unitary, and Q' times the image is upper triangular."""
    yield orthonormal(Q)
    yield equals(below(adjoint(Q) @ image) / sp.Rational(size(image.value) or 1))


def below(A: Matrix) -> Vector:
    """The entries below the diagonal, and zeros for the others."""
    return Vector(list(A.value - upper(A.value)))


def phase(z: sp.Expr) -> sp.Expr:
    """z/|z|, and 1 for 0. Where decimals leave it near 1, -1, i or -i it is that."""
    if not (w := as_complex(z)):
        return sp.S.One
    usual = (unit for unit in (sp.S.One, -sp.S.One, sp.I, -sp.I) if abs(complex(unit) - w / abs(w)) < _IN_DECIMALS)
    return next(usual, None) or tidy(z / modulus(z))


def turned(Q: Matrix, own: Matrix, other: Matrix) -> Matrix:
    """Q D for the unitary diagonal D with D' own D = other, if there is one. The largest entries give the phases."""
    n, phases = len(Q), {0: sp.S.One}
    while len(phases) < n:
        links = [(i, j) for i in range(n) for j in range(n) if (i in phases) != (j in phases)]
        i, j = max(links, key=lambda link: size(own.value[link]))
        turn = sp.S.One if is_zero(own[i, j]) else phase(tidy((other[i, j] / own[i, j]).value))
        if i in phases:
            phases[j] = tidy(phases[i] * turn)
        else:
            phases[i] = tidy(phases[j] / turn)
    return Q @ diagonal(phases[j] for j in range(n))
