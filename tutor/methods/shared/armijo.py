"""Armijo's rule: shorten the step until f falls by enough."""

from collections.abc import Iterator, Sequence

from tutor.methods.shared.line import Line, Searching, Trial
from tutor.methods.shared.objective import ALPHA
from tutor.worksheet import Breakdown, Math, Message, narration
from tutor.worksheet.rewriting import constant
from tutor.worksheet.terms import Scalar

MAX_TRIALS = 200
BOUND = Message("armijo.bound")
_ROWS_AT_EACH_END = 7


def armijo(s: Searching, line: Line) -> Scalar:
    trials = []
    for trial in shortening(s, line, line.cut(s.given.alpha0)):
        trials.append(trial)
        if trial.verdict == "accepted":
            break
    _show_trials(s, line, trials)
    return accepted(s, trials, "armijo.no-step")


def shortening(s: Searching, line: Line, first: Scalar) -> Iterator[Trial]:
    """The trials first, first ρ, first ρ², ..."""
    line.first = first
    alpha, rho = s.carry(first), s.carry(s.given.rho)
    for _ in range(MAX_TRIALS if rho <= 0.75 else 10 * MAX_TRIALS):
        yield line.trial(constant(alpha))
        alpha = alpha * rho


def accepted(s: Searching, trials: list[Trial], failure: str) -> Scalar:
    """The step that ends a search."""
    *rejected, last = trials
    if last.verdict != "accepted":
        raise Breakdown("line-search-failed", failure, count=len(trials))
    s.picture(lambda: s.line.picture(last.alpha, rejected))
    return last.alpha


@narration
def _show_trials(s: Searching, line: Line, trials: list[Trial]) -> None:
    state_armijo(s, line, "armijo.test")
    header = ("α", Math("{x} + α\\,{d}", x=line.x, d=line.d), "f", BOUND, None)
    s.table(header, abridged([(t.alpha, t.x, t.f, t.bound, verdict(t)) for t in trials]))


@narration
def state_armijo(s: Searching, line: Line, key: str, **parts: object) -> None:
    s.show(line.slope)
    s.say(key, x=line.x, d=line.d, f=line.f, slope=line.slope, bound=line.bound(ALPHA).value, **parts)


def verdict(trial: Trial) -> Message:
    return Message(f"line.trial.{trial.verdict}")


def abridged(rows: Sequence[Sequence[object]]) -> Sequence[Sequence[object]]:
    """Every trial of a search that could be done by hand; of a longer one, the first and the last."""
    if len(rows) <= 4 * _ROWS_AT_EACH_END:
        return rows
    gap = (Math("…"), *[None] * (len(rows[0]) - 1))
    return [*rows[:_ROWS_AT_EACH_END], gap, *rows[-_ROWS_AT_EACH_END:]]


Searching.alpha.slip("first-trial", lambda s, k: s.line.first)
Searching.alpha.slip("shortened-too-often", lambda s, k: s.alpha[k] * s.given.rho if s.line.rule == "armijo" else None)
