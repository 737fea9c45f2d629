"""Which numbers a matrix is made of, and so which arithmetic can work on it."""

import math
from functools import lru_cache

import sympy as sp
from flint import fmpq, fmpq_mat
from sympy.polys.matrices import DomainMatrix

from tutor.algebra.readable import tidy, to_float
from tutor.notation.values import Matrix, each, entries, matrix

_LARGEST_FIELD = 16
_LARGEST_OUTSIDE_A_FIELD = 3


def has_floats(A: Matrix) -> bool:
    return any(not z.is_Rational and z.has(sp.Float) for z in entries(A))


def is_rational(A: Matrix) -> bool:
    return all(z.is_Rational for z in entries(A))


def to_flint(A: Matrix) -> fmpq_mat:
    """Of a rational matrix."""
    return fmpq_mat(A.rows, A.cols, [fmpq(z.p, z.q) for z in entries(A)])


def from_flint(A: fmpq_mat) -> Matrix:
    return matrix(A.nrows(), A.ncols(), [rational(q) for q in A.entries()])


def rational(q: fmpq) -> sp.Rational:
    return sp.Rational(int(q.p), int(q.q))


@lru_cache(maxsize=256)
def over_field(A: Matrix) -> DomainMatrix | None:
    """The matrix over the number field of its entries; None if they lie in none that is small enough to work in."""
    if A.has(sp.Float, sp.Function, sp.NumberSymbol, sp.CRootOf, sp.Symbol):
        return None
    radicals = [power.exp for power in A.atoms(sp.Pow) if not power.exp.is_Integer]
    degree = math.prod(e.q if e.is_Rational else math.inf for e in radicals) * (1 + A.has(sp.I))
    if degree > _LARGEST_FIELD:
        return None
    options = {"extension": True} if radicals else {}
    exact = DomainMatrix.from_Matrix(each(tidy, A), fmt="dense", **options).to_field()
    return exact if exact.domain.is_Numerical else None


def over_ring(A: Matrix) -> DomainMatrix | None:
    """The matrix over the polynomials in its constants, such as π, if its entries are that."""
    exact = DomainMatrix.from_Matrix(A, fmt="dense") if A.has(sp.NumberSymbol) and not has_floats(A) else None
    return exact if exact is not None and exact.domain.is_PolynomialRing else None


def tractable(A: Matrix) -> Matrix:
    """The matrix; in floats if exact elimination would swell past all use, as it does with π or many radicals."""
    if max(A.shape) <= _LARGEST_OUTSIDE_A_FIELD or is_rational(A) or over_field(A) is not None:
        return A
    return each(to_float, A)
