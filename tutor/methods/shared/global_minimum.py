"""The global verdict. Each proof is tried in the order in which a student would, and a decision procedure last."""

import math
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache

import sympy as sp

from tutor.algebra.analysis.growth import is_bounded
from tutor.algebra.analysis.positivity import is_everywhere, least_sign
from tutor.algebra.equality import Undecided
from tutor.algebra.formulas import Undefined
from tutor.algebra.solving.cones import NUMBERS, combination
from tutor.algebra.solving.decision import Region
from tutor.algebra.solving.lifting import is_algebraic
from tutor.algebra.solving.systems import Budget, OutOfBudget
from tutor.methods.shared.candidates import Search, lowest
from tutor.methods.shared.constraints import Constraints
from tutor.methods.shared.falling_ray import falling_ray
from tutor.methods.shared.kkt_cases import Candidate
from tutor.methods.shared.optimality import Program
from tutor.worksheet import Math, Message

OUTCOMES = ("optimal", "unbounded", "infeasible", "no-minimum", "best-candidate", "unknown")
_DECISIONS = 30_000_000
_FLOORS = (0, -1, -100, -(10**6))


class Verdict:
    """`argument` is the proof, or why there is none. `best` are the minimisers, or the lowest candidates."""

    def __init__(self, outcome: str, *argument: Message, best: Iterable[Candidate] = ()) -> None:
        self.outcome, self.argument, self.best = outcome, argument, list(best)

    @property
    def value(self) -> sp.Expr:
        return self.best[0].point.writable([self.best[0].site.P.f])[0]


@lru_cache(maxsize=256)
def search_of(P: Program) -> Search:
    return Search(P, Budget())


@lru_cache(maxsize=256)
def minimum(f: sp.Expr, constraints: Constraints) -> Verdict:
    """The global minimum of f within the constraints, or what stands in its place. Nothing is written on a sheet."""
    search = search_of(Program(f, constraints))
    for proof in (_contradiction, _convexity, _existence, _lower_bound, _ray, _decision):
        with suppress(OutOfBudget, Undecided, Undefined):
            if verdict := proof(search):
                return verdict
    return _unproved(search, _said(_gap(search)))


def _said(key: str, /, **parts: object) -> Message:
    return Message(f"global_minimum.{key}", **parts)


def _contradiction(search: Search) -> Verdict | None:
    """Farkas' lemma: affine constraints with no common point add up to a positive constant."""
    P = search.P
    if search.vertex is not None:
        return None
    names = [sp.Symbol(f"g{i}") for i, g in enumerate(P.g, 1) if P.is_affine(g)]
    names += [sp.Symbol(f"h{j}") for j, h in enumerate(P.h, 1) if P.is_affine(h)]
    weights = combination(P.rows(P.g), P.rows(P.h), P.row(sp.S.One), NUMBERS) or []
    scale = sp.lcm([weight.q for weight in weights if weight.is_Rational])
    total = sp.Add(*(scale * weight * name for weight, name in zip(weights, names, strict=True)))
    return Verdict("infeasible", _said("farkas", total=total, constant=scale))


def _convexity(search: Search) -> Verdict | None:
    if not search.kkt or search.convex.of_set is None or search.convex.of_f is None:
        return None
    of_set = _said("polyhedron" if search.P.constraints.is_polyhedron else "convex-set")
    ending = _said("strictly-convex" if search.convex.strictly else "convex")
    not_said_before = () if search.is_regular else search.convex.of_set
    return Verdict("optimal", *search.convex.of_f, *not_said_before, of_set, ending, best=search.kkt)


def _existence(search: Search) -> Verdict | None:
    """Weierstrass' theorem, on the feasible set or on a sublevel set in it."""
    P = search.P
    if not _is_closed_and_listed(search):
        return None
    if names := _bounding(P, []):
        reason = _said("compact", names=names)
    elif is_bounded([P.f], P.x):
        reason = _said("coercive")
    elif names := _bounding(P, [P.f]):
        reason = _said("coercive-on-set", names=names)
    else:
        return None
    if best := lowest(search.candidates):
        return Verdict("optimal", reason, _said("among-candidates"), best=best)
    return Verdict("infeasible", reason, _said("would-be-candidate"))


def _is_closed_and_listed(search: Search) -> bool:
    return all(map(_is_continuous, search.P.formulas)) and search.is_exhaustive


def _bounding(P: Program, capped: list[sp.Expr]) -> list[Math]:
    """Constraints that bound the set, with none to spare; nothing if all of them are not proved to."""
    needed = {Math("g_{i} ≤ 0", i=i): [g] for i, g in enumerate(P.g, 1)}
    needed |= {Math("h_{j} = 0", j=j): [h, -h] for j, h in enumerate(P.h, 1)}
    for spare in [None, *reversed(needed)]:
        rest = {name: sides for name, sides in needed.items() if name is not spare}
        if is_bounded([*capped, *(side for sides in rest.values() for side in sides)], P.x):
            needed = rest
        elif spare is None:
            return []
    return list(needed)


def _is_continuous(formula: sp.Expr) -> bool:
    """On a domain that is closed."""
    if is_everywhere(formula):
        return True
    is_root = formula.is_Pow and formula.exp.is_number and formula.exp > 0
    return bool(formula.is_Add or formula.is_Mul or is_root) and all(map(_is_continuous, formula.args))


def _lower_bound(search: Search) -> Verdict | None:
    f, best = search.P.f, lowest(search.candidates)
    if not best or not best[0].point.exact or not is_everywhere(f):
        return None
    value = best[0].point.brief(f)
    if value.has(sp.Float) or least_sign(f - value) is None:
        return None
    return Verdict("optimal", _said("lower-bound", excess=f - value, value=value), best=best)


def _ray(search: Search) -> Verdict | None:
    sites = [*filter(None, [search.vertex]), *(one.site for one in search.candidates[:3] if one.point.exact)]
    starts = [site.x.flat() for site in sites if not site.x.has(sp.CRootOf, sp.Float)]
    proof = falling_ray(search.P, starts)
    return Verdict("unbounded", *proof) if proof else None


def _decision(search: Search) -> Verdict | None:
    P, best = search.P, lowest(search.candidates)
    if not is_algebraic(P.formulas):
        return None
    region = Region(P.h, [-g for g in P.g], Budget(_DECISIONS))
    f = region.term(P.f)
    if not best and not region.holds_point():
        return Verdict("infeasible", _said("decided-infeasible"))
    if best and not best[0].point.exact:
        return None
    if best and not region.holds_point(f < math.floor(best[0].height) - 1):
        value = best[0].point.value(P.f)
        if not value.is_Rational and (verdict := _confined(search, region, best)):
            return verdict
        if not region.holds_point(f < region.term(value)):
            return Verdict("optimal", _said("decided-optimal"), best=best)
    floor = next((floor for floor in _FLOORS if not region.holds_point(f < floor)), None)
    if floor is None and not region.is_bounded_below(P.f, P.x):
        return Verdict("unbounded", _said("decided-unbounded"))
    if not search.is_exhaustive:
        return _unproved(search, _said("beaten")) if best else None
    bounded = _said("decided-bounded") if floor is None else _said("decided-floor", floor=sp.Integer(floor))
    return Verdict("no-minimum", bounded, _said("not-attained" if best else "no-candidate"))


def _confined(search: Search, region: Region, best: list[Candidate]) -> Verdict | None:
    """Weierstrass' theorem on a sublevel set. Being in rationals, it is far easier than an irrational bound."""
    P = search.P
    if not _is_closed_and_listed(search):
        return None
    level = sp.Rational(math.floor(1000 * best[0].height) + 2, 1000)
    radius = 100 * (1 + math.ceil(max(abs(entry) for one in best for entry in one.site.rough)))
    is_low = region.term(P.f - level) <= 0
    with suppress(OutOfBudget):
        if not any(region.holds_point(is_low, region.term(side * x) > radius) for x in P.x for side in (1, -1)):
            reason = _said("decided-confined", level=level, radius=sp.Integer(radius))
            return Verdict("optimal", reason, _said("among-candidates"), best=best)
    return None


def _gap(search: Search) -> str:
    """Why nothing is proved."""
    states = {case.state for case in search.cases + search.abnormal_cases}
    if "too-hard" in states:
        return "gap.budget"
    if "transcendental" in states and search.convex.of_f is not None:
        return "gap.convex"
    if search.is_exhaustive:
        return "gap.existence"
    return "gap.numerical" if "transcendental" in states else "gap.other"


def _unproved(search: Search, gap: Message) -> Verdict:
    if best := lowest(search.candidates):
        return Verdict("best-candidate", gap, _said("unproved"), best=best)
    return Verdict("unknown", gap, _said("nothing"))
