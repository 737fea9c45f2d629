"""The words for the cases of the KKT system: the equations, how they are solved, and why a solution is rejected."""

from typing import Any

import sympy as sp

from tutor.algebra.solving.points import Point
from tutor.algebra.solving.systems import Stage
from tutor.methods.constrained.cases import Candidate, Case
from tutor.methods.constrained.narration import (
    MOST_SHOWN,
    as_equation,
    for_a_reader,
    numbered,
    place,
    some,
    valued,
    where,
)
from tutor.methods.constrained.search import FEW_CASES, Search
from tutor.worksheet import Math, Message, Sheet

_MOST_STAGES = 9
_MOST_TERMS = 40


@for_a_reader
def write_cases(sheet: Sheet, search: Search) -> None:
    """All of them if they are few; else those that give a new point, and a count of the others by what ends them."""
    program, sets = search.program, search.sets
    sheet.heading("constrained.cases" if program.g else "constrained.solving")
    if program.g:
        sheet.say("constrained.cases-idea")
        if sets.impossible[:1] and len(sets.impossible[0]) <= sets.room:
            clashes = [numbered(active) for active in sets.impossible if len(active) <= sets.room]
            sheet.say("constrained.cases-impossible", sets=some(clashes))
        if len(program.g) > sets.room or sets.dependent:
            sheet.say("constrained.cases-room", room=sets.room, count=len(sets.needed))
    seen: list[Candidate] = []
    shown, others = 0, []
    for case in search.cases:
        new = [one for one in case.found() if not any(one.is_at(other) for other in seen)]
        if len(search.cases) <= FEW_CASES or (new and shown < MOST_SHOWN):
            _case(sheet, case, shown := shown + 1, new)
        else:
            others.append(case)
        seen += new
    if others or len(search.cases) < len(sets.needed):
        sheet.heading("constrained.other-cases", level=2)
    for ending in dict.fromkeys(map(_ending, others)):
        alike = [numbered(case.active) for case in others if _ending(case) == ending]
        sheet.say(
            "constrained.summary", why=Message(f"constrained.ending.{ending}"), count=len(alike), sets=some(alike)
        )
    if len(search.cases) < len(sets.needed):
        sheet.say("constrained.cases-needless")


def _ending(case: Case) -> str:
    solutions = case.solutions
    if solutions.points or solutions.continua:
        return "found"
    return case.state if case.state != "solved" else "rejected" if solutions.rejected or solutions.barred else "none"


def _case(sheet: Sheet, case: Case, number: int, new: list[Candidate]) -> None:
    program, solutions = case.program, case.solutions
    false = [(x, e) for x, e in zip(program.x, case.equations, strict=False) if e.is_number and e != 0]
    if program.g:
        assumed = [Math("g_{i} = 0" if i in case.active else "λ_{i} = 0", i=i + 1) for i in range(len(program.g))]
        key = "constrained.case" if len(assumed) <= MOST_SHOWN else "constrained.case-brief"
        sheet.heading(key, level=2, k=number, active=numbered(case.active), assumed=assumed)
        equations = [Math("{e} = 0", e=e) for e in dict.fromkeys(case.equations) if e != 0]
        if not false:
            sheet.say("constrained.case-system" if equations else "constrained.case-trivial", equations=equations)
    if false:
        sheet.say("constrained.case-false", x=false[0][0], value=false[0][1])
        return
    if case.state != "solved":
        sheet.say(f"constrained.case-{case.state}")
    else:
        _working(sheet, case)
    for point in solutions.rejected[:MOST_SHOWN]:
        sheet.say("constrained.case-rejected", values=_values(case, point), broken=_broken(case, point))
    if len(solutions.rejected) > MOST_SHOWN:
        sheet.say("constrained.case-more-rejected", count=len(solutions.rejected) - MOST_SHOWN)
    for one in case.found():
        values = _values(case, one.point)
        if one.equations is not None:
            sheet.say("constrained.case-continuum", where=where(program, one.equations), values=values)
        elif not any(one.point is other.point for other in new):
            sheet.say("constrained.case-again", values=values)
        else:
            sheet.say("constrained.case-kept" if program.g else "constrained.case-solution", values=values)
    if solutions.barred:
        sheet.say(
            "constrained.case-barred" if solutions.rejected or any(case.found()) else "constrained.case-only-barred"
        )
    elif not solutions.rejected and not any(case.found()):
        sheet.say("constrained.case-none" if case.state == "solved" else "constrained.case-none-found")


def _working(sheet: Sheet, case: Case) -> None:
    """How the solver went, if that is short enough to follow."""
    stages = case.solutions.stages
    shown = (p for stage in stages for p in (*stage.result, *(value for _, value in stage.gives)))
    size = sum(1 + c.numerator.bit_length() // 6 for p in shown for c in p.values())
    for stage in stages if len(stages) <= _MOST_STAGES and size <= _MOST_TERMS else ():
        gives = [Math("{u} = {value}", u=u.as_expr(), value=p.as_expr()) for u, p in stage.gives]
        assumed = [as_equation(p.as_expr()) for p in stage.assumed]
        if stage.assumed and stage.gives and stage.gives[0][0] - stage.gives[0][1] == stage.assumed[-1].monic():
            del gives[0]
        if stage.ending == "solved" and not (gives if assumed else any(not p.is_ground for _, p in stage.gives)):
            continue
        opening = ("if" if assumed else "start") + "-gives" * bool(gives)
        sheet.say(f"constrained.stage.{opening}", assumed=assumed, gives=gives, then=_how_it_ends(stage))


def _how_it_ends(stage: Stage) -> Message | str:
    result = [p.as_expr() for p in stage.result]
    if stage.ending == "false":
        before, after = next((p, q) for p in stage.equations if (q := _put(p, stage)) and q.is_ground)
        return Message("constrained.stage.false", before=before.as_expr(), after=after.as_expr())
    if stage.ending == "product":
        factors = [as_equation(factor) for factor in result[1:]]
        return Message(
            "constrained.stage.product" if factors[1:] else "constrained.stage.power",
            product=sp.factor(result[0]),
            factors=factors,
        )
    return Message(f"constrained.stage.{stage.ending}", equations=[*map(as_equation, result)]) if result else ""


def _put(p: Any, stage: Stage) -> Any:
    for unknown, value in stage.gives:
        p = p.compose(unknown, value)
    return p


def _values(case: Case, point: Point) -> list[Math]:
    n = len(case.program.x)
    return [place(case.program, point), *(valued(m, point.brief(m)) for m in case.unknowns[n:])]


def _broken(case: Case, point: Point) -> Math:
    if negative := [case.multipliers[i] for i in case.active if point.sign(case.multipliers[i]) < 0]:
        return Math("{m} < 0", m=negative[0])
    i, g = next((i, g) for i, g in enumerate(case.program.g, 1) if point.sign(g) > 0)
    return valued(Math("g_{i}(x)", i=i), point.brief(g), "> 0")
