"""The multipliers λ and μ at one point, as steps. Without LICQ others may be valid too."""

from collections.abc import Iterator
from functools import cached_property
from itertools import combinations

import sympy as sp

from tutor.algebra.formulas import derivative
from tutor.algebra.solving.cones import Row, are_independent, combination, inner, kernel
from tutor.algebra.solving.points import FLOAT_NOISE
from tutor.methods.constrained.own_points import is_near
from tutor.methods.shared.constraints import ConstrainedInputs
from tutor.methods.shared.optimality import Program, Site
from tutor.notation.values import ValueSet
from tutor.worksheet import Condition, Free, Sheet, Single, Written, equals
from tutor.worksheet.terms import Entries, Fact, Vector

_MOST_ROWS_CHOSEN_FROM = 6


class ProgramInputs(ConstrainedInputs):
    @cached_property
    def P(self) -> Program:
        return Program(self.objective.formula, self.constraints)


def active_step(point: str, typed: str, asked: bool) -> Single[ValueSet]:
    aliases = ("A", f"I({typed})", "active_set", "attivi", "vincoli_attivi")
    return Single(ValueSet, f"A({point})", asked=asked, whole=True, aliases=aliases)


class WithMultipliers(Sheet):
    given: ProgramInputs
    lambda_ = Single(Vector, asked=True, keep_exact=True, last=True, aliases=("lambda_star",))
    mu = Single(Vector, asked=True, keep_exact=True, last=True, aliases=("mu_star",))

    def write_multipliers(s, site: Site, found: Row | None) -> None:
        """Writes those of λ and μ that the problem has. `multipliers` are then the ones to go on with."""
        P, point = site.P, site.point
        s.site, s.multipliers = site, found
        if found is None:
            for step in [type(s).lambda_] * bool(P.g) + [type(s).mu] * bool(P.h):
                s.write(step, "none")
            return
        s.lambdas, mus = found[: len(P.g)], found[len(P.g) :]
        if P.g:
            s.lambda_ = Vector(point.writable(s.lambdas))
            s.lambdas = s.meant(s.lambda_, s.lambdas)
        if P.h:
            if s.has_other_lambdas:
                mus = combination([], site.equality_slopes, remainder(P, s.lambdas), point) or mus
            s.mu = Vector(point.writable(mus))
            mus = s.meant(s.mu, mus)
        s.multipliers = [*s.lambdas, *mus]

    def meant(s, written: Vector, exact: Row) -> Row:
        """A rounding of the multipliers stands for them."""
        value = s.site.point.writable(exact)
        is_them = written.value == value or (not s.is_free and is_near(written.value, value))
        return exact if is_them else written.value.flat()

    @property
    def is_free(s) -> bool:
        return s.multipliers is not None and (not s.site.licq or s.site.point.noise > FLOAT_NOISE)

    @property
    def has_other_lambdas(s) -> bool:
        return s.multipliers is not None and list(s.lambdas) != list(s.multipliers[: len(s.lambdas)])


def balancing(grad_L: Entries, site: Site) -> Row | None:
    """Multipliers of either sign that make a gradient of L, right or wrong, 0 at the point."""
    P = site.P
    columns = [[derivative(entry, m) for entry in grad_L] for m in P.unknowns(site.active) if m != 0]
    target = [-entry.xreplace(dict.fromkeys(P.multipliers, sp.S.Zero)) for entry in grad_L]
    if any(entry.free_symbols - set(P.x) for row in (*columns, target) for entry in row):
        return None
    return site.spread(combination([], columns, target, site.point))


def remainder(P: Program, lambdas: Row = (), mus: Row = ()) -> Row:
    """-∇_x L, with 0 for the multipliers that are left out: what their gradients have to make."""
    weights = [*(lambdas or [sp.S.Zero] * len(P.g)), *(mus or [sp.S.Zero] * len(P.h))]
    return (-P.grad_L(weights)).flat()


def mus_from_some_rows(site: Site, lambdas: Row) -> Iterator[Entries]:
    """After a slip in λ the equations disagree, and any of them may have been used."""
    P, n = site.P, len(site.P.x)
    system = [*site.equality_slopes, remainder(P, lambdas)]
    for rows in combinations(range(n), len(P.h)) if n <= _MOST_ROWS_CHOSEN_FROM else ():
        *columns, target = ([column[i] for i in rows] for column in system)
        found = combination([], columns, target, site.point)
        if found and are_independent(columns, site.point):
            yield site.point.vector(found)


def other_lambdas(s: WithMultipliers) -> Free | None:
    site, P, point = s.site, s.site.P, s.site.point

    def conditions(candidate: Vector) -> list[Condition | Fact]:
        lambdas = candidate.value.flat()
        tangents = kernel(site.equality_slopes, len(P.x), point)
        unmet = [inner(tangent, remainder(P, lambdas), point) for tangent in tangents]
        inactive = [value for i, value in enumerate(lambdas) if i not in site.active]
        return [Condition(point.vector(unmet).flat(), "="), all(entry >= 0 for entry in candidate), not any(inactive)]

    def infer(written: Written) -> Iterator[Entries]:
        if (mu := written(type(s).mu)) is not None:
            target = remainder(P, mus=mu.value.flat())
            if (found := site.spread(combination(site.active_slopes, [], target, point))) is not None:
                yield point.vector(found)

    return Free(conditions=conditions, infer=infer) if s.is_free else None


def other_mus(s: WithMultipliers) -> Free | None:
    def balances(mu: Vector) -> list[Condition]:
        unmet = remainder(s.site.P, s.lambdas, mu.value.flat())
        return [equals(Vector(s.site.point.vector(unmet)))]

    options = (lambda: mus_from_some_rows(s.site, s.lambdas)) if s.has_other_lambdas else None
    return Free(options, balances if s.is_free else None) if options or s.is_free else None


WithMultipliers.lambda_.free(other_lambdas)
WithMultipliers.lambda_.slip("multiplier-sign", lambda s: -s.lambda_ if s.multipliers else None)
WithMultipliers.mu.free(other_mus)
WithMultipliers.mu.slip("multiplier-sign", lambda s: -s.mu if s.multipliers else None)
