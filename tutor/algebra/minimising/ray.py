"""Where a φ(α) that is no polynomial may be least: found in floats, then made exact and proved where possible."""

from functools import lru_cache
from typing import Literal, NamedTuple

import sympy as sp

from tutor.algebra.analysis.convexity import convexity
from tutor.algebra.analysis.kinks import breakpoints
from tutor.algebra.analysis.limits import one_sided
from tutor.algebra.equality import sign
from tutor.algebra.formulas import Undefined, compiled, derivative, evaluate
from tutor.algebra.minimising.ray_floats import TIE, sampled_minima
from tutor.algebra.noise import SEARCH, is_noise
from tutor.algebra.readable import to_float
from tutor.algebra.solving.recognition import exact_root, is_small_ratio, is_tame
from tutor.algebra.solving.roots import real_roots

_MOST_CANDIDATES = 5


class RayMinimum(NamedTuple):
    """`argument` says why the least of the `candidates` is the minimiser: rational, convex or, with no proof, sampled.

    `escape` is a place towards which φ falls below them all, and its limit there (None if that is not known).
    """

    candidates: list[sp.Expr]
    argument: Literal["rational", "convex", "sampled"]
    reach: float
    escape: tuple[sp.Expr, sp.Expr | None] | None


@lru_cache(maxsize=256)
def minimum_on_ray(phi: sp.Expr, alpha: sp.Symbol, scale: float, limit: sp.Expr | None) -> RayMinimum:
    """Over 0 < α <= limit, for a φ that falls at 0. The samples are spread about α = `scale`."""

    def in_range(points: list[sp.Expr]) -> list[sp.Expr]:
        return [a for a in points if sign(a) > 0 and (limit is None or sign(limit - a) >= 0)]

    slope = derivative(phi, alpha)
    value = compiled(phi, (alpha,))
    found = sampled_minima(value, compiled(slope, (alpha,)), scale, None if limit is None else float(limit), 32)
    breaks = in_range(breakpoints(phi, alpha))
    ends = [float(end) for end in (*breaks, limit) if end is not None]
    if is_rational := is_small_ratio(slope, alpha) and phi.is_rational_function(alpha):
        inner = in_range(real_roots(sp.numer(sp.cancel(slope)), alpha))
    else:
        lowest = sorted(found.minima, key=lambda point: (float(f"{point[1]:.12g}"), point[0]))[:_MOST_CANDIDATES]
        inner = [
            exact_root(slope, alpha, a) for a, _ in lowest if not any(is_noise(a - end, a, SEARCH) for end in ends)
        ]
    points = {to_float(a) if a.has(sp.CRootOf) else a for a in (*inner, *breaks, limit) if a is not None}
    candidates = sorted((a for a in points if _has_value(phi, alpha, a)), key=float)
    least = min((float(evaluate(phi, (alpha,), (a,))) for a in candidates), default=float("inf"))
    sides = [(a, side) for a in breaks if not _has_value(phi, alpha, a) for side in "-+" if (a, side) != (limit, "+")]
    if limit is None and (is_rational or found.escapes or not value(found.reach) > value(0.0)):
        sides.append((sp.oo, "-"))
    limits = [(a, one_sided(phi, alpha, a, side)) for a, side in sides]
    lower = [(a, end) for a, end in limits if end is not None and end < least - TIE]
    escape: tuple[sp.Expr, sp.Expr | None] | None = min(lower, key=lambda pair: pair[1], default=None)
    sampled = min((v for _, v in [*found.minima, *filter(None, [found.edge])]), default=least)
    is_settled = bool(candidates) and (is_rational or not found.escapes or float(min(candidates, key=value)) in ends)
    if escape is None and (not is_settled or sampled < least - 100 * SEARCH * (1 + abs(least))):
        escape = (sp.Float(found.edge[0] if found.edge else found.reach), None)
    if escape is not None:
        return RayMinimum(candidates, "sampled", found.reach, escape)
    if is_rational and all(end is not None for _, end in limits):
        return RayMinimum(candidates, "rational", found.reach, None)
    return RayMinimum(candidates, "convex" if _is_convex(phi, alpha, breaks) else "sampled", found.reach, None)


def _has_value(phi: sp.Expr, alpha: sp.Symbol, a: sp.Expr) -> bool:
    try:
        evaluate(phi, (alpha,), (a,))
    except (Undefined, OverflowError):
        return False
    return True


def _is_convex(phi: sp.Expr, alpha: sp.Symbol, breaks: list[sp.Expr]) -> bool:
    """Everywhere; or, as with logarithms, by a rational φ″ that stays positive up to the end of the domain."""
    bend = derivative(derivative(phi, alpha), alpha)
    if is_small_ratio(bend, alpha) and len(breaks) <= 1 and not any(_has_value(phi, alpha, 2 * end) for end in breaks):
        turns = [a for part in sp.fraction(sp.cancel(bend)) for a in real_roots(part, alpha) if sign(a) > 0]
        if sign(bend.subs(alpha, 0)) > 0 and all(breaks and sign(a - breaks[0]) >= 0 for a in turns):
            return True
    return is_tame(phi) and bool(convexity(phi, (alpha,)).holds)
