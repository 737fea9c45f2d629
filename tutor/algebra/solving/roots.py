"""The real roots of a polynomial in one variable."""

import sympy as sp

from tutor.algebra.readable import tidy


def polynomial(formula: sp.Expr | sp.Poly, variable: sp.Symbol) -> sp.Poly:
    """`Poly` multiplies its argument out first, which is most of its cost when there is nothing to multiply."""
    if isinstance(formula, sp.Poly):
        return formula
    terms = [term.as_coeff_Mul() for term in sp.Add.make_args(formula)]
    powers = [(c, (variable, sp.S.Zero) if rest == 1 else rest.as_base_exp()) for c, rest in terms]
    if all(c.is_Rational and base == variable and k.is_Integer and k >= 0 for c, (base, k) in powers):
        return sp.Poly.from_dict({(int(k),): c for c, (_, k) in powers}, variable, domain=sp.QQ)
    return sp.Poly(formula, variable)


def real_roots(formula: sp.Expr | sp.Poly, variable: sp.Symbol) -> list[sp.Expr]:
    """Distinct and rising: rationals, radicals or root(p, k) for rational coefficients, and floats for any others."""
    p = polynomial(formula, variable)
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
