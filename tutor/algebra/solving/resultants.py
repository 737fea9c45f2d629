"""Eliminates unknowns by resultants: for the closed form of a solution known in floats, or for one equation to show."""

import math
import sys
from collections.abc import Mapping, Sequence
from functools import partial

import sympy as sp

from tutor.algebra.formulas import Variables
from tutor.algebra.readable import is_readable, tidy
from tutor.algebra.solving.lifting import Lifting
from tutor.algebra.solving.points import NEAR, real_roots_of
from tutor.algebra.solving.recognition import simple_ratio
from tutor.algebra.solving.roots import square_free
from tutor.errors import PastLimit
from tutor.notation.limits import expansion

Guide = Mapping[sp.Symbol, sp.Expr]

_MAX_COUPLED = 4
_MAX_DEGREES = 40
"""Of two polynomials whose resultant is taken, multiplied."""
_MAX_DEGREES_SHOWN = 64
_MAX_TERMS = 150
"""Of one polynomial, or of two multiplied."""


def closed_form(equations: Sequence[sp.Expr], unknowns: Variables, guide: Guide) -> tuple[sp.Expr, ...] | None:
    """The solution near the `guide`, which gives a float for each unknown and parameter. The caller is to verify it.

    Of each polynomial on the way only the factor that vanishes there is kept, which keeps the degrees low. Unknowns
    that are plainly left open stay near the guide.
    """
    if all(e.is_polynomial(*unknowns) and sp.Poly(e, *unknowns).total_degree() <= 1 for e in equations):
        return _linear(equations, unknowns, guide)
    if not all(v in guide for v in unknowns) or not all(e.is_rational_function(*unknowns) for e in equations):
        return None
    constants = {c: sp.Dummy() for e in equations for c in _irrationals(e)}
    guide = {**guide, **{name: c.evalf(30) for c, name in constants.items()}}
    numerators = [sp.together(e.xreplace(constants)).as_numer_denom()[0] for e in equations]
    try:
        if any(expansion(p)[0] > 10 * _MAX_TERMS for p in numerators):
            return None
    except PastLimit:
        return None
    system = [_vanishing(sp.Poly(p, *guide), unknowns, guide) for p in numerators]
    found = []
    for v in unknowns:
        if not any(e.has(v) for e in equations):
            found.append(simple_ratio(guide[v], 12))
            continue
        p = _alone([p for p in system if p is not None], v, unknowns, guide)
        if p is None or (root := _nearest_root(p, v, guide)) is None:
            return None
        found.append(tidy(root.xreplace({name: c for c, name in constants.items()})))
    return tuple(found) if all(map(is_readable, found)) else None


def _irrationals(formula: sp.Expr) -> list[sp.Expr]:
    if formula.is_number and not (formula.is_Add or formula.is_Mul):
        return [] if formula.is_Rational else [formula]
    return [c for part in formula.args for c in _irrationals(part)]


def _linear(equations: Sequence[sp.Expr], unknowns: Variables, guide: Guide) -> tuple[sp.Expr, ...] | None:
    near = {v: simple_ratio(guide.get(v, 0), 12) for v in unknowns}
    for solution in sp.linsolve([sp.expand(e) for e in equations], unknowns):
        values = (entry.xreplace(near) for entry in solution)
        return tuple(tidy(entry) if entry.is_number else sp.factor(entry) for entry in values)
    return None


def _vanishing(p: sp.Poly, unknowns: Variables, guide: Guide) -> sp.Poly | None:
    """The factor whose zeros pass nearest to the guide."""

    def distance(factor: sp.Poly) -> float:
        value, *slopes = (abs(float(q.as_expr().xreplace(guide))) for q in (factor, *map(factor.diff, unknowns)))
        return value / (math.hypot(*slopes) or sys.float_info.min)

    if p.length() > _MAX_TERMS:
        return None
    factors = [factor for factor, _ in p.factor_list()[1] if any(factor.degree(v) for v in unknowns)]
    return min(factors, key=distance, default=None)


def _alone(system: list[sp.Poly], v: sp.Symbol, unknowns: Variables, guide: Guide) -> sp.Poly | None:
    """A consequence of the system in which v is the only unknown."""
    for _ in range(_MAX_COUPLED):
        if found := [p for p in system if [u for u in unknowns if p.degree(u)] == [v]]:
            return min(found, key=lambda p: p.degree(v))
        linked = [u for u in unknowns if u != v and any(p.degree(u) and p.degree(v) for p in system)]
        if not linked:
            break
        pairs = ((u, p) for u in linked for p in system if p.degree(u))
        u, pivot = min(pairs, key=lambda pair: (pair[1].degree(pair[0]), pair[1].length()))
        others = [p for p in system if p.degree(u) and p != pivot]
        is_high = any(p.total_degree() * pivot.total_degree() > _MAX_DEGREES for p in others)
        if is_high or any(p.length() * pivot.length() > _MAX_TERMS for p in others):
            break
        resultants = (sp.Poly(sp.resultant(p.as_expr(), pivot.as_expr(), u), *guide) for p in others)
        reduced = (_vanishing(p, unknowns, guide) for p in resultants)
        system = [p for p in system if not p.degree(u)] + [p for p in reduced if p is not None]
    return None


def _nearest_root(p: sp.Poly, v: sp.Symbol, guide: Guide) -> sp.Expr | None:
    """Among those that come from quadratic equations and pure roots. Cardano's formula helps no reader."""
    if p.degree(v) > 8 or (p.degree(v) > 2 and p.length() > 12):
        return None
    p = sp.Poly(p.as_expr(), v)
    in_radicals = partial(sp.roots, cubics=False, quartics=False, quintics=False)
    if p.domain.is_Numerical:
        roots = real_roots_of(p.to_field())
    else:  # a real odd root of a negative number is written as the opposite of a positive one
        roots = [*in_radicals(p), *(-root for root in in_radicals(p.as_expr().xreplace({v: -v}), v) if p.degree() > 2)]
    known = {name: sp.Float(value, 40) for name, value in guide.items()}
    explicit = (root for root in roots if not root.has(sp.I, sp.CRootOf))
    gaps = {root: abs(complex(root.xreplace(known).evalf(30) - guide[v])) for root in explicit}
    nearest = min(gaps, key=lambda root: (round(gaps[root], 15), sp.count_ops(root)), default=None)
    if nearest is None or gaps[nearest] > 10 * NEAR * (1 + abs(guide[v])):
        return None
    return nearest


def eliminant(equations: list[sp.Expr], x: Variables) -> sp.Expr | None:
    """A short polynomial in the first variable that is 0 at every solution, by resultants; or None."""
    lifting = Lifting()
    system = [lifting(sp.numer(sp.together(equation))) for equation in equations] + lifting.equations
    others = [*reversed(lifting.unknowns.values()), *reversed(x[1:])]
    if len(others) > 3:
        return None
    for u in others:
        holding = sorted((p for p in system if p.has(u)), key=lambda p: sp.degree(p, u))
        sizes = [sp.total_degree(p) for p in holding]
        if any(sizes[0] * size > _MAX_DEGREES_SHOWN for size in sizes[1:]):
            return None
        system = [p for p in system if not p.has(u)] + [sp.resultant(holding[0], p, u) for p in holding[1:]]
        system = [square_free(p) for p in map(sp.expand, system) if p.free_symbols]
    return next((sp.factor(p) for p in system if sp.count_ops(sp.factor(p)) <= 30), None)
