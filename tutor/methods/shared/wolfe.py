"""Wolfe's rules: any step that lowers f by enough and is not too short. It is found by narrowing a bracket."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from tutor.methods.shared.armijo import abridged, state_armijo, verdict
from tutor.methods.shared.line import Line, Searching, Trial
from tutor.worksheet import Breakdown, Condition, Free, Message, Written, at_most, below, narration
from tutor.worksheet.functions import defined
from tutor.worksheet.operations import dot, kernel
from tutor.worksheet.rewriting import constant
from tutor.worksheet.terms import ZERO, Fact, Scalar

MAX_TRIALS = 100
_ONE = Scalar(1)
_FAULTS = {"too-high": "armijo-fails", "too-short": "step-too-short", "too-long": "step-too-long"}


class Probe(NamedTuple):
    """A trial, φ′ there if it was needed and exists, and the key of what was found."""

    trial: Trial
    slope: Scalar | None
    found: str


def wolfe(s: Searching, line: Line, strong: bool = False) -> Scalar:
    """An acceptable step always lies between the last one that was too short and the last that was too long."""
    s.require_descent()
    line.rule = "strong-wolfe" if strong else "wolfe"
    c1, c2, alpha = s.carry(s.given.c1), s.carry(s.given.c2), s.carry(_ONE)
    short, long = Probe(Trial(s.carry(ZERO), line.x, line.f, line.f, True), line.slope, "too-short"), None
    probes = []
    for _ in range(MAX_TRIALS):
        end = line.longest if line.longest is not None and alpha >= line.longest else None
        probe = _probe(line, alpha if end is None else s.carry(end), c1, c2)
        if end is not None and probe.found == "too-short":
            probe = probe._replace(found="accepted")
        probes.append(probe)
        if probe.found == "accepted":
            break
        before = short
        short, long = (probe, long) if probe.found == "too-short" else (short, probe)
        alpha = constant(_further(line, before, short) if long is None else _between(line, short, long))
    _show_probes(s, line, probes)
    if probe.found != "accepted":
        is_steep = all(one.found == "too-short" for one in probes)
        raise Breakdown(
            "line-search-failed", "wolfe.never-flattens" if is_steep else "wolfe.no-step", count=len(probes)
        )
    return probe.trial.alpha


def strong_wolfe(s: Searching, line: Line) -> Scalar:
    return wolfe(s, line, strong=True)


def _probe(line: Line, alpha: Scalar, c1: Scalar, c2: Scalar) -> Probe:
    trial = line.trial(alpha, c1)
    if not trial.decreases:
        return Probe(trial, None, "too-high")
    if (slope := defined(lambda x: dot(line.gradient(x), line.d), trial.x)) is None:
        return Probe(trial, None, "no-slope")
    if slope < (least := c2 * line.slope):
        return Probe(trial, slope, "too-short")
    return Probe(trial, slope, "too-long" if line.rule == "strong-wolfe" and slope > -least else "accepted")


@kernel
def _further(line: Line, before: Probe, short: Probe) -> Scalar:
    return 2 * short.trial.alpha


@_further.in_floats
def _by_secant(line: Line, before: Probe, short: Probe) -> Scalar:
    """Where the secant of φ′ vanishes, within reason."""
    assert before.slope is not None and short.slope is not None
    a, b, p, q = map(float, (before.trial.alpha, short.trial.alpha, before.slope, short.slope))
    root = b + (b - a) * q / (p - q) if q > p else math.inf
    return Scalar.floating(min(max(root, 1.2 * b), 8 * b))


@kernel
def _between(line: Line, short: Probe, long: Probe) -> Scalar:
    return (short.trial.alpha + long.trial.alpha) / 2


@_between.in_floats
def _by_parabola(line: Line, short: Probe, long: Probe) -> Scalar:
    """The least point of a parabola, kept away from the ends."""
    assert short.slope is not None and short.trial.f is not None
    a, slope, bend = float(short.trial.alpha), float(short.slope), 0.0
    width = float(long.trial.alpha) - a
    if long.slope is not None:
        bend = float(long.slope) - slope
    elif long.trial.f is not None and width:
        bend = 2 * (float(long.trial.f - short.trial.f) / width - slope)
    return Scalar.floating(a + width * (min(max(-slope / bend, 0.1), 0.9) if bend > 0 else 0.5))


@narration
def _show_probes(s: Searching, line: Line, probes: list[Probe]) -> None:
    least = s.given.c2 * line.slope
    state_armijo(s, line, f"wolfe.{line.rule}", limit=(least if line.rule == "wolfe" else -least).value)
    s.say("wolfe.bracket", len(probes) > 1)
    rows = []
    for trial, slope, found in probes:
        word = Message(f"wolfe.{found}") if trial.decreases and found != "accepted" else verdict(trial)
        rows.append((trial.alpha, trial.f, trial.bound, slope, word))
    s.table(("α", "φ(α)", Message("armijo.bound"), "φ'(α)", None), abridged(rows))
    if found == "accepted":
        s.picture(lambda: line.picture(trial.alpha, s.given.c1, [probe.trial for probe in probes[:-1]]))


def _any_wolfe_step(s: Searching, k: int) -> Free | None:
    line, c1, c2 = s.line, s.given.c1, s.given.c2

    def conditions(alpha: Scalar) -> Iterator[Condition | Fact]:
        slope = dot(line.gradient(line.at(alpha)), line.d)
        yield alpha > 0
        yield at_most(line.objective.f(line.at(alpha)), line.f + c1 * alpha * line.slope)
        at_end = line.longest is not None and alpha >= line.longest
        yield below(0, 1) if at_end else at_most(c2 * line.slope, slope)
        if line.rule == "strong-wolfe":
            yield at_most(slope, -c2 * line.slope)
        if line.longest is not None:
            yield at_most(alpha, line.longest)

    def fault(alpha: Scalar) -> str | None:
        if not alpha > 0 or (line.longest is not None and alpha > line.longest):
            return "not-a-step"
        return _FAULTS.get(_probe(line, alpha, c1, c2).found)

    def infer(written: Written) -> Iterator[Scalar]:
        """The step that comes nearest to the next iterate as it was written; on a quadratic, g shows it too."""
        following, moves = written(Searching.x, k + 1), getattr(type(s), "delta", None)
        move = following - line.x if following is not None else moves and written(moves, k)
        if move is not None:
            yield dot(move, line.d) / dot(line.d, line.d)
        elif (g := written(Searching.g, k + 1)) is not None and line.objective.quadratic:
            change = line.objective.quadratic[0] @ line.d
            yield dot(g - line.g, change) / dot(change, change)

    return Free(conditions=conditions, infer=infer, fault=fault) if line.rule.endswith("wolfe") else None


Searching.alpha.free(_any_wolfe_step)
Searching.alpha.after(lambda s, k: s.remark("wolfe.any-step", s.line.rule.endswith("wolfe")))
