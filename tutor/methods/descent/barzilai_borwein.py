"""Barzilai and Borwein: the antigradient, with a step that imitates the inverse Hessian along the last move."""

from tutor.methods.descent import variants
from tutor.methods.descent.line import Line
from tutor.methods.descent.scheme import MOVE, Direction, descent_method
from tutor.worksheet import Quantity, dot


class BarzilaiBorwein(Direction):
    theory = "erratic"

    def length(self, line: Line) -> Quantity:
        sheet = self.sheet
        if line.k == 0:
            sheet.say("directions.no-move-yet")
            return super().length(line)
        delta, gamma = self.write_move(line.x, line.g)
        sheet.show(c := dot(delta, gamma))
        if not c > 0:
            sheet.remark("directions.no-secant-step")
            return super().length(line)
        sheet.remark("directions.secant-step")
        return sheet.step(line.name, dot(delta, delta) / c, slips={"other-secant-step": lambda: c / dot(gamma, gamma)})


BARZILAI_BORWEIN = descent_method(
    "barzilai-borwein",
    BarzilaiBorwein,
    step="armijo",
    steps=MOVE,
    example={"minimize": "x1^2 + 2*x2^2", "x0": "(1, 1)"},
    variant=variants.quadratic,
)
