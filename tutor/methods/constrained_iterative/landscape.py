"""The local minimisers of a merit function in floating point, by Newton's method from several starts.

The weight is reached by stages, each starting from the last, since a stiff function defeats a cold start.
"""

import math
from functools import lru_cache
from random import Random
from typing import Any, NamedTuple

import sympy as sp

from tutor.algebra import formulas
from tutor.methods.constrained_iterative.merit import Merit, Piece
from tutor.notation.values import vector

_FAR = 1e12
_STARTS = 24
_STIFFEST_COLD_START = 10**4
_STIFFEST = 10**16
_MAX_STEPS = 500
_MAX_STALLS = 8
_PATIENCE = 2
"""So many starts may fail to settle before the others get fewer steps."""


class Descent(NamedTuple):
    """Where Newton's method ends from one start."""

    value: float
    x: tuple[float, ...]
    settled: bool = False
    """At a local minimiser, as far as double precision can tell."""
    resolved: bool = False
    """The gradient is small, so that the multipliers computed from x mean something."""
    flat: bool = False
    """The Hessian is singular."""


class Floats:
    """A merit function on NumPy vectors. Its value is NaN outside its domain."""

    def __init__(self, merit: Merit) -> None:
        import numpy as np

        x, constraints = merit.variables, vector(merit.g + merit.h)
        self.kind, self.r, self.count = merit.kind, float(merit.weight), len(merit.g)
        self.m = np.array([float(m) for m in merit.shifts])
        self.floor = np.where(np.arange(len(self.m)) < self.count, -self.m / (2 * self.r), -np.inf)
        self.f, self.c = formulas.compiled(merit.f, x), formulas.compiled(constraints, x)
        self.df = formulas.compiled(formulas.gradient(merit.f, x), x)
        self.d2f = formulas.compiled(formulas.hessian(merit.f, x), x, True)
        self.dc = formulas.compiled(formulas.jacobian(constraints, x), x, True)
        curved = [(i, c) for i, c in enumerate(constraints) if formulas.degree(c, x) not in (0, 1)]
        self.d2c = [(i, formulas.compiled(formulas.hessian(c, x), x, True)) for i, c in curved]

    def value(self, x: Any) -> float:
        import numpy as np

        c, r = self.c(x), self.r
        if self.kind == "quadratic":
            c = np.maximum(c, self.floor)
            return self.f(x) + float(self.m @ c + r * c @ c)
        if not (c < 0).all():
            return math.nan
        return self.f(x) - r * float(np.log(-c).sum() if self.kind == "log" else (1 / c).sum())

    def derivatives(self, x: Any) -> tuple[Any, Any]:
        """The gradient and the Hessian."""
        c, r, J = self.c(x), self.r, self.dc(x).reshape(len(self.m), len(x))
        if self.kind == "quadratic":
            first, second = (self.m + 2 * r * c) * (c > self.floor), 2 * r * (c > self.floor)
        else:
            first, second = (-r / c, r / c**2) if self.kind == "log" else (r / c**2, -2 * r / c**3)
        return self.df(x) + first @ J, self.d2f(x) + (J.T * second) @ J + sum(first[i] * H(x) for i, H in self.d2c)

    def piece(self, x: tuple[float, ...]) -> Piece:
        import numpy as np

        counts = self.c(np.array(x)) > self.floor
        return tuple(i for i in range(self.count) if counts[i] or self.kind != "quadratic")


@lru_cache(maxsize=512)
def descents(merit: Merit, start: tuple[float, ...] | None = None) -> list[Descent]:
    """The distinct ends, the lowest first. A convex function needs only one that has settled."""
    import numpy as np

    softer = descents(merit.softened(min(merit.stiffness / 10, _STIFFEST)), start) if merit.stiffness > 10 else []
    starts = [end.x for end in softer if end.settled]
    if not starts or merit.stiffness <= _STIFFEST_COLD_START:
        starts += [*filter(None, [start]), *_starts(len(merit.variables))]
    ends: list[Descent] = []
    failures = 0
    with np.errstate(all="ignore"):
        function = Floats(merit)
        for x in map(np.array, starts):
            if merit.is_barrier and math.isnan(function.value(x)):
                x = _phase_one(merit.g, merit.variables, tuple(x.tolist()))
            if x is None or not math.isfinite(function.value(x)):
                continue
            end = _newton(function, x, _MAX_STEPS if failures < _PATIENCE else _MAX_STEPS // 10)
            failures += not end.settled
            if not any(end.settled == other.settled and math.dist(end.x, other.x) < 1e-5 for other in ends):
                ends.append(end)
            if merit.is_convex and (end.settled or failures == _PATIENCE):
                return [end] if end.settled else sorted(ends)
    return sorted(ends)


def _starts(n: int) -> list[tuple[float, ...]]:
    """The same on every run: simple points, then others in ever larger boxes."""
    draw = Random(0)
    sizes = (1, 2, 4, 12)
    scattered = [tuple(sizes[k % 4] * (2 * draw.random() - 1) for _ in range(n)) for k in range(_STARTS - 3)]
    return [(0.0,) * n, (1.0,) * n, (-1.0,) * n, *scattered]


@lru_cache(maxsize=256)
def _phase_one(g: tuple[sp.Expr, ...], variables: formulas.Variables, start: tuple[float, ...]) -> Any:
    """A point with all g < 0, by minimising the sum of max(0, g + margin)² for ever smaller margins; or None."""
    import numpy as np

    x = np.array(start)
    for margin in (sp.Rational(1, 100**k) for k in range(6)):
        function = Floats(Merit(sp.S.Zero, variables, g, (), "quadratic", sp.S.One, (2 * margin,) * len(g)))
        if not math.isfinite(function.value(x)):
            return None
        x = np.array(_newton(function, x).x)
        if (function.c(x) < -1e-3 * float(margin)).all():
            return x
    return None


def _newton(function: Floats, x: Any, steps: int = _MAX_STEPS) -> Descent:
    """Damped steps while the value can show their gain; then full ones for as long as the gradient shrinks."""
    import numpy as np

    value, best, least, stalls = function.value(x), x, math.inf, 0
    for _ in range(steps):
        g, H = function.derivatives(x)
        if not (np.isfinite(g).all() and np.isfinite(H).all()) or abs(x).max() > _FAR:
            break
        d, is_bent = _direction(g, H, 2 + 2 * abs(x).max())
        polishing = -g @ d < 1e-12 * (1 + abs(value)) and not is_bent
        if not polishing:
            best, least, stalls = x, math.inf, 0
        elif (size := abs(g).max()) < least:
            best, least = x, size
        else:
            stalls += 1
        t = 1.0
        while t > 1e-18 and not function.value(x + t * d) < (math.inf if polishing else value + 1e-4 * t * g @ d):
            t /= 2
        if stalls == _MAX_STALLS or t <= 1e-18 or abs(t * d).max() <= 1e-16 * (abs(x).max() + 1e-3):
            return _judged(function, best)
        x = x + t * d
        value = function.value(x)
    return Descent(value, tuple(x.tolist()))


def _direction(g: Any, H: Any, longest: float) -> tuple[Any, bool]:
    """Newton's, with every curvature made positive and a push along a negative one; and whether there is one."""
    import numpy as np

    curvatures, V = np.linalg.eigh(H)
    largest = abs(curvatures).max()
    d = -V @ (g @ V / np.maximum(abs(curvatures), max(1e-15 * largest, 1e-100)))
    if is_bent := curvatures[0] < -1e-9 * largest - 1e-9:
        d = d - math.copysign(1e-3 * longest, g @ V[:, 0]) * V[:, 0]
    return d * min(1, longest / (abs(d).max() or 1)), is_bent


def _judged(function: Floats, x: Any) -> Descent:
    import numpy as np

    g, H = function.derivatives(x)
    curvatures = np.linalg.eigvalsh(H)
    small, noise = 1e-6 * (1 + abs(function.df(x)).max()), 1e-14 * abs(curvatures).max()
    settled = abs(g).max() <= small + noise * abs(x).max() and curvatures[0] >= -noise - 1e-6
    flat = curvatures[0] < noise + 1e-9
    return Descent(function.value(x), tuple(x.tolist()), bool(settled), bool(abs(g).max() <= small), bool(flat))
