"""Finite differences for the gradient and the Hessian, beside the true gradient."""

from collections import Counter
from functools import cache

from tutor.algebra.formulas import Undefined
from tutor.methods.calculus.differentiating import FunctionInputs, cubic
from tutor.methods.shared.objective import gradient_step
from tutor.worksheet import Breakdown, Draw, Function, Input, Proposal, Sheet, Single, method
from tutor.worksheet.operations import identity, stacked, tabulated
from tutor.worksheet.rewriting import folded, named
from tutor.worksheet.terms import Matrix, Scalar, Vector

_WIDEST_SHOWN = 3
"""With more variables, the values and the entries are not worked one by one."""


class Given(FunctionInputs):
    at = Input.vector(symbol="a")
    h = Input.number(above=0)

    def check(self) -> None:
        self.read(self.at)


def variant(draw: Draw, size: int) -> Proposal:
    return {"f": cubic(draw, size), "at": draw.vector(size, 2), "h": draw.choice(("1/2", "1/4", "1/5", "1/10"))}


@method({"f": "x1^3 + x1*x2^2", "at": "(1, 2)", "h": "1/2"}, variant)
class FiniteDifferences(Sheet):
    given: Given
    forward = Single(Vector, asked=True, aliases=("avanti",))
    central = Single(Vector, asked=True, aliases=("centrali", "centrata"))
    hessian_fd = Single(Matrix, "\\text{hessian_fd}", asked=True, aliases=("H",))
    gradient = gradient_step()
    g = Single(Vector, "∇f(a)", name="gradient_at", asked=True, aliases=("g",))

    def work(s) -> None:
        f, h, n = cache(s.sample), s.given.h, s.given.n
        axes = range(1, n + 1)
        s.heading("finite_differences.forward")
        s.forward = s.worked([(f(i) - f()) / h for i in axes])
        s.heading("finite_differences.central")
        s.central = s.worked([(f(i) - f(-i)) / (2 * h) for i in axes])
        s.heading("finite_differences.second")
        H = {(i, j): (f(i, j) - f(i) - f(j) + f()) / h**2 for i in axes for j in range(i, n + 1)}
        for (i, j), entry in H.items():
            s.detail(named(f"H_{{{i}{j}}}", entry), entry)
        s.hessian_fd = tabulated(n, n, lambda i, j: H[min(i, j) + 1, max(i, j) + 1])
        s.heading("finite_differences.compared")
        s.gradient = s.given.objective.gradient
        try:
            s.g = Function("∇f", s.gradient, s.given.x)(s.given.at)
        except Undefined:
            s.say("differentiating.kink")
        else:
            s.show(s.forward - s.g)
            s.show(s.central - s.g)
            s.say("finite_differences.orders")

    def sample(s, *steps: int) -> Scalar:
        """f at a + h e_i + h e_j, with a negative index for a step back."""
        point, h = s.given.at, s.given.h
        for i, count in Counter(steps).items():
            e = named(f"e_{{{abs(i)}}}", identity(point)[:, abs(i) - 1])
            move = (h if count == 1 else count * h) * e
            point = point + move if i > 0 else point - move
        try:
            value = s.given.objective.f(point)
        except Undefined:
            raise Breakdown("not-applicable", "finite_differences.outside", at=point.value) from None
        s.detail(value)
        return folded(value)

    def worked(s, quotients: list[Scalar]) -> Vector:
        for quotient in quotients:
            s.detail(quotient)
        return stacked(quotients)

    def detail(s, *equal: Scalar) -> None:
        if s.given.n <= _WIDEST_SHOWN:
            s.show(*equal)

    def state(s) -> None:
        s.given.state(s, "finite_differences.problem", at=s.given.at.value, h=s.given.h.value)


FD = FiniteDifferences
FD.forward.slip("h-dropped", lambda s: s.given.h * s.forward)
FD.central.slip("divided-by-h", lambda s: 2 * s.central)
FD.central.slip("forward-instead", lambda s: s.own(FD.forward))
FD.hessian_fd.slip("h-not-squared", lambda s: s.given.h * s.hessian_fd)
