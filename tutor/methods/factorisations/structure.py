"""Facts about a matrix of exact numbers, found without any working: dominance, reducibility, minors, inverses."""

from functools import lru_cache, reduce
from operator import add

import sympy as sp

from tutor.algebra.equality import is_zero, sign
from tutor.algebra.matrices.elimination import echelon, over_field, product
from tutor.algebra.matrices.spectra import coefficients
from tutor.algebra.readable import tidy, to_float
from tutor.methods.factorisations.arithmetic import NOISE, eye, from_complex
from tutor.notation.values import Matrix, each
from tutor.worksheet import Term, maximum, term

_LARGEST_OUTSIDE_A_FIELD = 3


def modulus(z: sp.Expr) -> sp.Expr:
    return abs(z) if z.is_Number else tidy(abs(term(z)).value)


def off_diagonal_sums(A: Matrix) -> list[sp.Expr]:
    """For each row, the sum of the moduli of its entries off the diagonal."""
    return [sp.Add(*(modulus(A[i, j]) for j in range(A.cols) if j != i)) for i in range(A.rows)]


def norm_inf(A: Matrix) -> Term:
    """The largest sum of the moduli in a row, with each sum written out."""
    sums = [reduce(add, (term(modulus(z)) for z in row)) for row in A.tolist()]
    return maximum(*sums) if len(sums) > 1 else sums[0]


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


@lru_cache(maxsize=64)
def leading_minor(A: Matrix, order: int) -> sp.Expr:
    block = A[:order, :order]
    if tractable(block) is block:
        return tidy((-1) ** order * coefficients(block)[-1])
    import numpy as np

    determinant = complex(np.linalg.det(np.array(tractable(block).tolist(), dtype=complex)))
    return from_complex(determinant * (rank(block) == order), NOISE * abs(determinant))


def tractable(A: Matrix) -> Matrix:
    """The matrix; in floats if exact elimination would swell past all use, as it does with pi or many radicals."""
    return A if max(A.shape) <= _LARGEST_OUTSIDE_A_FIELD or over_field(A) is not None else each(to_float, A)


def rank(A: Matrix) -> int:
    return len(echelon(tractable(A))[1])


@lru_cache(maxsize=64)
def pseudoinverse(A: Matrix) -> Matrix:
    """Of any matrix. With A = C F, both of full rank, it is F'(C'A F')^-1 C'."""
    A = tractable(A)
    rows, pivots = echelon(A)
    r = len(pivots)
    if r == 0:
        return A.T
    if r == A.rows == A.cols:
        return echelon(A.row_join(eye(r)))[0][:, r:]
    C, F = A[:, list(pivots)], rows[:r, :]
    return product(F.H, echelon(product(C.H, product(A, F.H)).row_join(C.H))[0][:, r:])
