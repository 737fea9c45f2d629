"""The QR factorisation by Householder reflectors, and least squares with it."""

from functools import reduce
from typing import Any

import sympy as sp

from tutor.algebra.matrices.elimination import product, pseudoinverse, rank
from tutor.algebra.matrices.entries import cleared, exchanged, eye
from tutor.errors import ExerciseError
from tutor.methods.factorisations.arithmetic import cleaned, largest, legible, length, times
from tutor.methods.factorisations.by_hand import substituted
from tutor.methods.factorisations.inputs import MATRIX, RIGHT_SIDE, require_system
from tutor.methods.factorisations.orthogonal import any_q, nearly_factorises, triangle
from tutor.methods.factorisations.reflector import column_reflector, reflector_steps
from tutor.methods.factorisations.variants import with_whole_reflections
from tutor.methods.factorisations.writing import (
    backward,
    is_kept,
    state_system,
    unique_step,
    verify,
    verify_minimiser,
    verify_solution,
)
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
    adjoint,
    identity,
    is_zero,
    method,
    named,
    solve,
    term,
)


def qr_steps(reflectors_asked: bool) -> tuple[Declared, ...]:
    return (
        *reflector_steps("P", "_*", reflectors_asked, aliases=("H_*",)),
        Declared("A_*", asked=True, vital=True),
        Declared("Pi", asked=True, vital=True, whole=True),
        Declared("Q", asked=True, vital=True),
        Declared("R", asked=True, vital=True),
        Declared("y", asked=True, vital=True, aliases=("c",)),
    )


def factorise(sheet: Sheet, given: Term, b: Matrix | None, pivoting: bool) -> tuple[Term, Term, Term]:
    """Writes the reduction of a named matrix, and gives Q, R and Pi."""
    (m, n), A = given.shape, named("A_1", given.value)
    order, reflectors, last, signs = eye(n), [], min(n, m - 1), _showing_signs(given.value)
    for k in range(last):
        sheet.heading("factorisations.step-heading", k=k + 1)
        if pivoting and k < n - 1 and (p := _pivot_column(sheet, A, k)) != k:
            columns = exchanged(n, k, p)
            A, order = sheet.let(f"A_{{{k + 1}}}'", term(A.value[:, columns])), order[:, columns]
        reflectors.append(column_reflector(sheet, A, k + 1, k, shown_by=signs))
        A = _reflect(sheet, reflectors[-1], A, k, ask=k + 1 < last)  # the last is R
    sheet.heading("factorisations.factors")
    Pi = sheet.step("Pi", order, lead=Message("factorisations.qr.exchanges")) if pivoting else named("Π", order)
    B = times(given, Pi) if pivoting else given
    own = legible(sheet, reduce(times, reflectors) if reflectors else identity(A), m)
    Q = sheet.step("Q", own, free=any_q(own, B, b), slips={"transposed": lambda: adjoint(own)})
    R = A if is_kept(sheet, "Q", Q) else triangle(Q, B)
    others = [lambda: R[: min(m, n), :], lambda: triangle(Q, B), lambda: None if nearly_factorises(Q, B) else A]
    R = sheet.step("R", R, also=others, free=Free(shapes=((n, n), (m, n))) if m > n else None)
    if sheet.narrating:
        sheet.heading("common.check")
        verify(sheet, adjoint(Q), Q, identity(Q))
        verify(sheet, Q, R, B)
    return Q, R, Pi


def _showing_signs(A: Matrix) -> list[str]:
    """The steps that only the signs of the reflectors can explain. Elsewhere a choice of Q does, at far less cost."""
    reduction = [f"{stem}_{k + 1}" for stem in ("alpha", "v", "beta", "P", "A") for k in range(A.rows)]
    return reduction + ["R", "y"] * (A.has(sp.I) or rank(A) < A.cols) + ["y"] * (A.rows > A.cols + 1)


def _pivot_column(sheet: Sheet, A: Term, k: int) -> int:
    columns = {j: A[k:, j] for j in range(k, A.shape[1])}
    squares = {j: abs(term(times(adjoint(column), column).value[0])) for j, column in columns.items()}
    tied = largest(squares)
    p = sheet.choose(f"pivot {k + 1}", tied)
    sheet.say("factorisations.qr.norms", k=k + 1, n=A.shape[1], squares=[square.value for square in squares.values()])
    key = "factorisations.qr.pivot-stays" if p == k else "factorisations.qr.pivot-moves"
    sheet.say(key, k=k + 1, p=p + 1, tie=Message("factorisations.tie") if len(tied) > 1 else None)
    return p


def _reflect(sheet: Sheet, P: Term, A: Term, k: int, ask: bool) -> Term:
    following = legible(sheet, times(P, A), len(A))
    return sheet.step(f"A_{k + 2}", following, ask=ask, also=[lambda: cleared(following.value, k)])


def transform(sheet: Sheet, Q: Term, b: Term, n: int) -> Term:
    """Writes y = Q'b, of which the first n entries are enough."""
    y = legible(sheet, times(adjoint(Q), b), len(b))
    return sheet.step(
        "y",
        y,
        also=[lambda: y[:n]],
        free=Free(shapes=((n, 1), (len(b), 1))) if len(b) > n else None,
        slips={"not-transposed": lambda: times(Q, b)},
    )


def variant(draw: Draw, size: int) -> dict[str, Any]:
    A = with_whole_reflections(draw, size)
    return {} if A is None else {"A": A, "b": A * draw.vector(size, 2)}


def prepare(inputs: Inputs) -> Inputs:
    rows, columns = require_system(inputs).A.shape
    if rows < columns:
        raise ExerciseError("factorisations.qr.wide", rows=rows, columns=columns)
    return inputs


@method(
    "qr",
    catalogue="factorisations",
    inputs=(MATRIX, RIGHT_SIDE, Input("pivoting", "choice", "none", choices=("none", "columns"))),
    steps=(
        *qr_steps(True),
        Declared("x", asked=True, aliases=("x_star",)),
        Declared("residual_norm", symbol="‖A x - b‖"),
    ),
    example={"A": "[[3, 2], [4, 11]]", "b": "(1, -7)"},
    variant=variant,
    prepare=prepare,
)
def qr(sheet: Sheet, inputs: Inputs) -> None:
    A, (m, n) = named("A", inputs.A), inputs.A.shape
    sheet.say(f"factorisations.qr.problem.{inputs.pivoting}")
    state_system(sheet, inputs, "factorisations.and-solve" if m == n else "factorisations.qr.and-fit")
    sheet.idea("factorisations.qr.idea")
    Q, R, Pi = factorise(sheet, A, inputs.b, inputs.pivoting == "columns")
    if inputs.b is not None:
        _solve(sheet, A, Q, R, Pi, named("b", inputs.b))
    sheet.heading("factorisations.cost")
    count = sum((m - k) + (2 * (m - k) + 1) * (n - k - 1) + 2 for k in range(min(n, m - 1)))
    sheet.say("factorisations.qr.cost", m=m, n=n, count=count, v=adjoint(named("v", A)))


def require_pivots(A: Matrix, R: Term, count: int) -> None:
    """Stops at a 0 among the first entries of the diagonal of R."""
    if zeros := [i for i in range(count) if is_zero(R[i, i])]:
        key = "factorisations.qr.dependent" if rank(A) < count else "factorisations.singular-in-floats"
        raise Breakdown("singular", key, entry=R[zeros[0], zeros[0]])
    if not R.exact and rank(A) < count:
        raise Breakdown("singular", "factorisations.singular-exactly")


def _solve(sheet: Sheet, A: Term, Q: Term, R: Term, Pi: Term, b: Term) -> None:
    m, n = A.shape
    require_pivots(A.value, R, n)
    unknown = "x" if Pi.value == eye(n) else "w"
    sheet.heading("factorisations.backward", system=Math(f"R {unknown} = y"))
    sheet.say("factorisations.qr.square" if m == n else "factorisations.qr.tall", n=n)
    y = transform(sheet, Q, b, n)
    w = backward(sheet, R, y, unknown, n)
    x = unique_step(
        sheet,
        "x",
        w if unknown == "x" else times(Pi, named("w", w)),
        lambda: product(pseudoinverse(A.value), b.value),
        also=[lambda w=w: Pi.value * w() for w in substituted(R.value, y.value, range(n)[::-1])],
        slips={"columns-not-restored": lambda: w, "b-for-y": lambda: solve(R[:n, :], b[:n])},
    )
    if m == n:
        verify_solution(sheet, A, x, b)
        return
    r = sheet.let("r", cleaned(times(A, x) - b, b.value))
    sheet.step("residual_norm", length(r))
    verify_minimiser(sheet, A, x, r)
