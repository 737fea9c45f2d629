"""The expansion of a formula in powers of t as t falls to 0, through kinks, roots and quotients.

Other symbols are generic: a coefficient counts as 0 only if it is 0 for all their values. Each operation keeps track
of its remainder, so what is found is proved, and anything else raises `NoExpansion`.
"""

from functools import lru_cache, reduce
from typing import NamedTuple

import sympy as sp

from tutor.algebra.analysis.positivity import is_smooth_at, least_sign
from tutor.algebra.analysis.short_derivatives import factored
from tutor.algebra.equality import equal, sign
from tutor.algebra.formulas import Undefined, derivative, evaluate
from tutor.algebra.readable import tidy

LOG = sp.Dummy("log_t", real=True)
"""Stands for log t in a coefficient."""

_LENGTHS = (2, 4, 8, 14)
_MOST_OPERATIONS = 300
_u = sp.Dummy("u", real=True)


class NoExpansion(Exception):
    """The formula is past what these rules, or the effort allowed, can expand."""


class _TooShort(Exception):
    pass


class Expansion(NamedTuple):
    """(power, coefficient) by rising power. What is left out is O(t^p) for every p below `order`."""

    terms: tuple[tuple[sp.Rational, sp.Expr], ...]
    order: sp.Expr

    @property
    def lowest(self) -> sp.Expr:
        return self.terms[0][0] if self.terms else self.order


@lru_cache(maxsize=256)
def leading_term(formula: sp.Expr, t: sp.Symbol, up_to: sp.Expr = sp.oo) -> tuple[sp.Expr, sp.Expr]:
    """The coefficient and the power of the first term; the coefficient is 0 if no term has a power up to `up_to`.

    `Undefined` is raised if the formula has no real value for small t > 0. See also `is_steady`.
    """
    for length in _LENGTHS:
        try:
            found = _Expander(t, length).expand(formula)
        except _TooShort:
            continue
        if found.terms and found.lowest <= up_to:
            return found.terms[0][::-1]
        if found.order > up_to or found.order is sp.oo:
            return sp.S.Zero, up_to
    raise NoExpansion


def is_steady(coefficient: sp.Expr) -> bool:
    """False if it holds `LOG`, or a symbol for a sine or cosine that swings between -1 and 1 for ever."""
    return not coefficient.atoms(sp.Dummy)


def _real(constant: sp.Expr) -> sp.Expr:
    """With each odd root of a negative number taken as the real one, as it is when it is typed."""

    def is_odd_root(part: sp.Expr) -> bool:
        is_root = part.is_Pow and part.exp.is_Rational and part.exp.q % 2 and part.exp.q > 1
        return bool(is_root and part.base.is_number and sign(part.base) < 0)

    if constant.has(sp.I):
        raise Undefined
    return evaluate(
        constant.replace(is_odd_root, lambda root: (-1) ** (root.exp.p % 2) * (-root.base) ** root.exp), (), ()
    )


class _Expander:
    def __init__(self, t: sp.Symbol, length: int) -> None:
        self.t, self.length = t, length
        self.swings: dict[sp.Expr, sp.Dummy] = {}

    def made(self, terms: list[tuple[sp.Expr, sp.Expr]], order: sp.Expr = sp.oo) -> Expansion:
        sums: dict[sp.Expr, sp.Expr] = {}
        for power, coefficient in terms:
            sums[sp.S(power)] = sums.get(sp.S(power), sp.S.Zero) + coefficient
        kept: list[tuple[sp.Expr, sp.Expr]] = []
        for power in sorted(power for power in sums if power < order):
            if len(kept) == self.length:
                return Expansion(tuple(kept), power)
            coefficient = tidy(sums[power]) if sums[power].is_number else factored(sums[power])
            if sp.count_ops(coefficient) > _MOST_OPERATIONS or (zero := equal(coefficient, sp.S.Zero)) is None:
                raise NoExpansion
            kept += [(power, coefficient)] * (not zero)
        return Expansion(tuple(kept), order)

    def plus(self, a: Expansion, b: Expansion) -> Expansion:
        return self.made([*a.terms, *b.terms], min(a.order, b.order))

    def times(self, a: Expansion, b: Expansion) -> Expansion:
        products = [(p + q, c * d) for p, c in a.terms for q, d in b.terms]
        return self.made(products, min(a.order + b.lowest, b.order + a.lowest))

    def expand(self, formula: sp.Expr) -> Expansion:
        if not formula.has(self.t):
            return self.made([(0, _real(formula))])
        if formula == self.t:
            return self.made([(1, sp.S.One)])
        if formula.is_Add or formula.is_Mul:
            return reduce(self.plus if formula.is_Add else self.times, map(self.expand, formula.args))
        if formula.is_Pow and not formula.exp.is_Rational:
            return self.function(sp.exp, self.expand(formula.exp * sp.log(formula.base)), formula)
        inner = self.expand(formula.args[0])
        if formula.is_Pow:
            return self.power(inner, formula.exp, lambda c: _real(c**formula.exp))
        if formula.func is sp.Abs:
            return self.power(inner, sp.S.One, sp.Abs)
        if len(formula.args) > 1:
            raise NoExpansion
        return self.function(formula.func, inner, formula)

    def split(self, a: Expansion) -> tuple[sp.Expr, sp.Expr, Expansion]:
        """p, c and z with a = c t^p (1 + z), where z tends to 0."""
        if not a.terms:
            raise Undefined if a.order is sp.oo else _TooShort
        (p, c), *rest = a.terms
        if not is_steady(c):
            raise NoExpansion
        return p, c, self.made([(q - p, d / c) for q, d in rest], a.order - p)

    def power(self, a: Expansion, r: sp.Rational, of_coefficient: sp.Function) -> Expansion:
        if r.is_Integer and 1 < r <= 8:
            return reduce(self.times, [a] * r.p)
        if r > 0 and not a.terms and (r.is_Integer or a.order is sp.oo):
            return Expansion((), a.order * r)
        p, c, z = self.split(a)
        return self.times(self.made([(p * r, of_coefficient(c))]), self.taylor(_u**r, sp.S.One, z))

    def taylor(self, g: sp.Expr, centre: sp.Expr, z: Expansion) -> Expansion:
        """g(centre + z), where z tends to 0."""
        if z.lowest <= 0:
            raise _TooShort
        if not is_steady(centre):
            raise NoExpansion
        try:
            if not is_smooth_at(g, (_u,), (centre,)):
                raise NoExpansion
        except Undefined:
            raise NoExpansion from None
        terms, power, order = [], self.made([(0, sp.S.One)]), min(z.order, (self.length + 1) * z.lowest)
        for k in range(self.length + 1):
            factor = evaluate(g, (_u,), (centre,)) / sp.factorial(k)
            terms += [(p, factor * c) for p, c in power.terms]
            g, power = derivative(g, _u), self.times(power, z)
            if g == 0:
                return self.made(terms, z.order)
        return self.made(terms, order)

    def function(self, g: sp.Function, a: Expansion, whole: sp.Expr) -> Expansion:
        if g is sp.log:
            p, c, z = self.split(a)
            first = self.made([(0, evaluate(sp.log(_u), (_u,), (c,)) + p * LOG)])
            return self.plus(first, self.taylor(sp.log(_u), sp.S.One, z))
        if a.lowest >= 0 or not a.terms:
            centre = dict(a.terms).get(sp.S.Zero, sp.S.Zero)
            if centre.has(LOG) and g in (sp.sin, sp.cos) and centre.atoms(sp.Dummy) == {LOG}:
                return self.swing(whole)
            return self.taylor(g(_u), centre, Expansion(tuple(term for term in a.terms if term[0]), a.order))
        _, c, _ = self.split(a)
        if g in (sp.sin, sp.cos):
            return self.swing(whole)
        if g is sp.exp and least_sign(-c) is not None:
            return Expansion((), sp.Integer(10**6))
        if g is sp.atan:
            side = sign(c) if c.is_number else abs(c) / c
            rest = self.taylor(-sp.atan(_u), sp.S.Zero, self.power(a, sp.S.NegativeOne, lambda c: 1 / c))
            return self.plus(self.made([(0, side * sp.pi / 2)]), rest)
        raise NoExpansion

    def swing(self, whole: sp.Expr) -> Expansion:
        return self.made([(0, self.swings.setdefault(whole, sp.Dummy("swing", real=True)))])
