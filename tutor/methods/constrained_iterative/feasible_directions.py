"""The Frank-Wolfe and projected gradient methods: from x towards a feasible point y, at most the whole way."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import sympy as sp

from tutor.algebra.analysis.convexity import convexity
from tutor.methods.constrained.problem import PROBLEM_INPUTS, Problem, read_problem
from tutor.methods.constrained_iterative import linear_subproblem
from tutor.methods.constrained_iterative.common import distance_to, linear_constraint, plane, require_feasible
from tutor.methods.constrained_iterative.projection import projection_slips
from tutor.methods.constrained_iterative.sets import ConvexSet, recognise
from tutor.methods.descent import scheme
from tutor.methods.descent.line import Line
from tutor.methods.descent.problem import state_length
from tutor.methods.descent.step_rules import Rule, describe_rule, rule_for, rule_inputs
from tutor.notation.values import vector
from tutor.worksheet import (
    LOOP_INPUTS,
    LOOP_STEPS,
    Declared,
    Draw,
    Input,
    Inputs,
    Loop,
    Message,
    Quantity,
    Sheet,
    Term,
    dot,
    is_zero,
    method,
    named,
)
from tutor.worksheet.figures import Series
from tutor.worksheet.loop import bare

STEPS = (*scheme.STEPS, *LOOP_STEPS, Declared("y_*", "y^{({k})}", asked=True))

_ROUNDING = 1e-14

Direction = Callable[[int, Quantity, Quantity, bool], tuple[Quantity, Quantity]]
"""Writes y_k and d_k for (k, x, g, whether they are asked), and hands back d_k and the measure."""


@dataclass(frozen=True)
class Setting:
    problem: Problem
    region: ConvexSet
    rule: Rule


def read(inputs: Inputs) -> Setting:
    problem = read_problem(inputs, "x0")
    return Setting(problem, recognise(problem.constraints), rule_for(inputs.step))


def inputs_with(default_step: str | int, *others: Input) -> tuple[Input, ...]:
    rule = (one for one in rule_inputs(default_step) if one.name != "max_step")
    return (*PROBLEM_INPUTS, Input("x0", "vector", required=True), *others, *rule, *LOOP_INPUTS)


def variant(draw: Draw, size: int) -> dict[str, Any]:
    """A box or a simplex, and a sum of squares whose own minimiser is at most near it."""
    sides = [draw.integer(2, 4) for _ in range(size)]
    if draw.integer(0, 1):
        limits = [f"0 <= x{i} <= {side}" for i, side in enumerate(sides, 1)]
    else:
        limits = [*(f"x{i + 1} >= 0" for i in range(size)), linear_constraint(sp.ones(size, 1), "<=", sides[0])]
    centre = vector(draw.shuffled([sides[0] + draw.integer(0, 2), *(draw.integer(1, 3) for _ in sides[1:])]))
    f = distance_to(centre, [draw.integer(1, 2) for _ in sides])
    return {"minimize": f, "subject_to": limits, "x0": vector(draw.integer(0, 1) for _ in sides), "iterations": 2}


@method(
    "frank-wolfe",
    catalogue="constrained_iterative",
    inputs=inputs_with("exact"),
    steps=(*STEPS, Declared("gap_*", asked=True, vital=True)),
    example={
        "minimize": "(x1 - 4)^2 + (x2 - 1)^2",
        "subject_to": "0 <= x1 <= 2, 0 <= x2 <= 3",
        "x0": "(0, 0)",
        "iterations": 2,
    },
    variant=variant,
    prepare=read,
)
def frank_wolfe(sheet: Sheet, setting: Setting) -> None:
    def direction(k: int, x: Quantity, g: Quantity, ask: bool) -> tuple[Quantity, Quantity]:
        y = linear_subproblem.write_best_point(sheet, setting.region, k, x, g, ask)
        d = _write_direction(sheet, k, x, y, ask)
        return d, sheet.step(f"gap_{k}", -dot(g, d), also=[lambda: dot(g, x - y)], ask=ask)

    _state(sheet, setting)
    sheet.idea("constrained_iterative.frank-wolfe.idea")
    require_feasible(setting.problem.constraints, sheet.inputs.x0)
    linear_subproblem.describe(sheet, setting.region)
    _iterate(sheet, setting, direction, "\\text{gap}_k", Message("constrained_iterative.frank-wolfe.order"))


@method(
    "projected-gradient",
    catalogue="constrained_iterative",
    inputs=inputs_with(1, Input("s", "number", 1, above=0)),
    steps=(*STEPS, Declared("z_*", "z^{({k})}")),
    example={
        "minimize": "(x1 - 3)^2 + 2*(x2 - 2)^2",
        "subject_to": "x1 + x2 <= 2",
        "x0": "(0, 0)",
        "s": "1/4",
        "iterations": 2,
    },
    variant=lambda draw, size: variant(draw, size) | {"s": draw.choice(("1/4", "1/4", "1/3", "1/8"))},
    prepare=read,
)
def projected_gradient(sheet: Sheet, setting: Setting) -> None:
    def direction(k: int, x: Quantity, g: Quantity, ask: bool) -> tuple[Quantity, Quantity]:
        s = float(sheet.inputs.s) if sheet.bare else named("s", sheet.inputs.s)
        slips = {"gradient-not-negated": lambda: x + s * g, "s-dropped": lambda: x - g}
        z = sheet.step(f"z_{k}", x - s * g, slips=slips)
        slips = {name: partial(projected, slip) for name, slip in slips.items()}
        y = sheet.step(
            f"y_{k}",
            region.project(sheet, z),
            slips=None if sheet.bare else projection_slips(region, z) | slips,
            ask=ask,
        )
        d = _write_direction(sheet, k, x, y, ask)
        return d, d

    def projected(slip: Callable[[], Term]) -> Term:
        return region.project(sheet, named("z", slip()))

    region = setting.region
    _state(sheet, setting)
    sheet.say("constrained_iterative.projected-gradient.with", s=sheet.inputs.s)
    sheet.idea("constrained_iterative.projected-gradient.idea")
    require_feasible(setting.problem.constraints, sheet.inputs.x0)
    region.describe(sheet)
    _iterate(sheet, setting, direction, "‖d_k‖", Message("constrained_iterative.projected-gradient.order"))


def _state(sheet: Sheet, setting: Setting) -> None:
    inputs = sheet.inputs
    setting.problem.state(sheet)
    rule = (
        Message("descent.rule.exact-bounded", limit=1) if inputs.step == "exact" else describe_rule(inputs.step, inputs)
    )
    sheet.say("descent.from", x0=inputs.x0, rule=rule)
    state_length(sheet)


def _write_direction(sheet: Sheet, k: int, x: Quantity, y: Quantity, ask: bool) -> Quantity:
    return sheet.step(f"d_{k}", y - x, slips={"point-taken-for-direction": lambda: y}, ask=ask)


def _iterate(sheet: Sheet, setting: Setting, direction: Direction, measure: str, order: Message) -> None:
    objective = setting.problem.objective
    gradient = objective.write_gradient(sheet)
    with Loop(sheet, measure, order=order) as loop:
        x = before = loop.start("x_0", sheet.inputs.x0)
        alpha: Quantity = None
        for k in loop:
            f = sheet.step(f"f_{k}", objective.f(x))
            g = sheet.step(f"g_{k}", gradient(x), ask=k < loop.limit)
            d, size = direction(k, x, g, k < loop.limit)
            is_noise = _is_lost_in_rounding(x, g, d)
            if sheet.narrating and not is_noise:
                sheet.remark("descent.not-stationary" if not is_zero(size) else "descent.stationary", x=x)
            if loop.stops(x, size, f):
                break
            if is_noise and not sheet.bare:
                sheet.say("constrained_iterative.within-rounding", x=x)
                loop.converge(Message("constrained_iterative.within-rounding", x=x))
                break
            line = Line(objective, gradient, k, x, f, g, d, sp.S.One)
            if not (is_noise and alpha and isinstance(sheet.inputs.step, str)):  # else the last step length serves
                alpha = setting.rule(sheet, line)
            loop.note("α_k", alpha)
            before, x = x, line.write_step(sheet, alpha, before)
    if sheet.narrating and loop.tolerance is None:
        _conclude(sheet, setting.problem, x, f)
    path = Message("common.figure.iterates")
    sheet.picture(
        lambda: plane(setting.problem, "constrained_iterative.figure.feasible-path", [Series(path, loop.path)])
    )


def _conclude(sheet: Sheet, problem: Problem, x: Term, f: Term) -> None:
    objective = problem.objective
    sheet.heading("common.conclusion")
    if sheet.work.status != "converged":
        sheet.say("constrained_iterative.would-go-on", x=x, point=x.value, f=f.value)
        return
    is_convex = convexity(objective.formula, objective.variables).holds
    key = "constrained_iterative.stationary-convex" if is_convex else "constrained_iterative.stationary"
    sheet.say(key, x=x, point=x.value, f=f.value)


def _is_lost_in_rounding(x: Quantity, g: Quantity, d: Quantity) -> bool:
    """Whether, in floats, the slope along d is no more than the error of rounding x."""
    if isinstance(d, Term):
        if d.exact and g.exact:
            return False
        x, g, d = bare(x), bare(g), bare(d)
    return bool(abs(dot(g, d)) <= _ROUNDING * (abs(g) @ ((abs(x) + abs(d)) * (d != 0))))
