"""What a descent method is given: an objective or residuals, a start and a step rule."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import sympy as sp

from tutor.errors import ExerciseError
from tutor.methods.descent.step_rules import Rule, describe_rule, rule_for, rule_inputs
from tutor.methods.objective import OBJECTIVE_INPUTS, Objective, read_objective
from tutor.notation.values import Matrix
from tutor.worksheet import LOOP_INPUTS, Input, Inputs, Sheet

if TYPE_CHECKING:
    from tutor.methods.descent.squares import Squares

Step: TypeAlias = str | sp.Expr
DefaultStep: TypeAlias = str | int | Callable[[Inputs, Objective], Step]

RESIDUAL_INPUTS = (
    Input("residuals", "formulas"),
    Input("model", "formula"),
    Input("data", "table"),
    Input("response", "formula"),
    Input("kernel", "formula", symbols=("t", "s", "x")),
    Input("interval", "vector"),
    Input("points", "integer", least=2),
    Input("solution", "formula", symbols=("s",)),
    Input("noise", "number", 0, least=0),
    Input("seed", "integer", 0, least=0),
    Input("tikhonov", "number", 0, least=0),
    Input("discrepancy", "number", above=0),
    Input("noise_norm", "number", least=0),
)
SOURCES = ("residuals", "model", "kernel")
_BELONG_TO = {
    ("Q",): ("b",),
    ("model",): ("data", "response"),
    ("kernel",): ("interval", "points", "solution", "noise", "seed"),
    SOURCES: ("tikhonov", "discrepancy", "noise_norm"),
}


class Start(NamedTuple):
    """`squares` is there when the objective is given by residuals."""

    objective: Objective
    x0: Matrix
    squares: "Squares | None"


class Problem(NamedTuple):
    """A `Start`, with its step rule."""

    objective: Objective
    x0: Matrix
    step: Step
    rule: Rule
    squares: "Squares | None"


def descent_inputs(step: DefaultStep, own: tuple[Input, ...], needs_residuals: bool) -> tuple[Input, ...]:
    start, rules = Input("x0", "vector", required=True), rule_inputs(None if callable(step) else step)
    if needs_residuals:
        return (*RESIDUAL_INPUTS[:4], OBJECTIVE_INPUTS[-1], start, *rules, *own, *LOOP_INPUTS, *RESIDUAL_INPUTS[4:])
    return (*OBJECTIVE_INPUTS, start, *rules, *own, *LOOP_INPUTS, *RESIDUAL_INPUTS)


def read_start(inputs: Inputs, needs_residuals: bool = False) -> Start:
    key = inputs.one_of(*(() if needs_residuals else ("f", "maximize", "Q")), *SOURCES)
    for owners, keys in _BELONG_TO.items():
        if key not in owners and (strays := [stray for stray in keys if inputs.has(stray)]):
            raise ExerciseError("exercise.needs-other", key=strays[0], other=" / ".join(owners))
    if key not in SOURCES:
        return Start(read_objective(inputs, "x0"), inputs.x0, None)
    from tutor.methods.descent.squares import read_squares

    squares = read_squares(inputs, key)
    return Start(squares.objective, squares.residuals.x0, squares)


def read_problem(inputs: Inputs, default: DefaultStep, rules: Mapping[str, Rule], needs_residuals: bool) -> Problem:
    objective, x0, squares = read_start(inputs, needs_residuals)
    step = default(inputs, objective) if callable(default) and inputs.step is None else inputs.step
    if step in ("wolfe", "strong-wolfe") and inputs.c1 > inputs.c2:
        raise ExerciseError("descent.c1-above-c2", c1=inputs.c1, c2=inputs.c2)
    return Problem(objective, x0, step, rules[step] if step in rules else rule_for(step), squares)


def exact_or_wolfe(inputs: Inputs, objective: Objective) -> str:
    return "strong-wolfe" if objective.quadratic is None else "exact"


def state(sheet: Sheet, problem: Problem) -> None:
    (problem.squares or problem.objective).state(sheet)
    x0, rule = problem.x0, describe_rule(problem.step, sheet.inputs)
    if len(x0) > len(sheet.inputs.x0):
        sheet.say("descent.from-constant", value=x0[0], rule=rule)
    else:
        sheet.say("descent.from", x0=x0, rule=rule)


def state_length(sheet: Sheet) -> None:
    inputs = sheet.inputs
    if inputs.tolerance is not None:
        sheet.say("descent.until", tolerance=float(inputs.tolerance))
    else:
        sheet.say("descent.by-hand-once" if inputs.iterations == 1 else "descent.by-hand", count=inputs.iterations)
