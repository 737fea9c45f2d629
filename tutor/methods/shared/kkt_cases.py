"""Solves the KKT and Fritz John systems exactly, one case for each set of active inequalities."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations

import sympy as sp

from tutor.algebra.equality import Undecided
from tutor.algebra.formulas import Undefined, Variables
from tutor.algebra.solving import cones
from tutor.algebra.solving.cones import NUMBERS, Curvature, Row
from tutor.algebra.solving.systems import Budget, NotAlgebraic, OutOfBudget, Point, Solutions, real_solutions
from tutor.methods.shared.optimality import Indices, Program, Site
from tutor.notation.values import Matrix

_ONE_CASE = 25_000_000


@dataclass(frozen=True, eq=False)
class Candidate:
    """A point that may be the minimiser, with its KKT multipliers if it has any.

    If it stands for a continuum, `equations` describe that. `kind` is kkt, irregular, or kink (no gradient there).
    """

    site: Site
    multipliers: Row | None
    equations: tuple[sp.Expr, ...] | None = None
    kind: str = "kkt"

    @property
    def point(self) -> Point:
        return self.site.point

    @cached_property
    def height(self) -> float:
        return self.point.approximate(self.site.program.f)

    @cached_property
    def rough(self) -> Matrix:
        return Matrix([self.point.approximate(x) for x in self.site.program.x])

    @cached_property
    def curvature(self) -> Curvature | None:
        """The second-order test, where it can be made."""
        try:
            return None if self.multipliers is None else self.site.curvature(self.multipliers)
        except (Undefined, Undecided, OutOfBudget):
            return None

    def is_at(self, other: "Candidate") -> bool:
        return self.point.agrees(other.point, self.site.program.x)


@dataclass(eq=False)
class Case:
    """The system in which these inequalities are equations and the others have no multiplier.

    `multipliers` are all of them, as unknowns or numbers. `state` is solved, transcendental or too-hard.
    """

    program: Program
    active: Indices
    multipliers: Row
    equations: list[sp.Expr]
    state: str = "solved"
    solutions: Solutions = field(default_factory=Solutions)

    @property
    def unknowns(self) -> Variables:
        return (*self.program.x, *(m for m in self.multipliers if m.is_Symbol))

    @property
    def conditions(self) -> list[sp.Expr]:
        """All at least 0."""
        g = self.program.g
        return [*(-g[i] for i in range(len(g)) if i not in self.active), *(self.multipliers[i] for i in self.active)]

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
        return self

    def found(self) -> Iterator[Candidate]:
        """The solutions that lie in the domain of f."""
        described = [(one.point, one.equations) for one in self.solutions.continua]
        for point, equations in [*described, *((point, None) for point in self.solutions.points)]:
            if is_defined(self.program.f, point):
                yield Candidate(Site(self.program, point), self.multipliers, equations)
            elif equations is not None:
                self.state = "too-hard"


def is_defined(formula: sp.Expr, point: Point) -> bool:
    try:
        point.approximate(formula)
    except (Undefined, OverflowError):
        return False
    return True


def kkt_case(program: Program, active: Indices, stationarity: Matrix) -> Case:
    unused = {m: sp.S.Zero for i, m in enumerate(program.constraints.lambdas) if i not in active}
    multipliers = [unused.get(m, m) for m in program.multipliers]
    return Case(program, active, multipliers, _system(program, active, [e.xreplace(unused) for e in stationarity]))


def abnormal_cases(program: Program, active: Indices) -> Iterator[Case]:
    """Fritz John's system with no weight on f. The first multiplier that is not 0 is scaled to 1."""
    lambdas, mus = program.constraints.lambdas, program.constraints.mus
    weights = [sp.S.Zero if i not in active else sp.S.One if i == active[0] else m for i, m in enumerate(lambdas)]
    for scaled in [mus] if active else [(*[sp.S.Zero] * j, sp.S.One, *mus[j + 1 :]) for j in range(len(mus))]:
        gradients = program.weighted_gradient(sp.S.Zero, [*weights, *scaled]).flat()
        yield Case(program, active, [*weights, *scaled], _system(program, active, gradients))


def _system(program: Program, active: Indices, gradient: Sequence[sp.Expr]) -> list[sp.Expr]:
    return [*gradient, *(program.g[i] for i in active), *program.h]


def affine_row(program: Program, formula: sp.Expr) -> tuple[Row, sp.Expr]:
    """The a and b of a'x - b."""
    return program.slope(formula), -formula.xreplace(dict.fromkeys(program.x, sp.S.Zero))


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


def active_sets(program: Program) -> ActiveSets:
    """Smallest first. Each affine inequality that joins a set is reduced by those before it."""
    is_affine, n = program.constraints.is_affine, len(program.x)
    rows = {c: [*a, -b] for c in program.g + program.h if is_affine(c) for a, b in [affine_row(program, c)]}
    equalities = [rows[h] for h in program.h if h in rows]
    sets = ActiveSets(len(cones.kernel([row[:n] for row in equalities], n, NUMBERS)), [()])
    flats: dict[Indices, list[Row]] = {(): cones.kernel(equalities, n + 1, NUMBERS)}
    for size in range(1, sets.room + 2):
        for active in combinations(range(len(program.g)), size):
            if not all(subset in flats for subset in combinations(active, size - 1)):
                continue
            before, row = flats[active[:-1]], rows.get(program.g[active[-1]])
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
    return [
        [NUMBERS.put(a - product / products[k] * b) for a, b in zip(vector, basis[k], strict=True)]
        if product
        else vector
        for i, (vector, product) in enumerate(zip(basis, products, strict=True))
        if i != k
    ]
