"""The minimiser of a merit function: for one weight, and as a formula in the weight for large r or small ε."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import sympy as sp

from tutor.algebra.analysis.short_derivatives import factored
from tutor.algebra.formulas import Undefined, evaluate
from tutor.algebra.matrices.definiteness import definiteness
from tutor.algebra.readable import tidy
from tutor.algebra.solving.resultants import closed_form
from tutor.methods.constrained_iterative.merit import Merit, Minimum, Piece
from tutor.notation.values import each, vector
from tutor.worksheet import MAX_ROWS, Breakdown
from tutor.worksheet.terms import Entries

_PROBES = (1000, 10**6)
_FURTHER = (1, sp.Rational(1009, 7), 10**12)
_POSITIVE = sp.Dummy(positive=True)
_SHORT = 60


@lru_cache(maxsize=512)
def minimise(merit: Merit, exact: bool) -> Minimum | Breakdown:
    """A failure is returned, so that it is remembered too."""
    if exact and merit.is_piecewise_quadratic and merit.is_convex and (found := _by_linear_systems(merit)):
        return found
    from tutor.methods.constrained_iterative.merit_search import search

    return search(merit, exact)


def _by_linear_systems(merit: Merit) -> Minimum | None:
    """Minimises one quadratic piece after another, each time the one in which the last minimiser lies."""
    piece: Piece = ()
    for _ in range(2 * len(merit.g) + 1):
        if (point := closed_form(merit.gradient(piece).flat(), merit.variables, {})) is None:
            return None
        piece = merit.piece_at(x := vector(point))
        if merit.is_stationary(x):
            return Minimum(x, piece, flat=definiteness(merit.at(merit.hessian(piece), x)) != "positive-definite")
    return None


class Path(NamedTuple):
    x: Entries
    weight: sp.Symbol
    piece: Piece
    ties: tuple[Entries, ...] = ()

    def at(self, weight: sp.Expr) -> Entries | None:
        try:
            return each(tidy, evaluate(self.x, (self.weight,), (weight,)))
        except Undefined:
            return None


@lru_cache(maxsize=64)
def find_path(merit: Merit) -> Path | None:
    """The weight of the merit function is a symbol."""
    for stiffness in _PROBES if len(merit.variables) <= MAX_ROWS else ():
        found = minimise(probe := merit.with_stiffness(stiffness), merit.is_piecewise_quadratic)
        if isinstance(found, Minimum) and not found.flat and (path := _through(found, probe, merit.weight)):
            ties = (_through(tie, probe, merit.weight) for tie in found.ties)
            return path._replace(ties=tuple(tie.x for tie in ties if tie))
        may_change = merit.g if isinstance(found, Minimum) else found.status == "unbounded"
        if merit.is_barrier or not may_change:
            break
    return None


@lru_cache(maxsize=64)
def _through(found: Minimum, probe: Merit, weight: sp.Symbol) -> Path | None:
    """A formula for the minimiser of the probe, if it is short and still holds much further out."""
    guide = {v: sp.Float(entry.evalf(20)) for v, entry in zip(probe.variables, found.x, strict=True)}
    equations = replace(probe, weight=_POSITIVE).gradient(found.piece).flat()
    if (x := closed_form(equations, probe.variables, {**guide, _POSITIVE: probe.weight})) is None:
        return None
    path = Path(vector(simplest(entry.xreplace({_POSITIVE: weight})) for entry in x), weight, found.piece)
    if any(sp.count_ops(entry) > _SHORT for entry in path.x):
        return None
    for merit in (probe.with_stiffness(probe.stiffness * factor) for factor in _FURTHER):
        if (point := path.at(merit.weight)) is None or not merit.is_stationary(point):
            return None
    return path


@lru_cache(maxsize=1024)
def simplest(formula: sp.Expr) -> sp.Expr:
    """The shortest of a few forms of a formula in the weight, which is positive."""
    if formula.is_number or len(formula.free_symbols) > 1 or (product := factored(formula)).has(sp.Float):
        return tidy(formula)
    if formula.is_rational_function() or sp.count_ops(product) > _SHORT:
        return product
    if any(abs(power.exp) > 6 for power in formula.atoms(sp.Pow) if power.exp.is_number):
        return formula
    (weight,) = formula.free_symbols
    u = sp.together(sp.expand(formula.xreplace({weight: _POSITIVE})))
    rationalised = sp.expand(sp.radsimp(u, max_terms=2))
    forms = (rationalised, sp.factor(rationalised), sp.factor(u), u)
    return min((one.xreplace({_POSITIVE: weight}) for one in forms), key=sp.count_ops)
