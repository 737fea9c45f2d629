"""The QR iteration: factorise, and multiply the factors the other way round."""

from collections.abc import Iterator
from itertools import product

import sympy as sp

from tutor.algebra.matrices.structure import is_reducible
from tutor.algebra.noise import NOISE
from tutor.methods.eigenvalues.qr_deflating import Deflating, deflate
from tutor.methods.eigenvalues.similarity import trace
from tutor.methods.eigenvalues.spectrum import say_eigenvalues
from tutor.methods.eigenvalues.unitary import below, phase, triangularises, turned, unitary_factor
from tutor.methods.shared.orthogonal import triangle
from tutor.notation.values import vector
from tutor.worksheet import MAX_ROWS, Draw, Family, Free, Message, Proposal, Written, method, narration
from tutor.worksheet.operations import adjoint, diagonal, dot, identity, is_zero, kernel, norm, stacked
from tutor.worksheet.rewriting import constant, denoised, folded, magnitude, named, repeated, rewritten
from tutor.worksheet.terms import Entries, Matrix, Scalar, Vector

_LARGEST_BY_COLUMNS = 4
_WHOLE_LENGTHS = {
    2: ((3, 4), (4, 3), (5, 12), (12, 5), (6, 8), (8, 6), (1, 1), (2, 1), (1, 2), (3, 1), (2, 2)),
    3: ((1, 2, 2), (2, 1, 2), (2, 2, 1), (3, 4, 0), (4, 3, 0), (1, 1, 0)),
    4: ((1, 1, 1, 1), (2, 2, 1, 0), (1, 2, 2, 0), (1, 1, 0, 0)),
}


def variant(draw: Draw, size: int) -> Proposal:
    first = [entry * draw.choice((1, 1, -1)) for entry in draw.choice(_WHOLE_LENGTHS[size])]
    A = Entries.hstack(vector(first), draw.matrix(size, size - 1, {2: 6, 3: 2, 4: 1}[size]))
    short_roots = {sp.sqrt(k) for k in (2, 3, 5, 6, 10)}
    if is_reducible(A) or A.det() == 0 or unitary_factor(A).value.atoms(sp.Pow) - short_roots:
        return {}
    if shift := draw.choice((0, 0, 0, 1, 2, -1)):
        return {"A": A + shift * sp.eye(size), "shift": shift, "iterations": 1}
    return {"A": A, "iterations": 1}


@method({"A": "[[4, 3], [3, 1]]", "iterations": 2}, variant)
class QRIteration(Deflating):
    mu = Family(Scalar)
    Q = Family(Matrix, asked=True, vital=True)
    R = Family(Matrix, asked=True, vital=True)
    A = Family(Matrix, asked=True, vital=True)
    B: Matrix
    """A_k less its shift."""

    def work(s) -> None:
        s.begin("‖L_{k+1}‖", iterate="\\diag(A_{k+1})", first=1, tests_after=True, exact_stop=False)
        s.heading("spectrum.start")
        s.A[1] = repeated(s.given.A)
        iterate(s, s.A[1])

    def shift(s, A: Matrix) -> Scalar:
        if (shift := s.given.shift) == "rayleigh":
            return named("a_{n n}", A[-1, -1])
        return repeated(Scalar(0) if isinstance(shift, str) else shift)

    def factor(s, B: Matrix) -> Matrix:
        Q = Matrix(unitary_factor(B.value).value, exact=B.exact)
        if B.exact and not Q.exact:
            s.announce_floats("common.too-long-for-exact")
        if len(B) <= _LARGEST_BY_COLUMNS:
            show_gram_schmidt(s, B, Q)
        return Q

    def restored(s, M: Matrix) -> Matrix:
        return M if is_zero(s.mu.last) else denoised(M + s.mu.last * identity(M), M)

    def state(s) -> None:
        shift = s.given.shift
        kind, value = (shift, None) if isinstance(shift, str) else ("fixed", shift.value)
        extent = s.given.extent("qr_iteration")
        s.say(extent.key, shift=Message(f"qr_iteration.shift.{kind}", shift=value), **extent.parts)
        if len(s.given.A) <= MAX_ROWS:
            s.show(s.given.A)

    def idea(s) -> None:
        s.say("qr_iteration.idea" if s.given.shift == "none" else "qr_iteration.idea-shifted")

    @narration
    def conclude(s) -> None:
        first, A, Q = s.given.A, s.A.last, s.Q.last
        s.say("qr_iteration.lower-part")
        s.say("qr_iteration.no-progress", magnitude(below(A)) >= (1 - NOISE) * magnitude(below(first)) > 0)
        s.heading("common.check")
        if len(A) <= _LARGEST_BY_COLUMNS:
            s.show(folded(gram := adjoint(Q) @ Q), constant(gram))
        s.say("qr_iteration.trace", A=A, last=trace(A).value, first=trace(first).value)
        say_eigenvalues(s, first.value)
        s.say("qr_iteration.cost")


@kernel
def iterate(s: QRIteration, start: Matrix) -> None:
    A, Q, R, mu = s.A, s.Q, s.R, s.mu
    for k in s.loop:
        mu[k] = s.shift(A[k])
        s.B = A[k]
        if not is_zero(mu[k]):
            s.B = s.let(f"B_{{{k}}}", denoised(A[k] - mu[k] * identity(start), A[k]))
        Q[k] = s.factor(s.B)
        R[k] = triangle(Q[k], s.B)
        A[k + 1] = s.restored(R[k] @ Q[k])
        estimates = stacked(A[k + 1][i, i] for i in range(len(start)))
        if s.loop.stops(estimates, below(A[k + 1])):
            break


iterate.in_floats(deflate)


@narration
def show_gram_schmidt(s: QRIteration, B: Matrix, Q: Matrix) -> None:
    s.say("qr_iteration.gram-schmidt", B=B)
    found: list[Vector] = []
    for j in range(1, len(B) + 1):
        w = b = Vector(B.value[:, j - 1], f"b_{j}", exact=Q.exact)
        for i, q in enumerate(found, 1):
            w = w - s.let(f"r_{{{i}{j}}}", denoised(dot(q, b), B)) * q
        w = s.let(f"w_{j}", denoised(w, B)) if found else w
        r = s.let(f"r_{{{j}{j}}}", norm(w))
        s.say("qr_iteration.dependent", is_zero(r), j=j)
        found.append(s.let(f"q_{j}", Q[:, j - 1] if is_zero(r) else rewritten(w / r, Q[:, j - 1])))


def any_factor(s: QRIteration, k: int) -> Free:
    B = s.B
    Q, n = unitary_factor(B.value), len(B)

    def infer(written: Written) -> Iterator[Matrix]:
        """The signs of the columns of Q show on the diagonal of R, and off the diagonal of the next matrix."""
        if (R := written(QRIteration.R, k)) is not None:
            yield Q @ diagonal(phase(r).conjugate() for r in R.value.diagonal())
        if (following := written(QRIteration.A, k + 1)) is not None:
            yield turned(Q, triangle(Q, B) @ Q, following)

    return Free(
        options=lambda: [Q @ diagonal(signs) for signs in product((1, -1), repeat=n)] if n <= 4 else [],
        conditions=lambda other: triangularises(other, B),
        infer=infer,
    )


def with_own_signs(s: QRIteration, k: int) -> Matrix:
    """The R of the true Q with the student's signs, which their rounding does not spoil."""
    Q = unitary_factor(s.B.value)
    overlaps = (adjoint(Q) @ s.Q[k]).value.diagonal()
    return triangle(Q @ diagonal(-1 if complex(z).real < 0 else 1 for z in overlaps), s.B)


QR = QRIteration
QR.mu.asked_if(lambda s, k: True)
QR.mu.slip("first-entry", lambda s, k: s.A[k][0, 0] if s.given.shift == "rayleigh" else None)
QR.Q.free(any_factor)
QR.R.also(with_own_signs, lambda s, k: adjoint(s.Q[k]) @ s.B)
QR.A.also(lambda s, k: adjoint(s.Q.last) @ s.A[k - 1] @ s.Q.last if k > 1 else None)
QR.A.slip("shift-not-restored", lambda s, k: s.R.last @ s.Q.last, since=2)
QR.A.slip("same-order", lambda s, k: s.restored(s.Q.last @ s.R.last), since=2)
