"""The function that a penalty, augmented Lagrangian or barrier method minimises with no constraints."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import sympy as sp

from tutor.algebra import formulas
from tutor.algebra.analysis.convexity import convexity
from tutor.algebra.equality import Undecided, is_zero, sign
from tutor.algebra.formulas import Undefined, Variables
from tutor.algebra.readable import tidy
from tutor.notation.values import Matrix, Value, each, vector

Piece = tuple[int, ...]
"""The inequalities whose terms count near a point, from 0. For a barrier, all."""
Point = tuple[sp.Expr, ...]


@dataclass(frozen=True)
class Merit:
    """f plus a term for each constraint c, by `kind`:

    - `quadratic`: m c + r c², with r the weight and m the constraint's multiplier, which a plain penalty leaves at 0.
      For an inequality, c is max(g, -m/(2r)).
    - `log` and `inverse`: -ε log(-c) and -ε/c, with ε the weight, where every c < 0.

    The weight may be a symbol.
    """

    f: sp.Expr
    variables: Variables
    g: tuple[sp.Expr, ...]
    h: tuple[sp.Expr, ...]
    kind: str
    weight: sp.Expr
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
        return not self.is_barrier and self.has_affine_constraints and self._degree(self.f) <= 2

    @cached_property
    def has_affine_constraints(self) -> bool:
        return all(self._degree(c) <= 1 for c in self.g + self.h)

    @cached_property
    def is_convex(self) -> bool:
        """Whether that is proved. The term of an inequality is a rising convex function of it."""
        if not all(convexity(g, self.variables).holds for g in self.g):
            return False
        if any(self._degree(h) > 1 for h in self.h):
            return False
        if convexity(self.f, self.variables).holds:
            return True
        return bool(self.h) and self._degree(self.f) == 2 and bool(convexity(self.formula(()), self.variables).holds)

    def _degree(self, formula: sp.Expr) -> float:
        degree = formulas.degree(formula, self.variables)
        return float("inf") if degree is None else degree

    def with_weight(self, weight: sp.Expr) -> "Merit":
        return replace(self, weight=weight)

    @property
    def stiffness(self) -> sp.Expr:
        return 1 / self.weight if self.is_barrier else self.weight

    def softened(self, stiffness: sp.Expr | int) -> "Merit":
        """With this r, or this 1/ε, and no multipliers."""
        return replace(self, weight=sp.S.One / stiffness if self.is_barrier else sp.S.One * stiffness, multipliers=())

    def formula(self, piece: Piece) -> sp.Expr:
        r = self.weight
        if self.is_barrier:
            return self.f - sp.Add(*(r * sp.log(-g) if self.kind == "log" else r / g for g in self.g))
        counted = (*piece, *range(len(self.g), len(self.shifts)))
        terms = [
            m * c + r * c**2 if i in counted else -(m**2) / (4 * r)
            for i, (c, m) in enumerate(zip(self.g + self.h, self.shifts, strict=True))
        ]
        return self.f + sp.Add(*terms)

    def gradient(self, piece: Piece) -> Matrix:
        return formulas.gradient(self.formula(piece), self.variables)

    def hessian(self, piece: Piece) -> Matrix:
        return formulas.hessian(self.formula(piece), self.variables)

    @cached_property
    def switches(self) -> Matrix:
        """Positive where an inequality's term counts; for a barrier, negative inside."""
        return vector(g + m / (2 * self.weight) for g, m in zip(self.g, self.shifts, strict=False))

    def at(self, formula: Value, x: Point) -> Any:
        return each(tidy, formulas.evaluate(formula, self.variables, x))

    def piece_at(self, x: Point) -> Piece:
        """Raises `Undefined` outside a barrier."""
        signs = [sign(value) for value in self.at(self.switches, x)]
        if self.is_barrier and max(signs) >= 0:
            raise Undefined
        return tuple(i for i, side in enumerate(signs) if side > 0 or self.is_barrier)

    def is_stationary(self, x: Point) -> bool:
        try:
            self.at(self.f, x)
            return all(map(is_zero, self.at(self.gradient(self.piece_at(x)), x)))
        except (Undefined, Undecided):
            return False
