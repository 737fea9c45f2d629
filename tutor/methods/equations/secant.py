"""The secant method for one equation F(x) = 0."""

from typing import Any

from tutor.errors import ExerciseError
from tutor.methods.equations.common import FINAL_STEPS, ITERATE, order, state_extent
from tutor.methods.equations.nonlinear import VALUE, Equations, bracketed_root, conclude, defined, read_equations
from tutor.worksheet import LOOP_INPUTS, Breakdown, Declared, Draw, Input, Inputs, Loop, Sheet, is_zero, method


def prepare(inputs: Inputs) -> Equations:
    if is_zero(inputs.x0 - inputs.x1):
        raise ExerciseError("equations.same-starts")
    return read_equations(inputs, "F")


def variant(draw: Draw, size: int) -> dict[str, Any]:
    F, a = bracketed_root(draw, size)
    x0, x1 = draw.shuffled([a - draw.integer(0, 1), a + 1])
    return {"F": F, "x0": x0, "x1": x1, "iterations": 2}


@method(
    "secant",
    catalogue="equations",
    inputs=(
        Input("F", "formula", required=True, aliases=("f",)),
        Input("x0", "number", required=True),
        Input("x1", "number", required=True),
        *LOOP_INPUTS,
    ),
    steps=(
        VALUE,
        Declared("slope_*", "m_{k}", asked=True, aliases=("pendenza_*",), vital=True),
        ITERATE,
        *FINAL_STEPS,
    ),
    example={"F": "x^2 - 2", "x0": 1, "x1": 2},
    variant=variant,
    prepare=prepare,
)
def secant(sheet: Sheet, equation: Equations) -> None:
    inputs, function = sheet.inputs, equation.function
    sheet.say("equations.secant.problem", F=function.formula, x0=inputs.x0, x1=inputs.x1)
    state_extent(sheet)
    sheet.idea("equations.secant.idea")
    with Loop(sheet, "|F_k|", first=1, order=order("secant")) as loop:
        before, x = loop.start("x_0", inputs.x0), loop.start("x_1", inputs.x1)
        F_before = loop.use(sheet.step("F_0", defined(function(before))))
        for k in loop:
            F = sheet.step(f"F_{k}", function(x))
            if loop.stops(x, F):
                break
            if is_zero(x - before):
                raise Breakdown("singular", "equations.stalled")
            slope = sheet.step(f"slope_{k}", (F - F_before) / (x - before))
            if is_zero(slope):
                raise Breakdown("singular", "equations.flat-secant")
            slips = {
                "minus-dropped": lambda: x + F / slope,
                "stale-iterate": lambda: before - F / slope,
                "multiplied-by-slope": lambda: x - F * slope,
            }
            also = [lambda: before - F_before / slope, lambda: (before * F - x * F_before) / (F - F_before)]
            before, F_before, x = x, F, sheet.step(f"x_{k + 1}", x - F / slope, slips=slips, also=also)
    conclude(sheet, x, F)
    sheet.picture(lambda: _secants(equation, loop, float(inputs.x0)))


def _secants(equation: Equations, loop: Loop, x0: float) -> Any:
    path = [x0, *(t for (t,) in loop.path)]
    chords = list(zip(path, path[1:], path[2:], strict=False))
    return equation.lines_to_axis("equations.figure.secants", "equations.figure.secant", loop, chords)
