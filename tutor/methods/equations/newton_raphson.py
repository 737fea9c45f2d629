"""Newton's method for F(x) = 0."""

from typing import Any

from tutor.methods.equations.common import FINAL_STEPS, ITERATE, order, state_extent
from tutor.methods.equations.nonlinear import JACOBIAN, Equations, bracketed_root, conclude, read_equations
from tutor.methods.objective import VARIABLES, numbered_variables
from tutor.notation.values import vector
from tutor.worksheet import (
    LOOP_INPUTS,
    Breakdown,
    Declared,
    Draw,
    Input,
    Loop,
    Message,
    Quantity,
    Sheet,
    adjoint,
    is_zero,
    method,
    solve,
)


def variant(draw: Draw, size: int) -> dict[str, Any]:
    """One equation or a system. Each formula of a system has one quadratic term, and is 0 at a whole point."""
    if size == 2 and draw.integer(0, 2) == 0:
        F, a = bracketed_root(draw, size)
        return {"F": F, "x0": a + draw.integer(0, 1), "iterations": 2}
    x, root = numbered_variables(size), draw.vector(size, 2)
    F = vector(x[i] * draw.choice(x) + draw.nonzero(2) * x[(i + 1) % size] for i in range(size))
    F -= F.subs(dict(zip(x, root, strict=True)))
    return {"F": F, "x0": root + draw.vector(size, 1), "iterations": 2 if size == 2 else 1}


@method(
    "newton-raphson",
    catalogue="equations",
    inputs=(
        Input("F", "formulas", required=True, aliases=("f",)),
        Input("x0", "vector", required=True),
        VARIABLES,
        *LOOP_INPUTS,
    ),
    steps=(
        JACOBIAN,
        Declared("F_*", asked=True, aliases=("F(x_*)",), vital=True),
        Declared("J_*", asked=True, aliases=("J(x_*)", "F'(x_*)"), vital=True),
        Declared("d_*", asked=True, aliases=("p_*", "s_*", "h_*"), vital=True),
        ITERATE,
        *FINAL_STEPS,
    ),
    example={"F": "[x1^2 + x2^2 - 4, x1*x2 - 1]", "x0": "(2, 0)", "iterations": 2},
    variant=variant,
    prepare=lambda inputs: read_equations(inputs, "F", "x0"),
)
def newton_raphson(sheet: Sheet, equations: Equations) -> None:
    x0, scalar = equations.shaped(sheet.inputs.x0), equations.n == 1
    sheet.say("equations.newton-raphson.problem", F=equations.function.formula, x0=x0)
    state_extent(sheet)
    sheet.idea("equations.newton-raphson.idea-1" if scalar else "equations.newton-raphson.idea")
    jacobian = equations.write_jacobian(sheet, ask=sheet.inputs.tolerance is None)
    with Loop(sheet, "|F_k|" if scalar else "‖F_k‖", order=order("newton")) as loop:
        x = before = loop.start("x_0", x0)
        for k in loop:
            F = sheet.step(f"F_{k}", equations.function(x), ask=loop.done < loop.limit)
            if loop.stops(x, F):
                break
            J = sheet.step(f"J_{k}", jacobian(x))
            d = _write_step(sheet, k, J, F, scalar)
            slips = {"stepped-backwards": lambda: x - d, "stale-iterate": lambda: before + d}
            before, x = x, sheet.step(f"x_{k + 1}", x + d, slips=slips)
    conclude(sheet, x, F)
    if sheet.narrating and _has_cycled(sheet):
        sheet.say("equations.cycle")
    if scalar:
        sheet.picture(lambda: _tangents(equations, loop))
    else:
        sheet.picture(lambda: equations.plane("equations.figure.curves", equations.formulas, loop))


def _write_step(sheet: Sheet, k: int, J: Quantity, F: Quantity, scalar: bool) -> Quantity:
    d = (None if is_zero(J) else -F / J) if scalar else solve(J, -F)
    if d is None:
        raise Breakdown("singular", "equations.flat-tangent" if scalar else "equations.singular-jacobian", k=k)
    slips = {"minus-dropped": lambda: -d}
    if scalar:
        return sheet.step(f"d_{k}", d, slips=slips)
    slips["not-solved"] = lambda: -(J @ F)
    slips["jacobian-transposed"] = lambda: solve(adjoint(J), -F)
    return sheet.step(f"d_{k}", d, slips=slips, lead=Message("equations.solves-j", k=k))


def _has_cycled(sheet: Sheet) -> bool:
    exact = [step.value for step in sheet.work.steps.values() if step.declared is ITERATE and step.exact]
    return len(set(exact)) < len(exact)


def _tangents(equations: Equations, loop: Loop) -> Any:
    path = [t for (t,) in loop.path]
    chords = list(zip(path, path[1:], strict=False))
    return equations.lines_to_axis("equations.figure.tangents", "equations.figure.tangent", loop, chords)
