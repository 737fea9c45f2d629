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

Update = Callable[[Sheet, Quantity, Quantity, Quantity], Quantity]
"""The new B from (sheet, B, δ, γ). With δ and γ exchanged, each update gives the new inverse of another."""

_ROUNDING = 1e-12


def sr1(sheet: Sheet, B: Quantity, delta: Quantity, gamma: Quantity) -> Quantity:
    u = sheet.let("u", gamma - B @ delta)
    sheet.show(c := dot(u, delta))
    if is_zero(c) if isinstance(c, Term) and c.exact else abs(c) <= _ROUNDING * norm(gamma) * norm(delta):
        sheet.remark("directions.update.zero")
        return B
    sheet.remark("directions.update.not-zero")
    return B + outer(u, u) / c


def bfgs(sheet: Sheet, B: Quantity, delta: Quantity, gamma: Quantity) -> Quantity:
    v = sheet.let("v", B @ delta)
    sheet.show(bend := dot(delta, v))
    if is_zero(bend):
        sheet.remark("directions.update.zero")
        return B
    return B + outer(gamma, gamma) / dot(delta, gamma) - outer(v, v) / bend


def dfp(sheet: Sheet, B: Quantity, delta: Quantity, gamma: Quantity) -> Quantity:
    v, c = sheet.let("v", B @ delta), dot(delta, gamma)
    w = sheet.let("w", 1 + dot(delta, v) / c)
    return B + w * outer(gamma, gamma) / c - (outer(gamma, v) + outer(v, gamma)) / c


_OF_INVERSE: dict[Update, Update] = {sr1: sr1, bfgs: dfp, dfp: bfgs}


class QuasiNewton(Direction):
    """By hand it keeps the inverse H too, which is None while B is singular."""

    theory = "superlinear"
    update: Update

    def __init__(self, sheet: Sheet, problem: Problem) -> None:
        super().__init__(sheet, problem)
        n, B0 = len(problem.x0), self.inputs.B0
        self.B: Quantity
        if self.inputs.tolerance is None:
            self.B = sheet.given("B_0", identity(named("x", problem.x0)).value if B0 is None else B0)
            self.H = _inverse(self.B)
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
        sheet, update = self.sheet, type(self).update
        if is_last:
            sheet.say("directions.update.last")
        delta, gamma = self.write_move(x, g)
        is_made = update is sr1 or self.curves_up(delta, gamma)
        updated = update(sheet, self.B, delta, gamma) if is_made else self.B
        if sheet.bare:
            self.B = updated
        else:
            self.write(updated, delta, gamma, self.last.k == 0 or not is_last)

    def curves_up(self, delta: Quantity, gamma: Quantity) -> bool:
        self.sheet.show(c := dot(delta, gamma))
        self.sheet.remark("directions.update.positive" if c > 0 else "directions.update.not-positive")
        return c > 0

    def write(self, updated: Term, delta: Term, gamma: Term, ask: bool) -> None:
        """The steps B and H. A student may have updated either one and inverted it."""
        sheet, k, B, H, update = self.sheet, self.last.k + 1, self.B, self.H, type(self).update
        sisters = {f"{rule.__name__}-update": rule for rule in _OF_INVERSE if rule is not update}

        def new_inverse(rule: Update = update) -> Term | None:
            return H if H is None or updated is B else _OF_INVERSE[rule](sheet, H, gamma, delta)

        slips: dict[str, Callable[[], Quantity]] = {"not-skipped": partial(update, sheet, B, delta, gamma)}
        slips |= {name: partial(rule, sheet, B, delta, gamma) for name, rule in sisters.items()}
        slips |= {"inverse-confused": new_inverse}
        self.B = sheet.step(f"B_{k}", updated, slips=slips, ask=ask, follows=lambda wrong: _inverse(wrong) is not None)
        if updated is not B:
            sheet.show(self.B @ delta, Math("{gamma}", gamma=gamma), lead=Message("directions.secant"))
        self.H = _inverse(self.B)
        if self.H is not None:
            slips = {name: partial(new_inverse, rule) for name, rule in sisters.items()}
            slips |= {"inverse-confused": lambda: self.B}
            self.H = sheet.step(f"H_{k}", self.H, also=[new_inverse], slips=slips)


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
