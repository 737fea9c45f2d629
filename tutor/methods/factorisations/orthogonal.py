"""Which matrices are the Q of a QR factorisation, and which of them a student's R or y implies."""

from collections.abc import Callable, Iterator

import sympy as sp

from tutor.algebra.matrices.entries import eye, upper
from tutor.algebra.matrices.structure import modulus
from tutor.algebra.noise import as_complex, size
from tutor.algebra.readable import tidy
from tutor.methods.factorisations.arithmetic import revalued, times, workable
from tutor.notation.values import Matrix
from tutor.worksheet import Free, Term, adjoint, dot, equals, is_zero, outer, term
from tutor.worksheet.choices import Condition


def orthonormal(Q: Term) -> Condition:
    return equals(times(adjoint(Q), Q, noise=0), eye(Q.shape[1]))


def any_q(Q: Term, A: Term, b: Matrix | None) -> Free:
    """Any Q with orthonormal columns, m or n of them, that makes a triangle of A."""
    m, n = A.shape
    scale = sp.Rational(size(A.value) or 1)

    def conditions(other: Term) -> Iterator[Condition]:
        yield orthonormal(other)
        yield equals((times(other, triangle(other, A), noise=0) - A) / scale)

    def infer(written: Callable[[str], Term | None]) -> Iterator[Matrix]:
        R, y = written("R"), written("y")
        shown = [(A.value, R.value)] if R is not None else []
        solved = [(b, y.value)] if y is not None else []
        for pairs in ([shown + solved] if shown else []) + ([solved] if solved else []):
            yield _turned(_signed(Q, pairs), pairs).value

    return Free(conditions=conditions, infer=infer, shapes=((m, n),) * (m > n))


def triangle(Q: Term, A: Term) -> Term:
    """The R that goes with Q."""
    product = times(adjoint(Q), A)
    return revalued(product, upper(product.value))


def nearly_factorises(Q: Term, A: Term) -> bool:
    """Whether Q is a valid factor but for rounding."""
    gaps = (times(adjoint(Q), Q) - eye(Q.shape[1]), (times(Q, triangle(Q, A)) - A) / sp.Rational(size(A.value) or 1))
    return all(size(gap.value) < 0.02 for gap in gaps)


def _signed(Q: Term, pairs: list[tuple[Matrix, Matrix]]) -> Term:
    """Q with the sign of each column (its phase, if complex) as in the written products Q'X, given as (X, product)."""
    products = [(times(adjoint(Q), term(X)).value, theirs) for X, theirs in pairs]
    phases = []
    for i in range(len(Q)):
        row = [(own[i, j], theirs[i, j]) for own, theirs in products if i < theirs.rows for j in range(own.cols)]
        phases.append(next((_phase(a, b) for a, b in row if not a.is_zero and not b.is_zero), 1))
    return times(Q, adjoint(term(Matrix(sp.diag(*phases)))))


def _phase(own: sp.Expr, theirs: sp.Expr) -> sp.Expr:
    """The factor of modulus 1 from one number to the other; for a rounded number, the nearest that books use."""
    ratio = tidy(theirs / own)
    if ratio.has(sp.I) and abs(abs(as_complex(ratio)) - 1) < 1e-14:
        return ratio
    to_real = tidy(modulus(own) / own)
    return min((1, -1, to_real, -to_real), key=lambda phase: abs(complex(phase) - as_complex(ratio)))


def _turned(Q: Term, pairs: list[tuple[Matrix, Matrix]]) -> Term:
    """Beyond the rank of A the columns of Q may be mixed as well. A reflection brings each written column into line."""
    for X, theirs in pairs:
        for j in range(X.cols if theirs.rows == len(Q) else 0):
            own, wanted = times(adjoint(Q), term(X[:, j])), workable(term(theirs[:, j]))
            scale, w = size(own.value), own - wanted
            if size(w.value) > 1e-3 * scale and abs(scale - size(wanted.value)) < 1e-13 * scale and not is_zero(w):
                Q = times(Q, adjoint(eye(len(Q)) - outer(w, w) / term(tidy(dot(w, own).value))))
    return Q
