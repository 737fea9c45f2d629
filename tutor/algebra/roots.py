"""The real roots of a polynomial in one variable."""

import sympy as sp

from tutor.algebra.tidy import tidy


def real_roots(polynomial: sp.Expr, variable: sp.Symbol) -> list[sp.Expr]:
    """Distinct and rising: rationals, radicals or root(p, k) for rational coefficients, and floats for any others."""
    p = sp.Poly(polynomial, variable)
    if p.degree() < 1:
        return []
    if p.degree() == 1:
        return [tidy(-p.nth(0) / p.nth(1))]
    if p.domain.is_ZZ or p.domain.is_QQ:
        return [tidy(root) for root, _ in p.real_roots(multiple=False, radicals=True)]
    rounded = sp.Poly([sp.Rational(c.evalf(30)) for c in p.all_coeffs()], variable).sqf_part()
    return [sp.Float((a + b) / 2, precision=53) for a, b in _narrow_intervals(rounded)]


def _narrow_intervals(p: sp.Poly) -> list[tuple[sp.Rational, sp.Rational]]:
    return [ends for ends, _ in p.intervals(eps=sp.Rational(1, 10**40), fast=True)]
