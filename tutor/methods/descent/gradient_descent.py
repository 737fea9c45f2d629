"""Gradient descent: the antigradient, by default with Armijo's step."""

from tutor.methods.descent import variants
from tutor.methods.shared.descent import Antigradient, DescentInputs
from tutor.methods.shared.line import step_input
from tutor.worksheet import Draw, Proposal, method


class Given(DescentInputs):
    step = step_input("armijo")


def variant(draw: Draw, size: int) -> Proposal:
    return variants.quadratic(draw, size, c1=draw.choice(("1/10", "1/4")))


@method({"minimize": "x1^2 + 2*x2^2", "x0": "(2, 1)"}, variant)
class GradientDescent(Antigradient):
    given: Given
