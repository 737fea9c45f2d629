"""What the entries of a matrix show at a glance: diagonal dominance, reducibility, and where two matrices differ."""

import sympy as sp

from tutor.algebra.equality import is_zero, sign
from tutor.algebra.readable import tidy
from tutor.notation.values import Matrix


def modulus(z: sp.Expr) -> sp.Expr:
    """|z| of a number, tidied."""
    if z.is_Number:
        return abs(z)
    return tidy(sp.sqrt(sp.expand(z * z.conjugate())) if z.has(sp.I) else sign(z) * z if z.is_number else abs(z))


def off_diagonal_sums(A: Matrix) -> list[sp.Expr]:
    """For each row, the sum of the moduli of its entries off the diagonal."""
    return [sp.Add(*(modulus(A[i, j]) for j in range(A.cols) if j != i)) for i in range(A.rows)]


def dominance(A: Matrix) -> list[int]:
    """For each row 1, 0 or -1, as the modulus on the diagonal is above, at or below the sum of the others."""
    return [sign(modulus(A[i, i]) - rest) for i, rest in enumerate(off_diagonal_sums(A))]


def is_dominant(A: Matrix) -> bool:
    """Strictly, by rows."""
    return min(dominance(A)) > 0


def is_weakly_dominant(A: Matrix) -> bool:
    """At least equal in every row, and strictly in one."""
    rows = dominance(A)
    return min(rows) >= 0 and max(rows) > 0


def arcs(A: Matrix) -> list[list[int]]:
    """The graph of A: for each node i, the other nodes j with a_ij != 0. Nodes count from 0."""
    return [[j for j in range(A.cols) if j != i and not is_zero(A[i, j])] for i in range(A.rows)]


def closed_nodes(A: Matrix) -> list[int]:
    """Some of the nodes, but not all, that no arc leaves; none if A is irreducible."""
    graph = arcs(A)
    for start in range(A.rows):
        reached = [start]
        for node in reached:
            reached += [other for other in graph[node] if other not in reached]
        if len(reached) < A.rows:
            return sorted(reached)
    return []


def is_reducible(A: Matrix) -> bool:
    return bool(closed_nodes(A))


def first_difference(A: Matrix, B: Matrix) -> tuple[int, int] | None:
    """The first place, row by row and from 0, where two matrices of one shape differ."""
    places = ((i, j) for i in range(A.rows) for j in range(A.cols))
    return next((place for place in places if not is_zero(tidy(A[place] - B[place]))), None)
