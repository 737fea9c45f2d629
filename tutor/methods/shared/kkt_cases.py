"""Solves the KKT and Fritz John systems exactly, one case for each set of active inequalities."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, combinations
from typing import Literal

import sympy as sp

from tutor.algebra.equality import Undecided
from tutor.algebra.formulas import Undefined
from tutor.algebra.solving.cones import NUMBERS, Curvature, Row, inner, kernel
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
        return self.point.approximate(self.site.P.f)

    @cached_property
    def curvature(self) -> Curvature | None:
        """The second-order test, where it can be made."""
        try:
            return None if self.multipliers is None else self.site.curvature(self.multipliers)
        except (Undefined, Undecided, OutOfBudget):
            return None

    def is_at(self, other: "Candidate") -> bool:
        return self.point.agrees(other.point, self.site.P.x)


def are_isolated(candidates: Iterable[Candidate]) -> bool:
    return all(one.equations is None for one in candidates)


class Case:
    """The system in which the gradient and these inequalities are 0, and the others have no multiplier.

    `multipliers` are all of them, as unknowns or numbers. The `conditions` must be at least 0.
    `found` are the solutions in the domain of f.
    """

    def __init__(self, P: Program, active: Indices, multipliers: Row, gradient: Matrix) -> None:
        self.P, self.active, self.multipliers = P, active, multipliers
        self.unknowns = (*P.x, *(m for m in multipliers if m.is_Symbol))
        self.equations = [*gradient, *(P.g[i] for i in active), *P.h]
        self.conditions = [-g for i, g in enumerate(P.g) if i not in active]
        self.conditions += [multipliers[i] for i in active]
        self.state: Literal["solved", "transcendental", "too-hard"] = "solved"
        self.solutions = Solutions()
        self.found: list[Candidate] = []

    def solve(self, budget: Budget, level: sp.Expr | None = None) -> "Case":
        x, share = self.P.x, Budget(_ONE_CASE, budget)
        try:
            self.solutions = real_solutions(
                self.equations, self.unknowns, share, conditions=self.conditions, about=x, level=level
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
        if is_defined(point, self.P.f):
            self.found.append(Candidate(Site(self.P, point), self.multipliers, equations))
        elif equations is not None:
            self.state = "too-hard"


def kkt_case(P: Program, active: Indices, grad_L: Matrix) -> Case:
    multipliers = P.unknowns(active)
    put = dict(zip(P.multipliers, multipliers, strict=True))
    return Case(P, active, multipliers, grad_L.xreplace(put))


def abnormal_cases(P: Program, active: Indices) -> Iterator[Case]:
    """Fritz John's system with no weight on f. The first multiplier that is not 0 is scaled to 1."""
    unknowns = P.unknowns(active)
    for first in active[:1] or range(len(P.g), len(unknowns)):
        weights = [*[sp.S.Zero] * first, sp.S.One, *unknowns[first + 1 :]]
        yield Case(P, active, weights, P.grad_L(weights, of_f=0))


class ActiveSets:
    """By Carathéodory's theorem a KKT point has multipliers on independent gradients alone: the `needed` sets.

    `dependent` are the further sets that can be the least ones with dependent gradients. `impossible` are the least
    sets whose affine constraints contradict each other. `room` is the size of the largest needed set.
    """

    def __init__(self, P: Program) -> None:
        """Smallest first. Each affine inequality that joins a set cuts the flat of those before it."""
        self.dependent: list[Indices] = []
        self.impossible: list[Indices] = []
        n, equalities = len(P.x), P.rows(P.h)
        rows = {i: P.row(g) for i, g in enumerate(P.g) if P.is_affine(g)}
        self.room = len(kernel([row[:n] for row in equalities], n, NUMBERS))
        flats: dict[Indices, list[Row]] = {(): kernel(equalities, n + 1, NUMBERS)}
        subsets = (combinations(range(len(P.g)), size + 1) for size in range(self.room + 1))
        for A in chain.from_iterable(subsets):
            if not all(subset in flats for subset in combinations(A, len(A) - 1)):
                continue
            before, row = flats[A[:-1]], rows.get(A[-1])
            flat = _cut(before, row) if row else before
            if not any(NUMBERS.sign(vector[n]) for vector in flat):
                self.impossible.append(A)
            elif len(A) > self.room or (row and flat is before):
                self.dependent.append(A)
            else:
                flats[A] = flat
        self.needed = list(flats)


def _cut(basis: list[Row], row: Row) -> list[Row]:
    """A basis of the vectors of a space that are orthogonal to the row: the same one if they all are."""
    products = [inner(row, vector, NUMBERS) for vector in basis]
    if (k := next((k for k, product in enumerate(products) if NUMBERS.sign(product)), None)) is None:
        return basis

    def reduced(v: Row, share: sp.Expr) -> Row:
        return [NUMBERS.put(a - share * b) for a, b in zip(v, basis[k], strict=True)] if share else v

    return [reduced(v, products[i] / products[k]) for i, v in enumerate(basis) if i != k]
