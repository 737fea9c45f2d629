"""Exact line search in a run to a tolerance."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
import sympy as sp

from tutor.algebra.formulas import compiled
from tutor.algebra.minimising.ray_floats import sampled_minima
from tutor.algebra.noise import ROUNDING
from tutor.methods.shared.line import Line, Searching
from tutor.methods.shared.objective import ALPHA, Objective
from tutor.notation.values import vector
from tutor.worksheet import Breakdown
from tutor.worksheet.rewriting import magnitude
from tutor.worksheet.terms import Array, Scalar, Vector

_HIGHEST_DEGREE = 12
_SPLIT = ROUNDING ** (1 / 4)
"""By about this share rounding moves a multiple root off the real axis."""


def least(s: Searching, line: Line, end: sp.Expr | None) -> float:
    degree, limit = line.objective.degree, None if end is None else float(end)
    search = _by_sampling if degree is None or degree > _HIGHEST_DEGREE else _of_polynomial
    if (found := search(line, limit)) is None:
        raise Breakdown("unbounded", "exact_search.unbounded", d=s.symbol(Searching.d, line.k))
    return found


def _of_polynomial(line: Line, limit: float | None) -> float | None:
    bends = _bends(line.objective)(line.x.floats, line.d.floats)
    p = np.trim_zeros(np.append(bends, (float(line.slope), 0.0)), "f")
    if not np.isfinite(p).all():
        raise OverflowError
    if limit is None and p[0] < 0:
        return None
    roots = [-p[1] / (2 * p[0])] if len(p) == 3 else np.roots(np.polyder(p))
    candidates = sorted(z.real for z in roots if abs(z.imag) < _SPLIT * z.real and z.real < (limit or math.inf))
    return float(min(candidates + ([limit] if limit else []), key=lambda a: np.polyval(p, a), default=0.0))


@lru_cache(maxsize=16)
def _bends(objective: Objective) -> Callable[[Array, Array], Array | np.float64]:
    """The coefficients of φ from the highest down to that of α², as a function of x and d."""
    if objective.quadratic:
        Q = objective.quadratic[0].floats
        return lambda x, d: d @ Q @ d / 2
    d = tuple(sp.Dummy(real=True) for _ in objective.variables)
    terms = [objective.formula]
    for order in range(1, (objective.degree or 0) + 1):
        terms.append(sum(terms[-1].diff(v) * e for v, e in zip(objective.variables, d, strict=True)) / order)
    function = compiled(vector(terms[:1:-1]), objective.variables + d)
    return lambda x, d: function(np.concatenate([x, d]))


def _by_sampling(line: Line, limit: float | None) -> float | None:
    def phi(alpha: float) -> float:
        return float(line.objective.f(line.at(Scalar.floating(alpha))))

    def slope(alpha: float) -> float:
        return float(line.slope_at(line.at(Scalar.floating(alpha))))

    scale = (1 + magnitude(line.x)) / magnitude(line.d)
    found = sampled_minima(phi, slope, scale, limit, 2)
    if found.lowest is not None and not found.escapes:
        return float(found.lowest[0])
    if line.objective.formula is not None and _is_unbounded(line, scale, limit):
        return None
    where = found.edge[0] if found.edge else found.reach
    raise Breakdown("line-search-failed", "exact_search.keeps-falling", where=where)


def _is_unbounded(line: Line, scale: float, limit: float | None) -> bool:
    """Floats cannot tell a function that has no lower bound from one that does not attain it; limits can."""
    from tutor.algebra.minimising.ray import minimum_on_ray

    x, d = (Vector(vector(map(sp.Rational, v.floats.tolist()))) for v in (line.x, line.d))
    phi = line.objective.f.along(x, ALPHA, d).value
    escape = minimum_on_ray(phi, ALPHA.value, scale, None if limit is None else sp.Rational(limit)).escape
    return escape is not None and escape[1] == -sp.oo
