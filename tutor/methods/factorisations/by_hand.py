"""Results found entry by entry, as they come out when each entry is rounded before it is used for the next."""

from collections.abc import Callable, Iterable
from decimal import ROUND_HALF_UP, Decimal
from functools import partial

import sympy as sp

from tutor.notation.values import Matrix, vector

Rounding = Callable[[sp.Expr], sp.Expr]


def by_hand(compute: Callable[[Rounding], Matrix]) -> list[Callable[[], Matrix]]:
    """For a step's `also`: the result with 3 or 4 decimal places, or as many significant digits, carried on."""
    return [
        partial(compute, partial(_rounded, digits=digits, significant=significant))
        for digits in (3, 4)
        for significant in (False, True)
    ]


def _rounded(number: sp.Expr, digits: int, significant: bool) -> sp.Rational:
    decimal = Decimal(repr(float(number)))
    unit = Decimal(10) ** ((decimal.adjusted() + 1) * significant - digits)
    return sp.Rational(*((decimal / unit).to_integral_value(ROUND_HALF_UP) * unit).as_integer_ratio())


def substituted(T: Matrix, b: Matrix, rows: Iterable[int]) -> list[Callable[[], Matrix]]:
    """The solution of a triangular system, whose equations are taken in this order."""

    def compute(rounded: Rounding) -> Matrix:
        x: dict[int, sp.Expr] = {}
        for i in rows:
            x[i] = (b[i] - sum(T[i, j] * rounded(x[j]) for j in x)) / T[i, i]
        return vector(x[i] for i in sorted(x))

    return by_hand(compute)


def cholesky_factor(A: Matrix) -> list[Callable[[], Matrix]]:
    def compute(rounded: Rounding) -> Matrix:
        L = sp.zeros(A.rows)
        for j in range(A.rows):
            for i in range(j, A.rows):
                rest = A[i, j] - sum(rounded(L[i, k]) * rounded(L[j, k]) for k in range(j))
                L[i, j] = sp.sqrt(rest) if i == j else rest / rounded(L[j, j])
        return Matrix(L)

    return by_hand(compute)
