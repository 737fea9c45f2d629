"""Bisection for one equation F(x) = 0."""

from typing import Any

import sympy as sp

from tutor.algebra.analysis.positivity import is_everywhere
from tutor.algebra.equality import sign
from tutor.errors import ExerciseError
from tutor.methods.equations.common import FINAL_STEPS, order, state_extent
from tutor.methods.equations.nonlinear import VALUE, Equations, bracketed_root, defined, in_floats, read_equations
from tutor.worksheet import (
    LOOP_INPUTS,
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
    is_zero,
    method,
)
from tutor.worksheet.figures import Curve, Graph, Series

_MOST_MIDPOINTS = 6


def prepare(inputs: Inputs) -> Equations:
    inputs.require_size("interval", 2)
    if sign(inputs.interval[1] - inputs.interval[0]) <= 0:
        raise ExerciseError("equations.interval")
    return read_equations(inputs, "F")


def variant(draw: Draw, size: int) -> dict[str, Any]:
    F, a = bracketed_root(draw, size)
    return {"F": draw.choice((1, -1)) * F, "interval": [a - draw.integer(0, 1), a + 1], "iterations": 3}


@method(
    "bisection",
    catalogue="equations",
    inputs=(
        Input("F", "formula", required=True, aliases=("f",)),
        Input("interval", "vector", required=True),
        *LOOP_INPUTS,
    ),
    steps=(
        Declared("a_*", asked=True),
        Declared("b_*", asked=True),
        Declared("x_*", asked=True, aliases=("c_*", "m_*")),
        VALUE,
        Declared("x_star", asked=True),
        Declared("error_bound", "\\text{error_bound}"),
        *FINAL_STEPS,
    ),
    example={"F": "x^2 - 2", "interval": "[1, 2]"},
    variant=variant,
    prepare=prepare,
)
def bisection(sheet: Sheet, equation: Equations) -> None:
    function, ends = equation.function, sheet.inputs.interval
    sheet.say("equations.bisection.problem", F=function.formula, a=ends[0], b=ends[1])
    state_extent(sheet)
    sheet.idea("equations.bisection.idea")
    a, b = sheet.given("a_0", ends[0]), sheet.given("b_0", ends[1])
    if not _brackets(sheet, equation, a, b):
        return
    with Loop(sheet, "b_k - a_k", exact_stop=False, order=order("bisection")) as loop:
        a, b = loop.use(a), loop.use(b)
        for k in loop:
            finished = loop.stops((a + b) / 2, b - a)
            loop.note("a_k", a)
            loop.note("b_k", b)
            if finished:
                break
            x = sheet.step(f"x_{k}", (a + b) / 2, slips={"half-width": lambda: (b - a) / 2})
            F = sheet.step(f"F_{k}", defined(function(x)))
            if sheet.narrating and F.exact and not F.value.is_Rational:  # its sign is not plain to see
                sheet.remark("equations.roughly", value=in_floats(F))
            if is_zero(F):
                loop.converge(Message("equations.hit"))
                break
            a, b = _halve(sheet, k, a, x, b, left=(F > 0) != (function(a) > 0))
    _conclude(sheet, equation, a, b, loop.reason is not None)
    sheet.picture(lambda: _midpoints(equation, loop, ends))


def _brackets(sheet: Sheet, equation: Equations, a: Term, b: Term) -> bool:
    """Whether there is anything to halve: false if an end is a root already."""
    values = [equation.function(end) for end in (a, b)]
    for value in values:
        sheet.show(value)
    for end, value in zip((a, b), values, strict=True):
        if is_zero(value):
            sheet.say("equations.end-is-root", end=end)
            sheet.step("x_star", end)
            if sheet.inputs.tolerance is not None:
                sheet.step("iterations", 0)
                sheet.step("x_final", end)
            sheet.work.status = "converged"
            return False
    if (values[0] > 0) == (values[1] > 0):
        raise Breakdown("not-applicable", "equations.no-sign-change")
    sheet.say("equations.sign-change" if is_everywhere(equation.formulas[0]) else "equations.sign-change-if")
    return True


def _halve(sheet: Sheet, k: int, a: Quantity, x: Quantity, b: Quantity, left: bool) -> tuple[Quantity, Quantity]:
    """The half on which F changes sign. Its right end follows from its left one, so a wrong half is one slip."""
    sheet.say("equations.left-half" if left else "equations.right-half", a=a, x=x, b=b)
    own, other = (a, x) if left else (x, a)
    start = sheet.step(f"a_{k + 1}", own, slips={"wrong-half": lambda: other})
    if is_zero(start - other) and not is_zero(start - own):
        left = not left
    return start, sheet.step(f"b_{k + 1}", x if left else b, slips={"wrong-half": lambda: b if left else x})


def _conclude(sheet: Sheet, equation: Equations, a: Quantity, b: Quantity, hit: bool) -> None:
    x, continuous = (a + b) / 2, is_everywhere(equation.formulas[0])
    if isinstance(x, Term):
        sheet.heading("common.conclusion")
        if hit:
            sheet.say("equations.hit")
            sheet.step("x_star", x.value, ask=False)
            return
        sheet.say("equations.enclosed" if continuous else "equations.enclosed-if", a=a.value, b=b.value, x=x.value)
        sheet.step("error_bound", (b - a) / 2)
    if sheet.narrating and not continuous:
        F = equation.function
        if not abs(F(float(x))) <= max(abs(F(float(end))) for end in sheet.inputs.interval):
            sheet.say("equations.pole")


def _midpoints(equation: Equations, loop: Loop, ends: sp.Matrix) -> Graph:
    F = equation.function
    series = [
        Series(Math("a_0, b_0"), [(float(t), F(float(t))) for t in ends], "points"),
        Series(Message("equations.figure.midpoints"), [(t, F(t)) for (t,) in loop.path[:_MOST_MIDPOINTS]], "points"),
    ]
    return equation.graph("equations.figure.bisection", series, Curve(None, sp.S.Zero, equation.variables[0]))
