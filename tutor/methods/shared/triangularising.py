"""The reduction of a matrix to Q R by Householder reflectors, and back substitution with its factors."""

from collections.abc import Iterator
from functools import reduce
from operator import matmul

from tutor.algebra.matrices.elimination import rank
from tutor.algebra.matrices.entries import cleared, exchanged
from tutor.algebra.readable import tidy
from tutor.methods.shared.factorising import require_pivots
from tutor.methods.shared.orthogonal import aligned, factorises, triangle
from tutor.methods.shared.radicals import legible
from tutor.methods.shared.reflector import Reflectors
from tutor.methods.shared.triangular import backward
from tutor.methods.shared.verifying import verify, verify_orthonormal
from tutor.worksheet import Family, Free, Math, Message, Single, Written
from tutor.worksheet.operations import adjoint, dot, identity, stacked
from tutor.worksheet.rewriting import constant, is_complex, largest, magnitude, named, real, simplified
from tutor.worksheet.terms import Matrix, Vector

_ROUNDED = 0.02
"""By how much a Q written in decimals may miss its conditions."""


class Triangularising(Reflectors):
    P = Family(Matrix, asked=True, vital=True, aliases=("H_*",))
    A = Family(Matrix, asked=True, vital=True)
    Pi = Single(Matrix, asked=True, vital=True, whole=True)
    Q = Single(Matrix, asked=True, vital=True)
    R = Single(Matrix, asked=True, vital=True)
    y = Single(Vector, asked=True, vital=True, aliases=("c",))

    def factorise(s, B: Matrix, b: Vector | None, pivoting: bool = False) -> None:
        """Of a named matrix. `s.B` is that matrix with its columns in their final order."""
        s.m, s.n = m, n = B.shape
        s.B, s.b = B, b
        A, Pi = named("A_1", B), identity(n)
        for k in range(1, min(n, m - 1) + 1):
            s.heading("factorising.step-heading", k=k)
            if pivoting and k < n and (p := s.pivot(A, k)) != k:
                order = exchanged(n, k - 1, p - 1)
                A, Pi = s.let(f"A_{{{k}}}'", A[:, order]), Pi[:, order]
            P = s.column_reflector(A, k, k - 1)
            s.A[k + 1] = legible(s, P @ A, m)
            A = s.A[k + 1]
        s.heading("factorising.factors")
        if pivoting:
            s.lead("triangularising.exchanges")
            s.Pi = constant(Pi)
            s.B = B @ s.Pi
        s.reduced = A
        s.Q = legible(s, reduce(matmul, s.P) if s.P else identity(m), m)
        s.R = A if s.keeps(Triangularising.Q) else triangle(s.Q, s.B)
        s.heading("common.check")
        verify_orthonormal(s, s.Q)
        verify(s, s.Q, s.own(Triangularising.R), s.B)

    def pivot(s, A: Matrix, k: int) -> int:
        columns = {j: A[k - 1 :, j - 1] for j in range(k, s.n + 1)}
        squares = {j: simplified(real(dot(a, a)), tidy) for j, a in columns.items()}
        tied = largest(squares)
        p = s.choose(f"pivot {k}", tied)
        s.say("triangularising.norms", k=k, n=s.n, squares=[square.value for square in squares.values()])
        s.say("triangularising.pivot-moves", p != k, k=k, p=p, tie=Message("factorising.tie") if tied[1:] else None)
        return p

    def substitute(s, b: Vector, unknown: str, count: int, reason: str) -> Vector:
        """Solves the first equations of R x = Q'b for as many unknowns."""
        require_pivots(s.B, s.R, count, "triangularising.dependent")
        s.heading("triangular.backward", U=s.R, x=Math(unknown))
        s.say(reason, n=count)
        s.y = legible(s, adjoint(s.Q) @ b, s.m)
        return backward(s, s.R, s.y, unknown, count)

    def shows_signs(s, written: Written) -> bool:
        """Whether only the signs of the reflectors can explain a step. Elsewhere a choice of Q does, at less cost."""
        T = Triangularising
        for k in range(1, s.m + 1):
            shown = (written(T.alpha, k), written(T.v, k), written(T.beta, k), written(T.P, k), written(T.A, k))
            if any(one is not None for one in shown):
                return True
        if is_complex(s.B) or rank(s.B.value) < s.n:
            return written(T.R) is not None or written(T.y) is not None
        return s.m > s.n + 1 and written(T.y) is not None


def any_Q(s: Triangularising) -> Free:
    """Any with orthonormal columns, m or n of them, that makes a triangle of the matrix."""

    def infer(written: Written) -> Iterator[Matrix]:
        R, y = written(Triangularising.R), written(Triangularising.y)
        solved = [] if y is None or s.b is None else [(s.b, y)]
        if R is not None:
            yield aligned(s.Q, [(s.B[:, j], R[:, j]) for j in range(s.n)] + solved)
        if solved:
            yield aligned(s.Q, solved)

    return Free(conditions=lambda Q: factorises(Q, s.B), infer=infer, shapes=((s.m, s.n),) * (s.m > s.n))


def despite_Q(s: Triangularising) -> Matrix | None:
    """The last matrix of the reduction, after a Q that is wrong by more than rounding."""
    is_near = all(magnitude(stacked(one.residuals)) < _ROUNDED for one in factorises(s.Q, s.B))
    return None if is_near else s.reduced


Triangularising.A.asked_if(lambda s, k: k <= min(s.n, s.m - 1))  # the last is R
Triangularising.A.also(lambda s, k: Matrix(cleared(s.A[k].value, k - 2)))
Triangularising.Q.free(any_Q)
Triangularising.Q.slip("transposed", lambda s: adjoint(s.Q))
Triangularising.R.also(lambda s: s.R[: s.n, :], lambda s: triangle(s.Q, s.B), despite_Q)
Triangularising.R.free(lambda s: Free(shapes=((s.n, s.n), (s.m, s.n))) if s.m > s.n else None)
Triangularising.y.also(lambda s: s.y[: s.n])
Triangularising.y.free(lambda s: Free(shapes=((s.n, 1), (s.m, 1))) if s.m > s.n else None)
Triangularising.y.slip("not-transposed", lambda s: None if s.b is None else s.Q @ s.b)
