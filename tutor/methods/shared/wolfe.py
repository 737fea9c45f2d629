"""Wolfe's rules: any step that lowers f by enough and is not too short. It is found by narrowing a bracket."""

import math
from collections.abc import Iterator
from functools import partial

from tutor.methods.shared.armijo import BOUND, abridged, accepted, state_armijo, verdict
from tutor.methods.shared.line import Line, Searching, Trial
from tutor.worksheet import Condition, Free, Written, at_most, below, narration
from tutor.worksheet.functions import defined
from tutor.worksheet.operations import dot, kernel
from tutor.worksheet.rewriting import constant
from tutor.worksheet.terms import ZERO, Fact, Scalar

MAX_TRIALS = 100
_ONE = Scalar(1)
_FAULTS = {"too-short": "step-too-short", "too-long": "step-too-long"}


def wolfe(s: Searching, line: Line) -> Scalar:
    """An acceptable step always lies between the last one that was too short and the last that was too long."""
    least = s.carry(s.given.c2) * line.slope
    short, long = Trial(ZERO, line.x, line.f, line.f, "too-short", line.slope), None
    trials = [_trial(line, line.cut(s.carry(_ONE)), least)]
    while (last := trials[-1]).verdict != "accepted" and len(trials) < MAX_TRIALS:
        before = short
        short, long = (last, long) if last.verdict == "too-short" else (short, last)
        alpha = constant(_next_step(line, before, short, long))
        trials.append(_trial(line, line.cut(alpha), least))
    _show_trials(s, line, trials, least)
    is_steep = long is None and last.verdict == "too-short"
    return accepted(s, trials, "wolfe.never-flattens" if is_steep else "wolfe.no-step")


def _trial(line: Line, alpha: Scalar, least: Scalar) -> Trial:
    """What passes Armijo's test must have at least this slope, unless it is the longest step."""
    trial = line.trial(alpha)
    if trial.verdict == "accepted":
        trial.slope = slope = defined(line.slope_at, trial.x)
        if slope is None:
            trial.verdict = "no-slope"
        elif slope < least and not _is_longest(line, alpha):
            trial.verdict = "too-short"
        elif line.rule == "strong-wolfe" and slope > -least:
            trial.verdict = "too-long"
    return trial


def _is_longest(line: Line, alpha: Scalar) -> Fact:
    return line.longest is not None and alpha >= line.longest


@kernel
def _next_step(line: Line, before: Trial, short: Trial, long: Trial | None) -> Scalar:
    return 2 * short.alpha if long is None else (short.alpha + long.alpha) / 2


@_next_step.in_floats
def _interpolated(line: Line, before: Trial, short: Trial, long: Trial | None) -> Scalar:
    """Where the secant of φ′ vanishes, or a parabola in the bracket is least; but within reason."""
    assert before.slope is not None and short.slope is not None and short.f is not None
    a, slope, bend = float(short.alpha), float(short.slope), 0.0
    if long is None:
        rise = slope - float(before.slope)
        root = a - (a - float(before.alpha)) * slope / rise if rise > 0 else math.inf
        return Scalar.floating(min(max(root, 1.2 * a), 8 * a))
    width = float(long.alpha) - a
    if long.slope is not None:
        bend = float(long.slope) - slope
    elif long.f is not None and width:
        bend = 2 * (float(long.f - short.f) / width - slope)
    share = min(max(-slope / bend, 0.1), 0.9) if bend > 0 else 0.5
    return Scalar.floating(a + width * share)


@narration
def _show_trials(s: Searching, line: Line, trials: list[Trial], least: Scalar) -> None:
    state_armijo(s, line, f"wolfe.{line.rule}", limit=(least if line.rule == "wolfe" else -least).value)
    s.say("wolfe.bracket", len(trials) > 1)
    rows = [(t.alpha, t.f, t.bound, t.slope, verdict(t)) for t in trials]
    s.table(("α", "φ(α)", BOUND, "φ'(α)", None), abridged(rows))


def _conditions(line: Line, least: Scalar, alpha: Scalar) -> Iterator[Condition | Fact]:
    slope = line.slope_at(line.at(alpha))
    yield alpha > 0
    yield at_most(line.objective.f(line.at(alpha)), line.bound(alpha))
    yield below(0, 1) if _is_longest(line, alpha) else at_most(least, slope)
    if line.rule == "strong-wolfe":
        yield at_most(slope, -least)
    if line.longest is not None:
        yield at_most(alpha, line.longest)


def _fault(line: Line, least: Scalar, alpha: Scalar) -> str | None:
    if not 0 < alpha <= line.cut(alpha):
        return "not-a-step"
    found = _trial(line, alpha, least).verdict
    return "armijo-fails" if found in ("too-high", "outside") else _FAULTS.get(found)


def _inferred(s: Searching, line: Line, written: Written) -> Iterator[Scalar]:
    """The step that comes nearest to the next iterate as it was written; on a quadratic, g shows it too."""
    following, moves = written(Searching.x, line.k + 1), getattr(type(s), "delta", None)
    move = following - line.x if following is not None else moves and written(moves, line.k)
    if move is not None:
        yield dot(move, line.d) / dot(line.d, line.d)
    elif (g := written(Searching.g, line.k + 1)) is not None and line.objective.quadratic:
        change = line.objective.quadratic[0] @ line.d
        yield dot(g - line.g, change) / dot(change, change)


def _any_wolfe_step(s: Searching, k: int) -> Free | None:
    if not s.line.rule.endswith("wolfe"):
        return None
    test = s.line, s.given.c2 * s.line.slope
    infer = partial(_inferred, s, s.line)
    return Free(conditions=partial(_conditions, *test), fault=partial(_fault, *test), infer=infer)


Searching.alpha.free(_any_wolfe_step)
Searching.alpha.after(lambda s, k: s.remark("wolfe.any-step", s.line.rule.endswith("wolfe")))
