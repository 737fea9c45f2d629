"""Moré's rule for the damping: the step of least linearised residual within a scaled trust region, in floats."""

import math
from collections.abc import Callable

import numpy as np

from tutor.algebra.noise import NOISE, ROUNDING

_UNFELT = 100 * NOISE
"""A gain below this share of f may be all rounding."""
_MOST_TRIALS = 200
_MANY_ROWS = 2000


class TrustRegion:
    """The region is ‖D d‖ <= radius. D holds the largest norm that each column of J has had."""

    def __init__(self, f: Callable[[np.ndarray], float]) -> None:
        self.f = f
        self.D = np.zeros(0)
        self.radius = self.used = self.length = math.inf

    def step(self, x: np.ndarray, J: np.ndarray, r: np.ndarray) -> tuple[float, np.ndarray]:
        """The λ and the d of (J'J + λ D²) d = -J'r that are accepted."""
        if len(r) > _MANY_ROWS:  # a triangular factor poses the same problem in few rows
            R = np.asarray(np.linalg.qr(np.vstack([J.T, r]).T, mode="r"))
            J, r = R[:, :-1], R[:, -1]
        self._rescale(x, np.sqrt((J * J).sum(axis=0)))
        U, s, Vt = np.linalg.svd(J / self.D, full_matrices=False)
        kept = s > s[0] * ROUNDING / 10 * len(s)
        s, c, Vt, f = s[kept], (r @ U)[kept], Vt[kept], self.f(x)
        for _ in range(_MOST_TRIALS):
            self.used = self.radius
            damping, z = _within(s, c, self.radius)
            d, length = -(z @ Vt) / self.D, math.sqrt(z @ z)
            predicted, gain = (s * z) @ (c - s * z / 2), f - self.f(x + d)
            if c @ c <= _UNFELT * f and gain >= -_UNFELT * f:
                # f can no longer judge a step, but the steps still gain digits for as long as they shrink.
                self.radius, self.length = length if length < self.length * 0.95 else length / 4, length
                return damping, d
            ratio = gain / predicted if predicted else 0
            if ratio > 0.9:
                self.radius = max(self.radius, 2 * length)
            else:  # smoothly, which in a curved valley wastes fewer trials than doubling and halving
                self.radius = length / (1 - (2 * ratio - 1) ** 3 if ratio > 0 else 4)
            if ratio > 1e-4:
                self.length = length
                return damping, d
        return 0.0, 0 * x

    def _rescale(self, x: np.ndarray, norms: np.ndarray) -> None:
        if len(self.D):
            self.D = np.maximum(self.D, norms)
        else:
            self.D = np.where(norms > 0, norms, 1)
            self.radius = math.hypot(*self.D * x) or math.inf


def _within(s: np.ndarray, c: np.ndarray, radius: float) -> tuple[float, np.ndarray]:
    """The least λ >= 0 at which z = s c / (s² + λ) is about within the radius, by Newton's method on 1/‖z‖."""
    damping = 0.0
    for _ in range(50):
        z = s * c / (s * s + damping)
        length = math.sqrt(z @ z)
        if length <= 1.1 * radius:
            break
        if not radius > 1e-150 * length:
            return 0.0, 0 * z
        unit = z / length
        damping += float((length / radius - 1) / (unit @ (unit / (s * s + damping))))
    return damping, z
