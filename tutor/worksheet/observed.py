"""What the measures of a run say of its order of convergence."""

import math
from itertools import pairwise

from tutor.locale import Message

_LONG_RUN = 12
_ROUNDING = 1e-14


def observed_order(sizes: list[float]) -> Message | None:
    """An order is named only where the last iterations agree on it. Measures lost in rounding give no figure."""
    falls = _falls([size for size in sizes if size > 0])
    trusted = _falls([size for size in sizes if size > _ROUNDING * sizes[0]])
    if len(trusted) < 2 or sum(trusted) <= 0:
        return None
    *_, earlier, before, last = 0.0, *trusted
    if 0 <= 1.2 * earlier < before and last > 2 and 1.3 < last / before < 3.5:
        return Message("common.observed.order", order=round(last / before, 1))
    is_long = len(trusted) >= _LONG_RUN
    for count in (2, 3) if is_long else (2,):
        if len(falls) > count and _mean(falls[-count:]) > max(1.5, 2 * _mean(falls[-2 * count - 1 : -count])):
            return Message("loop.superlinear")
    steady = len(trusted) > 2 and max(trusted[-3:]) < 1.25 * min(trusted[-3:])
    span = min(len(trusted), 20) // 2 * 2 if is_long else 2 if steady else len(trusted)
    rate = math.exp(-_mean(trusted[-span:]))
    if not (steady or is_long):
        return Message("loop.uneven", rate=float(f"{rate:.2g}"))
    return Message("common.observed.linear", rate=float(f"{rate:.4g}")) if rate < 0.99995 else Message("loop.stagnant")


def _falls(sizes: list[float]) -> list[float]:
    """By how much the logarithm falls at each iteration."""
    return [a - b for a, b in pairwise(map(math.log, sizes))]


def _mean(numbers: list[float]) -> float:
    return sum(numbers) / len(numbers)
