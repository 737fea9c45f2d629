"""Tests one point: feasibility, the constraint qualifications, and the conditions of first and second order."""

from dataclasses import dataclass

import sympy as sp

from tutor.algebra.analysis.positivity import is_smooth_at
from tutor.algebra.formulas import Undefined
from tutor.algebra.solving import cones
from tutor.algebra.solving.cones import Row
from tutor.algebra.solving.points import Point
from tutor.methods.constrained import narration
from tutor.methods.constrained.conditions import SECOND_ORDER, Program, Site
from tutor.methods.constrained.convex import convex_on_domain, convex_program
from tutor.methods.constrained.narration import brief, numbered, valued
from tutor.methods.constrained.optimum import write_multipliers
from tutor.methods.constrained.pictures import plane
from tutor.methods.constrained.problem import PROBLEM_INPUTS, Problem, read_problem
from tutor.methods.constrained.variants import check_variant
from tutor.notation.values import Matrix, ValueSet, vector
from tutor.worksheet import Declared, Function, Input, Inputs, Math, Message, Sheet, dot, method, named
from tutor.worksheet.figures import Series

_RELATIONS = {-1: "negative", 0: "zero", 1: "positive"}


@dataclass(frozen=True)
class AtPoint:
    problem: Problem
    site: Site
    direction: Matrix | None


def prepare(inputs: Inputs) -> AtPoint:
    problem = read_problem(inputs, "at")
    program = Program(problem.objective.formula, problem.constraints)
    inputs.require_size("direction", len(program.x))
    return AtPoint(problem, Site(program, Point(dict(zip(program.x, inputs.at, strict=True)))), inputs.direction)


@method(
    "kkt-check",
    catalogue="constrained",
    inputs=(*PROBLEM_INPUTS, Input("at", "vector", required=True), Input("direction", "vector")),
    steps=(
        Declared("feasible", asked=True, aliases=("ammissibile",)),
        Declared("active", "A(x)", True, ("A", "I(x)", "active_set", "attivi", "vincoli_attivi"), whole=True),
        Declared("licq", "\\text{LICQ}", asked=True),
        Declared("mfcq", "\\text{MFCQ}", asked=True),
        Declared("slater", "\\text{Slater}", asked=True),
        Declared("fritz_john", "\\text{Fritz John}", asked=True, aliases=("FJ",)),
        Declared("kkt", "\\text{KKT}", asked=True),
        Declared("lambda", asked=True, aliases=("lambda_star",)),
        Declared("mu", asked=True, aliases=("mu_star",)),
        Declared("second_order", asked=True, aliases=("secondo_ordine",), words=tuple(SECOND_ORDER.values())),
        Declared("linearized", asked=True, aliases=("linearised", "linearizzato")),
    ),
    example={"minimize": "x1 + x2", "subject_to": "x1^2 + x2^2 <= 2, x1 >= -1", "at": "(-1, -1)"},
    variant=check_variant,
    prepare=prepare,
)
def kkt_check(sheet: Sheet, task: AtPoint) -> None:
    site, program = task.site, task.site.program
    task.problem.state(sheet)
    sheet.say("constrained.kkt-check.problem", at=site.x)
    if task.direction is not None:
        sheet.say("constrained.kkt-check.problem-direction", d=task.direction)
    sheet.idea("constrained.kkt-check.idea")
    if len(program.x) == 2:
        point = Series(Math("x"), [[float(entry) for entry in site.x]], "star")
        sheet.picture(lambda: plane(program, [point], site))
    if not write_feasibility(sheet, site):
        sheet.say("constrained.kkt-check.infeasible")
        return
    site = write_active(sheet, site)
    write_qualifications(sheet, site, task.site)

    multipliers = write_first_order(sheet, site)
    if multipliers is not None:
        sheet.heading("constrained.kkt-check.second")
        narration.second_order(sheet, site, multipliers)
        sheet.step("second_order", SECOND_ORDER[site.curvature(multipliers).sign])
    if task.direction is not None:
        write_linearized(sheet, site, task.direction)
    if sheet.narrating:
        sheet.heading("common.conclusion")
        sheet.say(f"constrained.kkt-check.verdict.{conclusion(site, multipliers)}", at=site.x)


def write_feasibility(sheet: Sheet, site: Site) -> bool:
    program, x = site.program, named("x", site.x)
    sheet.heading("constrained.kkt-check.feasibility")
    program.constraints.write_standard_form(sheet)
    for letter, side in (("g", program.g), ("h", program.h)):
        for i, constraint in enumerate(side, 1):
            value = Function(name := f"{letter}_{{{i}}}", constraint, program.x)(x)
            sheet.show(named(f"{name}(x)", value) if (-constraint).is_Symbol else value)  # not -0 = 0
            sheet.remark(f"constrained.kkt-check.{letter}.{_RELATIONS[site.point.sign(constraint)]}")
    sheet.step("feasible", site.is_feasible)
    return site.is_feasible


def write_active(sheet: Sheet, site: Site) -> Site:
    """Gives the point with the active set to go on with."""
    program, right = site.program, numbered(site.active)
    every = numbered(range(len(program.g)))
    written = sheet.step(
        "active",
        right,
        ask=bool(program.g),
        follows=lambda chosen: bool(chosen.value) and set(chosen.value) <= set(every),
        slips={"inactive-listed": lambda: ValueSet(i for i in every if i not in right)},
    ).value
    if not is_smooth_at(
        vector([program.f, *program.h, *(program.g[i] for i in site.active)]), program.x, tuple(site.x)
    ):
        raise Undefined
    if set(written) == set(right):
        return site
    return Site(program, site.point, tuple(sorted(int(i) - 1 for i in set(written) & set(every))))


def write_qualifications(sheet: Sheet, site: Site, right: Site) -> None:
    sheet.heading("constrained.qualification")
    if gradients := narration.gradients_at(site):
        sheet.say("constrained.kkt-check.gradients", gradients=gradients)
    sheet.say(
        f"constrained.kkt-check.licq.{'independent' if site.licq else 'dependent'}"
        if gradients
        else "constrained.kkt-check.licq.interior"
    )
    sheet.step("licq", site.licq)
    if site.licq:
        sheet.say("constrained.kkt-check.mfcq.licq")
    elif site.mfcq:
        sheet.say("constrained.kkt-check.mfcq.direction", d=brief(site.point, site.inward or ()))
    else:
        independent = cones.are_independent(site.equality_slopes, site.point)
        sheet.say("constrained.kkt-check.mfcq.none" if independent else "constrained.kkt-check.mfcq.dependent")
    sheet.step("mfcq", site.mfcq, slips={"mfcq-taken-for-licq": lambda: site.licq})
    holds, reasons = slater(right)
    narration.say_all(sheet, reasons)
    sheet.step("slater", "unknown" if holds is None else holds, ask=holds is not None)


def slater(site: Site) -> tuple[bool | None, tuple[Message, ...]]:
    """With convex constraints, a strictly feasible point exists just if a direction leads inside from this one."""
    program = site.program
    for j, h in enumerate(program.h, 1):
        if not program.constraints.is_affine(h):
            return False, (Message("constrained.kkt-check.slater.not-affine", j=j),)
    curved = {Math("g_{i}", i=i): g for i, g in enumerate(program.g, 1) if not program.constraints.is_affine(g)}
    found = [convex_on_domain(program, g, name) for name, g in curved.items()]
    if bent := next((one for one in found if one.holds is False), None):
        return False, (*bent.argument, Message("constrained.kkt-check.slater.not-convex"))
    if not all(one.holds for one in found):
        return None, tuple(sentence for one in found if not one.holds for sentence in one.argument)
    argument = tuple(sentence for one in found for sentence in one.argument)
    if (inside := site.strictly_inside()) is not None:
        return True, (*argument, Message("constrained.kkt-check.slater.inside", x=brief(inside.point, program.x)))
    key = "constrained.kkt-check.slater.no-inside" if site.inward is None else "constrained.kkt-check.slater.nearby"
    return site.inward is not None, (*argument, Message(key))


def write_first_order(sheet: Sheet, site: Site) -> Row | None:
    program, point, multipliers = site.program, site.point, site.multipliers
    sheet.heading("constrained.kkt-check.first")
    sheet.show(Function("∇f", vector(program.slope(program.f)), program.x)(named("x", site.x)))
    unknowns = site.spread([*(program.multipliers[i] for i in site.active), *program.constraints.mus]) or []
    equations = program.weighted_gradient(sp.S.One, unknowns).xreplace(dict(zip(program.x, site.x, strict=True)))
    distinct = [e for e in dict.fromkeys(equations.expand()) if e != 0] or [sp.S.Zero]
    sheet.say("constrained.kkt-check.system", equations=[Math("{e} = 0", e=e) for e in distinct])
    downhill = [-entry for entry in site.slope(program.f)]
    unsigned = site.spread(cones.combination([], site.active_slopes + site.equality_slopes, downhill, point))
    if (solution := multipliers if multipliers is not None else unsigned) is None:
        sheet.say("constrained.kkt-check.no-solution")
    elif values := [valued(m, point.brief(value)) for m, value in zip(unknowns, solution, strict=True) if m != 0]:
        sheet.say(
            "constrained.kkt-check.negative" if multipliers is None else "constrained.kkt-check.solution", values=values
        )
    holds = multipliers is not None
    sheet.step("kkt", holds, slips={"negative-multiplier-kept": lambda: unsigned is not None})
    sheet.say(f"constrained.kkt-check.fritz-john.{'kkt' if holds else 'regular' if site.mfcq else 'abnormal'}")
    sheet.step("fritz_john", holds or not site.mfcq, slips={"fritz-john-taken-for-kkt": lambda: holds})
    return write_multipliers(sheet, site, multipliers, ("lambda", "mu")) if holds else None


def write_linearized(sheet: Sheet, site: Site, direction: Matrix) -> None:
    program, d = site.program, named("d", direction)
    sheet.heading("constrained.kkt-check.linearized")
    sheet.say("constrained.kkt-check.linearized-idea")
    inside = True
    for letter, places, rows in (
        ("g", site.active, site.active_slopes),
        ("h", range(len(program.h)), site.equality_slopes),
    ):
        for i, row in zip(places, rows, strict=True):
            slope = dot(named(f"∇{letter}_{{{i + 1}}}", vector(row)), d)
            sheet.show(slope)
            inside &= slope <= 0 and (letter == "g" or slope >= 0)
    sheet.step("linearized", inside)


def conclusion(site: Site, multipliers: Row | None) -> str:
    affine = site.program.constraints.is_polyhedron
    if multipliers is None:
        return "not-minimiser" if site.mfcq or affine else "irregular"
    if (convex := convex_program(site.program)).of_set is not None and convex.of_f is not None:
        return "global"
    side = site.curvature(multipliers).sign
    return "local" if side > 0 else "saddle" if side < 0 and (site.licq or affine) else "open"
