"""The minimiser of a merit function: exact where it has a closed form, and remembered for marking."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import islice, product
from typing import TYPE_CHECKING, NamedTuple

import sympy as sp

from tutor.algebra.analysis.limits import final_sign, limit
from tutor.algebra.formulas import Undefined
from tutor.algebra.matrices.spectra import definiteness
from tutor.algebra.solving.lifting import is_algebraic
from tutor.algebra.solving.recognition import simple_ratio
from tutor.algebra.solving.resultants import closed_form
from tutor.locale import Message
from tutor.methods.constrained.problem import Constraints
from tutor.methods.constrained_iterative.merit import Merit, Piece, Point
from tutor.notation.values import Matrix, symbol, vector

if TYPE_CHECKING:
    from tutor.algebra.minimising.newton import Descent

Start = tuple[float, ...] | None

T = symbol("t")
_BOTTOMLESS = -1e9
_MAX_RAYS = 12
_TIMES = ((1e20, 1e30, 1e40), (1e3, 1e6, 1e9), (5, 50, 500))
"""Where a ray is sampled. An exponential overflows at all but the last."""
_STIFF = 10**6


class Minimum(NamedTuple):
    """It is proved global if the merit function is convex, and is otherwise the lowest that a search has found."""

    x: Matrix
    piece: Piece
    resolved: bool = True
    """False if double precision leaves the multipliers at x without meaning."""
    flat: bool = False
    """The Hessian is singular, so there may be a continuum of minimisers."""
    ties: tuple["Minimum", ...] = ()


class NoMinimum(NamedTuple):
    status: str
    reason: Message


@lru_cache(maxsize=512)
def minimise(merit: Merit, start: Start = None, exact: bool = True) -> Minimum | NoMinimum:
    if exact and merit.is_piecewise_quadratic and merit.is_convex and (found := _by_linear_systems(merit, ())):
        return found
    from tutor.methods.constrained_iterative.merit_floats import descents

    ends = descents(merit, start)
    settled = [end for end in ends if end.settled]
    if not (merit.is_convex and settled) and (failure := _failure(merit, ends, start)):
        return failure
    lowest = [end for end in settled if end.value <= settled[0].value + 1e-11 * (1 + abs(settled[0].value))]
    lowest.sort(key=lambda end: [round(entry, 7) for entry in end.x])
    first, *ties = (_identified(merit, end, exact) for end in (lowest[:1] if lowest[0].flat else lowest))
    return first._replace(ties=tuple(ties))


def _by_linear_systems(merit: Merit, piece: Piece) -> Minimum | None:
    """Minimises one quadratic piece after another, each time the one in which the last minimiser lies."""
    for _ in range(2 * len(merit.g) + 1):
        if (x := closed_form(merit.gradient(piece).flat(), merit.variables, {})) is None:
            return None
        piece = merit.piece_at(x)
        if merit.is_stationary(x):
            return Minimum(
                vector(x), piece, flat=definiteness(merit.at(merit.hessian(piece), x)) != "positive-definite"
            )
    return None


def _identified(merit: Merit, end: "Descent", exact: bool) -> Minimum:
    from tutor.methods.constrained_iterative.merit_floats import Floats

    piece = Floats(merit).piece(end.x)
    if exact:
        guide = dict(zip(merit.variables, map(sp.Float, end.x), strict=True))
        x = closed_form(merit.gradient(piece).flat(), merit.variables, guide)
        if x and merit.is_stationary(x) and (merit.is_convex or _has_value(merit, x, end.value)):
            return Minimum(vector(x), merit.piece_at(x), flat=end.flat)
    size = max(map(abs, end.x))
    cleaned = (sp.Float(0 if abs(entry) < 1e-18 * (1 + size) and not merit.is_barrier else entry) for entry in end.x)
    return Minimum(vector(cleaned), piece, end.resolved, end.flat)


def _has_value(merit: Merit, x: Point, value: float) -> bool:
    return abs(float(merit.at(merit.formula(merit.piece_at(x)), x)) - value) <= 1e-9 * (1 + abs(value))


def _failure(merit: Merit, ends: list["Descent"], start: Start) -> NoMinimum | None:
    """Why the lowest end is no global minimiser, if there is a reason."""
    from tutor.methods.constrained_iterative.merit_floats import descents

    if not ends and merit.stiffness <= _STIFF:
        if merit.is_barrier:
            return NoMinimum("infeasible-start", Message("constrained_iterative.inner.no-interior"))
        return NoMinimum("not-applicable", Message("common.outside-domain"))
    for ray in islice(_falling_rays(merit, ends), _MAX_RAYS) if ends else ():
        if (along := _bottomless(merit, ray)) is not None:
            return NoMinimum("unbounded", Message("constrained_iterative.inner.ray", ray=ray, along=along))
    lowest = min((end.value for end in ends), default=0)
    if any(end.settled and end.value <= lowest + 1e-9 * (1 + abs(lowest)) for end in ends):
        return None
    if merit.stiffness > _STIFF and any(end.settled for end in descents(merit.softened(_STIFF), start)):
        return NoMinimum("singular", Message("constrained_iterative.inner.past-precision"))
    if not merit.is_barrier and _is_unbounded_on_the_set(merit):
        return NoMinimum("unbounded", Message("constrained_iterative.inner.problem-unbounded"))
    if lowest < _BOTTOMLESS:
        return NoMinimum("unbounded", Message("constrained_iterative.inner.runs-away", value=lowest))
    return NoMinimum("not-applicable", Message("constrained_iterative.inner.not-attained"))


def _is_unbounded_on_the_set(merit: Merit) -> bool:
    from tutor.methods.constrained.proofs import minimum

    constraints = Constraints(merit.variables, merit.g, merit.h)
    return is_algebraic((merit.f, *merit.g, *merit.h)) and minimum(merit.f, constraints).outcome == "unbounded"


def _falling_rays(merit: Merit, ends: list["Descent"]) -> Iterator[Matrix]:
    """Rays with simple numbers along which, in floating point, the function seems to fall for ever."""
    import numpy as np

    from tutor.methods.constrained_iterative.merit_floats import Floats

    function, n = Floats(merit), len(merit.variables)
    steps = product((0, 1, -1), repeat=n) if n <= 4 else (*np.eye(n, dtype=int), *-np.eye(n, dtype=int))
    directions = [vector(map(int, d)) for d in sorted(steps, key=np.count_nonzero) if any(d)]
    escapes = [np.array(end.x) / max(map(abs, end.x)) for end in ends[:4] if not end.settled and any(end.x)]
    directions += [_simple(d, denominator) for denominator in (1, 4, 30, 10**4) for d in escapes]
    bases = [(0,) * n, (1,) * n, *([0 if abs(e) > 1e3 else e for e in end.x] for end in ends[:2])]
    bases += [[np.clip(e, -100, 100) for e in ends[0].x]]
    for base in dict.fromkeys(_simple(x, denominator) for denominator in (1, 1000) for x in bases):
        for d in dict.fromkeys(directions):
            x, towards = (np.array(v.flat(), float) for v in (base, d))
            with np.errstate(all="ignore"):
                values = [[function.value(x + t * towards) for t in times] for times in _TIMES]
            finite = [three for three in values if not np.isnan(three).any()]
            if any(b - c > 0.5 * (a - b) > 0 for a, b, c in finite[:2]):
                yield base + T * d


def _simple(numbers: Iterable[float], denominator: int) -> Matrix:
    return vector(simple_ratio(number, denominator) for number in numbers)


def _bottomless(merit: Merit, ray: Matrix) -> sp.Expr | None:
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
