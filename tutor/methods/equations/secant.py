"""The secant method for one equation F(x) = 0."""

from tutor.errors import ExerciseError
from tutor.methods.equations.nonlinear import Nonlinear, OneEquation, bracketed_root, in_domain
from tutor.worksheet import Breakdown, Draw, Family, Input, Message, Proposal, method
from tutor.worksheet.figures import Figure
from tutor.worksheet.operations import is_zero
from tutor.worksheet.rewriting import repeated
from tutor.worksheet.terms import Scalar


class Given(OneEquation):
    x0 = Input.number()
    x1 = Input.number()

    def check(self) -> None:
        if is_zero(self.x0 - self.x1):
            raise ExerciseError("secant.same-starts")
        super().check()


def variant(draw: Draw, size: int) -> Proposal:
    F, a = bracketed_root(draw, size)
    x0, x1 = draw.shuffled([a - draw.integer(0, 1), a + 1])
    return {"F": F, "x0": x0, "x1": x1, "iterations": 2}


@method({"F": "x^2 - 2", "x0": 1, "x1": 2}, variant)
class Secant(Nonlinear):
    given: Given
    F = Family(Scalar, aliases=("F(x_*)",), opens=True)
    m = Family(Scalar, "m_{k}", name="slope", asked=True, aliases=("pendenza_*",), vital=True)
    x = Family(Scalar, asked=True)

    def work(s) -> None:
        f, x, F, m = s.given.f, s.x, s.F, s.m
        loop = s.begin("|F_k|", first=1, order=Message("secant.order"))
        x[0] = repeated(s.given.x0)
        x[1] = repeated(s.given.x1)
        F[0] = in_domain(f(x[0]))
        for k in loop:
            F[k] = f(x[k])
            if loop.stops(x[k], F[k]):
                break
            if is_zero(x[k] - x[k - 1]):
                raise Breakdown("singular", "secant.stalled")
            m[k] = (F[k] - F[k - 1]) / (x[k] - x[k - 1])
            if is_zero(m[k]):
                raise Breakdown("singular", "secant.flat")
            x[k + 1] = x[k] - F[k] / m[k]

    def state(s) -> None:
        s.say("secant.problem", F=s.given.F, x0=s.given.x0.value, x1=s.given.x1.value)
        s.say(s.given.extent())

    def conclude(s) -> None:
        s.say_where_it_ended(s.x.last, s.F.last)
        s.picture(s.figure)

    def figure(s) -> Figure:
        return s.given.equations.lines_to_axis("secant", [float(s.given.x0), *(t for (t,) in s.loop.path)], 2)


def without_slope(s: Secant, k: int) -> Scalar | None:
    x, F = s.x, s.F
    return (x[k - 2] * F[k - 1] - x[k - 1] * F[k - 2]) / (F[k - 1] - F[k - 2]) if k > 1 else None


Secant.x.also(lambda s, k: s.x[k - 2] - s.F[k - 2] / s.m[k - 1] if k > 1 else None, without_slope)
Secant.x.slip("minus-dropped", lambda s, k: s.x[k - 1] + s.F[k - 1] / s.m[k - 1], since=2)
Secant.x.slip("stale-iterate", lambda s, k: s.x[k - 2] - s.F[k - 1] / s.m[k - 1], since=2)
Secant.x.slip("multiplied-by-slope", lambda s, k: s.x[k - 1] - s.F[k - 1] * s.m[k - 1], since=2)
