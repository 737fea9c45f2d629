"""Linear least squares: by the normal equations, by QR or by the singular value decomposition."""

from functools import reduce
from operator import add
from typing import Any

import sympy as sp

from tutor.algebra.matrices.elimination import echelon, null_space, product, pseudoinverse
from tutor.algebra.matrices.entries import eye
from tutor.algebra.matrices.fields import tractable
from tutor.methods.factorisations.arithmetic import cleaned, length, times, workable
from tutor.methods.factorisations.inputs import MATRIX, require_system
from tutor.methods.factorisations.qr import factorise, qr_steps, require_pivots, transform
from tutor.methods.factorisations.singular import left_null_vectors, orthogonalised
from tutor.methods.factorisations.writing import backward, unique_step, verify_minimiser
from tutor.methods.least_squares.svd import SVD_STEPS, column, decompose
from tutor.notation.values import Matrix, symbol, vector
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
    dot,
    identity,
    is_zero,
    method,
    named,
    term,
)
from tutor.worksheet.figures import Curve, Graph, Series


def variant(draw: Draw, size: int) -> dict[str, Any]:
    """One equation more than unknowns, and b = A x + r with a small r orthogonal to the columns."""
    for _ in range(20):
        A = draw.matrix(size + 1, size, 2 if size < 4 else 1)
        others = left_null_vectors(A)
        if len(others) == 1 and all(0 < abs(entry) <= 4 for entry in others[0]) and not (A.T * A).is_diagonal():
            return {"A": A, "b": A * draw.vector(size, 3) + draw.nonzero(1) * others[0]}
    return {}


@method(
    "least-squares",
    catalogue="factorisations",
    inputs=(
        MATRIX,
        Input("b", "vector", required=True, complex=True),
        Input("via", "choice", "normal", choices=("normal", "qr", "svd")),
        Input("tikhonov", "number", 0, least=0),
    ),
    steps=(
        Declared("normal_matrix", "N", asked=True, vital=True, aliases=("A^T A", "A'A", "A^H A")),
        Declared("normal_rhs", "q", asked=True, vital=True, aliases=("A^T b", "A'b", "A^H b")),
        *qr_steps(False),
        *SVD_STEPS,
        Declared("x_star", asked=True, vital=True, aliases=("x",)),
        Declared("residual", "r", aliases=("residuo",)),
        Declared("residual_norm", "‖r‖", asked=True, aliases=("||r||", "‖r‖_2", "||r||_2")),
    ),
    example={"A": "[[1, -1], [1, 0], [1, 1], [1, 2]]", "b": "(0, 1, 3, 4)"},
    variant=variant,
    prepare=require_system,
)
def least_squares(sheet: Sheet, inputs: Inputs) -> None:
    A, b, lam = named("A", inputs.A), named("b", inputs.b), named("λ", inputs.tikhonov)
    plain = is_zero(lam)
    sheet.say(
        f"factorisations.least-squares.problem.{'plain' if plain else 'tikhonov'}",
        lam=lam.value,
        via=Message(f"factorisations.least-squares.via.{inputs.via}"),
    )
    sheet.show(A)
    sheet.show(b)
    sheet.idea(f"factorisations.least-squares.idea.{inputs.via}")
    found = {"normal": _by_normal_equations, "qr": _by_qr, "svd": _by_svd}[inputs.via](sheet, A, b, lam)
    slips = {"tikhonov-dropped": lambda: minimiser(inputs.A, inputs.b, sp.S.Zero)}
    x = unique_step(sheet, "x_star", found, lambda: minimiser(inputs.A, inputs.b, inputs.tikhonov), slips=slips)
    sheet.heading("factorisations.least-squares.residual")
    difference = cleaned(times(A, x) - b, b.value)
    r = sheet.step("residual", difference, also=[lambda: -difference])
    sheet.step("residual_norm", length(r), slips={"root-not-taken": lambda: length(r) ** 2})
    sheet.heading("common.check")
    sheet.say("factorisations.least-squares.orthogonal" if plain else "factorisations.least-squares.stationary")
    verify_minimiser(sheet, A, x, r, None if plain else -lam * x)
    sheet.picture(lambda: _fit(inputs.A, inputs.b, x.value))


def minimiser(A: Matrix, b: Matrix, lam: sp.Expr) -> Matrix:
    if lam == 0:
        return product(pseudoinverse(A), b)
    return product(pseudoinverse(product(A.H, A) + lam * eye(A.cols)), product(A.H, b))


def _rank(sheet: Sheet, A: Term, lam: Term) -> list[int]:
    """Writes the rank. Gives the columns to solve for: all of them if the minimiser is unique."""
    rows, pivots = echelon(tractable(A.value))
    n = A.shape[1]
    sheet.heading("factorisations.least-squares.rank")
    sheet.show(rows, lead=Message("factorisations.least-squares.echelon"))
    sheet.step("rank", len(pivots))
    reason = "full" if len(pivots) == n else "deficient" if is_zero(lam) else "regularised"
    sheet.remark(f"factorisations.least-squares.{reason}", n=n)
    return list(pivots if reason == "deficient" else range(n))


def _by_normal_equations(sheet: Sheet, A: Term, b: Term, lam: Term) -> Term:
    columns = _rank(sheet, A, lam)
    sheet.heading("factorisations.least-squares.normal")
    gram = times(adjoint(A), A)
    slips = {"factors-exchanged": lambda: times(A, adjoint(A)), "tikhonov-dropped": lambda: gram}
    slips["tikhonov-squared"] = lambda: gram + lam**2 * identity(gram)
    N = sheet.step("normal_matrix", gram if is_zero(lam) else gram + lam * identity(gram), slips=slips)
    q = sheet.step("normal_rhs", times(adjoint(A), b))
    if not columns:
        return _of_least_norm(sheet, A, term(0 * q.value))
    if len(columns) < len(N):
        sheet.say("factorisations.least-squares.basic", columns=[j + 1 for j in columns])
    system = _triangular(term(N.value.extract(columns, columns).row_join(q.value[columns, :])))
    unknown = "x" if len(columns) == len(N) else "w"
    sheet.say("factorisations.least-squares.eliminated", system=Math(f"T {unknown} = c"))
    T, c = sheet.let("T", system[:, :-1]), sheet.let("c", term(system.value[:, -1]))
    w = backward(sheet, T, c, unknown)
    return w if unknown == "x" else _of_least_norm(sheet, A, times(term(eye(len(N))[:, columns]), w))


def _triangular(system: Term) -> Term:
    """A positive definite matrix with its right-hand side, after Gaussian elimination."""
    n = len(system)
    system = term(tractable(system.value))
    for k in range(n):
        if is_zero(system[k, k]):
            raise Breakdown("singular", "factorisations.least-squares.lost")
        ratios = vector((system[i, k] / system[k, k]).value if i > k else 0 for i in range(n))
        system = times(term(eye(n) - ratios * eye(n)[k, :]), system)
    return system


def _by_qr(sheet: Sheet, A: Term, b: Term, lam: Term) -> Term:
    columns, n, given = _rank(sheet, A, lam), A.shape[1], A
    if not is_zero(lam):
        sheet.say("factorisations.least-squares.stacked")
        given = sheet.let("B", A.value.col_join(sp.sqrt(lam.value) * eye(n)))
        b = sheet.let("f", b.value.col_join(sp.zeros(n, 1)))
    r, Pi = len(columns), named("Π", eye(n)[:, columns + [j for j in range(n) if j not in columns]])
    if Pi.value != eye(n):
        sheet.say("factorisations.least-squares.reordered", columns=[j + 1 for j in columns])
        given = sheet.let("B", times(A, Pi))
    sheet.say("factorisations.least-squares.start", A=given)
    Q, R, _ = factorise(sheet, given, b.value, pivoting=False)
    require_pivots(given.value, R, r)
    unknown = "x" if r == n else "w"
    sheet.heading("factorisations.backward", system=Math(f"R {unknown} = y"))
    sheet.say("factorisations.qr.tall" if r == n else "factorisations.least-squares.leading", n=r)
    w = backward(sheet, R, transform(sheet, Q, b, min(n, len(b))), unknown, r)
    return w if r == n else _of_least_norm(sheet, A, times(Pi[:, :r], w))


def _of_least_norm(sheet: Sheet, A: Term, basic: Term) -> Term:
    """One minimiser, less its components along the null space of A."""
    sheet.heading("factorisations.least-squares.least-norm")
    sheet.say("factorisations.least-squares.null-space")
    x = least = sheet.let("p", term(basic.value))
    for j, direction in enumerate(orthogonalised(null_space(tractable(A.value)))):
        z = sheet.let(f"k_{{{j + 1}}}", direction)
        least = least - sheet.let(f"t_{{{j + 1}}}", dot(z, x) / dot(z, z)) * z
    return cleaned(least, x.value)


def _by_svd(sheet: Sheet, A: Term, b: Term, lam: Term) -> Term:
    found = decompose(sheet, A, ask_inverse=False)
    sheet.heading("factorisations.least-squares.solution")
    if is_zero(lam) or not found.sigma:
        sheet.say("factorisations.least-squares.by-pseudoinverse")
        return times(found.pseudoinverse, b)
    sheet.say("factorisations.least-squares.filtered")
    parts = []
    for j, sigma in enumerate(found.sigma):
        weight = sheet.let(f"t_{{{j + 1}}}", sigma * dot(column(found.U, "u", j), b) / (sigma**2 + lam))
        parts.append(workable(weight) * column(found.V, "v", j))
    return cleaned(reduce(add, parts), vector(part.value[0] for part in parts))


def _fit(A: Matrix, b: Matrix, x: Matrix) -> Graph | None:
    """The data and the curve, where the columns of A are the powers of one column, rising or falling."""
    if A.cols < 2 or not all(entry.is_real for entry in (*A, *b)):
        return None
    t = symbol("t")
    for powers in (range(A.cols), range(A.cols)[::-1]):
        nodes = A[:, powers.index(1)]
        if len(set(nodes)) > 1 and all(A[i, j] == nodes[i] ** p for i in range(A.rows) for j, p in enumerate(powers)):
            curve = Curve(
                Message("factorisations.figure.polynomial"), sum(c * t**p for c, p in zip(x, powers, strict=True)), t
            )
            points = [(float(node), float(value)) for node, value in zip(nodes, b, strict=True)]
            data = Series(Message("factorisations.figure.data"), points, "points")
            return Graph(Message("factorisations.figure.fit"), Math("t"), Math("b"), [curve], [data])
    return None
