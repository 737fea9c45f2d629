"""What a formula in one symbol does as the symbol grows without bound, or falls to 0 from above."""

from functools import lru_cache

import sympy as sp

from tutor.algebra.equality import sign
from tutor.algebra.formulas import Undefined
from tutor.algebra.readable import tidy

_MAX_OPERATIONS = 80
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
    try:
        found = sp.limit(u, _T, sp.oo)
    except (NotImplementedError, sp.PoleError):
        raise Undefined from None
    if not (found.is_number and found.is_extended_real) or found.has(sp.Limit, sp.AccumBounds):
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
