"""Matrices with orthonormal columns, and which of them a student's R or y implies."""

import sympy as sp

from tutor.algebra.matrices.entries import upper
from tutor.algebra.noise import NOISE
from tutor.algebra.readable import tidy
from tutor.methods.shared.radicals import workable
from tutor.worksheet import Condition, equals
from tutor.worksheet.operations import adjoint, diagonal, dot, identity, is_zero, outer
from tutor.worksheet.rewriting import is_complex, magnitude, rewritten, simplified
from tutor.worksheet.terms import Matrix, Scalar, T, Term, Vector

_ROUNDED = 0.001
"""The share of its length by which a vector written in decimals may be off."""


def orthonormal(Q: Matrix) -> Condition:
    return equals(adjoint(Q) @ Q, identity(Q.shape[1]))


def vanishes(gap: T, beside: Term) -> Condition:
    """Measured against the numbers that it comes from."""
    return equals(gap / sp.Rational(magnitude(beside) or 1))


def triangle(Q: Matrix, A: Matrix) -> Matrix:
    """The R that goes with Q."""
    R = adjoint(Q) @ A
    return rewritten(R, Matrix(upper(R.value), exact=R.exact))


def factorises(Q: Matrix, A: Matrix) -> list[Condition]:
    return [orthonormal(Q), vanishes(Q @ triangle(Q, A) - A, A)]


def aligned(Q: Matrix, images: list[tuple[Vector, Vector]]) -> Matrix:
    """Q, changed so that Q'x is the y of each pair (x, y).

    First each column takes its sign. Beyond the rank the columns may be mixed as well, which reflections do.
    """
    products = [(adjoint(Q) @ x, y) for x, y in images]
    rows = [[(own[i], y[i]) for own, y in products if i < len(y)] for i in range(len(Q))]
    phases = (next((_phase(a, b) for a, b in row if not is_zero(a) and not is_zero(b)), 1) for row in rows)
    Q = Q @ adjoint(diagonal(phases))
    for x, y in images:
        own, y = adjoint(Q) @ x, workable(y)
        size = magnitude(own)
        if len(y) == len(Q) and abs(size - magnitude(y)) < NOISE * size and magnitude(w := own - y) > _ROUNDED * size:
            Q = Q @ adjoint(identity(Q) - outer(w, w) / simplified(dot(w, own), tidy))
    return Q


def _phase(own: Scalar, theirs: Scalar) -> Scalar:
    """The factor of modulus 1 from one number to the other; for a rounded number, the nearest that books use."""
    ratio, to_real = simplified(theirs / own, tidy), simplified(abs(own) / own, tidy)
    if is_complex(ratio) and abs(magnitude(ratio) - 1) < NOISE:
        return ratio
    return min((Scalar(1), Scalar(-1), to_real, -to_real), key=lambda phase: magnitude(phase - ratio))
