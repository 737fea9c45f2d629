"""Steepest descent and gradient descent: the same direction, with different default steps."""

from typing import Any

import sympy as sp

from tutor.algebra.equality import sign
from tutor.algebra.roots import real_roots
from tutor.methods.descent.scheme import STEPS, Problem, descend, descent_inputs, read_problem, state
from tutor.methods.objective import convex_quadratic
from tutor.notation.values import symbol
from tutor.worksheet import Declared, Draw, Message, Quantity, Sheet, dot, method, named, solve


def antigradient(sheet: Sheet, k: int, x: Quantity, g: Quantity) -> Quantity:
    return sheet.step(f"d_{k}", -g, slips={"gradient-not-negated": lambda: g})


def variant(draw: Draw, size: int) -> dict[str, Any]:
    f, minimiser = convex_quadratic(draw, size)
    return {"minimize": f, "x0": minimiser + draw.vector(size, 3), "iterations": 2}


@method(
    "gradient-descent",
    catalogue="descent",
    inputs=descent_inputs("armijo"),
    steps=STEPS,
    example={"minimize": "x1^2 + 2*x2^2", "x0": "(2, 1)"},
    variant=variant,
    prepare=read_problem,
)
def gradient_descent(sheet: Sheet, problem: Problem) -> None:
    state(sheet, problem)
    sheet.idea("descent.gradient-descent.idea")
    descend(sheet, problem, antigradient, Message("descent.linear"))


@method(
    "steepest-descent",
    catalogue="descent",
    inputs=descent_inputs("exact"),
    steps=(*STEPS, Declared("Q"), Declared("b"), Declared("x_star"), Declared("kappa"), Declared("rate")),
    example={"minimize": "x1^2 + 3*x2^2 - 2*x1 - 6*x2", "x0": "(4, 2)", "iterations": 2},
    variant=variant,
    prepare=read_problem,
)
def steepest_descent(sheet: Sheet, problem: Problem) -> None:
    state(sheet, problem)
    sheet.idea("descent.steepest-descent.idea")
    quadratic = problem.objective.quadratic
    if quadratic:
        sheet.say("descent.quadratic")
        write = sheet.given if sheet.inputs.has("Q") else sheet.step
        Q, b = write("Q", quadratic[0]), write("b", quadratic[1])
    descend(sheet, problem, antigradient, Message("descent.linear"))
    if quadratic and (spectrum := _spectrum(Q.value)) and sign(spectrum[0]) > 0:
        _conclude(sheet, problem, Q, b, spectrum)


def _spectrum(Q: sp.Matrix) -> list[sp.Expr]:
    return real_roots(Q.charpoly().as_expr(symbol("lambda")), symbol("lambda"))


def _conclude(sheet: Sheet, problem: Problem, Q: Quantity, b: Quantity, spectrum: list[sp.Expr]) -> None:
    is_exact = problem.step == "exact" and sheet.inputs.max_step is None
    gradients = [named(s.symbol, s.value) for name, s in sheet.work.steps.items() if name.startswith("g_") and s.exact]
    if is_exact and len(gradients) > 1:
        sheet.say("descent.orthogonal")
        for g, following in zip(gradients, gradients[1:4], strict=False):
            sheet.show(dot(following, g))
    sheet.heading("descent.true-minimiser")
    x_star = sheet.step("x_star", solve(Q, b), lead=Message("descent.solves"))
    sheet.show(problem.objective.f(x_star))
    low, high = named("λ_{\\min}", spectrum[0]), named("λ_{\\max}", spectrum[-1])
    sheet.say("descent.eigenvalues", low=low.value, high=high.value)
    kappa = sheet.step("kappa", high / low)
    rate = sheet.step(
        "rate", ((kappa - 1) / (kappa + 1)) ** 2, slips={"not-squared": lambda: (kappa - 1) / (kappa + 1)}
    )
    if is_exact:
        sheet.say("descent.rate", rate=rate.value)
