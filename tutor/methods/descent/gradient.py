"""Steepest descent and gradient descent: the same direction, with different default steps."""

from typing import Any

import sympy as sp

from tutor.algebra.equality import sign
from tutor.algebra.solving.roots import real_roots
from tutor.methods.descent import variants
from tutor.methods.descent.problem import Problem
from tutor.methods.descent.scheme import Direction, descent_method
from tutor.methods.objective import MAX_VARIABLES
from tutor.notation.values import Matrix, symbol
from tutor.worksheet import Declared, Draw, Message, Quantity, Sheet, dot, named, solve


class Steepest(Direction):
    """On a positive definite quadratic it also gives the true minimiser and the rate of convergence."""

    def __init__(self, sheet: Sheet, problem: Problem) -> None:
        self.Q: Quantity = None
        if (quadratic := problem.objective.quadratic) and len(problem.x0) <= MAX_VARIABLES:
            sheet.say("descent.quadratic")
            write = sheet.given if sheet.inputs.has("Q") else sheet.step
            self.Q, self.b = write("Q", quadratic[0]), write("b", quadratic[1])
        super().__init__(sheet, problem)

    def review(self) -> None:
        sheet, is_exact = self.sheet, self.problem.step == "exact" and self.inputs.max_step is None
        if self.Q is None or not (spectrum := _spectrum(self.Q.value)) or sign(spectrum[0]) <= 0:
            return
        gradients = [named(s.symbol, s.value) for name, s in sheet.work.steps.items() if name[:2] == "g_" and s.exact]
        if is_exact and len(gradients) > 1:
            sheet.say("descent.orthogonal")
            for g, following in zip(gradients, gradients[1:4], strict=False):
                sheet.show(dot(following, g))
        sheet.heading("descent.true-minimiser")
        x_star = sheet.step("x_star", solve(self.Q, self.b), lead=Message("descent.solves"))
        sheet.show(self.problem.objective.f(x_star))
        low, high = named("λ_{\\min}", spectrum[0]), named("λ_{\\max}", spectrum[-1])
        sheet.say("descent.eigenvalues", low=low.value, high=high.value)
        kappa = sheet.step("kappa", high / low)
        ratio = (kappa - 1) / (kappa + 1)
        rate = sheet.step("rate", ratio**2, slips={"not-squared": lambda: ratio})
        if is_exact:
            sheet.say("descent.rate", rate=rate.value)


def _spectrum(Q: Matrix) -> list[sp.Expr]:
    return real_roots(Q.charpoly().as_expr(symbol("lambda")), symbol("lambda"))


def _armijo_variant(draw: Draw, size: int) -> dict[str, Any]:
    return variants.quadratic(draw, size, c1=draw.choice(("1/10", "1/4")))


STEEPEST_DESCENT = descent_method(
    "steepest-descent",
    Steepest,
    step="exact",
    steps=(Declared("Q"), Declared("b"), Declared("x_star"), Declared("kappa"), Declared("rate")),
    example={"minimize": "x1^2 + 3*x2^2 - 2*x1 - 6*x2", "x0": "(4, 2)", "iterations": 2},
    variant=variants.quadratic,
)
GRADIENT_DESCENT = descent_method(
    "gradient-descent",
    Direction,
    step="armijo",
    example={"minimize": "x1^2 + 2*x2^2", "x0": "(2, 1)"},
    variant=_armijo_variant,
)
