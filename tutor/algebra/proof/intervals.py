"""Rigorous enclosures of expressions, on mpmath's interval kernel. A number is a box in the complex plane."""

from collections.abc import Callable, Mapping
from functools import lru_cache

import sympy as sp
from mpmath import libmp as mp

End = tuple[int, int, int, int]
"""mpmath's float: its sign, mantissa, exponent and count of bits."""
Interval = tuple[End, End]
Box = tuple[Interval, Interval]

ZERO: Interval = (mp.fzero, mp.fzero)
_ONE: Interval = (mp.fone, mp.fone)
_LARGEST_ARGUMENT_BITS = 24
_u = sp.Dummy("u")
_REWRITES: dict[sp.FunctionClass, Callable[[sp.Expr], sp.Expr]] = {
    sp.sinh: lambda u: (sp.exp(u) - sp.exp(-u)) / 2,
    sp.cosh: lambda u: (sp.exp(u) + sp.exp(-u)) / 2,
    sp.tanh: lambda u: 1 - 2 / (sp.exp(2 * u) + 1),
    sp.coth: lambda u: 1 + 2 / (sp.exp(2 * u) - 1),
    sp.tan: lambda u: sp.sin(u) / sp.cos(u),
    sp.cot: lambda u: sp.cos(u) / sp.sin(u),
    sp.asin: lambda u: 2 * sp.atan(u / (1 + sp.sqrt(1 - u**2))),
    sp.acos: lambda u: sp.pi / 2 - 2 * sp.atan(u / (1 + sp.sqrt(1 - u**2))),
    sp.acot: lambda u: sp.atan(1 / u),
    sp.asinh: lambda u: sp.log(u + sp.sqrt(u**2 + 1)),
    sp.acosh: lambda u: sp.log(u + sp.sqrt(u - 1) * sp.sqrt(u + 1)),
    sp.atanh: lambda u: sp.log((1 + u) / (1 - u)) / 2,
    sp.sign: lambda u: u / sp.Abs(u),
}


class Unsure(Exception):
    """The expression cannot be enclosed at this precision."""


class OutsideDomain(Exception):
    """A formula is certainly not defined over the reals at this point."""


def enclose(value: sp.Expr, bits: int, point: Mapping[sp.Symbol, sp.Rational] | None = None) -> Box:
    """A box that holds the value. A part that depends on the point must be defined over the reals there."""
    known = {name: (_rational(number, bits), ZERO) for name, number in (point or {}).items()}
    return _Enclosure(bits, known).box(value)


def sign_of(interval: Interval) -> int:
    """1 or -1 if the interval excludes 0, else 0."""
    return 1 if mp.mpf_sign(interval[0]) > 0 else -1 if mp.mpf_sign(interval[1]) < 0 else 0


def excludes_zero(box: Box) -> bool:
    return bool(sign_of(box[0]) or sign_of(box[1]))


def size_in_bits(*intervals: Interval) -> float:
    """An upper bound on log2 of the modulus of anything in these intervals."""
    return max((end[2] + end[3] for interval in intervals for end in interval if end[1]), default=float("-inf"))


def _rational(number: sp.Rational, bits: int) -> Interval:
    return mp.from_rational(number.p, number.q, bits, "f"), mp.from_rational(number.p, number.q, bits, "c")


@lru_cache(maxsize=len(_REWRITES))
def _definition(function: sp.FunctionClass) -> sp.Expr:
    return _REWRITES[function](_u)


class _Enclosure:
    def __init__(self, bits: int, known: dict[sp.Expr, Box], real: bool = False) -> None:
        self.bits = bits
        self.known = known
        self.real = real

    def box(self, value: sp.Expr) -> Box:
        if value not in self.known:
            box = self.compute(value)
            if any(not end[1] and end != mp.fzero for interval in box for end in interval):
                raise Unsure
            self.known[value] = box
        return self.known[value]

    def compute(self, value: sp.Expr) -> Box:
        bits = self.bits
        if value.is_Number:
            if not value.is_finite:
                raise Unsure
            return _rational(sp.Rational(value), bits), ZERO
        if value is sp.I:
            return ZERO, _ONE
        if value is sp.pi or value is sp.E:
            constant = mp.mpf_pi if value is sp.pi else mp.mpf_e
            return (constant(bits, "f"), constant(bits, "c")), ZERO
        if isinstance(value, sp.CRootOf):
            return _real_root(value, bits), ZERO
        if value.is_Add or value.is_Mul:
            total, *rest = map(self.box, value.args)
            for box in rest:
                total = mp.mpci_add(total, box, bits) if value.is_Add else self.times(total, box)
            return total
        if value.is_Pow:
            return self.power(value)
        if len(value.args) != 1:
            raise Unsure
        return self.function(value, self.box(value.args[0]))

    def times(self, a: Box, b: Box) -> Box:
        return (mp.mpi_mul(a[0], b[0], self.bits), ZERO) if a[1] == b[1] == ZERO else mp.mpci_mul(a, b, self.bits)

    def over_reals(self, value: sp.Expr) -> bool:
        return self.real or bool(value.free_symbols - {_u})

    def power(self, value: sp.Expr) -> Box:
        base, exponent, bits = self.box(value.base), value.exp, self.bits
        if exponent.is_Integer:
            if (exponent < 0 and not excludes_zero(base)) or exponent.p.bit_length() > 64:
                raise Unsure
            if base[1] == ZERO:
                return mp.mpi_pow_int(base[0], exponent.p, bits), ZERO
            return mp.libmpi.mpci_pow_int(base, exponent.p, bits)
        if exponent.is_Rational and exponent.q == 2 and base[1] == ZERO and mp.mpf_sign(base[0][0]) >= 0:
            if exponent < 0 and not sign_of(base[0]):
                raise Unsure
            return mp.mpi_pow_int(mp.mpi_sqrt(base[0], bits), exponent.p, bits), ZERO
        return self.exp(self.times(self.log(base, self.over_reals(value)), self.box(exponent)))

    def exp(self, box: Box) -> Box:
        if size_in_bits(*box) > _LARGEST_ARGUMENT_BITS:
            raise Unsure
        return (mp.mpi_exp(box[0], self.bits), ZERO) if box[1] == ZERO else mp.mpci_exp(box, self.bits)

    def log(self, box: Box, real: bool) -> Box:
        side = sign_of(box[0])
        if box[1] == ZERO and side > 0:
            return mp.mpi_log(box[0], self.bits), ZERO
        if box[1] == ZERO and side < 0:
            if real:
                raise OutsideDomain
            return mp.mpi_log(mp.mpi_neg(box[0]), self.bits), self.box(sp.pi)[0]
        if side <= 0 and not sign_of(box[1]):
            raise Unsure
        return mp.mpci_log(box, self.bits)

    def function(self, value: sp.Expr, argument: Box) -> Box:
        function, bits = value.func, self.bits
        if function in _REWRITES:
            return _Enclosure(bits, {_u: argument}, self.over_reals(value)).box(_definition(function))
        if function is sp.exp:
            return self.exp(argument)
        if function is sp.log:
            return self.log(argument, self.over_reals(value))
        if function is sp.Abs:
            return mp.mpci_abs(argument, bits), ZERO
        if function in (sp.re, sp.im):
            return argument[function is sp.im], ZERO
        if function is sp.conjugate:
            return argument[0], mp.mpi_neg(argument[1])
        if size_in_bits(argument[0]) > 40_000 or size_in_bits(argument[1]) > _LARGEST_ARGUMENT_BITS:
            raise Unsure
        if function in (sp.sin, sp.cos):
            if argument[1] == ZERO:
                return (mp.mpi_sin if function is sp.sin else mp.mpi_cos)(argument[0], bits), ZERO
            return (mp.mpci_sin if function is sp.sin else mp.mpci_cos)(argument, bits)
        if function is sp.atan and argument[1] == ZERO:
            return mp.mpi_atan(argument[0], bits), ZERO
        raise Unsure


def _real_root(root: sp.CRootOf, bits: int) -> Interval:
    from tutor.algebra.solving.roots import bracket  # its tidy roots rest on equality, and so on this file

    if not root.is_real:
        raise Unsure
    low, high, scale = bracket(root.poly, root.index, bits + 4)
    return mp.from_rational(low, scale, bits + 4, "f"), mp.from_rational(high, scale, bits + 4, "c")
