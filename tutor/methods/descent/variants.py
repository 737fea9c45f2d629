"""Objectives for fresh exercises, built from the gradient that the start is to have."""

import sympy as sp

from tutor.methods.shared.objective import numbered_variables
from tutor.notation.values import Matrix, vector
from tutor.worksheet import Draw, Proposal


def curvature(draw: Draw, n: int) -> Matrix:
    """Positive definite and tridiagonal, with an even diagonal so that f has whole coefficients."""
    beside = [draw.nonzero(2 if n == 2 else 1) for _ in range(n - 1)]
    diagonal = [2 * draw.integer(1, 3 if n == 2 else 2) for _ in range(n)]
    diagonal[0] += 2 * (diagonal[0] * diagonal[1] <= beside[0] ** 2)
    return Matrix(n, n, lambda i, j: diagonal[i] if i == j else beside[min(i, j)] if abs(i - j) == 1 else 0)


def with_gradient(f: sp.Expr, x0: Matrix, g: Matrix) -> sp.Expr:
    """f plus the linear terms that make g its gradient at x0."""
    x = numbered_variables(len(x0))
    at = dict(zip(x, x0, strict=True))
    return sp.expand(f + sum((slope - f.diff(v).xreplace(at)) * v for v, slope in zip(x, g, strict=True)))


def quadratic(draw: Draw, n: int, iterations: int = 2, **options: object) -> Proposal:
    """A strictly convex one, from a start whose gradient is small and no eigenvector."""
    Q, x, x0 = curvature(draw, n), numbered_variables(n), draw.matrix(n, 1, 3)
    g = draw.choice((1, 2)) * vector(draw.integer(-1, 1) if n > 2 else draw.integer(-2, 2) for _ in range(n))
    if g.row_join(Q * g).rank() < 2:
        return {}
    return {"minimize": with_gradient((x.T * Q * x)[0] / 2, x0, g), "x0": x0, **options, "iterations": iterations}
