"""Arithmetic on matrices that keeps radicals short, and tells a float that is 0 from one that is only small."""

import math
from typing import Any

import sympy as sp

from tutor.algebra import equality
from tutor.algebra.tidy import tidy, to_float
from tutor.notation.values import Matrix, Value, each, entries, is_matrix
from tutor.worksheet import Sheet, Term, sqrt

NOISE = 1e-13
"""A float that is at most this share of the numbers it came from is their rounding error."""


def revalued(source: Term, value: Value, exact: bool | None = None) -> Term:
    """The same working, with its value in another form."""
    return Term(value, source.operation, source.parts, source.exact if exact is None else exact)


def as_complex(z: sp.Expr) -> complex:
    if z.is_Number:
        return complex(float(z))
    real, rest = z.as_coeff_Add()
    imaginary, unit = rest.as_coeff_Mul()
    return complex(float(real), float(imaginary)) if unit is sp.I else complex(z)


def from_complex(z: complex, noise: float = 0) -> sp.Expr:
    """A float as a value, without a real or an imaginary part that is within the noise."""
    if not math.isfinite(abs(z)):
        raise OverflowError
    real, imaginary = (sp.Float(part) if abs(part) > noise else sp.S.Zero for part in (z.real, z.imag))
    return real + imaginary * sp.I if imaginary else real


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


def times(A: Term, B: Term, noise: float = NOISE) -> Term:
    """The product A B, tidied; in floats, with 0 for an entry that is within the rounding error of its terms."""
    if A.exact and B.exact:
        return cleaned(A @ B, A.value)
    rows = [[as_complex(z) for z in row] for row in A.value.tolist()]
    columns = [[as_complex(z) for z in column] for column in B.value.T.tolist()]
    products = [
        from_complex(sum(a * b for a, b in zip(row, column, strict=True)), noise * _length(row) * _length(column))
        for row in rows
        for column in columns
    ]
    return Term(Matrix(len(rows), len(columns), products), "*", (A, B), False)


def _length(numbers: list[complex]) -> float:
    return math.hypot(*map(abs, numbers))


def legible(sheet: Sheet, source: Term, rows: int) -> Term:
    """A term for a matrix of so many rows: tidied, or in floats once its sums of radicals are too long to work with."""
    longest = 4 if rows <= 4 else 2 if rows <= 6 else 1
    value = each(tidy, source.value)
    radicals = [{part.as_coeff_Mul()[1].xreplace({sp.I: 1}) for part in sp.Add.make_args(z)} for z in entries(value)]
    if not source.exact or (all(map(is_plain, entries(value))) and max(map(len, radicals)) <= longest):
        return revalued(source, value)
    sheet.announce_floats("common.too-long-for-exact")
    return revalued(source, each(to_float, value), exact=False)


def length(x: Term, start: int = 0) -> Term:
    """The 2-norm of a vector from an entry on, with its working as the root of a sum of squares."""
    return sqrt(sum((abs(z) if z.value.has(sp.I) else z) ** 2 for z in list(x)[start:]))


def with_entries(A: Value, changes: dict[tuple[int, int], Any]) -> Matrix:
    """A copy of a matrix with some entries changed."""
    assert is_matrix(A)
    return Matrix(A.rows, A.cols, lambda i, j: changes.get((i, j), A[i, j]))
