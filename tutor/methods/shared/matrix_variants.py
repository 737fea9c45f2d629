"""Matrices for fresh exercises, built backwards from factors of small whole numbers."""

import math

import sympy as sp

from tutor.algebra.matrices.entries import eye
from tutor.notation.values import Matrix, vector
from tutor.worksheet import Draw, Proposal


def lower_triangular(draw: Draw, diagonal: list[int]) -> Matrix:
    """With no 0 below the diagonal."""
    n = len(diagonal)
    return Matrix([[draw.nonzero(3) if j < i else diagonal[i] * (i == j) for j in range(n)] for i in range(n)])


def of_whole_length(draw: Draw, n: int) -> list[int]:
    """A vector with no 0 in it, whose length is a whole number and whose beta is at least 1/100."""
    while True:
        x = [draw.nonzero(4 if n == 2 else 8 if n == 3 else 5) for _ in range(n)]
        length = math.isqrt(square := sum(entry**2 for entry in x))
        if length**2 == square and length * (length + abs(x[0])) <= 100:
            return x


def with_whole_reflections(draw: Draw, n: int) -> Matrix | None:
    """A square matrix that stays whole under each Householder step; None if this draw gives none."""
    if n == 1:
        return Matrix([draw.nonzero(6)])
    block = with_whole_reflections(draw, n - 1)
    if block is None:
        return None
    for _ in range(20):
        x = vector(of_whole_length(draw, n))
        v = x + sp.sign(x[0]) * x.norm() * eye(n)[:, 0]
        P = eye(n) - 2 * v * v.T / v.dot(v)
        tops = draw.shuffled(top for top in range(-7, 8) if top)
        columns = [x]
        for j in range(n - 1):
            images = (P * vector([top, *block[:, j]]) for top in tops[j:])
            columns += [next((image for image in images if all(z.is_Integer for z in image)), x)]
        if (A := Matrix.hstack(*columns)).det():
            return A
    return None


def with_plain_singular_values(draw: Draw, n: int) -> Proposal:
    """A small invertible matrix H D K', where H and K have orthogonal columns, whose A'A is not diagonal."""
    for _ in range(40):
        scales = sp.diag(*[draw.nonzero(3 if n == 2 else 2) for _ in range(n)])
        A = _orthogonal_columns(draw, n) * scales * _orthogonal_columns(draw, n).T
        A = Matrix(A / math.gcd(*A))
        if max(map(abs, A)) <= 9 and not (A.T * A).is_diagonal() and abs(A.det()) <= 100:
            return {"A": A}
    return {}


def _orthogonal_columns(draw: Draw, n: int) -> Matrix:
    a, b = draw.choice(((1, 1), (1, 1), (1, 2), (1, 3), (1, 0)) if n == 2 else ((1, 1), (1, 1), (1, 2)))
    turn = Matrix([[a, -b], [b, a]])
    spread = [Matrix([[1, 1, 1], [1, -1, 1], [1, 0, -2]])] * (n > 2)
    block = draw.choice([turn, *spread])
    whole = sp.diag(block, *[1] * (n - block.rows))
    rows = [draw.nonzero(1) * whole[i, :] for i in draw.shuffled(range(n))]
    return Matrix(sp.Matrix.vstack(*rows)[:, draw.shuffled(range(n))])
