"""The QR factorisation by Householder reflectors, and least squares with it."""

from tutor.algebra.matrices.elimination import product, pseudoinverse
from tutor.errors import ExerciseError
from tutor.methods.shared.exact_results import KeepingExact, accept_either
from tutor.methods.shared.factorising import RectangularInputs, state_system
from tutor.methods.shared.matrix_norms import length
from tutor.methods.shared.matrix_variants import with_whole_reflections
from tutor.methods.shared.triangularising import Triangularising
from tutor.methods.shared.verifying import verify_minimiser, verify_solution
from tutor.worksheet import Draw, Family, Input, Proposal, Single, method
from tutor.worksheet.operations import adjoint, identity, is_zero, solve
from tutor.worksheet.rewriting import denoised, named
from tutor.worksheet.terms import Scalar, Vector


class Given(RectangularInputs):
    b = Input.vector("m", complex=True).optional()
    pivoting = Input.choice("none", "columns")

    def check(self) -> None:
        rows, columns = self.A.shape
        if rows < columns:
            raise ExerciseError("qr.wide", rows=rows, columns=columns)


def variant(draw: Draw, size: int) -> Proposal:
    A = with_whole_reflections(draw, size)
    return {} if A is None else {"A": A, "b": A * draw.vector(size, 2)}


@method({"A": "[[3, 2], [4, 11]]", "b": "(1, -7)"}, variant)
class QR(Triangularising, KeepingExact):
    given: Given
    alpha = Family(Scalar, asked=True, vital=True)
    v = Family(Vector, asked=True, vital=True)
    beta = Family(Scalar, asked=True, vital=True)
    x = Single(Vector, asked=True, aliases=("x_star",))
    residual_norm = Single(Scalar, "‖A x - b‖")

    def work(s) -> None:
        A, b = s.given.A, s.given.b
        s.factorise(A, b, s.given.pivoting == "columns")
        if b is None:
            return
        is_permuted = s.has(QR.Pi) and not is_zero(s.Pi - identity(s.n))
        reason = "qr.square" if s.m == s.n else "triangularising.tall"
        s.w = s.substitute(b, "w" if is_permuted else "x", s.n, reason)
        x = s.Pi @ named("w", s.w) if is_permuted else s.w
        s.x = s.exactly(x, lambda: product(pseudoinverse(A.value), b.value))
        if s.m == s.n:
            verify_solution(s, A, s.x, b)
            return
        r = s.let("r", denoised(A @ s.x - b, b))
        s.residual_norm = length(r)
        verify_minimiser(s, A, s.x, r)

    def state(s) -> None:
        s.say(f"qr.problem.{s.given.pivoting}")
        A, b = s.given.A, s.given.b
        state_system(s, A, b, "factorising.and-solve" if A.value.is_square else "qr.and-fit")

    def conclude(s) -> None:
        m, n = s.m, s.n
        count = sum((m - k) + (2 * (m - k) + 1) * (n - k - 1) + 2 for k in range(min(n, m - 1)))
        s.heading("factorising.cost")
        s.say("qr.cost", m=m, n=n, count=count, v=adjoint(named("v", s.given.A)))


accept_either(QR.x)
QR.x.slip("columns-not-restored", lambda s: s.w)
QR.x.slip("b-for-y", lambda s: None if s.b is None else solve(s.R[: s.n, :], s.b[: s.n]))
