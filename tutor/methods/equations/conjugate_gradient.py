"""The conjugate gradient method, with or without a preconditioner."""

import sympy as sp

from tutor.algebra.analysis.convexity import convexity
from tutor.algebra.matrices.definiteness import is_hermitian
from tutor.errors import ExerciseError
from tutor.methods.equations.krylov import Krylov, KrylovInputs, inner
from tutor.methods.equations.linear_system import System, require_entries, require_square
from tutor.methods.equations.preconditioners import Preconditioned
from tutor.methods.shared.objective import FormulaInputs, Objective, quadratic_form
from tutor.worksheet import Breakdown, Draw, Input, Message, Minimising, Proposal, Sheet, Single, method, narration
from tutor.worksheet.operations import dot, is_zero
from tutor.worksheet.rewriting import folded, is_complex, named, repeated
from tutor.worksheet.terms import Matrix, Scalar, Vector


class Given(KrylovInputs, FormulaInputs):
    A = Input.operator("n", "n", complex=True, aliases=("Q",)).optional()
    b = Input.operand("n", complex=True).optional()
    x0 = Input.operand("n", complex=True).optional()
    f = Input.formula(aliases=("minimize",)).optional()
    maximize = Input.formula().optional()
    preconditioner = Input.operator("n", "n", complex=True).or_words(
        "none", "jacobi", "incomplete-cholesky", default="none"
    )

    n = 0
    objective: Objective | None = None
    system: System | None = None
    """There is none if the objective is not quadratic."""

    def check_keys(self) -> None:
        super().check_keys()
        self.one_of("A", "f", "maximize")
        self.only_with("A", "b")
        if self.A is None:
            self.read_objective()
        elif self.b is None:
            raise ExerciseError("exercise.missing-key", key="b", method="conjugate-gradient")
        else:
            require_square(self.A)
            self.n, self.system = len(self.A), System.of(self.A, self.b, self.x0)

    def read_objective(self) -> None:
        if self.x0 is not None and (not self.x0.exact or is_complex(self.x0)):
            raise ExerciseError("conjugate_gradient.real-start")
        formula = self.f if self.maximize is None else -self.maximize
        self.objective = Objective(formula, self.variables_of([formula], self.x0), self.has("maximize"))
        self.n = len(self.objective.variables)
        if self.objective.quadratic:
            self.system = System.of(*self.objective.quadratic, self.x0)

    def check(self) -> None:
        if isinstance(self.preconditioner, Matrix):
            require_entries(self.preconditioner, "preconditioner")
        elif self.preconditioner != "none" and self.A is not None:
            require_entries(self.A, "A")


def variant(draw: Draw, size: int) -> Proposal:
    """Two iterations, which in two unknowns end at a whole solution. In more, a short b keeps the fractions short."""
    A, solution = draw.positive_definite(size, 2 if size == 2 else 1), draw.vector(size, 3)
    b = A * solution if size == 2 else draw.integer(1, 3) * draw.matrix(size, 1, 1)
    x0 = solution + draw.matrix(size, 1, 2) if size == 2 else 0 * b
    r = b - A * x0
    return {"A": A, "b": b, "x0": x0, "iterations": 2} if r.row_join(A * r).rank() == 2 else {}


class Quadratic(Sheet):
    """The system, which is read off the objective where that is given."""

    given: Given
    A = Single(Matrix, aliases=("Q",))
    b = Single(Vector)

    def read(s, system: System) -> System:
        if not is_hermitian(system.A.value if system.is_typed else system.A.floats):
            raise Breakdown("not-applicable", "preconditioners.not-hermitian", name="A")
        if s.given.objective and system.is_typed:
            s.say("conjugate_gradient.from-quadratic")
            s.A, s.b = Matrix(system.A.value), Vector(system.b.value)
            return System(s.A, s.b, system.x0)
        return system


@method({"A": "[[4, 1], [1, 3]]", "b": "(1, 2)"}, variant)
class ConjugateGradient(Quadratic, Preconditioned, Krylov, Minimising):
    given: Given

    def work(s) -> None:
        system, M, objective = s.given.system, s.given.preconditioner, s.given.objective
        if system is None:
            raise Breakdown("not-applicable", "conjugate_gradient.not-quadratic")
        A, b, x0 = s.system = s.read(system)
        precondition = None if M == "none" else s.preconditioner(system.A, M)
        x, r, p, alpha, beta = s.x, s.r, s.p, s.alpha, s.beta
        z = s.z if precondition else r
        s.heading("loop.start")
        loop = s.begin("‖r_k‖", relative_to=named("b", b), order=Message("conjugate_gradient.order"))
        x[0] = repeated(x0)
        r[0] = b - A @ x[0]
        rho = Scalar(1)
        for k in loop:
            if loop.stops(x[k], r[k], objective.f(x[k]) if objective else None):
                break
            if precondition:
                z[k] = precondition(r[k])
            before, rho = rho, inner(r[k], z[k])
            if k == 0:
                p[0] = z[0]
            else:
                beta[k - 1] = rho / before
                p[k] = z[k] + beta[k - 1] * p[k - 1]
            Ap = s.fold(A @ p[k])
            alpha[k] = rho / positive(inner(p[k], Ap), k)
            x[k + 1] = x[k] + alpha[k] * p[k]
            r[k + 1] = r[k] - alpha[k] * Ap

    def state(s) -> None:
        objective, system, M = s.given.objective, s.given.system, s.given.preconditioner
        if objective:
            objective.state(s)
            s.say("conjugate_gradient.from", x0=sp.zeros(s.given.n, 1) if s.given.x0 is None else s.given.x0.value)
            s.say(s.given.extent())
        elif system:
            system.state(s, "conjugate_gradient.problem")
        if M != "none":
            s.say(f"preconditioners.use.{M if isinstance(M, str) else 'typed' if M.exact else 'large'}")
        if isinstance(M, Matrix) and M.exact:
            s.show(Matrix(M.value, "M"))

    def idea(s) -> None:
        s.say("conjugate_gradient.idea")
        s.say("conjugate_gradient.preconditioned", s.given.preconditioner != "none")

    @narration
    def conclude(s) -> None:
        (A, b, _), k, x = s.system, s.loop.k, s.x.last
        s.show_conjugacy("conjugate_gradient.conjugate", lambda p, q: dot(p, folded(A @ q)), s.p)
        s.heading("common.conclusion")
        if is_zero(s.r[k]):
            s.say("linear_system.solved", k=k, x=x.value)
            s.lead("linear_system.check")
            s.show(A @ x, b)
            if objective := s.given.objective:
                s.say("conjugate_gradient.convex", bool(convexity(objective.formula, objective.variables).holds))
        else:
            s.say("conjugate_gradient.unfinished", k=k, x=x.value, n=len(x))
        s.draw()

    @narration
    def report(s) -> None:
        measure, size = s.loop.measured(s.system.residual(s.x.last))
        s.say("conjugate_gradient.true-residual", measure=measure, size=size)
        s.draw()

    def draw(s) -> None:
        A, b, _ = s.system
        s.system.draw(s, "conjugate_gradient.figure", lambda x: quadratic_form(A.value, b.value, x))


def positive(curvature: Scalar, k: int) -> Scalar:
    if curvature <= 0:
        raise Breakdown("not-positive-definite", "conjugate_gradient.curvature", k=k, value=curvature.value)
    return curvature


CG = ConjugateGradient
CG.z.before(lambda s, k: s.lead("conjugate_gradient.solves-m", k=k))
CG.b.slip("linear-term-sign", lambda s: -s.b)
CG.z.slip("multiplied-by-m", lambda s, k: s.M @ s.r[k])
CG.alpha.also(lambda s, k: dot(s.p[k], s.r[k]) / dot(s.p[k], s.image(k)))
CG.alpha.slip("a-dropped", lambda s, k: dot(s.r[k], s.downhill(k)) / dot(s.p[k], s.p[k]))
CG.alpha.slip("residual-for-direction", lambda s, k: dot(s.r[k], z := s.downhill(k)) / dot(z, s.system.A @ z))
