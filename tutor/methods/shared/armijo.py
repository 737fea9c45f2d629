"""Armijo's rule: shorten the step until f falls by enough."""

from collections.abc import Iterator, Sequence

from tutor.methods.shared.line import Line, Searching, Trial
from tutor.worksheet import Breakdown, Math, Message, narration
from tutor.worksheet.rewriting import constant
from tutor.worksheet.terms import Scalar

MAX_TRIALS = 200
_ROWS_AT_EACH_END = 7


def armijo(s: Searching, line: Line) -> Scalar:
    s.require_descent()
    line.rule = "armijo"
    first = s.given.alpha0
    trials = []
    for trial in shortening(s, line, first if line.longest is None else min(first, line.longest)):
        trials.append(trial)
        if trial.decreases:
            break
    _show_trials(s, line, trials)
    if not trial.decreases:
        raise Breakdown("line-search-failed", "armijo.no-step", count=len(trials))
    s.picture(lambda: line.picture(trial.alpha, s.given.c1, trials[:-1]))
    return trial.alpha


def shortening(s: Searching, line: Line, first: Scalar) -> Iterator[Trial]:
    """The trials first, first ρ, first ρ², ..."""
    alpha, rho, c1 = map(s.carry, (first, s.given.rho, s.given.c1))
    line.first = first
    for _ in range(MAX_TRIALS if rho <= 0.75 else 10 * MAX_TRIALS):
        yield line.trial(constant(alpha), c1)
        alpha = alpha * rho


@narration
def _show_trials(s: Searching, line: Line, trials: list[Trial]) -> None:
    state_armijo(s, line, "armijo.test")
    header = ("α", Math("{x} + α\\,{d}", x=line.x, d=line.d), "f", Message("armijo.bound"), None)
    s.table(header, abridged([(*one[:4], verdict(one)) for one in trials]))


def state_armijo(s: Searching, line: Line, key: str, **parts: object) -> None:
    s.show(line.slope)
    s.say(key, x=line.x, d=line.d, f=line.f, slope=line.slope, bound=line.armijo_line(s.given.c1), **parts)


def verdict(trial: Trial) -> Message:
    return Message(f"armijo.{'accepted' if trial.decreases else 'outside' if trial.f is None else 'too-high'}")


def abridged(rows: Sequence[Sequence[object]]) -> Sequence[Sequence[object]]:
    """Every trial of a search that could be done by hand; of a longer one, the first and the last."""
    if len(rows) <= 4 * _ROWS_AT_EACH_END:
        return rows
    gap = (Math("…"), *[None] * (len(rows[0]) - 1))
    return [*rows[:_ROWS_AT_EACH_END], gap, *rows[-_ROWS_AT_EACH_END:]]


Searching.alpha.slip("first-trial", lambda s, k: s.line.first if s.line.rule in ("armijo", "am1") else None)
Searching.alpha.slip("shortened-too-often", lambda s, k: s.alpha[k] * s.given.rho if s.line.rule == "armijo" else None)
