"""Row echelon forms, ranks and null spaces. A pivot is proved not to be 0, or among floats stands above the noise."""

import math
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from tutor.algebra.equality import is_zero
from tutor.algebra.readable import tidy, to_float
from tutor.notation.values import Matrix, each, vector

NOISE = 1e-11
"""A float this small beside the largest entry of its matrix counts as 0."""
_LARGEST_FIELD = 16


def has_floats(A: Matrix) -> bool:
    return any(not entry.is_Rational and entry.has(sp.Float) for entry in A.flat())


@lru_cache(maxsize=256)
def over_field(A: Matrix) -> DomainMatrix | None:
    """The matrix over the number field of its entries; None if they lie in none that is small enough to work in."""
    if A.has(sp.Float, sp.Function, sp.NumberSymbol, sp.CRootOf, sp.Symbol):
        return None
    radicals = [power.exp for power in A.atoms(sp.Pow) if not power.exp.is_Integer]
    if (
        not all(e.is_Rational for e in radicals)
        or math.prod(e.q for e in radicals) * (1 + A.has(sp.I)) > _LARGEST_FIELD
    ):
        return None
    options = {"extension": True} if radicals else {}
    exact = DomainMatrix.from_Matrix(each(tidy, A), fmt="dense", **options).to_field()
    return exact if exact.domain.is_Numerical else None


@lru_cache(maxsize=256)
def echelon(A: Matrix) -> tuple[Matrix, tuple[int, ...]]:
    """The reduced row echelon form, and its pivot columns."""
    if (exact := over_field(A)) is not None:
        reduced, columns = exact.rref()
        return each(tidy, Matrix(reduced.to_Matrix())), tuple(columns)
    floats = has_floats(A)
    rows = each(to_float if floats else tidy, A).tolist()
    noise = NOISE * max(abs(complex(entry)) for entry in A.flat()) if floats else 0
    pivots: list[int] = []
    for j in range(A.cols):
        k = len(pivots)
        usable = [
            i for i in range(k, A.rows) if (abs(complex(rows[i][j])) > noise if floats else not is_zero(rows[i][j]))
        ]
        for i in set(range(k, A.rows)) - set(usable):
            rows[i][j] = sp.S.Zero
        if not usable:
            continue
        p = max(usable, key=lambda i: abs(complex(rows[i][j]))) if floats else usable[0]
        rows[p], rows[k] = rows[k], [tidy(entry / rows[p][j]) for entry in rows[p]]
        for i in range(A.rows):
            if i != k:
                rows[i] = [tidy(a - rows[i][j] * b) for a, b in zip(rows[i], rows[k], strict=True)]
        for i in range(A.rows):
            rows[i][j] = sp.Integer(i == k)
        pivots.append(j)
    return Matrix(rows), tuple(pivots)


def rank(A: Matrix) -> int:
    return len(echelon(A)[1])


def null_space(A: Matrix) -> list[Matrix]:
    """A basis: one vector for each free unknown, with 1 there and 0 for the other free unknowns."""
    reduced, pivots = echelon(A)
    return [
        vector(-reduced[pivots.index(i), free] if i in pivots else sp.Integer(i == free) for i in range(A.cols))
        for free in range(A.cols)
        if free not in pivots
    ]


def product(A: Matrix, B: Matrix) -> Matrix:
    """A B with tidy entries. Exact numbers are multiplied out as sums of rational multiples, which is far quicker."""
    if has_floats(A) or has_floats(B):
        return each(tidy, A * B)
    rows, columns = ([[_multiples(z) for z in line] for line in M.tolist()] for M in (A, B.T))
    return Matrix(A.rows, B.cols, [_sum_of_products(row, column) for row in rows for column in columns])


Multiples = tuple[tuple[Any, sp.Expr], ...]
"""A number as a sum of rational multiples of others, such as 1, i and √2."""


@lru_cache(maxsize=4096)
def _multiples(z: sp.Expr) -> Multiples:
    parts = (part.as_coeff_Mul(rational=True) for part in sp.Add.make_args(tidy(z)))
    return tuple((sp.QQ(c.p, c.q), unit) for c, unit in parts if c)


def _sum_of_products(row: list[Multiples], column: list[Multiples]) -> sp.Expr:
    totals: dict[tuple[sp.Expr, sp.Expr], Any] = {}
    for left, right in zip(row, column, strict=True):
        for a, u in left:
            for b, v in right:
                totals[u, v] = totals.get((u, v), 0) + a * b
    parts = (sp.QQ.to_sympy(total * c) * unit for (u, v), total in totals.items() for c, unit in _multiples(u * v))
    return sp.Add(*parts)
