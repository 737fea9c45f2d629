"""The symmetric update of rank one, which is made whatever the curvature."""

from tutor.methods.descent.quasi_newton import QuasiNewton, QuasiNewtonInputs, sr1, variant
from tutor.methods.shared.line import step_input
from tutor.worksheet import method
from tutor.worksheet.terms import Vector


class Given(QuasiNewtonInputs):
    step = step_input(1)


@method({"minimize": "x1^2 + x2^2/4", "x0": "(1, 2)", "iterations": 2}, variant)
class SR1(QuasiNewton):
    given: Given
    update = staticmethod(sr1)

    def allows_update(s, delta: Vector, gamma: Vector) -> bool:
        return True
