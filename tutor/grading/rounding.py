"""The rounding rule: when a decimal that is not exactly right still counts."""

from collections import defaultdict
from decimal import ROUND_HALF_UP, Context, Decimal

import sympy as sp

from tutor.algebra.equality import sign
from tutor.notation.build import Typed, number

_PASTED = Context(prec=12, rounding=ROUND_HALF_UP)


def rounds_to(right: sp.Expr, typed: sp.Expr, digits: int, inside: bool, noise: sp.Expr) -> bool:
    """Whether `typed`, a multiple of one decimal, is the real number `right` rounded or truncated to enough digits.

    `inside` an array or a formula the multiple may be any common factor; else only a sign and a power of 10.
    """
    scale, decimal = typed.as_independent(Typed, as_Add=False)
    if not isinstance(decimal, Typed) or not (inside or _power_of_ten(scale) is not None):
        return False
    written = _PASTED.plus(decimal.decimal)
    if not has_enough_digits(written, scale, digits, inside):
        return False
    unit = last_place(written)
    excess, noise = right / scale - number(str(written)), noise / abs(scale)
    lowest = unit / 2 if written else unit
    return sign(excess + lowest + noise) >= (0 if written else 1) and sign(excess - unit - noise) < 0


def has_enough_digits(written: Decimal, scale: sp.Expr, digits: int, inside: bool) -> bool:
    significant = len(written.as_tuple().digits) if written else 0
    places = -int(written.as_tuple().exponent) - (_power_of_ten(scale) or 0)
    return significant >= digits or (inside and places >= digits)


def last_place(written: Decimal) -> sp.Rational:
    return sp.Integer(10) ** int(written.as_tuple().exponent)


def _power_of_ten(scale: sp.Expr) -> int | None:
    if not scale.is_Rational or 1 not in (abs(scale.p), scale.q) or not scale:
        return None
    exponent, exact = sp.integer_log(abs(scale.p) * scale.q, 10)
    return (exponent if scale.q == 1 else -exponent) if exact else None


def coefficients(value: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """The real coefficient of each product of symbols, with the imaginary part under that product times i."""
    symbols = [s for s in value.free_symbols if not isinstance(s, Typed)]
    if not symbols and not value.has(sp.I) and (value.free_symbols or value.is_real is not False):
        return {sp.S.One: value}
    found: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for part in sp.Add.make_args(sp.expand(value)):
        coefficient, rest = part.as_independent(*symbols, as_Add=False) if symbols else (part, sp.S.One)
        real, imaginary = coefficient.as_real_imag() if coefficient.is_real is not True else (coefficient, 0)
        found[rest] += real
        if imaginary:
            found[rest * sp.I] += imaginary
    return dict(found)
