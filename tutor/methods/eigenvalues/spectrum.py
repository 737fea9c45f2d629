"""The true eigenvalues as the methods show them, and matrices built to have pleasant ones."""

from collections.abc import Sequence

import sympy as sp

from tutor.algebra.matrices import spectra
from tutor.algebra.readable import to_float
from tutor.notation.values import Matrix, ValueSet
from tutor.worksheet import Draw, Math, term

_LONGEST_ROOT = 4


def eigenvalue_set(A: Matrix) -> ValueSet:
    return ValueSet(briefly(e.value) for e in spectra.eigenvalues(A))


def briefly(z: sp.Expr) -> sp.Expr:
    """A root(p, k) as a float if p is too long to be written again and again."""
    return to_float(z) if any(root.poly.degree() > _LONGEST_ROOT for root in z.atoms(sp.CRootOf)) else z


def legibly(z: sp.Expr) -> sp.Expr:
    """A root(p, k) as a float, and any other number as it is."""
    return to_float(z) if z.has(sp.CRootOf) else z


def with_decimals(z: sp.Expr) -> Math:
    """A number for a sentence: a radical comes with its decimals."""
    if z.has(sp.CRootOf) or not (z.has(sp.Pow, sp.Function) and term(z).exact):
        return Math("{z}", z=legibly(z))
    return Math("{z} ≈ {decimals}", z=z, decimals=to_float(z))


def true_eigenvalues(A: Matrix) -> list[Math]:
    """Each as often as its multiplicity, for a sentence."""
    return [with_decimals(z) for z in spectra.repeated_eigenvalues(A)]


def distinct(draw: Draw, count: int, size: int) -> list[int]:
    """Whole numbers of different moduli, none of them 0, the largest modulus first."""
    moduli = sorted(draw.shuffled(range(1, size + 1))[:count], reverse=True)
    return [modulus * draw.choice((1, 1, -1)) for modulus in moduli]


def disguised(draw: Draw, J: Matrix) -> Matrix | None:
    """A matrix of small whole numbers that is similar to J and far from triangular; None for an unlucky draw."""
    n, reach = J.rows, 2 if J.rows == 2 else 1
    L = Matrix(n, n, lambda i, j: draw.integer(-reach, reach) if i > j else int(i == j))
    U = Matrix(n, n, lambda i, j: draw.integer(-reach, reach) if i < j else int(i == j))
    S = (L * U)[draw.shuffled(range(n)), :]
    A = S * J * S.inv()
    is_full = A.flat().count(0) <= n * (n - 2) // 2 + (n > 2) and not (A.is_upper or A.is_lower)
    return A if is_full and max(map(abs, A)) <= 12 else None


def diagonal(values: Sequence[int]) -> Matrix:
    return Matrix(sp.diag(*values))
