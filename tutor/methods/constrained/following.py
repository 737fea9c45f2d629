"""Going on from a student's own system, own list of points and own minimiser."""

from functools import lru_cache

import sympy as sp

from tutor.algebra.formulas import Undefined
from tutor.algebra.readable import to_float
from tutor.algebra.solving.points import Point
from tutor.algebra.solving.systems import Budget
from tutor.methods.constrained.cases import Candidate, is_defined
from tutor.methods.constrained.conditions import Program, Site
from tutor.methods.constrained.proofs import Verdict
from tutor.methods.constrained.search import Search, lowest
from tutor.notation.values import Matrix, Value, ValueSet, entries, shape_of, symbols_of

_AFTER_A_SLIP = 3_000_000
_ROUNDING = 0.01
"""Three significant digits, truncated, are within this share of the value; three decimals within a tenth of it."""


@lru_cache(maxsize=64)
def own_search(search: Search, stationarity: Matrix) -> Search:
    """The search that a wrong gradient of L leads to, if that has a finite list of points; else the right one."""
    program = search.program
    if stationarity == program.stationarity or not symbols_of(stationarity) <= {*program.x, *program.multipliers}:
        return search
    if not search.is_listed:
        return search
    own = Search(program, Budget(_AFTER_A_SLIP), stationarity=stationarity)
    return own if own.is_listed and own.kkt else search


def best_of(search: Search, verdict: Verdict, points: ValueSet | None, irregular: ValueSet | None) -> list[Candidate]:
    """The minimisers; or, from lists of candidates that are not the right ones, the lowest feasible points in them."""
    members = [*(points or ()), *(irregular or ())]
    if points is None or set(members) == {one.site.x for one in search.kkt + search.irregular}:
        return verdict.best
    n = len(search.program.x)
    own = [locate(search, member) for member in members if shape_of(member).rows == n and not symbols_of(member)]
    best = lowest([one for one in own if one is not None])
    return best if best and set(best) != set(verdict.best) else verdict.best


def is_near(one: Value, other: Value) -> bool:
    """Whether the first could be a rounding of the second."""
    pairs = zip(map(float, entries(one)), map(float, entries(other)), strict=True)
    return all(abs(a - b) <= _ROUNDING * max(abs(b), 0.1) for a, b in pairs)


@lru_cache(maxsize=256)
def locate(search: Search, x: Value) -> Candidate | None:
    """The feasible point that is meant by x, which may be rounded; None if it is not feasible."""
    program, best = search.program, lowest(search.candidates)
    for one in best + search.kkt + search.irregular:
        if is_near(x, one.rough) and entries(one.site.x) == entries(x):
            return one
    site = Site(program, Point(dict(zip(program.x, entries(x), strict=True))))
    if not all(is_defined(formula, site.point) for formula in (program.f, *program.g, *program.h)):
        return None
    exactly = site.is_feasible and site.point.exact
    if not (
        exactly and best and abs(site.point.approximate(program.f) - best[0].height) <= 1e-13 * abs(best[0].height)
    ):
        if meant := next((one for one in best + search.candidates if is_near(x, one.rough)), None):
            return meant
        if any(entry.is_Rational and entry.q > 20 and 10**12 % entry.q == 0 for entry in entries(x)):
            site = _blurred(program, site)
    if not site.is_feasible:
        return None
    try:
        return Candidate(site, site.multipliers)
    except Undefined:
        return Candidate(site, None, kind="kink")


def _blurred(program: Program, site: Site) -> Site:
    """A point in decimals: a constraint is active if the last digits can make it so."""
    steps = [_ROUNDING / 10 * max(1, abs(float(entry))) for entry in site.x]
    slopes = (program.slope(c) for c in program.g + program.h)
    reach = [
        sum(
            abs(site.point.approximate(s)) * step
            for s, step in zip(slope, steps, strict=True)
            if is_defined(s, site.point)
        )
        for slope in slopes
    ]
    coordinates: dict[sp.Symbol, sp.Expr] = dict(zip(program.x, map(to_float, site.x), strict=True))
    return Site(program, Point(coordinates, noise=max([1e-8, *reach])))
