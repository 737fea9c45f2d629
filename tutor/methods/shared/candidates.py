"""Collects the candidates: every point at which the minimum can be, if there is one."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

import sympy as sp

from tutor.algebra.analysis.positivity import is_everywhere
from tutor.algebra.equality import Undecided, sign
from tutor.algebra.formulas import Undefined
from tutor.algebra.noise import SEARCH
from tutor.algebra.solving.cones import NUMBERS, meeting
from tutor.algebra.solving.lifting import is_algebraic
from tutor.algebra.solving.systems import Budget, OutOfBudget, Point, real_solutions
from tutor.methods.shared.constraints import Constraints
from tutor.methods.shared.convex_program import Convex, convex_program
from tutor.methods.shared.kkt_cases import ActiveSets, Candidate, Case, abnormal_cases, are_isolated, kkt_case
from tutor.methods.shared.optimality import Program, Site
from tutor.notation.values import Matrix, vector

FEW_CASES = 12
"""Up to so many are all worked out and shown, even when the first settles the matter."""
_DEEPEST = 3
_INVERSE = sp.Symbol("_inverse", real=True)


class Search:
    """Each part is worked out when it is first needed. `stationarity` replaces the right one, to follow a slip."""

    def __init__(self, P: Program, budget: Budget, depth: int = 0, stationarity: Matrix | None = None) -> None:
        self.P, self.budget, self.depth = P, budget, depth
        self._stationarity = stationarity
        self.sets, self.kinks = ActiveSets(P), _kinks(P)

    @cached_property
    def convex(self) -> Convex:
        return convex_program(self.P)

    @cached_property
    def cases(self) -> list[Case]:
        P, cases, own = self.P, [], self._stationarity is None
        for active in self.sets.needed:
            case = kkt_case(P, active, P.stationarity if own else self._stationarity)
            cases.append(case.solve(self.budget, P.f if own else None))
            if len(self.sets.needed) > FEW_CASES and case.found and self.convex.strictly:
                return cases
        if own and not self.depth and (unsolved := [case for case in cases if case.state != "solved"]):
            from tutor.methods.shared.kkt_floats import solve_in_floats

            solve_in_floats(P, unsolved)
        return cases

    @cached_property
    def kkt(self) -> list[Candidate]:
        found = distinct(one for case in self.cases for one in case.found)
        return sorted(found, key=lambda one: (one.equations is None, *one.site.rough))

    @property
    def has_all_kkt(self) -> bool:
        """A strictly convex program has at most one KKT point."""
        return bool(self.kkt) and self.convex.strictly or are_solved(self.cases)

    @property
    def lists_kkt(self) -> bool:
        """Whether the KKT points are finitely many, and all known."""
        return self.has_all_kkt and are_isolated(self.kkt)

    @cached_property
    def vertex(self) -> Site | None:
        """A point that meets the affine constraints, if there is one."""
        P = self.P
        g, h = ([(a, -c) for *a, c in P.rows(side)] for side in (P.g, P.h))
        found = meeting(g, h, len(P.x), NUMBERS)
        return None if found is None else P.at(found)

    @cached_property
    def is_regular(self) -> bool:
        """Whether MFCQ is known to hold on the whole set. For convex constraints one point decides."""
        if self.vertex is None or self.P.constraints.is_polyhedron:
            return self.vertex is None or self.vertex.mfcq
        return self.convex.of_set is not None and bool(self.kkt) and self.kkt[0].site.mfcq

    @cached_property
    def abnormal_cases(self) -> list[Case]:
        P = self.P
        if self.is_regular:
            return []
        plain = all(map(P.is_affine, P.h)) and self.sets.room + len(P.h) == len(P.x)
        suspects = [s for s in self.sets.needed if not (plain and all(P.is_affine(P.g[i]) for i in s))]
        cases = (case for active in suspects + self.sets.dependent for case in abnormal_cases(P, active))
        return [case.solve(self.budget) for case in cases]

    @cached_property
    def abnormal(self) -> list[Candidate]:
        """The feasible points where MFCQ fails: Fritz John points whatever f is."""
        found = [one for case in self.abnormal_cases for one in case.found]
        continua = {_in_x(self.P, one.equations): one for one in found if one.equations is not None}
        return [*continua.values(), *distinct(one for one in found if one.equations is None)]

    @cached_property
    def irregular(self) -> list[Candidate]:
        """The isolated abnormal points that are no KKT points."""
        isolated = (self._classified(one.point) for one in self.abnormal if one.equations is None)
        return [one for one in isolated if one.kind == "irregular"]

    @cached_property
    def restrictions(self) -> list["Search | None"]:
        """The search again where the conditions say nothing: on each abnormal continuum, and along each kink."""
        P = self.P
        abnormal = [] if P.constraints.is_polyhedron else self.abnormal
        smaller = [_on_continuum(P, one.equations, self.budget) for one in abnormal if one.equations is not None]
        smaller += [_on_kink(P, edge, parts) for edge, parts in self.kinks.items()]
        return [
            Search(one, self.budget, self.depth + 1) if self.depth < _DEEPEST and one != P else None
            for one in dict.fromkeys(smaller)
        ]

    @cached_property
    def candidates(self) -> list[Candidate]:
        inner = [one for search in self.restrictions if search for one in search.candidates]
        is_covered = all(search and search.is_exhaustive for search in self.restrictions)
        others = [self._classified(one.point) for one in self.abnormal if one.equations is None or not is_covered]
        others += [replace(self._classified(one.point), equations=one.equations) for one in inner]
        return distinct([*self.kkt, *self.irregular, *others])

    @cached_property
    def is_exhaustive(self) -> bool:
        """Whether the least value of f, if it has one, is that at a candidate."""
        P = self.P
        if any(formula.has(sp.asin, sp.acos, sp.acosh) for formula in P.formulas):
            return False  # their domains have edges that are not searched
        on_level = is_algebraic([P.f]) or are_isolated(self.kkt)
        regular = P.constraints.is_polyhedron or are_solved(self.abnormal_cases)
        return self.has_all_kkt and on_level and regular and all(s and s.is_exhaustive for s in self.restrictions)

    def _classified(self, point: Point) -> Candidate:
        site = Site(self.P, point)
        if any(point.sign(edge) == 0 for edge in self.kinks):
            return Candidate(site, None, kind="kink")
        return Candidate(site, site.multipliers, kind="irregular" if site.multipliers is None else "kkt")


def are_solved(cases: list[Case]) -> bool:
    return all(case.state == "solved" for case in cases)


def distinct(candidates: Iterable[Candidate]) -> list[Candidate]:
    """The first at each point, unless a later one stands for a continuum and the first does not."""
    kept: list[Candidate] = []
    for one in candidates:
        twin = next(filter(one.is_at, kept), None)
        if twin is None:
            kept.append(one)
        elif twin.equations is None and one.equations is not None:
            kept[kept.index(twin)] = one
    return kept


def lowest(candidates: list[Candidate]) -> list[Candidate]:
    """Those where f is least, compared exactly where floats cannot tell."""
    least = min((one.height for one in candidates), default=0)
    close = [one for one in candidates if one.height - least <= SEARCH * (1 + abs(least))]
    if len(close) < 2 or not all(one.point.exact for one in close):
        return sorted(close, key=lambda one: not one.point.exact)
    values = {one: one.point.value(one.site.P.f) for one in close}
    different = set(values.values())
    return [one for one in close if all(sign(values[one] - other) <= 0 for other in different)]


def _kinks(P: Program) -> dict[sp.Expr, list[sp.Expr]]:
    """The moduli and roots that are not smooth everywhere, by what is under them."""
    parts = vector(P.formulas).atoms(sp.Abs, sp.Pow)
    kinks: dict[sp.Expr, list[sp.Expr]] = {}
    for part in sorted(parts, key=lambda part: sp.default_sort_key(part.args[0])):
        is_root = part.is_Pow and part.exp.is_number and not part.exp.is_Integer and part.exp > 0
        if (is_root or not part.is_Pow) and not is_everywhere(part, analytic=True):
            kinks.setdefault(part.args[0], []).append(part)
    return kinks


def _on_kink(P: Program, edge: sp.Expr, parts: list[sp.Expr]) -> Program:
    flat = dict.fromkeys(parts, sp.S.Zero)
    g, h = (tuple(filter(None, (c.xreplace(flat) for c in side))) for side in (P.g, P.h))
    return Program(P.f.xreplace(flat), Constraints(P.x, g, (*h, edge)))


def _in_x(P: Program, equations: tuple[sp.Expr, ...]) -> tuple[sp.Expr, ...]:
    return tuple(equation for equation in equations if equation.free_symbols <= set(P.x))


def _on_continuum(P: Program, equations: tuple[sp.Expr, ...], budget: Budget) -> Program:
    """The equations in x alone take the place of the constraints that they make 0."""
    own = _in_x(P, equations)

    def is_needed(constraint: sp.Expr) -> bool:
        try:
            found = real_solutions([*own, constraint * _INVERSE - 1], (*P.x, _INVERSE), budget)
        except (OutOfBudget, Undecided, Undefined):
            return True
        return bool(found.points or found.continua)

    g, h = (tuple(filter(is_needed, side)) for side in (P.g, P.h))
    return Program(P.f, Constraints(P.x, g, own + h))
