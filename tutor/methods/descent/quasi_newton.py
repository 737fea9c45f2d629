"""SR1, DFP and BFGS: Newton's method with a matrix B that learns the Hessian from the changes in the gradient."""

from collections.abc import Callable
from functools import partial

from tutor.errors import ExerciseError
from tutor.methods.descent import variants
from tutor.methods.descent.problem import DefaultStep, Problem, exact_or_wolfe
from tutor.methods.descent.scheme import MOVE, Direction, descent_method
from tutor.methods.descent.systems import solution
from tutor.worksheet import (
    Breakdown,
    Declared,
    Input,
    Inputs,
    Math,
    Message,
    Method,
    Quantity,
    Sheet,
    Term,
    dot,
    form,
    identity,
    is_zero,
    named,
    norm,
    outer,
)
from tutor.worksheet.loop import bare

Update = Callable[[Quantity, Quantity, Quantity], Quantity]
"""The new B from (B, δ, γ). With δ and γ exchanged, each update gives the new inverse of another."""


def sr1(B: Quantity, delta: Quantity, gamma: Quantity) -> Quantity:
    u = gamma - B @ delta
    return B + outer(u, u) / dot(u, delta)


def bfgs(B: Quantity, delta: Quantity, gamma: Quantity) -> Quantity:
    v = B @ delta
    return B + outer(gamma, gamma) / dot(delta, gamma) - outer(v, v) / dot(delta, v)


def dfp(B: Quantity, delta: Quantity, gamma: Quantity) -> Quantity:
    v, c = B @ delta, dot(delta, gamma)
    return B + (1 + dot(delta, v) / c) * outer(gamma, gamma) / c - (outer(gamma, v) + outer(v, gamma)) / c


_OF_INVERSE: dict[Update, Update] = {sr1: sr1, bfgs: dfp, dfp: bfgs}
_ROUNDING = 1e-12


class QuasiNewton(Direction):
    theory = "superlinear"
    update: Update

    def __init__(self, sheet: Sheet, problem: Problem) -> None:
        super().__init__(sheet, problem)
        n, B0 = len(problem.x0), self.inputs.B0
        self.B: Quantity
        if self.inputs.tolerance is None:
            self.B = sheet.given("B_0", identity(named("x", problem.x0)).value if B0 is None else B0)
            self.H = named("H_0", inverse.value) if (inverse := _inverse(self.B)) is not None else None
        else:
            self.B = identity(problem.x0) if B0 is None else bare(B0).reshape(n, n)

    @staticmethod
    def check(inputs: Inputs, problem: Problem) -> None:
        inputs.require_size("B0", len(problem.x0), len(problem.x0))
        if inputs.B0 is not None and inputs.B0 != inputs.B0.T:
            raise ExerciseError("exercise.not-symmetric", key="B0")

    @staticmethod
    def state(sheet: Sheet) -> None:
        sheet.say("directions.first-matrix", B=Math("I") if sheet.inputs.B0 is None else sheet.inputs.B0)

    def direction(self, k: int, x: Quantity, g: Quantity) -> Quantity:
        B = self.B
        if (d := solution(B, -g)) is None:
            raise Breakdown("singular", "directions.singular-matrix", B=Math(f"B_{{{k}}}"))
        if self.sheet.bare:
            return d
        slips = {"newton-sign": lambda: -d, "multiplied-not-solved": lambda: -(B @ g), "antigradient": lambda: -g}
        lead = Message("descent.gives", equation=Math("{B}\\,d = -{g}", B=B, g=g))
        chosen = d if self.H is None or not k else -(self.H @ g)
        return self.sheet.step(f"d_{k}", chosen, lead=lead, also=[lambda: d], slips=slips)

    def learn(self, x: Quantity, g: Quantity, is_last: bool) -> None:
        sheet, B, update, k = self.sheet, self.B, type(self).update, self.last.k + 1
        delta, gamma = self.write_move(x, g)
        is_updated = self.can_update(delta, gamma)
        if sheet.bare:
            self.B = update(B, delta, gamma) if is_updated else B
            return
        H = self.H

        def new_inverse(rule: Update) -> Term | None:
            return H if H is None or not is_updated else _OF_INVERSE[rule](H, gamma, delta)

        others = [rule for rule in _OF_INVERSE if rule is not update]
        slips: dict[str, Callable[[], Quantity]] = {
            f"{rule.__name__}-update": partial(rule, B, delta, gamma) for rule in others
        }
        slips |= {"inverse-confused": partial(new_inverse, update), "not-skipped": partial(update, B, delta, gamma)}
        self.B = sheet.step(
            f"B_{k}",
            update(B, delta, gamma) if is_updated else B,
            slips=slips,
            ask=k == 1 or not is_last,
            follows=lambda wrong: _inverse(wrong) is not None,
        )
        if is_updated:
            sheet.show(self.B @ delta, Math("{gamma}", gamma=gamma), lead=Message("directions.secant"))
        self.H = _inverse(self.B)
        if self.H is not None:
            slips = {f"{rule.__name__}-update": partial(new_inverse, rule) for rule in others}
            slips |= {"inverse-confused": lambda: self.B}
            self.H = sheet.step(f"H_{k}", self.H, also=[partial(new_inverse, update)], slips=slips)

    def can_update(self, delta: Quantity, gamma: Quantity) -> bool:
        """Writes the denominator, and says whether the update is made."""
        sheet, B = self.sheet, self.B
        if type(self).update is sr1:
            sheet.show(u := gamma - B @ delta)
            sheet.show(c := dot(u, delta))
            is_made = abs(c) > _ROUNDING * norm(gamma) * norm(delta) if sheet.bare or not c.exact else not is_zero(c)
            sheet.remark("directions.update.not-zero" if is_made else "directions.update.zero")
            return is_made
        sheet.show(c := dot(delta, gamma))
        sheet.remark("directions.update.positive" if c > 0 else "directions.update.not-positive")
        if c > 0:
            sheet.show(B @ delta)
            sheet.show(bend := dot(delta, B @ delta))
            if type(self).update is bfgs and is_zero(bend):
                sheet.remark("directions.update.zero")
                return False
        return c > 0


def _inverse(B: Term) -> Term | None:
    inverse = solution(B, identity(B))
    return None if inverse is None else form("{B}^{-1}", inverse, B=B)


def _method(update: Update, step: DefaultStep, f: str, x0: str) -> Method:
    return descent_method(
        update.__name__,
        type(update.__name__, (QuasiNewton,), {"update": update}),
        step=step,
        inputs=(Input("B0", "matrix"),),
        steps=(*MOVE, Declared("B_*", asked=True), Declared("H_*")),
        example={"minimize": f, "x0": x0, "iterations": 2},
        variant=lambda draw, size: variants.quadratic(draw, size, 2 if size == 2 else 1, step="exact"),
    )


SR1 = _method(sr1, 1, "x1^2 + x2^2/4", "(1, 2)")
DFP = _method(dfp, exact_or_wolfe, "x1^2 + x1*x2 + x2^2 - 3*x1", "(0, 0)")
BFGS = _method(bfgs, exact_or_wolfe, "x1^2 + x1*x2 + x2^2 - 3*x1", "(0, 0)")
