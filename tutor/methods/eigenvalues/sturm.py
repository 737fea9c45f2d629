"""Sturm's sequence of a Hermitian tridiagonal matrix: how many eigenvalues lie in an interval, and Newton's method."""

from typing import Any

import sympy as sp

from tutor.algebra.equality import sign
from tutor.algebra.formulas import evaluate
from tutor.algebra.matrices import spectra
from tutor.algebra.matrices.definiteness import inertia
from tutor.algebra.matrices.spectra import LAMBDA
from tutor.algebra.matrices.structure import first_difference
from tutor.algebra.readable import tidy
from tutor.errors import ExerciseError
from tutor.methods.eigenvalues.spectrum import true_eigenvalues
from tutor.methods.factorisations.arithmetic import revalued
from tutor.methods.factorisations.inputs import MATRIX, require_square
from tutor.notation.values import Matrix
from tutor.worksheet import (
    LOOP_INPUTS,
    LOOP_STEPS,
    Breakdown,
    Declared,
    Draw,
    Function,
    Input,
    Inputs,
    Loop,
    Math,
    Message,
    Sheet,
    Term,
    is_zero,
    method,
    named,
    term,
)


def prepare(inputs: Inputs) -> Inputs:
    require_square(inputs).require_size("interval", 2)
    if sign(inputs.interval[1] - inputs.interval[0]) <= 0:
        raise ExerciseError("sturm.interval")
    for key in ("iterations", "tolerance"):
        if inputs.has(key) and inputs.x0 is None:
            raise ExerciseError("exercise.needs-other", key=key, other="x0")
    return inputs


def variant(draw: Draw, size: int) -> dict[str, Any]:
    diagonal, beside = draw.vector(size, 5), draw.vector(size, 2)
    A = Matrix(size, size, lambda i, j: diagonal[i] if i == j else beside[min(i, j)] if abs(i - j) == 1 else 0)
    a = draw.integer(-5, 3)
    b = a + draw.integer(2, 6)
    inside = inertia(spectra.shifted(A, b))[2] - inertia(spectra.shifted(A, a))[2]
    return {"A": A, "interval": [a, b]} if 0 < inside < size else {}


@method(
    "sturm",
    catalogue="sturm",
    inputs=(MATRIX, Input("interval", "vector", required=True), Input("x0", "number"), *LOOP_INPUTS),
    steps=(
        Declared("P_*", "P_{k}(λ)", asked=True, vital=True),
        Declared("w_a", "w(a)", asked=True, whole=True),
        Declared("w_b", "w(b)", asked=True, whole=True),
        Declared("count", asked=True, whole=True),
        Declared("x_*", asked=True),
        *LOOP_STEPS[:2],
    ),
    example={"A": "[[2, 1, 0], [1, 3, 1], [0, 1, 1]]", "interval": "(1, 4)"},
    variant=variant,
    prepare=prepare,
)
def sturm(sheet: Sheet, inputs: Inputs) -> None:
    A, (a, b) = inputs.A, inputs.interval
    sheet.say("sturm.sturm.problem", interval=Math("[{a}, {b})", a=a, b=b))
    sheet.show("A", A)
    if inputs.x0 is not None:
        sheet.say("sturm.then-newton", x0=inputs.x0)
    sheet.idea("sturm.sturm.idea")
    _require_hermitian_tridiagonal(A)
    sheet.heading("sturm.sequence")
    sheet.say("sturm.recurrence")
    P = [sheet.step("P_0", 1, ask=False)]
    for k in range(A.rows):
        P.append(_minor(sheet, A, k, P))
    sequences = _split(sheet, A, [p.value for p in P])
    sheet.heading("sturm.signs")
    signs = [_signs(sheet, sequence, a, b) for sequence in sequences]
    w_a, w_b = (_changes(sheet, name, [pair[end] for pair in signs]) for end, name in enumerate(("w_a", "w_b")))
    count = sheet.step("count", w_b - w_a, slips={"ends-exchanged": lambda: w_a - w_b})
    sheet.say("sturm.conclusion", count=count.value, interval=Math("[{a}, {b})", a=a, b=b))
    if inputs.x0 is not None:
        _newton(sheet, P[-1].value, A.rows)
    if sheet.narrating:
        sheet.heading("common.check")
        sheet.say("sturm.true", values=true_eigenvalues(A))


def _require_hermitian_tridiagonal(A: Matrix) -> None:
    if place := first_difference(A, A.H):
        raise Breakdown("not-applicable", "sturm.not-hermitian", i=place[0] + 1, j=place[1] + 1)
    band = Matrix(A.rows, A.rows, lambda i, j: A[i, j] if abs(i - j) <= 1 else 0)
    if place := first_difference(A, band):
        raise Breakdown("not-applicable", "sturm.not-tridiagonal", i=place[0] + 1, j=place[1] + 1)


def _recurrence(A: Matrix, k: int, P: list[Term], weight: sp.Expr | None = None) -> Term:
    """The next minor, with row k. `weight` stands in for the squared modulus beside the diagonal."""
    first = term(A[k, k] - LAMBDA) * P[-1]
    if len(P) == 1 or is_zero(A[k, k - 1]):
        return first
    return first - term(tidy(A[k, k - 1] * A[k - 1, k]) if weight is None else weight) * P[-2]


def _expanded(p: Term) -> sp.Expr:
    return sp.expand(p.value)


def _minor(sheet: Sheet, A: Matrix, k: int, P: list[Term]) -> Term:
    p, beside = _recurrence(A, k, P), A[k, k - 1]
    slips = {
        "not-squared": lambda: _expanded(_recurrence(A, k, P, beside)),
        "square-added": lambda: _expanded(_recurrence(A, k, P, -beside * beside.conjugate())),
        "modulus-forgotten": lambda: _expanded(_recurrence(A, k, P, beside**2)),
    }
    return sheet.step(
        f"P_{k + 1}",
        revalued(p, _expanded(p)) if k else _expanded(p),
        slips=slips if k else None,
        follows=lambda q: q.value.free_symbols <= {LAMBDA} and q.value.is_polynomial() and not q.value.has(sp.I),
        keep_exact=True,
    )


def _split(sheet: Sheet, A: Matrix, P: list[sp.Expr]) -> list[dict[str, sp.Expr]]:
    """The sequence of each irreducible block, by the symbols of its members."""
    starts = [k for k in range(A.rows) if k == 0 or is_zero(A[k, k - 1])]
    ends = [*starts[1:], A.rows]
    sequences = [{f"P_{{{k}}}": p for k, p in enumerate(P[: ends[0] + 1])}]
    if starts[1:]:
        sheet.heading("sturm.blocks")
        sheet.say("sturm.reducible", count=len(starts), rows=ends[0])
    for number, (start, end) in enumerate(zip(starts[1:], ends[1:], strict=True), 2):
        sheet.say("sturm.block", number=number, row=start + 1)
        minors = [sheet.let(f"P_0^{{({number})}}", 1)]
        for k in range(start, end):
            symbol, p = f"P_{{{len(minors)}}}^{{({number})}}", _expanded(_recurrence(A, k, minors))
            sheet.show(symbol, p)
            minors.append(named(symbol, p))
        sequences.append({p.parts[0]: p.value if k else sp.S.One for k, p in enumerate(minors)})
    return sequences


def _signs(sheet: Sheet, sequence: dict[str, sp.Expr], a: sp.Expr, b: sp.Expr) -> list[list[int]]:
    """Tabulates a sequence at both ends, and gives its signs at each. A zero takes the sign before it."""
    values = [[tidy(evaluate(p, (LAMBDA,), (end,))) for p in sequence.values()] for end in (a, b)]
    signs = [[1], [1]]
    for column, found in zip(values, signs, strict=True):
        for value in column:
            found.append(sign(value) or found[-1])
        del found[0]
    header = ["", Math("λ = {a}", a=a), Message("sturm.sign"), Math("λ = {b}", b=b), Message("sturm.sign")]
    marks = [[Math("+" if side > 0 else "-") for side in found] for found in signs]
    sheet.table(
        header, zip(map(Math, sequence), map(term, values[0]), marks[0], map(term, values[1]), marks[1], strict=True)
    )
    if sheet.narrating and any(is_zero(value) for column in values for value in column):
        sheet.say("sturm.zero")
    return signs


def _changes(sheet: Sheet, name: str, blocks: list[list[int]]) -> Term:
    counts = [sum(s != t for s, t in zip(signs, signs[1:], strict=False)) for signs in blocks]
    via = [Math(" + ".join(map(str, counts)))] if counts[1:] else []
    slips = {"agreements-counted": lambda: sum(len(signs) - 1 for signs in blocks) - sum(counts)}
    return sheet.step(name, sum(counts), via=via, slips=slips)


def _newton(sheet: Sheet, p: sp.Expr, n: int) -> None:
    sheet.heading("sturm.newton", n=n)
    sheet.show(f"P_{{{n}}}'(λ)", p.diff(LAMBDA))
    P, slope = Function(f"P_{{{n}}}", p, (LAMBDA,)), Function(f"P_{{{n}}}'", p.diff(LAMBDA), (LAMBDA,))
    with Loop(sheet, f"|P_{{{n}}}(x^{{(k)}})|", order=Message("sturm.order")) as loop:
        x = loop.start("x_0", sheet.inputs.x0)
        for k in loop:
            height = sheet.let(f"P_{{{n}}}(x^{{({k})}})", P(x))
            if loop.stops(x, height):
                break
            rate = sheet.let(f"P_{{{n}}}'(x^{{({k})}})", slope(x))
            if is_zero(rate):
                raise Breakdown("singular", "sturm.flat", n=n, k=k)
            slips = {"correction-added": lambda: x + height / rate, "upside-down": lambda: x - rate / height}
            x = sheet.step(f"x_{k + 1}", x - height / rate, slips=slips)
