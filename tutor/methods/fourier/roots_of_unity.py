"""Roots of unity and sums of their multiples: in radicals while those can be read, and else in floats."""

import cmath
from functools import cache
from math import gcd

import sympy as sp

from tutor.algebra.noise import from_complex
from tutor.algebra.readable import tidy
from tutor.notation.values import entries
from tutor.worksheet import Sheet
from tutor.worksheet.operations import inexact, operation
from tutor.worksheet.rewriting import denoised, simplified
from tutor.worksheet.terms import Scalar, T, Term

_MOST_NESTED_TERMS = 4


def has_radicals(n: int) -> bool:
    """Whether the n-th roots of unity have a form worth writing."""
    return any(order % n == 0 for order in (10, 16, 24))


@cache
def root(n: int, k: int) -> sp.Expr:
    """ω^k for ω = exp(2πi/n)."""
    turn = sp.Rational(2 * k, n)
    if not has_radicals(n // gcd(n, k)):
        return from_complex(cmath.exp(2j * cmath.pi * (k % n) / n))
    parts = (sp.cos(turn * sp.pi), sp.sin(turn * sp.pi))
    real, imaginary = (part.replace(_is_nested, lambda r: sp.sqrt(sp.expand(16 * r.base)) / 4) for part in parts)
    return tidy(real + sp.I * imaginary).xreplace(_halved())


@operation("e^{2πi/{n}}")
def omega(n: int) -> Scalar:
    return Scalar(root(n, 1))


def announce(s: Sheet, n: int) -> None:
    if not has_radicals(n):
        s.announce_floats("roots_of_unity.no-radicals", n=n)


def _is_nested(z: sp.Expr) -> bool:
    return z.is_Pow and z.base.is_Add and z.exp is sp.S.Half


@cache
def _halved() -> dict[sp.Expr, sp.Expr]:
    return {sp.sqrt(8 + 4 * side * sp.sqrt(2)): 2 * sp.sqrt(2 + side * sp.sqrt(2)) for side in (1, -1)}


@cache
def _products() -> dict[sp.Expr, sp.Expr]:
    """Products of the radicals in the 16th and 5th roots, as sums of the same radicals."""
    r, s = sp.sqrt(2), sp.sqrt(5)
    a, b, c, d = sp.sqrt(2 + r), sp.sqrt(2 - r), sp.sqrt(10 + 2 * s), sp.sqrt(10 - 2 * s)
    of_sixteenth = {r * a: a + b, r * b: a - b, a * b: r, r * a * b: sp.Integer(2)}
    return of_sixteenth | {s * c: c + 2 * d, s * d: 2 * c - d, c * d: 4 * s, s * c * d: sp.Integer(20)}


def _collected(z: sp.Expr) -> sp.Expr:
    parts = []
    for part in sp.Add.make_args(tidy(z)):
        factor, radicals = part.as_independent(sp.Pow, as_Add=False)
        parts.append(factor * _products().get(radicals, radicals))
    return tidy(sp.Add(*parts))


def worked_out(s: Sheet, source: T, scale: Term | float) -> T:
    """A term with like radicals collected; in floats if many nested ones remain, and without noise beside `scale`."""
    if not source.exact:
        return denoised(source, scale)
    result = simplified(source, _collected)
    long = [z for z in entries(result.value) if len(sp.Add.make_args(z)) > _MOST_NESTED_TERMS]
    if any(_is_nested(part) for z in long for part in z.atoms(sp.Pow)):
        s.announce_floats("common.too-long-for-exact")
        return inexact(result)
    return result
