"""All the real solutions of a system of polynomial equations, exactly.

Unknowns that an equation gives outright are eliminated, and a product splits the system in two. What is left gets a
Gröbner basis. Finitely many zeros are then the real roots of one polynomial; infinitely many complex zeros may hold
no real one, a few, or a continuum, and a decision procedure tells which.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import count

import sympy as sp
from sympy.polys.rings import PolyElement, PolyRing

from tutor.algebra.solving.budget import Budget, OutOfBudget
from tutor.algebra.solving.decision import Fact, Region
from tutor.algebra.solving.groebner import Ideal
from tutor.algebra.solving.lifting import Lifting, NotAlgebraic, degree_of, element, is_algebraic, ring_of
from tutor.algebra.solving.points import Point, Shape, substituted
from tutor.algebra.solving.quotient import Powers
from tutor.algebra.solving.roots import factors_of, isolated

__all__ = ["Budget", "Continuum", "NotAlgebraic", "OutOfBudget", "Point", "Solutions", "real_solutions"]

Factors = tuple[PolyElement, ...]
Solved = dict[int, PolyElement]
"""Eliminated unknowns, by index, as polynomials in the others."""

_MOST_ZEROS = 150
_MOST_ISOLATED = 40
_NUDGE = sp.Rational(1, 10_007)


@dataclass(frozen=True)
class Continuum:
    """Infinitely many solutions: the points where the `equations` are 0 and the conditions hold, such as `point`."""

    equations: tuple[sp.Expr, ...]
    point: Point
    level: sp.Expr | None = None
    """The formula, if any, that is known to be constant on it."""

    def holds(self, point: Point) -> bool:
        """Whether a point that meets the conditions is one of these."""
        same_level = self.level is None or point.agrees(self.point, [self.level])
        return same_level and all(point.sign(equation) == 0 for equation in self.equations)


@dataclass
class Stage:
    """One stretch of the work, for those who show it. All its polynomials are elements of a SymPy ring.

    With the `assumed` factors 0, the `equations` give some unknowns. The `ending` is then: solved; false (an equation
    is left with no unknown); product (the `result` is it and its factors); inconsistent (the equations left); basis
    (a Gröbner basis of them); or polynomial (in one unknown, which they imply).
    """

    assumed: Factors
    equations: list[PolyElement]
    gives: list[tuple[PolyElement, PolyElement]] = field(default_factory=list)
    ending: str = "solved"
    result: list[PolyElement] = field(default_factory=list)


@dataclass
class Solutions:
    """`rejected` solve the equations but break a condition. `barred`: so do infinitely many others, complex or real."""

    points: list[Point] = field(default_factory=list)
    continua: list[Continuum] = field(default_factory=list)
    rejected: list[Point] = field(default_factory=list)
    barred: bool = False
    stages: list[Stage] = field(default_factory=list)


def real_solutions(
    equations: Sequence[sp.Expr],
    unknowns: Sequence[sp.Symbol],
    budget: Budget | None = None,
    *,
    conditions: Sequence[sp.Expr] = (),
    about: Sequence[sp.Symbol] = (),
    level: sp.Expr | None = None,
) -> Solutions:
    """Where all the `equations` are 0 and all the `conditions` are at least 0, in rising order.

    The formulas may hold quotients, radicals and moduli; anything else raises `NotAlgebraic`. Past the budget it
    raises `OutOfBudget`. Solutions that agree in the unknowns that the question is `about` (by default all) count as
    one. `level` is a formula known to take finitely many values on the solutions, as a function does on its
    stationary points; if it is algebraic, continua are split so that it is constant on each.
    """
    lift, about = Lifting(), tuple(about or unknowns)
    lifted, bounds = list(map(lift, equations)), list(map(lift, conditions))
    level = lift(level) if level is not None and is_algebraic([level]) else None
    ring = ring_of((*unknowns, *lift.unknowns.values()))
    solver = _Solver(ring, lift, budget or Budget(), bounds, about, level)
    found, system = solver.found, [element(ring, e) for e in lifted + lift.equations]
    for point in solver.zeros(system, {}, None if lift.unknowns else ()):
        if all(point.sign(c) >= 0 for c in lift.conditions):
            points = found.points if all(point.sign(c) >= 0 for c in conditions) else found.rejected
            if not any(point.agrees(other, about) for other in points):
                points.append(point)
    found.points = [point for point in found.points if not any(one.holds(point) for one in found.continua)]
    for points in (found.points, found.rejected):
        points.sort(key=lambda point: [point.approximate(unknown) for unknown in about])
    return found


@dataclass
class _Solver:
    """The `conditions` and the `level` are polynomials, by the `lifting`."""

    ring: PolyRing
    lifting: Lifting
    budget: Budget
    conditions: list[sp.Expr]
    about: tuple[sp.Symbol, ...]
    level: sp.Expr | None
    found: Solutions = field(default_factory=Solutions)
    seen: set[frozenset[PolyElement | sp.Expr]] = field(default_factory=set)

    def zeros(
        self, given: list[PolyElement], solved: Solved, assumed: Factors | None = None, reduced: bool = False
    ) -> Iterator[Point]:
        """The isolated real zeros. Continua are put aside in `found`, and so is the stage, if `assumed` is given."""
        stage = Stage(assumed or (), given)
        self.found.stages += [stage] * (assumed is not None)
        equations, solved = self.eliminate(stage, solved)
        if any(p.is_ground for p in equations):
            stage.ending = "false"
            return
        for p in sorted(equations, key=len):
            if (factors := _factors(p, reduced, self.budget)) is not None:
                stage.ending, stage.result = "product", [p, *factors]
                for factor in factors:
                    further = None if assumed is None else (*assumed, factor)
                    yield from self.zeros([factor, *(q for q in equations if q is not p)], solved, further)
                return
        left = [i for i in range(self.ring.ngens) if i not in solved]
        if not left:
            yield Point({self.ring.symbols[i]: solved[i].as_expr() for i in sorted(solved)})
            return
        ideal = Ideal(self.ring, equations, self.budget)
        if ideal.is_everything:
            stage.ending, stage.result = "inconsistent", equations
            return
        basis, size = ideal.basis, ideal.dimension(left)
        alone = [p for p in equations if sum(map(bool, p.degrees())) == 1]
        stage.ending, stage.result = ("polynomial", alone[:1]) if alone else ("basis", basis)
        if any(degree_of(p) == 1 for p in basis) or (size is None and not reduced):
            yield from self.zeros(basis, solved, reduced=True)
        elif size is None:
            yield from self.family(ideal, solved)
        else:
            yield from self.finite(ideal, left, size, solved, stage)

    def eliminate(self, stage: Stage, solved: Solved) -> tuple[list[PolyElement], Solved]:
        equations = stage.equations
        while True:
            equations = [p for p in equations if p]
            self.budget.spend(100 + 5 * sum(map(len, equations)))
            if any(p.is_ground for p in equations) or not (pivot := _pivot(equations)):
                return equations, solved
            p, i = pivot
            unknown = self.ring.gens[i]
            value = {i: unknown - p.quo_ground(p.coeff(unknown))}
            stage.gives.append((unknown, value[i]))
            equations = [substituted(q, value, self.budget) for q in equations if q is not p]
            solved = {j: substituted(q, value, self.budget) for j, q in solved.items()} | value

    def finite(self, ideal: Ideal, left: list[int], size: int, solved: Solved, stage: Stage) -> Iterator[Point]:
        """Looks for a linear form that tells the zeros apart. Until then, factors split them and make them simple."""
        if size > _MOST_ZEROS:
            raise OutOfBudget
        unknowns = [self.ring.gens[i] for i in left]
        for k in count(-len(left)):
            t = unknowns[-1 - k - len(left)] if k < 0 else sum((k + 1) ** j * u for j, u in enumerate(unknowns))
            powers = Powers(ideal, t)
            degree = powers.minimal.degree()
            self.budget.spend(2000 + 30 * degree**3)
            if stage.ending == "basis":
                stage.ending, stage.result = "polynomial", [_at(powers.minimal.clear_denoms()[1], t)]
            factors = factors_of(powers.minimal)
            real = [factor for factor in factors if isolated(factor)]
            if real and sum(factor.degree() for factor in factors) == size:
                shape = Shape(powers, left, solved, self.lifting)
                yield from (shape.point(factor, k) for factor in real for k in range(len(isolated(factor))))
                return
            if not real or factors[0].degree() < degree:
                for factor in real:
                    yield from self.zeros([*ideal.basis, _at(factor, t)], solved)
                return

    def family(self, ideal: Ideal, solved: Solved) -> Iterator[Point]:
        """Infinitely many complex zeros, split by the values of the level."""
        if self.level is None:
            yield from self.sample(ideal.basis, solved, [])
            return
        level = substituted(element(self.ring, self.level), solved, self.budget)
        minimal = Powers(ideal, level).minimal
        factors = factors_of(minimal)
        if factors[0].degree() < minimal.degree():
            for factor in filter(isolated, factors):
                yield from self.zeros([*ideal.basis, _at(factor, level)], solved)
            return
        for (low, high), _ in minimal.intervals():
            between = [self.level - low, high - self.level] if minimal.degree() > 1 else []
            yield from self.sample(ideal.basis, solved, between)

    def sample(self, basis: list[PolyElement], solved: Solved, between: list[sp.Expr]) -> Iterator[Point]:
        """Takes real points one by one, until none is left or one can be moved along the others."""
        system = [*(self.ring.gens[i] - p for i, p in sorted(solved.items())), *basis]
        if (key := frozenset([*Ideal(self.ring, system, self.budget).basis, *between])) in self.seen:
            return
        self.seen.add(key)
        conditions = [*self.conditions, *self.lifting.conditions, *between]
        region = Region([p.as_expr() for p in system], conditions, self.budget)
        others: list[Fact] = []
        points: list[Point] = []
        while region.holds_point(*others):
            if len(others) == _MOST_ISOLATED:
                raise OutOfBudget
            model = {unknown: region.coordinate(unknown) for unknown in self.ring.symbols}
            others.append(region.elsewhere(self.about))
            pinned = [_at(model[s][0], u) for s, u in zip(self.ring.symbols, self.ring.gens, strict=True)]
            zeros = self.zeros([*basis, *(substituted(p, solved, self.budget) for p in pinned)], solved)
            points += [point for point in zeros if all(point.sign(c) >= 0 for c in conditions)]
            if self.moves(region, model):
                described = (self.lifting.lower(p.as_expr()) for p in system)
                level = None if self.level is None else self.lifting.lower(self.level)
                self.found.continua.append(Continuum(tuple(filter(sp.expand, described)), points[0], level))
                return
        self.found.barred |= bool(self.conditions) and not points
        yield from points

    def moves(self, region: Region, model: dict[sp.Symbol, tuple[sp.Poly, sp.Rational]]) -> bool:
        """Whether there are solutions with a coordinate moved by an arbitrary small amount."""
        nudges = [_NUDGE, -_NUDGE, _NUDGE**3, -(_NUDGE**3)]
        moved = ((unknown, model[unknown][1] + nudge) for nudge in nudges for unknown in self.about)
        return any(region.holds_point(region.term(unknown) == region.term(value)) for unknown, value in moved)


def _pivot(equations: list[PolyElement]) -> tuple[PolyElement, int] | None:
    """An equation c u + (terms without u) = 0 and the index of u: the simplest, and its last such unknown."""
    for p in sorted(equations, key=lambda p: (degree_of(p), len(p))):
        degree = degree_of(p)
        for i in sorted((m.index(1) for m in p if sum(m) == 1), reverse=True):
            if degree == 1 or (sum(m[i] for m in p) == 1 and all(q.degree(i) <= 1 + (len(p) <= 3) for q in equations)):
                return p, i
    return None


def _factors(p: PolyElement, thorough: bool, budget: Budget) -> list[PolyElement] | None:
    """The distinct factors, or None if the polynomial does not split. Unless `thorough`, only cheap ways are tried."""
    common = tuple(map(min, zip(*p, strict=True)))
    if any(common):
        rest = p.ring({tuple(e - k for e, k in zip(m, common, strict=True)): c for m, c in p.items()})
        return [u for u, e in zip(p.ring.gens, common, strict=True) if e] + [rest] * (not rest.is_ground)
    used = sum(map(any, zip(*p, strict=True)))
    if (used > 1 and not thorough) or len(p) > 60 or degree_of(p) > 40:
        return None
    budget.spend(300 * len(p) * used * degree_of(p))
    return _split(p)


@lru_cache(maxsize=1024)
def _split(p: PolyElement) -> list[PolyElement] | None:
    factors = sp.Poly(p.as_expr()).factor_list()[1]
    return None if len(factors) == factors[0][1] == 1 else [p.ring(factor.as_expr()) for factor, _ in factors]


def _at(polynomial: sp.Poly, t: PolyElement) -> PolyElement:
    total = t.ring.zero
    for coefficient in polynomial.all_coeffs():
        total = total * t + t.ring(coefficient)
    return total
