"""Wolfe's rules: any step that lowers f by enough and is not too short. It is found by narrowing a bracket."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from tutor.methods.descent.backtracking import abridged, number_in, state_armijo, verdict
from tutor.methods.descent.line import Line, Trial, defined
from tutor.worksheet import Breakdown, Free, Message, Quantity, Sheet, Term, at_most, below, dot, term, value_of
from tutor.worksheet.choices import Condition

MAX_TRIALS = 100


class Probe(NamedTuple):
    """A trial, φ′ there if it was needed and exists, and the key of what was found."""

    trial: Trial
    slope: Quantity
    found: str


def wolfe(sheet: Sheet, line: Line, strong: bool = False) -> Quantity:
    line.require_descent()
    number = number_in(sheet)
    c1, c2 = number(sheet.inputs.c1), number(sheet.inputs.c2)
    probes = list(_search(line, c1, c2, strong, number))
    if sheet.narrating:
        _explain(sheet, line, probes, c2, strong)
    if probes[-1].found != "accepted":
        key = "searches.never-flattens" if all(p.found == "too-short" for p in probes) else "searches.no-wolfe-step"
        raise Breakdown("line-search-failed", key, count=len(probes))
    if sheet.bare:
        return probes[-1].trial.alpha
    free = Free(
        conditions=lambda a: _conditions(line, a, c1, c2, strong),
        infer=lambda written: _inferred(line, written),
        fault=lambda a: _fault(line, a, c1, c2, strong),
    )
    alpha = sheet.step(line.name, probes[-1].trial.alpha, free=free)
    sheet.remark("searches.any-wolfe-step")
    if line.k == 0:
        sheet.picture(lambda: line.picture(alpha, c1, [probe.trial for probe in probes[:-1]]))
    return alpha


def strong_wolfe(sheet: Sheet, line: Line) -> Quantity:
    return wolfe(sheet, line, strong=True)


def _search(line: Line, c1: Quantity, c2: Quantity, strong: bool, number: Callable[..., Quantity]) -> Iterator[Probe]:
    """An acceptable step always lies between the last one that was too short and the last that was too long."""
    longest = None if line.longest is None else number(line.longest)
    short, long = Probe(Trial(number(0), line.x, line.f, line.f, True), line.slope, "too-short"), None
    alpha = number(1)
    for _ in range(MAX_TRIALS):
        at_end = longest is not None and alpha >= longest
        probe = _probe(line, longest if at_end else alpha, c1, c2, strong)
        if at_end and probe.found == "too-short":
            probe = probe._replace(found="accepted")
        yield probe
        if probe.found == "accepted":
            return
        before = short
        short, long = (probe, long) if probe.found == "too-short" else (short, probe)
        alpha = number(value_of(_further(before, short) if long is None else _between(short, long)))


def _probe(line: Line, alpha: Quantity, c1: Quantity, c2: Quantity, strong: bool) -> Probe:
    trial = line.trial(alpha, c1)
    if not trial.decreases:
        return Probe(trial, None, "too-high")
    g = defined(line.gradient, trial.x)
    slope = None if g is None else dot(g, line.d)
    if slope is None or slope != slope:
        return Probe(trial, None, "no-slope")
    if slope < c2 * line.slope:
        return Probe(trial, slope, "too-short")
    return Probe(trial, slope, "too-long" if strong and slope > -c2 * line.slope else "accepted")


def _further(before: Probe, short: Probe) -> Quantity:
    """By hand twice as far. In floats, where the secant of φ′ vanishes, within reason."""
    a, b = before.trial.alpha, short.trial.alpha
    if isinstance(b, Term):
        return 2 * b
    root = b + (b - a) * short.slope / (before.slope - short.slope) if short.slope > before.slope else math.inf
    return min(max(root, 1.2 * b), 8 * b)


def _between(short: Probe, long: Probe) -> Quantity:
    """By hand the midpoint. In floats the least point of a parabola, kept away from the ends."""
    a, width = short.trial.alpha, long.trial.alpha - short.trial.alpha
    if isinstance(a, Term) or long.trial.f is None:
        return a + width / 2
    if long.slope is not None:
        bend = long.slope - short.slope
    else:
        bend = 2 * ((long.trial.f - short.trial.f) / width - short.slope) if width else 0
    return a + width * (min(max(-short.slope / bend, 0.1), 0.9) if bend > 0 else 0.5)


def _conditions(line: Line, alpha: Term, c1: Term, c2: Term, strong: bool) -> Iterator[Condition | bool]:
    x = line.x + alpha * line.d
    slope = dot(line.gradient(x), line.d)
    yield alpha > 0
    yield at_most(line.objective.f(x), line.f + c1 * alpha * line.slope)
    at_end = line.longest is not None and alpha >= line.longest
    yield below(0, 1) if at_end else at_most(c2 * line.slope, slope)
    if strong:
        yield at_most(slope, -c2 * line.slope)
    if line.longest is not None:
        yield at_most(alpha, line.longest)


def _fault(line: Line, alpha: Term, c1: Term, c2: Term, strong: bool) -> str | None:
    if not alpha > 0 or (line.longest is not None and alpha > line.longest):
        return "not-a-step"
    slips = {"too-high": "armijo-fails", "too-short": "step-too-short", "too-long": "step-too-long"}
    return slips.get(_probe(line, alpha, c1, c2, strong).found)


def _inferred(line: Line, written: Callable[[str], Term | None]) -> Iterator[Term]:
    """The step that brings x nearest to the next iterate as the student wrote it; on a quadratic, g shows it too."""
    following = written(f"x_{line.k + 1}")
    move = written(f"delta_{line.k}") if following is None else following - line.x
    if move is not None:
        yield dot(move, line.d) / dot(line.d, line.d)
    elif (g := written(f"g_{line.k + 1}")) is not None and line.objective.quadratic is not None:
        change = term(line.objective.quadratic[0]) @ line.d
        yield dot(g - line.g, change) / dot(change, change)


def _explain(sheet: Sheet, line: Line, probes: list[Probe], c2: Term, strong: bool) -> None:
    least = term((c2 * line.slope).value)
    key = "searches.strong-wolfe" if strong else "searches.wolfe"
    state_armijo(sheet, line, key, limit=(-least if strong else least).value)
    if len(probes) > 1:
        sheet.say("searches.bracket")
    rows = [
        (trial.alpha, trial.f, trial.bound, slope, Message(f"searches.{found}") if trial.decreases else verdict(trial))
        for trial, slope, found in probes
    ]
    sheet.table(("α", "φ(α)", Message("searches.bound"), "φ'(α)", None), abridged(rows))
