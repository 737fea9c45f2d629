"""Proves a set bounded as one does by hand: where a sum is bounded above and its other terms below, so is a term."""

from collections.abc import Sequence
from functools import lru_cache

import sympy as sp

from tutor.algebra.equality import sign
from tutor.algebra.formulas import Variables, degree, gradient, hessian
from tutor.algebra.matrices.definiteness import is_positive_definite
from tutor.algebra.solving.cones import NUMBERS, direction

_BOUNDED = (sp.sin, sp.cos, sp.atan, sp.tanh)


def is_bounded(capped: Sequence[sp.Expr], variables: Variables) -> bool:
    """Whether it is proved that every set on which these formulas are bounded above is bounded."""
    facts = _Facts(variables)
    for formula in capped:
        facts.learn(formula)
    known = 0
    while facts.unbounded() and known < len(facts.capped):
        known = len(facts.capped)
        for formula in list(facts.capped):
            facts.learn(formula)
        if known == len(facts.capped):
            facts.combine_affine()
    return not facts.unbounded()


class _Facts:
    def __init__(self, variables: Variables) -> None:
        self.variables = variables
        self.capped: dict[sp.Expr, None] = {}
        """The formulas known to be bounded above, in the order found."""

    def unbounded(self) -> Variables:
        return tuple(x for x in self.variables if x not in self.capped or -x not in self.capped)

    def is_capped(self, formula: sp.Expr) -> bool:
        if formula.is_number or formula in self.capped:
            return True
        if formula.is_Add:
            return all(map(self.is_capped, formula.args))
        side, rest = _signed(formula)
        if rest.func in _BOUNDED or (side < 0 and (rest.func is sp.exp or _is_even(rest))):
            return True
        if rest.is_Add or (rest.is_Symbol and formula != side * rest):
            return self.is_capped(side * rest)
        if rest.func is sp.exp or _is_odd(rest):
            return self.is_capped(side * rest.args[0])
        parts = rest.args if rest.is_Mul else rest.args[:1] if _is_even(rest) else ()
        return bool(parts) and all(self.is_capped(part) and self.is_capped(-part) for part in parts)

    def learn(self, formula: sp.Expr) -> None:
        """Draws what follows from the formula's being bounded above."""
        if formula.is_number:
            return
        self.capped[formula] = None
        side, rest = _signed(formula)
        if formula.is_Add:
            self.learn_of_sum(formula)
        elif formula != side * rest:
            self.learn(side * rest)
        elif _is_odd(rest) or (side > 0 and (rest.func is sp.exp or _is_even(rest))):
            self.learn(side * rest.args[0])
            if _is_even(rest):
                self.learn(-rest.args[0])
        elif side > 0 and rest.func is sp.log:
            self.learn(rest.args[0])

    def learn_of_sum(self, total: sp.Expr) -> None:
        """Of a polynomial in one variable only the leading term matters, and of one in several a definite top part."""
        for terms in (total.args, self.leading_terms(total)):
            falling = [term for term in terms if not self.is_capped(-term)]
            for term in terms if not falling else falling if len(falling) == 1 else ():
                self.learn(term)
        own = tuple(x for x in self.unbounded() if total.has(x))
        if own and total.is_polynomial(*self.variables) and _has_definite_top(total, own):
            self.capped |= dict.fromkeys([*own, *(-x for x in own)])

    def leading_terms(self, total: sp.Expr) -> list[sp.Expr]:
        terms = list(total.args)
        for x in self.variables:
            own = [term for term in terms if term.free_symbols == {x} and term.is_polynomial(x)]
            if len(own) > 1:
                terms = [term for term in terms if term not in own] + [sp.LT(sp.Add(*own), x)]
        return terms

    def combine_affine(self) -> None:
        """A variable is bounded above if no direction in which the affine formulas stay bounded raises it."""
        x = self.variables
        rows = list({tuple(gradient(f, x)): None for f in self.capped if degree(f, x) == 1})
        for formula in [side * one for one in x for side in (1, -1) if side * one not in self.capped]:
            if direction(NUMBERS, len(x), [list(gradient(-formula, x))], rows) is None:
                self.capped[formula] = None


@lru_cache(maxsize=1024)
def _signed(formula: sp.Expr) -> tuple[int, sp.Expr]:
    constant, rest = formula.as_independent(*formula.free_symbols, as_Add=False)
    return sign(constant), rest


def _is_even(formula: sp.Expr) -> bool:
    """Whether it is never negative, and grows with the modulus of its argument."""
    is_power = formula.is_Pow and formula.exp.is_Rational and formula.exp > 0 and not formula.exp.is_odd
    return bool(is_power or formula.func in (sp.Abs, sp.cosh))


def _is_odd(formula: sp.Expr) -> bool:
    return bool(formula.is_Pow and formula.exp.is_Integer and formula.exp > 0 and formula.exp.is_odd)


@lru_cache(maxsize=256)
def _has_definite_top(polynomial: sp.Expr, x: Variables) -> bool:
    p = sp.Poly(polynomial, *x)
    highest = p.total_degree()
    top = {powers: c for powers, c in p.terms() if sum(powers) == highest}
    if highest < 2 or not all(c.is_number for c in top.values()):
        return False
    if highest == 2:
        return is_positive_definite(hessian(sp.Poly(top, *x).as_expr(), x))
    squares = all(sign(c) > 0 and not any(e % 2 for e in powers) for powers, c in top.items())
    return squares and sum(highest in powers for powers in top) == len(x)
