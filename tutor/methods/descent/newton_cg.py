"""Truncated Newton: the Newton system solved only roughly, by conjugate gradients."""

from tutor.methods.descent import variants
from tutor.methods.descent.newton import HESSIANS, SecondOrder
from tutor.methods.descent.scheme import descent_method
from tutor.methods.descent.systems import solution
from tutor.worksheet import Input, Quantity, Sheet, dot, named


class NewtonCG(SecondOrder):
    theory = "truncated"

    @staticmethod
    def state(sheet: Sheet) -> None:
        sheet.say("directions.inner.rule", eta=sheet.inputs.eta)

    def direction(self, k: int, x: Quantity, g: Quantity) -> Quantity:
        H = self.sheet.step(f"H_{k}", self.hessian(x))
        d = self.inner(H, g)
        slips = {"newton-sign": lambda: -d, "not-truncated": lambda: solution(H, -g), "antigradient": lambda: -g}
        return self.sheet.step(f"d_{k}", d, slips=slips)

    def inner(self, H: Quantity, g: Quantity) -> Quantity:
        """The iterates are called z and the directions v, since d and p name the outer direction."""
        sheet, let = self.sheet, self.sheet.let
        eta = float(self.inputs.eta) if sheet.bare else named("η", self.inputs.eta)
        enough = eta**2 * dot(g, g)
        if sheet.narrating:
            sheet.say("directions.inner.start", H=H, g=g, bound=enough, value=enough.value)
        z, r = None, let("r_0", -g)
        v = let("v_0", r)
        for j in range(10 * len(g)):
            bend = dot(v, H @ v)
            sheet.show(bend)
            if not bend > 0:
                sheet.remark("directions.inner.at-once" if z is None else "directions.inner.no-curvature")
                break
            a = let(f"a_{{{j}}}", dot(r, r) / bend)
            z = let(f"z_{{{j + 1}}}", a * v if z is None else z + a * v)
            r, before = let(f"r_{{{j + 1}}}", r - a * (H @ v)), r
            sheet.show(dot(r, r))
            if dot(r, r) <= enough:
                sheet.remark("directions.inner.enough")
                break
            sheet.remark("directions.inner.more")
            b = let(f"b_{{{j}}}", dot(r, r) / dot(before, before))
            v = let(f"v_{{{j + 1}}}", r + b * v)
        return -g if z is None else z


NEWTON_CG = descent_method(
    "newton-cg",
    NewtonCG,
    step="armijo",
    inputs=(Input("eta", "number", "1/2", least=0, below=1),),
    steps=HESSIANS,
    example={"minimize": "x1^2 + 2*x2^2", "x0": "(2, 1)", "iterations": 2},
    variant=lambda draw, size: variants.quadratic(draw, size, iterations=1, eta=draw.choice(("1/2", "1/4"))),
)
