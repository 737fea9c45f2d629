"""The real roots of a polynomial in one variable."""

from collections.abc import Sequence
from functools import cache, lru_cache
from math import isqrt

import sympy as sp
from flint import fmpz, fmpz_poly
from sympy.core.add import _unevaluated_Add

from tutor.algebra.readable import tidy

_BITS_FOR_A_FLOAT = 133


def rising_coefficients(formula: sp.Expr | sp.Poly, variable: sp.Symbol) -> list[sp.Expr]:
    """Of a polynomial. `Poly` multiplies its argument out first, which is its main cost, and seldom needed."""
    terms = [] if isinstance(formula, sp.Poly) else [term.as_coeff_Mul() for term in sp.Add.make_args(formula)]
    powers = [(c, (variable, sp.S.Zero) if rest is sp.S.One else rest.as_base_exp()) for c, rest in terms]
    if not terms or not all(c.is_Rational and x == variable and k.is_Integer and k.p >= 0 for c, (x, k) in powers):
        return sp.Poly(formula, variable).all_coeffs()[::-1]
    by_degree = {k.p: c for c, (_, k) in powers}
    return [by_degree.get(k, sp.S.Zero) for k in range(max(by_degree) + 1)]


def from_coefficients(rising: Sequence[sp.Expr], variable: sp.Symbol) -> sp.Expr:
    """With fractions for coefficients there is nothing for SymPy to collect, and it is not asked to."""
    if not all(c.is_Rational for c in rising):
        return sp.Add(*(c * variable**k for k, c in enumerate(rising)))
    powers = ((c, variable**k) for k, c in enumerate(rising) if k and c.p)
    return _unevaluated_Add(*rising[:1], *(x if c is sp.S.One else sp.Mul._from_args((c, x), True) for c, x in powers))


def square_free(p: sp.Expr) -> sp.Expr:
    """With a positive leading coefficient, which SymPy sees to only where it does not work with flint."""
    part = sp.Poly(p).sqf_part()
    return (part if part.LC() > 0 else -part).as_expr()


def real_roots(formula: sp.Expr | sp.Poly, variable: sp.Symbol) -> list[sp.Expr]:
    """Distinct and rising: rationals, radicals or root(p, k) for rational coefficients, and floats for any others."""
    constant, *higher = rising = rising_coefficients(formula, variable)
    if len(higher) < 2:
        return [tidy(-constant / slope) for slope in higher]
    p = sp.Poly(rising[::-1], variable)
    if p.domain.is_ZZ or p.domain.is_QQ:
        return [tidy(root) for root, _ in p.real_roots(multiple=False, radicals=True)]
    rounded = sp.Poly([sp.Rational(c.evalf(30)) for c in p.all_coeffs()], variable)
    brackets = (bracket(q, k, _BITS_FOR_A_FLOAT) for q in factors_of(rounded) for k in range(len(isolated(q))))
    return sorted(sp.Float(sp.Rational(low + high, 2 * scale), precision=53) for low, high, scale in brackets)


@lru_cache(maxsize=1024)
def factors_of(p: sp.Poly) -> list[sp.Poly]:
    return [factor for factor, _ in p.factor_list()[1]]


@lru_cache(maxsize=1024)
def isolated(p: sp.Poly) -> list[tuple[sp.Rational, sp.Rational]]:
    """An interval around each real root of an irreducible polynomial, rising."""
    return [(-p.nth(0) / p.LC(),) * 2] if p.degree() == 1 else p.intervals(sqf=True, fast=True)


@lru_cache(maxsize=4096)
def bracket(p: sp.Poly, k: int, bits: int) -> tuple[int, int, int]:
    """The k-th real root, from 0, of an irreducible polynomial lies from low/scale to high/scale.

    They are at most 4/2^bits apart, and no more than that share of the root. Secants narrow them while they hit ever
    more closely, else halving does. flint's own finder needs all the complex roots, and stalls where two are close.
    """
    a, b = isolated(p)[k]
    falling = [int(c) for c in p.clear_denoms()[1].all_coeffs()]
    smallness = max(map(abs, falling)) // abs(falling[-1] or 1) + 2  # by Cauchy's bound, |root| > 1/smallness
    scale = a.q * b.q << bits + smallness.bit_length()
    low, high = int(a * scale), int(b * scale)
    height = cache(fmpz_poly([c * fmpz(scale) ** power for power, c in enumerate(falling)][::-1]).__call__)
    parts = 4
    while high - low > 4:
        guess = low + int((high - low) * height(low) // (height(low) - height(high)))
        reach = (high - low) // parts + 1
        left, right, middle = max(low, guess - reach), min(high, guess + reach), (low + high) // 2
        if (height(left) > 0) != (height(right) > 0):
            low, high, parts = left, right, parts**2
        else:
            low, high = (middle, high) if (height(middle) > 0) == (height(low) > 0) else (low, middle)
            parts = max(4, isqrt(parts))
    return low, high, scale
