"""Levenberg-Marquardt: Gauss-Newton with λ I added to J'J, which shortens the step and turns it towards -g."""

from functools import cached_property
from typing import TYPE_CHECKING

import sympy as sp

from tutor.methods.least_squares import linearised
from tutor.methods.least_squares.linearised import Linearised, LinearisedInputs
from tutor.methods.shared.descent import show_system
from tutor.worksheet import Breakdown, Draw, Family, Input, Proposal, method
from tutor.worksheet.operations import identity, inexact, kernel, maximum, minimum, norm, solve
from tutor.worksheet.rewriting import constant
from tutor.worksheet.terms import Array, Matrix, Scalar, Vector

if TYPE_CHECKING:
    from tutor.methods.least_squares.trust_region import TrustRegion


class Given(LinearisedInputs):
    lambda0 = Input.number(1, above=0)
    damping = Input[str]("choice", choices=("gradient", "constant", "adaptive")).optional()

    @property
    def chosen_damping(self) -> str:
        return self.damping or ("gradient" if self.by_hand else "adaptive")

    @property
    def default_step(self) -> str | sp.Expr:
        return "armijo" if self.chosen_damping == "gradient" else sp.S.One


def variant(draw: Draw, size: int) -> Proposal:
    damping = draw.integer(1, 2)
    return {**linearised.variant(draw, size, damping), "damping": "constant", "lambda0": damping}


@method({"residuals": "[2*(x2 - x1^2), 1 - x1]", "x0": "(-1, 1)", "iterations": 1}, variant)
class LevenbergMarquardt(Linearised):
    given: Given
    lambda_ = Family(Scalar, vital=True, asked=True)
    M: Matrix | None = None

    def work(s) -> None:
        if s.given.damping == "constant":
            s.theory = "levenberg_marquardt.theory"
        super().work()

    def direction(s, k: int) -> Vector:
        if (rule := s.given.chosen_damping) == "adaptive":
            return s.within_region(k)
        g, first = s.g[k], constant(s.given.lambda0)
        s.lambda_[k] = first if rule == "constant" else minimum(first, norm(g))
        s.M = s.normal_matrix(k)
        A = s.M + s.lambda_[k] * identity(g)
        if (d := solve(A, -g)) is None:
            raise Breakdown("singular", "levenberg_marquardt.singular", damping=s.symbol(LM.lambda_, k))
        show_system(s, A, g)
        s.lead("descent.elimination")
        return d

    def within_region(s, k: int) -> Vector:
        if s.loop.stalled:
            raise Breakdown("line-search-failed", "line.stalled")
        damping, d = s.region.step(s.x[k].floats, *s.arrays(k))
        s.say("levenberg_marquardt.region", D=s.region.D, radius=s.region.used)
        s.lambda_[k] = Scalar.floating(damping)
        return kept_like(s.x[k], d)

    @cached_property
    def region(s) -> "TrustRegion":
        from tutor.methods.least_squares.trust_region import TrustRegion

        f = s.given.objective.f
        return TrustRegion(lambda x: f(Vector.floating(x)).raw)

    def state_options(s) -> None:
        s.say(f"levenberg_marquardt.damping.{s.given.chosen_damping}", first=s.given.lambda0.value)


@kernel
def kept_like(x: Vector, d: Array) -> Vector:
    return inexact(Vector(d))


kept_like.in_floats(lambda x, d: Vector.floating(d))

LM = LevenbergMarquardt
LM.lambda_.asked_if(lambda s, k: s.given.chosen_damping == "gradient")
LM.lambda_.slip(
    "larger-taken",
    lambda s, k: maximum(s.given.lambda0, norm(s.g[k])) if s.given.chosen_damping == "gradient" else None,
)
LM.d.slip("newton-sign", lambda s, k: None if s.M is None else -s.d[k])
LM.d.slip("undamped", lambda s, k: None if s.M is None else solve(s.M, -s.g[k]))
LM.d.slip("antigradient", lambda s, k: None if s.M is None else -s.g[k])
