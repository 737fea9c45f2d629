"""Makes algebraic formulas polynomial, by a new unknown for each radical, modulus and denominator."""

from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache

import sympy as sp
from sympy.polys.rings import PolyElement, PolyRing

from tutor.algebra.proof.intervals import enclose
from tutor.algebra.solving.budget import OutOfBudget
from tutor.notation.limits import expansion, is_rational_polynomial

_MOST_TERMS = 5000
_HIGHEST_DEGREE = 200
_is_polynomial = lru_cache(maxsize=4096)(is_rational_polynomial)


class NotAlgebraic(Exception):
    """A formula holds exp, log, sin, pi, a float or the like."""


class Lifting:
    """The new unknowns, tied down by `equations` (= 0) and `conditions` (>= 0). They also keep to the domain."""

    def __init__(self, tied: Mapping[sp.Expr, sp.Symbol] = {}) -> None:
        """`tied` are unknowns that another lifting has tied down."""
        self.unknowns = dict(tied)
        self.equations: list[sp.Expr] = []
        self.conditions: list[sp.Expr] = []

    def lower(self, polynomial: sp.Expr) -> sp.Expr:
        return polynomial.xreplace({unknown: meaning for meaning, unknown in self.unknowns.items()})

    def __call__(self, formula: sp.Expr) -> sp.Expr:
        if _is_polynomial(formula):
            return formula
        if formula.is_Add or formula.is_Mul:
            return formula.func(*map(self, formula.args))
        if formula.is_Pow and formula.exp.is_Rational:
            p, q = formula.exp.p, formula.exp.q
            root = sp.Pow(formula.base, sp.Rational(1, q), evaluate=q == 1)
            base = self(formula.base) if q == 1 else self._unknown(root, lambda w: w**q - self(formula.base))
            inverse = sp.Pow(root, -1, evaluate=False)
            return base**p if p > 0 else self._unknown(inverse, lambda w: w * base - 1, lambda w: []) ** -p
        if isinstance(formula, sp.Abs):
            return self._unknown(formula, lambda w: w**2 - self(formula.args[0]) ** 2)
        if isinstance(formula, sp.CRootOf):
            low, high = (sp.Rational(sp.Float(end, precision=200)) for end in enclose(formula, 128)[0])
            return self._unknown(formula, formula.poly.as_expr, lambda w: [w - low, high - w])
        raise NotAlgebraic

    def _unknown(
        self,
        meaning: sp.Expr,
        equation: Callable[[sp.Symbol], sp.Expr],
        conditions: Callable[[sp.Symbol], list[sp.Expr]] = lambda w: [w],
    ) -> sp.Symbol:
        if meaning not in self.unknowns:
            self.unknowns[meaning] = w = sp.Symbol(f"_w{len(self.unknowns)}", real=True)
            self.equations.append(equation(w))
            self.conditions += conditions(w)
        return self.unknowns[meaning]


def is_algebraic(formulas: Iterable[sp.Expr]) -> bool:
    try:
        list(map(Lifting(), formulas))
    except NotAlgebraic:
        return False
    return True


@lru_cache(maxsize=64)
def ring_of(unknowns: tuple[sp.Symbol, ...]) -> PolyRing:
    return sp.ring(unknowns, sp.QQ)[0]


@lru_cache(maxsize=4096)
def element(ring: PolyRing, polynomial: sp.Expr) -> PolyElement:
    """A polynomial formula in a ring."""
    if expansion(polynomial)[0] > _MOST_TERMS:
        raise OutOfBudget
    found = ring(polynomial)
    if degree_of(found) > _HIGHEST_DEGREE:
        raise OutOfBudget
    return found


def degree_of(p: PolyElement) -> int:
    return max(map(sum, p), default=0)
