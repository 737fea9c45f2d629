"""The cases of the KKT system in words: the equations, how they are solved, and why a solution is rejected."""

from collections import defaultdict

import sympy as sp
from sympy.polys.rings import PolyElement

from tutor.algebra.solving.points import Point
from tutor.algebra.solving.systems import Stage
from tutor.methods.constrained.point_notation import as_equation, numbered, place, signed, some, valued, where
from tutor.methods.shared.candidates import FEW_CASES, Search
from tutor.methods.shared.kkt_cases import Candidate, Case
from tutor.methods.shared.optimality import Site
from tutor.worksheet import Math, Message, Sheet, narration

_MOST_CASES = 6
_MOST_LISTED = 6
_MOST_STAGES = 9
_MOST_TERMS = 40


@narration
def go_through_cases(s: Sheet, search: Search) -> None:
    """All of them if they are few; else those that give a new point, and a count of the others by what ends them."""
    _introduce(s, search)
    seen: list[Candidate] = []
    shown, others = 0, defaultdict(list)
    for case in search.cases:
        new = [one for one in case.found if not any(map(one.is_at, seen))]
        seen += new
        if len(search.cases) <= FEW_CASES or (new and shown < _MOST_CASES):
            shown += 1
            _case(s, case, shown, new)
        else:
            others[_ending(case)].append(numbered(case.active))
    is_cut_short = len(search.cases) < len(search.sets.needed)
    if others or is_cut_short:
        s.heading("case_by_case.other-cases", level=2)
    for ending, sets in others.items():
        why = Message(f"case_by_case.ending.{ending}")
        s.say("case_by_case.summary", why=why, count=len(sets), sets=some(sets))
    if is_cut_short:
        s.say("case_by_case.needless")
    s.heading("case_by_case.candidates")


def _introduce(s: Sheet, search: Search) -> None:
    g, sets = search.P.g, search.sets
    if not g:
        s.heading("case_by_case.solving")
        return
    s.heading("case_by_case.cases")
    s.say("case_by_case.idea")
    if clashes := [numbered(A) for A in sets.impossible if len(A) <= sets.room]:
        s.say("case_by_case.impossible", sets=some(clashes))
    if len(g) > sets.room or sets.dependent:
        s.say("case_by_case.room", room=sets.room, count=len(sets.needed))


def _ending(case: Case) -> str:
    solutions = case.solutions
    if solutions.points or solutions.continua:
        return "found"
    if case.state != "solved":
        return case.state
    return "rejected" if solutions.rejected or solutions.barred else "none"


def _case(s: Sheet, case: Case, k: int, new: list[Candidate]) -> None:
    P = case.P
    if P.g:
        assumed = [Math("g_{i} = 0" if i in case.active else "λ_{i} = 0", i=i + 1) for i in range(len(P.g))]
        key = "case_by_case.case" if len(assumed) <= _MOST_LISTED else "case_by_case.case-brief"
        s.heading(key, level=2, k=k, active=numbered(case.active), assumed=assumed)
    for x, equation in zip(P.x, case.equations, strict=False):
        if equation.is_number and equation != 0:
            s.say("case_by_case.false", x=x, value=equation)
            return
    if P.g:
        equations = [Math("{e} = 0", e=e) for e in dict.fromkeys(case.equations) if e != 0]
        s.say("case_by_case.system" if equations else "case_by_case.trivial", equations=equations)
    if case.state != "solved":
        s.say(f"case_by_case.{case.state}")
    elif _is_short(case.solutions.stages):
        for stage in case.solutions.stages:
            _stage(s, stage)
    _solutions(s, case, new)


def _solutions(s: Sheet, case: Case, new: list[Candidate]) -> None:
    P, rejected = case.P, case.solutions.rejected
    for point in rejected[:_MOST_LISTED]:
        s.say("case_by_case.rejected", values=_values(case, point), broken=_broken(case, point))
    if len(rejected) > _MOST_LISTED:
        s.say("case_by_case.more-rejected", count=len(rejected) - _MOST_LISTED)
    for one in case.found:
        values = _values(case, one.point)
        if one.equations is not None:
            s.say("case_by_case.continuum", where=where(P, one.equations), values=values)
        elif one not in new:
            s.say("case_by_case.again", values=values)
        else:
            s.say("case_by_case.kept" if P.g else "case_by_case.solution", values=values)
    if case.solutions.barred:
        s.say("case_by_case.barred" if rejected or case.found else "case_by_case.only-barred")
    elif not rejected and not case.found:
        s.say("case_by_case.none" if case.state == "solved" else "case_by_case.none-found")


def _values(case: Case, point: Point) -> list[Math]:
    multipliers = case.unknowns[len(case.P.x) :]
    return [place(Site(case.P, point)), *(valued(m, point.brief(m)) for m in multipliers)]


def _broken(case: Case, point: Point) -> Math:
    for i in case.active:
        if point.sign(case.multipliers[i]) < 0:
            return Math("{m} < 0", m=case.multipliers[i])
    i, g = next((i, g) for i, g in enumerate(case.P.g, 1) if point.sign(g) > 0)
    return signed(Math("g_{i}(x)", i=i), point, g)


def _is_short(stages: list[Stage]) -> bool:
    """Whether the solver's way can be followed."""
    shown = (p for stage in stages for p in (*stage.result, *(value for _, value in stage.gives)))
    size = sum(1 + c.numerator.bit_length() // 6 for p in shown for c in p.values())
    return len(stages) <= _MOST_STAGES and size <= _MOST_TERMS


def _stage(s: Sheet, stage: Stage) -> None:
    gives = stage.gives
    if stage.assumed and gives and gives[0][0] - gives[0][1] == stage.assumed[-1].monic():
        gives = gives[1:]  # it repeats the assumption
    telling = [p for _, p in gives if stage.assumed or not p.is_ground]
    if stage.ending == "solved" and not telling:
        return
    opening = ("if" if stage.assumed else "start") + "-gives" * bool(gives)
    assumed = [as_equation(p.as_expr()) for p in stage.assumed]
    values = [Math("{u} = {value}", u=u.as_expr(), value=p.as_expr()) for u, p in gives]
    s.say(f"case_by_case.stage.{opening}", assumed=assumed, gives=values, then=_how_it_ends(stage))


def _how_it_ends(stage: Stage) -> Message | None:
    result = [p.as_expr() for p in stage.result]
    if stage.ending == "false":
        before, after = next((p, q) for p in stage.equations if (q := _put(p, stage)) and q.is_ground)
        return Message("case_by_case.stage.false", before=before.as_expr(), after=after.as_expr())
    if stage.ending == "product":
        product, *factors = result
        key = "case_by_case.stage.product" if factors[1:] else "case_by_case.stage.power"
        return Message(key, product=sp.factor(product), factors=[*map(as_equation, factors)])
    return Message(f"case_by_case.stage.{stage.ending}", equations=[*map(as_equation, result)]) if result else None


def _put(p: PolyElement, stage: Stage) -> PolyElement:
    for unknown, value in stage.gives:
        p = p.compose(unknown, value)
    return p
