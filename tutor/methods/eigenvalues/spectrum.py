"""The true eigenvalues as the methods show them, and matrices built to have pleasant ones."""

from collections.abc import Sequence

import sympy as sp

from tutor.algebra.matrices import spectra
from tutor.algebra.noise import as_complex
from tutor.algebra.readable import to_float
from tutor.notation.values import ValueSet
from tutor.worksheet import Draw, Math, Sheet, narration
from tutor.worksheet.terms import Entries

_LONGEST_ROOT = 4


def eigenvalue_set(A: Entries) -> ValueSet:
    return ValueSet(briefly(e.value) for e in spectra.eigenvalues(A))


def nearest(values: Sequence[sp.Expr], z: sp.Expr) -> int:
    """The place of the value that is nearest to z."""
    return min(range(len(values)), key=lambda i: abs(as_complex(values[i]) - as_complex(z)))


def briefly(z: sp.Expr) -> sp.Expr:
    """A root(p, k) as a float if p is too long to be written again and again."""
    return to_float(z) if any(root.poly.degree() > _LONGEST_ROOT for root in z.atoms(sp.CRootOf)) else z


def legibly(z: sp.Expr) -> sp.Expr:
    """A root(p, k) as a float, and any other number as it is."""
    return to_float(z) if z.has(sp.CRootOf) else z


def with_decimals(z: sp.Expr) -> Math:
    """A number for a sentence: a radical comes with its decimals."""
    if z.has(sp.CRootOf, sp.Float) or not z.has(sp.Pow, sp.Function):
        return Math("{z}", z=legibly(z))
    return Math("{z} ≈ {decimals}", z=z, decimals=to_float(z))


def explain_roots(s: Sheet, values: ValueSet) -> None:
    if any(z.has(sp.CRootOf) for z in values):
        s.say("spectrum.in-decimals", values=ValueSet(map(legibly, values)))


@narration
def say_eigenvalues(s: Sheet, A: Entries) -> None:
    s.say("spectrum.true", values=[with_decimals(z) for z in spectra.repeated_eigenvalues(A)])


def distinct(draw: Draw, count: int, size: int) -> list[int]:
    """Whole numbers of different moduli, none of them 0, the largest modulus first."""
    moduli = sorted(draw.shuffled(range(1, size + 1))[:count], reverse=True)
    return [modulus * draw.choice((1, 1, -1)) for modulus in moduli]


def disguised(draw: Draw, J: sp.Matrix) -> Entries | None:
    """A matrix of small whole numbers that is similar to J and far from triangular; None for an unlucky draw."""
    n, reach = J.rows, 2 if J.rows == 2 else 1
    L = Entries(n, n, lambda i, j: draw.integer(-reach, reach) if i > j else int(i == j))
    U = Entries(n, n, lambda i, j: draw.integer(-reach, reach) if i < j else int(i == j))
    S = (L * U)[draw.shuffled(range(n)), :]
    A = S * Entries(J) * S.inv()
    is_full = A.flat().count(0) <= n * (n - 2) // 2 + (n > 2) and not (A.is_upper or A.is_lower)
    return A if is_full and max(map(abs, A)) <= 12 else None
