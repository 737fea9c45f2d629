"""The preconditioners of the conjugate gradient method: a matrix M near A for which M z = r is cheap to solve."""

from collections.abc import Callable

import sympy as sp

from tutor.algebra.equality import is_zero, sign
from tutor.algebra.matrices.definiteness import inertia, is_hermitian
from tutor.algebra.matrices.floating import Solver, factorised
from tutor.algebra.readable import tidy
from tutor.worksheet import Breakdown, Sheet, Single
from tutor.worksheet.operations import adjoint, dot, solve
from tutor.worksheet.rewriting import folded, real, repeated
from tutor.worksheet.terms import Matrix, Vector

Rows = list[dict[int, sp.Expr]]
"""A sparse lower triangle, of exact numbers or of floats."""


class Preconditioned(Sheet):
    M = Single(Matrix)

    def preconditioner(s, A: Matrix, M: Matrix | str) -> Callable[[Vector], Vector]:
        """What gives z for r. M is a matrix, or the word for how to make it, and is written out if it is small."""
        s.heading("preconditioners.heading")
        if isinstance(M, str):
            s.say(f"preconditioners.{M}")
        elif not is_hermitian(M.stored):
            raise Breakdown("not-applicable", "preconditioners.not-hermitian", name="M")
        if A.exact and (isinstance(M, str) or M.exact):
            s.M = s.made(M, A) if isinstance(M, str) else repeated(definite(M))
            return s.solved
        if isinstance(M, Matrix):
            return _given(M)
        solver = _diagonal(A) if M == "jacobi" else _incomplete(A)
        return lambda r: Vector.floating(solver(r.floats))

    def made(s, how: str, A: Matrix) -> Matrix:
        a, n = A.value, len(A)
        if how == "jacobi":
            return Matrix(sp.diag(*(positive(a[i, i], i, "preconditioners.diagonal") for i in range(n))))
        lower = [{j: a[i, j] for j in range(i + 1) if not is_zero(a[i, j])} for i in range(n)]
        l, d = incomplete_factors(lower, tidy)
        L = s.let("L", Matrix(sp.Matrix(n, n, lambda i, j: l[i].get(j, int(i == j)))))
        D = s.let("D", Matrix(sp.diag(*d)))
        return folded(L @ D @ adjoint(L))

    def solved(s, r: Vector) -> Vector:
        if (z := solve(s.M, r)) is None:
            raise Breakdown("singular", "preconditioners.indefinite")
        return z


def definite(M: Matrix) -> Matrix:
    _, zero, negative = inertia(M.value)
    if zero or negative:
        raise Breakdown("singular" if zero else "not-positive-definite", "preconditioners.indefinite")
    return M


def positive(pivot: sp.Expr, i: int, key: str) -> sp.Expr:
    if not (sign(sp.re(pivot)) if isinstance(pivot, sp.Basic) else pivot.real) > 0:
        raise Breakdown("not-positive-definite", key, row=i + 1, value=pivot)
    return pivot


def incomplete_factors(lower: Rows, settle: Callable[[sp.Expr], sp.Expr] = lambda z: z) -> tuple[Rows, list[sp.Expr]]:
    """L, without its unit diagonal, and D of L D L', with entries only where the lower triangle of A has them."""
    L: Rows = []
    D: list[sp.Expr] = []
    for i, a in enumerate(lower):
        l: dict[int, sp.Expr] = {}
        for j in sorted(a.keys() - {i}):
            known = sum(l[m] * D[m] * L[j][m].conjugate() for m in l if m in L[j])
            l[j] = settle((a[j] - known) / D[j])
        L.append(l)
        pivot = a.get(i, 0) - sum(l[m] * D[m] * l[m].conjugate() for m in l)
        D.append(positive(settle(pivot), i, "preconditioners.incomplete-fails"))
    return L, D


def _given(M: Matrix) -> Callable[[Vector], Vector]:
    """That a large M is not positive definite shows only as it is used."""
    try:
        solver = factorised(M.floats)
    except RuntimeError:
        raise Breakdown("singular", "preconditioners.indefinite") from None

    def solved(r: Vector) -> Vector:
        z = Vector.floating(solver(r.floats))
        if real(dot(r, z)) < 0:
            raise Breakdown("not-positive-definite", "preconditioners.indefinite")
        return z

    return solved


def _diagonal(A: Matrix) -> Solver:
    d = A.floats.diagonal().real
    i = int((d > 0).argmin())
    positive(d[i].item(), i, "preconditioners.diagonal")
    return lambda r: r / d


def _incomplete(A: Matrix) -> Solver:
    import numpy as np
    from scipy import sparse

    lower = sparse.tril(A.floats, format="lil")
    pairs = zip(lower.rows, lower.data, strict=True)
    rows, D = incomplete_factors([{j: a for j, a in zip(*pair, strict=True) if a} for pair in pairs])
    places = [(i, j) for i, row in enumerate(rows) for j in (*row, i)]
    entries = [entry for row in rows for entry in (*row.values(), 1.0)]
    L, d = sparse.coo_array((entries, np.transpose(places)), A.shape), np.real(D)
    forward, backward = factorised(L, triangular=True), factorised(L.conj().T, triangular=True)
    return lambda r: backward(forward(r) / d)
