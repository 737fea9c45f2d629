"""What the descents on a merit function show: its lowest minimisers, exact where they can be, or why it has none."""

from collections.abc import Iterable, Iterator
from itertools import islice, product

import numpy as np
import sympy as sp

from tutor.algebra.analysis.limits import final_sign, limit
from tutor.algebra.formulas import Undefined
from tutor.algebra.minimising.newton import Descent
from tutor.algebra.noise import NOISE, ROUNDING, SEARCH, is_noise
from tutor.algebra.solving.lifting import is_algebraic
from tutor.algebra.solving.recognition import simple_ratio
from tutor.algebra.solving.resultants import closed_form
from tutor.methods.constrained_iterative.merit import Merit, Minimum
from tutor.methods.constrained_iterative.merit_floats import Floats, descents
from tutor.methods.shared.constraints import Constraints
from tutor.notation.values import symbol, vector
from tutor.worksheet import Breakdown
from tutor.worksheet.terms import Entries

T = symbol("t")
_BOTTOMLESS = -1e9
_STIFF = 10**6
_MAX_RAYS = 12
_TIMES = ((1e20, 1e30, 1e40), (1e3, 1e6, 1e9), (5, 50, 500))
"""Where a ray is sampled. An exponential overflows at all but the last."""


def search(merit: Merit, exact: bool) -> Minimum | Breakdown:
    ends = descents(merit)
    settled = [end for end in ends if end.settled]
    if not (merit.is_convex and settled) and (failure := _failure(merit, ends)):
        return failure
    lowest = [end for end in settled if _is_level(end.value, settled[0].value, 10 * NOISE)]
    lowest.sort(key=lambda end: [round(entry, 7) for entry in end.x])
    first, *ties = (_identified(merit, end, exact) for end in (lowest[:1] if lowest[0].flat else lowest))
    return first._replace(ties=tuple(ties))


def _is_level(value: float, other: float, level: float = SEARCH) -> bool:
    return value == other or is_noise(value - other, 1 + abs(other), level)


def _identified(merit: Merit, end: Descent, exact: bool) -> Minimum:
    piece = Floats(merit).piece(end.x)
    guide = dict(zip(merit.variables, map(sp.Float, end.x), strict=True))
    if exact and (point := closed_form(merit.gradient(piece).flat(), merit.variables, guide)):
        x = vector(point)
        if merit.is_stationary(x) and (merit.is_convex or _is_level(float(merit.value(x)), end.value)):
            return Minimum(x, merit.piece_at(x), flat=end.flat)
    noise = 0 if merit.is_barrier else ROUNDING / 1000 * (1 + max(map(abs, end.x)))
    return Minimum(vector(sp.Float(0 if abs(z) < noise else z) for z in end.x), piece, end.resolved, end.flat)


def _failure(merit: Merit, ends: list[Descent]) -> Breakdown | None:
    """Why the lowest end is no global minimiser, if there is a reason."""
    if not ends and merit.stiffness <= _STIFF:
        if merit.is_barrier:
            return Breakdown("infeasible-start", "merit_search.no-interior")
        return Breakdown("not-applicable", "common.outside-domain")
    for ray in islice(_falling_rays(merit, ends), _MAX_RAYS) if ends else ():
        if (along := _bottomless(merit, ray)) is not None:
            return Breakdown("unbounded", "merit_search.ray", ray=ray, along=along)
    lowest = min((end.value for end in ends), default=0)
    if any(end.settled and _is_level(end.value, lowest) for end in ends):
        return None
    if merit.stiffness > _STIFF and any(end.settled for end in descents(merit.with_stiffness(_STIFF))):
        return Breakdown("singular", "merit_search.past-precision")
    if not merit.is_barrier and is_algebraic((merit.f, *merit.g, *merit.h)):
        from tutor.methods.shared.global_minimum import minimum

        if minimum(merit.f, Constraints(merit.variables, merit.g, merit.h)).outcome == "unbounded":
            return Breakdown("unbounded", "merit_search.problem-unbounded")
    if lowest < _BOTTOMLESS:
        return Breakdown("unbounded", "merit_search.runs-away", value=lowest)
    return Breakdown("not-applicable", "merit_search.not-attained")


def _falling_rays(merit: Merit, ends: list[Descent]) -> Iterator[Entries]:
    """Rays with simple numbers along which, in floating point, the function seems to fall for ever."""
    function, n = Floats(merit), len(merit.variables)
    steps = product((0, 1, -1), repeat=n) if n <= 4 else (*np.eye(n, dtype=int), *-np.eye(n, dtype=int))
    directions = [vector(map(int, d)) for d in sorted(steps, key=np.count_nonzero) if any(d)]
    escapes = [np.array(end.x) / max(map(abs, end.x)) for end in ends[:4] if not end.settled and any(end.x)]
    directions += [_simple(d, denominator) for denominator in (1, 4, 30, 10**4) for d in escapes]
    bases = [(0,) * n, (1,) * n, *([0 if abs(e) > 1e3 else e for e in end.x] for end in ends[:2])]
    bases += [[np.clip(e, -100, 100) for e in ends[0].x]]
    simple_bases = dict.fromkeys(_simple(x, denominator) for denominator in (1, 1000) for x in bases)
    for base, d in product(simple_bases, dict.fromkeys(directions)):
        x, towards = (np.array(v.flat(), float) for v in (base, d))
        with np.errstate(all="ignore"):
            values = [[function.value(x + t * towards) for t in times] for times in _TIMES]
        finite = [three for three in values if not np.isnan(three).any()]
        if any(b - c > 0.5 * (a - b) > 0 for a, b, c in finite[:2]):
            yield base + T * d


def _simple(numbers: Iterable[float], denominator: int) -> Entries:
    return vector(simple_ratio(number, denominator) for number in numbers)


def _bottomless(merit: Merit, ray: Entries) -> sp.Expr | None:
    """The function along the ray for large t, if it is proved to tend to -∞ there."""
    put = dict(zip(merit.variables, ray, strict=True))
    try:
        signs = [final_sign(switch.xreplace(put), T, sp.oo) for switch in merit.switches]
        if merit.is_barrier and max(signs) >= 0:
            return None
        along = merit.formula(tuple(i for i, side in enumerate(signs) if side > 0)).xreplace(put)
        along = sp.expand(along) if along.is_polynomial(T) else along
        return along if limit(along, T, sp.oo) is sp.S.NegativeInfinity else None
    except Undefined:
        return None
