"""The function that a penalty, augmented Lagrangian or barrier method minimises with no constraints."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import sympy as sp

from tutor.algebra import formulas
from tutor.algebra.analysis.convexity import convexity
from tutor.algebra.equality import Undecided, is_zero, sign
from tutor.algebra.formulas import Undefined, Variables
from tutor.algebra.readable import tidy
from tutor.notation.values import each, vector
from tutor.worksheet.terms import Entries

Piece = tuple[int, ...]
"""The inequalities whose terms count near a point, from 0. For a barrier, all."""


@dataclass(frozen=True)
class Merit:
    """f plus a term for each constraint c, by `kind`. The weight, r or ε, may be a symbol.

    - `quadratic`: m c + r c², where m is the multiplier. For an inequality, c is max(g, -m/(2r)).
    - `log` and `inverse`: -ε log(-c) and -ε/c, where every c < 0. `start` is such a point, if one is given.
    """

    f: sp.Expr
    variables: Variables
    g: tuple[sp.Expr, ...]
    h: tuple[sp.Expr, ...]
    weight: sp.Expr
    kind: str = "quadratic"
    start: tuple[float, ...] = ()
    multipliers: tuple[sp.Expr, ...] = ()
    """Those of g, then those of h; none if all are 0."""

    @property
    def is_barrier(self) -> bool:
        return self.kind != "quadratic"

    @cached_property
    def shifts(self) -> tuple[sp.Expr, ...]:
        return self.multipliers or (sp.S.Zero,) * len(self.g + self.h)

    @cached_property
    def is_piecewise_quadratic(self) -> bool:
        return not self.is_barrier and self.degree(*self.g, *self.h) <= 1 and self.degree(self.f) <= 2

    @cached_property
    def is_convex(self) -> bool:
        """Whether that is proved. The term of an inequality is a rising convex function of it."""
        if not all(convexity(g, self.variables).holds for g in self.g) or self.degree(*self.h) > 1:
            return False
        if convexity(self.f, self.variables).holds:
            return True
        return bool(self.h and self.degree(self.f) == 2 and convexity(self.formula(()), self.variables).holds)

    def degree(self, *terms: sp.Expr) -> float:
        degrees = (formulas.degree(term, self.variables) for term in terms)
        return max((math.inf if degree is None else degree for degree in degrees), default=0)

    @property
    def stiffness(self) -> sp.Expr:
        return 1 / self.weight if self.is_barrier else self.weight

    def with_stiffness(self, stiffness: sp.Expr | int) -> "Merit":
        """With this r, or this 1/ε, and no multipliers."""
        return replace(self, weight=sp.S.One / stiffness if self.is_barrier else sp.S.One * stiffness, multipliers=())

    def formula(self, piece: Piece) -> sp.Expr:
        r = self.weight
        if self.is_barrier:
            return self.f - sp.Add(*(r * sp.log(-g) if self.kind == "log" else r / g for g in self.g))
        terms = [
            m * c + r * c**2 if i in piece or i >= len(self.g) else -(m**2) / (4 * r)
            for i, (c, m) in enumerate(zip(self.g + self.h, self.shifts, strict=True))
        ]
        return self.f + sp.Add(*terms)

    def gradient(self, piece: Piece) -> Entries:
        return formulas.gradient(self.formula(piece), self.variables)

    def hessian(self, piece: Piece) -> Entries:
        return formulas.hessian(self.formula(piece), self.variables)

    @cached_property
    def switches(self) -> Entries:
        """Positive where an inequality's term counts; for a barrier, negative inside."""
        return vector(g + m / (2 * self.weight) for g, m in zip(self.g, self.shifts, strict=False))

    def at(self, formula: sp.Expr | Entries, x: Entries) -> sp.Expr | Entries:
        return each(tidy, formulas.evaluate(formula, self.variables, tuple(x)))

    def piece_at(self, x: Entries) -> Piece:
        """Raises `Undefined` outside a barrier."""
        signs = [sign(value) for value in self.at(self.switches, x)]
        if self.is_barrier and max(signs) >= 0:
            raise Undefined
        return tuple(i for i, side in enumerate(signs) if side > 0 or self.is_barrier)

    def value(self, x: Entries) -> sp.Expr:
        return self.at(self.formula(self.piece_at(x)), x)

    def slope(self, x: Entries) -> Entries:
        return self.at(self.gradient(self.piece_at(x)), x)

    def is_stationary(self, x: Entries) -> bool:
        try:
            self.at(self.f, x)
            return all(map(is_zero, self.slope(x)))
        except (Undefined, Undecided):
            return False


class Minimum(NamedTuple):
    """It is proved global if the merit function is convex, and is otherwise the lowest that a search has found."""

    x: Entries
    piece: Piece
    resolved: bool = True
    """False if double precision leaves the multipliers at x without meaning."""
    flat: bool = False
    """The Hessian is singular, so there may be a continuum of minimisers."""
    ties: tuple["Minimum", ...] = ()
