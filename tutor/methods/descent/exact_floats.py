"""Exact line search in a run to a tolerance."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
import sympy as sp

from tutor.algebra.formulas import compiled
from tutor.algebra.minimising.ray_floats import sampled_minima
from tutor.methods.descent.line import Line
from tutor.methods.objective import ALPHA, Objective, along
from tutor.notation.values import vector
from tutor.worksheet import Breakdown, Math, norm, term

_HIGHEST_DEGREE = 12


def in_floats(line: Line, limit: float | None) -> float:
    degree = line.objective.degree
    return _by_scanning(line, limit) if degree is None or degree > _HIGHEST_DEGREE else _of_polynomial(line, limit)


def _of_polynomial(line: Line, limit: float | None) -> float:
    p = np.trim_zeros(np.append(_bends(line.objective)(line.x, line.d), (line.slope, 0.0)), "f")
    if not np.isfinite(p).all():
        raise OverflowError
    if limit is None and p[0] < 0:
        raise Breakdown("unbounded", "descent.unbounded", d=Math(f"d_{{{line.k}}}"))
    roots = [-p[1] / (2 * p[0])] if len(p) == 3 else np.roots(np.polyder(p))
    candidates = sorted(z.real for z in roots if abs(z.imag) < 1e-4 * z.real and z.real < (limit or math.inf))
    return float(min(candidates + ([limit] if limit else []), key=lambda a: np.polyval(p, a), default=0.0))


@lru_cache(maxsize=16)
def _bends(objective: Objective) -> Callable[[np.ndarray, np.ndarray], np.ndarray]:
    """The coefficients of φ from the highest down to that of α², as a function of x and d."""
    if objective.quadratic is not None:
        Q = np.array(objective.quadratic[0].tolist(), float)
        return lambda x, d: d @ Q @ d / 2
    d = tuple(sp.Dummy(real=True) for _ in objective.variables)
    terms = [objective.formula]
    for order in range(1, (objective.degree or 0) + 1):
        terms.append(sum(terms[-1].diff(v) * e for v, e in zip(objective.variables, d, strict=True)) / order)
    function = compiled(vector(terms[:1:-1]), objective.variables + d)
    return lambda x, d: function(np.concatenate([x, d]))


def _by_scanning(line: Line, limit: float | None) -> float:
    x, d, f = line.x, line.d, line.objective.f
    found = sampled_minima(
        lambda a: f(x + a * d), lambda a: line.gradient(x + a * d) @ d, (1 + norm(x)) / norm(d), limit, 2
    )
    if found.lowest is not None and not found.escapes:
        return float(found.lowest[0])
    if line.objective.formula is not None:
        _raise_if_unbounded(line, limit)
    raise Breakdown("line-search-failed", "searches.keeps-falling", where=found.edge[0] if found.edge else found.reach)


def _raise_if_unbounded(line: Line, limit: float | None) -> None:
    """Floats cannot tell a function that has no lower bound from one that does not attain it; limits can."""
    from tutor.algebra.minimising.ray import minimum_on_ray

    x, d = (term(vector(map(sp.Rational, v.tolist()))) for v in (line.x, line.d))
    end = None if limit is None else sp.Rational(limit)
    phi = along(line.objective.f, x, d).value
    escape = minimum_on_ray(phi, ALPHA, (1 + norm(line.x)) / norm(line.d), end).escape
    if escape is not None and escape[1] == -sp.oo:
        raise Breakdown("unbounded", "descent.unbounded", d=Math(f"d_{{{line.k}}}"))
