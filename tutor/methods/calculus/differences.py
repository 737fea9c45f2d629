"""Finite differences for the gradient and the Hessian, beside the true gradient."""

from typing import Any

from tutor.algebra.formulas import Undefined
from tutor.methods.calculus.derivatives import GRADIENT_AT, AtPoint, at_point, cubic, state_problem
from tutor.methods.objective import GRADIENT, OBJECTIVE_INPUTS
from tutor.notation.values import Matrix, vector
from tutor.worksheet import Breakdown, Declared, Draw, Function, Input, Math, Sheet, Term, method, named

_WIDEST_SHOWN = 3
"""With more variables, the values and the entries are not worked one by one."""


def variant(draw: Draw, size: int) -> dict[str, Any]:
    return {"f": cubic(draw, size), "at": draw.vector(size, 2), "h": draw.choice(("1/2", "1/4", "1/5", "1/10"))}


@method(
    "finite-differences",
    catalogue="calculus",
    inputs=(*OBJECTIVE_INPUTS, Input("at", "vector", required=True), Input("h", "number", required=True, above=0)),
    steps=(
        Declared("forward", asked=True, aliases=("avanti",)),
        Declared("central", asked=True, aliases=("centrali", "centrata")),
        Declared("hessian_fd", "\\text{hessian_fd}", asked=True, aliases=("H",)),
        GRADIENT,
        GRADIENT_AT,
    ),
    example={"f": "x1^3 + x1*x2^2", "at": "(1, 2)", "h": "1/2"},
    variant=variant,
    prepare=at_point,
)
def finite_differences(sheet: Sheet, problem: AtPoint) -> None:
    objective, axes = problem.objective, range(1, len(problem.objective.variables) + 1)
    state_problem(sheet, objective, "calculus.finite-differences.problem", at=problem.at, h=sheet.inputs.h)
    sheet.idea("calculus.finite-differences.idea")
    a, h = named("a", problem.at), named("h", sheet.inputs.h)
    f = _Samples(sheet, objective.f, a, h)

    sheet.heading("calculus.finite-differences.forward")
    ahead = f.worked([(f(i) - f()) / h for i in axes])
    forward = sheet.step("forward", ahead, slips={"h-dropped": lambda: h * ahead})

    sheet.heading("calculus.finite-differences.central")
    centred = f.worked([(f(i) - f(-i)) / (2 * h) for i in axes])
    slips = {"divided-by-h": lambda: 2 * centred, "forward-instead": lambda: ahead}
    central = sheet.step("central", centred, slips=slips)

    sheet.heading("calculus.finite-differences.second")
    pairs = [(i, j) for i in axes for j in axes if i <= j]
    upper = f.worked([(f(i, j) - f(i) - f(j) + f()) / h**2 for i, j in pairs], [f"H_{{{i}{j}}}" for i, j in pairs])
    entries = [[upper.value[pairs.index((min(i, j), max(i, j)))] for j in axes] for i in axes]
    H = Term(Matrix(entries), "constant", (), upper.exact)
    sheet.step("hessian_fd", H, slips={"h-not-squared": lambda: h * H})

    sheet.heading("calculus.finite-differences.compared")
    gradient = objective.write_gradient(sheet)
    try:
        g = sheet.step("gradient_at", gradient(a))
    except Undefined:
        sheet.say("calculus.kink")
        return
    if sheet.narrating:
        for estimate in (forward, central):
            sheet.show(estimate - g)
        sheet.say("calculus.finite-differences.orders")


class _Samples:
    """f at a + h e_i + h e_j, with a negative index for a step back. Each is written when it is first needed."""

    def __init__(self, sheet: Sheet, f: Function, a: Term, h: Term) -> None:
        self.sheet, self.f, self.a, self.h = sheet, f, a, h
        self.shown = len(a) <= _WIDEST_SHOWN
        self.known: dict[tuple[int, ...], Term] = {}

    def __call__(self, *steps: int) -> Term:
        if steps not in self.known:
            point, markup = self.a, "a"
            for i in dict.fromkeys(steps):
                length = self.h if steps.count(i) == 1 else 2 * self.h
                move = length * named(f"e_{{{abs(i)}}}", Matrix.eye(len(point)).col(abs(i) - 1))
                point = point + move if i > 0 else point - move
                markup += f" {'+' if i > 0 else '-'} {'2' * (steps.count(i) - 1)}h\\,e_{{{abs(i)}}}"
            try:
                value = self.f(point)
            except Undefined:
                raise Breakdown("not-applicable", "calculus.finite-differences.outside", at=point.value) from None
            if self.shown:
                self.sheet.show(value)
            self.known[steps] = named(f"f({markup})", value)
        return self.known[steps]

    def worked(self, quotients: list[Term], names: list[str] | None = None) -> Term:
        """Shows each quotient, and gives them as a vector."""
        for k, quotient in enumerate(quotients if self.shown else ()):
            self.sheet.show(*([Math(names[k])] if names else []), quotient)
        return Term(vector(q.value for q in quotients), "constant", (), all(q.exact for q in quotients))
