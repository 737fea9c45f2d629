"""The loop of every descent method."""

from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp

from tutor.methods.descent.line import Line
from tutor.methods.descent.step_rules import Rule, describe_rule, rule_for, rule_inputs
from tutor.methods.objective import GRADIENT, OBJECTIVE_INPUTS, Objective, read_objective
from tutor.notation.values import Matrix
from tutor.worksheet import LOOP_INPUTS, LOOP_STEPS, Declared, Input, Inputs, Loop, Message, Quantity, Sheet, is_zero
from tutor.worksheet.figures import Plane, Series

STEPS = (
    GRADIENT,
    Declared("x_*", asked=True),
    Declared("f_*", aliases=("f(x_*)",)),
    Declared("g_*", asked=True, aliases=("∇f(x_*)", "∇f_*"), vital=True),
    Declared("d_*", asked=True, aliases=("p_*",), vital=True),
    Declared("phi_*", "φ_{k}(α)", aliases=("phi_*(t)",)),
    Declared("alpha_*", asked=True, aliases=("t_*",), vital=True),
    *LOOP_STEPS,
)

Direction = Callable[[Sheet, int, Quantity, Quantity], Quantity]
"""Writes d_k for (sheet, k, x, g), and hands it back."""


def descent_inputs(default_step: str | int | None) -> tuple[Input, ...]:
    return (*OBJECTIVE_INPUTS, Input("x0", "vector", required=True), *rule_inputs(default_step), *LOOP_INPUTS)


@dataclass(frozen=True)
class Problem:
    objective: Objective
    x0: Matrix
    step: str | sp.Expr
    rule: Rule


def read_problem(inputs: Inputs) -> Problem:
    return Problem(read_objective(inputs, "x0"), inputs.x0, inputs.step, rule_for(inputs.step))


def state(sheet: Sheet, problem: Problem) -> None:
    inputs = sheet.inputs
    problem.objective.state(sheet)
    sheet.say("descent.from", x0=problem.x0, rule=describe_rule(problem.step, inputs))
    if inputs.tolerance is not None:
        sheet.say("descent.until", tolerance=float(inputs.tolerance))
    else:
        sheet.say("descent.by-hand-once" if inputs.iterations == 1 else "descent.by-hand", count=inputs.iterations)


def descend(sheet: Sheet, problem: Problem, direction: Direction, order: Message) -> None:
    objective = problem.objective
    gradient = objective.write_gradient(sheet)
    with Loop(sheet, "‖g_k‖", order=order) as loop:
        x = before = loop.start("x_0", problem.x0)
        for k in loop:
            f = sheet.step(f"f_{k}", objective.f(x))
            g = sheet.step(f"g_{k}", gradient(x))
            if sheet.narrating:
                sheet.remark("descent.stationary" if is_zero(g) else "descent.not-stationary", x=x)
            if loop.stops(x, g, f):
                break
            d = direction(sheet, k, x, g)
            alpha = problem.rule(sheet, Line(objective, gradient, k, x, f, g, d))
            loop.note("α_k", alpha)
            slips = {
                "stepped-backwards": lambda: x - alpha * d,
                "step-length-dropped": lambda: x + d,
                "stale-iterate": lambda: before + alpha * d,
            }
            before, x = x, sheet.step(f"x_{k + 1}", x + alpha * d, slips=slips)
    if len(objective.variables) == 2:
        path = Message("common.figure.iterates")
        sheet.picture(
            lambda: Plane(
                Message("common.figure.path"), objective.variables, objective.formula, [Series(path, loop.path)]
            )
        )
