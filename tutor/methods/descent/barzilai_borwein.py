"""Barzilai and Borwein: the antigradient, with a step that imitates the inverse Hessian along the last move."""

from tutor.methods.descent import variants
from tutor.methods.descent.gradient_descent import Given
from tutor.methods.shared.descent import Antigradient, Moving
from tutor.worksheet import method
from tutor.worksheet.operations import dot
from tutor.worksheet.terms import Scalar


@method({"minimize": "x1^2 + 2*x2^2", "x0": "(1, 1)"}, variants.quadratic)
class BarzilaiBorwein(Antigradient, Moving):
    given: Given
    theory = "barzilai_borwein.theory"

    def length(s, k: int) -> Scalar:
        if k == 0:
            s.say("barzilai_borwein.no-move-yet")
            return super().length(k)
        delta, gamma = s.move(k)
        s.show(c := dot(delta, gamma))
        s.remark("barzilai_borwein.curves-up", curves_up := c > 0)
        return dot(delta, delta) / c if curves_up else super().length(k)


def other_secant_step(s: BarzilaiBorwein, k: int) -> Scalar | None:
    delta, gamma = s.delta[k - 1], s.gamma[k - 1]
    return None if s.line.rule else dot(delta, gamma) / dot(gamma, gamma)


BarzilaiBorwein.alpha.slip("other-secant-step", other_secant_step, since=1)
