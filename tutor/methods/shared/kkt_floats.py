"""KKT points in floating point, for the cases that cannot be solved exactly. Nothing says that all are found."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np
import sympy as sp

from tutor.algebra.equality import Undecided
from tutor.algebra.formulas import Undefined, compiled, jacobian
from tutor.algebra.noise import NOISE
from tutor.algebra.solving.floating import is_finite, root_from, scattered
from tutor.algebra.solving.points import Point
from tutor.algebra.solving.recognition import lookalike
from tutor.methods.shared.kkt_cases import Case
from tutor.methods.shared.optimality import Program, is_defined
from tutor.notation.values import vector

Compiled = Callable[[np.ndarray], np.ndarray]

_SPANS = [(0, 1), (-1, 2), (0, 4), (-4, 8), (-12, 24), (0, 50)] * 4
_RUNS = 500
_KEPT = 8
"""Of one case, the lowest: a periodic function has no end of them."""
_ON_FACE = 1e-4
"""Loose, as it only chooses the cases that start from a local minimiser."""


def solve_in_floats(P: Program, cases: Sequence[Case]) -> None:
    """Runs Newton-like iterations on each case from local minimisers and from scattered points, the same every time."""
    n, unknowns = len(P.x), P.x + P.multipliers
    equations = vector([*P.stationarity, *P.g, *P.h])
    F, J = compiled(equations, unknowns), compiled(jacobian(equations, unknowns), unknowns, True)
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        starts = scattered(n, _SPANS)
        minimisers = list(_local_minimisers(P, starts))
        for case in cases:
            near = {tuple(x.round(3)): x for x, face in minimisers if face >= set(case.active)}
            roots = (_root(case, F, J, x) for x in [*near.values(), *starts[: _RUNS // len(cases)]])
            distinct = {tuple(z[:n].round(5)): z for z in roots if z is not None}
            _record(case, distinct.values())


def _local_minimisers(P: Program, starts: list[np.ndarray]) -> Iterator[tuple[np.ndarray, set[int]]]:
    """Each with its active set."""
    from scipy.optimize import minimize

    f, slack, h = (compiled(part, P.x) for part in (P.f, -vector(P.g), vector(P.h)))
    constraints = [{"type": "ineq", "fun": slack}] * bool(P.g)
    constraints += [{"type": "eq", "fun": h}] * bool(P.h)
    for start in starts:
        x = minimize(f, start, method="SLSQP", constraints=constraints, options={"ftol": NOISE}).x
        if is_finite(x):
            yield x, set(np.flatnonzero(abs(slack(x)) < _ON_FACE))


def _root(case: Case, F: Compiled, J: Compiled, start: np.ndarray) -> np.ndarray | None:
    """The case's unknowns at a root; None if the iteration fails, or only creeps along an asymptote."""
    n = len(start)
    used = [*range(n), *(k for k, m in enumerate(case.multipliers, n) if m != 0)]

    def system(z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        full = np.zeros(n + len(case.multipliers))
        full[used] = z
        return F(full)[used], J(full)[np.ix_(used, used)]

    z = np.append(start, np.zeros(len(used) - n))
    values, slopes = system(z)
    if not is_finite(values, slopes):
        return None
    z[n:] = np.linalg.lstsq(slopes[:n, n:], -values[:n], rcond=None)[0]
    if (root := root_from(system, z)) is None:
        return None
    underflow = not system(root)[1][:n].any(axis=1).all() and abs(root[:n]).max() > 20
    return None if underflow else root


def _record(case: Case, roots: Iterable[np.ndarray]) -> None:
    P, found = case.P, case.solutions
    cleaned = (np.where(abs(z) < NOISE / 10, 0.0, z) for z in roots)
    points = [Point(dict(zip(case.unknowns, map(sp.Float, z), strict=True))) for z in cleaned]
    points = [point for point in points if is_defined(point, P.f, *P.g)]
    points.sort(key=lambda p: (float(f"{p.approximate(P.f):.9g}"), sum(p[x] ** 2 for x in P.x)))
    for point in points:
        is_kkt = all(point.sign(c) >= 0 for c in case.conditions)
        kept, most = (found.points, _KEPT) if is_kkt else (found.rejected, 2)
        if len(kept) >= most or any(point.agrees(other, P.x) for other in kept):
            continue
        if is_kkt:
            point = _in_closed_form(case, point) or point
            case.keep(point)
        kept.append(point)


def _in_closed_form(case: Case, point: Point) -> Point | None:
    """The same solution exactly, if its coordinates look like simple numbers and those prove to be a solution."""
    P = case.P
    guessed = {x: guess for x in P.x if (guess := lookalike(float(point[x]))) is not None}
    if len(guessed) < len(P.x):
        return None
    try:
        site = P.at(guessed.values())
        if not site.is_feasible or not set(case.active) <= set(site.active) or site.multipliers is None:
            return None
        known = dict(zip(P.multipliers, site.multipliers, strict=True))
        exact = Point(guessed | {m: known[m] for m in case.unknowns[len(guessed) :]})
        return exact if all(exact.sign(equation) == 0 for equation in case.equations) else None
    except (Undecided, Undefined, OverflowError):
        return None
