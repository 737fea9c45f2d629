"""The local minima of a function of α > 0, found in floats by sampling its slope."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from tutor.algebra.noise import NOISE, ROUNDING

Scalar = Callable[[float], float]

TIE = NOISE / 10
"""Two values of φ are level if they differ by no more than this share."""

_NEAREST, _FARTHEST = -10, 24
"""The samples reach from and to these powers of 2, times the scale."""


class SampledMinima(NamedTuple):
    """`minima` are (α, φ), by rising α. `edge` is the lowest end of the samples or the domain at which φ falls."""

    minima: list[tuple[float, float]]
    edge: tuple[float, float] | None
    reach: float
    bounded: bool

    @property
    def lowest(self) -> tuple[float, float] | None:
        """Of minima that agree to rounding, the first."""
        least = min((value for _, value in self.minima), default=0.0)
        return next((point for point in self.minima if point[1] <= least + TIE * (abs(least) + ROUNDING)), None)

    @property
    def escapes(self) -> bool:
        """Whether φ falls below all its minima towards an edge, or has ever lower ones as far as it is sampled."""
        if (lowest := self.lowest) is None or (not self.bounded and lowest[0] > self.reach / 64):
            return True
        return self.edge is not None and self.edge[1] < lowest[1] - TIE * abs(lowest[1])


def sampled_minima(phi: Scalar, slope: Scalar, scale: float, limit: float | None, per_octave: int) -> SampledMinima:
    """`scale` is a step that moves x by about its own size. Both functions are NaN outside their domain."""
    points = [scale * 2 ** (j / per_octave) for j in range(_NEAREST * per_octave, _FARTHEST * per_octave + 1)]
    if limit is not None:
        points = [a for a in points if a < limit] + [limit]
    minima: list[float] = []
    edges: list[float] = []
    falling: float | None = 0.0
    for alpha in points:
        s = _signed(slope, alpha) if math.isfinite(phi(alpha)) else math.nan
        if falling is not None and s != s:
            alpha = _last_defined(lambda a: phi(a) + slope(a), falling, alpha)
            edges += [alpha] * (not (s := slope(alpha)) > 0)
            minima += [_root(slope, falling, alpha)] if s > 0 else []
            s = math.nan
        elif falling is not None and s > 0:
            minima.append(_root(slope, falling, alpha))
        falling = alpha if s < 0 or (s == 0 and falling is not None) else None
    if falling is not None:
        (minima if falling == limit else edges).append(falling)
    edge = min(((a, phi(a)) for a in edges), key=lambda point: point[1], default=None)
    return SampledMinima([(a, phi(a)) for a in minima if math.isfinite(phi(a))], edge, points[-1], limit is not None)


def _last_defined(function: Scalar, inside: float, outside: float) -> float:
    for _ in range(60):
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if math.isfinite(function(middle)) else (inside, middle)
    return inside


def _signed(slope: Scalar, alpha: float) -> float:
    """A kink has no slope, and counts as level."""
    return s if (s := slope(alpha)) == s else 0.0


def _root(slope: Scalar, low: float, high: float) -> float:
    """Where the slope changes sign."""
    from scipy.optimize import brentq

    signed = partial(_signed, slope)
    return low if signed(low) >= 0 else brentq(signed, low, high, xtol=1e-300, rtol=ROUNDING, maxiter=200, disp=False)
