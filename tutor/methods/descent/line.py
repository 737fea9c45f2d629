"""All that a step rule sees: f along one line."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import sympy as sp

from tutor.algebra.formulas import Undefined
from tutor.methods.objective import ALPHA, Objective, along
from tutor.worksheet import Breakdown, Function, Math, Message, Quantity, Sheet, Term, dot, named, value_of
from tutor.worksheet.figures import Curve, Graph, Series

ROUNDING = 1e-12
"""In floats, a change in f below this share of it may be all rounding."""


class Trial(NamedTuple):
    """A step that has been tried. `f` is None outside the domain, and `decreases` is Armijo's test."""

    alpha: Quantity
    x: Quantity
    f: Quantity
    bound: Quantity
    decreases: bool


@dataclass(slots=True)
class Line:
    """From the iterate x, where the value is f and the gradient g, along d."""

    objective: Objective
    gradient: Function
    k: int
    x: Quantity
    f: Quantity
    g: Quantity
    d: Quantity
    longest: sp.Expr | None = None
    """The method's own bound on the step, such as the 1 that keeps an iterate feasible."""
    slope: Quantity = field(init=False)

    def __post_init__(self) -> None:
        self.slope = dot(self.g, self.d)

    @property
    def name(self) -> str:
        """The name of the step length."""
        return f"alpha_{self.k}"

    def require_descent(self) -> None:
        if isinstance(self.slope, float) and not math.isfinite(self.slope):
            raise OverflowError
        if not self.slope < 0:
            raise Breakdown("not-descent", "descent.not-descent", why=self.no_descent())

    def no_descent(self) -> Message:
        """With a slope of 0, f may yet fall along d, and that is not denied."""
        k, key = self.k, "descent.uphill" if self.slope > 0 else "descent.level"
        return Message(key, slope=Math(f"g_{{{k}}}^T d_{{{k}}}"), value=value_of(self.slope), d=Math(f"d_{{{k}}}"))

    def trial(self, alpha: Quantity, c1: Quantity) -> Trial:
        """Where rounding hides the change in f, the slope there decides, as it would on a parabola."""
        x, bound = self.x + alpha * self.d, self.f + c1 * alpha * self.slope
        f = defined(self.objective.f, x)
        if isinstance(f, float) and abs(f - self.f) < ROUNDING * abs(f):
            return Trial(alpha, x, f, bound, dot(self.gradient(x), self.d) <= (2 * c1 - 1) * self.slope)
        return Trial(alpha, x, f, bound, f is not None and f <= bound)

    def write_step(self, sheet: Sheet, alpha: Quantity, before: Quantity) -> Quantity:
        """Writes the next iterate. `before` is the one before x."""
        x, d = self.x, self.d
        slips = {
            "stepped-backwards": lambda: x - alpha * d,
            "step-length-dropped": lambda: x + d,
            "stale-iterate": lambda: before + alpha * d,
        }
        return sheet.step(f"x_{self.k + 1}", x + alpha * d, slips=slips)

    def armijo_line(self, c1: Quantity) -> sp.Expr:
        return (self.f + c1 * named("α", ALPHA) * self.slope).value

    def picture(self, alpha: Term, c1: Term | None = None, rejected: Iterable[Trial] = ()) -> Graph | None:
        """φ with the step taken and, given c1, Armijo's line and the rejected trials that lie near."""
        f, step = defined(self.objective.f, self.x + alpha * self.d), float(alpha)
        if f is None or step <= 0:
            return None
        curves = [Curve(Math("φ(α)"), along(self.objective.f, self.x, self.d).value, ALPHA)]
        series = [Series(Message("searches.figure.accepted"), [(step, float(f))], "star")]
        near = [(float(t.alpha), float(t.f)) for t in rejected if t.f is not None and float(t.alpha) <= 4 * step]
        if near:
            series.append(Series(Message("searches.figure.rejected"), near, "points"))
        if c1 is not None:
            curves.append(Curve(Message("searches.figure.armijo"), self.armijo_line(c1), ALPHA, "dashed"))
        end = max([2.1 * step, *(1.05 * tried for tried, _ in near)])
        caption = Message("searches.figure.line", d=Math(f"d_{{{self.k}}}"))
        return Graph(caption, Math("α"), Math("φ(α)"), curves, series, (0, end))


def defined(function: Function, x: Quantity) -> Quantity | None:
    """The value at a trial point; None outside the domain."""
    try:
        value = function(x)
    except (Undefined, OverflowError):
        return None
    return None if isinstance(value, float) and not math.isfinite(value) else value
