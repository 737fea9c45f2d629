"""All that a step rule sees: f along one line, and the sheet on which the step is written."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import sympy as sp

from tutor.algebra.noise import NOISE
from tutor.methods.shared.objective import ALPHA, Objective, gradient_step
from tutor.worksheet import Breakdown, Family, Function, Input, LoopInputs, Math, Message, Minimising
from tutor.worksheet.figures import Curve, Graph, Series
from tutor.worksheet.functions import defined
from tutor.worksheet.operations import dot, finite, kernel
from tutor.worksheet.terms import Fact, Scalar, Vector

RULES = ("exact", "armijo", "wolfe", "strong-wolfe")


def step_input(default: str | int | None, *more: str) -> Input[sp.Expr | str | None]:
    """The rule by name, or the length as a formula in k."""
    return Input.formula(symbols=("k",)).or_words(*RULES, *more, default=default).optional()


class SearchInputs(LoopInputs):
    x0 = Input.vector()
    step = step_input(None)
    max_step = Input.number(above=0).optional()
    alpha0 = Input.number(1, above=0)
    rho = Input.number("1/2", above=0, below=1)
    c1 = Input.number("1/10000", above=0, below=1)
    c2 = Input.number("9/10", above=0, below=1)

    objective: Objective


class Trial(NamedTuple):
    """A step that has been tried. `f` is None outside the domain, and `decreases` is Armijo's test."""

    alpha: Scalar
    x: Vector
    f: Scalar | None
    bound: Scalar
    decreases: Fact


class Line:
    """From the iterate x, where the value is f and the gradient g, along d.

    `longest` is the method's own bound on the step, such as the 1 that keeps an iterate feasible.
    """

    rule = ""
    """The one that has chosen the step."""
    first: Scalar
    """The first trial of a backtracking search."""

    def __init__(self, s: "Searching", k: int, longest: Scalar | None = None) -> None:
        self.objective, self.gradient, self.k, self.longest = s.given.objective, s.grad, k, longest
        self.x, self.f, self.g, self.d = s.x[k], s.f[k], s.g[k], s.d[k]
        self.slope = dot(self.g, self.d)
        self.arithmetic = self.slope.arithmetic

    def at(self, alpha: Scalar) -> Vector:
        return self.x + alpha * self.d

    def trial(self, alpha: Scalar, c1: Scalar) -> Trial:
        x, bound = self.at(alpha), self.f + c1 * alpha * self.slope
        f = defined(self.objective.f, x)
        return Trial(alpha, x, f, bound, f is not None and _falls(self, x, f, bound, c1))

    def armijo_line(self, c1: Scalar) -> sp.Expr:
        return (self.f + c1 * ALPHA * self.slope).value

    def picture(self, alpha: Scalar, c1: Scalar | None = None, rejected: Iterable[Trial] = ()) -> Graph | None:
        """Of the first line: φ with the step taken and, given c1, Armijo's line and the rejected trials nearby."""
        if self.k or (f := defined(self.objective.f, self.at(alpha))) is None or (step := float(alpha)) <= 0:
            return None
        curves = [Curve(Math("φ(α)"), self.objective.f.along(self.x, ALPHA, self.d).value, ALPHA.value)]
        series = [Series(Message("line.figure.accepted"), [(step, float(f))], "star")]
        near = [(float(t.alpha), float(t.f)) for t in rejected if t.f is not None and float(t.alpha) <= 4 * step]
        if near:
            series.append(Series(Message("line.figure.rejected"), near, "points"))
        if c1 is not None:
            curves.append(Curve(Message("line.figure.armijo"), self.armijo_line(c1), ALPHA.value, "dashed"))
        end = max([2.1 * step, *(1.05 * tried for tried, _ in near)])
        return Graph(Message("line.figure.line", d=self.d), Math("α"), Math("φ(α)"), curves, series, (0, end))


@kernel
def _falls(line: Line, x: Vector, f: Scalar, bound: Scalar, c1: Scalar) -> Fact:
    return f <= bound


@_falls.in_floats
def _falls_or_flattens(line: Line, x: Vector, f: Scalar, bound: Scalar, c1: Scalar) -> Fact:
    """Where rounding hides the change in f, the slope there decides, as it would on a parabola."""
    if abs(f.raw - line.f.raw) < NOISE * abs(f.raw):
        return dot(line.gradient(x), line.d) <= (2 * c1 - 1) * line.slope
    return f <= bound


class Searching(Minimising):
    """A method that goes from x_k along d_k by the step α_k. `line` is the latest such line."""

    given: SearchInputs
    gradient = gradient_step()
    x = Family(Vector, asked=True)
    f = Family(Scalar, aliases=("f(x_*)",))
    g = Family(Vector, asked=True, aliases=("∇f(x_*)", "∇f_*"), vital=True)
    d = Family(Vector, asked=True, aliases=("p_*",), vital=True)
    phi = Family(Scalar, "φ_{k}(α)", aliases=("phi_*(t)",))
    alpha = Family(Scalar, asked=True, aliases=("t_*",), vital=True)
    grad: Callable[[Vector], Vector]
    line: Line

    def differentiate(s) -> None:
        """Writes the gradient. The work goes on from it as it was written."""
        s.gradient = s.given.objective.gradient
        s.grad = Function("∇f", s.gradient, s.given.objective.variables)

    def require_descent(s) -> None:
        if not finite(s.line.slope) < 0:
            raise Breakdown("not-descent", "line.not-descent", why=s.no_descent())

    def no_descent(s) -> Message:
        """With a slope of 0, f may yet fall along d, and that is not denied."""
        line, d = s.line, s.symbol(Searching.d, s.line.k)
        slope = Math("{g}^T {d}", g=s.symbol(Searching.g, line.k), d=d)
        return Message("line.uphill" if line.slope > 0 else "line.level", slope=slope, value=line.slope.value, d=d)


Searching.x.slip("stepped-backwards", lambda s, k: s.x[k - 1] - s.alpha[k - 1] * s.d[k - 1], since=1)
Searching.x.slip("step-length-dropped", lambda s, k: s.x[k - 1] + s.d[k - 1], since=1)
Searching.x.slip("stale-iterate", lambda s, k: s.x[k - 2] + s.alpha[k - 1] * s.d[k - 1], since=2)
Searching.alpha.asked_if(lambda s, k: s.line.rule != "constant")
