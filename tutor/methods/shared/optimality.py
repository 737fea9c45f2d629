"""The optimality conditions of a problem, and what they say at one point."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from tutor.algebra.formulas import Undefined, gradient, hessian
from tutor.algebra.solving import cones
from tutor.algebra.solving.cones import Cone, Curvature, Row
from tutor.algebra.solving.points import Point
from tutor.methods.shared.constraints import Constraints
from tutor.notation.values import Matrix, vector

Indices = tuple[int, ...]
"""Of inequalities, from 0."""


@dataclass(unsafe_hash=True)
class Program:
    """Minimise f within the constraints. Equal programs share their analysis."""

    f: sp.Expr
    constraints: Constraints

    def __post_init__(self) -> None:
        given = self.constraints
        self.x, self.g, self.h = given.variables, given.g, given.h
        self.formulas = (self.f, *self.g, *self.h)
        self.multipliers = given.lambdas + given.mus
        self.is_affine = given.is_affine

    def named(self, active: Iterable[int]) -> dict[str, sp.Expr]:
        """These inequalities and all the equalities, by their names in markup."""
        named = {f"g_{{{i + 1}}}": self.g[i] for i in active}
        return named | {f"h_{{{j}}}": h for j, h in enumerate(self.h, 1)}

    def at(self, x: Iterable[sp.Expr]) -> "Site":
        return Site(self, Point(dict(zip(self.x, x, strict=True))))

    def slope(self, formula: sp.Expr) -> Row:
        return gradient(formula, self.x).flat()

    def row(self, affine: sp.Expr) -> Row:
        """The (a, c) of a'x + c."""
        return [*self.slope(affine), affine.xreplace(dict.fromkeys(self.x, sp.S.Zero))]

    def rows(self, formulas: Iterable[sp.Expr]) -> list[Row]:
        """Of those that are affine."""
        return [self.row(c) for c in formulas if self.is_affine(c)]

    @cached_property
    def lagrangian(self) -> sp.Expr:
        return sp.Add(self.f, *(m * c for m, c in zip(self.multipliers, self.g + self.h, strict=True)))

    @cached_property
    def stationarity(self) -> Matrix:
        return self.grad_L(self.multipliers)

    def unknowns(self, active: Indices) -> Row:
        """The multipliers as symbols, with 0 for the inequalities that are not active."""
        return [m if i in active or i >= len(self.g) else sp.S.Zero for i, m in enumerate(self.multipliers)]

    def grad_L(self, weights: Row, of_f: int = 1) -> Matrix:
        pairs = list(zip((of_f, *weights), map(self.slope, self.formulas), strict=True))
        return vector(sp.Add(*(weight * slope[k] for weight, slope in pairs)) for k in range(len(self.x)))


class Site:
    """A point of a program. Vectors are formulas, whose values the `point` gives; multipliers are λ, then μ."""

    def __init__(self, P: Program, point: Point) -> None:
        self.P, self.point = P, point

    def brief(self, formulas: Row) -> Matrix:
        """The values for a reader."""
        return vector(map(self.point.brief, formulas))

    @cached_property
    def x(self) -> Matrix:
        return self.point.writable(self.P.x)

    @cached_property
    def rough(self) -> list[float]:
        return list(map(self.point.approximate, self.P.x))

    @cached_property
    def is_feasible(self) -> bool:
        sign = self.point.sign
        return all(sign(g) <= 0 for g in self.P.g) and all(sign(h) == 0 for h in self.P.h)

    @cached_property
    def active(self) -> Indices:
        return tuple(i for i, g in enumerate(self.P.g) if self.point.sign(g) == 0)

    def slope(self, formula: sp.Expr) -> Row:
        return [self.point.put(entry) for entry in self.P.slope(formula)]

    @cached_property
    def active_slopes(self) -> list[Row]:
        return [self.slope(self.P.g[i]) for i in self.active]

    @cached_property
    def equality_slopes(self) -> list[Row]:
        return list(map(self.slope, self.P.h))

    @cached_property
    def licq(self) -> bool:
        return cones.are_independent(self.active_slopes + self.equality_slopes, self.point)

    @cached_property
    def inward(self) -> Row | None:
        """A direction that keeps the equalities and lowers every active inequality, to first order."""
        return cones.direction(self.point, len(self.P.x), self.active_slopes, zero=self.equality_slopes)

    @cached_property
    def mfcq(self) -> bool:
        return self.licq or (cones.are_independent(self.equality_slopes, self.point) and self.inward is not None)

    @cached_property
    def multipliers(self) -> Row | None:
        """Some KKT multipliers, if there are any."""
        downhill = [-entry for entry in self.slope(self.P.f)]
        return self.spread(cones.combination(self.active_slopes, self.equality_slopes, downhill, self.point))

    @property
    def needs_second_order(self) -> bool:
        """Whether a minimiser here must pass the second-order test, with whichever multipliers."""
        return self.licq or self.P.constraints.is_polyhedron

    def spread(self, weights: Row | None) -> Row | None:
        """Weights of the active constraints, with 0 put in for the others."""
        if weights is None:
            return None
        spread = list(weights)
        for i in range(len(self.P.g)):
            if i not in self.active:
                spread.insert(i, sp.S.Zero)
        return spread

    def hessian(self, multipliers: Row) -> list[Row]:
        """Of the Lagrangian, in x."""
        P, n = self.P, len(self.P.x)
        pairs = zip((sp.S.One, *multipliers), P.formulas, strict=True)
        parts = [(weight, hessian(formula, P.x)) for weight, formula in pairs if weight != 0]
        return [[self.point.put(sp.Add(*(w * H[i, j] for w, H in parts))) for j in range(n)] for i in range(n)]

    def critical_cone(self, multipliers: Row) -> Cone:
        pairs = [(self.point.sign(multipliers[i]), row) for i, row in zip(self.active, self.active_slopes, strict=True)]
        strong, weak = [row for side, row in pairs if side], [row for side, row in pairs if not side]
        return cones.cone(self.equality_slopes + strong, weak, len(self.P.x), self.point)

    def curvature(self, multipliers: Row) -> Curvature:
        return cones.curvature(self.hessian(multipliers), self.critical_cone(multipliers), self.point)


def is_defined(point: Point, *formulas: sp.Expr) -> bool:
    try:
        for formula in formulas:
            point.approximate(formula)
    except (Undefined, OverflowError):
        return False
    return True
