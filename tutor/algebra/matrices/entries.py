"""Matrices made by placing entries, with no arithmetic."""

from collections.abc import Mapping

import sympy as sp

from tutor.notation.values import Matrix


def with_entries(A: Matrix, changes: Mapping[tuple[int, int], sp.Expr | int]) -> Matrix:
    """A copy of a matrix with some entries changed."""
    return Matrix(A.rows, A.cols, lambda i, j: changes.get((i, j), A[i, j]))


def upper(A: Matrix) -> Matrix:
    """With zeros below the diagonal."""
    return Matrix(A.rows, A.cols, lambda i, j: A[i, j] if i <= j else 0)


def cleared(A: Matrix, k: int, subdiagonals: int = 0) -> Matrix:
    """With zeros below the diagonal, or so many more, in the columns up to k: they are written, not computed."""
    return Matrix(A.rows, A.cols, lambda i, j: 0 if i > j + subdiagonals and j <= k else A[i, j])


def eye(n: int) -> Matrix:
    return Matrix(sp.eye(n))


def exchanged(n: int, one: int, other: int) -> list[int]:
    """The indices up to n, two of them exchanged."""
    return [{one: other, other: one}.get(i, i) for i in range(n)]
