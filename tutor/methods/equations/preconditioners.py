"""The preconditioners of the conjugate gradient method: a matrix M near A for which M z = r is cheap to solve."""

from collections.abc import Callable, Iterable
from functools import cached_property

import sympy as sp

from tutor.algebra.equality import is_zero, sign
from tutor.algebra.matrices.definiteness import inertia, is_hermitian, is_positive_definite
from tutor.algebra.matrices.floating import Solver, factorised
from tutor.algebra.readable import tidy
from tutor.worksheet import Breakdown, Sheet
from tutor.worksheet.operations import adjoint, kernel, solve
from tutor.worksheet.rewriting import folded, repeated
from tutor.worksheet.terms import Matrix, Vector

Rows = list[dict[int, sp.Expr]]
"""A sparse lower triangle, of exact numbers or of floats."""


def preconditioning_matrix(s: Sheet, A: Matrix, chosen: Matrix | str) -> Matrix | None:
    """M, if it is small enough to be written out."""
    s.heading("preconditioners.heading")
    if isinstance(chosen, str):
        s.say(f"preconditioners.{chosen}")
    elif not is_hermitian(chosen.stored):
        raise Breakdown("not-applicable", "preconditioners.not-hermitian", name="M")
    if not A.exact or (isinstance(chosen, Matrix) and not chosen.exact):
        return None
    if isinstance(chosen, Matrix):
        if not is_positive_definite(chosen.value):
            raise Breakdown(
                "singular" if inertia(chosen.value)[1] else "not-positive-definite", "preconditioners.indefinite"
            )
        return repeated(chosen)
    a, n = A.value, len(A)
    if chosen == "jacobi":
        require_positive(a.diagonal(), "preconditioners.diagonal")
        return Matrix(sp.diag(*a.diagonal()))
    l, d = incomplete_factors(
        [{j: a[i, j] for j in range(i + 1) if j == i or not is_zero(a[i, j])} for i in range(n)], tidy
    )
    L = s.let("L", Matrix(sp.Matrix(n, n, lambda i, j: l[i].get(j, int(i == j)))))
    D = s.let("D", Matrix(sp.diag(*d)))
    return folded(L @ D @ adjoint(L))


def require_positive(pivots: Iterable[sp.Expr], key: str, first: int = 1) -> None:
    for row, pivot in enumerate(pivots, first):
        if not (sign(sp.re(pivot)) if isinstance(pivot, sp.Basic) else pivot.real) > 0:
            raise Breakdown("not-positive-definite", key, row=row, value=pivot)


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
        D.append(settle(a.get(i, 0) - sum(l[m] * D[m] * l[m].conjugate() for m in l)))
        require_positive(D[-1:], "preconditioners.incomplete-fails", i + 1)
    return L, D


class Preconditioner:
    """M itself; or, for a large A, the word for how to make it."""

    def __init__(self, A: Matrix, M: Matrix | str) -> None:
        self.A, self.M = A, M
        if isinstance(M, str) or not M.exact:
            self.factors  # noqa: B018 - a breakdown belongs ahead of the first iteration

    def solve(self, r: Vector) -> Vector:
        if (z := _solved(self, r)) is None:
            raise Breakdown("singular", "preconditioners.indefinite")
        return z

    @cached_property
    def factors(self) -> Solver:
        """Solves M z = r in floats."""
        if isinstance(self.M, str):
            return _diagonal(self.A) if self.M == "jacobi" else _incomplete(self.A)
        try:
            return factorised(self.M.floats)
        except RuntimeError:
            raise Breakdown("singular", "preconditioners.indefinite") from None


@kernel
def _solved(by: Preconditioner, r: Vector) -> Vector | None:
    assert isinstance(by.M, Matrix)
    return solve(by.M, r)


@_solved.in_floats
def _with_factors(by: Preconditioner, r: Vector) -> Vector | None:
    return Vector.floating(by.factors(r.floats))


def _diagonal(A: Matrix) -> Solver:
    diagonal = A.floats.diagonal().real
    row = int((diagonal > 0).argmin())
    require_positive([diagonal[row].item()], "preconditioners.diagonal", row + 1)
    return lambda r: r / diagonal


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
