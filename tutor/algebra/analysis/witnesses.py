"""Looks, in floating point, for simple rational points at which a function may fail to be convex."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import islice, pairwise
from random import Random

import sympy as sp

from tutor.algebra.formulas import Variables, compiled
from tutor.algebra.matrices.definiteness import is_positive_definite
from tutor.algebra.noise import NOISE
from tutor.notation.values import Matrix

Point = tuple[sp.Expr, ...]

_TRIED = 600
_PROPOSED = 6
_LEAST_SIZE = 1e-3
"""A smaller Hessian may be what is left of terms that cancel."""
_SCALES = ((1, 1), (1, 1), (1, 2), (1, 1), (1, 10), (5, 1), (1, 100), (50, 1), (1, 10_000), (10_000, 1))


@lru_cache(maxsize=64)
def simple_points(n: int, count: int) -> list[Point]:
    """The origin, points on the axes and the diagonal, then points near and far: the same on every run."""

    def points() -> Iterator[Point]:
        yield (sp.S.Zero,) * n
        for t in map(sp.Integer, (1, -1, 2, -2)):
            yield from (tuple(t * int(i == j) for j in range(n)) for i in range(n) if n > 1)
            yield (t,) * n
        draw = Random(0)
        for k in range(count):
            scale, reach = sp.Rational(*_SCALES[k // 10 % len(_SCALES)]), 2 + k // 10
            yield tuple(scale * (int(draw.random() * (2 * reach + 1)) - reach) for _ in range(n))

    return list(dict.fromkeys(islice(points(), count)))


def bent_points(f: sp.Expr, hessian: Matrix, x: Variables) -> Iterator[Point]:
    """Points of f's domain where the Hessian seems to have a negative eigenvalue."""
    import numpy as np

    value, H = compiled(f, x), compiled(hessian, x, as_matrix=True)

    def is_bent(point: Point) -> bool:
        a = np.array(point, float)
        if not (np.isfinite(value(a)) and np.isfinite(matrix := H(a)).all()):
            return False
        noise = NOISE * max(abs(matrix).max(), _LEAST_SIZE)
        return not is_positive_definite(matrix + noise * np.eye(len(x)))

    yield from islice(filter(is_bent, simple_points(len(x), _TRIED)), _PROPOSED)
    yield from _between_roots(hessian, x)


def _between_roots(hessian: Matrix, x: Variables) -> Iterator[Point]:
    """On each axis, a point between any two neighbouring zeros of a polynomial diagonal entry, and one beyond them."""
    for i, variable in enumerate(x):
        entry = sp.numer(sp.together(hessian[i, i].xreplace({v: sp.S.Zero for v in x if v != variable})))
        p = entry.as_poly(variable) if entry.has(variable) and entry.is_polynomial(variable) else None
        if p is not None and p.degree() <= 60 and (p.domain.is_ZZ or p.domain.is_QQ):
            ends = [ends for ends, _ in p.intervals(eps=sp.Rational(1, 10**12))]
            outer = [sp.floor(ends[0][0]) - 1, sp.ceiling(ends[-1][1]) + 1] if ends else []
            for t in [_simplest_between(left[1], right[0]) for left, right in pairwise(ends)] + outer:
                yield tuple(t * int(i == j) for j in range(len(x)))


def _simplest_between(a: sp.Rational, b: sp.Rational) -> sp.Rational:
    decimals = (sp.Rational(sp.floor((a + b) / 2 * 10**k + sp.S.Half), 10**k) for k in range(13))
    return next((t for t in decimals if a < t < b), (a + b) / 2)


def bent_chords(f: sp.Expr, x: Variables) -> Iterator[tuple[Point, Point]]:
    """The ends of chords that seem to pass below the graph. They find what the Hessian misses at a kink."""
    import numpy as np

    value, points = compiled(f, x), simple_points(len(x), 120)
    floats = [np.array(point, float) for point in points]
    values = [value(a) for a in floats]

    def is_bent(i: int, j: int) -> bool:
        return value((floats[i] + floats[j]) / 2) - (values[i] + values[j]) / 2 > 100 * NOISE * (1 + abs(values[i]))

    pairs = ((points[j], points[i]) for j in range(len(points)) for i in range(j) if is_bent(i, j))
    return islice(pairs, _PROPOSED)
