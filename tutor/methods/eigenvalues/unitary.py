"""Unitary matrices for the QR iteration and the Schur form, and the signs that a student is free to give them."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import product as patterns
from typing import Any

import sympy as sp

from tutor.algebra.matrices.elimination import product
from tutor.algebra.matrices.entries import eye, upper
from tutor.algebra.matrices.floating import to_array
from tutor.algebra.matrices.structure import modulus
from tutor.algebra.noise import NOISE, as_complex, from_complex, size
from tutor.algebra.readable import is_plain, is_readable, tidy
from tutor.methods.factorisations.arithmetic import cleaned, times
from tutor.methods.factorisations.orthogonal import orthonormal
from tutor.notation.values import Matrix, each, vector
from tutor.worksheet import Term, adjoint, equals, is_zero, term

_LARGEST_LISTED = 4
_LARGEST_WITH_LONG_ROOTS = 5
_LONG_ROOT = 10**12


@lru_cache(maxsize=256)
def unitary_factor(B: Matrix) -> Matrix:
    """The Q of B = Q R with no negative entry on the diagonal of R: exact if square roots of rationals give it."""
    exact = _gram_schmidt(B) if term(B).exact and _has_short_radicals(B) else None
    if exact is not None:
        return exact
    import numpy as np

    Q, R = np.linalg.qr(to_array(B))
    return from_array(Q * [r / abs(r) if r else 1 for r in R.diagonal()])


def _has_short_radicals(B: Matrix) -> bool:
    """Under a long root square factors stay hidden, so like radicals are no longer collected."""
    longest = _LONG_ROOT if B.rows <= 3 else 10**6
    return all(map(is_plain, B)) and all(root.base < longest for root in B.atoms(sp.Pow))


def _gram_schmidt(B: Matrix) -> Matrix | None:
    """Lengths are divided out last. A column that depends on those before it gives way to an axis that does not."""
    axes = [eye(B.rows)[:, i] for i in range(B.rows)]
    found: list[tuple[Matrix, sp.Expr]] = []
    for j in range(B.cols):
        for w in (B[:, j], *axes):
            for u, square in found:
                w = product(w.row_join(u), vector([1, -product(u.H, w)[0] / square]))
            if not is_zero(w):
                break
        square = product(w.H, w)[0]
        if not (square.is_Rational and is_readable(square)):
            return None
        if B.rows > _LARGEST_WITH_LONG_ROOTS and square.p * square.q >= _LONG_ROOT:
            return None
        found.append((w, square))
    return each(tidy, Matrix.hstack(*(w / sp.sqrt(square) for w, square in found)))


def from_array(Q: Any) -> Matrix:
    """For entries of modulus up to 1."""
    return Matrix(*Q.shape, [from_complex(z, NOISE / 100) for z in Q.ravel().tolist()])


def trace(A: Term) -> Term:
    return cleaned(Term(A.value.trace(), "constant", (), A.exact), A.value)


def triangularises(Q: Term, image: Term) -> Iterator[Any]:
    """The conditions that Q is unitary and that Q' times the image is upper triangular."""
    yield orthonormal(Q)
    R = times(adjoint(Q), image, 0).value
    yield equals((R - upper(R)) / sp.Rational(size(image.value) or 1))


def with_signs(Q: Matrix) -> Iterator[Matrix]:
    """Q with each pattern of signs on its columns, if those are few."""
    for signs in patterns((1, -1), repeat=Q.cols) if Q.cols <= _LARGEST_LISTED else ():
        yield rescaled(Q, signs)


def rescaled(Q: Matrix, phases: Any) -> Matrix:
    return Matrix(Q.rows, Q.cols, lambda i, j: tidy(Q[i, j] * phases[j]))


def phase(z: sp.Expr) -> sp.Expr:
    """z/|z|, and 1 for 0. Where decimals leave it near 1, -1, i or -i it is that."""
    if not (w := as_complex(z)):
        return sp.S.One
    usual = min((sp.S.One, -sp.S.One, sp.I, -sp.I), key=lambda unit: abs(complex(unit) - w / abs(w)))
    return usual if abs(complex(usual) - w / abs(w)) < 2e-3 else tidy(z / modulus(z))


def similarity_phases(own: Matrix, other: Matrix) -> list[sp.Expr]:
    """The diagonal of a unitary D with D' own D = other, if there is one. Each is read off the largest entry."""
    phases = {0: sp.S.One}
    while len(phases) < own.rows:
        links = [(i, j) for i in range(own.rows) for j in range(own.rows) if (i in phases) != (j in phases)]
        i, j = max(links, key=lambda link: abs(as_complex(own[link])))
        turn = sp.S.One if is_zero(own[i, j]) else phase(tidy(other[i, j] / own[i, j]))
        if i in phases:
            phases[j] = tidy(phases[i] * turn)
        else:
            phases[i] = tidy(phases[j] / turn)
    return [phases[j] for j in range(own.rows)]
