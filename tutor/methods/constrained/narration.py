"""The words of a solution by KKT. Nothing here changes a step, so marking skips all of it."""

from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any

import sympy as sp

from tutor.algebra.solving.cones import Row
from tutor.algebra.solving.points import Point
from tutor.methods.constrained.cases import Candidate
from tutor.methods.constrained.conditions import SECOND_ORDER, Program, Site
from tutor.methods.constrained.proofs import Verdict
from tutor.methods.constrained.search import FEW_CASES, Search
from tutor.notation.values import Matrix, ValueSet, symbol, vector
from tutor.worksheet import Math, Message, Sheet
from tutor.worksheet.records import Paragraph

MOST_SHOWN = 6
_MOST_ROWS = 24


def for_a_reader(write: Callable[..., None]) -> Callable[..., None]:
    return wraps(write)(lambda sheet, *arguments: write(sheet, *arguments) if sheet.narrating else None)


def say_all(sheet: Sheet, sentences: Iterable[Message]) -> None:
    for sentence in sentences:
        sheet.add(Paragraph(sentence))


def brief(point: Point, formulas: Row) -> Matrix:
    return vector(map(point.brief, formulas))


def valued(name: Any, value: Any, tail: str = "") -> Math:
    """`name = value`, or with ≈ if there are floats in it."""
    sign = "≈" if value.has(sp.Float) else "="
    return Math(f"{{name}} {sign} {{value}} {tail}", name=Math(name) if isinstance(name, str) else name, value=value)


def place(program: Program, point: Point) -> Math:
    """`x = (1, 2)`, or `(x, y) = (1, 2)` where x is the name of one variable."""
    return valued(vector(program.x) if symbol("x") in program.x else "x", brief(point, program.x))


def as_equation(formula: sp.Expr) -> Math:
    """`formula = 0`, with its constant on the right."""
    constant, rest = formula.as_independent(*formula.free_symbols, as_Add=True)
    scale = (formula if rest.has(sp.Add, sp.Pow) else rest).as_content_primitive()[0] * (
        -1 if rest.could_extract_minus_sign() else 1
    )
    return Math("{left} = {right}", left=rest / scale, right=-constant / scale)


def numbered(active: Iterable[int]) -> ValueSet:
    return ValueSet(sp.Integer(i + 1) for i in active)


def some(items: list[Any]) -> list[Any]:
    return [*items[:FEW_CASES], *[Math("…")] * (len(items) > FEW_CASES)]


def lagrangian_formula(program: Program) -> Math:
    return Math("f" + " + ∑_i λ_i g_i" * bool(program.g) + " + ∑_j μ_j h_j" * bool(program.h))


@for_a_reader
def system(sheet: Sheet, program: Program) -> None:
    sheet.heading("constrained.system")
    sheet.say("constrained.system-stationarity")
    for entry in program.stationarity:
        sheet.show(Math("{entry} = 0", entry=entry))
    if program.g:
        sheet.say("constrained.system-complementarity")
        for multiplier, g in zip(program.constraints.lambdas, program.g, strict=True):
            sheet.show(Math("{m} ({g}) = 0, \\quad {m} ≥ 0", m=multiplier, g=g))
    conditions = [Math("g_i(x) ≤ 0")] * bool(program.g) + [Math("h_j(x) = 0")] * bool(program.h)
    if conditions:
        sheet.say("constrained.system-feasibility", conditions=conditions)


@for_a_reader
def qualification(sheet: Sheet, search: Search) -> None:
    sheet.heading("constrained.qualification")
    if search.program.constraints.is_polyhedron:
        sheet.say("constrained.qualified.affine")
    elif search.vertex is None:
        sheet.say("constrained.qualified.empty")
    elif search.is_regular:
        say_all(sheet, search.convex.of_set or ())
        inside = search.kkt[0].site.strictly_inside()
        key = "constrained.qualified.slater" if inside else "constrained.qualified.slater-near"
        sheet.say(key, x=brief((inside or search.kkt[0].site).point, search.program.x))
    else:
        sheet.say("constrained.qualified.question" if search.program.g else "constrained.qualified.question-equalities")
        program = search.program
        if len(program.multipliers) <= MOST_SHOWN:
            named = constraint_names(program, range(len(program.g)))
            slopes = [valued(name, vector(program.slope(c))) for name, c in named.items()]
            sheet.say("constrained.qualified.gradients", gradients=slopes)
        for one in search.abnormal[:MOST_SHOWN]:
            _abnormal(sheet, search.program, one)
        if not search.has_all_abnormal:
            sheet.say("constrained.qualified.unknown")
        elif not search.abnormal:
            sheet.say("constrained.qualified.everywhere")


def _abnormal(sheet: Sheet, program: Program, one: Candidate) -> None:
    x = place(program, one.point)
    if one.equations is not None:
        sheet.say("constrained.qualified.continuum", where=where(program, one.equations), x=x)
        return
    key = "constrained.qualified.irregular" if one.site.multipliers is None else "constrained.qualified.still-kkt"
    sheet.say(key, x=x, gradients=gradients_at(one.site), f=valued("∇f", brief(one.point, program.slope(program.f))))


def constraint_names(program: Program, active: Iterable[int]) -> dict[Math, sp.Expr]:
    """These inequalities and all the equalities, by the name of their gradient."""
    named = {Math("∇g_{i}", i=i + 1): program.g[i] for i in active}
    return named | {Math("∇h_{j}", j=j): h for j, h in enumerate(program.h, 1)}


def gradients_at(site: Site) -> list[Math]:
    """Of the active constraints."""
    named = constraint_names(site.program, site.active)
    return [valued(name, brief(site.point, site.slope(constraint))) for name, constraint in named.items()]


def where(program: Program, equations: Iterable[sp.Expr]) -> list[Math]:
    ordered = sorted(equations, key=lambda e: (e.has(*program.multipliers), sorted(map(str, e.free_symbols))))
    return [*map(as_equation, ordered)] or [Math("x ∈ \\mathbb{R}^{n}", n=len(program.x))]


@for_a_reader
def candidates(sheet: Sheet, search: Search) -> None:
    program, listed = search.program, search.candidates
    if not search.has_all_kkt:
        sheet.say("constrained.list-incomplete")
    if any(search.restrictions):
        sheet.say("constrained.list-restricted")
    if not listed:
        sheet.say("constrained.list-empty")
        return
    listed = sorted(listed, key=lambda one: float(f"{one.height:.10g}"))[:_MOST_ROWS]
    name = "(λ, μ)" if program.g and program.h else "λ" if program.g else "μ"
    with_multipliers = 0 < len(program.multipliers) <= 5
    header = ["x", *[name] * with_multipliers, "f(x)", Message("constrained.second-order")]
    sheet.table(header, (_row(one, with_multipliers) for one in listed))
    if len(listed) < len(search.candidates):
        sheet.say("constrained.list-more", count=len(search.candidates) - len(listed))
    if any(one.equations is not None for one in listed):
        sheet.say("constrained.list-continuum")
    tested = [one for one in listed if one.curvature]
    if tested:
        sheet.say("constrained.second-order-idea")
    for one in tested if len(tested) <= MOST_SHOWN and len(program.x) <= 4 else ():
        sheet.heading("constrained.at-point", level=2, x=place(program, one.point))
        second_order(sheet, one.site, one.multipliers)


def _row(one: Candidate, with_multipliers: bool) -> list[Any]:
    program, point = one.site.program, one.point
    x = Math("{x}" if one.equations is None else "{x}, …", x=brief(point, program.x))
    multipliers = "–" if one.multipliers is None else brief(point, one.multipliers)
    verdict = SECOND_ORDER[one.curvature.sign] if one.curvature else one.kind
    return [x, *[multipliers] * with_multipliers, point.brief(program.f), Message(f"constrained.verdict.{verdict}")]


@for_a_reader
def second_order(sheet: Sheet, site: Site, multipliers: Row) -> None:
    """The critical cone, the Hessian of L and its sign there."""
    point, cone = site.point, site.critical_cone(multipliers)
    if not cone.lines and not cone.rays:
        sheet.say("constrained.cone.apex")
        return
    lines, rays = ([brief(point, _whole(v)) for v in part] for part in cone)
    shape = "all" if len(lines) == len(site.program.x) else "both" if lines and rays else "lines" if lines else "rays"
    hessian = site.hessian(multipliers)
    H = Matrix([list(brief(point, row)) for row in hessian])
    sheet.say(f"constrained.cone.{shape}", lines=lines, rays=rays, H=valued("∇_x^2 L", H))
    side, d = site.curvature(multipliers)
    d = _whole(d or ([*cone.lines, *cone.rays][0] if len(lines + rays) == 1 else []))
    if not d:
        sheet.say("constrained.cone.definite")
        return
    form = sp.Add(*(a * hessian[i][j] * b for i, a in enumerate(d) for j, b in enumerate(d)))
    conclusive = site.licq or site.program.constraints.is_polyhedron
    key = SECOND_ORDER[side] if side >= 0 or conclusive else "fails-for-these"
    value = valued("d^T ∇_x^2 L \\, d", point.brief(form), {1: "> 0", 0: "", -1: "< 0"}[side])
    sheet.say(f"constrained.cone.{key}", d=valued("d", brief(point, d)), value=value)


def _whole(direction: Row) -> Row:
    """The same direction in whole numbers, if it is in fractions."""
    if not any(direction) or not all(entry.is_Rational for entry in direction):
        return direction
    return [entry / sp.gcd_list([abs(entry) for entry in direction]) for entry in direction]


@for_a_reader
def conclusion(sheet: Sheet, search: Search, verdict: Verdict, maximize: bool) -> None:
    sense, program = "max" if maximize else "min", search.program
    if not verdict.best:
        sheet.say(f"constrained.outcome.{verdict.outcome}.{sense}")
        return
    first, *others = verdict.best
    value = first.point.brief(-program.f if maximize else program.f)
    at = valued("x^*", brief(first.point, program.x))
    sheet.say(f"constrained.outcome.{verdict.outcome}.{sense}", value=valued("f^*", value), x=at)
    if any(one.equations is not None for one in verdict.best):
        sheet.say("constrained.outcome.continuum")
    elif others:
        sheet.say("constrained.outcome.others", points=some([brief(one.point, program.x) for one in others]))
    if first.multipliers is None:
        sheet.say("constrained.outcome.no-multipliers")
    elif not first.site.licq:
        sheet.say("constrained.outcome.other-multipliers")
