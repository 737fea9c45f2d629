"""The quadratic penalty method, on which the augmented Lagrangian builds."""

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

import sympy as sp

from tutor.algebra.analysis.limits import final_sign, limit
from tutor.algebra.equality import Undecided
from tutor.algebra.formulas import Undefined
from tutor.methods.constrained_iterative.merit import Piece
from tutor.methods.constrained_iterative.minimisers import Path, simplest
from tutor.methods.constrained_iterative.problem_variants import cut_off_minimum
from tutor.methods.constrained_iterative.sequential import MeritInputs, Sequential, along, for_positive_weight
from tutor.notation.values import symbol
from tutor.worksheet import Draw, Family, Function, Input, Message, Proposal, Single, method, narration
from tutor.worksheet.operations import is_zero, maximum, operation, stacked
from tutor.worksheet.rewriting import folded, simplified
from tutor.worksheet.terms import Entries, Matrix, Scalar, Vector

R = symbol("r")
_LARGEST_HESSIAN = 4


class PenaltyInputs(MeritInputs):
    r0 = Input.number(1, above=0)
    growth = Input.number(10, above=1)

    def check(self) -> None:
        self.merit = self.read_merit(self.r0, reserved=R)


def variant(draw: Draw, size: int, *relations: str) -> Proposal:
    problem = cut_off_minimum(draw, size, draw.choice(relations))
    return {**problem, "r0": draw.choice((1, 1, 2, "1/2")), "growth": draw.choice((2, 4, 10)), "iterations": 2}


class Penalising(Sequential):
    mu = Family(Vector, "μ^{({k})}", asked=True)
    violation = Family(Scalar, "v_{k}", aliases=("violazione_*", "viol_*"), vital=True)
    r = Family(Scalar, vital=True)


@method(
    {"minimize": "x1^2 + 2*x2^2", "subject_to": "x1 + x2 >= 3", "iterations": 2},
    lambda draw, size: variant(draw, size, "=", "<="),
)
class Penalty(Penalising):
    given: PenaltyInputs
    x_r = Single(Vector, "x(r)", asked="by-hand")
    lambda_r = Single(Vector, "λ(r)", asked="by-hand")
    mu_r = Single(Vector, "μ(r)", asked="by-hand")
    x_limit = Single(Vector, "x^*", asked="by-hand", aliases=("x_lim", "x_limite"))
    lambda_limit = Single(Vector, "λ^*", asked="by-hand", aliases=("lambda_lim", "lambda_limite"))
    mu_limit = Single(Vector, "μ^*", asked="by-hand", aliases=("mu_lim", "mu_limite"))
    hessian_r = Single(Matrix, "H(r)", aliases=("hessian", "H"))
    kappa_r = Single(Scalar, "κ(r)", aliases=("kappa",))
    letter = "P"

    def work(s) -> None:
        P, r, x, f, v = s.given.merit, s.r, s.x, s.f, s.violation
        if path := s.write_path(Penalty.x_r, R):
            s.follow(path)
        loop = s.begin("v_k", tests_after=True, order=Message("penalty.order"))
        for k in loop:
            r[k] = s.weight(r, k, s.given.r0, s.given.growth)
            x[k] = s.minimiser(r[k])
            g = s.value(s.given.g, k)
            h = s.value(s.given.h, k)
            if P.g:
                s.lambda_[k] = 2 * r[k] * excess(g)
            if P.h:
                s.mu[k] = 2 * r[k] * h
            v[k] = largest_modulus(excess(g), h)
            f[k] = s.given.objective.f(x[k])
            is_last = loop.stops(x[k], v[k], f[k])
            loop.note("r_k", r[k])
            if is_last:
                break

    def follow(s, path: Path) -> None:
        """The multipliers as formulas in r, the limits, and the Hessian."""
        P, r, piece = replace(s.given.merit, weight=R), Scalar(R), path.piece
        if P.g:
            g = s.on_path(s.given.g, s.x_r)
            s.remark("penalty.signs")
            if s.x_r.value != path.x:
                piece = tuple(i for i, gi in enumerate(g.value) if final_sign(gi, R, sp.oo) > 0)
            s.lambda_r = folded(simplified(2 * r * excess_on(g, piece), simplest))
        if P.h:
            h = s.on_path(s.given.h, s.x_r)
            s.mu_r = folded(simplified(2 * r * h, simplest))
        s.say("penalty.limits")
        s.write_limit(Penalty.x_limit, s.x_r, R, sp.oo)
        if P.g:
            s.write_limit(Penalty.lambda_limit, s.lambda_r, R, sp.oo)
        if P.h:
            s.write_limit(Penalty.mu_limit, s.mu_r, R, sp.oo)
        s.say_if_outside()
        if 1 < len(P.variables) <= _LARGEST_HESSIAN:
            s.condition(Function("∇^2 P", Matrix(P.hessian(piece)), P.variables)(s.x_r))

    def condition(s, hessian: Matrix) -> None:
        s.hessian_r = H = folded(simplified(hessian, simplest))
        if (extremes := _extreme_eigenvalues(H.value)) is None:
            s.say("penalty.stiffens")
            return
        low, high = extremes
        s.say("penalty.eigenvalues", H=s.hessian_r, low=low, high=high)
        s.kappa_r = simplified(Scalar(high) / Scalar(low), simplest)

    @narration
    def say_if_outside(s) -> None:
        if s.has(Penalty.x_limit):
            with suppress(Undefined, Undecided):
                g, h = s.given.g(s.x_limit), s.given.h(s.x_limit)
                s.say("penalty.limit-outside", any(gi > 0 for gi in g) or not is_zero(h))

    def state_options(s) -> None:
        s.say("penalty.with", r0=s.given.r0.value, growth=s.given.growth.value)

    def idea(s) -> None:
        s.say("penalty.idea")
        s.given.constraints.write_standard_form(s)
        s.say_why_global()


def largest_modulus(*vectors: Vector) -> Scalar:
    norms = [_norm(v) for v in vectors if len(v)]
    return maximum(*norms) if norms[1:] else norms[0]


@operation("‖{v}‖_∞")
def _norm(v: Vector) -> Scalar:
    return max(map(abs, v))


@operation("\\max(0, {g})")
def excess(g: Vector) -> Vector:
    return stacked(max(entry, 0 * entry) for entry in g)


@operation("\\max(0, {g})")
def excess_on(g: Vector, piece: Piece) -> Vector:
    """Of formulas in r, of which those of the piece are positive when r is large."""
    return stacked(entry if i in piece else 0 for i, entry in enumerate(g))


@lru_cache(maxsize=32)
def _extreme_eigenvalues(H: Entries) -> tuple[sp.Expr, sp.Expr] | None:
    """The least and the greatest for large r, if the characteristic polynomial splits into short quadratics."""
    if not all(entry.is_rational_function(R) and sp.count_ops(entry) < 30 for entry in H):
        return None
    t = sp.Dummy()
    factors = [factor for factor, _ in sp.factor_list(sp.numer(sp.together(H.charpoly(t).as_expr(t))), t)[1]]
    if any(sp.degree(factor, t) > 2 for factor in factors):
        return None
    roots = [simplest(root) for factor in factors for root in sp.roots(factor, t)]
    roots.sort(key=lambda root: root.evalf(50, subs={R: 10**12}))
    return (roots[0], roots[-1]) if roots[0] != 0 and all(sp.count_ops(root) < 25 for root in roots) else None


def _say_if_ill_conditioned(s: Penalty) -> None:
    with suppress(Undefined):
        s.say("penalty.ill-conditioned", limit(s.kappa_r.value, R, sp.oo) is sp.oo)


Penalising.r.follows(lambda s, r: r > 0)
Penalty.kappa_r.after(_say_if_ill_conditioned)
Penalty.x_r.free(lambda s: for_positive_weight(s.x_r, s.path.ties if s.path else ()))
Penalty.lambda_r.free(lambda s: for_positive_weight(s.lambda_r))
Penalty.mu_r.free(lambda s: for_positive_weight(s.mu_r))
Penalty.kappa_r.free(lambda s: for_positive_weight(s.kappa_r))
Penalty.x.also(lambda s, k: along(s.x_r, R, s.r[k]) if s.is_on_path else None)
Penalty.x.slip("half-weight", lambda s, k: s.slipped(replace(s.merit, weight=s.merit.weight / 2)))
Penalty.x_r.slip("half-weight", lambda s: Vector(s.x_r.value.subs(R, R / 2)))
Penalty.lambda_r.slip("maximum-dropped", lambda s: 2 * Scalar(R) * s.given.g(s.x_r))
Penalty.lambda_.slip("maximum-dropped", lambda s, k: 2 * s.r[k] * s.given.g(s.x[k]))
