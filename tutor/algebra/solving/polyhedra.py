"""Exact geometry of the set A x <= b: its corners, and the nearest point to a given one."""

from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import sympy as sp

from tutor.algebra.equality import sign
from tutor.algebra.matrices.elimination import echelon, product, rank
from tutor.algebra.readable import tidy
from tutor.algebra.solving.cones import NUMBERS, cone
from tutor.notation.values import Matrix, each, vector


class Skeleton(NamedTuple):
    """Every point of the set is a convex combination of the vertices plus a nonnegative one of the rays.

    A set that holds a whole line has no vertex; those of its section through 0 across the lines stand in.
    """

    vertices: list[Matrix]
    """In lexicographic order."""
    rays: list[Matrix]


@lru_cache(maxsize=32)
def skeleton(inequalities: Matrix, equalities: Matrix) -> Skeleton:
    """Each row is (a', b), of a'x <= b or of a'x = b."""
    n = inequalities.cols - 1
    A, b = inequalities[:, :n], inequalities[:, n]
    recession = cone(equalities[:, :n].tolist(), A.tolist(), n, NUMBERS)
    rays = {*map(vector, recession.rays), *(sense * vector(line) for line in recession.lines for sense in (1, -1))}
    fixed = Matrix.vstack(equalities, *(Matrix([[*line, 0]]) for line in recession.lines), sp.zeros(1, n + 1))
    vertices = set()
    for rows in combinations(range(A.rows), n - rank(fixed[:, :n])):
        reduced, pivots = echelon(fixed.col_join(inequalities[list(rows), :]))
        if pivots == tuple(range(n)) and all(sign(excess) <= 0 for excess in product(A, reduced[:n, n]) - b):
            vertices.add(reduced[:n, n])
    return Skeleton(*(sorted(points, key=lambda v: [float(e) for e in v]) for points in (vertices, rays)))


@lru_cache(maxsize=256)
def nearest(A: Matrix, b: Matrix, p: Matrix) -> Matrix | None:
    """The multipliers λ for which p - A'λ is the point of A x <= b nearest to p; None if the set is empty.

    This is the dual method of Goldfarb and Idnani: the multiplier of a violated constraint rises until it holds,
    while the active constraints stay active or, when their multiplier reaches 0, leave.
    """
    lam = [sp.S.Zero] * A.rows
    gram, excess_at_p = product(A, A.T), product(A, p) - b
    active: list[int] = []
    entering = None
    while True:
        excess = each(tidy, excess_at_p - gram * vector(lam))
        if entering is None:
            entering = next((i for i in range(A.rows) if sign(excess[i]) > 0), None)
        if entering is None:
            return vector(lam)
        u = echelon(gram.extract(active, [*active, entering]))[0][:, -1].flat() if active else []
        gain = tidy(gram[entering, entering] - sum(gram[entering, j] * e for j, e in zip(active, u, strict=True)))
        steps = [(tidy(excess[entering] / gain), entering)] if sign(gain) else []
        steps += [(tidy(lam[j] / e), j) for j, e in zip(active, u, strict=True) if sign(e) > 0]
        if not steps:
            return None
        t, blocking = steps[0]
        for step in steps[1:]:
            t, blocking = step if sign(step[0] - t) < 0 else (t, blocking)
        for j, e in (*zip(active, u, strict=True), (entering, -1)):
            lam[j] = tidy(lam[j] - t * e)
        if blocking == entering:
            active, entering = [*active, entering], None
        else:
            active.remove(blocking)
