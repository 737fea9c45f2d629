"""All that a step rule sees: f along one line."""

from dataclasses import dataclass

import sympy as sp

from tutor.methods.objective import Objective
from tutor.worksheet import Breakdown, Function, Math, Quantity, dot, value_of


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

    @property
    def slope(self) -> Quantity:
        return dot(self.g, self.d)

    @property
    def name(self) -> str:
        """The name of the step length."""
        return f"alpha_{self.k}"

    def require_descent(self) -> None:
        if not self.slope < 0:
            raise Breakdown("not-descent", "descent.not-descent", **self.slope_parts())

    def slope_parts(self) -> dict[str, Quantity]:
        k = self.k
        return {"slope": Math(f"g_{{{k}}}^T d_{{{k}}}"), "value": value_of(self.slope), "d": Math(f"d_{{{k}}}")}
