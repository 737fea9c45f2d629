"""The spectral radius of an iteration matrix, which decides whether the iteration converges."""

from tutor.algebra.matrices.characteristic import coefficients
from tutor.algebra.matrices.spectra import LAMBDA, eigenvalues, polynomial, spectral_radius
from tutor.worksheet import Sheet, narration
from tutor.worksheet.operations import operation
from tutor.worksheet.rewriting import folded, negligible
from tutor.worksheet.terms import Matrix, Scalar


@operation("\\det({variable} I - {P})")
def characteristic(variable: Scalar, P: Matrix) -> Scalar:
    return Scalar(polynomial(coefficients(P.value)))


@narration
def show_spectrum(s: Sheet, P: Matrix) -> None:
    if len(P) > 1:
        if P.exact:
            s.show(folded(characteristic(Scalar(LAMBDA), P)))
        s.say("spectral_radius.eigenvalues", values=[e.value for e in eigenvalues(P.value)])


def radius(P: Matrix) -> Scalar:
    return Scalar(spectral_radius(P.value), exact=P.exact)


def against_one(rho: Scalar) -> int:
    """The sign of rho - 1. A float that only noise sets apart from 1 counts as 1."""
    return 0 if negligible(rho - 1, 1) else 1 if rho > 1 else -1
