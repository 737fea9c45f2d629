"""The steps at the minimiser: the point, its value, its active constraints and its multipliers."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

import sympy as sp

from tutor.algebra.formulas import derivative
from tutor.algebra.solving import cones
from tutor.algebra.solving.cones import Row
from tutor.algebra.solving.points import FLOAT_NOISE, Point
from tutor.methods.constrained.cases import Candidate
from tutor.methods.constrained.conditions import Site
from tutor.methods.constrained.following import is_near, locate
from tutor.methods.constrained.narration import numbered
from tutor.methods.constrained.proofs import Verdict
from tutor.methods.constrained.search import Search
from tutor.notation.values import Matrix, entries, vector
from tutor.worksheet import Free, Function, Math, Message, Sheet, Term, at_most, equals, named, term

_MOST_CHECKED = 8


def write_optimum(
    sheet: Sheet, search: Search, verdict: Verdict, best: list[Candidate], stationarity: Matrix, maximize: bool
) -> None:
    """`best` are the minimisers, unless an earlier slip has led to other points."""
    program = search.program
    f = Function("f", program.f, program.x)
    x = _write_minimiser(sheet, search, verdict, best, f)
    at = locate(search, x.value) or best[0]
    if x.value == at.site.x and (x.value.has(sp.CRootOf) or sp.count_ops(x.value) > 12 or not x.exact):
        value = at.point.writable([program.f])[0]
        sheet.step(
            "f_star", -value if maximize else value, via=[Math("-f(x^*)" if maximize else "f(x^*)")], keep_exact=True
        )
    else:
        sheet.step("f_star", -f(x) if maximize else f(x), keep_exact=True)
    if program.g:
        sheet.step("active", numbered(at.site.active))
    own = at.multipliers
    if stationarity != program.stationarity and at.kind == "kkt":
        own = multipliers_from(stationarity, at.site) or own
    if own is None and abs(at.height - verdict.best[0].height) > 1e-9:
        at, own = verdict.best[0], verdict.best[0].multipliers  # a wrong point without any leaves nothing to follow
    write_multipliers(sheet, at.site, own, ("lambda_star", "mu_star"))
    if sheet.narrating and own is not None:
        _check(sheet, at.site, own)


def _write_minimiser(sheet: Sheet, search: Search, verdict: Verdict, best: list[Candidate], f: Function) -> Term:
    program = search.program

    def is_as_good(x: Term) -> list[Any]:
        """Rounding moves f either way, so it has to equal a proved minimum, not only to be no larger."""
        g, h = (Function("", vector(side), program.x)(x) for side in (program.g, program.h))
        height = (equals if verdict.outcome == "optimal" else at_most)(f(x), verdict.value)
        return [at_most(g, 0 * g), equals(h), height]

    is_all = search.has_all_minimisers(best) or best is not verdict.best
    highest = max(search.candidates, key=lambda one: one.height)
    return sheet.step(
        "x_star",
        best[0].site.x,
        free=Free(options=lambda: [one.site.x for one in best], conditions=None if is_all else is_as_good),
        follows=lambda x: locate(search, x.value) is not None,
        slips={"wrong-candidate": lambda: highest.site.x},
        keep_exact=True,
    )


def _check(sheet: Sheet, site: Site, multipliers: Row) -> None:
    """Puts the numbers back into the gradient of the Lagrangian, where they are simple enough to follow."""
    program = site.program
    numbers = vector(map(site.point.brief, (*program.x, *multipliers)))
    if len(numbers) <= _MOST_CHECKED and not numbers.has(sp.Float) and program.lagrangian.is_polynomial():
        gradient = Function("∇_x L", program.stationarity, program.x + program.multipliers)
        symbol = ", ".join(["x^*", *["λ^*"] * bool(program.g), *["μ^*"] * bool(program.h)])
        sheet.show(gradient(named(symbol, numbers)), lead=Message("constrained.check"))


def multipliers_from(stationarity: Matrix, site: Site) -> Row | None:
    """Those, of either sign, that a gradient of the Lagrangian other than the right one gives."""
    program = site.program
    used = [*(program.multipliers[i] for i in site.active), *program.constraints.mus]
    columns = [[derivative(entry, multiplier) for entry in stationarity] for multiplier in used]
    target = [-entry.xreplace(dict.fromkeys(program.multipliers, sp.S.Zero)) for entry in stationarity]
    if any(entry.free_symbols - set(program.x) for row in (*columns, target) for entry in row):
        return None
    return site.spread(cones.combination([], columns, target, site.point))


def write_multipliers(sheet: Sheet, site: Site, own: Row | None, names: tuple[str, str]) -> Row | None:
    """Writes λ and μ where the problem has any, and gives those to go on with. Without LICQ others may be valid."""
    program, point, m = site.program, site.point, len(site.program.g)
    if own is None:
        for name, constraints in zip(names, (program.g, program.h), strict=True):
            if constraints:
                sheet.step(name, "none")
        return None
    lambdas, mus = own[:m], own[m:]
    is_free = not site.licq or point.noise > FLOAT_NOISE
    if program.g:
        free = _free_lambdas(site, names[1]) if is_free else None
        lambdas = _written(sheet, names[0], point, lambdas, free=free)
    if program.h:
        slipped = list(lambdas) != list(own[:m])
        mus = _written(
            sheet,
            names[1],
            point,
            (slipped and _mus_for(site, lambdas)) or mus,
            free=Free(conditions=lambda mu: [equals(_gradient(site, [*lambdas, *mu.value]))]) if is_free else None,
            also=[lambda rows=rows: _mus_from(site, lambdas, rows) for rows in _row_choices(site)] if slipped else [],
        )
    return [*lambdas, *mus]


def _written(sheet: Sheet, name: str, point: Point, own: Row, **options: Any) -> Row:
    """A rounding of the multipliers stands for them."""
    value = point.writable(own)
    handed = sheet.step(name, value, slips={"multiplier-sign": lambda: -value}, keep_exact=True, **options).value
    is_own = isinstance(handed, str) or handed == value or (options["free"] is None and is_near(handed, value))
    return own if is_own else entries(handed)


def _gradient(site: Site, multipliers: Row) -> Matrix:
    return site.point.vector(site.program.weighted_gradient(sp.S.One, multipliers).flat())


def _remainder(site: Site, lambdas: Row) -> Row:
    """What the equalities' gradients have to make."""
    return (-site.program.weighted_gradient(sp.S.One, [*lambdas, *[sp.S.Zero] * len(site.program.h)])).flat()


def _mus_for(site: Site, lambdas: Row) -> Row | None:
    return cones.combination([], site.equality_slopes, _remainder(site, lambdas), site.point)


def _row_choices(site: Site) -> Iterator[tuple[int, ...]]:
    n = len(site.program.x)
    return combinations(range(n), len(site.program.h)) if n <= 6 else iter(())


def _mus_from(site: Site, lambdas: Row, rows: tuple[int, ...]) -> Matrix | None:
    """After a slip in λ the equations disagree, and any of them may have been used."""
    *columns, target = ([row[i] for i in rows] for row in (*site.equality_slopes, _remainder(site, lambdas)))
    found = cones.combination([], columns, target, site.point)
    return site.point.vector(found) if found and cones.are_independent(columns, site.point) else None


def _free_lambdas(site: Site, mu_name: str) -> Free:
    program, point = site.program, site.point

    def conditions(candidate: Term) -> list[Any]:
        lambdas = entries(candidate.value)
        tangents = cones.kernel(site.equality_slopes, len(program.x), point)
        unmet = [cones.inner(tangent, _remainder(site, lambdas), point) for tangent in tangents]
        inactive = [value for i, value in enumerate(lambdas) if i not in site.active]
        return [equals(point.vector(unmet)), all(term(value) >= 0 for value in lambdas), not any(inactive)]

    def infer(written: Any) -> Iterator[Matrix]:
        if (mu := written(mu_name)) is not None and not isinstance(mu.value, str):
            target = -program.weighted_gradient(sp.S.One, [*[sp.S.Zero] * len(program.g), *entries(mu.value)])
            if (found := site.spread(cones.combination(site.active_slopes, [], target.flat(), point))) is not None:
                yield point.vector(found)

    return Free(conditions=conditions, infer=infer)
