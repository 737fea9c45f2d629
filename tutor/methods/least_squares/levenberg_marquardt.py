"""Levenberg-Marquardt: Gauss-Newton with λ I added to J'J, which shortens the step and turns it towards -g."""

import sympy as sp

from tutor.methods.least_squares import linearised
from tutor.methods.least_squares.linearised import Linearised, LinearisedInputs
from tutor.methods.shared.descent import show_system
from tutor.worksheet import Breakdown, Draw, Family, Input, Proposal, method
from tutor.worksheet.operations import identity, inexact, kernel, minimum, norm, solve
from tutor.worksheet.rewriting import constant
from tutor.worksheet.terms import Array, Matrix, Scalar, Vector


class Given(LinearisedInputs):
    lambda0 = Input.number(1, above=0)
    damping = Input[str]("choice", choices=("gradient", "constant", "adaptive")).optional()

    def check(self) -> None:
        self.damping = self.damping or ("gradient" if self.by_hand else "adaptive")
        super().check()
        self.is_searched |= self.damping == "adaptive"

    def default_step(self) -> str | sp.Expr:
        return "armijo" if self.damping == "gradient" else sp.S.One


def variant(draw: Draw, size: int) -> Proposal:
    damping = draw.integer(1, 2)
    return {**linearised.variant(draw, size, damping), "damping": "constant", "lambda0": damping}


@method({"residuals": "[2*(x2 - x1^2), 1 - x1]", "x0": "(-1, 1)", "iterations": 1}, variant)
class LevenbergMarquardt(Linearised):
    given: Given
    lambda_ = Family(Scalar, vital=True, asked=True)
    M: Matrix | None = None
    """The undamped matrix, where the normal equations are written."""

    def work(s) -> None:
        s.follows_g = s.given.damping == "gradient"
        if s.given.damping == "constant":
            s.theory = "levenberg_marquardt.theory"
        if s.given.damping == "adaptive":
            from tutor.methods.least_squares.trust_region import TrustRegion

            s.region = TrustRegion(lambda x: s.given.objective.f(Vector.floating(x)).raw)
        super().work()

    def direction(s, k: int) -> Vector:
        if s.given.damping == "adaptive":
            return s.within_region(k)
        g, first = s.g[k], constant(s.given.lambda0)
        s.lambda_[k] = minimum(first, norm(g)) if s.follows_g else first
        s.M = s.normal_matrix(k)
        A = s.M + s.lambda_[k] * identity(g)
        if (d := solve(A, -g)) is None:
            raise Breakdown("singular", "levenberg_marquardt.singular", damping=s.symbol(LM.lambda_, k))
        show_system(s, A, g)
        s.lead("descent.elimination")
        return d

    def within_region(s, k: int) -> Vector:
        damping, d = s.region.step(s.x[k].floats, *s.arrays(k))
        s.say("levenberg_marquardt.region", D=s.region.D, radius=s.region.used)
        s.lambda_[k] = Scalar.floating(damping)
        return kept_like(s.x[k], d)

    def state_options(s) -> None:
        s.say(f"levenberg_marquardt.damping.{s.given.damping}", first=s.given.lambda0.value)


@kernel
def kept_like(x: Vector, d: Array) -> Vector:
    return inexact(Vector(d))


kept_like.in_floats(lambda x, d: Vector.floating(d))

LM = LevenbergMarquardt
LM.lambda_.asked_if(lambda s, k: s.follows_g)
LM.lambda_.slip("larger-taken", lambda s, k: max(s.given.lambda0, norm(s.g[k])) if s.follows_g else None)
LM.d.slip("newton-sign", lambda s, k: None if s.M is None else -s.d[k])
LM.d.slip("undamped", lambda s, k: None if s.M is None else solve(s.M, -s.g[k]))
LM.d.slip("antigradient", lambda s, k: None if s.M is None else -s.g[k])
