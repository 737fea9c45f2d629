"""The conjugate gradient method, with or without a preconditioner."""

from dataclasses import dataclass, replace
from itertools import combinations
from operator import iadd, imul, isub
from typing import Any

import sympy as sp

from tutor.algebra.analysis.convexity import convexity
from tutor.errors import ExerciseError
from tutor.methods.equations.common import ITERATE, order, state_extent
from tutor.methods.equations.preconditioners import preconditioner, require_hermitian
from tutor.methods.equations.system import SYSTEM_INPUTS, Measure, System, is_operator, read_system, require_fit
from tutor.methods.factorisations.arithmetic import revalued
from tutor.methods.objective import VARIABLES, Objective, quadratic_form, read_objective
from tutor.notation.values import Matrix, is_matrix
from tutor.worksheet import (
    LOOP_STEPS,
    Breakdown,
    Declared,
    Draw,
    Input,
    Inputs,
    Loop,
    Math,
    Message,
    Quantity,
    Sheet,
    Term,
    dot,
    is_zero,
    method,
    named,
    sqrt,
    term,
    value_of,
)

STEPS = (
    ITERATE,
    Declared("r_*", asked=True, vital=True),
    Declared("z_*", asked=True, vital=True),
    Declared("p_*", asked=True, aliases=("d_*",), vital=True),
    Declared("alpha_*", asked=True, aliases=("t_*",), vital=True),
    Declared("beta_*", asked=True, vital=True),
)
NOTHING_YET: Quantity = None
_PAIRS_SHOWN = 6
_SHORTEST_IN_PLACE = 100


@dataclass(frozen=True)
class Problem:
    """There is no system if the objective is not quadratic."""

    system: System | None
    objective: Objective | None = None


def prepare(inputs: Inputs) -> Problem:
    if inputs.one_of("A", "f", "maximize") == "A":
        if not inputs.has("b"):
            raise ExerciseError("exercise.missing-key", key="b", method="conjugate-gradient")
        system, objective = read_system(inputs), None
    else:
        if inputs.has("b"):
            raise ExerciseError("exercise.needs-other", key="b", other="A")
        if inputs.has("x0") and (not is_matrix(inputs.x0) or inputs.x0.has(sp.I)):
            raise ExerciseError("equations.real-start")
        objective = read_objective(inputs, "x0")
        if objective.quadratic is None:
            return Problem(None, objective)
        A, b = objective.quadratic
        system = read_system(Inputs({"A": A, "b": b, "x0": inputs.x0, "tolerance": inputs.tolerance}, ()))
    M = inputs.preconditioner
    if not isinstance(M, str):
        require_fit(inputs, "preconditioner")
        inputs.require_size("preconditioner", system.n, system.n)
    if is_operator(M) or (isinstance(M, str) and M != "none" and is_operator(system.A)):
        raise ExerciseError("equations.needs-entries", key="preconditioner" if is_operator(M) else "A")
    return Problem(system, objective)


def variant(draw: Draw, size: int) -> dict[str, Any]:
    """Two iterations, which in two unknowns end at a whole solution. In more, a short b keeps the fractions short."""
    A, solution = draw.positive_definite(size, 2 if size == 2 else 1), draw.vector(size, 3)
    b = A * solution if size == 2 else draw.integer(1, 3) * draw.matrix(size, 1, 1)
    x0 = solution + draw.matrix(size, 1, 2) if size == 2 else 0 * b
    r = b - A * x0
    return {"A": A, "b": b, "x0": x0, "iterations": 2} if r.row_join(A * r).rank() == 2 else {}


@method(
    "conjugate-gradient",
    catalogue="equations",
    inputs=(
        *(replace(one, required=False) for one in SYSTEM_INPUTS),
        Input("A", "operator", complex=True, aliases=("Q",)),
        Input("iterations", "integer", least=0),
        Input("f", "formula", aliases=("minimize",)),
        Input("maximize", "formula"),
        VARIABLES,
        Input("preconditioner", "operator", "none", choices=("none", "jacobi", "incomplete-cholesky"), complex=True),
    ),
    steps=(Declared("A", aliases=("Q",)), Declared("b"), Declared("M"), *STEPS, *LOOP_STEPS),
    example={"A": "[[4, 1], [1, 3]]", "b": "(1, 2)"},
    variant=variant,
    prepare=prepare,
)
def conjugate_gradient(sheet: Sheet, problem: Problem) -> None:
    system = _open(sheet, problem)
    A, b = system.operands(sheet)
    if problem.objective and system.typed:
        written = sheet.step("A", system.A), sheet.step("b", system.b, slips={"linear-term-sign": lambda: -system.b})
        A, b = written if sheet.inputs.tolerance is None else (A, b)
    require_hermitian(system.A, "A")
    precondition, measure = preconditioner(sheet, system), Measure(sheet, "r", "b", b)
    sheet.heading("equations.start")
    with Loop(sheet, measure.markup, iterations=system.n, order=order("cg")) as loop:
        x = system.start(loop)
        r, p, rho = write_first_residual(sheet, A, b, x), NOTHING_YET, NOTHING_YET
        for k in loop:
            square = inner(r, r)
            if loop.stops(x, measure(r, square), problem.objective and problem.objective.f(x)):
                break
            z = precondition(k, r)
            before, rho = rho, square if z is r else inner(r, z)
            if sheet.bare and rho < 0:
                raise Breakdown("not-positive-definite", "equations.m-indefinite")
            p = write_direction(sheet, k, z, p, rho, before)
            w = sheet.let(f"A p_{{{k}}}", A @ p)
            if (curvature := inner(p, w)) <= 0:
                raise Breakdown("not-positive-definite", "equations.curvature", k=k, value=value_of(curvature))
            slips = {"a-dropped": lambda: rho / dot(p, p), "residual-for-direction": lambda: rho / dot(z, A @ z)}
            alpha = sheet.step(f"alpha_{k}", rho / curvature, slips=slips, also=[lambda: dot(p, r) / curvature])
            x, r = advance(sheet, k, A, b, x, r, alpha, p, w)
    if sheet.narrating:
        _conclude(sheet, problem, loop, A, b, x)
    system.draw(sheet, loop, "equations.figure.cg", lambda v: quadratic_form(system.A, system.b, v))


def inner(u: Quantity, v: Quantity) -> Quantity:
    """u'v where that is real in theory, without the imaginary part that rounding leaves."""
    product = dot(u, v)
    if isinstance(product, Term):
        return revalued(product, sp.re(sp.expand(product.value)) if product.value.has(sp.I) else product.value)
    return product.real.item()


def write_first_residual(sheet: Sheet, A: Quantity, b: Quantity, x: Quantity) -> Quantity:
    if sheet.inputs.tolerance is not None:
        return b - A @ x
    return sheet.step("r_0", b - A @ x, slips={"residual-sign": lambda: A @ x - b, "start-ignored": lambda: b})


def write_direction(sheet: Sheet, k: int, z: Quantity, p: Quantity, rho: Quantity, before: Quantity) -> Quantity:
    """p_k from z_k and, after the first, beta from this and the previous value of the product rho."""
    if k == 0:
        return sheet.step("p_0", z.copy() if sheet.bare else z)
    beta = sheet.step(f"beta_{k - 1}", rho / before, slips={"norms-not-squared": lambda: sqrt(rho / before)})
    slips = {"beta-subtracted": lambda: z - beta * p, "no-beta": lambda: z}
    if k > 1:
        slips["stale-direction"] = lambda: z + beta * _earlier(sheet, f"p_{k - 2}")
    return sheet.step(f"p_{k}", iadd(imul(p, beta), z) if _has_room(p, z) else z + beta * p, slips=slips)


def _earlier(sheet: Sheet, name: str) -> Term:
    return term(sheet.work.steps[name].value)


def _has_room(old: Quantity, added: Quantity) -> bool:
    """Whether to update an array where it is, which saves time. A short one may stand in the table of iterates."""
    return not isinstance(old, Term) and len(old) >= _SHORTEST_IN_PLACE and old.dtype == added.dtype


def advance(sheet: Sheet, k: int, *quantities: Quantity) -> tuple[Quantity, Quantity]:
    """x and r after the step alpha along p, where w = A p."""
    A, b, x, r, alpha, p, w = quantities
    slips = {"stepped-backwards": lambda: x - alpha * p, "step-length-dropped": lambda: x + p}
    if k:
        slips["stale-iterate"] = lambda: _earlier(sheet, f"x_{k - 1}") + alpha * p
        slips["stale-direction"] = lambda: x + alpha * _earlier(sheet, f"p_{k - 1}")
    still_needed = k == 0 or sheet.inputs.stop.endswith("step")  # the caller's start; the stop test's last iterate
    moved = iadd(x, alpha * p) if _has_room(x, p) and not still_needed else x + alpha * p
    new = sheet.step(f"x_{k + 1}", moved, slips=slips)
    slips = {"residual-added": lambda: r + alpha * w, "residual-sign": lambda: A @ new - b}
    if k:
        slips["stale-direction"] = lambda: r - alpha * (A @ _earlier(sheet, f"p_{k - 1}"))
    if len(r) == len(p):
        slips["a-dropped"] = lambda: r - alpha * p
    residual = isub(r, alpha * w) if _has_room(r, w) else r - alpha * w
    return new, sheet.step(f"r_{k + 1}", residual, slips=slips, also=[lambda: b - A @ new])


def _open(sheet: Sheet, problem: Problem) -> System:
    """The problem and the idea."""
    system, objective, M = problem.system, problem.objective, sheet.inputs.preconditioner
    if objective is None and system:
        system.state(sheet, "equations.conjugate-gradient.problem", system.n)
    elif objective:
        objective.state(sheet)
        x0 = sheet.inputs.x0
        sheet.say("equations.cg-from", x0=Matrix.zeros(len(objective.variables), 1) if x0 is None else x0)
        state_extent(sheet, len(objective.variables))
    kind = M if isinstance(M, str) else "typed" if is_matrix(M) else "large"
    if kind != "none":
        sheet.say(f"equations.use.{kind}")
    if kind == "typed":
        sheet.show("M", M)
    sheet.idea("equations.conjugate-gradient.idea")
    if kind != "none":
        sheet.say("equations.preconditioned")
    if system is None:
        raise Breakdown("not-applicable", "equations.not-quadratic")
    if objective and system.typed:
        sheet.say("equations.from-quadratic")
    return system


def _conclude(sheet: Sheet, problem: Problem, loop: Loop, A: Quantity, b: Quantity, x: Quantity) -> None:
    if not isinstance(x, Term):
        measure = Measure(sheet, "r", "b", b)
        sheet.say("equations.true-residual", measure=Math(measure.markup), size=float(measure(b - A @ x)))
        return
    show_conjugacy(sheet, "equations.conjugate", lambda p, q: dot(p, named(f"A {q.parts[0]}", A @ q)), "p_")
    sheet.heading("common.conclusion")
    if is_zero(sheet.work.steps[f"r_{loop.k}"].value):
        sheet.say("equations.solved", k=loop.k, x=x.value)
        sheet.show(A @ x, "b", lead=Message("equations.check"))
        if problem.objective:
            sheet.say("equations.cg-minimum" if _is_convex(problem.objective) else "equations.cg-saddle")
    else:
        sheet.say("equations.cg-unfinished", k=loop.k, x=x.value, n=len(x))


def _is_convex(objective: Objective) -> bool:
    return bool(convexity(objective.formula, objective.variables).holds)


def show_conjugacy(sheet: Sheet, key: str, product: Any, stem: str) -> None:
    """The product, 0 in theory, of the first few pairs among the steps whose names begin with the stem."""
    vectors = [named(step.symbol, step.value) for name, step in sheet.work.steps.items() if name.startswith(stem)]
    if len(vectors) > 1:
        sheet.heading("common.check")
        sheet.say(key)
        for p, q in list(combinations(vectors, 2))[:_PAIRS_SHOWN]:
            sheet.show(product(q, p))
