"""Tells a float that is only rounding error from one that is merely small.

These are the package's only thresholds for rounding. Each is a share of the numbers that a float came from:

- `ROUNDING`: the last bits of one operation, or of one backward stable routine for each row of its matrix.
- `NOISE`: what a short computation accumulates, such as a sum that cancels or a few steps of an elimination.
- `SEARCH`: what a numerical search leaves, such as a root, a minimiser or a point on a constraint.
"""

import cmath
import math
from functools import lru_cache

import sympy as sp

from tutor.notation.values import Value, entries

ROUNDING = 1e-15
NOISE = 1e-12
SEARCH = 1e-9


def is_noise(gap: complex, scale: float, level: float = NOISE) -> bool:
    """Whether rounding in numbers as large as `scale` explains the gap."""
    return abs(gap) <= level * scale


def as_complex(z: sp.Expr) -> complex:
    """A number as a float. Raises `OverflowError` if no float holds it."""
    real, rest = z.as_coeff_Add()
    imaginary, unit = rest.as_coeff_Mul()
    return _finite(complex(float(real), float(imaginary)) if z.is_Number or unit is sp.I else _evaluated(z))


def from_complex(z: complex, noise: float = 0) -> sp.Expr:
    """A float as a value, without a real or an imaginary part that is within the noise."""
    real, imaginary = (sp.Float(part) if abs(part) > noise else sp.S.Zero for part in (_finite(z).real, z.imag))
    return real + imaginary * sp.I if imaginary else real


def size(value: Value) -> float:
    """The 2-norm of all the entries, as a float."""
    return math.hypot(*(abs(as_complex(entry)) for entry in entries(value)))


@lru_cache(maxsize=1024)
def _evaluated(z: sp.Expr) -> complex:
    return complex(z)


def _finite(z: complex) -> complex:
    if not cmath.isfinite(z):
        raise OverflowError
    return z
