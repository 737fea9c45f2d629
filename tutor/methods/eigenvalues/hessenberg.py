"""Reduction to Hessenberg form by Householder similarities."""

from typing import Any

import sympy as sp

from tutor.algebra.matrices.definiteness import is_hermitian
from tutor.algebra.matrices.entries import cleared
from tutor.methods.eigenvalues.unitary import trace
from tutor.methods.factorisations.arithmetic import cleaned, legible, revalued, times
from tutor.methods.factorisations.inputs import MATRIX, require_square
from tutor.methods.factorisations.reflector import column_reflector, reflector_steps
from tutor.notation.values import Matrix
from tutor.worksheet import Declared, Draw, Inputs, Math, Message, Sheet, Term, dot, method, named

_LARGEST_HALF_SHOWN = 5


def variant(draw: Draw, size: int) -> dict[str, Any]:
    """Order 3, or order 4 built backwards from its Hessenberg form so that both reflectors are rational."""
    n, symmetric = max(size, 3), draw.integer(0, 1)
    A = sp.Matrix(draw.vector(n * n, 4)).reshape(n, n)
    a, b = (entry * draw.choice((1, -1)) for entry in draw.choice(((3, 4), (4, 3))))
    A[n - 2, n - 3], A[n - 1, n - 3] = a, b
    if n == 4:
        A[1, 0], A[2, 0], A[3, 0] = draw.nonzero(4), 0, 0
    if symmetric:
        A = sp.Matrix(n, n, lambda i, j: A[max(i, j), min(i, j)])
    order = [0, *draw.choice(((2, 1, 3), (3, 2, 1)))] if n == 4 else [0, 1, 2]
    return {"A": Matrix(A.extract(order, order))}


def similar(sheet: Sheet, P: Term, A: Term) -> Term:
    """P A P, with its first product shown."""
    half = legible(sheet, times(P, A), len(A))
    if sheet.narrating and len(A) <= _LARGEST_HALF_SHOWN:
        sheet.show(half)
    whole = legible(sheet, times(half, P), len(A))
    return Term(whole.value, "form", (f"{P.parts[0]} \\, {A.parts[0]} \\, {P.parts[0]}", {}), whole.exact)


def check_invariants(sheet: Sheet, A: Term, B: Term) -> None:
    """A unitary similarity keeps the trace and the Frobenius norm."""
    if sheet.narrating:
        sheet.heading("common.check")
        sheet.say("similarity.invariants")
        rows = []
        for M in (A, B):
            flat = Term(M.value.reshape(len(M) ** 2, 1), "constant", (), M.exact)
            square = cleaned(dot(flat, flat), M.value)
            rows.append([Math(M.parts[0]), trace(M), square])
        sheet.table(["M", "\\tr M", "‖M‖_F^2"], rows)


@method(
    "hessenberg",
    catalogue="similarity",
    inputs=(MATRIX,),
    steps=(
        *reflector_steps("T", "_*", asked=False),
        Declared("A_*", asked=True, vital=True),
        Declared("H", asked=True),
    ),
    example={"A": "[[2, 1, 0], [4, 1, 5], [3, 0, -1]]"},
    variant=variant,
    prepare=require_square,
)
def hessenberg(sheet: Sheet, inputs: Inputs) -> None:
    n = inputs.A.rows
    sheet.say("similarity.hessenberg.problem")
    sheet.show("A", inputs.A)
    sheet.idea("similarity.hessenberg.idea")
    sheet.heading("power.start")
    A, halfway = sheet.given("A_1", inputs.A), None
    for k in range(1, n - 1):
        sheet.heading("similarity.column", k=k)
        T = column_reflector(sheet, A, k, k, "T")
        product, halfway = similar(sheet, T, A), (T, A)
        zeroed = revalued(product, cleared(product.value, k - 1, subdiagonals=1))
        A = sheet.step(
            f"A_{k + 1}",
            product if product.exact else zeroed,
            ask=k < n - 2,
            also=[lambda: zeroed, lambda: product],
            slips={"one-side-only": lambda: times(T, A)},
        )
    sheet.heading("common.result")
    lead = Message("similarity.tridiagonal" if is_hermitian(inputs.A) else "similarity.reduced")
    slips = {"one-side-only": lambda: times(*halfway)} if halfway else None
    H = sheet.step("H", A, lead=lead if n > 2 else Message("similarity.small"), slips=slips)
    check_invariants(sheet, named("A", inputs.A), H)
    if n > 2:
        sheet.say("similarity.hessenberg.cost")
