"""The part M of A = M - N that Jacobi and Gauss-Seidel keep on the left, and the iteration that it gives."""

from collections.abc import Callable
from enum import Enum
from functools import lru_cache

from tutor.algebra.matrices.floating import Operator, factorised
from tutor.algebra.readable import tidy
from tutor.methods.equations.linear_system import System
from tutor.worksheet.operations import inverse, is_zero, stacked
from tutor.worksheet.rewriting import constant, named, simplified
from tutor.worksheet.terms import Array, Entries, Matrix, Scalar, Vector


class Kept(Enum):
    DIAGONAL = "jacobi"
    LOWER = "gauss-seidel"

    def holds(self, i: int, j: int) -> bool:
        return j == i or (j < i and self is Kept.LOWER)

    def of(self, A: Matrix) -> Matrix:
        """M."""
        return Matrix(Entries(*A.shape, lambda i, j: A.value[i, j] if self.holds(i, j) else 0))


@lru_cache(maxsize=32)
def iteration_matrix(A: Matrix, kept: Kept) -> Matrix:
    return inverse(M := kept.of(A)) @ (M - A)


def sweep(system: System, kept: Kept, x: Vector, write: Callable[[str, Scalar], Scalar] = named) -> Vector:
    """The next iterate as the equations give it, one by one. Its symbols are those of the first iteration."""
    A, b, _ = system
    new: list[Scalar] = []
    for i in range(len(x)):
        rest = constant(b[i])
        for j, a in enumerate(A.value.row(i)):
            if j != i and a != 0:
                known = new[j] if kept.holds(i, j) else named(f"x_{{{j + 1}}}^{{(0)}}", x[j])
                is_negative = a.could_extract_minus_sign()
                part = known if a in (1, -1) else Scalar(-a if is_negative else a) * known
                rest = rest + part if is_negative else rest - part
        entry = rest if is_zero(A[i, i] - 1) else rest / constant(A[i, i])
        new.append(write(f"x_{{{i + 1}}}^{{(1)}}", simplified(entry, tidy)))
    return stacked(new)


class FloatIteration:
    """M⁻¹N as something to multiply by, never formed."""

    def __init__(self, A: Operator, kept: Kept) -> None:
        import numpy as np

        diagonal = A.diagonal()
        self.solve = lambda v: v / diagonal
        if kept is Kept.DIAGONAL and isinstance(A, np.ndarray):
            self.N = np.diag(diagonal) - A
            return
        from scipy import sparse

        if kept is Kept.DIAGONAL:
            self.N = sparse.diags(diagonal, format="csr") - A
        else:
            self.solve, self.N = factorised(sparse.tril(A), triangular=True), -sparse.triu(A, 1, format="csr")

    def __matmul__(self, x: Array) -> Array:
        return self.solve(self.N @ x)
