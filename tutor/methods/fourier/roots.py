"""Roots of unity and sums of their multiples: in radicals while those can be read, and else in floats."""

import cmath
from functools import cache
from math import gcd

import sympy as sp

from tutor.algebra.noise import NOISE, as_complex, from_complex, size
from tutor.algebra.readable import tidy
from tutor.methods.factorisations.arithmetic import cleaned, in_floats, revalued
from tutor.notation.values import Value, each, entries, vector
from tutor.worksheet import Sheet, Term, named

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


def worked_out(sheet: Sheet, source: Term, scale: Value) -> Term:
    """A term with like radicals collected; in floats if many nested ones remain, and without noise beside `scale`."""
    if not source.exact:
        return cleaned(source, scale)
    value = each(_collected, source.value)
    if any(
        len(sp.Add.make_args(z)) > _MOST_NESTED_TERMS and any(map(_is_nested, z.atoms(sp.Pow))) for z in entries(value)
    ):
        sheet.announce_floats("common.too-long-for-exact")
        return in_floats(revalued(source, value))
    return revalued(source, value)


def summed(x: Term, n: int, direction: int) -> Term:
    """V x for the direction 1 and V'x for -1, shown as that product. A short x is padded with zeros."""
    exact = x.exact and has_radicals(n)
    if exact:
        sums = [sp.Add(*(root(n, direction * j * k % n) * z for j, z in enumerate(x.value))) for k in range(n)]
    else:
        powers, xs = [as_complex(root(n, k)) for k in range(n)], [as_complex(z) for z in x.value]
        totals = (sum(powers[direction * j * k % n] * z for j, z in enumerate(xs)) for k in range(n))
        sums = [from_complex(total, NOISE * size(x.value)) for total in totals]
    symbol = "V" if direction > 0 else "V^H"
    return Term(vector(sums), "form", (f"{symbol} {x.parts[0]}", {}), exact)


def write_powers(sheet: Sheet, n: int) -> None:
    """Says what ω and its powers are."""
    if not has_radicals(n):
        sheet.announce_floats("fourier.no-radicals", n=n)
    sheet.show("ω", f"e^{{2πi/{n}}}", Term(root(n, 1), "constant", (), has_radicals(n)))
    if 2 < n <= 8:
        sheet.table(["k", "ω^k"], ([k, named("ω^k", root(n, k))] for k in range(n)))
