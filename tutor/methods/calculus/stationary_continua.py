"""Classifies the points of a continuum of stationary points, all at once."""

from functools import lru_cache
from typing import NamedTuple

import sympy as sp

from tutor.algebra import formulas
from tutor.algebra.analysis.convexity import Argument, convexity
from tutor.algebra.analysis.positivity import is_everywhere, least_sign
from tutor.algebra.formulas import Variables
from tutor.algebra.solving.budget import Budget
from tutor.algebra.solving.decision import Region
from tutor.algebra.solving.roots import square_free
from tutor.algebra.solving.stationary import essential
from tutor.algebra.solving.systems import Continuum, Point, real_solutions
from tutor.methods.calculus.stationary_degenerate import BY_SIGN, DECISIONS, first_proof, said
from tutor.notation.values import vector

KINDS = ("minima", "maxima", "saddles", "unclassified")

_HIGHEST_ORDER = 6


class Family(NamedTuple):
    """`kinds` are those of which it may hold infinitely many. `special` are its points to be tested one by one."""

    kinds: tuple[str, ...]
    argument: Argument
    special: tuple[Point, ...] = ()


@lru_cache(maxsize=64)
def classify_continuum(f: sp.Expr, x: Variables, continuum: Continuum) -> Family:
    if not continuum.equations:
        return Family(("minima", "maxima"), (said("family.constant"),))
    for side, kind in BY_SIGN.items():
        if convexity(side * f, x).holds:
            return Family((kind,), (said(f"family.convex.{kind}"),))
    proved = first_proof((_by_level, _across), f, x, continuum)
    return proved or Family(KINDS, (said("family.unsettled"),))


def _by_level(f: sp.Expr, x: Variables, continuum: Continuum) -> Family | None:
    """f has one value on the continuum, and never passes it."""
    value, budget = continuum.point.value(f), Budget(DECISIONS)
    on = Region(continuum.equations, [], budget)
    if value.has(sp.CRootOf) or on.holds_point(on.term(f - value) != 0):
        return None
    for side, kind in BY_SIGN.items():
        if is_everywhere(f) and least_sign(side * (f - value)) is not None:
            return Family((kind,), (said(f"family.sign.{kind}", value=value),))
    everywhere = Region([], [], budget)
    for side, kind in BY_SIGN.items():
        if not everywhere.holds_point(everywhere.term(side * (f - value)) < 0):
            return Family((kind,), (said(f"family.decided.{kind}", value=value),))
    return None


def _across(f: sp.Expr, x: Variables, continuum: Continuum) -> Family | None:
    """f is constant along a smooth hypersurface q = 0 of stationary points, so the first derivative across it that
    is not 0 throughout decides wherever it is not 0."""
    if len(continuum.equations) != 1 or not continuum.equations[0].is_polynomial(*x):
        return None
    q, budget = square_free(continuum.equations[0]), Budget(DECISIONS)
    normal, frozen = formulas.gradient(q, x), [sp.Dummy(real=True) for _ in x]
    on, derivative = Region([q], [], budget), f
    for order in range(1, _HIGHEST_ORDER + 1):
        derivative = formulas.gradient(derivative, x).dot(frozen)
        test = essential(derivative.xreplace(dict(zip(frozen, normal, strict=True))))
        if order > 1 and on.holds_point(on.term(test) != 0):
            break
    else:
        return None
    special = real_solutions([q, test], x, budget)
    if special.continua:
        return None
    sides = [side for side in BY_SIGN if on.holds_point(on.term(side * test) > 0)]
    kinds = ("saddles",) if order % 2 else tuple(BY_SIGN[side] for side in sides)
    shown = sp.factor(sp.reduced(test, [q], *x)[1]) if test.is_polynomial(*x) else test
    argument = [said("family.across", normal=vector(normal), order=order, test=shown)]
    argument += [said(f"family.where.{kind}") for kind in kinds] + [said("family.special")] * bool(special.points)
    return Family(kinds, tuple(argument), tuple(special.points))
