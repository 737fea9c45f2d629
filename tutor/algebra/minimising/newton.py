"""A local minimiser of a smooth function in floating point, by Newton's method with safeguards."""

import math
from typing import NamedTuple, Protocol

import numpy as np

from tutor.algebra.noise import NOISE, ROUNDING, SEARCH
from tutor.algebra.solving.floating import is_finite, scattered

MAX_STEPS = 500
_MAX_STALLS = 8
_FAR = 1e12
_SHORTEST = ROUNDING / 1000
_SMALL = 1000 * SEARCH
_SIZES = (1, 2, 4, 12) * 5 + (1,)


class Smooth(Protocol):
    def value(self, x: np.ndarray) -> float:
        """NaN outside the domain."""

    def derivatives(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The gradient and the Hessian."""

    def steepness(self, x: np.ndarray) -> float:
        """The size of the terms that cancel in the gradient at a minimiser."""


class Descent(NamedTuple):
    """Where Newton's method ends from one start."""

    value: float
    x: tuple[float, ...]
    settled: bool = False
    """At a local minimiser, as far as double precision can tell."""
    resolved: bool = False
    """The gradient is small, and not only as small as rounding in x allows."""
    flat: bool = False
    """The Hessian is singular."""


def cold_starts(n: int) -> list[tuple[float, ...]]:
    """The same on every run: simple points, then others in ever larger boxes."""
    others = (tuple((size * x).tolist()) for size, x in zip(_SIZES, scattered(n, [(-1, 2)] * len(_SIZES)), strict=True))
    return [(0.0,) * n, (1.0,) * n, (-1.0,) * n, *others]


def descend(function: Smooth, x: np.ndarray, steps: int = MAX_STEPS) -> Descent:
    """Damped steps while the value can show their gain; then full ones for as long as the gradient shrinks."""
    value, best, least, stalls = function.value(x), x, math.inf, 0
    for _ in range(steps):
        g, H = function.derivatives(x)
        if not is_finite(g, H) or abs(x).max() > _FAR:
            break
        d, is_bent = _direction(g, H, 2 + 2 * abs(x).max())
        polishing = -g @ d < NOISE * (1 + abs(value)) and not is_bent
        if not polishing:
            best, least, stalls = x, math.inf, 0
        elif (size := abs(g).max()) < least:
            best, least = x, size
        else:
            stalls += 1
        t = 1.0
        while t > _SHORTEST and not function.value(x + t * d) < (math.inf if polishing else value + 1e-4 * t * g @ d):
            t /= 2
        if stalls == _MAX_STALLS or t <= _SHORTEST or abs(t * d).max() <= ROUNDING / 10 * (abs(x).max() + 1e-3):
            return _judged(function, best)
        x = x + t * d
        value = function.value(x)
    return Descent(value, tuple(x.tolist()))


def _direction(g: np.ndarray, H: np.ndarray, longest: float) -> tuple[np.ndarray, bool]:
    """Newton's, with every curvature made positive and a push along a negative one; and whether there is one."""
    curvatures, V = np.linalg.eigh(H)
    largest = abs(curvatures).max()
    d = -V @ (g @ V / np.maximum(abs(curvatures), max(ROUNDING * largest, 1e-100)))
    if is_bent := curvatures[0] < -SEARCH * (largest + 1):
        d = d - math.copysign(1e-3 * longest, g @ V[:, 0]) * V[:, 0]
    return d * min(1, longest / (abs(d).max() or 1)), is_bent


def _judged(function: Smooth, x: np.ndarray) -> Descent:
    g, H = function.derivatives(x)
    curvatures = np.linalg.eigvalsh(H)
    small, noise = _SMALL * (1 + function.steepness(x)), 10 * ROUNDING * abs(curvatures).max()
    settled = abs(g).max() <= small + noise * abs(x).max() and curvatures[0] >= -noise - _SMALL
    flat = curvatures[0] < noise + SEARCH
    return Descent(function.value(x), tuple(x.tolist()), bool(settled), bool(abs(g).max() <= small), bool(flat))
