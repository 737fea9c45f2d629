"""Bisection for one equation F(x) = 0."""

from tutor.algebra.analysis.positivity import is_everywhere
from tutor.errors import ExerciseError
from tutor.methods.equations.nonlinear import Nonlinear, OneEquation, bracketed_root, in_domain
from tutor.worksheet import Breakdown, Draw, Family, Input, Math, Message, Proposal, Single, method, narration
from tutor.worksheet.figures import Figure, Series
from tutor.worksheet.operations import inexact, is_zero
from tutor.worksheet.rewriting import constant, repeated
from tutor.worksheet.terms import Scalar

_MOST_MIDPOINTS = 6


class Given(OneEquation):
    interval = Input.vector(2)

    def check(self) -> None:
        if self.interval[1] <= self.interval[0]:
            raise ExerciseError("bisection.interval")
        super().check()


def variant(draw: Draw, size: int) -> Proposal:
    F, a = bracketed_root(draw, size)
    return {"F": draw.choice((1, -1)) * F, "interval": [a - draw.integer(0, 1), a + 1], "iterations": 3}


@method({"F": "x^2 - 2", "interval": "[1, 2]"}, variant)
class Bisection(Nonlinear):
    given: Given
    a = Family(Scalar, asked=True)
    b = Family(Scalar, asked=True)
    x = Family(Scalar, asked=True, aliases=("c_*", "m_*"))
    F = Family(Scalar, aliases=("F(x_*)",))
    x_star = Single(Scalar, asked=True)
    error_bound = Single(Scalar, "\\text{error_bound}")

    def work(s) -> None:
        f, x, F = s.given.f, s.x, s.F
        s.a[0], s.b[0] = map(repeated, s.given.interval)
        if not s.brackets(s.a[0], s.b[0]):
            return
        loop = s.begin("b_k - a_k", exact_stop=False, order=Message("bisection.order"))
        for k in loop:
            a, b = s.carry(s.a[k]), s.carry(s.b[k])
            is_last = loop.stops((a + b) / 2, b - a)
            loop.note("a_k", a)
            loop.note("b_k", b)
            if is_last:
                break
            x[k] = (a + b) / 2
            F[k] = in_domain(f(x[k]))
            if is_zero(F[k]):
                loop.converge(Message("bisection.hit"))
                break
            s.halve(k, a, x[k], b, left=differ_in_sign(F[k], f(a)))

    def brackets(s, a: Scalar, b: Scalar) -> bool:
        """Whether there is anything to halve: false if an end is a root already."""
        Fa, Fb = s.given.f(a), s.given.f(b)
        s.show(Fa)
        s.show(Fb)
        if is_zero(Fa) or is_zero(Fb):
            end = a if is_zero(Fa) else b
            s.say("bisection.end-is-root", end=end)
            s.x_star = end
            s.write_results(0, end)
            s.record.status = "converged"
            return False
        if not differ_in_sign(Fa, Fb):
            raise Breakdown("not-applicable", "bisection.no-sign-change")
        s.say("bisection.sign-change", is_everywhere(s.given.F))
        return True

    def halve(s, k: int, a: Scalar, x: Scalar, b: Scalar, left: bool) -> None:
        """The right end follows from the left one as it was written, so a wrong half is one slip."""
        s.say("bisection.left-half", left, a=a, x=x, b=b)
        s.left = left
        s.a[k + 1] = a if left else x
        if is_zero(s.a[k + 1] - (x if left else a)) and not is_zero(x - a):
            s.left = not left
        s.b[k + 1] = x if s.left else b

    def state(s) -> None:
        a, b = s.given.interval.value
        s.say("bisection.problem", F=s.given.F, a=a, b=b)
        s.say(s.given.extent())

    def conclude(s) -> None:
        a, b = s.a.last, s.b.last
        x = constant((a + b) / 2)
        s.heading("common.conclusion")
        if s.loop.reason:
            s.say(s.loop.reason)
            s.x_star = x
            s.picture(s.figure)
        else:
            s.say("bisection.enclosed", is_everywhere(s.given.F), a=a.value, b=b.value, x=x.value)
            s.error_bound = (b - a) / 2
            s.report()

    @narration
    def report(s) -> None:
        if not is_everywhere(s.given.F):
            points = ((s.a.last + s.b.last) / 2, *s.given.interval)
            middle, *ends = (abs(s.given.equations.height(float(t))) for t in points)
            s.say("bisection.pole", not middle <= max(ends))
        s.picture(s.figure)

    def figure(s) -> Figure:
        equation = s.given.equations
        ends = [(t, equation.height(t)) for t in map(float, s.given.interval)]
        midpoints = [(t, equation.height(t)) for (t,) in s.loop.path[:_MOST_MIDPOINTS]]
        series = [Series(Math("a_0, b_0"), ends, "points"), Series(Message("bisection.midpoints"), midpoints, "points")]
        return equation.graph("bisection.figure", series)


def differ_in_sign(u: Scalar, v: Scalar) -> bool:
    return bool(u > 0) != bool(v > 0)


def show_sign(s: Bisection, k: int) -> None:
    """That of a radical or a function is not plain to see."""
    if s.F[k].exact and not s.F[k].value.is_Rational:
        s.remark("bisection.roughly", value=inexact(s.F[k]).value)


Bisection.F.after(show_sign)
Bisection.x_star.asked_if(lambda s: not s.x)
Bisection.x.slip("half-width", lambda s, k: (s.b[k] - s.a[k]) / 2)
Bisection.a.slip("wrong-half", lambda s, k: s.x[k - 1] if s.left else s.a[k - 1], since=1)
Bisection.b.slip("wrong-half", lambda s, k: s.b[k - 1] if s.left else s.x[k - 1], since=1)
