"""The iteration x = G(x), and whether a fixed point attracts it."""

from typing import Any

from tutor.methods.equations.common import FINAL_STEPS, ITERATE, order, state_extent
from tutor.methods.equations.nonlinear import JACOBIAN, Equations, in_floats, read_equations
from tutor.methods.equations.radius import against_one, radius, show_spectrum
from tutor.methods.factorisations.structure import norm_inf
from tutor.methods.objective import VARIABLES, numbered_variables
from tutor.notation.values import Matrix, entries, vector
from tutor.worksheet import (
    LOOP_INPUTS,
    Declared,
    Draw,
    Function,
    Input,
    Inputs,
    Loop,
    Math,
    Message,
    Sheet,
    Term,
    is_zero,
    method,
    named,
    norm,
    term,
)
from tutor.worksheet.figures import Curve, Figure, Series

VERDICTS: dict[int, bool | str] = {-1: True, 0: "unknown", 1: False}
_MOST_CORNERS = 12


def prepare(inputs: Inputs) -> Equations:
    equations = read_equations(inputs, "G", "x0")
    inputs.require_size("at", equations.n)
    return equations


def variant(draw: Draw, size: int) -> dict[str, Any]:
    """A map that fixes a whole point. Beyond two variables its Jacobian is triangular, so the eigenvalues are plain."""
    x, at = numbered_variables(size), draw.vector(size, 2)
    rows = [
        x[i] * x[draw.integer(0, i)] + draw.nonzero(2) * x[1 - i if size == 2 else max(i - 1, 0)] for i in range(size)
    ]
    G = vector(row / draw.choice((2, 3, 4, 5)) for row in rows)
    G += at - G.subs(dict(zip(x, at, strict=True)))
    return {"G": G, "x0": at + draw.vector(size, 1), "at": at, "iterations": 2}


@method(
    "fixed-point",
    catalogue="equations",
    inputs=(
        Input("G", "formulas", required=True, aliases=("g",)),
        Input("x0", "vector", required=True),
        Input("at", "vector"),
        VARIABLES,
        *LOOP_INPUTS,
    ),
    steps=(
        JACOBIAN,
        ITERATE,
        Declared("J_at", "J(a)", asked=True, aliases=("G'(a)",)),
        Declared("norm_inf", "‖J(a)‖_∞", asked=True),
        Declared("rho", "ρ(J(a))", asked=True),
        Declared("converges", asked=True, aliases=("converge", "convergente"), words=("true", "false", "unknown")),
        *FINAL_STEPS,
    ),
    example={"G": "(x^2 + 2)/3", "x0": 0, "at": 1},
    variant=variant,
    prepare=prepare,
)
def fixed_point(sheet: Sheet, equations: Equations) -> None:
    G, x0, at = equations.function, equations.shaped(sheet.inputs.x0), sheet.inputs.at
    sheet.say("equations.fixed-point.problem", G=G.formula, x0=x0)
    state_extent(sheet)
    if at is not None:
        sheet.say("equations.fixed-point.problem-at", at=equations.shaped(at))
    sheet.idea("equations.fixed-point.idea")
    jacobian = equations.write_jacobian(sheet, ask=at is not None)
    by_hand = sheet.inputs.tolerance is None
    if at is not None and not by_hand:  # first, since it explains a run that diverges
        _examine(sheet, G, jacobian, named("a", equations.shaped(at)))
        sheet.heading("equations.start")
    with Loop(sheet, "‖x^{(k)} - x^{(k-1)}‖", exact_stop=False, order=order("fixed-point")) as loop:
        x, step = loop.start("x_0", x0), None
        for k in loop:
            if loop.stops(x, step):
                break
            slips = {"updated-in-place": lambda: _in_place(G, x)} if equations.n > 1 else {}
            new = sheet.step(f"x_{k + 1}", G(x), slips=slips)
            x, step = new, new - x
    if isinstance(step, Term) and sheet.narrating:
        sheet.say("equations.last-step", name=x, x=in_floats(x), step=norm(term(in_floats(step))).value)
    sheet.picture(lambda: _figure(equations, loop, at))
    if at is not None and by_hand:
        _examine(sheet, G, jacobian, named("a", equations.shaped(at)))


def _in_place(G: Function, x: Term) -> Term:
    """Each component from those already updated."""
    values = entries(x.value)
    for i in range(len(values)):
        values[i] = G(term(vector(values))).value[i]
    return term(vector(values))


def _examine(sheet: Sheet, G: Function, jacobian: Function, a: Term) -> None:
    sheet.heading("equations.at-fixed-point")
    sheet.show(image := G(a))
    if is_zero(image - a):
        sheet.remark("equations.is-fixed")
    else:
        sheet.say("equations.taken-as-fixed", gap=norm(term(in_floats(image - a))).value)
    written = sheet.step("J_at", jacobian(a))
    n = len(G.variables)
    J = Term(Matrix(n, n, entries(written.value)), "name", written.parts, written.exact)
    size = sheet.step("norm_inf", norm_inf(J.value), slips={"columns-for-rows": lambda: norm_inf(J.value.T)})
    show_spectrum(sheet, J)
    rho = sheet.step("rho", radius(J), slips={"norm-for-radius": lambda: size})
    side = against_one(rho)
    sheet.remark(f"equations.fixed.{('attracts', 'undecided', 'repels')[side + 1]}")
    if side < 0 and n > 1:
        sheet.say("equations.norm-suffices" if size < 1 else "equations.norm-fails")
    slips = {"norm-taken-for-necessary": lambda: False} if side < 0 and size >= 1 else {}
    sheet.step("converges", VERDICTS[side], slips=slips)


def _figure(equations: Equations, loop: Loop, at: Matrix | None) -> Figure | None:
    point = [] if at is None else [float(t) for t in at] * (2 if equations.n == 1 else 1)
    star = [Series(Math("a"), [point], "star")] if point else []
    if equations.n > 1:
        curves = equations.formulas - vector(equations.variables)
        return equations.plane("equations.figure.curves", curves, loop, *star)
    path, x = [t for (t,) in loop.path[:_MOST_CORNERS]], equations.variables[0]
    corners = [(path[0], path[0])] + [p for s, t in zip(path, path[1:], strict=False) for p in ((s, t), (t, t))]
    series = [Series(Message("common.figure.iterates"), corners), *star]
    return equations.graph("equations.figure.cobweb", series, Curve(Math("y = {x}", x=x), x, x, "dashed"))
