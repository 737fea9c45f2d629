"""Arithmetic on matrices that keeps radicals short, and tells a float that is 0 from one that is only small."""

import cmath
import math
from typing import Any

import sympy as sp

from tutor.algebra import equality
from tutor.algebra.matrices.elimination import product
from tutor.algebra.readable import tidy
from tutor.notation.values import Matrix, Value, each, entries, vector
from tutor.worksheet import Sheet, Term, sqrt

NOISE = 1e-12
"""A float that is at most this share of the numbers it came from is their rounding error."""


def revalued(source: Term, value: Value, exact: bool | None = None) -> Term:
    """The same working, with its value in another form."""
    return Term(value, source.operation, source.parts, source.exact if exact is None else exact)


def as_complex(z: sp.Expr) -> complex:
    real, rest = z.as_coeff_Add()
    imaginary, unit = rest.as_coeff_Mul()
    return _finite(complex(float(real), float(imaginary)) if z.is_Number or unit is sp.I else complex(z))


def from_complex(z: complex, noise: float = 0) -> sp.Expr:
    """A float as a value, without a real or an imaginary part that is within the noise."""
    real, imaginary = (sp.Float(part) if abs(part) > noise else sp.S.Zero for part in (_finite(z).real, z.imag))
    return real + imaginary * sp.I if imaginary else real


def _finite(z: complex) -> complex:
    if not cmath.isfinite(z):
        raise OverflowError
    return z


def size(value: Value) -> float:
    """The 2-norm of all the entries, as a float."""
    return math.hypot(*(abs(as_complex(entry)) for entry in entries(value)))


def is_plain(z: sp.Expr) -> bool:
    """Whether a tidy number is a sum of multiples of i and of square roots of integers, so that 0 looks like 0."""
    factors = (factor for part in sp.Add.make_args(z) for factor in sp.Mul.make_args(part))
    return all(f.is_Rational or f is sp.I or (f.is_Pow and f.base.is_Integer and f.exp is sp.S.Half) for f in factors)


def neat(z: sp.Expr) -> sp.Expr:
    """An exact number tidied, and written as 0 if it is 0."""
    z = tidy(z)
    return z if is_plain(z) or not equality.is_zero(z) else sp.S.Zero


def cleaned(source: Term, scale: Value) -> Term:
    """A term tidied. In floats, what is only the rounding error of numbers as large as `scale` becomes 0."""
    if source.exact:
        return revalued(source, each(neat, source.value))
    noise = NOISE * size(scale)
    return revalued(source, each(lambda z: from_complex(as_complex(z), noise), source.value))


def reduced(first: Term, others: list[Term]) -> Term:
    """A number less some others, tidied; in floats, 0 if they cancel but for rounding."""
    difference = first
    for other in others:
        difference = difference - other
    return cleaned(difference, vector(part.value for part in (first, *others)))


def times(A: Term, B: Term, noise: float = NOISE) -> Term:
    """The product A B, tidied; in floats, with 0 for an entry whose terms cancel but for rounding."""
    if A.exact and B.exact:
        return Term(each(neat, product(A.value, B.value)), "*", (A, B), True)
    rows = [[as_complex(z) for z in row] for row in A.value.tolist()]
    columns = [[as_complex(z) for z in column] for column in B.value.T.tolist()]
    sums = ([a * b for a, b in zip(row, column, strict=True)] for row in rows for column in columns)
    products = [from_complex(sum(terms), noise * sum(map(abs, terms))) for terms in sums]
    return Term(Matrix(len(rows), len(columns), products), "*", (A, B), False)


def in_floats(source: Term) -> Term:
    return revalued(source, each(lambda z: from_complex(as_complex(z)), source.value), exact=False)


def workable(source: Term) -> Term:
    """A term as it is, or in floats if it has nested radicals."""
    return source if source.exact and all(map(is_plain, entries(source.value))) else in_floats(source)


def legible(sheet: Sheet, source: Term, rows: int) -> Term:
    """A term for a matrix of so many rows: tidied, or in floats once its sums of radicals are too long to work with."""
    longest = 4 if rows <= 4 else 2 if rows <= 6 else 1
    value = each(tidy, source.value)
    radicals = [{part.as_coeff_Mul()[1].xreplace({sp.I: 1}) for part in sp.Add.make_args(z)} for z in entries(value)]
    if not source.exact or (all(map(is_plain, entries(value))) and max(map(len, radicals)) <= longest):
        return revalued(source, value)
    sheet.announce_floats("common.too-long-for-exact")
    return in_floats(revalued(source, value))


def length(x: Term, start: int = 0) -> Term:
    """The 2-norm of a vector from an entry on, with its working as the root of a sum of squares."""
    return sqrt(sum((abs(z) if z.value.has(sp.I) else z) ** 2 for z in list(x)[start:]))


def with_entries(A: Matrix, changes: dict[tuple[int, int], Any]) -> Matrix:
    """A copy of a matrix with some entries changed."""
    return Matrix(A.rows, A.cols, lambda i, j: changes.get((i, j), A[i, j]))


def upper(A: Matrix) -> Matrix:
    """With zeros below the diagonal."""
    return Matrix(A.rows, A.cols, lambda i, j: A[i, j] if i <= j else 0)


def cleared(A: Matrix, k: int, subdiagonals: int = 0) -> Matrix:
    """With zeros below the diagonal, or so many more, in the columns up to k: they are written, not computed."""
    return Matrix(A.rows, A.cols, lambda i, j: 0 if i > j + subdiagonals and j <= k else A[i, j])


def eye(n: int) -> Matrix:
    return Matrix(sp.eye(n))


def exchanged(n: int, one: int, other: int) -> list[int]:
    """The indices up to n, two of them exchanged."""
    return [{one: other, other: one}.get(i, i) for i in range(n)]


def largest(sizes: dict[int, Term]) -> list[int]:
    """The keys of the largest of some numbers that are not negative. Floats tie if only rounding sets them apart."""
    top = max(sizes.values())
    return [key for key, one in sizes.items() if one >= (top if top.exact and one.exact else top * (1 - NOISE))]
