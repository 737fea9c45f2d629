"""The matrix A'A and its eigenvalues, from which the 2-norm and the singular values come."""

from functools import lru_cache

import sympy as sp

from tutor.algebra.matrices import spectra
from tutor.algebra.matrices.characteristic import coefficients
from tutor.algebra.matrices.definiteness import definiteness
from tutor.algebra.readable import to_float
from tutor.worksheet import Sheet, Single
from tutor.worksheet.operations import adjoint, operation
from tutor.worksheet.rewriting import folded, named
from tutor.worksheet.terms import Entries, Matrix, Scalar

_LARGEST_POLYNOMIAL_SHOWN = 6


class Gram(Sheet):
    gram = Single(Matrix, "G", vital=True)

    def spectrum(s, A: Matrix) -> list[Scalar]:
        """Writes A'A and its eigenvalues, from the largest down. `s.G` is that matrix ahead of any rounding."""
        s.measured = A
        s.gram = G = adjoint(A) @ A
        s.G = named("G", G if s.keeps(Gram.gram) else s.gram)
        squares = [Scalar(z) for z in _eigenvalues(s.G.value)]
        if s.gram.exact and len(G) <= _LARGEST_POLYNOMIAL_SHOWN:
            s.show(folded(characteristic(s.G)))
        if not all(z.exact for z in squares):
            s.announce_floats("gram.no-closed-roots")
        squares = [s.settled(z, keep_exact=s.keeps(Gram.gram)) for z in squares]
        s.say("gram.exact", all(z.exact for z in squares), values=[z.value for z in squares])
        return squares


@operation("\\det(λI - {A})")
def characteristic(A: Matrix) -> Scalar:
    return Scalar(spectra.polynomial(coefficients(A.value)))


@lru_cache(maxsize=64)
def _eigenvalues(G: Entries) -> list[sp.Expr]:
    found = spectra.eigenvalues(G)
    return [e.value if e.is_explicit else to_float(e.value) for e in found for _ in range(e.multiplicity)]


Gram.gram.follows(lambda s, G: definiteness(G.value).startswith("positive"))
Gram.gram.slip("factors-exchanged", lambda s: s.measured @ adjoint(s.measured))
Gram.gram.slip("not-conjugated", lambda s: Matrix(s.measured.value.T) @ s.measured)
