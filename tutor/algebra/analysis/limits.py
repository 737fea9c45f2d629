"""Limits of a formula in one symbol. A long formula is not handed to SymPy, whose effort has no bound."""

from functools import lru_cache

import sympy as sp

from tutor.algebra.equality import sign
from tutor.algebra.formulas import Undefined, evaluate
from tutor.algebra.readable import tidy

GIVES_UP = (ArithmeticError, NotImplementedError, ValueError, TypeError, sp.PoleError, sp.PolynomialError)
"""The ways in which SymPy's limits and solvers say that they cannot."""

_MAX_OPERATIONS = 80
_MAX_ONE_SIDED = 60
_T = sp.Dummy("t", positive=True)


@lru_cache(maxsize=512)
def limit(formula: sp.Expr, variable: sp.Symbol, to: sp.Expr) -> sp.Expr:
    """`to` is ∞ or 0, and the limit may be infinite. Raises `Undefined` if none is found."""
    u = formula.xreplace({variable: _T if to is sp.oo else 1 / _T})
    if u.is_number:
        return u
    if u.free_symbols != {_T} or any(power.exp.is_number and abs(power.exp) > 50 for power in u.atoms(sp.Pow)):
        raise Undefined
    if u.is_rational_function(_T):
        top, bottom = (sp.Poly(part, _T) for part in sp.together(u).as_numer_denom())
        if top.is_zero or top.degree() < bottom.degree():
            return sp.S.Zero
        ratio = tidy(top.LC() / bottom.LC())
        return ratio if top.degree() == bottom.degree() else sign(ratio) * sp.oo
    if sp.count_ops(u) > _MAX_OPERATIONS or any(call.args[0].has(sp.Function) for call in u.atoms(sp.Function)):
        raise Undefined
    if (found := _by_series(u, _T, sp.oo, "-")) is None:
        raise Undefined
    return found if found.is_infinite else tidy(found)


def final_sign(formula: sp.Expr, variable: sp.Symbol, to: sp.Expr) -> int:
    """The sign that the formula keeps in the end. Raises `Undefined` if that is not found."""
    size = variable if to is sp.oo else 1 / variable
    if formula.is_rational_function(variable) and sp.cancel(formula) == 0:
        return 0
    for power in range(8):
        if (end := limit(formula * size**power, variable, to)) != 0:
            return sign(end)
    raise Undefined


def one_sided(formula: sp.Expr, t: sp.Symbol, place: sp.Expr, side: str) -> sp.Expr | None:
    """At a place > 0, from below (-) or above (+). None if that side is outside the domain, or no limit is found."""
    beside = sp.Integer(10**30) if place == sp.oo else place * (1 + sp.Rational(int(side + "1"), 10**9))
    try:
        evaluate(formula, (t,), (beside,))
    except Undefined:
        return None
    except OverflowError:
        pass
    if sp.count_ops(formula) > _MAX_ONE_SIDED or place.has(sp.CRootOf):
        return None
    exact = {number: sp.Rational(f"{float(number):.13g}") for number in (formula + place * t).atoms(sp.Float)}
    end = _by_series(formula.xreplace(exact), t, place.xreplace(exact), side)
    return end if end is not None and end.is_comparable else None


def _by_series(formula: sp.Expr, t: sp.Symbol, place: sp.Expr, side: str) -> sp.Expr | None:
    try:
        end = sp.limit(formula, t, place, side)
    except GIVES_UP:
        return None
    return end if end.is_number and end.is_extended_real and not end.has(sp.Limit, sp.AccumBounds) else None
