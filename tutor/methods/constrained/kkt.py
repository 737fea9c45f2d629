"""Solves a constrained problem by its KKT conditions, and proves what can be proved of the global minimum."""

from collections.abc import Callable, Iterable
from typing import Any

import sympy as sp

from tutor.algebra.formulas import gradient
from tutor.algebra.readable import to_float
from tutor.methods.constrained import narration
from tutor.methods.constrained.case_narration import write_cases
from tutor.methods.constrained.cases import Candidate
from tutor.methods.constrained.conditions import SECOND_ORDER, Program, Site
from tutor.methods.constrained.following import best_of, own_search
from tutor.methods.constrained.optimum import write_optimum
from tutor.methods.constrained.pictures import picture
from tutor.methods.constrained.problem import PROBLEM_INPUTS, Problem, read_problem
from tutor.methods.constrained.proofs import OUTCOMES, Verdict, minimum, search_of
from tutor.methods.constrained.search import Search
from tutor.methods.constrained.variants import kkt_variant
from tutor.notation.plain import plain
from tutor.notation.values import Matrix, ValueSet, each, symbol
from tutor.worksheet import Declared, Sheet, method

_BY_SECOND_ORDER = {"sufficient": "sufficient_points", "necessary": "necessary_points", "fails": "failing_points"}
_LONGEST = 15_000
"""In characters: a longer answer could not be read back."""
_ARGUMENTS = ("", "(x)", "(x,lambda)", "(x,mu)", "(x,lambda,mu)")


@method(
    "kkt",
    catalogue="constrained",
    inputs=PROBLEM_INPUTS,
    steps=(
        Declared("lagrangian", "L", asked=True, aliases=("lagrangiana", *(f"L{a}" for a in _ARGUMENTS))),
        Declared("stationarity", "∇_x L", asked=True, aliases=("stazionarietà", *(f"∇L{a}" for a in _ARGUMENTS))),
        Declared("irregular_points", aliases=("irregular", "punti_irregolari", "punti_non_regolari")),
        Declared("kkt_points", asked=True, aliases=("KKT", "punti_kkt")),
        *map(Declared, _BY_SECOND_ORDER.values()),
        Declared("outcome", asked=True, aliases=("esito",), words=OUTCOMES),
        Declared("x_star", asked=True, aliases=("x_opt", "x_min")),
        Declared("f_star", asked=True, aliases=("f(x*)", "f_opt", "f_min")),
        Declared("active", "A(x^*)", aliases=("A", "I(x*)", "active_set", "attivi", "vincoli_attivi"), whole=True),
        Declared("lambda_star", asked=True, aliases=("lambda",), words=("none",)),
        Declared("mu_star", asked=True, aliases=("mu",), words=("none",)),
    ),
    example={"minimize": "x1 + x2", "subject_to": "x1^2 + x2^2 <= 2, x1 >= 0"},
    variant=kkt_variant,
    prepare=read_problem,
)
def kkt(sheet: Sheet, problem: Problem) -> None:
    problem.state(sheet)
    sheet.idea("constrained.kkt.idea")
    program = Program(problem.objective.formula, problem.constraints)
    stationarity = write_system(sheet, problem, program)

    search, verdict = search_of(program), minimum(program.f, program.constraints)
    narration.qualification(sheet, search)
    irregular = write_irregular_points(sheet, search)
    write_cases(sheet, search)
    points = write_kkt_points(sheet, own_search(search, stationarity))
    narration.candidates(sheet, search)
    write_second_order(sheet, search)

    sheet.heading("constrained.global")
    narration.say_all(sheet, verdict.argument)
    sheet.heading("common.conclusion")
    is_proved = verdict.outcome not in ("best-candidate", "unknown")
    sheet.step("outcome", verdict.outcome, ask=is_proved, slips=outcome_slips(search, verdict))
    if verdict.best:
        chosen = best_of(search, verdict, points, irregular)
        write_optimum(sheet, search, verdict, chosen, stationarity, problem.objective.maximize)
    narration.conclusion(sheet, search, verdict, problem.objective.maximize)
    sheet.picture(lambda: picture(search, verdict))


def write_system(sheet: Sheet, problem: Problem, program: Program) -> Matrix:
    """Writes the Lagrangian and its gradient, and gives the gradient to go on with."""
    sheet.heading("constrained.standard-form")
    sheet.show("f(x)", program.f)
    program.constraints.write_standard_form(sheet)
    formula = [narration.lagrangian_formula(program)]
    L = sheet.step("lagrangian", program.lagrangian, via=formula, slips=lagrangian_slips(problem, program)).value
    derived = program.stationarity if program.lagrangian == L else gradient(L, program.x)
    stationarity = sheet.step("stationarity", derived, also=[lambda: program.stationarity]).value
    narration.system(sheet, program)
    return stationarity


def lagrangian_slips(problem: Problem, program: Program) -> dict[str, Callable[[], sp.Expr]]:
    L, constraints = program.lagrangian, program.constraints
    signs = [relation.sign for relation in constraints.relations if relation.sign != "="]

    def negated(multipliers: Iterable[sp.Symbol]) -> sp.Expr:
        return L.xreplace({multiplier: -multiplier for multiplier in multipliers})

    return {
        "inequality-not-reversed": lambda: negated(symbol(f"lambda{i}") for i, s in enumerate(signs, 1) if s == ">="),
        "constraints-subtracted": lambda: negated(program.multipliers),
        "equalities-subtracted": lambda: negated(constraints.mus),
        "objective-not-negated": lambda: L - 2 * program.f * int(problem.objective.maximize),
    }


def points_of(candidates: Iterable[Candidate | Site]) -> ValueSet:
    sites = (one.site if isinstance(one, Candidate) else one for one in candidates)
    points = ValueSet(dict.fromkeys(site.x for site in sites))
    return (
        each(to_float, points) if any(x.has(sp.CRootOf) for x in points) and len(plain(points)) > _LONGEST else points
    )


def write_irregular_points(sheet: Sheet, search: Search) -> ValueSet | None:
    """Like `kkt_points`, it is left out unless it is finite and known in full."""
    if not search.has_all_abnormal or any(one.equations is not None for one in search.abnormal):
        return None
    asked = not search.program.constraints.is_polyhedron
    return sheet.step("irregular_points", points_of(search.irregular), ask=asked, keep_exact=True).value


def write_kkt_points(sheet: Sheet, search: Search) -> ValueSet | None:
    sheet.heading("constrained.candidates")
    if not search.is_listed:
        return None
    program = search.program
    rejected = [Site(program, point) for case in search.cases for point in case.solutions.rejected]

    def with_those(feasible: bool) -> ValueSet:
        return points_of([*search.kkt, *(site for site in rejected if site.is_feasible == feasible)])

    slips = {
        "negative-multiplier-kept": lambda: with_those(True),
        "infeasible-point-kept": lambda: with_those(False),
        "irregular-point-counted": lambda: points_of(search.kkt + search.irregular),
    }
    return sheet.step("kkt_points", points_of(search.kkt), slips=slips, keep_exact=True).value


def write_second_order(sheet: Sheet, search: Search) -> None:
    for word, name in _BY_SECOND_ORDER.items() if search.is_listed else ():
        if found := [one for one in search.kkt if one.curvature and SECOND_ORDER[one.curvature.sign] == word]:
            sheet.step(name, points_of(found), keep_exact=True)


def outcome_slips(search: Search, verdict: Verdict) -> dict[str, Callable[[], Any]]:
    if verdict.outcome in ("unbounded", "no-minimum") and search.kkt:
        return {"kkt-point-taken-for-minimum": lambda: "optimal"}
    return {"irregular-point-missed": lambda: "no-minimum"} if verdict.best and not search.kkt else {}
