"""Keeps exact numbers readable, and tells when one no longer is."""

from functools import lru_cache

import sympy as sp

from tutor.algebra.equality import is_zero
from tutor.errors import PastLimit
from tutor.notation.limits import expansion

MAX_DIGITS = 60
MAX_OPERATIONS = 40
_LONGEST = 10**MAX_DIGITS


def tidy(value: sp.Expr) -> sp.Expr:
    """A number multiplied out, rationalised and denested. In a formula only floats are worked out."""
    return value if value.is_Number else _tidy(value)


@lru_cache(maxsize=8192)
def _tidy(value: sp.Expr) -> sp.Expr:
    if value.has(sp.Float):
        return to_float(value)
    if not value.is_number or value.has(sp.CRootOf) or _terms(value) > 400:
        return value
    value = value.replace(lambda part: part.is_Pow and not part.base.is_Atom, _tidy_power)
    return sp.expand(value, power_base=False, power_exp=False)


def _terms(value: sp.Expr) -> float:
    try:
        return expansion(value)[0]
    except PastLimit:
        return float("inf")


def _tidy_power(power: sp.Expr) -> sp.Expr:
    base, exponent = sp.expand(power.base, power_base=False, power_exp=False), power.exp
    if not base.is_Add or not exponent.is_Rational or base.has(sp.Function, sp.pi, sp.E) or len(base.args) > 4:
        return base**exponent
    whole, root = base.as_coeff_Add(rational=True)
    if exponent < 0 and not root.is_Add and (square := root**2).is_Rational and square > 0:
        base, exponent = (whole - root) / (whole**2 - square), -exponent  # as `radsimp` does, many times faster
    elif exponent < 0 and _can_rationalise(base):
        inverse = sp.expand(sp.radsimp(1 / base))
        base, exponent = (inverse, -exponent) if sp.denom(sp.together(inverse)).is_Rational else (base, exponent)
    if exponent.q == 2 and base.is_positive:
        return sp.sqrtdenest(sp.sqrt(base)) ** exponent.p
    return base**exponent


def _can_rationalise(denominator: sp.Expr) -> bool:
    """`radsimp` can loop for ever on a sum in which a fourth root stands beside its own square."""
    orders = [part.exp.q if part.exp.is_Rational else 0 for part in denominator.atoms(sp.Pow)]
    return all(order in (1, 2) for order in orders) or orders == [4]


def is_plain(z: sp.Expr) -> bool:
    """Whether a tidy number is a sum of multiples of i and of square roots of integers, so that 0 looks like 0."""
    factors = (factor for part in sp.Add.make_args(z) for factor in sp.Mul.make_args(part))
    return all(f.is_Rational or f is sp.I or (f.is_Pow and f.base.is_Integer and f.exp is sp.S.Half) for f in factors)


def zero_if_zero(z: sp.Expr) -> sp.Expr:
    """An exact number tidied, and written as 0 if it is 0."""
    z = tidy(z)
    return z if is_plain(z) or not is_zero(z) else sp.S.Zero


def is_readable(value: sp.Expr) -> bool:
    """False past 60 digits in one number, for deep nests of radicals or functions, or for arithmetic on a root(...)."""
    if value.is_Rational:
        return abs(value.p) < _LONGEST and value.q < _LONGEST
    if not value.is_number:
        return all(map(is_readable, value.args))
    if value.has(sp.CRootOf):
        return isinstance(value.as_coeff_Mul()[1], sp.CRootOf)
    return (
        all(map(is_readable, value.atoms(sp.Rational)))
        and _nesting(value) <= 4
        and sp.count_ops(value) <= MAX_OPERATIONS
    )


def _nesting(number: sp.Expr) -> int:
    """A radical counts 2 and a function 3, so that a radical in a radical is the deepest nest that is kept."""
    own = 3 if number.is_Function else 2 if number.is_Pow and not number.exp.is_Integer else 0
    return own + max(map(_nesting, number.args), default=0)


def to_float(value: sp.Expr) -> sp.Expr:
    """In double precision. A formula keeps its whole coefficients and its exponents."""
    if value.is_number:
        if value.is_Number:
            return sp.Float(value, precision=53) if value.is_finite else value
        real, rest = value.as_coeff_Add()
        imaginary, unit = rest.as_coeff_Mul()
        if unit is not sp.I:
            real, imaginary = value.evalf(20).as_real_imag()
        return sp.Float(real, precision=53) + sp.Float(imaginary, precision=53) * sp.I if imaginary else to_float(real)
    if value.is_Add or value.is_Mul:
        constant, rest = value.as_independent(*value.free_symbols, as_Add=value.is_Add)
        parts = map(to_float, value.make_args(rest))
        return value.func(constant if constant.is_Integer else to_float(constant), *parts)
    return value.func(*(part if part.is_Rational else to_float(part) for part in value.args)) if value.args else value
