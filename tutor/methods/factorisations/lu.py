"""Gaussian elimination as the factorisation P A = L U."""

from collections.abc import Callable, Iterator
from itertools import islice, permutations
from typing import Any

import sympy as sp

from tutor.algebra.matrices.elimination import product, pseudoinverse, rank
from tutor.algebra.matrices.entries import cleared, exchanged, eye, upper, with_entries
from tutor.methods.factorisations.arithmetic import largest, revalued, times
from tutor.methods.factorisations.by_hand import substituted
from tutor.methods.factorisations.inputs import MATRIX, RIGHT_SIDE, require_square
from tutor.methods.factorisations.variants import lower_triangular
from tutor.methods.factorisations.writing import backward, forward, state_system, verify, verify_solution
from tutor.notation.values import Matrix
from tutor.worksheet import (
    Breakdown,
    Declared,
    Draw,
    Free,
    Input,
    Inputs,
    Math,
    Message,
    Sheet,
    Term,
    equals,
    form,
    is_zero,
    method,
    named,
    solve,
    term,
)

_LONGEST_ROW_SHOWN = 6
_ORDERS_TRIED = 24


def variant(draw: Draw, size: int) -> dict[str, Any]:
    A = lower_triangular(draw, [1] * size) * lower_triangular(draw, [draw.nonzero(4) for _ in range(size)]).T
    return {"A": A, "b": A * draw.vector(size, 3)}


@method(
    "lu",
    catalogue="factorisations",
    inputs=(MATRIX, RIGHT_SIDE, Input("pivoting", "choice", "none", choices=("none", "partial"))),
    steps=(
        Declared("m_*_*", symbol="m_{{k}{j}}"),
        Declared("M_*", asked=True, vital=True, aliases=("E_*", "G_*")),
        Declared("A_*", asked=True, vital=True),
        Declared("P", vital=True, whole=True, aliases=("Pi",)),
        Declared("L", asked=True, vital=True),
        Declared("U", asked=True, vital=True),
        Declared("determinant", symbol="\\det A", asked=True, aliases=("det", "determinante")),
        Declared("y", asked=True, vital=True),
        Declared("x", asked=True),
    ),
    example={"A": "[[2, 1, 1], [4, 3, 3], [-2, 2, 5]]", "b": "(3, 7, 6)"},
    variant=variant,
    prepare=require_square,
)
def lu(sheet: Sheet, inputs: Inputs) -> None:
    n, partial = inputs.A.rows, inputs.pivoting == "partial"
    sheet.say(f"factorisations.lu.problem.{inputs.pivoting}")
    state_system(sheet, inputs)
    sheet.idea("factorisations.lu.idea")
    if partial:
        sheet.say("factorisations.lu.idea-partial")
    A, P, swaps = named("A_1", inputs.A), eye(n), 0
    below = unswapped = Matrix(sp.zeros(n))
    for k in range(n - 1):
        sheet.heading("factorisations.step-heading", k=k + 1)
        before = A.value
        if partial and (p := _pivot_row(sheet, A, k)) != k:
            rows, swaps = exchanged(n, k, p), swaps + 1
            A, P, below = sheet.let(f"A_{{{k + 1}}}'", term(A.value[rows, :])), P[rows, :], below[rows, :]
        M = _elementary(sheet, A, k, before)
        multipliers = {(i, k): -M.value[i, k] for i in range(k + 1, n)}
        below, unswapped = with_entries(below, multipliers), with_entries(unswapped, multipliers)
        A = _eliminate(sheet, M, A, k, before)
    P, L, U = _factors(sheet, P, below, unswapped, A)
    _determinant(sheet, U, swaps)
    sheet.heading("common.check")
    verify(sheet, L, U, P @ named("A", inputs.A) if partial else named("A", inputs.A))
    if inputs.b is not None:
        _solve(sheet, P, L, U, named("b", inputs.b))
    sheet.heading("factorisations.cost")
    sheet.say("factorisations.lu.cost", n=n, count=(n**3 - n) // 3, solve=n**2)


def _pivot_row(sheet: Sheet, A: Term, k: int) -> int:
    tied = largest({i: abs(A[i, k]) for i in range(k, len(A))})
    p = sheet.choose(f"pivot {k + 1}", tied)
    key = "factorisations.lu.pivot-stays" if p == k else "factorisations.lu.pivot-moves"
    tie = Message("factorisations.tie") if len(tied) > 1 else None
    sheet.say(key, k=k + 1, p=p + 1, pivot=A.value[p, k], tie=tie)
    return p


def _elementary(sheet: Sheet, current: Term, k: int, before: Matrix) -> Term:
    """The multipliers with their row operations, and M_k. `before` is the matrix ahead of this step's exchange."""
    A, n, name = named("A", current.value), len(current), f"M_{k + 1}"
    if is_zero(A[k:, k]):
        sheet.say("factorisations.lu.zero-column", k=k + 1)
        free = Free(
            conditions=lambda M: [equals(with_entries(M.value, {(i, k): 0 for i in range(k + 1, n)}), eye(n))],
            infer=lambda written: _implied(A.value, k, written, sheet.inputs.pivoting == "partial"),
        )
        return sheet.step(name, named("I", eye(n)), free=free)
    if is_zero(A[k, k]):
        row = next(i for i in range(k + 1, n) if not is_zero(A[i, k]))
        raise Breakdown(
            "zero-pivot", "factorisations.lu.zero-pivot", pivot=A[k, k], k=k + 1, entry=A[row, k], value=A.value[row, k]
        )
    sheet.say("factorisations.lu.pivot", pivot=A[k, k], value=A.value[k, k], A=current)
    m = {}
    for i in range(k + 1, n):
        m[i] = sheet.step(f"m_{i + 1}_{k + 1}", A[i, k] / A[k, k])
        if sheet.narrating and n <= _LONGEST_ROW_SHOWN and not is_zero(m[i]):
            row_i, row_k = (named(f"R_{{{at + 1}}}", A.value[at, :].T) for at in (i, k))
            new = times(term(Matrix.hstack(row_i.value, row_k.value)), term(Matrix([1, -m[i].value])))
            sheet.show(revalued(row_i - m[i] * row_k, new.value), lead=Message("factorisations.lu.row", i=i + 1))
    M = with_entries(eye(n), {(i, k): -m[i].value for i in m})
    slips = {"multipliers-not-negated": lambda: 2 * eye(n) - M, "exchange-forgotten": lambda: _unpivoted(before, k)}
    return sheet.step(name, M, slips=slips)


def _unpivoted(A: Matrix, k: int) -> Matrix | None:
    """M_k with the diagonal entry as the pivot, if that can be."""
    if is_zero(A[k, k]):
        return eye(A.rows) if is_zero(A[k:, k]) else None
    return with_entries(eye(A.rows), {(i, k): -A[i, k] / A[k, k] for i in range(k + 1, A.rows)})


def _eliminate(sheet: Sheet, M: Term, A: Term, k: int, before: Matrix) -> Term:
    following = times(M, A)
    return sheet.step(
        f"A_{k + 2}",
        following,
        ask=k + 2 < len(A),  # the last is U
        also=[lambda: cleared(following.value, k)],
        slips={
            "rows-added": lambda: cleared(2 * A.value - following.value, k),
            "exchange-forgotten": lambda: None if (own := _unpivoted(before, k)) is None else product(own, before),
        },
    )


def _implied(A: Matrix, k: int, written: Callable[[str], Term | None], partial: bool) -> Iterator[Matrix]:
    """Under a zero column: the M_k that a later matrix, or L, shows. Later exchanges may have reordered their rows."""
    n = A.rows
    later = [(written(f"A_{j}"), j - 1) for j in range(k + 2, n + 1)] + [(written("U"), n - 1)]
    L, lower = written("L"), range(k + 1, n)
    for order in islice(permutations(lower), _ORDERS_TRIED if partial else 1):
        place = dict(zip(lower, order, strict=True))
        if L is not None:
            yield with_entries(eye(n), {(i, k): -L.value[place[i], k] for i in lower})
        for B, done in [(B.value, done) for B, done in later if B is not None][:2]:
            taken = {i: (A[i, :] - B[place[i], :]) * pseudoinverse(B[k : min(place[i], done), :]) for i in lower}
            yield with_entries(eye(n), {(i, k): -taken[i][0] for i in lower})


def _factors(sheet: Sheet, order: Matrix, below: Matrix, unswapped: Matrix, last: Term) -> tuple[Term, Term, Term]:
    I, partial = eye(len(last)), sheet.inputs.pivoting == "partial"  # noqa: E741
    sheet.heading("factorisations.factors")
    sheet.say("factorisations.lu.factors-partial" if partial else "factorisations.lu.factors")
    P = sheet.step("P", order if partial else named("I", order), ask=partial, slips={"exchange-forgotten": lambda: I})
    slips = {"multipliers-negated": lambda: I - below, "multipliers-not-exchanged": lambda: I + unswapped}
    slips["exchange-forgotten"] = lambda: _without_exchanges(sheet.inputs.A)[0]
    ordered = product(P.value, sheet.inputs.A) if P.value != order else None  # the rows as a wrong P has them
    L = sheet.step("L", I + below, slips=slips, also=[lambda: _without_exchanges(ordered)[0]] * (ordered is not None))
    U = sheet.step(
        "U",
        last,
        also=[
            lambda rows=rows: upper(product(pseudoinverse(L.value), rows * sheet.inputs.A)) for rows in (order, P.value)
        ],
        slips={"exchange-forgotten": lambda: _without_exchanges(sheet.inputs.A)[1]},
    )
    return P, L, U


def _without_exchanges(A: Matrix) -> tuple[Matrix | None, Matrix | None]:
    """L and U, if they can be had with no exchange."""
    L, U = eye(A.rows), A
    for k in range(A.rows - 1):
        if (M := _unpivoted(U, k)) is None:
            return None, None
        L, U = product(L, 2 * eye(A.rows) - M), product(M, U)
    return L, U


def _determinant(sheet: Sheet, U: Term, swaps: int) -> None:
    diagonal = U[0, 0]
    for i in range(1, len(U)):
        diagonal = diagonal * U[i, i]
    sign = form("(-1)^{s}", (-1) ** swaps, s=term(swaps))
    sheet.say("factorisations.lu.determinant-swaps" if swaps else "factorisations.lu.determinant", swaps=swaps)
    sheet.step("determinant", sign * diagonal if swaps else diagonal, slips={"exchanges-ignored": lambda: diagonal})


def _solve(sheet: Sheet, P: Term, L: Term, U: Term, b: Term) -> None:
    A, n = named("A", sheet.inputs.A), len(b)
    if zeros := [i for i in range(n) if is_zero(U[i, i])]:
        key = "factorisations.singular" if rank(A.value) < n else "factorisations.singular-in-floats"
        raise Breakdown("singular", key, entry=U[zeros[0], zeros[0]])
    if not U.exact and rank(A.value) < n:
        raise Breakdown("singular", "factorisations.singular-exactly")
    exchanges = P.value != eye(n)
    sheet.heading("factorisations.forward", system=Math("L y = P b" if exchanges else "L y = b"))
    c = sheet.let("c", times(P, b)) if exchanges else b
    also = substituted(L.value, c.value, range(n))
    y = sheet.step("y", forward(sheet, L, c, "y"), also=also, slips={"b-not-exchanged": lambda: solve(L, b)})
    sheet.heading("factorisations.backward", system=Math("U x = y"))
    also = substituted(U.value, y.value, range(n)[::-1])
    x = sheet.step("x", backward(sheet, U, y, "x"), also=also, slips={"b-for-y": lambda: solve(U, b)})
    verify_solution(sheet, A, x, b)
