"""Jacobi and Gauss-Seidel. Each splits A = M - N, and iterates x = P x + q with P = M⁻¹N and q = M⁻¹b."""

from collections.abc import Callable

import sympy as sp

from tutor.algebra.matrices.floating import factorised
from tutor.methods.equations.linear_system import System, require_entries, require_square
from tutor.methods.equations.spectral_radius import against_one, radius, show_spectrum
from tutor.methods.equations.sufficient_conditions import SufficientConditions
from tutor.methods.equations.sweeps import Part, diagonal_part, iteration_matrix, sweep
from tutor.methods.shared.matrix_norms import norm_inf
from tutor.worksheet import Breakdown, Draw, Family, Input, Iterative, LoopInputs, Message, Proposal, Single, narration
from tutor.worksheet.operations import inverse, is_zero, kernel, solve
from tutor.worksheet.rewriting import constant, folded, named, repeated
from tutor.worksheet.terms import Matrix, Scalar, Vector

_WIDEST_SWEEP = 6


class Given(LoopInputs):
    A = Input.operator("n", "n", complex=True)
    b = Input.operand("n", complex=True)
    x0 = Input.operand("n", complex=True).optional()

    def check_keys(self) -> None:
        super().check_keys()
        require_entries(self.A, "A")
        require_square(self.A)
        self.system = System.of(self.A, self.b, self.x0)


def variant(draw: Draw, size: int) -> Proposal:
    """A tridiagonal matrix, at least weakly dominant, which keeps the spectral radius short."""
    A = sp.Matrix(size, size, lambda i, j: draw.nonzero(5 - size) if abs(i - j) == 1 else 0)
    for i in range(size):
        A[i, i] = draw.choice([d for d in range(2, 7) if d > sum(map(abs, A.row(i)))] if size < 4 else (2, 2, 3))
    solution, x0 = draw.vector(size, 3), draw.matrix(size, 1, 1)
    return {} if 0 in solution - x0 else {"A": A, "b": A * solution, "x0": x0, "iterations": 2 if size < 4 else 1}


class Analysis(Iterative):
    """The steps that come ahead of the sufficient conditions."""

    P = Single(Matrix, asked=True, aliases=("B", "T"))
    q = Single(Vector, asked=True, aliases=("c",))
    rho = Single(Scalar, "ρ(P)", asked=True)
    converges = Single(bool, asked=True, aliases=("converge", "convergente"))


class Splitting(Analysis, SufficientConditions):
    given: Given
    kept: Part
    x = Family(Vector, asked=True)

    def work(s) -> None:
        A, b, x0 = s.system = s.given.system
        x = s.x
        require_diagonal(A)
        order = s.analyse(A, b) if s.system.is_typed else Message("splitting.order")
        s.heading("loop.start")
        loop = s.begin("‖r_k‖", relative_to=b, order=order)
        advance = iteration(s, s.carry(A))
        x[0] = repeated(x0)
        for k in loop:
            r = b - A @ x[k]
            if loop.stops(x[k], r):
                break
            x[k + 1] = advance(x[k], r)

    def analyse(s, A: Matrix, b: Vector) -> Message | None:
        """Gives the order of convergence, if the method converges."""
        s.heading("splitting.matrix")
        s.say(f"{s.method.catalogue}.splitting")
        M = s.let("M", s.kept(A))
        N = s.let("N", constant(M - A))
        s.P = folded(inverse(M) @ N)
        s.q = folded(inverse(M) @ b)
        s.heading("splitting.convergence")
        show_spectrum(s, s.P)
        s.rho = radius(s.P)
        converges = against_one(s.rho) < 0
        s.remark("splitting.below-one", converges)
        s.converges = converges
        s.write_conditions(A, s.kept)
        return Message("splitting.rate", rate=float(s.rho)) if converges else None

    def state(s) -> None:
        s.given.system.state(s, f"{s.method.catalogue}.problem")

    @narration
    def conclude(s) -> None:
        (A, b, _), x = s.system, s.x.last
        s.heading("common.conclusion")
        if s.converged:
            s.say("linear_system.solved", k=s.loop.k, x=x.value)
        elif (solution := solve(A, b)) is None:
            s.say("splitting.singular")
        else:
            s.say("splitting.approaches", s.converges, solution=solution.value, rho=s.rho.value)
            s.lead("splitting.error")
            s.show(folded(x - named("x^*", solution)))
        s.report()

    def report(s) -> None:
        s.system.draw(s, "splitting.figure")


def require_diagonal(A: Matrix) -> None:
    zeros = [i for i in range(len(A)) if is_zero(A[i, i])] if A.exact else (A.floats.diagonal() == 0).nonzero()[0]
    if len(zeros):
        raise Breakdown("zero-pivot", "splitting.zero-diagonal", row=int(zeros[0]) + 1)


@kernel
def iteration(s: Splitting, A: Matrix) -> Callable[[Vector, Vector], Vector]:
    """The next iterate, from this one and its residual."""
    return lambda x, r: s.P @ x + s.q


@iteration.in_floats
def _corrected(s: Splitting, A: Matrix) -> Callable[[Vector, Vector], Vector]:
    """P x + q is x + M⁻¹r, so P is never formed."""
    if s.kept is diagonal_part:
        diagonal = A.floats.diagonal()
        return lambda x, r: x + Vector.floating(r.floats / diagonal)
    from scipy import sparse

    solver = factorised(sparse.tril(A.floats), triangular=True)
    return lambda x, r: x + Vector.floating(solver(r.floats))


def show_first_sweep(s: Splitting, k: int) -> None:
    if k == 1 and len(s.x[0]) <= _WIDEST_SWEEP:
        s.say(f"{s.method.catalogue}.components")
        sweep(s.system, s.kept, s.x[0], s.let)
        s.say("splitting.in-matrix-form")


def declare_slips(sheet: type[Splitting], instead: str, other: Part) -> None:
    """The first to be suspected is that the other method has been applied."""
    sheet.P.slip(instead, lambda s: iteration_matrix(s.system.A, other))
    sheet.P.slip("not-divided", lambda s: s.kept(s.system.A) - s.system.A)
    sheet.q.slip(instead, lambda s: solve(other(s.system.A), s.system.b))
    sheet.q.slip("not-divided", lambda s: s.system.b)
    sheet.rho.slip(instead, lambda s: radius(iteration_matrix(s.system.A, other)))
    sheet.rho.slip("norm-for-radius", lambda s: norm_inf(s.P))
    sheet.x.slip(instead, lambda s, k: sweep(s.system, other, s.x[k - 1]), since=1)
    sheet.x.slip("q-dropped", lambda s, k: s.P @ s.x[k - 1], since=1)


Splitting.x.before(show_first_sweep)
Splitting.x.also(lambda s, k: sweep(s.system, s.kept, s.x[k - 1]) if k else None)
