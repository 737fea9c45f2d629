"""Going on from a student's own system, own list of points and own minimiser."""

from collections.abc import Iterable
from functools import lru_cache

import sympy as sp

from tutor.algebra.formulas import Undefined
from tutor.algebra.noise import NOISE, is_noise
from tutor.algebra.readable import to_float
from tutor.algebra.solving.points import FLOAT_NOISE, Point
from tutor.algebra.solving.systems import Budget
from tutor.methods.shared.candidates import Search, lowest
from tutor.methods.shared.kkt_cases import Candidate
from tutor.methods.shared.optimality import Site, is_defined
from tutor.notation.values import entries, shape_of, symbols_of
from tutor.worksheet.terms import Entries

_AFTER_A_SLIP = 3_000_000
_ROUNDING = 0.01
"""Three significant digits, truncated, are within this share of the value; three decimals within a tenth of it."""


@lru_cache(maxsize=64)
def search_from(search: Search, grad_L: Entries) -> Search:
    """The search that a wrong gradient of L leads to, if that has a finite list of points; else the right one."""
    P = search.P
    if grad_L == P.stationarity or not symbols_of(grad_L) <= {*P.x, *P.multipliers} or not search.lists_kkt:
        return search
    own = Search(P, Budget(_AFTER_A_SLIP), stationarity=grad_L)
    return own if own.lists_kkt and own.kkt else search


def best_of(search: Search, listed: list[Entries]) -> list[Candidate]:
    """The lowest feasible points in a list of candidates; none if the list is the right one."""
    if set(listed) == {one.site.x for one in search.kkt + search.irregular}:
        return []
    n = len(search.P.x)
    own = (locate(search, x) for x in listed if shape_of(x).rows == n and not symbols_of(x))
    return lowest(list(filter(None, own)))


def is_near(one: Entries, other: Iterable[float]) -> bool:
    """Whether the first could be a rounding of the second."""
    pairs = zip(map(float, entries(one)), map(float, other), strict=True)
    return all(abs(a - b) <= _ROUNDING * max(abs(b), 0.1) for a, b in pairs)


@lru_cache(maxsize=256)
def locate(search: Search, x: Entries) -> Candidate | None:
    """The feasible point that is meant by x, which may be rounded; None if it is not feasible."""
    P, best = search.P, lowest(search.candidates)
    for one in best + search.kkt + search.irregular:
        if is_near(x, one.site.rough) and entries(one.site.x) == entries(x):
            return one
    site = P.at(entries(x))
    if not is_defined(site.point, *P.formulas):
        return None
    if not (best and _is_as_low(site, best[0].height)):
        for one in best + search.candidates:
            if is_near(x, one.site.rough):
                return one
        if any(entry.is_Rational and entry.q > 20 and 10**12 % entry.q == 0 for entry in entries(x)):
            site = _blurred(site)
    if not site.is_feasible:
        return None
    try:
        return Candidate(site, site.multipliers)
    except Undefined:
        return Candidate(site, None, kind="kink")


def _is_as_low(site: Site, least: float) -> bool:
    gap = site.point.approximate(site.P.f) - least
    return site.is_feasible and site.point.exact and is_noise(gap, abs(least), NOISE / 10)


def _blurred(site: Site) -> Site:
    """A point in decimals: a constraint is active if the last digits can make it so."""
    P, point = site.P, site.point
    steps = [_ROUNDING / 10 * max(1, abs(float(entry))) for entry in site.x]

    def reach(constraint: sp.Expr) -> float:
        pairs = zip(P.slope(constraint), steps, strict=True)
        return sum(abs(point.approximate(slope)) * step for slope, step in pairs if is_defined(point, slope))

    noise = max([FLOAT_NOISE, *map(reach, P.g + P.h)])
    return Site(P, Point(dict(zip(P.x, map(to_float, site.x), strict=True)), noise))
