"""Solves the KKT and Fritz John systems exactly, one case for each set of active inequalities."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations
from typing import Literal

import sympy as sp

from tutor.algebra.equality import Undecided
from tutor.algebra.formulas import Undefined, Variables
from tutor.algebra.solving import cones
from tutor.algebra.solving.cones import NUMBERS, Curvature, Row
from tutor.algebra.solving.systems import Budget, NotAlgebraic, OutOfBudget, Point, Solutions, real_solutions
from tutor.methods.shared.optimality import Indices, Program, Site, is_defined
from tutor.notation.values import Matrix

_ONE_CASE = 25_000_000


@dataclass(frozen=True, eq=False)
class Candidate:
    """A point that may be the minimiser, with its KKT multipliers if it has any.

    If it stands for a continuum, `equations` describe that. At a kink there is no gradient.
    """

    site: Site
    multipliers: Row | None
    equations: tuple[sp.Expr, ...] | None = None
    kind: Literal["kkt", "irregular", "kink"] = "kkt"

    @property
    def point(self) -> Point:
        return self.site.point

    @cached_property
    def height(self) -> float:
        return self.point.approximate(self.site.program.f)

    @cached_property
    def curvature(self) -> Curvature | None:
        """The second-order test, where it can be made."""
        try:
            return None if self.multipliers is None else self.site.curvature(self.multipliers)
        except (Undefined, Undecided, OutOfBudget):
            return None

    def is_at(self, other: "Candidate") -> bool:
        return self.point.agrees(other.point, self.site.program.x)


def are_isolated(candidates: Iterable[Candidate]) -> bool:
    return all(one.equations is None for one in candidates)


@dataclass(eq=False)
class Case:
    """The system in which these inequalities are equations and the others have no multiplier.

    `multipliers` are all of them, as unknowns or numbers. `found` are the solutions in the domain of f.
    """

    program: Program
    active: Indices
    multipliers: Row
    equations: list[sp.Expr]
    state: Literal["solved", "transcendental", "too-hard"] = "solved"
    solutions: Solutions = field(default_factory=Solutions)
    found: list[Candidate] = field(default_factory=list)

    @property
    def unknowns(self) -> Variables:
        return (*self.program.x, *(m for m in self.multipliers if m.is_Symbol))

    @property
    def conditions(self) -> list[sp.Expr]:
        """All at least 0."""
        g = self.program.g
        return [*(-g[i] for i in range(len(g)) if i not in self.active), *(self.multipliers[i] for i in self.active)]

    @property
    def rejected(self) -> list[Candidate]:
        """The solutions that are infeasible or have some λ < 0."""
        return [Candidate(Site(self.program, point), self.multipliers) for point in self.solutions.rejected]

    def solve(self, budget: Budget, level: sp.Expr | None) -> "Case":
        try:
            self.solutions = real_solutions(
                self.equations,
                self.unknowns,
                Budget(_ONE_CASE, budget),
                conditions=self.conditions,
                about=self.program.x,
                level=level,
            )
        except NotAlgebraic:
            self.state = "transcendental"
        except (OutOfBudget, Undecided):
            self.state = "too-hard"
        for continuum in self.solutions.continua:
            self.keep(continuum.point, continuum.equations)
        for point in self.solutions.points:
            self.keep(point)
        return self

    def keep(self, point: Point, equations: tuple[sp.Expr, ...] | None = None) -> None:
        if is_defined(point, self.program.f):
            self.found.append(Candidate(Site(self.program, point), self.multipliers, equations))
        elif equations is not None:
            self.state = "too-hard"


def kkt_case(P: Program, active: Indices, grad_L: Matrix) -> Case:
    multipliers = P.unknowns(active)
    put = dict(zip(P.multipliers, multipliers, strict=True))
    return _case(P, active, multipliers, grad_L.xreplace(put))


def abnormal_cases(P: Program, active: Indices) -> Iterator[Case]:
    """Fritz John's system with no weight on f. The first multiplier that is not 0 is scaled to 1."""
    unknowns = P.unknowns(active)
    for first in active[:1] or range(len(P.g), len(unknowns)):
        weights = [*[sp.S.Zero] * first, sp.S.One, *unknowns[first + 1 :]]
        yield _case(P, active, weights, P.weighted_gradient(sp.S.Zero, weights))


def _case(P: Program, active: Indices, multipliers: Row, gradient: Matrix) -> Case:
    return Case(P, active, multipliers, [*gradient, *(P.g[i] for i in active), *P.h])


@dataclass
class ActiveSets:
    """By Carathéodory's theorem a KKT point has multipliers on independent gradients alone: the `needed` sets.

    `dependent` are the further sets that can be the least ones with dependent gradients. `impossible` are the least
    sets whose affine constraints contradict each other. `room` is the size of the largest needed set.
    """

    room: int
    needed: list[Indices] = field(default_factory=list)
    dependent: list[Indices] = field(default_factory=list)
    impossible: list[Indices] = field(default_factory=list)


def active_sets(P: Program) -> ActiveSets:
    """Smallest first. Each affine inequality that joins a set is reduced by those before it."""
    n = len(P.x)
    rows = {c: P.row(c) for c in P.g + P.h if P.is_affine(c)}
    equalities = [rows[h] for h in P.h if h in rows]
    sets = ActiveSets(len(cones.kernel([row[:n] for row in equalities], n, NUMBERS)), [()])
    flats: dict[Indices, list[Row]] = {(): cones.kernel(equalities, n + 1, NUMBERS)}
    for size in range(1, sets.room + 2):
        for active in combinations(range(len(P.g)), size):
            if not all(subset in flats for subset in combinations(active, size - 1)):
                continue
            before, row = flats[active[:-1]], rows.get(P.g[active[-1]])
            flat = before if row is None else _cut(before, row)
            if not any(NUMBERS.sign(vector[n]) for vector in flat):
                sets.impossible.append(active)
            elif size > sets.room or (row is not None and flat is before):
                sets.dependent.append(active)
            else:
                flats[active] = flat
                sets.needed.append(active)
    return sets


def _cut(basis: list[Row], row: Row) -> list[Row]:
    """A basis of the vectors of a space that are orthogonal to the row: the same one if they all are."""
    products = [cones.inner(row, vector, NUMBERS) for vector in basis]
    if (k := next((k for k, product in enumerate(products) if NUMBERS.sign(product)), None)) is None:
        return basis

    def reduced(v: Row, share: sp.Expr) -> Row:
        return [NUMBERS.put(a - share * b) for a, b in zip(v, basis[k], strict=True)] if share else v

    return [reduced(v, products[i] / products[k]) for i, v in enumerate(basis) if i != k]
