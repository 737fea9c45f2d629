"""The minimiser as a formula in the weight, for large r or small ε, with the multipliers and their limits."""

from functools import lru_cache
from typing import Any, NamedTuple

import sympy as sp

from tutor.algebra.analysis.limits import limit
from tutor.algebra.analysis.short_derivatives import factored
from tutor.algebra.formulas import Undefined, evaluate
from tutor.algebra.readable import tidy
from tutor.algebra.solving.resultants import closed_form
from tutor.methods.constrained_iterative.common import applied
from tutor.methods.constrained_iterative.inner import Minimum, Start, minimise
from tutor.methods.constrained_iterative.merit import Merit, Piece
from tutor.methods.objective import MAX_VARIABLES
from tutor.notation.values import Matrix, Value, each, entries, vector
from tutor.worksheet import Free, Math, Sheet, Term, equals

_PROBES = (sp.Integer(1000), sp.Integer(10**6))
_FURTHER = (sp.Rational(1009, 7), sp.Integer(10**12))
_POSITIVE = sp.Dummy(positive=True)
_SHORT = 60


class Path(NamedTuple):
    x: Matrix
    piece: Piece
    ties: tuple[Matrix, ...]


@lru_cache(maxsize=64)
def find_path(merit: Merit, start: Start = None) -> Path | None:
    """The weight of the merit function is a symbol. A formula is kept only if it still holds much further out."""
    for stiffness in _PROBES if len(merit.variables) <= MAX_VARIABLES else ():
        weight = 1 / stiffness if merit.is_barrier else stiffness
        found = minimise(merit.with_weight(weight), start, merit.is_piecewise_quadratic)
        if isinstance(found, Minimum) and not found.flat and (x := _formula(merit, weight, found)) is not None:
            ties = (_formula(merit, weight, tie) for tie in found.ties)
            return Path(x, found.piece, tuple(tie for tie in ties if tie is not None))
        may_change = merit.g if isinstance(found, Minimum) else found.status == "unbounded"
        if merit.is_barrier or not may_change:
            break
    return None


@lru_cache(maxsize=64)
def _formula(merit: Merit, weight: sp.Expr, found: Minimum) -> Matrix | None:
    guide = {v: sp.Float(entry.evalf(20)) for v, entry in zip(merit.variables, found.x, strict=True)}
    equations = merit.with_weight(_POSITIVE).gradient(found.piece).flat()
    if (x := closed_form(equations, merit.variables, {**guide, _POSITIVE: weight})) is None:
        return None
    x = vector(simplest(entry.xreplace({_POSITIVE: merit.weight})) for entry in x)
    if any(sp.count_ops(entry) > _SHORT for entry in x):
        return None
    for other in (weight / factor if merit.is_barrier else weight * factor for factor in (sp.S.One, *_FURTHER)):
        if (point := point_on(x, merit.weight, other)) is None or not merit.with_weight(other).is_stationary(point):
            return None
    return x


def point_on(path: Matrix, parameter: sp.Symbol, weight: sp.Expr) -> tuple[sp.Expr, ...] | None:
    try:
        return tuple(map(tidy, evaluate(path, (parameter,), (weight,))))
    except Undefined:
        return None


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


def write_formula(sheet: Sheet, name: str, value: Any, ties: tuple[Matrix, ...] = (), **options: Any) -> Term:
    """A step in the weight. With radicals, an answer need agree with it only where the weight is positive."""
    source = value if isinstance(value, Term) else Term(value, "constant", (), True)

    def squared(formula: Value) -> Value:
        return each(lambda e: e.xreplace({s: sp.Symbol(s.name, positive=True) ** 2 for s in e.free_symbols}), formula)

    def conditions(other: Term) -> list[Any]:
        return [equals(squared(other.value), squared(source.value))]

    has_radicals = not all(entry.is_rational_function() for entry in entries(source.value))
    free = Free(lambda: ties, conditions if has_radicals else None) if ties or has_radicals else None
    options.setdefault("ask", sheet.inputs.tolerance is None)
    return sheet.step(name, source, free=free, **options)


def write_limit(sheet: Sheet, name: str, formula: Term, parameter: sp.Symbol, to: sp.Expr) -> None:
    try:
        value = each(lambda entry: limit(entry, parameter, to), formula.value)
    except Undefined:
        return
    if all(entry.is_finite for entry in entries(value)):
        sheet.step(name, value, via=[Math("\\lim {u}", u=formula)], ask=sheet.inputs.tolerance is None)
    else:
        sheet.say("constrained_iterative.path.no-limit", u=formula)


def along_path(symbol: str, formulas: Value, merit: Merit, x: Term) -> Term:
    """Formulas of x at the minimiser, as formulas in the weight."""
    values = evaluate(formulas, merit.variables, tuple(entries(x.value)))
    return applied(symbol, x, each(simplest, values))
