"""The part M of A = M - N that Jacobi and Gauss-Seidel keep on the left, and the iteration that it gives."""

from collections.abc import Callable
from functools import lru_cache

import sympy as sp

from tutor.algebra.readable import tidy
from tutor.methods.equations.linear_system import System
from tutor.worksheet.operations import inverse, is_zero, stacked
from tutor.worksheet.rewriting import constant, named, simplified
from tutor.worksheet.terms import Matrix, Scalar, Vector

Part = Callable[[Matrix], Matrix]


def diagonal_part(A: Matrix) -> Matrix:
    return Matrix(sp.diag(*A.value.diagonal()))


def lower_part(A: Matrix) -> Matrix:
    return Matrix(A.value.lower_triangular())


@lru_cache(maxsize=32)
def iteration_matrix(A: Matrix, kept: Part) -> Matrix:
    M = kept(A)
    return inverse(M) @ (M - A)


def sweep(system: System, kept: Part, x: Vector, write: Callable[[str, Scalar], Scalar] = named) -> Vector:
    """The next iterate as the equations give it, one by one. Its symbols are those of the first iteration."""
    A, b, _ = system
    M = kept(A).value
    new: list[Scalar] = []
    for i in range(len(x)):
        rest = constant(b[i])
        for j, a in enumerate(A.value.row(i)):
            if j != i and a != 0:
                known = new[j] if M[i, j] != 0 else named(f"x_{{{j + 1}}}^{{(0)}}", x[j])
                is_negative = a.could_extract_minus_sign()
                part = known if a in (1, -1) else Scalar(-a if is_negative else a) * known
                rest = rest + part if is_negative else rest - part
        entry = rest if is_zero(A[i, i] - 1) else rest / constant(A[i, i])
        new.append(write(f"x_{{{i + 1}}}^{{(1)}}", simplified(entry, tidy)))
    return stacked(new)
