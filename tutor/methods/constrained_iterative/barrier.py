"""The barrier method, with the logarithmic or the inverse barrier."""

from dataclasses import replace
from typing import Any

import sympy as sp

from tutor.methods.constrained.problem import Problem
from tutor.methods.constrained_iterative import sequence
from tutor.methods.constrained_iterative.common import as_exact, require_feasible
from tutor.methods.constrained_iterative.inner import Start
from tutor.methods.constrained_iterative.merit import Merit
from tutor.methods.constrained_iterative.path import along_path, find_path, simplest, write_formula, write_limit
from tutor.methods.constrained_iterative.sequence import write_minimiser, write_values
from tutor.methods.descent.problem import state_length
from tutor.methods.objective import numbered_variables
from tutor.notation.values import each, symbol, vector
from tutor.worksheet import (
    Breakdown,
    Declared,
    Draw,
    Function,
    Input,
    Loop,
    Math,
    Quantity,
    Sheet,
    Term,
    form,
    method,
    named,
    term,
)

EPS = symbol("eps")


def variant(draw: Draw, size: int) -> dict[str, Any]:
    """A bound on each variable, so that the minimiser has a closed form."""
    kind, x = draw.choice(("log", "log", "inverse")), numbered_variables(size)
    sides, ends = [draw.choice((1, 1, -1)) for _ in x], draw.matrix(size, 1, 3)
    slopes = [draw.integer(1, 4) if kind == "log" else draw.integer(1, 3) ** 2 for _ in x]
    terms = [side * slope * v for side, slope, v in zip(sides, slopes, x, strict=True)]
    if kind == "log" and draw.integer(0, 1):
        terms[0] = (x[0] - ends[0] + sides[0] * draw.integer(1, 2)) ** 2
    limits = [f"{v} {'>=' if side > 0 else '<='} {end}" for v, side, end in zip(x, sides, ends, strict=True)]
    return {"minimize": sp.Add(*terms), "subject_to": limits, "kind": kind, "shrink": "1/4", "iterations": 2}


@method(
    "barrier",
    catalogue="constrained_iterative",
    inputs=(
        *sequence.INPUTS,
        Input("kind", "choice", "log", choices=("log", "inverse")),
        Input("eps0", "number", 1, above=0),
        Input("shrink", "number", "1/10", above=0, below=1),
        Input("x0", "vector"),
    ),
    steps=(
        *sequence.STEPS,
        Declared("eps_*", vital=True),
        Declared("x_eps", "x(ε)", asked=True),
        Declared("lambda_eps", "λ(ε)", asked=True),
        Declared("x_limit", "x^*", asked=True, aliases=("x_lim", "x_limite")),
        Declared("lambda_limit", "λ^*", asked=True, aliases=("lambda_lim", "lambda_limite")),
    ),
    example={"minimize": "x1 + x2", "subject_to": "x2 >= x1^2", "iterations": 2},
    variant=variant,
    prepare=lambda inputs: sequence.read_with(inputs, EPS, "x0"),
)
def barrier(sheet: Sheet, problem: Problem) -> None:
    inputs, merit = sheet.inputs, sequence.merit_of(problem, sheet.inputs.kind, EPS)
    problem.state(sheet)
    sheet.say(f"constrained_iterative.barrier.with-{inputs.kind}", eps0=inputs.eps0, shrink=inputs.shrink)
    if inputs.x0 is not None:
        sheet.say("constrained_iterative.barrier.from", x0=inputs.x0)
    state_length(sheet)
    sheet.idea(f"constrained_iterative.barrier.idea-{inputs.kind}")
    start = _require_interior(sheet, problem)
    sequence.say_why_global(sheet, merit, "Φ")
    path = _write_path(sheet, merit, start)
    with Loop(sheet, "ε_k", tests_after=True, exact_stop=False) as loop:
        eps, shrink = loop.use(term(inputs.eps0)), loop.use(term(inputs.shrink))
        for k in loop:
            eps = sequence.write_weight(sheet, "eps", k, eps, inputs.eps0, shrink)
            now = merit.with_weight(as_exact(eps))
            others = {"other-barrier": lambda: replace(now, kind=_other(now.kind))}
            x = write_minimiser(sheet, k, now, "Φ", [eps], start=start, path=path, others=others)
            g, _ = write_values(sheet, problem, x)
            slips = {"other-barrier": lambda: _multipliers(_other(inputs.kind), eps, g)}
            sheet.step(f"lambda_{k}", _multipliers(inputs.kind, eps, g), slips=slips)
            if loop.stops(x, eps, sheet.step(f"f_{k}", problem.objective.f(x))):
                break
    sequence.conclude(sheet, loop, now, "constrained_iterative.barrier.inside")
    if now.is_convex and inputs.kind == "log":
        sheet.say("constrained_iterative.barrier.gap", m=len(merit.g), bound=len(merit.g) * term(eps).value)
    first = merit.with_weight(inputs.eps0)
    sheet.picture(lambda: sequence.picture(problem, loop, "constrained_iterative.figure.barrier", first, start))


def _require_interior(sheet: Sheet, problem: Problem) -> Start:
    x0 = sheet.inputs.x0
    problem.constraints.write_standard_form(sheet)
    if problem.constraints.h:
        raise Breakdown("not-applicable", "constrained_iterative.barrier.equality")
    if x0 is None:
        return None
    require_feasible(problem.constraints, x0, strictly=True)
    return tuple(map(float, x0))


def _other(kind: str) -> str:
    return "inverse" if kind == "log" else "log"


def _multipliers(kind: str, eps: Quantity, g: Quantity) -> Quantity:
    if not isinstance(g, Term):
        return -eps / g if kind == "log" else eps / g**2
    values = (named(f"g_{{{i}}}", entry) for i, entry in enumerate(g, 1))
    parts = {f"m{i}": -(eps / g) if kind == "log" else eps / g**2 for i, g in enumerate(values)}
    listed = ", ".join(f"{{{name}}}" for name in parts)
    return form(f"({listed})" if len(parts) > 1 else listed, vector(m.value for m in parts.values()), **parts)


def _write_path(sheet: Sheet, merit: Merit, start: Start) -> tuple[Function, Function] | None:
    if (path := find_path(merit, start)) is None:
        sheet.say("constrained_iterative.barrier.no-formula")
        return None
    sheet.heading("constrained_iterative.barrier.in-eps")
    slips = {
        "barrier-sign": lambda: path.x.subs(EPS, -EPS),
        "other-barrier": lambda: getattr(find_path(replace(merit, kind=_other(merit.kind)), start), "x", None),
    }
    lead = sequence.write_equations(sheet, merit, path.piece, "Φ")
    x = write_formula(sheet, "x_eps", path.x, path.ties, lead=lead, slips=slips)
    g = along_path("g", vector(merit.g), merit, x)
    sheet.show(g)
    lam = write_formula(
        sheet,
        "lambda_eps",
        each(simplest, _multipliers(merit.kind, term(EPS), g).value),
        via=[Math("{m}", m=_multipliers(merit.kind, term(EPS), g))],
        slips={"other-barrier": lambda: _multipliers(_other(merit.kind), term(EPS), g)},
    )
    sheet.say("constrained_iterative.barrier.limits")
    write_limit(sheet, "x_limit", x, EPS, sp.S.Zero)
    write_limit(sheet, "lambda_limit", lam, EPS, sp.S.Zero)
    return Function("x", path.x, (EPS,)), Function("x", x, (EPS,))
