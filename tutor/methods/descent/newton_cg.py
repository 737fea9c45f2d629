"""Truncated Newton: the Newton system solved only roughly, by conjugate gradients."""

from tutor.methods.descent import gradient_descent, variants
from tutor.methods.descent.newton import SecondOrder
from tutor.worksheet import Draw, Input, Proposal, method
from tutor.worksheet.operations import dot, solve
from tutor.worksheet.terms import Vector


class Given(gradient_descent.Given):
    eta = Input.number("1/2", least=0, below=1)


def variant(draw: Draw, size: int) -> Proposal:
    return variants.quadratic(draw, size, 1, eta=draw.choice(("1/2", "1/4")))


@method({"minimize": "x1^2 + 2*x2^2", "x0": "(2, 1)", "iterations": 2}, variant)
class NewtonCG(SecondOrder):
    given: Given
    theory = "newton_cg.theory"

    def direction(s, k: int) -> Vector:
        """The inner iterates are called z and their directions v, since d and p name the outer direction."""
        s.H[k] = s.hess(s.x[k])
        H, g, let = s.H[k], s.g[k], s.let
        enough = s.carry(s.given.eta) ** 2 * dot(g, g)
        s.say("newton_cg.start", H=H, g=g, bound=enough, value=enough.value)
        z, r = None, let("r_0", -g)
        v = let("v_0", r)
        for j in range(10 * len(g)):
            Hv = H @ v
            s.show(bend := dot(v, Hv))
            if not bend > 0:
                s.remark("newton_cg.no-curvature" if j else "newton_cg.at-once")
                break
            a = let(f"a_{{{j}}}", dot(r, r) / bend)
            z = let(f"z_{{{j + 1}}}", a * v if z is None else z + a * v)
            r, before = let(f"r_{{{j + 1}}}", r - a * Hv), r
            s.show(size := dot(r, r))
            s.remark("newton_cg.enough", is_enough := size <= enough)
            if is_enough:
                break
            b = let(f"b_{{{j}}}", size / dot(before, before))
            v = let(f"v_{{{j + 1}}}", r + b * v)
        return -g if z is None else z

    def state_options(s) -> None:
        s.say("newton_cg.rule", eta=s.given.eta.value)


NewtonCG.d.slip("newton-sign", lambda s, k: -s.d[k])
NewtonCG.d.slip("not-truncated", lambda s, k: solve(s.H[k], -s.g[k]))
NewtonCG.d.slip("antigradient", lambda s, k: -s.g[k])
