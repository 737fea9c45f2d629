"""Newton's method, pure or with a safeguard that keeps its direction downhill."""

from itertools import count
from typing import Any

import sympy as sp

from tutor.algebra.equality import sign
from tutor.algebra.matrices.definiteness import is_positive_definite, leading_minors
from tutor.algebra.readable import tidy
from tutor.methods.descent import variants
from tutor.methods.descent.backtracking import abridged, number_in
from tutor.methods.descent.problem import Problem
from tutor.methods.descent.scheme import Direction, descent_method
from tutor.methods.descent.systems import solution, system
from tutor.methods.objective import HESSIAN, numbered_variables
from tutor.notation.values import Matrix, each
from tutor.worksheet import Breakdown, Declared, Draw, Input, Math, Message, Quantity, Sheet, Term, dot, identity, norm

HESSIANS = (HESSIAN, Declared("H_*", asked=True, aliases=("∇^2f(x_*)", "H(x_*)", "hessian_*")))


class SecondOrder(Direction):
    def __init__(self, sheet: Sheet, problem: Problem) -> None:
        super().__init__(sheet, problem)
        self.hessian = problem.objective.write_hessian(sheet, self.gradient)


class Newton(SecondOrder):
    theory = "quadratic"

    @staticmethod
    def state(sheet: Sheet) -> None:
        if sheet.inputs.safeguard != "none":
            sheet.say(f"directions.safeguard.{sheet.inputs.safeguard}", angle=sheet.inputs.angle)

    def direction(self, k: int, x: Quantity, g: Quantity) -> Quantity:
        sheet, safeguard = self.sheet, self.inputs.safeguard
        A = H = sheet.step(f"H_{k}", self.hessian(x))
        if safeguard == "shift":
            A = H + sheet.step(f"tau_{k}", self.shift(H)) * identity(x)
        d = solution(A, -g)
        if d is None and safeguard != "angle":
            raise Breakdown("singular", "directions.singular-hessian", H=Math(f"H_{{{k}}}"))
        if d is None:
            sheet.say("directions.angle.singular", H=H)
            return super().direction(k, x, g)
        slips = {
            "newton-sign": lambda: -d,
            "multiplied-not-solved": lambda: -(A @ g),
            "antigradient": lambda: -g,
            "stale-hessian": lambda: solution(self.hessian(self.last.x), -g) if k else None,
            "no-safeguard": lambda: solution(H, -g),
        }
        lead = system(sheet, A, g)
        if safeguard == "angle":
            return sheet.step(f"d_{k}", self.downhill(sheet.let("d", d), g), slips=slips)
        return sheet.step(f"d_{k}", d, lead=lead, slips=slips)

    def shift(self, H: Quantity) -> Quantity:
        """The first of 0, 1, 2, 4, ... that makes H + τ I positive definite."""
        number, rows = number_in(self.sheet), []
        for j in count():
            tau = number(2**j // 2)
            if isinstance(H, Term):
                minors = Matrix(leading_minors(each(tidy, (H + tau * identity(H)).value)))
                is_definite = all(sign(minor) > 0 for minor in minors)
                rows.append((tau, minors, Message("directions.definite" if is_definite else "directions.not-definite")))
            else:
                is_definite = is_positive_definite(H + tau * identity(H))
            if is_definite:
                break
        self.sheet.say("directions.shifts", H=H)
        self.sheet.table(("τ", Message("directions.minors"), None), abridged(rows))
        return tau

    def downhill(self, d: Quantity, g: Quantity) -> Quantity:
        angle = number_in(self.sheet)(self.inputs.angle)
        c = -dot(g, d) / (norm(g) * norm(d))
        self.sheet.show("c", c)
        case, chosen = ("kept", d) if c >= angle else ("reversed", -d) if c <= -angle else ("dropped", -g)
        self.sheet.say(f"directions.angle.{case}", angle=angle)
        return chosen


def _variant(draw: Draw, size: int) -> dict[str, Any]:
    """A convex quartic, whose first Newton step is whole."""
    x, x0, d = numbered_variables(size), draw.matrix(size, 1, 1), draw.vector(size, 2)
    i = draw.integer(0, size - 1)
    f = x[i] ** 4 + (x.T * variants.curvature(draw, size) * x)[0] / 2
    H = sp.hessian(f, list(x)).xreplace(dict(zip(x, x0, strict=True)))
    return {"minimize": variants.with_gradient(f, x0, -H * d), "x0": x0, "iterations": 1} if x0[i] else {}


NEWTON = descent_method(
    "newton",
    Newton,
    step=1,
    inputs=(
        Input("safeguard", "choice", "none", choices=("none", "shift", "angle")),
        Input("angle", "number", "1/100", above=0, below=1),
    ),
    steps=(*HESSIANS, Declared("tau_*", asked=True)),
    example={"minimize": "x1^4 + x1*x2 + x2^2", "x0": "(1, 0)", "iterations": 1},
    variant=_variant,
)
