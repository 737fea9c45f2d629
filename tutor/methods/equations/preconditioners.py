"""The preconditioners of the conjugate gradient method: a matrix M near A for which M z = r is cheap to solve."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import sympy as sp

from tutor.algebra.equality import is_zero, sign
from tutor.algebra.matrices.definiteness import inertia, is_hermitian, is_positive_definite
from tutor.algebra.matrices.floating import Solver, factorised
from tutor.algebra.readable import tidy
from tutor.methods.equations.system import System, float_matrix
from tutor.notation.values import Matrix, each, is_matrix
from tutor.worksheet import Breakdown, Math, Message, Quantity, Sheet, solve

Rows = list[dict[int, Any]]


def preconditioner(sheet: Sheet, system: System) -> Callable[[int, Quantity], Quantity]:
    """Writes M. What it gives writes z_k for (k, r_k); with no preconditioner z is r itself."""
    chosen = sheet.inputs.preconditioner
    if isinstance(chosen, str) and chosen == "none":
        return lambda k, r: r
    sheet.heading("equations.preconditioner")
    if isinstance(chosen, str):
        sheet.say(f"equations.preconditioner-{chosen}")
    if system.typed and (isinstance(chosen, str) or is_matrix(chosen)):
        M = _write(sheet, system.A, chosen)
        if sheet.inputs.tolerance is None:
            return lambda k, r: _write_solution(sheet, k, M, r)
        chosen = M.value
    solver = _solver(system.floats.A, chosen)
    return lambda k, r: solver(r)


def _write(sheet: Sheet, A: Matrix, chosen: Any) -> Quantity:
    if is_matrix(chosen):
        require_hermitian(chosen, "M")
        if not is_positive_definite(chosen):
            status = "singular" if inertia(chosen)[1] else "not-positive-definite"
            raise Breakdown(status, "equations.m-indefinite")
        return sheet.given("M", chosen)
    if chosen == "jacobi":
        _require_positive(A.diagonal(), "equations.diagonal")
        return sheet.step("M", Matrix(sp.diag(*A.diagonal())))
    factors = _exact_factors(A)
    L, D = sheet.let("L", factors[0]), sheet.let("D", factors[1])
    return sheet.step(
        "M", each(tidy, L.value * D.value * L.value.H), via=[Math("L D L^H" if A.has(sp.I) else "L D L^T")]
    )


def _write_solution(sheet: Sheet, k: int, M: Quantity, r: Quantity) -> Quantity:
    if (z := solve(M, r)) is None:
        raise Breakdown("singular", "equations.m-indefinite")
    return sheet.step(f"z_{k}", z, slips={"multiplied-by-m": lambda: M @ r}, lead=Message("equations.solves-m", k=k))


def _require_positive(pivots: Any, key: str, first: int = 1) -> None:
    for row, pivot in enumerate(pivots, first):
        if not (sign(sp.re(pivot)) if isinstance(pivot, sp.Basic) else pivot.real) > 0:
            raise Breakdown("not-positive-definite", key, row=row, value=pivot)


def incomplete_factors(lower: Rows, settle: Callable[[Any], Any] = lambda z: z) -> tuple[Rows, list[Any]]:
    """L, without its unit diagonal, and D of L D L', with entries only where the lower triangle of A has them."""
    L: Rows = []
    D: list[Any] = []
    for i, a in enumerate(lower):
        l: dict[int, Any] = {}
        for j in sorted(a.keys() - {i}):
            l[j] = settle((a[j] - sum(l[m] * D[m] * L[j][m].conjugate() for m in l if m in L[j])) / D[j])
        L.append(l)
        D.append(settle(a.get(i, 0) - sum(l[m] * D[m] * l[m].conjugate() for m in l)))
        _require_positive(D[-1:], "equations.incomplete-fails", i + 1)
    return L, D


@lru_cache(maxsize=16)
def _exact_factors(A: Matrix) -> tuple[Matrix, Matrix]:
    n = A.rows
    lower = [{j: A[i, j] for j in range(i + 1) if j == i or not is_zero(A[i, j])} for i in range(n)]
    L, D = incomplete_factors(lower, tidy)
    return Matrix(n, n, lambda i, j: L[i].get(j, int(i == j))), Matrix(sp.diag(*D))


def _solver(A: Any, chosen: Any) -> Solver:
    import numpy as np

    if isinstance(chosen, str) and chosen == "jacobi":
        diagonal = A.diagonal().real
        row = int(np.argmin(diagonal > 0))
        _require_positive([diagonal[row].item()], "equations.diagonal", row + 1)
        return lambda r: r / diagonal
    if isinstance(chosen, str):
        return _incomplete_solver(A)
    M = float_matrix(chosen)
    require_hermitian(M, "M")
    try:
        return factorised(M)
    except RuntimeError:
        raise Breakdown("singular", "equations.m-indefinite") from None


def _incomplete_solver(A: Any) -> Solver:
    import numpy as np
    from scipy import sparse

    lower = sparse.tril(A, format="lil")
    pairs = zip(lower.rows, lower.data, strict=True)
    rows, D = incomplete_factors([{j: a for j, a in zip(*pair, strict=True) if a} for pair in pairs])
    places = [(i, j) for i, row in enumerate(rows) for j in (*row, i)]
    entries = [entry for row in rows for entry in (*row.values(), 1.0)]
    L, d = sparse.coo_array((entries, np.transpose(places)), A.shape), np.real(D)
    forward, backward = factorised(L, triangular=True), factorised(L.conj().T, triangular=True)
    return lambda r: backward(forward(r) / d)


def require_hermitian(A: Any, name: str) -> None:
    if not is_hermitian(A):
        raise Breakdown("not-applicable", "equations.not-hermitian", name=name)
