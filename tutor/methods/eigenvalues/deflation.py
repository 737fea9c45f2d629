"""Deflation of a known eigenvector by a Householder similarity, and the Schur form that repeating it gives."""

from collections.abc import Iterator
from functools import lru_cache

import sympy as sp

from tutor.algebra.matrices import spectra
from tutor.algebra.matrices.elimination import null_space, rank
from tutor.algebra.matrices.entries import cleared, upper
from tutor.algebra.matrices.floating import to_array
from tutor.algebra.matrices.structure import first_difference
from tutor.algebra.noise import NOISE, as_complex, size
from tutor.algebra.readable import is_plain, tidy
from tutor.methods.eigenvalues.similarity import Similarity
from tutor.methods.eigenvalues.spectrum import briefly, eigenvalue_set, explain_roots, nearest
from tutor.methods.eigenvalues.unitary import from_array, triangularises, turned, unitary_factor
from tutor.methods.shared.factorising import SquareInputs
from tutor.methods.shared.reflector import Reflector
from tutor.notation.values import ValueSet, vector
from tutor.worksheet import Breakdown, Draw, Free, Input, Proposal, Single, Written, method
from tutor.worksheet.operations import adjoint, is_zero
from tutor.worksheet.rewriting import folded, rewritten
from tutor.worksheet.terms import Entries, Matrix, Scalar, Vector

_WHOLE_LENGTHS = {
    2: ((3, 4), (4, 3), (1, 1), (1, 2), (2, 1)),
    3: ((1, 2, 2), (2, 1, 2), (2, 2, 1), (0, 3, 4), (3, 0, 4), (4, 3, 0)),
    4: ((1, 1, 1, 1), (1, 2, 0, 2), (2, 0, 1, 2)),
}
_LARGEST_EXACT_SCHUR = 4


class Given(SquareInputs):
    eigenvector = Input.vector("n", complex=True, symbol="x")


def variant(draw: Draw, size: int) -> Proposal:
    """A triangular matrix, changed in one column so that x is an eigenvector and the other eigenvalues stay whole."""
    x = vector(entry * draw.choice((1, 1, -1)) for entry in draw.choice(_WHOLE_LENGTHS[size]))
    T = Entries(size, size, lambda i, j: draw.nonzero(5) if i == j else draw.integer(-2, 2) if i < j else 0)
    lead = next(i for i in range(size) if x[i])
    S = Entries.hstack(x, *(abs(x[lead]) * sp.eye(size)[:, i] for i in range(size) if i != lead))
    A = S * T * S.inv()
    is_fit = all(z.is_Integer and abs(z) <= 12 for z in A) and len(set(T.diagonal())) == size
    return {"A": A, "eigenvector": x} if is_fit and not (A.is_lower or A.is_upper) else {}


@method({"A": "[[1, 3], [4, 2]]", "eigenvector": "(3, 4)"}, variant)
class Deflation(Similarity, Reflector):
    given: Given
    similar = Single(Matrix, "S", asked=True, vital=True, aliases=("PAP",))
    eigenvalue = Single(Scalar, "λ", asked=True, aliases=("autovalore",))
    deflated = Single(Matrix, "B", asked=True)
    remaining = Single(ValueSet, "σ(B)", asked=True)
    schur_vectors = Single(Matrix, "U")
    schur = Single(Matrix, "T")

    def work(s) -> None:
        A, x = s.given.A, s.given.eigenvector
        s.heading("deflation.eigenvector")
        value = s.eigenvalue_of(A, x)
        s.heading("deflation.reflector")
        P = s.reflector(x)
        s.heading("deflation.similar")
        s.similar = s.both_sides(P, A)
        s.eigenvalue = s.similar[0, 0]
        if len(A) > 1:
            s.deflated = s.similar[1:, 1:]
            others = spectra.repeated_eigenvalues(A.value)
            del others[nearest(others, value)]
            s.remaining = spectrum(s.deflated, others, size(A.value) or 1)
            s.triangularise(A, x, (value, *others))
        s.check_invariants(s.similar)

    def eigenvalue_of(s, A: Matrix, x: Vector) -> sp.Expr:
        if is_zero(x):
            raise Breakdown("not-applicable", "deflation.zero-vector")
        s.show(image := A @ x)
        i = next(i for i in range(len(x)) if not is_zero(x[i]))
        value = tidy(image.value[i] / x.value[i])
        if place := first_difference(image.value, value * x.value):
            raise Breakdown("not-applicable", "deflation.false-vector", i=i + 1, j=place[0] + 1, value=value)
        s.say("deflation.true-vector", value=value)
        return value

    def triangularise(s, A: Matrix, x: Vector, order: tuple[sp.Expr, ...]) -> None:
        s.order, U = order, schur_vectors(A.value, order, x.value)
        s.heading("deflation.schur")
        if not U.exact:
            s.announce_floats("common.too-long-for-exact")
        s.say("deflation.repeated")
        s.schur_vectors = U
        s.schur = folded(schur_form(A, s.schur_vectors))

    def state(s) -> None:
        s.say("deflation.problem", x=s.given.eigenvector.value)
        s.show(s.given.A)


def spectrum(B: Matrix, true: list[sp.Expr], scale: float) -> ValueSet:
    """The true eigenvalues if B has them but for rounding, which moves a polynomial far less than a repeated root."""
    import numpy as np

    wanted = np.poly([as_complex(z) / scale for z in true])
    is_right = np.allclose(np.poly(B.floats / scale), wanted, rtol=0, atol=NOISE)
    return ValueSet(map(briefly, dict.fromkeys(true))) if is_right else eigenvalue_set(B.value)


def schur_form(A: Matrix, U: Matrix) -> Matrix:
    """The zeros below the diagonal are written, not computed."""
    T = adjoint(U) @ A @ U
    return rewritten(T, Matrix(upper(T.value), exact=T.exact))


@lru_cache(maxsize=32)
def schur_vectors(A: Entries, order: tuple[sp.Expr, ...], first: Entries | None) -> Matrix:
    """A unitary U whose first k columns span a space that A keeps, with the first k of these eigenvalues."""
    if A.rows <= _LARGEST_EXACT_SCHUR and all(map(is_plain, order)):
        columns = [] if first is None else [first]
        for z in order[len(columns) :]:
            solutions = (w[: A.rows, :] for w in null_space(Entries.hstack(spectra.shifted(A, z), *columns)))
            columns.append(next(w for w in solutions if rank(Entries.hstack(*columns, w)) > len(columns)))
        return unitary_factor(Entries.hstack(*columns))
    import numpy as np

    M, U = to_array(A), np.eye(A.rows, dtype=complex)
    for k, z in enumerate(order[:-1]):
        B = U[:, k:].conj().T @ M @ U[:, k:] - as_complex(z) * np.eye(A.rows - k)
        w = to_array(first)[:, 0] if k == 0 and first is not None else np.linalg.svd(B)[2][-1].conj()
        U[:, k:] = U[:, k:] @ np.linalg.qr(w[:, None], mode="complete")[0]
    largest = U[abs(U).argmax(axis=0), range(A.rows)]
    return from_array(U * abs(largest) / largest)


def any_schur_vectors(s: Deflation) -> Free:
    A = s.given.A

    def infer(written: Written) -> Iterator[Matrix]:
        """The diagonal of a Schur form shows the order of the eigenvalues, and the rest of it the signs."""
        if (T := written(Deflation.schur)) is not None:
            left = list(s.order)
            U = schur_vectors(A.value, tuple(left.pop(nearest(left, z)) for z in T.value.diagonal()), None)
            yield turned(U, schur_form(A, U), T)

    return Free(conditions=lambda U: triangularises(U, A @ U), infer=infer)


def show_polynomial(s: Deflation) -> None:
    if 1 < len(B := s.deflated) <= 3 and B.exact:
        s.show(Scalar(spectra.characteristic(B.value), "\\det(λI - B)"))
    s.lead("deflation.remaining")


D = Deflation
D.eigenvalue.before(lambda s: s.lead("deflation.corner"))
D.deflated.before(lambda s: s.lead("deflation.trailing"))
D.remaining.before(show_polynomial)
D.remaining.after(lambda s: explain_roots(s, s.remaining))
D.similar.also(lambda s: Matrix(cleared(s.similar.value, 0)))
D.similar.slip("one-side-only", lambda s: s.half)
D.deflated.slip("block-of-original", lambda s: s.given.A[1:, 1:])
D.remaining.slip("eigenvalue-kept", lambda s: eigenvalue_set(s.given.A.value))
D.schur_vectors.free(any_schur_vectors)
