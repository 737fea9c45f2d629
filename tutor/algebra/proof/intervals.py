"""Rigorous enclosures of expressions, in FLINT's ball arithmetic. A number is a box in the complex plane."""

from collections.abc import Callable, Mapping
from math import prod
from threading import Lock

import sympy as sp
from flint import acb, arb, ctx, fmpq
from mpmath import libmp as mp

End = tuple[int, int, int, int]
"""mpmath's float: its sign, mantissa, exponent and count of bits."""
Interval = tuple[End, End]
Box = tuple[Interval, Interval]
Sample = Mapping[sp.Symbol, sp.Rational]

_LARGEST_EXPONENT = arb(2**24)
_LARGEST_ANGLE = arb(2**40_000)
_CIRCULAR = (sp.sin, sp.cos, sp.tan, sp.cot)
_EXPONENTIAL = (sp.exp, sp.sinh, sp.cosh, sp.tanh, sp.coth)
_ANGLES = (sp.asin, sp.acos, sp.atan, sp.acot)
_LOGARITHMIC = (sp.log, sp.asinh, sp.acosh)
_FUNCTIONS: dict[sp.FunctionClass, Callable[[acb], acb]] = {
    sp.acot: lambda z: (1 / z).atan(),
    sp.atanh: lambda z: ((1 + z) / (1 - z)).log() / 2,
    sp.sign: lambda z: z / abs(z),
    sp.Abs: lambda z: acb(abs(z)),
    sp.re: lambda z: acb(z.real),
    sp.im: lambda z: acb(z.imag),
    sp.conjugate: acb.conjugate,
}
"""FLINT has the others under SymPy's names. Its own atanh does not keep a real number real."""
_PRECISION = Lock()
"""FLINT's working precision is shared by all threads."""


class Unsure(Exception):
    """The expression cannot be enclosed at this precision."""


class OutsideDomain(Exception):
    """A formula is certainly not defined over the reals at this point."""


def ball(value: sp.Expr, bits: int, point: Sample | None = None) -> acb:
    """A box that holds the value. A part that depends on the point must be defined over the reals there."""
    with _PRECISION, ctx.workprec(bits):
        return _ball(value, {name: _ball(number, {}) for name, number in (point or {}).items()})


def enclose(value: sp.Expr, bits: int, point: Sample | None = None) -> Box:
    """The `ball`, by the ends of its real and its imaginary part."""
    z = ball(value, bits, point)
    return _ends(z.real, bits), _ends(z.imag, bits)


def _ends(x: arb, bits: int) -> Interval:
    centre, radius = (mp.from_man_exp(*map(int, part.man_exp())) for part in (x.mid(), x.rad()))
    return mp.mpf_sub(centre, radius, bits, "f"), mp.mpf_add(centre, radius, bits, "c")


def sign_of(interval: Interval) -> int:
    """1 or -1 if the interval excludes 0, else 0."""
    return 1 if mp.mpf_sign(interval[0]) > 0 else -1 if mp.mpf_sign(interval[1]) < 0 else 0


def excludes_zero(box: Box) -> bool:
    return bool(sign_of(box[0]) or sign_of(box[1]))


def _ball(value: sp.Expr, known: dict[sp.Expr, acb]) -> acb:
    if value not in known:
        known[value] = _atom(value) if value.is_Atom or isinstance(value, sp.CRootOf) else _operation(value, known)
    if not known[value].is_finite():
        raise Unsure
    return known[value]


def _atom(value: sp.Expr) -> acb:
    if value.is_Number and value.is_finite:
        number = sp.Rational(value)
        return acb(fmpq(number.p, number.q))
    if value is sp.I:
        return acb(0, 1)
    if value is sp.pi or value is sp.E:
        return acb.pi() if value is sp.pi else acb(1).exp()
    if isinstance(value, sp.CRootOf) and value.is_real:
        from tutor.algebra.solving.roots import bracket  # its tidy roots rest on equality, and so on this file

        low, high, scale = bracket(value.poly, value.index, ctx.prec + 4)
        return acb(arb(low).union(arb(high)) / scale)
    raise Unsure


def _operation(value: sp.Expr, known: dict[sp.Expr, acb]) -> acb:
    if not (value.is_Add or value.is_Mul or value.is_Pow or len(value.args) == 1):
        raise Unsure
    z, *rest = (_ball(part, known) for part in value.args)
    if value.is_Add or value.is_Mul:
        return sum(rest, z) if value.is_Add else prod(rest, start=z)
    if not value.is_Pow:
        return _function(value.func, z, value)
    if value.exp.is_Integer:
        if value.exp.p.bit_length() > 64:
            raise Unsure
        return z**value.exp.p
    if value.exp.is_Rational and value.exp.q == 2:
        return _within_domain(z, z.sqrt(), value) ** value.exp.p
    return _function(sp.exp, _function(sp.log, z, value) * rest[0], value)


def _function(function: sp.FunctionClass, z: acb, within: sp.Expr) -> acb:
    if function not in (*_CIRCULAR, *_EXPONENTIAL, *_ANGLES, *_LOGARITHMIC, *_FUNCTIONS):
        raise Unsure
    if function in _EXPONENTIAL and not abs(z) < _LARGEST_EXPONENT:
        raise Unsure
    if function in _CIRCULAR and not (abs(z.real) < _LARGEST_ANGLE and abs(z.imag) < _LARGEST_EXPONENT):
        raise Unsure
    image = _FUNCTIONS[function](z) if function in _FUNCTIONS else getattr(z, function.__name__)()
    image = _within_domain(z, image, within)
    if function in _ANGLES and not image.imag.is_zero():
        raise Unsure
    return image


def _within_domain(z: acb, image: acb, value: sp.Expr) -> acb:
    """In a formula, a real z must have a real image. A number may be complex."""
    if z.imag.is_zero() and not image.imag.is_zero() and value.free_symbols:
        raise Unsure if image.imag.contains(0) else OutsideDomain
    return image
