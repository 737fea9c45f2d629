"""Armijo's rule: shorten the step until f falls by enough."""

from collections.abc import Callable, Iterator

import sympy as sp

from tutor.methods.descent.line import Line, Trial
from tutor.worksheet import Breakdown, Math, Message, Quantity, Sheet, term, value_of

MAX_TRIALS = 200
_ROWS_AT_EACH_END = 7


def number_in(sheet: Sheet) -> Callable[[Quantity], Quantity]:
    """Makes a number ready for the run: a term by hand, a float to a tolerance."""
    return _float if sheet.bare else term


def _float(number: Quantity) -> float:
    """SymPy's own conversion of a fraction would cost more than a trial."""
    return number.p / number.q if isinstance(number, sp.Rational) else float(number)


def shortening(sheet: Sheet, line: Line, first: Quantity) -> Iterator[Trial]:
    """The trials first, first ρ, first ρ², ..."""
    number = number_in(sheet)
    alpha, rho, c1 = number(first), number(sheet.inputs.rho), number(sheet.inputs.c1)
    for _ in range(MAX_TRIALS if rho <= 0.75 else 10 * MAX_TRIALS):
        yield line.trial(alpha, c1)
        alpha = alpha * rho if sheet.bare else term(value_of(alpha * rho))


def armijo(sheet: Sheet, line: Line) -> Quantity:
    line.require_descent()
    inputs, trials = sheet.inputs, []
    first = inputs.alpha0 if line.longest is None else min(inputs.alpha0, line.longest)
    for trial in shortening(sheet, line, first):
        trials.append(trial)
        if trial.decreases:
            break
    if sheet.narrating:
        state_armijo(sheet, line, "searches.armijo")
        header = ("α", Math("{x} + α\\,{d}", x=line.x, d=line.d), "f", Message("searches.bound"), None)
        sheet.table(header, abridged([(*one[:4], verdict(one)) for one in trials]))
    if not trial.decreases:
        raise Breakdown("line-search-failed", "searches.no-armijo-step", count=len(trials))
    slips = {"first-trial": lambda: first, "shortened-too-often": lambda: trial.alpha * inputs.rho}
    alpha = sheet.step(line.name, trial.alpha, slips=slips)
    if line.k == 0:
        sheet.picture(lambda: line.picture(alpha, term(inputs.c1), trials[:-1]))
    return alpha


def state_armijo(sheet: Sheet, line: Line, key: str, **parts: Quantity) -> None:
    sheet.show(line.slope)
    bound = line.armijo_line(term(sheet.inputs.c1))
    sheet.say(key, x=line.x, d=line.d, f=line.f, slope=line.slope, bound=bound, **parts)


def verdict(trial: Trial) -> Message:
    return Message(f"searches.{'accepted' if trial.decreases else 'outside' if trial.f is None else 'too-high'}")


def abridged(rows: list[tuple[Quantity, ...]]) -> list[tuple[Quantity, ...]]:
    """Every trial of a search that could be done by hand; of a longer one, the first and the last."""
    if len(rows) <= 4 * _ROWS_AT_EACH_END:
        return rows
    return [*rows[:_ROWS_AT_EACH_END], (Math("…"), *[None] * (len(rows[0]) - 1)), *rows[-_ROWS_AT_EACH_END:]]
