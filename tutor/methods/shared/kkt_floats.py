"""KKT points in floating point, for the cases that cannot be solved exactly. Nothing says that all are found."""

import warnings
from collections.abc import Sequence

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

_SPANS = [(0, 1), (-1, 2), (0, 4), (-4, 8), (-12, 24), (0, 50)] * 4
_RUNS = 500
_KEPT = 8
"""Of one case, the lowest: a periodic function has no end of them."""


def solve_in_floats(P: Program, cases: Sequence[Case]) -> None:
    """Runs Newton-like iterations on each case from local minimisers and from scattered points, the same every time."""
    search = _Search(P)
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        starts = scattered(len(P.x), _SPANS)
        minimisers = [x for x in map(search.descend, starts) if np.isfinite(x).all()]
        faces = [set(np.flatnonzero(abs(search.g(x)) < 1e-4)) for x in minimisers]
        for case in cases:
            near = [x for x, face in zip(minimisers, faces, strict=True) if face >= set(case.active)]
            distinct = list({tuple(x.round(3)): x for x in near}.values())
            roots = (search.root(case, x) for x in distinct + starts[: _RUNS // len(cases)])
            _record(case, {tuple(root[: len(P.x)].round(5)): root for root in roots if root is not None})


def _record(case: Case, roots: dict[tuple[float, ...], np.ndarray]) -> None:
    P, found = case.program, case.solutions
    points = [Point(dict(zip(case.unknowns, map(_float, root), strict=True))) for root in roots.values()]
    points = [point for point in points if is_defined(point, P.f, *P.g)]
    points.sort(key=lambda p: (float(f"{p.approximate(P.f):.9g}"), sum(p[x] ** 2 for x in P.x)))
    for point in points:
        allowed = all(point.sign(condition) >= 0 for condition in case.conditions)
        kept = found.points if allowed else found.rejected
        if len(kept) < (_KEPT if allowed else 2) and not any(point.agrees(other, P.x) for other in kept):
            kept.append(_in_closed_form(case, point) or point if allowed else point)
            if allowed:
                case.keep(kept[-1])


def _float(number: float) -> sp.Expr:
    return sp.Float(0.0 if abs(number) < NOISE / 10 else number)


class _Search:
    def __init__(self, P: Program) -> None:
        x, everything = P.x, P.x + P.multipliers
        self.program, self.n, self.m = P, len(x), len(P.g)
        self.f, self.g, self.h = (compiled(part, x) for part in (P.f, vector(P.g), vector(P.h)))
        system = vector([*P.stationarity, *P.g, *P.h])
        self.F, self.J = compiled(system, everything), compiled(jacobian(system, everything), everything, True)

    def descend(self, start: np.ndarray) -> np.ndarray:
        from scipy.optimize import minimize

        constraints = [{"type": "ineq", "fun": lambda x: -self.g(x)}] * bool(self.m)
        constraints += [{"type": "eq", "fun": self.h}] * bool(self.program.h)
        return minimize(self.f, start, method="SLSQP", constraints=constraints, options={"ftol": 1e-12}).x

    def root(self, case: Case, start: np.ndarray) -> np.ndarray | None:
        """The case's unknowns at a root; None if the iteration fails, or only creeps along an asymptote."""
        n, size = self.n, self.n + len(case.multipliers)
        used = [*range(n), *(n + k for k, multiplier in enumerate(case.multipliers) if multiplier != 0)]

        def system(z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            full = np.zeros(size)
            full[used] = z
            return self.F(full)[used], self.J(full)[np.ix_(used, used)]

        z = np.append(start, np.zeros(len(used) - n))
        F, J = system(z)
        if not is_finite(F, J):
            return None
        z[n:] = np.linalg.lstsq(J[:n, n:], -F[:n], rcond=None)[0]
        if (root := root_from(system, z)) is None:
            return None
        underflow = not system(root)[1][:n].any(axis=1).all() and abs(root[:n]).max() > 20
        return None if underflow else root


def _in_closed_form(case: Case, point: Point) -> Point | None:
    """The same solution exactly, if its coordinates look like simple numbers and those prove to be a solution."""
    P = case.program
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
