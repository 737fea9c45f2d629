"""Linear inequalities and polyhedral cones, exactly. Entries are formulas, taken at a point that knows their signs."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import sympy as sp

from tutor.algebra.matrices.elimination import Rows, null_space, pivot
from tutor.algebra.solving.points import Point
from tutor.notation.values import Matrix

Row = Sequence[sp.Expr]
NUMBERS = Point({})
"""The point to give when the entries are plain numbers."""

_ZERO, _ONE = sp.S.Zero, sp.S.One


def inner(u: Row, v: Row, at: Point) -> sp.Expr:
    return at.put(sp.Add(*(a * b for a, b in zip(u, v, strict=True))))


def _eliminate(rows: Rows, columns: range, at: Point) -> dict[int, int]:
    """Pivots on each of these columns that allows it, and gives the column of each row that was used."""
    pivots: dict[int, int] = {}
    for j in columns:
        usable = (i for i, row in enumerate(rows) if i not in pivots and at.sign(row[j]))
        if (i := next(usable, None)) is not None:
            pivot(rows, i, j, at.put)
            pivots[i] = j
    return pivots


def kernel(rows: Sequence[Row], n: int, at: Point) -> list[Row]:
    """A basis of the vectors of n entries that are orthogonal to all the rows."""
    table = [[at.put(entry) for entry in row] for row in rows]
    if table and n and all(entry.is_Rational for row in table for entry in row):
        return [v.flat() for v in null_space(Matrix(table))]
    row_of = {j: i for i, j in _eliminate(table, range(n), at).items()}
    return [
        [-table[row_of[j]][free] if j in row_of else sp.Integer(j == free) for j in range(n)]
        for free in range(n)
        if free not in row_of
    ]


def are_independent(rows: Sequence[Row], at: Point) -> bool:
    return not rows or len(rows[0]) - len(kernel(rows, len(rows[0]), at)) == len(rows)


def combination(signed: Sequence[Row], free: Sequence[Row], target: Row, at: Point) -> list[sp.Expr] | None:
    """Weights that make the target, at least 0 for the `signed` vectors, which come first; None if there are none.

    It is the criss-cross simplex method, whose least-index rule cannot cycle.
    """
    vectors = [*signed, *free, target]
    rows = [[at.put(vector[i]) for vector in vectors] for i in range(len(target))]
    basis = _eliminate(rows, range(len(vectors) - 2, -1, -1), at)
    if any(at.sign(row[-1]) for i, row in enumerate(rows) if i not in basis):
        return None
    while short := [i for i, j in basis.items() if j < len(signed) and at.sign(rows[i][-1]) < 0]:
        i = min(short, key=basis.__getitem__)
        if (j := next((j for j in range(len(signed)) if at.sign(rows[i][j]) < 0), None)) is None:
            return None
        pivot(rows, i, j, at.put)
        basis[i] = j
    weights = {j: rows[i][-1] for i, j in basis.items()}
    return [weights.get(j, _ZERO) for j in range(len(vectors) - 1)]


def meeting(
    at_most: Sequence[tuple[Row, sp.Expr]], equal: Sequence[tuple[Row, sp.Expr]], n: int, at: Point
) -> Row | None:
    """A vector d of n entries with a'd <= b, or a'd = b, for each pair (a, b); None if there is none."""
    pairs = [*at_most, *equal]
    slacks = [[sp.Integer(i == k) for i in range(len(pairs))] for k in range(len(at_most))]
    weights = combination(slacks, [[a[j] for a, _ in pairs] for j in range(n)], [b for _, b in pairs], at)
    return None if weights is None else weights[len(at_most) :]


def direction(
    at: Point, n: int, below: Sequence[Row], at_most: Sequence[Row] = (), zero: Sequence[Row] = ()
) -> Row | None:
    """A d with a'd < 0, a'd <= 0 and a'd = 0 for the rows a of the three kinds."""
    return meeting([(a, -_ONE) for a in below] + [(a, _ZERO) for a in at_most], [(a, _ZERO) for a in zero], n, at)


class Curvature(NamedTuple):
    """The least sign of d'Hd on a cone without its apex, and a d that has it. The cone {0} has 1 and no d."""

    sign: int
    witness: Row | None


class Cone(NamedTuple):
    """Any multiples of the `lines` plus multiples, at least 0, of the `rays`."""

    lines: list[Row]
    rays: list[Row]


def cone(zero: Sequence[Row], at_most: Sequence[Row], n: int, at: Point) -> Cone:
    """The d with a'd = 0 for the first rows and a'd <= 0 for the second."""
    lines = kernel([*zero, *at_most], n, at)
    dimension = len(kernel(zero, n, at)) - len(lines)
    rays: dict[tuple[int, ...], Row] = {}
    for tight in combinations(at_most, dimension - 1) if dimension else ():
        edge = kernel([*zero, *lines, *tight], n, at)
        for ray in (edge[0], [-entry for entry in edge[0]]) if len(edge) == 1 else ():
            signs = tuple(at.sign(inner(row, ray, at)) for row in at_most)
            if 1 not in signs:
                rays.setdefault(signs, ray)
    return Cone(lines, list(rays.values()))


def curvature(H: Sequence[Row], within: Cone, at: Point) -> Curvature:
    """The lines are made conjugate to all the rest, one by one. What is left is a question of copositivity."""

    def form(u: Row, v: Row) -> sp.Expr:
        return inner(u, [inner(row, v, at) for row in H], at)

    def less(v: Row, weight: sp.Expr, u: Row) -> Row:
        return [at.put(a - weight * b) for a, b in zip(v, u, strict=True)]

    vectors, least = [*within.lines, *within.rays], Curvature(1, None)
    for _ in within.lines:
        u, *vectors = vectors
        side = at.sign(own := form(u, u))
        if side < 0:
            return Curvature(-1, u)
        if side > 0:
            vectors = [less(v, form(u, v) / own, u) for v in vectors]
        elif (v := next((v for v in vectors if at.sign(form(u, v))), None)) is not None:
            return Curvature(-1, less(v, (form(v, v) + 2) / (2 * form(u, v)), u))
        else:
            least = Curvature(0, u)
    for side, weights in _not_positive([[form(u, v) for v in vectors] for u in vectors], at):
        found = Curvature(side, [inner(weights, column, at) for column in zip(*vectors, strict=True)])
        least = min(least, found, key=lambda one: one.sign)
        if side < 0:
            break
    return least


def _not_positive(G: Rows, at: Point) -> Iterator[tuple[int, Row]]:
    """Weights u >= 0 with u'Gu < 0 or <= 0. If there are any, then for some, Gu has that sign on the support of u."""
    r = len(G)
    signs = [[at.sign(entry) for entry in row] for row in G]
    suspects = [i for i in range(r) if signs[i][i] == 0 or -1 in signs[i]]
    units = [[sp.Integer(i == j) for j in range(r)] for i in range(r)]
    if suspects and curvature(G, Cone(list(units), []), at).sign > 0:
        return
    for support in (subset for size in range(len(suspects)) for subset in combinations(suspects, size + 1)):
        rows, outside = [G[i] for i in support], [units[i] for i in range(r) if i not in support]
        nonnegative = [[-entry for entry in units[i]] for i in support]
        if (u := direction(at, r, [[-_ONE] * r], rows + nonnegative, outside)) is not None:
            strict = direction(at, r, rows, nonnegative, outside)
            yield (0, u) if strict is None else (-1, strict)
