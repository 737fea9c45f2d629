"""The primal-dual interior point method for max c'x subject to Ax <= b."""

from collections.abc import Iterator

import sympy as sp

from tutor.algebra.matrices.elimination import null_space
from tutor.errors import ExerciseError, PastLimit
from tutor.methods.constrained_iterative.feasible_set import draw_iterates
from tutor.methods.shared.constraints import Constraints
from tutor.methods.shared.objective import numbered_variables
from tutor.notation.values import vector
from tutor.worksheet import MAX_ROWS, Breakdown, Draw, Family, Input, LoopInputs, Minimising, method, narration
from tutor.worksheet.choices import Condition, Free, Written, at_most, below
from tutor.worksheet.method import Proposal
from tutor.worksheet.operations import adjoint, diagonal, dot, is_zero, kernel, minimum, solve, stacked
from tutor.worksheet.rewriting import constant, named, repeated
from tutor.worksheet.terms import Matrix, Scalar, Vector

SHARE = Scalar(sp.Rational(9, 10))
"""Of the step to the boundary."""


class Given(LoopInputs):
    c = Input.vector("n")
    A = Input.matrix("m", "n")
    b = Input.vector("m")
    x0 = Input.vector("n")
    lambda0 = Input.vector("m")
    delta = Input.number("1/2", least=0)

    m = n = 0

    def check_keys(self) -> None:
        super().check_keys()
        self.m, self.n = self.A.shape
        if self.by_hand and max(self.m, self.n) > MAX_ROWS:
            raise PastLimit("exercise.too-many-rows", limit=MAX_ROWS)

    def check(self) -> None:
        if self.delta > 1:
            raise ExerciseError("exercise.at-most", key="delta", limit=1)


def variant(draw: Draw, size: int) -> Proposal:
    """A simplex, with the two starting points chosen first."""
    A = vector(draw.integer(1, 2) for _ in range(size)).T.col_join(-sp.eye(size))
    x0 = vector(draw.integer(1, 2) for _ in range(size))
    lambda0 = vector(draw.integer(1, 3) for _ in range(size + 1))
    c, b = A.T * lambda0, vector([(A * x0)[0] + draw.integer(1, 3), *[0] * size])
    options = {"delta": draw.choice(("1/2", "1/2", "1/3", "1/4")), "iterations": 1}
    return {} if 0 in c.flat() else {"c": c, "A": A, "b": b, "x0": x0, "lambda0": lambda0, **options}


EXAMPLE = {"c": "(1, 1)", "A": "[[1, 2], [-1, 0], [0, -1]]", "b": "(4, 0, 0)", "x0": "(1, 1)", "lambda0": "(2, 1, 3)"}


@method({**EXAMPLE, "iterations": 1}, variant)
class PrimalDual(Minimising):
    given: Given
    x = Family(Vector, asked=True)
    lambda_ = Family(Vector, "λ^{({k})}", asked=True)
    slack = Family(Vector, "s^{({k})}", name="s", asked=True, vital=True)
    mu = Family(Scalar, asked=True, vital=True)
    dx = Family(Vector, "Δx_{k}", asked=True)
    ds = Family(Vector, "Δs_{k}", asked=True)
    dlambda = Family(Vector, "Δλ_{k}", asked=True, aliases=("dλ_*",))
    alpha = Family(Scalar, asked=True, aliases=("t_*",), vital=True)
    D: Matrix
    v: Vector
    M: Matrix

    def work(s) -> None:
        c, A, b, m = s.given.c, s.given.A, s.given.b, Scalar(s.given.m, "m")
        x, lam, slack, mu, alpha = s.x, s.lambda_, s.slack, s.mu, s.alpha
        s.require_strictly_feasible()
        loop = s.begin("μ_k", exact_stop=False)
        x[0] = repeated(s.given.x0)
        lam[0] = repeated(s.given.lambda0)
        for k in loop:
            slack[k] = b - A @ x[k]
            if not (is_positive(slack[k]) and is_positive(lam[k])):
                raise Breakdown("singular", "primal_dual.on-boundary")
            mu[k] = dot(lam[k], slack[k]) / m
            if loop.stops(x[k], mu[k], dot(c, x[k])):
                break
            if k == 0 and (dependent := null_space(A.value)):
                raise Breakdown("singular", "primal_dual.dependent", v=dependent[0])
            newton_step(s, k, slack[k], lam[k])
            alpha[k] = s.length(k)
            loop.note("α_k", alpha[k])
            x[k + 1] = x[k] + alpha[k] * s.dx[k]
            lam[k + 1] = lam[k] + alpha[k] * s.dlambda[k]

    def require_strictly_feasible(s) -> None:
        c, A, lam = s.given.c, s.given.A, s.given.lambda0
        slack, combination = s.given.b - A @ s.given.x0, adjoint(A) @ lam
        if not is_positive(slack):
            raise Breakdown("infeasible-start", "primal_dual.not-inside", s=slack.value)
        if not is_positive(lam):
            raise Breakdown("infeasible-start", "primal_dual.not-positive")
        if not is_zero(combination - c):
            raise Breakdown("infeasible-start", "primal_dual.not-dual", found=combination.value, c=c.value)
        s.say("primal_dual.feasible", s=slack.value, c=c.value)

    def shortfall(s, k: int, delta: Scalar) -> Vector:
        """δμ/s - λ, entry by entry."""
        return delta * s.mu[k] * named("S^{-1} e", stacked(1 / si for si in s.slack[k])) - s.lambda_[k]

    def kept_positive(s, k: int) -> Iterator[tuple[Scalar, Scalar]]:
        """The entries of s and λ, each with its direction."""
        yield from zip(s.slack[k], s.ds[k], strict=True)
        yield from zip(s.lambda_[k], s.dlambda[k], strict=True)

    def ratios(s, k: int) -> list[Scalar]:
        """The steps at which an entry reaches 0."""
        return [constant(u / -du) for u, du in s.kept_positive(k) if du < 0]

    def length(s, k: int) -> Scalar:
        ratios = s.ratios(k)
        s.say("primal_dual.boundary", bool(ratios))
        if not ratios:
            return Scalar(1)
        longest = s.let("α_{\\max}", minimum(*ratios) if len(ratios) > 1 else ratios[0])
        return minimum(1, SHARE * longest)

    def state(s) -> None:
        given = s.given
        s.say("primal_dual.problem", c=given.c.value, b=given.b.value)
        s.show(given.A)
        s.say("primal_dual.from", x0=given.x0.value, lambda0=given.lambda0.value, delta=given.delta.value)
        s.say(given.extent("descent"))

    def idea(s) -> None:
        s.say("primal_dual.idea")
        s.pose("A^T Δλ = 0")
        s.pose("A Δx + Δs = 0")
        s.pose("Λ Δs + S Δλ = -Λ S e + δ μ e")
        s.say("primal_dual.reduced")

    @narration
    def conclude(s) -> None:
        s.heading("common.conclusion")
        s.say("primal_dual.bracket")
        s.show(dot(s.given.c, s.x.last))
        s.show(dot(s.given.b, s.lambda_.last))
        s.report()

    def report(s) -> None:
        if s.given.n == 2:
            x = numbered_variables(2)
            g = s.given.A.value * x - s.given.b.value
            draw_iterates(s, Constraints(tuple(x), tuple(g)), s.given.c.value.dot(x))


@kernel
def newton_step(s: PrimalDual, k: int, slack: Vector, lam: Vector) -> None:
    """The Newton system, reduced to Δx by substituting Δs and Δλ."""
    A = s.given.A
    ratios = diagonal(li / si for li, si in zip(lam, slack, strict=True))
    s.D = D = s.let("D", named("S^{-1} Λ", ratios))
    s.v = v = s.let("v", s.shortfall(k, s.given.delta))
    s.M = M = s.let("M", adjoint(A) @ D @ A)
    w = s.let("w", -(adjoint(A) @ v))
    if (dx := solve(M, w)) is None:
        raise Breakdown("singular", "primal_dual.singular")
    s.dx[k] = dx
    s.ds[k] = -(A @ s.dx[k])
    s.dlambda[k] = v - D @ s.ds[k]


@newton_step.in_floats
def _by_least_squares(s: PrimalDual, k: int, slack: Vector, lam: Vector) -> None:
    """M Δx = w is solved as the least squares problem that it comes from, since forming M squares the condition."""
    import numpy as np

    A, D = s.given.A.floats, lam.floats / slack.floats
    v = float(s.given.delta * s.mu[k]) / slack.floats - lam.floats
    dx = np.linalg.lstsq(A * np.sqrt(D)[:, None], -v / np.sqrt(D), rcond=0)[0]
    s.dx[k], s.ds[k], s.dlambda[k] = Vector(dx), Vector(-A @ dx), Vector(v + D * (A @ dx))


def is_positive(v: Vector) -> bool:
    return all(entry > 0 for entry in v)


def _check_dual(s: PrimalDual, k: int) -> None:
    if s.dlambda[k].exact:
        s.lead("primal_dual.check")
        s.show(adjoint(s.given.A) @ s.dlambda[k])


def _any_length(s: PrimalDual, k: int) -> Free:
    """Any step that stays inside, and is not much shorter than the method's own."""
    usual = s.alpha[k]
    moves = [(PD.x, s.x[k], s.dx[k]), (PD.slack, s.slack[k], s.ds[k]), (PD.lambda_, s.lambda_[k], s.dlambda[k])]

    def conditions(alpha: Scalar) -> list[Condition]:
        inside = [below(0, u + alpha * du) for u, du in s.kept_positive(k)]
        return [at_most(alpha, 1), at_most(usual / 10, alpha), *inside]

    def infer(written: Written) -> Iterator[Scalar]:
        for step, u, du in moves:
            if (after := written(step, k + 1)) is not None and not is_zero(du):
                yield dot(after - u, du) / dot(du, du)

    return Free(conditions=conditions, infer=infer)


PD = PrimalDual
PD.dx.before(lambda s, k: s.lead("primal_dual.solves"))
PD.dlambda.after(_check_dual)
PD.slack.asked_if(lambda s, k: k < s.loop.limit)
PD.mu.asked_if(lambda s, k: k < s.loop.limit)
PD.alpha.free(_any_length)
PD.slack.also(lambda s, k: s.slack[k - 1] + s.alpha[k - 1] * s.ds[k - 1] if k else None)
PD.dlambda.also(lambda s, k: s.v + s.D @ s.given.A @ s.dx[k], lambda s, k: s.v + s.D @ s.given.A @ s.own(PD.dx, k))
PD.mu.slip("not-averaged", lambda s, k: dot(s.lambda_[k], s.slack[k]))
PD.mu.slip("divided-by-n", lambda s, k: dot(s.lambda_[k], s.slack[k]) / s.given.n)
PD.dx.slip("no-centring", lambda s, k: solve(s.M, adjoint(s.given.A) @ s.lambda_[k]))
PD.dx.slip("delta-dropped", lambda s, k: solve(s.M, -(adjoint(s.given.A) @ s.shortfall(k, Scalar(1)))))
PD.alpha.slip("on-the-boundary", lambda s, k: min((t for t in s.ratios(k) if t <= 1), default=None))
PD.x.slip("step-length-dropped", lambda s, k: s.x[k - 1] + s.dx[k - 1], since=1)
PD.x.slip("stepped-backwards", lambda s, k: s.x[k - 1] - s.alpha[k - 1] * s.dx[k - 1], since=1)
PD.lambda_.slip("step-length-dropped", lambda s, k: s.lambda_[k - 1] + s.dlambda[k - 1], since=1)
PD.lambda_.slip("stepped-backwards", lambda s, k: s.lambda_[k - 1] - s.alpha[k - 1] * s.dlambda[k - 1], since=1)
