"""What the methods that minimise one merit function after another have in common on the page."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import sympy as sp

from tutor.algebra.formulas import Undefined
from tutor.algebra.readable import tidy
from tutor.errors import ExerciseError
from tutor.methods.constrained.problem import PROBLEM_INPUTS, Problem, read_problem
from tutor.methods.constrained_iterative.common import applied, as_exact, names, plane
from tutor.methods.constrained_iterative.inner import Minimum, Start, minimise
from tutor.methods.constrained_iterative.merit import Merit, Piece
from tutor.methods.constrained_iterative.path import point_on
from tutor.notation.values import Matrix, each, entries, vector
from tutor.worksheet import (
    LOOP_INPUTS,
    LOOP_STEPS,
    Breakdown,
    Declared,
    Free,
    Function,
    Input,
    Inputs,
    Loop,
    Math,
    Message,
    Quantity,
    Sheet,
    Term,
    at_most,
    equals,
    form,
    is_zero,
    term,
    value_of,
)
from tutor.worksheet.figures import Plane, Series
from tutor.worksheet.loop import bare

INPUTS = (
    *PROBLEM_INPUTS,
    *LOOP_INPUTS,
    Input("iterations", "integer", 3, least=1),
    Input("max_iterations", "integer", 1000, least=1),
)
STEPS = (
    Declared("x_*", asked=True),
    Declared("f_*", aliases=("f(x_*)",)),
    Declared("lambda_*", "λ^{({k})}", asked=True),
    *LOOP_STEPS,
)
MU = Declared("mu_*", "μ^{({k})}", asked=True)
VIOLATION = Declared("violation_*", "v_{k}", aliases=("violazione_*", "viol_*"), vital=True)


def read_with(inputs: Inputs, weight: sp.Symbol | None = None, point: str | None = None) -> Problem:
    problem = read_problem(inputs, point)
    if weight is not None and weight in problem.objective.variables:
        raise ExerciseError("exercise.reserved", name=weight.name)
    if not problem.constraints.relations:
        raise ExerciseError("constrained_iterative.no-constraints")
    return problem


def merit_of(problem: Problem, kind: str, weight: sp.Expr) -> Merit:
    constraints = problem.constraints
    return Merit(problem.objective.formula, constraints.variables, constraints.g, constraints.h, kind, weight)


def write_weight(sheet: Sheet, name: str, k: int, before: Quantity, first: sp.Expr, factor: Quantity) -> Quantity:
    """The weight of iteration k, a geometric sequence. In floats it is rounded once, so that 0.1^7 is 1e-7."""
    if sheet.bare:
        return float(as_exact(before) * as_exact(factor)) if k else before
    if k == 0:
        return sheet.given(f"{name}_0", first)
    return sheet.step(f"{name}_{k}", before * factor, follows=lambda weight: weight > 0)


def write_equations(sheet: Sheet, merit: Merit, piece: Piece, letter: str) -> Message:
    """Shows the merit function near its minimiser, and its gradient. Gives the words that lead to the solution."""
    if sheet.narrating:
        if merit.g and not merit.is_barrier:
            key = "constrained_iterative.inner.piece" if piece else "constrained_iterative.inner.no-piece"
            sheet.say(key, g=names("g", piece))
        sheet.show(f"{letter}(x)", merit.formula(piece))
        sheet.show(f"∇{letter}(x)", merit.gradient(piece))
    key = "constrained_iterative.inner.inside" if merit.is_barrier else "constrained_iterative.inner.vanishes"
    return Message(key if merit.is_convex else "constrained_iterative.inner.lowest")


def say_why_global(sheet: Sheet, merit: Merit, letter: str) -> None:
    if sheet.narrating:
        key = "constrained_iterative.inner.convex" if merit.is_convex else "constrained_iterative.inner.searched"
        sheet.say(key, P=Math(letter))


def write_minimiser(
    sheet: Sheet,
    k: int,
    merit: Merit,
    letter: str,
    parameters: list[Quantity],
    *,
    start: Start = None,
    path: tuple[Function, Function] | None = None,
    others: Mapping[str, Callable[[], Merit]] | None = None,
) -> Quantity:
    """Writes x_k. `parameters` are the weight and any multipliers. `path` is the formula in the weight, and the same
    as written. `others` are the merit functions that known slips lead to."""
    exact = all(isinstance(one, Term) and one.exact for one in parameters)
    found = (_on_path(merit, path[0]) if path and exact else None) or minimise(merit, start, exact)
    found = _required(sheet, found, merit, letter, k)
    if sheet.bare:
        return bare(found.x)
    x, lead = Term(found.x, "constant", (), exact and not found.x.has(sp.Float)), None
    if path and _agree(point_on(path[0].formula, path[0].variables[0], merit.weight), found.x):
        x = path[0](parameters[0])
    else:
        lead = write_equations(sheet, merit, found.piece, letter)
    slips = {name: lambda other=other: _minimiser(other(), start, exact) for name, other in (others or {}).items()}
    x = sheet.step(
        f"x_{k}",
        x,
        lead=lead,
        slips=slips,
        also=[lambda: path[1](parameters[0])] if path and lead is None else [],
        free=_any_minimiser(merit, found),
        follows=lambda x: not merit.is_barrier or _is_inside(merit, x),
    )
    if found.ties or found.flat:
        key = "constrained_iterative.inner.ties" if found.ties else "constrained_iterative.inner.flat"
        sheet.say(key, others=[tie.x for tie in found.ties])
    return x


def _required(sheet: Sheet, found: Any, merit: Merit, letter: str, k: int) -> Minimum:
    """Breaks down if the search has given no minimiser that can be written."""
    if not isinstance(found, Minimum):
        if sheet.narrating and (merit.is_barrier or not merit.g):
            sheet.show(f"{letter}(x)", merit.formula(()))
        raise Breakdown(found.status, "constrained_iterative.inner.fails", P=Math(letter), why=found.reason, k=k)
    if not (sheet.bare or found.resolved):
        raise Breakdown("singular", "constrained_iterative.inner.too-stiff", P=Math(letter))
    return found


def _on_path(merit: Merit, path: Function) -> Minimum | None:
    """A stationary point of a convex function needs no search. The path exists only if the minimiser is isolated."""
    x = point_on(path.formula, path.variables[0], merit.weight)
    if x and merit.is_convex and merit.is_barrier and merit.is_stationary(x):
        return Minimum(vector(x), merit.piece_at(x))
    return None


def _agree(point: tuple[sp.Expr, ...] | None, x: Matrix) -> bool:
    if point is None:
        return False
    if x.has(sp.Float):
        return all(abs(float(a - b)) <= 1e-12 * (1 + abs(float(a))) for a, b in zip(point, x, strict=True))
    return is_zero(term(vector(point) - x))


def _minimiser(merit: Merit, start: Start, exact: bool) -> Matrix | None:
    found = minimise(merit, start, exact)
    return found.x if isinstance(found, Minimum) else None


def _is_inside(merit: Merit, x: Term) -> bool:
    try:
        merit.piece_at(tuple(entries(x.value)))
    except Undefined:
        return False
    return True


def _any_minimiser(merit: Merit, found: Minimum) -> Free | None:
    def conditions(other: Term) -> list[Any]:
        x, best = tuple(entries(other.value)), tuple(found.x)
        piece = merit.piece_at(x)
        lowest = merit.at(merit.formula(found.piece), best)
        level = [] if merit.is_convex else [at_most(merit.at(merit.formula(piece), x), lowest)]
        return [equals(merit.at(merit.gradient(piece), x)), *level]

    if found.flat:
        return Free(conditions=conditions)
    return Free(options=lambda: [tie.x for tie in found.ties]) if found.ties else None


def write_values(sheet: Sheet, problem: Problem, x: Quantity) -> tuple[Quantity, Quantity]:
    """g and h at x; None for those of which there are none."""
    constraints, found = problem.constraints, []
    for letter, formulas in (("g", constraints.g), ("h", constraints.h)):
        values = Function(letter, vector(formulas), constraints.variables)(x) if formulas else None
        if isinstance(values, Term):
            sheet.show(values)
            values = applied(letter, x, each(tidy, values.value))
        found.append(values)
    return found[0], found[1]


def entrywise(template: str, rule: Callable[..., Quantity], **parts: Quantity) -> Quantity:
    """A rule applied to the entries of those parts that are vectors, with the formula to show for it."""
    vectors = [part for part in parts.values() if getattr(value_of(part), "shape", ())]
    values = [rule(*numbers) for numbers in zip(*vectors, strict=True)]
    if isinstance(vectors[0], Term):
        return form(template, vector(term(value).value for value in values), **parts)
    import numpy as np

    return np.array(values, float)


def largest_modulus(*vectors: Quantity) -> Quantity:
    given = {f"v{i}": v for i, v in enumerate(vectors) if v is not None}
    norms = ", ".join(f"‖{{{name}}}‖_∞" for name in given)
    largest = max(abs(entry) for v in given.values() for entry in v)
    return form(f"\\max({norms})" if len(given) > 1 else norms, largest, **given)


def conclude(sheet: Sheet, loop: Loop, merit: Merit, unfinished: str, solved: str = "") -> None:
    if sheet.narrating and loop.tolerance is None:
        sheet.heading("common.conclusion")
        sheet.say(
            solved if sheet.work.status == "converged" else unfinished, x=loop.x, point=loop.x.value, f=loop.f.value
        )
        if not (merit.is_convex or merit.is_barrier):  # any feasible point gives the bound of a barrier
            sheet.say("constrained_iterative.inner.caveat")


def picture(
    problem: Problem, loop: Loop, caption: str, merit: Merit | None = None, start: Start = None
) -> Plane | None:
    """The iterates and, given the first merit function, the path that the minimiser follows as it stiffens."""
    series = [Series(Message("common.figure.iterates"), loop.path, "points" if merit else "path")]
    if merit and len(merit.variables) == 2:
        factors = [sp.Rational(round(1000 * 10 ** (j / 6)), 1000) for j in range(13)] + [10**j for j in range(3, 7)]
        weights = (merit.weight / factor if merit.is_barrier else merit.weight * factor for factor in factors)
        found = (_minimiser(replace(merit, weight=weight), start, False) for weight in weights)
        points = [[float(entry) for entry in x] for x in found if x is not None]
        series.insert(0, Series(Message("constrained_iterative.figure.minimisers"), points, "line"))
        series.append(Series(Message("constrained_iterative.figure.limit"), points[-1:], "star"))
    return plane(problem, caption, series)
