"""Levenberg-Marquardt: Gauss-Newton with λ I added to J'J, which shortens the step and turns it towards -g."""

from typing import Any

import sympy as sp

from tutor.methods.descent.backtracking import number_in
from tutor.methods.descent.problem import Problem, Step
from tutor.methods.descent.scheme import descent_method
from tutor.methods.descent.systems import solution, system
from tutor.methods.least_squares import gauss_newton
from tutor.methods.least_squares.gauss_newton import LINEARISATION, Linearised
from tutor.methods.objective import Objective
from tutor.worksheet import (
    Breakdown,
    Declared,
    Draw,
    Input,
    Inputs,
    Math,
    Quantity,
    Sheet,
    identity,
    minimum,
    norm,
    term,
)
from tutor.worksheet.loop import bare


def damping_of(inputs: Inputs) -> str:
    return inputs.damping or ("gradient" if inputs.tolerance is None else "adaptive")


def default_step(inputs: Inputs, objective: Objective) -> Step:
    return "armijo" if damping_of(inputs) == "gradient" else sp.S.One


class LevenbergMarquardt(Linearised):
    def __init__(self, sheet: Sheet, problem: Problem) -> None:
        super().__init__(sheet, problem)
        self.damping = damping_of(self.inputs)
        self.theory = "damped" if self.damping == "constant" else "residual"
        if self.damping == "adaptive":
            from tutor.methods.least_squares.trust_region import TrustRegion

            self.region = TrustRegion(problem.objective.f)

    @staticmethod
    def state(sheet: Sheet) -> None:
        sheet.say(f"fitting.damping.{damping_of(sheet.inputs)}", first=sheet.inputs.lambda0)

    def direction(self, k: int, x: Quantity, g: Quantity) -> Quantity:
        if self.damping == "adaptive":
            return self.adaptive(k, x)
        sheet, first = self.sheet, number_in(self.sheet)(self.inputs.lambda0)
        if self.damping == "constant":
            damping = sheet.step(f"lambda_{k}", first, ask=False)
        else:
            damping = sheet.step(
                f"lambda_{k}", minimum(first, norm(g)), slips={"larger-taken": lambda: max(first, norm(g))}
            )
        M = self.normal_matrix()
        A = M + damping * identity(x)
        if (d := solution(A, -g)) is None:
            raise Breakdown("singular", "fitting.singular", damping=Math(f"λ_{{{k}}}"))
        slips = {"newton-sign": lambda: -d, "undamped": lambda: solution(M, -g), "antigradient": lambda: -g}
        return sheet.step(f"d_{k}", d, lead=system(sheet, A, g), slips=slips)

    def adaptive(self, k: int, x: Quantity) -> Quantity:
        sheet = self.sheet
        point = x if sheet.bare else bare(x)
        damping, d = self.region.step(point, *self.stacked(x))
        if sheet.bare and k and not self.inputs.stop.endswith("step") and (point == self.last.x).all():
            raise Breakdown("line-search-failed", "searches.stalled")
        if sheet.bare:
            return d
        sheet.say("fitting.trust-region", D=self.region.D, radius=self.region.used)
        sheet.step(f"lambda_{k}", damping, ask=False)
        return sheet.step(f"d_{k}", term(d))


def _variant(draw: Draw, size: int) -> dict[str, Any]:
    damping = draw.integer(1, 2)
    return gauss_newton.variant(draw, size, damping) | {"damping": "constant", "lambda0": damping}


LEVENBERG_MARQUARDT = descent_method(
    "levenberg-marquardt",
    LevenbergMarquardt,
    step=default_step,
    inputs=(
        Input("lambda0", "number", 1, above=0),
        Input("damping", "choice", choices=("gradient", "constant", "adaptive")),
    ),
    steps=(*LINEARISATION, Declared("lambda_*", asked=True, vital=True)),
    example={"residuals": "[2*(x2 - x1^2), 1 - x1]", "x0": "(-1, 1)", "iterations": 1},
    variant=_variant,
)
