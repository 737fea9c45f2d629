"""The step rule AM1 of conjugate gradients: Armijo's, which also asks that the next direction descend well."""

from collections.abc import Callable, Sequence

from tutor.methods.shared.armijo import abridged, shortening, state_armijo, verdict
from tutor.methods.shared.line import Line, Searching, Trial
from tutor.worksheet import Breakdown, Message, narration
from tutor.worksheet.functions import defined
from tutor.worksheet.operations import dot, is_zero, kernel
from tutor.worksheet.terms import Scalar, Vector


def am1(beta_of: Callable[[Vector, Line], Scalar | None], sigma: Scalar, s: Searching, line: Line) -> Scalar:
    s.require_descent()
    line.rule, rows = "am1", []
    for trial in shortening(s, line, s.let("s", abs(line.slope) / dot(line.d, line.d))):
        slope, bound, passes = None, None, False
        if (g := _gradient(line, trial, trial.x)) is not None:
            beta = beta_of(g, line)
            d = -g if beta is None else -g + beta * line.d
            slope, bound = dot(g, d), -(sigma * dot(g, g))
            passes = is_zero(g) or bool(trial.decreases and slope < bound)
        word = Message("armijo.accepted" if passes else "am1.too-flat") if passes or trial.decreases else verdict(trial)
        rows.append((trial.alpha, trial.f, trial.bound, slope, bound, word))
        if passes:
            break
    _show_trials(s, line, rows)
    if not passes:
        raise Breakdown("line-search-failed", "armijo.no-step", count=len(rows))
    return trial.alpha


@kernel
def _gradient(line: Line, trial: Trial, x: Vector) -> Vector | None:
    return None if trial.f is None else defined(line.gradient, x)


@_gradient.in_floats
def _only_where_lower(line: Line, trial: Trial, x: Vector) -> Vector | None:
    """Elsewhere a gradient of 0 may be an underflow."""
    return defined(line.gradient, x) if trial.decreases else None


@narration
def _show_trials(s: Searching, line: Line, rows: Sequence[Sequence[object]]) -> None:
    state_armijo(s, line, "am1.test")
    s.table(("α", "f", Message("armijo.bound"), "g^T d", "-σ\\,g^T g", None), abridged(rows))
