"""One elimination behind ranks, null spaces, solutions and inverses; and determinants and products.

A pivot is proved not to be 0, or among floats stands above the noise. Rational matrices go to FLINT.
"""

from collections import defaultdict
from collections.abc import Callable
from functools import lru_cache

import sympy as sp
from flint import fmpq

from tutor.algebra.equality import is_zero
from tutor.algebra.matrices.entries import eye
from tutor.algebra.matrices.fields import from_flint, has_floats, is_rational, over_field, rational, to_flint, tractable
from tutor.algebra.matrices.floating import matrix_noise
from tutor.algebra.readable import tidy, to_float
from tutor.notation.values import Matrix, each, vector

Rows = list[list[sp.Expr]]
Multiples = tuple[tuple[fmpq, sp.Expr], ...]
"""A number as a sum of rational multiples of others, such as 1, i and √2."""


@lru_cache(maxsize=256)
def echelon(A: Matrix) -> tuple[Matrix, tuple[int, ...]]:
    """The reduced row echelon form, and its pivot columns."""
    if is_rational(A):
        R, r = to_flint(A).rref()
        return from_flint(R), tuple(next(j for j in range(A.cols) if R[i, j]) for i in range(r))
    if (exact := over_field(A)) is not None:
        reduced, columns = exact.rref()
        return each(tidy, Matrix(reduced.to_Matrix())), tuple(columns)
    floats = has_floats(A)
    rows = each(to_float if floats else tidy, A).tolist()
    noise = matrix_noise(A) if floats else 0
    pivots: list[int] = []
    for j in range(A.cols):
        k = len(pivots)
        for row in rows[k:]:
            if abs(complex(row[j])) <= noise if floats else is_zero(row[j]):
                row[j] = sp.S.Zero
        if _eliminate(rows, k, j, floats):
            pivots.append(j)
    return Matrix(rows), tuple(pivots)


def _eliminate(rows: Rows, k: int, j: int, floats: bool) -> bool:
    """Makes column j the k-th unit vector, by a pivot from row k down: among floats the largest. False if all are 0."""
    usable = [i for i in range(k, len(rows)) if not is_zero(rows[i][j])]
    if not usable:
        return False
    p = max(usable, key=lambda i: abs(complex(rows[i][j]))) if floats else usable[0]
    rows[p], rows[k] = rows[k], rows[p]
    pivot(rows, k, j)
    return True


def pivot(rows: Rows, k: int, j: int, worked_out: Callable[[sp.Expr], sp.Expr] = tidy) -> None:
    """Makes column j the k-th unit vector, by the entry in row k."""
    rows[k] = [worked_out(z / rows[k][j]) for z in rows[k]]
    for i, row in enumerate(rows):
        if i != k:
            rows[i] = [worked_out(a - row[j] * b) for a, b in zip(row, rows[k], strict=True)]
    for i, row in enumerate(rows):
        row[j] = sp.Integer(i == k)


def rank(A: Matrix) -> int:
    """Found in floats where exact elimination is not `tractable`."""
    return to_flint(A).rank() if is_rational(A) else len(echelon(tractable(A))[1])


def null_space(A: Matrix) -> list[Matrix]:
    """A basis: one vector for each free unknown, with 1 there and 0 for the other free unknowns."""
    reduced, pivots = echelon(A)
    return [
        vector(-reduced[pivots.index(i), free] if i in pivots else sp.Integer(i == free) for i in range(A.cols))
        for free in range(A.cols)
        if free not in pivots
    ]


def solution(A: Matrix, B: Matrix) -> Matrix | None:
    """The X with A X = B for a square A; None if A is singular. Among floats only a pivot of exactly 0 makes it so."""
    if is_rational(A) and is_rational(B):
        try:
            return from_flint(to_flint(A).solve(to_flint(B)))
        except ZeroDivisionError:
            return None
    rows, floats = A.row_join(B).tolist(), has_floats(A)
    if all(_eliminate(rows, k, k, floats) for k in range(A.rows)):
        return Matrix([row[A.rows :] for row in rows])
    return None


@lru_cache(maxsize=64)
def pseudoinverse(A: Matrix) -> Matrix:
    """Of any matrix, in floats where it is not `tractable`. With A = C F, both of full rank, it is F'(C'A F')^-1 C'."""
    A = tractable(A)
    rows, pivots = echelon(A)
    r = len(pivots)
    if r == 0:
        return A.T
    if r == A.rows == A.cols:
        return echelon(A.row_join(eye(r)))[0][:, r:]
    C, F = A[:, list(pivots)], rows[:r, :]
    return product(F.H, echelon(product(C.H, product(A, F.H)).row_join(C.H))[0][:, r:])


def determinant(A: Matrix) -> sp.Expr:
    """Exact if the entries are, however long that makes it."""
    if is_rational(A):
        return rational(to_flint(A).det())
    return tidy(A.det(method="berkowitz" if A.has(sp.Function) else "bareiss"))


def product(A: Matrix, B: Matrix) -> Matrix:
    """A B with tidy entries. Exact numbers are multiplied out as sums of rational multiples, which is far quicker."""
    if is_rational(A) and is_rational(B):
        return from_flint(to_flint(A) * to_flint(B))
    if has_floats(A) or has_floats(B):
        return each(tidy, A * B)
    rows, columns = ([[_multiples(z) for z in line] for line in M.tolist()] for M in (A, B.T))
    return Matrix(A.rows, B.cols, [_sum_of_products(row, column) for row in rows for column in columns])


@lru_cache(maxsize=4096)
def _multiples(z: sp.Expr) -> Multiples:
    parts = (part.as_coeff_Mul(rational=True) for part in sp.Add.make_args(tidy(z)))
    return tuple((fmpq(c.p, c.q), unit) for c, unit in parts if c)


def _sum_of_products(row: list[Multiples], column: list[Multiples]) -> sp.Expr:
    totals: dict[tuple[sp.Expr, sp.Expr], fmpq] = defaultdict(fmpq)
    for left, right in zip(row, column, strict=True):
        for a, u in left:
            for b, v in right:
                totals[u, v] += a * b
    parts = (rational(total * c) * unit for (u, v), total in totals.items() for c, unit in _multiples(u * v))
    return sp.Add(*parts)
