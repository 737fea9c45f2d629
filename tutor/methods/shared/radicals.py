"""Where the radicals of an orthogonal factor give way to floats."""

import sympy as sp

from tutor.algebra.readable import is_plain, tidy
from tutor.notation.values import entries
from tutor.worksheet import Sheet
from tutor.worksheet.operations import inexact
from tutor.worksheet.rewriting import simplified
from tutor.worksheet.terms import T


def workable(source: T) -> T:
    """A term as it is, or in floats if it has nested radicals."""
    return source if all(map(is_plain, entries(source.value))) else inexact(source)


def legible(s: Sheet, source: T, rows: int) -> T:
    """A term for a matrix of so many rows: tidied, or in floats once its sums of radicals are too long to work with."""
    longest = 4 if rows <= 4 else 2 if rows <= 6 else 1
    source = simplified(source, tidy)
    if not source.exact or all(is_plain(z) and _radicals(z) <= longest for z in entries(source.value)):
        return source
    s.announce_floats("common.too-long-for-exact")
    return inexact(source)


def _radicals(z: sp.Expr) -> int:
    return len({part.as_coeff_Mul()[1].xreplace({sp.I: 1}) for part in sp.Add.make_args(z)})
