"""The matrix A'A and its eigenvalues, from which the 2-norm and the singular values come."""

from functools import lru_cache

import sympy as sp

from tutor.algebra.matrices import spectra
from tutor.algebra.matrices.characteristic import coefficients
from tutor.algebra.matrices.definiteness import definiteness
from tutor.algebra.readable import to_float
from tutor.methods.factorisations.arithmetic import times
from tutor.methods.factorisations.writing import is_kept
from tutor.notation.values import Matrix
from tutor.worksheet import Sheet, Term, adjoint

_LARGEST_POLYNOMIAL_SHOWN = 6


def write_gram(sheet: Sheet, A: Term) -> tuple[Matrix, list[sp.Expr]]:
    """Writes A'A and its eigenvalues. Gives the matrix to go on with, and those eigenvalues from the largest down."""
    own = times(adjoint(A), A)
    handed = sheet.step(
        "gram",
        own,
        slips={"factors-exchanged": lambda: times(A, adjoint(A)), "not-conjugated": lambda: A.value.T * A.value},
        follows=lambda G: definiteness(G.value).startswith("positive"),
    )
    G = own.value if is_kept(sheet, "gram", handed) else handed.value
    squares = list(_eigenvalues(G))
    if sheet.inputs.arithmetic == "float":
        squares = [to_float(square) for square in squares]
    elif sheet.narrating and G.rows <= _LARGEST_POLYNOMIAL_SHOWN:
        sheet.show("\\det(λI - G)", spectra.polynomial(coefficients(G)))
    inexact = any(square.has(sp.Float) for square in squares)
    if inexact:
        sheet.announce_floats("factorisations.no-closed-roots")
    sheet.say("factorisations.eigenvalues-roughly" if inexact else "factorisations.eigenvalues", values=squares)
    return G, squares


@lru_cache(maxsize=64)
def _eigenvalues(G: Matrix) -> tuple[sp.Expr, ...]:
    return tuple(
        e.value if e.is_explicit else to_float(e.value) for e in spectra.eigenvalues(G) for _ in range(e.multiplicity)
    )
