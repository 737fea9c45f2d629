"""The spectral radius and the norm of an iteration matrix, which decide whether the iteration converges."""

import sympy as sp

from tutor.algebra.matrices.characteristic import coefficients
from tutor.algebra.matrices.spectra import LAMBDA, eigenvalues, polynomial, spectral_radius
from tutor.worksheet import Math, Sheet, Term, term

_NOISE = sp.Rational(1, 10**12)


def show_spectrum(sheet: Sheet, P: Term) -> None:
    if sheet.narrating and len(P) > 1:
        if P.exact:
            sheet.show(Math("\\det({l} I - {P})", l=LAMBDA, P=P), polynomial(coefficients(P.value)))
        sheet.say("equations.eigenvalues", values=[e.value for e in eigenvalues(P.value)])


def radius(P: Term) -> Term:
    value = term(spectral_radius(P.value))
    return Term(value.value, "constant", (), value.exact and P.exact)


def against_one(rho: Term) -> int:
    """The sign of rho - 1. A float that only noise sets apart from 1 counts as 1."""
    margin = 0 if rho.exact else _NOISE
    return (rho > 1 + margin) - (rho < 1 - margin)
