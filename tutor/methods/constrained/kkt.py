"""Solves a constrained problem by its KKT conditions, and proves what can be proved of the global minimum."""

from collections.abc import Iterable

import sympy as sp

from tutor.algebra.formulas import gradient
from tutor.algebra.noise import SEARCH
from tutor.algebra.readable import to_float
from tutor.methods.constrained.candidate_list import compare_candidates, state_optimum
from tutor.methods.constrained.case_by_case import go_through_cases
from tutor.methods.constrained.feasible_region import with_candidates
from tutor.methods.constrained.kkt_multipliers import WithMultipliers, active_step, balancing
from tutor.methods.constrained.kkt_variants import kkt_variant
from tutor.methods.constrained.own_points import best_of, locate, search_from
from tutor.methods.constrained.point_notation import numbered, say_all
from tutor.methods.constrained.regularity import discuss_regularity
from tutor.methods.shared.candidates import are_solved
from tutor.methods.shared.global_minimum import OUTCOMES, minimum, search_of
from tutor.methods.shared.kkt_cases import Candidate, are_isolated
from tutor.methods.shared.optimality import Site
from tutor.notation.plain import plain
from tutor.notation.values import ValueSet, each
from tutor.worksheet import Condition, Free, Function, Math, Single, at_most, equals, method, narration
from tutor.worksheet.operations import operation
from tutor.worksheet.rewriting import named
from tutor.worksheet.terms import Scalar, Vector

_ARGUMENTS = ("", "(x)", "(x,lambda)", "(x,mu)", "(x,lambda,mu)")
_OF_L = ("lagrangiana", *(f"L{a}" for a in _ARGUMENTS))
_OF_GRADIENT = ("stazionarietà", *(f"∇L{a}" for a in _ARGUMENTS))
_OF_IRREGULAR = ("irregular", "punti_irregolari", "punti_non_regolari")
_MOST_CHECKED = 8
_LONGEST = 15_000
"""In characters: a longer answer could not be read back."""


@method({"minimize": "x1 + x2", "subject_to": "x1^2 + x2^2 <= 2, x1 >= 0"}, kkt_variant)
class KKT(WithMultipliers):
    L = Single(Scalar, "L", name="lagrangian", asked=True, aliases=_OF_L)
    grad_L = Single(Vector, "∇_x L", name="stationarity", asked=True, aliases=_OF_GRADIENT)
    irregular_points = Single(ValueSet, keep_exact=True, aliases=_OF_IRREGULAR)
    kkt_points = Single(ValueSet, asked=True, keep_exact=True, aliases=("KKT", "punti_kkt"))
    sufficient_points = Single(ValueSet, keep_exact=True)
    necessary_points = Single(ValueSet, keep_exact=True)
    failing_points = Single(ValueSet, keep_exact=True)
    outcome = Single(str, asked=True, words=OUTCOMES, aliases=("esito",))
    x_star = Single(Vector, asked=True, keep_exact=True, aliases=("x_opt", "x_min"))
    f_star = Single(Scalar, asked=True, keep_exact=True, aliases=("f(x*)", "f_opt", "f_min"))
    active = active_step("x^*", "x*", asked=False)
    lambda_ = Single(
        Vector, name="lambda_star", asked=True, keep_exact=True, last=True, words=("none",), aliases=("lambda",)
    )
    mu = Single(Vector, name="mu_star", asked=True, keep_exact=True, last=True, words=("none",), aliases=("mu",))

    def work(s) -> None:
        P = s.given.P
        sums = " + ∑_i λ_i g_i" * bool(P.g) + " + ∑_j μ_j h_j" * bool(P.h)
        s.L = defined_as("f" + sums, P.lagrangian)
        s.grad_L = Vector(P.stationarity if s.keeps(KKT.L) else gradient(s.L.value, P.x))

        # The irregular points, where a minimiser need have no multipliers.
        s.search = search = search_of(P)
        discuss_regularity(s, search)
        if are_solved(search.abnormal_cases) and are_isolated(search.abnormal):
            s.irregular_points = points(search.irregular)

        # The KKT points: for each active set, ∇L = 0 with g = 0 in it and λ = 0 outside.
        go_through_cases(s, search)
        s.solved = search_from(search, s.grad_L.value)
        if s.solved.lists_kkt:
            s.kkt_points = points(s.solved.kkt)
        compare_candidates(s, search)
        s.sort_by_second_order()

        # If a minimum exists, it is at the lowest of them all.
        s.verdict = minimum(P.f, P.constraints)
        s.outcome = s.verdict.outcome
        if s.verdict.best:
            s.best = s.lowest()
            s.x_star = Vector(s.best[0].site.x)
            at = locate(search, s.x_star.value) or s.best[0]
            s.f_star = s.optimal_value(s.x_star, at.site)
            if P.g:
                s.active = numbered(at.site.active)
            s.multipliers_at(at)

    def sort_by_second_order(s) -> None:
        candidates = s.search.kkt if s.search.lists_kkt else []
        steps = {1: KKT.sufficient_points, 0: KKT.necessary_points, -1: KKT.failing_points}
        for side, step in steps.items():
            if found := [one for one in candidates if one.curvature and one.curvature.sign == side]:
                s.write(step, points(found))

    def lowest(s) -> list[Candidate]:
        """Of the points as they have been listed."""
        if not s.has(KKT.kkt_points):
            return s.verdict.best
        irregular = s.irregular_points if s.has(KKT.irregular_points) else ()
        own = best_of(s.search, [*s.kkt_points, *irregular])
        return own if own and set(own) != set(s.verdict.best) else s.verdict.best

    def optimal_value(s, x: Vector, site: Site) -> Scalar:
        """Of the function as it was given. Long coordinates are not written into it."""
        f, maximize = s.given.objective.f, s.given.objective.maximize
        is_long = x.value.has(sp.CRootOf) or sp.count_ops(x.value) > 12
        if x.value != site.x or (x.exact and not is_long):
            return -f(x) if maximize else f(x)
        value = site.point.writable([f.formula])[0]
        return defined_as("-f(x^*)", -value) if maximize else defined_as("f(x^*)", value)

    def multipliers_at(s, at: Candidate) -> None:
        found, best = at.multipliers, s.verdict.best[0]
        if s.grad_L.value != s.given.P.stationarity and at.kind == "kkt":
            found = balancing(s.grad_L.value, at.site) or found
        if found is None and abs(at.height - best.height) > SEARCH:
            at, found = best, best.multipliers  # a wrong point without any leaves nothing to follow
        s.write_multipliers(at.site, found)

    def state(s) -> None:
        s.given.state(s)

    @narration
    def conclude(s) -> None:
        if s.verdict.best:
            check_stationarity(s)
        state_optimum(s, s.verdict, s.given.objective.maximize)
        s.picture(lambda: with_candidates(s.search, s.verdict))


def defined_as(formula: str, value: sp.Expr) -> Scalar:
    """A value whose only working is its definition."""
    return operation(formula)(lambda: Scalar(value))()


def points(candidates: Iterable[Candidate]) -> ValueSet:
    found = ValueSet(dict.fromkeys(one.site.x for one in candidates))
    is_long = any(x.has(sp.CRootOf) for x in found) and len(plain(found)) > _LONGEST
    return each(to_float, found) if is_long else found


def standard_form(s: KKT) -> None:
    f = Scalar(s.given.P.f)
    s.heading("kkt.standard-form")
    s.show(named("f(x)", f), f)
    s.given.constraints.write_standard_form(s)


def kkt_system(s: KKT) -> None:
    P = s.given.P
    s.heading("kkt.system")
    s.say("kkt.system-stationarity")
    for entry in P.stationarity:
        s.pose("{entry} = 0", entry=entry)
    if P.g:
        s.say("kkt.system-complementarity")
    for multiplier, g in zip(P.constraints.lambdas, P.g, strict=True):
        s.pose("{m} ({g}) = 0, \\quad {m} ≥ 0", m=multiplier, g=g)
    if conditions := [Math("g_i(x) ≤ 0")] * bool(P.g) + [Math("h_j(x) = 0")] * bool(P.h):
        s.say("kkt.system-feasibility", conditions=conditions)


def existence(s: KKT) -> None:
    s.heading("kkt.global")
    say_all(s, s.verdict.argument)
    s.heading("common.conclusion")


def check_stationarity(s: KKT) -> None:
    """Puts the numbers back into the gradient of L, where they are simple enough to follow."""
    P = s.given.P
    if s.multipliers is None or not P.lagrangian.is_polynomial():
        return
    numbers = s.site.brief((*P.x, *s.multipliers))
    if len(numbers) <= _MOST_CHECKED and not numbers.has(sp.Float):
        grad_L = Function("∇_x L", Vector(P.stationarity), P.x + P.multipliers)
        s.lead("kkt.check")
        s.show(grad_L(Vector(numbers, "x^*" + ", λ^*" * bool(P.g) + ", μ^*" * bool(P.h))))


def other_minimisers(s: KKT) -> Free:
    P, search, verdict = s.given.P, s.search, s.verdict

    def is_as_good(x: Vector) -> list[Condition]:
        """Rounding moves f either way, so it has to equal a proved minimum, not only to be no larger."""
        f, *rest = (Function("", Scalar(formula), P.x)(x) for formula in P.formulas)
        g, h, least = rest[: len(P.g)], rest[len(P.g) :], Scalar(verdict.value)
        is_low = equals(f, least) if verdict.outcome == "optimal" else at_most(f, least)
        return [*(at_most(g_i, 0) for g_i in g), *map(equals, h), is_low]

    is_only = bool(search.kkt) and search.convex.strictly
    is_all = s.best is not verdict.best or (are_isolated(s.best) and (is_only or search.is_exhaustive))
    return Free(options=lambda: [one.site.x for one in s.best], conditions=None if is_all else is_as_good)


def negated(s: KKT, multipliers: Iterable[sp.Symbol]) -> Scalar:
    return Scalar(s.given.P.lagrangian.xreplace({m: -m for m in multipliers}))


def not_reversed(s: KKT) -> Scalar:
    constraints = s.given.constraints
    signs = [relation.sign for relation in constraints.relations if relation.sign != "="]
    return negated(s, (m for m, sign in zip(constraints.lambdas, signs, strict=True) if sign == ">="))


def with_rejected(s: KKT, feasible: bool) -> ValueSet:
    sites = [Site(case.P, point) for case in s.solved.cases for point in case.solutions.rejected]
    return points(s.solved.kkt + [Candidate(x, None) for x in sites if x.is_feasible == feasible])


def highest(s: KKT) -> Vector:
    return Vector(max(s.search.candidates, key=lambda one: one.height).site.x)


KKT.L.before(standard_form)
KKT.grad_L.after(kkt_system)
KKT.outcome.before(existence)
KKT.irregular_points.asked_if(lambda s: not s.given.constraints.is_polyhedron)
KKT.outcome.asked_if(lambda s: s.verdict.outcome not in ("best-candidate", "unknown"))

KKT.L.slip("inequality-not-reversed", not_reversed)
KKT.L.slip("constraints-subtracted", lambda s: negated(s, s.given.P.multipliers))
KKT.L.slip("equalities-subtracted", lambda s: negated(s, s.given.constraints.mus))
KKT.L.slip("objective-not-negated", lambda s: s.L - 2 * s.given.P.f if s.given.objective.maximize else None)
KKT.grad_L.also(lambda s: Vector(s.given.P.stationarity))
KKT.kkt_points.slip("negative-multiplier-kept", lambda s: with_rejected(s, feasible=True))
KKT.kkt_points.slip("infeasible-point-kept", lambda s: with_rejected(s, feasible=False))
KKT.kkt_points.slip("irregular-point-counted", lambda s: points(s.solved.kkt + s.solved.irregular))
KKT.outcome.slip(
    "kkt-point-taken-for-minimum",
    lambda s: "optimal" if s.outcome in ("unbounded", "no-minimum") and s.search.kkt else None,
)
KKT.outcome.slip("irregular-point-missed", lambda s: "no-minimum" if s.verdict.best and not s.search.kkt else None)
KKT.x_star.free(other_minimisers)
KKT.x_star.follows(lambda s, x: locate(s.search, x.value) is not None)
KKT.x_star.slip("wrong-candidate", highest)
