"""Solutions of a system of equations in floating point, each from a start. Nothing says that all are found."""

from collections.abc import Callable, Iterable
from random import Random

import numpy as np

from tutor.algebra.noise import NOISE, ROUNDING, SEARCH

System = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]
"""F and its Jacobian at a point."""

_FAR = 1e7


def scattered(n: int, spans: Iterable[tuple[float, float]]) -> list[np.ndarray]:
    """One start in each cube, given by its lowest coordinate and its width. They are the same on every run."""
    draw = Random(0)
    return [np.array([low + width * draw.random() for _ in range(n)]) for low, width in spans]


def is_finite(*arrays: np.ndarray) -> bool:
    return all(np.isfinite(array).all() for array in arrays)


def root_from(system: System, start: np.ndarray) -> np.ndarray | None:
    """By Levenberg and Marquardt's method; None if it fails, or only creeps along an asymptote."""
    from scipy.optimize import root

    z = root(system, start, jac=True, method="lm", options={"xtol": ROUNDING, "ftol": ROUNDING, "maxiter": 80}).x
    F, J = system(z)
    if not (is_finite(J) and abs(F).max() < 100 * NOISE and abs(z).max() < _FAR):
        return None
    scale = np.maximum(abs(J).max(axis=1), np.finfo(float).tiny)
    step = np.linalg.lstsq(J / scale[:, None], F / scale, rcond=None)[0]
    return z if abs(step).max() < 100 * SEARCH else None
