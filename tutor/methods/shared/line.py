"""All that a step rule sees: f along one line, and the sheet on which the step is written."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import sympy as sp

from tutor.algebra.noise import is_noise
from tutor.methods.shared.objective import ALPHA, Objective, gradient_step
from tutor.worksheet import Family, Function, Input, LoopInputs, Math, Message, Minimising
from tutor.worksheet.figures import Curve, Graph, Series
from tutor.worksheet.functions import defined
from tutor.worksheet.operations import dot, kernel
from tutor.worksheet.terms import Fact, Scalar, Vector


def step_input(default: str | int | None, *more: str) -> Input[sp.Expr | str | None]:
    """The rule by name, or the length as a formula in k."""
    rules = ("exact", "armijo", "wolfe", "strong-wolfe", *more)
    return Input.formula(symbols=("k",)).or_words(*rules, default=default).optional()


class SearchInputs(LoopInputs):
    x0 = Input.vector()
    step = step_input(None)
    max_step = Input.number(above=0).optional()
    alpha0 = Input.number(1, above=0)
    rho = Input.number("1/2", above=0, below=1)
    c1 = Input.number("1/10000", above=0, below=1)
    c2 = Input.number("9/10", above=0, below=1)

    objective: Objective


@dataclass(slots=True)
class Trial:
    """A step that has been tried. `f` is None outside the domain; `slope` is for a rule that tests one."""

    alpha: Scalar
    x: Vector
    f: Scalar | None
    bound: Scalar
    verdict: str
    slope: Scalar | None = None


class Line:
    """From the iterate x, where the value is f and the gradient g, along d.

    `longest` is the method's own bound on the step, such as the 1 that keeps an iterate feasible.
    """

    rule = ""
    """The one that has chosen the step."""
    first: Scalar | None = None
    """The first trial of a backtracking search."""

    def __init__(self, s: "Searching", k: int, longest: Scalar | None = None) -> None:
        self.objective, self.gradient, self.k = s.given.objective, s.grad, k
        self.x, self.f, self.g, self.d = s.x[k], s.f[k], s.g[k], s.d[k]
        self.c1, self.longest = s.carry(s.given.c1), None if longest is None else s.carry(longest)
        self.slope, self.arithmetic = dot(self.g, self.d), self.d.arithmetic

    def at(self, alpha: Scalar) -> Vector:
        return self.x + alpha * self.d

    def slope_at(self, x: Vector) -> Scalar:
        return dot(self.gradient(x), self.d)

    def bound(self, alpha: Scalar) -> Scalar:
        """Armijo's line."""
        return self.f + self.c1 * alpha * self.slope

    def cut(self, alpha: Scalar) -> Scalar:
        return alpha if self.longest is None else min(alpha, self.longest)

    def trial(self, alpha: Scalar) -> Trial:
        """With the verdict of Armijo's test."""
        x, bound = self.at(alpha), self.bound(alpha)
        if (f := defined(self.objective.f, x)) is None:
            return Trial(alpha, x, f, bound, "outside")
        return Trial(alpha, x, f, bound, "accepted" if _falls(self, x, f, bound) else "too-high")

    def picture(self, alpha: Scalar, rejected: Iterable[Trial] = ()) -> Graph | None:
        """Of the first line: φ with the step taken and, after trials, Armijo's line and those that lie near."""
        if self.k or (f := defined(self.objective.f, self.at(alpha))) is None or (step := float(alpha)) <= 0:
            return None
        curves = [Curve(Math("φ(α)"), self.objective.f.along(self.x, ALPHA, self.d).value, ALPHA.value)]
        series = [Series(Message("line.figure.accepted"), [(step, float(f))], "star")]
        near = [(float(t.alpha), float(t.f)) for t in rejected if t.f is not None and float(t.alpha) <= 4 * step]
        if near:
            series.append(Series(Message("line.figure.rejected"), near, "points"))
        if self.rule != "exact":
            curves.append(Curve(Message("line.figure.armijo"), self.bound(ALPHA).value, ALPHA.value, "dashed"))
        end = max([2.1 * step, *(1.05 * tried for tried, _ in near)])
        return Graph(Message("line.figure.line", d=self.d), Math("α"), Math("φ(α)"), curves, series, (0, end))


@kernel
def _falls(line: Line, x: Vector, f: Scalar, bound: Scalar) -> Fact:
    return f <= bound


@_falls.in_floats
def _falls_or_flattens(line: Line, x: Vector, f: Scalar, bound: Scalar) -> Fact:
    """Where rounding hides the change in f, the slope there decides, as it would on a parabola."""
    if f.raw and is_noise(f.raw - line.f.raw, abs(f.raw)):
        return line.slope_at(x) <= (2 * line.c1 - 1) * line.slope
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


Searching.x.slip("stepped-backwards", lambda s, k: s.x[k - 1] - s.alpha[k - 1] * s.d[k - 1], since=1)
Searching.x.slip("step-length-dropped", lambda s, k: s.x[k - 1] + s.d[k - 1], since=1)
Searching.x.slip("stale-iterate", lambda s, k: s.x[k - 2] + s.alpha[k - 1] * s.d[k - 1], since=2)
Searching.alpha.asked_if(lambda s, k: s.line.rule != "constant")
