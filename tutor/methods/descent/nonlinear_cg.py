"""Nonlinear conjugate gradients: the antigradient plus β times the direction before."""

from collections.abc import Callable
from functools import partial

import sympy as sp

from tutor.methods.descent import variants
from tutor.methods.shared.armijo import BOUND, abridged, shortening, state_armijo, verdict
from tutor.methods.shared.descent import Descent, DescentInputs
from tutor.methods.shared.line import Line, Searching, step_input
from tutor.methods.shared.step_rules import Rule, search
from tutor.worksheet import Breakdown, Family, Input, Message, method
from tutor.worksheet.functions import defined
from tutor.worksheet.operations import dot, is_zero, kernel, maximum, minimum, norm
from tutor.worksheet.rewriting import named
from tutor.worksheet.terms import ZERO, Scalar, Vector

FORMULAS = ("fletcher-reeves", "polak-ribiere", "hestenes-stiefel")


def beta_of(rule: str, g: Vector, last: Line, let: Callable[[str, Scalar], Scalar] = named) -> Scalar | None:
    """Before any reset; None if its denominator is 0. A blend writes its ingredients with `let`."""
    FR = dot(g, g) / dot(last.g, last.g)
    if rule == "fletcher-reeves":
        return FR
    y = g - last.g
    if rule == "hestenes-stiefel":
        return None if is_zero(c := dot(last.d, y)) else dot(g, y) / c
    PR = dot(g, y) / dot(last.g, last.g)
    if rule == "polak-ribiere":
        return PR
    if rule == "polak-ribiere-plus":
        return maximum(let("β^{\\text{PR}}", PR), 0)
    FR, PR = let("β^{\\text{FR}}", FR), let("β^{\\text{PR}}", PR)
    if rule == "touati-ahmed-storey":
        return PR if 0 <= PR <= FR else FR
    return maximum(0, minimum(FR, PR))


class Given(DescentInputs):
    step = step_input(None, "am1")
    c2 = Input.number("1/10", above=0, below=1)
    beta = Input.choice(*FORMULAS, "polak-ribiere-plus", "touati-ahmed-storey", "hybrid")
    restart = Input.integer(least=1).optional()
    sigma = Input.number("1/10", least=0, below=1)

    def read_rule(self, step: str | sp.Expr) -> tuple[Rule, Message]:
        if step != "am1":
            return super().read_rule(step)
        words = Message("nonlinear_cg.am1.rule", rho=self.rho.value, c1=self.c1.value, sigma=self.sigma.value)
        return partial(search, step, partial(am1, self)), words


@method({"minimize": "x1^2 + x1*x2 + x2^2 - 3*x1", "x0": "(0, 0)"}, variants.quadratic)
class NonlinearCG(Descent):
    given: Given
    beta = Family(Scalar, asked=True)
    theory = "nonlinear_cg.theory"

    def direction(s, k: int) -> Vector:
        if k == 0:
            return -s.g[0]
        s.beta[k - 1] = s.share(k, s.g[k])
        return -s.g[k] + s.beta[k - 1] * s.d[k - 1]

    def share(s, k: int, g: Vector) -> Scalar:
        """β, or 0 for a restart."""
        if (period := s.given.restart) and k % period == 0:
            s.say("nonlinear_cg.reset.due", k=k, count=period)
        elif (beta := beta_of(s.given.beta, g, s.line, s.let)) is None:
            s.say("nonlinear_cg.reset.denominator")
        elif (slope := dot(g, -g + beta * s.d[k - 1])) < 0:
            return beta
        else:
            s.show(named("β", beta), beta)
            s.lead("nonlinear_cg.reset.with-it")
            s.show(slope)
            s.remark("nonlinear_cg.reset.uphill")
        return ZERO

    def state_options(s) -> None:
        s.say(f"nonlinear_cg.beta.{s.given.beta}")
        s.say("nonlinear_cg.restarts", bool(s.given.restart), count=s.given.restart)


def am1(given: Given, s: Searching, line: Line) -> Scalar:
    """Armijo's rule, which also looks ahead: the next direction must descend well."""
    rows = []
    for trial in shortening(s, line, s.let("s", abs(line.slope) / dot(line.d, line.d))):
        slope = bound = None
        is_lower = trial.verdict == "accepted"
        trial.verdict = "too-flat" if is_lower else trial.verdict
        if (g := gradient_ahead(line, trial.x, is_lower)) is not None and trial.f is not None:
            beta = beta_of(given.beta, g, line)
            d = -g if beta is None else -g + beta * line.d
            slope, bound = dot(g, d), -s.carry(given.sigma) * dot(g, g)
            if is_zero(g) or (is_lower and slope < bound):
                trial.verdict = "accepted"
        rows.append((trial.alpha, trial.f, trial.bound, slope, bound, verdict(trial)))
        if trial.verdict == "accepted":
            break
    state_armijo(s, line, "nonlinear_cg.am1.test")
    s.table(("α", "f", BOUND, "g^T d", "-σ\\,g^T g", None), abridged(rows))
    if trial.verdict != "accepted":
        raise Breakdown("line-search-failed", "armijo.no-step", count=len(rows))
    return trial.alpha


@kernel
def gradient_ahead(line: Line, x: Vector, is_lower: bool) -> Vector | None:
    return defined(line.gradient, x)


@gradient_ahead.in_floats
def _only_where_lower(line: Line, x: Vector, is_lower: bool) -> Vector | None:
    """Elsewhere a gradient of 0 may be an underflow."""
    return defined(line.gradient, x) if is_lower else None


def by_other_formula(rule: str, s: NonlinearCG, k: int) -> Scalar | None:
    return None if rule == s.given.beta else beta_of(rule, s.g[k + 1], s.line)


for formula in FORMULAS:
    NonlinearCG.beta.slip(formula, partial(by_other_formula, formula))
NonlinearCG.beta.slip("norms-not-squared", lambda s, k: norm(s.g[k + 1]) / norm(s.g[k]))
NonlinearCG.beta.slip("not-reset", lambda s, k: beta_of(s.given.beta, s.g[k + 1], s.line))
NonlinearCG.d.slip("gradient-not-negated", lambda s, k: s.g[k] + s.beta[k - 1] * s.d[k - 1] if k else s.g[k])
NonlinearCG.d.slip("beta-subtracted", lambda s, k: -s.g[k] - s.beta[k - 1] * s.d[k - 1], since=1)
NonlinearCG.d.slip("antigradient", lambda s, k: -s.g[k], since=1)
