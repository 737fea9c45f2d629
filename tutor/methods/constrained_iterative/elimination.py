"""Elimination: linear equalities give some variables in terms of the others, and no constraint is left."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from tutor.algebra import formulas
from tutor.algebra.analysis.convexity import convexity
from tutor.algebra.formulas import Variables
from tutor.algebra.matrices.elimination import echelon
from tutor.algebra.readable import tidy
from tutor.methods.constrained.conditions import Program
from tutor.methods.constrained.problem import PROBLEM_INPUTS, Constraints, Problem, read_problem
from tutor.methods.constrained.proofs import Verdict, minimum, search_of
from tutor.methods.constrained_iterative.common import affine_rows, cut_off_minimum, plane
from tutor.notation.limits import expansion
from tutor.notation.values import Matrix, each, entries, vector
from tutor.worksheet import (
    Breakdown,
    Declared,
    Draw,
    Free,
    Function,
    Math,
    Message,
    Sheet,
    Term,
    at_most,
    equals,
    method,
    term,
)
from tutor.worksheet.figures import Series

_MOST_TERMS = 300


def variant(draw: Draw, size: int) -> dict[str, Any]:
    return cut_off_minimum(draw, size, "=")


@method(
    "elimination",
    catalogue="constrained_iterative",
    inputs=PROBLEM_INPUTS,
    steps=(
        Declared("reduced", "F", asked=True, aliases=("ridotta", "phi", "F(x)"), vital=True),
        Declared("x_star", asked=True),
        Declared("f_star", asked=True, aliases=("f(x_star)", "f_min")),
    ),
    example={"minimize": "x1^2 + 2*x2^2 + x3^2", "subject_to": "x1 + x2 + x3 = 5"},
    variant=variant,
    prepare=read_problem,
)
def elimination(sheet: Sheet, problem: Problem) -> None:
    objective, x = problem.objective, problem.objective.variables
    problem.state(sheet)
    sheet.idea("constrained_iterative.elimination.idea")
    solved = _solve_equalities(sheet, problem.constraints)
    free, lifted = tuple(v for v in x if v not in solved), vector(solved.get(v, v) for v in x)
    substituted = objective.formula.xreplace(solved)
    F = sheet.step(
        "reduced",
        _multiplied_out(substituted, free),
        via=[Math("f{x}" if len(x) > 1 else "f({x})", x=lifted), substituted],
        slips={"variables-set-to-zero": lambda: objective.formula.xreplace(dict.fromkeys(solved, sp.S.Zero))},
        follows=lambda F: F.value.free_symbols <= set(free),
    )
    points, is_unique = _minimise(sheet, F, free)
    best, *ties = (each(tidy, formulas.evaluate(lifted, free, tuple(point))) for point in points)
    sheet.heading("common.conclusion")
    sheet.say("constrained_iterative.elimination.back")
    least = objective.f(term(best))

    def conditions(other: Term) -> Iterator[Any]:
        own = term(vector(entry for v, entry in zip(x, entries(other.value), strict=True) if v in free))
        yield equals(other, Function("x", lifted, free)(own))
        yield equals(Function("∇F", formulas.gradient(F.value, free), free)(own))
        yield at_most(Function("F", F, free)(own), Function("F", F, free)(term(points[0])))

    choice = Free(lambda: ties, None if is_unique else conditions) if ties or not is_unique else None
    x_star = sheet.step("x_star", best, free=choice, keep_exact=True)
    sense = -1 if objective.maximize else 1
    value = -objective.f(x_star) if objective.maximize else objective.f(x_star)
    also = [lambda: sense * least, lambda: sense * Function("F", F, free)(term(points[0]))]
    sheet.step("f_star", value, also=also)
    if ties:
        sheet.say("constrained_iterative.inner.ties", others=ties)
    elif not is_unique:
        sheet.say("constrained_iterative.elimination.not-unique")
    star = Series(Message("common.figure.minimiser"), [[float(entry) for entry in best]], "star")
    sheet.picture(lambda: plane(problem, "constrained_iterative.figure.elimination", [star]))


def _solve_equalities(sheet: Sheet, constraints: Constraints) -> dict[sp.Symbol, sp.Expr]:
    """The highest-numbered variables possible, in terms of the others."""
    x = constraints.variables[::-1]
    if constraints.g:
        raise Breakdown("not-applicable", "constrained_iterative.elimination.inequality")
    if curved := [j for j, h in enumerate(constraints.h) if not constraints.is_affine(h)]:
        raise Breakdown("not-applicable", "constrained_iterative.elimination.curved", h=constraints.h[curved[0]])
    if not constraints.h:
        return {}
    rows, pivots = echelon(affine_rows(constraints.h, x))
    if len(x) in pivots:
        raise Breakdown("not-applicable", "constrained_iterative.elimination.inconsistent")
    solved = {x[j]: sp.expand(x[j] + rows[i, -1] - rows[i, :-1].dot(x)) for i, j in reversed(list(enumerate(pivots)))}
    sheet.heading("constrained_iterative.elimination.substitution")
    if len(pivots) < len(constraints.h):
        sheet.say("constrained_iterative.elimination.redundant", count=len(pivots))
    sheet.say("constrained_iterative.elimination.solved", variables=list(solved))
    for v, value in solved.items():
        sheet.show(Math("{v} = {value}", v=v, value=value))
    return solved


def _multiplied_out(formula: sp.Expr, variables: Variables) -> sp.Expr:
    return sp.expand(formula) if formula.is_polynomial(*variables) and expansion(formula)[0] <= _MOST_TERMS else formula


def _minimise(sheet: Sheet, F: Term, free: Variables) -> tuple[list[Matrix], bool]:
    """Minimisers of the reduced function, and whether they are all."""
    sheet.heading("constrained_iterative.elimination.reduced-problem")
    if not F.value.free_symbols:
        sheet.say(
            "constrained_iterative.elimination.constant" if free else "constrained_iterative.elimination.one-point"
        )
        return [vector([sp.S.Zero] * len(free))], not free
    verdict = minimum(F.value, Constraints(free))
    if sheet.narrating:
        _explain(sheet, F.value, free, verdict)
    if verdict.outcome == "unbounded":
        raise Breakdown("unbounded", "constrained_iterative.elimination.unbounded")
    if not verdict.best:
        raise Breakdown("not-applicable", "constrained_iterative.elimination.no-minimiser")
    is_all = all(one.equations is None for one in verdict.best)
    return [one.site.x for one in verdict.best], is_all


def _explain(sheet: Sheet, F: sp.Expr, free: Variables, verdict: Verdict) -> None:
    sheet.show("∇F" if len(free) > 1 else "F'", formulas.gradient(F, free))
    candidates = search_of(Program(F, Constraints(free))).candidates
    if len(candidates) > 1:
        sheet.say("constrained_iterative.elimination.candidates")
        sheet.table((Math("{x}", x=vector(free)), "F"), [(one.site.x, one.point.value(F)) for one in candidates])
    elif candidates:
        key = "stationary" if candidates[0].kind == "kkt" else "kink"
        at = Math("{x} = {value}", x=vector(free), value=candidates[0].site.x)
        sheet.say(f"constrained_iterative.elimination.{key}", at=at)
    convex = convexity(F, free, Math("F"))
    if convex.holds and verdict.outcome == "optimal":
        argument = (*convex.argument, Message("constrained_iterative.elimination.convex"))
    else:
        argument = (Message("constrained_iterative.elimination.called-f"), *verdict.argument)
    for sentence in argument:
        sheet.say("common.text", text=sentence)
