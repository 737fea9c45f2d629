"""Whether the constraints are qualified: on the whole feasible set, and by Slater's condition."""

from contextlib import suppress
from typing import Literal, NamedTuple

import sympy as sp

from tutor.algebra.analysis.witnesses import simple_points
from tutor.algebra.formulas import Undefined
from tutor.methods.constrained.point_notation import MOST_SHOWN, active_gradients, place, say_all, valued, where
from tutor.methods.shared.candidates import Search, are_solved
from tutor.methods.shared.convex_program import curved_inequalities
from tutor.methods.shared.optimality import Site
from tutor.notation.values import vector
from tutor.worksheet import Message, Sheet, narration


@narration
def discuss_regularity(s: Sheet, search: Search) -> None:
    s.heading("regularity.heading")
    if search.P.constraints.is_polyhedron:
        s.say("regularity.affine")
    elif search.vertex is None:
        s.say("regularity.empty")
    elif search.is_regular:
        say_all(s, search.convex.of_set or ())
        site = search.kkt[0].site
        inside = strictly_inside(site)
        key = "regularity.slater" if inside else "regularity.slater-near"
        s.say(key, x=(inside or site).brief(search.P.x))
    else:
        _where_mfcq_fails(s, search)


def _where_mfcq_fails(s: Sheet, search: Search) -> None:
    P = search.P
    s.say("regularity.question" if P.g else "regularity.question-equalities")
    if len(P.multipliers) <= MOST_SHOWN:
        named = P.named(range(len(P.g))).items()
        s.say("regularity.gradients", gradients=[valued(f"∇{name}", vector(P.slope(c))) for name, c in named])
    for one in search.abnormal[:MOST_SHOWN]:
        _abnormal(s, one.site, one.equations)
    if not are_solved(search.abnormal_cases):
        s.say("regularity.unknown")
    elif not search.abnormal:
        s.say("regularity.everywhere")


def _abnormal(s: Sheet, site: Site, equations: tuple[sp.Expr, ...] | None) -> None:
    P, x = site.P, place(site)
    if equations is not None:
        s.say("regularity.continuum", where=where(P, equations), x=x)
        return
    try:
        slope = valued("∇f", site.brief(P.slope(P.f)))
        key = "regularity.irregular" if site.multipliers is None else "regularity.still-kkt"
        s.say(key, x=x, gradients=active_gradients(site), f=slope)
    except Undefined:
        s.say("regularity.kink", x=x)


class Slater(NamedTuple):
    holds: bool | Literal["unknown"]
    argument: list[Message]


def slater(site: Site) -> Slater:
    """With convex constraints, a strictly feasible point exists just if a direction leads inside from this one."""
    P = site.P
    for j, h in enumerate(P.h, 1):
        if not P.is_affine(h):
            return Slater(False, [Message("regularity.not-affine", j=j)])
    found = list(curved_inequalities(P))
    if bent := next((one for one in found if one.holds is False), None):
        return Slater(False, [*bent.argument, Message("regularity.not-convex")])
    if unsettled := [one for one in found if not one.holds]:
        return Slater("unknown", [sentence for one in unsettled for sentence in one.argument])
    convex = [sentence for one in found for sentence in one.argument]
    if site.inward is None:
        return Slater(False, [*convex, Message("regularity.no-inside")])
    if inside := strictly_inside(site):
        return Slater(True, [*convex, Message("regularity.inside", x=inside.brief(P.x))])
    return Slater(True, [*convex, Message("regularity.nearby")])


def strictly_inside(site: Site) -> Site | None:
    """A feasible point with no active inequality, and a simple one: small and whole, or a step from this one."""
    P = site.P
    if site.inward is None:
        return None
    trials = list(simple_points(len(P.x), 20))
    if all(site.point.put(x).is_Rational for x in P.x):
        d = site.point.vector(site.inward)
        trials += [site.x + d / sp.Integer(q) for q in (1, 2, 4, 10, 100)]
    for trial in map(P.at, trials):
        with suppress(Undefined):
            if trial.is_feasible and not trial.active:
                return trial
    return None
