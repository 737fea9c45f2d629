"""The barrier method, with the logarithmic or the inverse barrier."""

from dataclasses import replace

import sympy as sp

from tutor.methods.constrained_iterative.feasible_set import require_feasible
from tutor.methods.constrained_iterative.minimisers import find_path, simplest
from tutor.methods.constrained_iterative.sequential import MeritInputs, Sequential, along, for_positive_weight
from tutor.methods.shared.objective import numbered_variables
from tutor.notation.values import symbol
from tutor.worksheet import Breakdown, Draw, Family, Input, Proposal, Single, method, narration
from tutor.worksheet.operations import listed, operation
from tutor.worksheet.rewriting import folded, simplified
from tutor.worksheet.terms import Scalar, Vector

EPS = symbol("eps")


class Given(MeritInputs):
    kind = Input.choice("log", "inverse")
    eps0 = Input.number(1, above=0)
    shrink = Input.number("1/10", above=0, below=1)
    x0 = Input.vector().optional()

    def check(self) -> None:
        start = () if self.x0 is None else tuple(map(float, self.x0.value))
        self.merit = replace(self.read_merit(self.eps0, EPS, self.x0), kind=self.kind, start=start)
        self.other = "inverse" if self.kind == "log" else "log"


def variant(draw: Draw, size: int) -> Proposal:
    """A bound on each variable, so that the minimiser has a closed form."""
    kind, x = draw.choice(("log", "log", "inverse")), numbered_variables(size)
    sides, ends = [draw.choice((1, 1, -1)) for _ in x], draw.matrix(size, 1, 3)
    slopes = [draw.integer(1, 4) if kind == "log" else draw.integer(1, 3) ** 2 for _ in x]
    terms = [side * slope * v for side, slope, v in zip(sides, slopes, x, strict=True)]
    if kind == "log" and draw.integer(0, 1):
        terms[0] = (x[0] - ends[0] + sides[0] * draw.integer(1, 2)) ** 2
    limits = [f"{v} {'>=' if side > 0 else '<='} {end}" for v, side, end in zip(x, sides, ends, strict=True)]
    return {"minimize": sp.Add(*terms), "subject_to": limits, "kind": kind, "shrink": "1/4", "iterations": 2}


@method({"minimize": "x1 + x2", "subject_to": "x2 >= x1^2", "iterations": 2}, variant)
class Barrier(Sequential):
    given: Given
    eps = Family(Scalar, vital=True)
    x_eps = Single(Vector, "x(ε)", asked="by-hand")
    lambda_eps = Single(Vector, "λ(ε)", asked="by-hand")
    x_limit = Single(Vector, "x^*", asked="by-hand", aliases=("x_lim", "x_limite"))
    lambda_limit = Single(Vector, "λ^*", asked="by-hand", aliases=("lambda_lim", "lambda_limite"))
    letter = "Φ"

    def work(s) -> None:
        eps, x, f = s.eps, s.x, s.f
        s.require_interior()
        if s.write_path(Barrier.x_eps, EPS):
            s.follow()
        loop = s.begin("ε_k", tests_after=True, exact_stop=False)
        for k in loop:
            eps[k] = s.weight(eps, k, s.given.eps0, s.given.shrink)
            x[k] = s.minimiser(eps[k])
            g = s.value(s.given.g, k)
            s.lambda_[k] = multipliers(s.given.kind, eps[k], g)
            f[k] = s.given.objective.f(x[k])
            if loop.stops(x[k], eps[k], f[k]):
                break

    def require_interior(s) -> None:
        if s.given.merit.h:
            raise Breakdown("not-applicable", "barrier.equality")
        if s.given.x0 is not None:
            require_feasible(s.given.constraints, s.given.x0, strictly=True)
        s.say_why_global()

    def follow(s) -> None:
        """The multipliers as formulas in ε, and the limits."""
        g = s.on_path(s.given.g, s.x_eps)
        s.lambda_eps = folded(simplified(multipliers(s.given.kind, Scalar(EPS), g), simplest))
        s.say("barrier.limits")
        s.write_limit(Barrier.x_limit, s.x_eps, EPS, sp.S.Zero)
        s.write_limit(Barrier.lambda_limit, s.lambda_eps, EPS, sp.S.Zero)

    def state_options(s) -> None:
        s.say(f"barrier.with-{s.given.kind}", eps0=s.given.eps0.value, shrink=s.given.shrink.value)
        if s.given.x0 is not None:
            s.say("barrier.from", x0=s.given.x0.value)

    def idea(s) -> None:
        s.say(f"barrier.idea-{s.given.kind}")
        s.given.constraints.write_standard_form(s)

    @narration
    def report(s) -> None:
        m = len(s.merit.g)
        s.say("barrier.gap", s.merit.is_convex and s.merit.kind == "log", m=m, bound=m * s.eps.last.value)
        super().report()


def multipliers(kind: str, eps: Scalar, g: Vector) -> Vector:
    values = (folded(_entry(g, i + 1)) for i in range(len(g)))
    return listed(-(eps / gi) if kind == "log" else eps / gi**2 for gi in values)


@operation("g_{i}")
def _entry(g: Vector, i: int) -> Scalar:
    return g[i - 1]


def _other_path(s: Barrier) -> Vector | None:
    path = find_path(replace(s.given.merit, weight=EPS, kind=s.given.other))
    return Vector(path.x) if path else None


Barrier.eps.follows(lambda s, eps: eps > 0)
Barrier.x.follows(lambda s, x: all(gi < 0 for gi in s.given.g(x)))
Barrier.x_eps.free(lambda s: for_positive_weight(s.x_eps, s.path.ties if s.path else ()))
Barrier.lambda_eps.free(lambda s: for_positive_weight(s.lambda_eps))
Barrier.x.also(lambda s, k: along(s.x_eps, EPS, s.eps[k]) if s.is_on_path else None)
Barrier.x_eps.slip("barrier-sign", lambda s: Vector(s.x_eps.value.subs(EPS, -EPS)))
Barrier.x_eps.slip("other-barrier", _other_path)
Barrier.lambda_eps.slip("other-barrier", lambda s: multipliers(s.given.other, Scalar(EPS), s.given.g(s.x_eps)))
Barrier.x.slip("other-barrier", lambda s, k: s.slipped(replace(s.merit, kind=s.given.other)))
Barrier.lambda_.slip("other-barrier", lambda s, k: multipliers(s.given.other, s.eps[k], s.given.g(s.x[k])))
