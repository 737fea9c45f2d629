"""KKT points in floating point, for the cases that cannot be solved exactly. Nothing says that all are found."""

import math
import warnings
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import sympy as sp

from tutor.algebra.equality import Undecided
from tutor.algebra.formulas import Undefined, compiled, jacobian
from tutor.algebra.solving.points import Point
from tutor.methods.constrained.cases import Case, is_defined
from tutor.methods.constrained.conditions import Program, Site
from tutor.notation.values import vector

_STARTS = 24
_RUNS = 500
_KEPT = 8
"""Of one case, the lowest: a periodic function has no end of them."""
_CLOSED_FORMS = (
    (lambda v: v, lambda r: r),
    (lambda v: v / math.pi, lambda r: r * sp.pi),
    (lambda v: v * abs(v), lambda r: sp.sign(r) * sp.sqrt(abs(r))),
    (math.exp, sp.log),
    (math.log, sp.exp),
    (lambda v: math.exp(math.exp(v)), lambda r: sp.log(sp.log(r))),
)


def solve_in_floats(program: Program, cases: Sequence[Case]) -> None:
    """Runs Newton-like iterations on each case from local minimisers and from scattered points, the same every time."""
    import numpy as np

    search = _Search(program)
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        starts = search.starts()
        minimisers = [x for x in map(search.descend, starts) if np.isfinite(x).all()]
        faces = [set(np.flatnonzero(abs(search.g(x)) < 1e-4)) for x in minimisers]
        for case in cases:
            near = [x for x, face in zip(minimisers, faces, strict=True) if face >= set(case.active)]
            distinct = list({tuple(x.round(3)): x for x in near}.values())
            roots = (search.root(case, x) for x in distinct + starts[: _RUNS // len(cases)])
            _record(case, {tuple(root[: len(program.x)].round(5)): root for root in roots if root is not None})


def _record(case: Case, roots: dict[Any, Any]) -> None:
    program, found = case.program, case.solutions
    points = [Point(dict(zip(case.unknowns, map(_float, root), strict=True))) for root in roots.values()]
    points = [point for point in points if all(is_defined(c, point) for c in (program.f, *program.g))]
    points.sort(key=lambda p: (float(f"{p.approximate(program.f):.9g}"), sum(p[x] ** 2 for x in program.x)))
    for point in points:
        allowed = all(point.sign(condition) >= 0 for condition in case.conditions)
        kept = found.points if allowed else found.rejected
        if len(kept) < (_KEPT if allowed else 2) and not any(point.agrees(other, program.x) for other in kept):
            kept.append(_in_closed_form(case, point) or point if allowed else point)


def _float(number: float) -> sp.Expr:
    return sp.Float(0.0 if abs(number) < 1e-13 else number)


class _Search:
    def __init__(self, program: Program) -> None:
        x, everything = program.x, program.x + program.multipliers
        self.program, self.n, self.m = program, len(x), len(program.g)
        self.f, self.g, self.h = (compiled(part, x) for part in (program.f, vector(program.g), vector(program.h)))
        system = vector([*program.stationarity, *program.g, *program.h])
        self.F, self.J = compiled(system, everything), compiled(jacobian(system, everything), everything, True)

    def starts(self) -> list[Any]:
        from random import Random

        import numpy as np

        draw = Random(0)
        spans = [(0, 1), (-1, 2), (0, 4), (-4, 8), (-12, 24), (0, 50)] * (_STARTS // 6)
        return [np.array([low + width * draw.random() for _ in range(self.n)]) for low, width in spans]

    def descend(self, start: Any) -> Any:
        from scipy.optimize import minimize

        constraints = [{"type": "ineq", "fun": lambda x: -self.g(x)}] * bool(self.m)
        constraints += [{"type": "eq", "fun": self.h}] * bool(self.program.h)
        return minimize(self.f, start, method="SLSQP", constraints=constraints, options={"ftol": 1e-12}).x

    def root(self, case: Case, start: Any) -> Any:
        """The case's unknowns at a root; None if the iteration fails, or only creeps along an asymptote."""
        import numpy as np
        from scipy.optimize import root

        n, size = self.n, self.n + len(case.multipliers)
        used = [*range(n), *(n + k for k, multiplier in enumerate(case.multipliers) if multiplier != 0)]

        def system(z: Any) -> tuple[Any, Any]:
            full = np.zeros(size)
            full[used] = z
            return self.F(full)[used], self.J(full)[np.ix_(used, used)]

        z = np.append(start, np.zeros(len(used) - n))
        F, J = system(z)
        if not (np.isfinite(F).all() and np.isfinite(J).all()):
            return None
        z[n:] = np.linalg.lstsq(J[:n, n:], -F[:n], rcond=None)[0]
        z = root(system, z, jac=True, method="lm", options={"xtol": 1e-15, "ftol": 1e-15, "maxiter": 80}).x
        F, J = system(z)
        if not (np.isfinite(J).all() and abs(F).max() < 1e-10 and abs(z).max() < 1e7):
            return None
        scale = np.maximum(abs(J).max(axis=1), 1e-300)
        step = np.linalg.lstsq(J / scale[:, None], F / scale, rcond=None)[0]
        underflow = not J[:n].any(axis=1).all() and abs(z[:n]).max() > 20
        return z if abs(step).max() < 1e-7 and not underflow else None


def _in_closed_form(case: Case, point: Point) -> Point | None:
    """The same solution exactly, if its coordinates look like simple numbers and those prove to be a solution."""
    program = case.program
    guessed = {x: guess for x in program.x if (guess := next(_guesses(float(point[x])), None)) is not None}
    if len(guessed) < len(program.x):
        return None
    try:
        site = Site(program, Point(guessed))
        if not site.is_feasible or not set(case.active) <= set(site.active) or site.multipliers is None:
            return None
        known = dict(zip(program.multipliers, site.multipliers, strict=True))
        exact = Point(guessed | {m: known[m] for m in case.unknowns[len(guessed) :]})
        return exact if all(exact.sign(equation) == 0 for equation in case.equations) else None
    except (Undecided, Undefined, OverflowError):
        return None


def _guesses(value: float) -> Iterator[sp.Expr]:
    for inverse, form in _CLOSED_FORMS:
        try:
            inner = inverse(value)
        except (ValueError, OverflowError):
            continue
        ratio = Fraction(inner).limit_denominator(200)
        if abs(inner - ratio) < 1e-9 and abs(inner) < 1e4 and (ratio or abs(value) < 1e-9):
            yield form(sp.Rational(ratio))
