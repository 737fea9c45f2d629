"""The Cholesky factorisation A = L L', and its form without roots, A = L D L'."""

from typing import Any

import sympy as sp

from tutor.algebra.equality import sign
from tutor.algebra.matrices.characteristic import tractable_determinant
from tutor.algebra.matrices.entries import eye, with_entries
from tutor.algebra.matrices.structure import first_difference
from tutor.methods.factorisations.arithmetic import reduced, times
from tutor.methods.factorisations.by_hand import cholesky_factor, substituted
from tutor.methods.factorisations.inputs import MATRIX, RIGHT_SIDE, require_square
from tutor.methods.factorisations.variants import lower_triangular
from tutor.methods.factorisations.writing import backward, forward, state_system, verify, verify_solution
from tutor.notation.values import Matrix
from tutor.worksheet import (
    Breakdown,
    Declared,
    Draw,
    Input,
    Inputs,
    Math,
    Message,
    Sheet,
    Term,
    adjoint,
    conjugate,
    method,
    named,
    solve,
    sqrt,
)

Entries = dict[tuple[int, int], Term]


def variant(draw: Draw, size: int) -> dict[str, Any]:
    L = lower_triangular(draw, [draw.integer(2, 4), *(draw.integer(1, 3) for _ in range(size - 1))])
    return {"A": L * L.T, "b": L * L.T * draw.vector(size, 2)}


@method(
    "cholesky",
    catalogue="factorisations",
    inputs=(MATRIX, RIGHT_SIDE, Input("form", "choice", "ll", choices=("ll", "ldl"))),
    steps=(
        Declared("l_*_*"),
        Declared("d_*", vital=True),
        Declared("L", asked=True, vital=True),
        Declared("D", asked=True, vital=True),
        Declared("y", asked=True, vital=True),
        Declared("x", asked=True),
    ),
    example={"A": "[[4, -2, 2], [-2, 10, 5], [2, 5, 6]]", "b": "(4, 13, 13)"},
    variant=variant,
    prepare=require_square,
)
def cholesky(sheet: Sheet, inputs: Inputs) -> None:
    A, n, ldl = named("A", inputs.A), inputs.A.rows, inputs.form == "ldl"
    transposed = Math("L^H" if inputs.A.has(sp.I) else "L^T")
    sheet.say(f"factorisations.cholesky.problem.{inputs.form}", transposed=transposed)
    state_system(sheet, inputs)
    sheet.idea(f"factorisations.cholesky.idea.{inputs.form}", transposed=transposed)
    _require_hermitian(A)
    l: Entries = {}  # noqa: E741
    d: list[Term] = []
    for j in range(n):
        sheet.heading("factorisations.cholesky.column", j=j + 1)
        rest = _positive(sheet, _remainder(A, l, d, j, j), j)
        if ldl:
            d.append(pivot := sheet.step(f"d_{j + 1}", rest, follows=_is_positive))
        else:
            slips = {"root-not-taken": lambda rest=rest: rest}
            pivot = l[j, j] = sheet.step(f"l_{j + 1}_{j + 1}", sqrt(rest), slips=slips, follows=_is_positive)
        for i in range(j + 1, n):
            rest = _remainder(A, l, d, i, j)
            l[i, j] = sheet.step(f"l_{i + 1}_{j + 1}", rest / pivot, slips={"not-divided": lambda rest=rest: rest})
    L, U = _factors(sheet, A, l, d)
    if inputs.b is not None:
        _solve(sheet, A, L, U, named("b", inputs.b))
    sheet.heading("factorisations.cost")
    sheet.say(f"factorisations.cholesky.cost.{inputs.form}", n=n, count=(n**3 + 3 * n**2 - 4 * n) // 6)


def _require_hermitian(A: Term) -> None:
    if place := first_difference(A.value, A.value.H):
        i, j = place
        kind = "not-real" if i == j else "not-hermitian" if A.value.has(sp.I) else "not-symmetric"
        parts = {"one": A[i, j], "other": A[j, i], "a": A.value[i, j], "b": A.value[j, i]}
        raise Breakdown("not-applicable", f"factorisations.cholesky.{kind}", **parts)


def _remainder(A: Term, l: Entries, d: list[Term], i: int, j: int) -> Term:  # noqa: E741
    """The entry a_ij less what the columns before j give."""
    is_complex, products = A.value.has(sp.I), []
    for k in range(j):
        if i == j:
            product = (abs(l[j, k]) if is_complex else l[j, k]) ** 2
        else:
            product = l[i, k] * (conjugate(l[j, k]) if is_complex else l[j, k])
        products.append(product * d[k] if d else product)
    return reduced(A[i, j], products)


def _is_positive(number: Term) -> bool:
    return not number.value.has(sp.I) and number > 0


def _positive(sheet: Sheet, rest: Term, j: int) -> Term:
    """What is left on the diagonal, which is the ratio of two leading minors and must be positive."""
    if _is_positive(rest) and (rest.exact or sign(tractable_determinant(sheet.inputs.A[: j + 1, : j + 1])) > 0):
        return rest
    sheet.show(rest)
    minor = tractable_determinant(sheet.inputs.A[: j + 1, : j + 1])
    key = "factorisations.cholesky.lost" if sign(minor) > 0 else "factorisations.cholesky.not-positive"
    entry = named("D", sheet.inputs.A[:, 0])[j] if sheet.inputs.form == "ldl" else named("L", sheet.inputs.A)[j, j]
    need = Message(f"factorisations.cholesky.need.{sheet.inputs.form}", entry=entry)
    raise Breakdown("not-positive-definite", key, j=j + 1, minor=minor, need=need)


def _factors(sheet: Sheet, A: Term, l: Entries, d: list[Term]) -> tuple[Term, Term]:  # noqa: E741
    """L, and the upper triangular matrix that it multiplies."""
    n = len(A)
    found = with_entries(eye(n), {place: entry.value for place, entry in l.items()})
    sheet.heading("factorisations.factors")
    sheet.say("factorisations.cholesky.definite")
    if d:
        roots = sp.diag(*[sp.sqrt(entry.value) for entry in d])
        L = sheet.step("L", found, slips={"ll-for-ldl": lambda: found * roots})
        D = sheet.step(
            "D",
            Matrix(sp.diag(*[entry.value for entry in d])),
            also=[lambda: _diagonal_from(A, L)],
            slips={"roots-taken": lambda: Matrix(roots)},
        )
        U = times(D, adjoint(L))
    else:
        slips = {
            "ldl-for-ll": lambda: found * sp.diag(*[1 / found[j, j] for j in range(n)]),
            "root-not-taken": lambda: _without_roots(A),
            "last-root-not-taken": lambda: with_entries(found, {(n - 1, n - 1): found[-1, -1] ** 2}),
        }
        L = sheet.step("L", found, also=cholesky_factor(A.value), slips=slips)
        U = adjoint(L)
    sheet.heading("common.check")
    verify(sheet, times(L, D) if d else L, adjoint(L), A)
    return L, U


def _without_roots(A: Term) -> Matrix:
    """The L that comes out if no root is ever taken."""
    l: Entries = {}
    for j in range(len(A)):
        l[j, j] = _remainder(A, l, [], j, j)
        l |= {(i, j): _remainder(A, l, [], i, j) / l[j, j] for i in range(j + 1, len(A))}
    return with_entries(eye(len(A)), {place: entry.value for place, entry in l.items()})


def _diagonal_from(A: Term, L: Term) -> Matrix:
    """The D that goes with a whole L."""
    known = {(i, j): L[i, j] for i in range(len(A)) for j in range(i)}
    d: list[Term] = []
    for j in range(len(A)):
        d.append(_remainder(A, known, d, j, j))
    return Matrix(sp.diag(*[entry.value for entry in d]))


def _solve(sheet: Sheet, A: Term, L: Term, factor: Term, b: Term) -> None:
    sheet.heading("factorisations.forward", system=Math("L y = b"))
    y = sheet.step("y", forward(sheet, L, b, "y"), also=substituted(L.value, b.value, range(len(b))))
    sheet.heading("factorisations.backward", system=Math("{U} x = y", U=factor))
    U = sheet.let("U", factor)
    slips = {"b-for-y": lambda: solve(U, b), "not-transposed": lambda: solve(L, y)}
    if sheet.inputs.form == "ldl":
        slips["diagonal-dropped"] = lambda: solve(adjoint(L), y)
    also = substituted(U.value, y.value, range(len(b))[::-1])
    verify_solution(sheet, A, sheet.step("x", backward(sheet, U, y, "x"), slips=slips, also=also), b)
