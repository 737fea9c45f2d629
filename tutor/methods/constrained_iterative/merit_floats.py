"""The local minimisers of a merit function in floating point, by Newton's method from several starts.

The weight is reached by stages, each starting from the last, since a stiff function defeats a cold start.
"""

import math
from functools import lru_cache

import numpy as np
import sympy as sp

from tutor.algebra import formulas
from tutor.algebra.minimising.newton import MAX_STEPS, Descent, cold_starts, descend
from tutor.algebra.noise import SEARCH
from tutor.methods.constrained_iterative.merit import Merit, Piece
from tutor.notation.values import vector
from tutor.worksheet.terms import Array

_STIFFEST_COLD_START = 10**4
_STIFFEST = 10**16
_APART = 10**4 * SEARCH
_PATIENCE = 2
"""So many starts may fail to settle before the others get fewer steps."""


class Floats:
    """A merit function on NumPy vectors. Its value is NaN outside its domain."""

    def __init__(self, merit: Merit) -> None:
        x, constraints = merit.variables, vector(merit.g + merit.h)
        self.kind, self.r, self.count = merit.kind, float(merit.weight), len(merit.g)
        self.m = np.array([float(m) for m in merit.shifts])
        self.floor = np.where(np.arange(len(self.m)) < self.count, -self.m / (2 * self.r), -np.inf)
        self.f, self.c = formulas.compiled(merit.f, x), formulas.compiled(constraints, x)
        self.df = formulas.compiled(formulas.gradient(merit.f, x), x)
        self.d2f = formulas.compiled(formulas.hessian(merit.f, x), x, True)
        self.dc = formulas.compiled(formulas.jacobian(constraints, x), x, True)
        curved = [(i, c) for i, c in enumerate(constraints) if merit.degree(c) > 1]
        self.d2c = [(i, formulas.compiled(formulas.hessian(c, x), x, True)) for i, c in curved]

    def value(self, x: Array) -> float:
        c, r = self.c(x), self.r
        if self.kind == "quadratic":
            c = np.maximum(c, self.floor)
            return self.f(x) + float(self.m @ c + r * c @ c)
        if not (c < 0).all():
            return math.nan
        return self.f(x) - r * float(np.log(-c).sum() if self.kind == "log" else (1 / c).sum())

    def derivatives(self, x: Array) -> tuple[Array, Array]:
        """The gradient and the Hessian."""
        c, r, J = self.c(x), self.r, self.dc(x).reshape(len(self.m), len(x))
        if self.kind == "quadratic":
            first, second = (self.m + 2 * r * c) * (c > self.floor), 2 * r * (c > self.floor)
        else:
            first, second = (-r / c, r / c**2) if self.kind == "log" else (r / c**2, -2 * r / c**3)
        return self.df(x) + first @ J, self.d2f(x) + (J.T * second) @ J + sum(first[i] * H(x) for i, H in self.d2c)

    def steepness(self, x: Array) -> float:
        return abs(self.df(x)).max()

    def piece(self, x: tuple[float, ...]) -> Piece:
        counts = self.c(np.array(x)) > self.floor
        return tuple(i for i in range(self.count) if counts[i] or self.kind != "quadratic")


@lru_cache(maxsize=512)
def descents(merit: Merit) -> list[Descent]:
    """The distinct ends, the lowest first. A convex function needs only one that has settled."""
    softer = descents(merit.with_stiffness(min(merit.stiffness / 10, _STIFFEST))) if merit.stiffness > 10 else []
    starts = [end.x for end in softer if end.settled]
    if not starts or merit.stiffness <= _STIFFEST_COLD_START:
        starts += [*filter(None, [merit.start]), *cold_starts(len(merit.variables))]
    ends: list[Descent] = []
    failures = 0
    with np.errstate(all="ignore"):
        function = Floats(merit)
        for seed in starts:
            is_outside = merit.is_barrier and math.isnan(function.value(np.array(seed)))
            x = _phase_one(merit.g, merit.variables, seed) if is_outside else np.array(seed)
            if not math.isfinite(function.value(x)):
                continue
            end = descend(function, x, MAX_STEPS if failures < _PATIENCE else MAX_STEPS // 10)
            failures += not end.settled
            if not any(end.settled == other.settled and math.dist(end.x, other.x) < _APART for other in ends):
                ends.append(end)
            if merit.is_convex and (end.settled or failures == _PATIENCE):
                return [end] if end.settled else sorted(ends)
    return sorted(ends)


@lru_cache(maxsize=256)
def _phase_one(g: tuple[sp.Expr, ...], variables: formulas.Variables, start: tuple[float, ...]) -> Array:
    """A point with all g < 0, by minimising the sum of max(0, g + margin)² for ever smaller margins; else the start."""
    x = np.array(start)
    for margin in (sp.Rational(1, 100**k) for k in range(6)):
        function = Floats(Merit(sp.S.Zero, variables, g, (), sp.S.One, multipliers=(2 * margin,) * len(g)))
        if not math.isfinite(function.value(x)):
            break
        x = np.array(descend(function, x).x)
        if (function.c(x) < -1e-3 * float(margin)).all():
            return x
    return np.array(start)
