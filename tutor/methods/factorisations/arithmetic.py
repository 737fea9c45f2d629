"""Arithmetic on matrices that keeps radicals short, and tells a float that is 0 from one that is only small."""

import sympy as sp

from tutor.algebra.matrices.elimination import product
from tutor.algebra.noise import NOISE, as_complex, from_complex, size
from tutor.algebra.readable import is_plain, tidy, zero_if_zero
from tutor.notation.values import Matrix, Value, each, entries, vector
from tutor.worksheet import Sheet, Term, sqrt


def revalued(source: Term, value: Value, exact: bool | None = None) -> Term:
    """The same working, with its value in another form."""
    return Term(value, source.operation, source.parts, source.exact if exact is None else exact)


def cleaned(source: Term, scale: Value) -> Term:
    """A term tidied. In floats, what is only the rounding error of numbers as large as `scale` becomes 0."""
    if source.exact:
        return revalued(source, each(zero_if_zero, source.value))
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
        return Term(each(zero_if_zero, product(A.value, B.value)), "*", (A, B), True)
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


def largest(sizes: dict[int, Term]) -> list[int]:
    """The keys of the largest of some numbers that are not negative. Floats tie if only rounding sets them apart."""
    top = max(sizes.values())
    return [key for key, one in sizes.items() if one >= (top if top.exact and one.exact else top * (1 - NOISE))]
