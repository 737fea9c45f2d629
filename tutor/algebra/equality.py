"""Exact equality and sign. An answer is refuted by interval arithmetic and confirmed by algebra, or left undecided."""

from functools import cache, lru_cache
from random import Random

import sympy as sp
from mpmath.libmp import mpci_sub

from tutor.algebra.proof.intervals import OutsideDomain, Unsure, enclose, excludes_zero, sign_of
from tutor.algebra.proof.separation import algebraic_is_zero
from tutor.errors import TutorError
from tutor.notation.limits import digits

_SCALES = (1, 3, 100, 10, 10_000, 1, 3, 10**7)
_POINTS = 30


class Undecided(TutorError):
    """A sign that the work depends on could not be settled within the budget."""


@lru_cache(maxsize=4096)
def equal(expected: sp.Expr, given: sp.Expr) -> bool | None:
    """Whether two scalars agree over the reals wherever the first is defined; None if that stays undecided."""
    if expected == given:
        return True
    if (ours := _monomials(expected)) is not None and (theirs := _monomials(given)) is not None:
        return ours == theirs
    symbols = sorted(expected.free_symbols | given.free_symbols, key=lambda s: s.name)
    if _refuted(expected, given, symbols, 128, 1):
        return False
    from tutor.algebra.proof.identities import proves_equal, simplifies_to_zero

    difference = expected - given
    if not symbols and (zero := algebraic_is_zero(difference)) is not None:
        return zero
    bits = 256 + int(8 * max(map(digits, difference.atoms(sp.Rational)), default=0))
    is_rational = all(side.is_rational_function(*symbols) for side in (expected, given))
    if _refuted(expected, given, symbols, bits, 1 if is_rational else _POINTS // 2):
        return False
    if proves_equal(expected, given):
        return True
    sides = (expected, given) if symbols else (difference, sp.S.Zero)
    if _refuted(*sides, symbols, 4096 + bits, _POINTS):
        return False
    return simplifies_to_zero(difference) or None


@lru_cache(maxsize=4096)
def _monomials(value: sp.Expr) -> dict[frozenset, sp.Rational] | None:
    """The coefficients of a polynomial over the rationals that is written multiplied out; None for anything else."""
    found: dict[frozenset, sp.Rational] = {}
    for term in sp.Add.make_args(value):
        coefficient = sp.S.One
        powers: dict[sp.Symbol, int] = {}
        for factor in sp.Mul.make_args(term):
            base, exponent = factor.args if factor.is_Pow else (factor, sp.S.One)
            if factor.is_Rational:
                coefficient = factor if coefficient is sp.S.One else coefficient * factor
            elif base.is_Symbol and exponent.is_Integer and exponent.p > 0:
                powers[base] = powers.get(base, 0) + exponent.p
            else:
                return None
        monomial = frozenset(powers.items())
        found[monomial] = found[monomial] + coefficient if monomial in found else coefficient
    return {monomial: coefficient for monomial, coefficient in found.items() if coefficient}


def _refuted(expected: sp.Expr, given: sp.Expr, symbols: list[sp.Symbol], bits: int, count: int) -> bool:
    """Whether the two certainly differ at one of the first `count` sample points where `expected` is defined."""
    for k in range(3 * _POINTS if symbols else 1):
        point = {symbol: _coordinate(k, at, len(symbols)) for at, symbol in enumerate(symbols)}
        try:
            right = enclose(expected, bits, point)
        except (OutsideDomain, Unsure):
            continue
        try:
            if excludes_zero(mpci_sub(right, enclose(given, bits, point), bits)):
                return True
        except OutsideDomain:
            return True
        except Unsure:
            pass
        if (count := count - 1) == 0:
            break
    return False


@cache
def _coordinate(k: int, at: int, count: int) -> sp.Rational:
    """Of sample point k, the same on every run: all positive, all negative, then of any signs, near 0 and far out."""
    draw = Random(1000 * k + at)
    side = 1 - 2 * (k % 2) if k < 2 or at == 0 or draw.random() < 0.5 else 2 * (k % 2) - 1
    far = k >= _POINTS or k // 2 % count == at
    scale = _SCALES[k // 2 // (1 if k >= _POINTS else min(count, 3)) % len(_SCALES)] if far else 1
    return sp.Rational(side * scale * (5_003 * (scale > 3) + 1 + int(draw.random() * 10_006)), 10_007)


def sign(number: sp.Expr) -> int:
    """The sign of a real number: -1, 0 or 1."""
    if number.is_Rational:
        return (number.p > 0) - (number.p < 0)
    if number.is_Number:
        return 1 if number.is_extended_positive else -1 if number.is_extended_negative else 0
    for bits in (128, 1024, 16_384):
        try:
            if side := sign_of(enclose(number, bits)[0]):
                return side
        except Unsure:
            pass
        if bits == 128 and is_zero(number):
            return 0
    raise Undecided("errors.undecided-sign")


def is_zero(value: sp.Expr) -> bool:
    """Whether a number or a formula is exactly 0."""
    if value.is_Number:
        return bool(value.is_zero)
    if value.has(sp.Float):
        return bool(sp.expand(value).evalf().is_zero)
    if (zero := equal(value, sp.S.Zero)) is None:
        raise Undecided("errors.undecided-sign")
    return zero
