"""CGLS: conjugate gradients on the normal equations, without forming A'A."""

import sympy as sp

from tutor.errors import ExerciseError
from tutor.methods.equations.krylov import Krylov, KrylovInputs, inner
from tutor.methods.equations.linear_system import System
from tutor.worksheet import Draw, Family, Input, Message, Proposal, method, narration
from tutor.worksheet.operations import adjoint, dot, norm
from tutor.worksheet.rewriting import is_complex, named, repeated
from tutor.worksheet.terms import Vector


class Given(KrylovInputs):
    A = Input.operator("m", "n", complex=True)
    b = Input.operand("m", complex=True)
    x0 = Input.operand("n", complex=True).optional()

    def check(self) -> None:
        self.n = self.A.shape[1]
        self.system = System.of(self.A, self.b, self.x0)
        try:
            if hasattr(self.A.raw, "rmatvec"):
                adjoint(self.A) @ self.b
        except (NotImplementedError, TypeError):
            raise ExerciseError("cgls.needs-adjoint") from None


def variant(draw: Draw, size: int) -> Proposal:
    A = draw.matrix(size + 1, size, 2 if size == 2 else 1)
    if A.rank() < size or any(A.row(i).is_zero_matrix for i in range(A.rows)):
        return {}
    b = draw.matrix(size + 1, 1, 3 if size == 2 else 1)
    z = A.T * b
    return {"A": A, "b": b, "iterations": 2} if z.row_join(A.T * A * z).rank() == 2 else {}


@method({"A": "[[1, 0], [0, 2], [1, 1]]", "b": "(1, 1, 0)"}, variant)
class CGLS(Krylov):
    given: Given
    r = Family(Vector, asked=True)
    w = Family(Vector, aliases=("q_*", "Ap_*"), vital=True)

    def work(s) -> None:
        A, b, x0 = s.system = s.given.system
        x, r, z, p, w, alpha, beta = s.x, s.r, s.z, s.p, s.w, s.alpha, s.beta
        AH = adjoint(A)
        scale = named("A^H b" if is_complex(A) else "A^T b", AH @ b)
        s.heading("loop.start")
        loop = s.begin("‖z_k‖", relative_to=scale, order=Message("cgls.order"))
        x[0] = repeated(x0)
        r[0] = b - A @ x[0]
        for k in loop:
            z[k] = AH @ r[k]
            if loop.stops(x[k], z[k]):
                break
            if k == 0:
                p[0] = z[0]
            else:
                beta[k - 1] = inner(z[k], z[k]) / inner(z[k - 1], z[k - 1])
                p[k] = z[k] + beta[k - 1] * p[k - 1]
            w[k] = A @ p[k]
            alpha[k] = inner(z[k], z[k]) / inner(w[k], w[k])
            x[k + 1] = x[k] + alpha[k] * p[k]
            r[k + 1] = r[k] - alpha[k] * w[k]

    def image(s, k: int) -> Vector:
        return s.w[k]

    def state(s) -> None:
        s.given.system.state(s, "cgls.problem")

    @narration
    def conclude(s) -> None:
        s.show_conjugacy("cgls.conjugate", dot, s.w)
        s.heading("common.conclusion")
        s.say("cgls.solved", s.converged, k=s.loop.k, x=s.x.last.value, n=s.given.n)
        s.show(norm(s.r.last))
        s.draw()

    @narration
    def report(s) -> None:
        s.say("cgls.residual", size=float(norm(s.system.residual(s.x.last))))
        s.draw()

    def draw(s) -> None:
        A, b, _ = s.system
        s.system.draw(s, "cgls.figure", lambda x: sp.expand(sum(e**2 for e in A.value * x - b.value)))


CGLS.z.also(lambda s, k: adjoint(s.system.A) @ s.system.residual(s.x[k]))
CGLS.alpha.also(lambda s, k: dot(s.p[k], s.z[k]) / dot(s.w[k], s.w[k]))
CGLS.alpha.slip("a-dropped", lambda s, k: dot(s.z[k], s.z[k]) / dot(s.p[k], s.p[k]))
CGLS.alpha.slip("residual-for-z", lambda s, k: dot(s.r[k], s.r[k]) / dot(s.w[k], s.w[k]))
