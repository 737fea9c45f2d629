"""The real roots of a polynomial in one variable."""

from functools import cache, lru_cache
from math import isqrt

import sympy as sp
from flint import fmpz, fmpz_poly

from tutor.algebra.readable import tidy

_BITS_FOR_A_FLOAT = 133


def polynomial(formula: sp.Expr | sp.Poly, variable: sp.Symbol) -> sp.Poly:
    """`Poly` multiplies its argument out first, which is most of its cost when there is nothing to multiply."""
    if isinstance(formula, sp.Poly):
        return formula
    terms = [term.as_coeff_Mul() for term in sp.Add.make_args(formula)]
    powers = [(c, (variable, sp.S.Zero) if rest == 1 else rest.as_base_exp()) for c, rest in terms]
    if all(c.is_Rational and base == variable and k.is_Integer and k >= 0 for c, (base, k) in powers):
        return sp.Poly.from_dict({(int(k),): c for c, (_, k) in powers}, variable, domain=sp.QQ)
    return sp.Poly(formula, variable)


def square_free(p: sp.Expr) -> sp.Expr:
    """With a positive leading coefficient, which SymPy sees to only where it does not work with flint."""
    part = sp.Poly(p).sqf_part()
    return (part if part.LC() > 0 else -part).as_expr()


def real_roots(formula: sp.Expr | sp.Poly, variable: sp.Symbol) -> list[sp.Expr]:
    """Distinct and rising: rationals, radicals or root(p, k) for rational coefficients, and floats for any others."""
    p = polynomial(formula, variable)
    if p.degree() < 1:
        return []
    if p.degree() == 1:
        return [tidy(-p.nth(0) / p.nth(1))]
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
