"""Nonlinear conjugate gradients: the antigradient plus β times the direction before."""

from collections.abc import Callable
from functools import partial

from tutor.methods.descent import variants
from tutor.methods.descent.backtracking import abridged, shortening, state_armijo, verdict
from tutor.methods.descent.line import Line, Trial, defined
from tutor.methods.descent.problem import exact_or_wolfe
from tutor.methods.descent.scheme import Direction, descent_method
from tutor.methods.descent.step_rules import RULES
from tutor.worksheet import (
    Breakdown,
    Declared,
    Input,
    Message,
    Quantity,
    Sheet,
    dot,
    is_zero,
    maximum,
    minimum,
    norm,
    term,
)


def fletcher_reeves(g: Quantity, last: Line) -> Quantity:
    return dot(g, g) / dot(last.g, last.g)


def polak_ribiere(g: Quantity, last: Line) -> Quantity:
    return dot(g, g - last.g) / dot(last.g, last.g)


def hestenes_stiefel(g: Quantity, last: Line) -> Quantity | None:
    denominator = dot(last.d, g - last.g)
    return None if is_zero(denominator) else dot(g, g - last.g) / denominator


_FORMULAS = {"fletcher-reeves": fletcher_reeves, "polak-ribiere": polak_ribiere, "hestenes-stiefel": hestenes_stiefel}
_BLENDS: dict[str, Callable[[Quantity, Quantity], Quantity]] = {
    "polak-ribiere-plus": lambda FR, PR: maximum(PR, 0),
    "touati-ahmed-storey": lambda FR, PR: PR if 0 <= PR <= FR else FR,
    "hybrid": lambda FR, PR: maximum(0, minimum(FR, PR)),
}


def beta_of(rule: str, g: Quantity, last: Line, sheet: Sheet | None = None) -> Quantity | None:
    """Before any reset; None if its denominator is 0. A blend writes its ingredients on the sheet."""
    if rule in _FORMULAS:
        return _FORMULAS[rule](g, last)
    FR, PR = fletcher_reeves(g, last), polak_ribiere(g, last)
    if sheet is not None:
        FR = FR if rule == "polak-ribiere-plus" else sheet.let("β^{\\text{FR}}", FR)
        PR = sheet.let("β^{\\text{PR}}", PR)
    return _BLENDS[rule](FR, PR)


class NonlinearCG(Direction):
    theory = "conjugate"

    @staticmethod
    def state(sheet: Sheet) -> None:
        sheet.say(f"directions.beta.{sheet.inputs.beta}")
        if sheet.inputs.restart:
            sheet.say("directions.restart-every", count=sheet.inputs.restart)

    def direction(self, k: int, x: Quantity, g: Quantity) -> Quantity:
        if k == 0:
            return super().direction(k, x, g)
        last, rule = self.last, self.inputs.beta
        slips: dict[str, Callable[[], Quantity]]
        slips = {name: partial(formula, g, last) for name, formula in _FORMULAS.items() if name != rule}
        slips |= {"norms-not-squared": lambda: norm(g) / norm(last.g), "not-reset": lambda: beta_of(rule, g, last)}
        beta = self.sheet.step(f"beta_{k - 1}", self.beta(k, g), slips=slips)
        slips = {
            "gradient-not-negated": lambda: g + beta * last.d,
            "beta-subtracted": lambda: -g - beta * last.d,
            "antigradient": lambda: -g,
        }
        return self.sheet.step(f"d_{k}", -g + beta * last.d, slips=slips)

    def beta(self, k: int, g: Quantity) -> Quantity:
        sheet, restart = self.sheet, self.inputs.restart
        if restart and k % restart == 0:
            sheet.say("directions.reset.due", k=k, count=restart)
        elif (beta := beta_of(self.inputs.beta, g, self.last, sheet)) is None:
            sheet.say("directions.reset.denominator")
        elif (slope := dot(g, -g + beta * self.last.d)) < 0:
            return beta
        else:
            sheet.show("β", beta)
            sheet.show(slope, lead=Message("directions.reset.with-it"))
            sheet.remark("directions.reset.uphill")
        return 0


def am1(sheet: Sheet, line: Line) -> Quantity:
    """Armijo's rule, which also looks ahead: the next direction must descend well."""
    line.require_descent()
    first, rows = sheet.let("s", abs(line.slope) / dot(line.d, line.d)), []
    for trial in shortening(sheet, line, first):
        slope, bound, passes = _ahead(sheet, line, trial)
        word = "accepted" if passes else "too-flat" if trial.decreases else None
        rows.append(
            (trial.alpha, trial.f, trial.bound, slope, bound, Message(f"searches.{word}") if word else verdict(trial))
        )
        if passes:
            break
    if sheet.narrating:
        state_armijo(sheet, line, "searches.am1")
        sheet.table(("α", "f", Message("searches.bound"), "g^T d", "-σ\\,g^T g", None), abridged(rows))
    if not passes:
        raise Breakdown("line-search-failed", "searches.no-armijo-step", count=len(rows))
    return sheet.step(line.name, trial.alpha, slips={"first-trial": lambda: first})


def _ahead(sheet: Sheet, line: Line, trial: Trial) -> tuple[Quantity, Quantity, bool]:
    """The slope of the next direction, its bound, and whether the trial is accepted."""
    skipped = trial.f is None or (sheet.bare and not trial.decreases)
    if skipped or (g := defined(line.gradient, trial.x)) is None:
        return None, None, False
    beta = beta_of(sheet.inputs.beta, g, line)
    sigma = float(sheet.inputs.sigma) if sheet.bare else term(sheet.inputs.sigma)
    slope, bound = dot(g, -g if beta is None else -g + beta * line.d), -sigma * dot(g, g)
    return slope, bound, is_zero(g) or (trial.decreases and slope < bound)


NONLINEAR_CG = descent_method(
    "nonlinear-cg",
    NonlinearCG,
    step=exact_or_wolfe,
    inputs=(
        Input("step", "formula", choices=(*RULES, "am1"), symbols=("k",)),
        Input("c2", "number", "1/10", above=0, below=1),
        Input("beta", "choice", "fletcher-reeves", choices=(*_FORMULAS, *_BLENDS)),
        Input("restart", "integer", least=1),
        Input("sigma", "number", "1/10", least=0, below=1),
    ),
    steps=(Declared("beta_*", asked=True),),
    rules={"am1": am1},
    example={"minimize": "x1^2 + x1*x2 + x2^2 - 3*x1", "x0": "(0, 0)"},
    variant=variants.quadratic,
)
