"""The QR iteration by hand: factorise, and multiply the factors the other way round."""

from collections.abc import Callable, Iterator
from typing import Any

import sympy as sp

from tutor.algebra.matrices.entries import upper
from tutor.algebra.matrices.structure import is_reducible
from tutor.algebra.noise import size
from tutor.algebra.readable import tidy
from tutor.methods.eigenvalues import unitary
from tutor.methods.eigenvalues.qr_run import run_to_tolerance
from tutor.methods.eigenvalues.spectrum import true_eigenvalues
from tutor.methods.factorisations.arithmetic import cleaned, revalued, times
from tutor.methods.factorisations.inputs import MATRIX, MAX_ROWS, require_square_to_iterate
from tutor.methods.factorisations.orthogonal import triangle
from tutor.notation.values import Matrix, vector
from tutor.worksheet import (
    LOOP_INPUTS,
    Declared,
    Draw,
    Free,
    Input,
    Inputs,
    Loop,
    Math,
    Message,
    Sheet,
    Term,
    adjoint,
    dot,
    identity,
    is_zero,
    method,
    norm,
    term,
)

_LARGEST_BY_COLUMNS = 4
_WHOLE_LENGTHS = {
    2: ((3, 4), (4, 3), (5, 12), (12, 5), (6, 8), (8, 6), (1, 1), (2, 1), (1, 2), (3, 1), (2, 2)),
    3: ((1, 2, 2), (2, 1, 2), (2, 2, 1), (3, 4, 0), (4, 3, 0), (1, 1, 0)),
    4: ((1, 1, 1, 1), (2, 2, 1, 0), (1, 2, 2, 0), (1, 1, 0, 0)),
}


def variant(draw: Draw, size: int) -> dict[str, Any]:
    first = [entry * draw.choice((1, 1, -1)) for entry in draw.choice(_WHOLE_LENGTHS[size])]
    A = Matrix.hstack(vector(first), draw.matrix(size, size - 1, {2: 6, 3: 2, 4: 1}[size]))
    if (
        is_reducible(A)
        or A.det() == 0
        or unitary.unitary_factor(A).atoms(sp.Pow) - {sp.sqrt(k) for k in (2, 3, 5, 6, 10)}
    ):
        return {}
    if shift := draw.choice((0, 0, 0, 1, 2, -1)):
        return {"A": A + shift * sp.eye(size), "shift": shift, "iterations": 1}
    return {"A": A, "iterations": 1}


@method(
    "qr-iteration",
    catalogue="qr-iteration",
    inputs=(
        MATRIX,
        Input("shift", "number", "none", choices=("none", "rayleigh"), complex=True),
        Input("iterations", "integer", 3, least=1),
        *LOOP_INPUTS[1:3],
    ),
    steps=(
        Declared("mu_*"),
        Declared("Q_*", asked=True, vital=True),
        Declared("R_*", asked=True, vital=True),
        Declared("A_*", asked=True, vital=True),
        Declared("iterations", whole=True),
        Declared("eigenvalues", asked=True, aliases=("autovalori", "σ(A)")),
    ),
    example={"A": "[[4, 3], [3, 1]]", "iterations": 2},
    variant=variant,
    prepare=require_square_to_iterate,
)
def qr_iteration(sheet: Sheet, inputs: Inputs) -> None:
    _state(sheet, inputs)
    if inputs.tolerance is not None:
        run_to_tolerance(sheet, inputs)
        return
    sheet.heading("power.start")
    A = sheet.given("A_1", inputs.A)
    with Loop(sheet, "‖L_{k+1}‖", iterate="\\diag(A_{k+1})", first=1, tests_after=True, exact_stop=False) as loop:
        for k in loop:
            mu = _shift(sheet, k, A)
            B = A if is_zero(mu) else sheet.let(f"B_{{{k}}}", cleaned(A - mu * identity(A), A.value))
            Q, R = _factorise(sheet, k, B, mu)
            A = sheet.step(
                f"A_{k + 1}",
                _restored(times(R, Q), mu),
                also=[lambda: times(times(adjoint(Q), A), Q)],
                slips={"shift-not-restored": lambda: times(R, Q), "same-order": lambda: _restored(times(Q, R), mu)},
            )
            if loop.stops(term(vector(A.value.diagonal())), term(A.value - upper(A.value))):
                break
    if sheet.narrating:
        _check(sheet, inputs.A, A, Q)


def _state(sheet: Sheet, inputs: Inputs) -> None:
    kind = inputs.shift if isinstance(inputs.shift, str) else "fixed"
    shift = Message(f"qr-iteration.shift.{kind}", shift=inputs.shift)
    if inputs.tolerance is None:
        sheet.say("qr-iteration.by-hand", shift=shift, count=inputs.iterations)
    else:
        sheet.say("qr-iteration.until", shift=shift, tolerance=float(inputs.tolerance))
    if inputs.A.rows <= MAX_ROWS:
        sheet.show("A", inputs.A)
    sheet.idea("qr-iteration.idea" if kind == "none" else "qr-iteration.idea-shifted")


def _shift(sheet: Sheet, k: int, A: Term) -> Term:
    shift = sheet.inputs.shift
    if shift == "rayleigh":
        last = Term(A.value[-1, -1], "name", ("a_{n n}",), A.exact)
        return sheet.step(f"mu_{k}", last, ask=True, slips={"first-entry": lambda: A.value[0, 0]})
    return sheet.given(f"mu_{k}", 0 if shift == "none" else shift)


def _restored(M: Term, mu: Term) -> Term:
    return M if is_zero(mu) else cleaned(M + mu * identity(M), M.value)


def _factorise(sheet: Sheet, k: int, B: Term, mu: Term) -> tuple[Term, Term]:
    usual = unitary.unitary_factor(B.value)
    if B.exact and not term(usual).exact:
        sheet.announce_floats("common.too-long-for-exact")
    if sheet.narrating and len(B) <= _LARGEST_BY_COLUMNS:
        _show_columns(sheet, B, term(usual))
    Q = sheet.step(
        f"Q_{k}",
        Term(usual, "constant", (), B.exact and term(usual).exact),
        free=Free(
            options=lambda: unitary.with_signs(usual),
            conditions=lambda Q: unitary.triangularises(Q, B),
            infer=lambda written: _inferred(written, k, usual, B, mu),
        ),
    )

    def with_own_signs() -> Term:
        overlaps = times(adjoint(term(usual)), Q).value.diagonal()
        return triangle(term(unitary.rescaled(usual, [-1 if complex(z).real < 0 else 1 for z in overlaps])), B)

    return Q, sheet.step(f"R_{k}", triangle(Q, B), also=[with_own_signs, lambda: times(adjoint(Q), B)])


def _inferred(written: Callable[[str], Term | None], k: int, Q: Matrix, B: Term, mu: Term) -> Iterator[Matrix]:
    """The signs of the columns of Q show on the diagonal of R, and off the diagonal of the next matrix."""
    if (R := written(f"R_{k}")) is not None:
        yield unitary.rescaled(Q, [unitary.phase(r).conjugate() for r in R.value.diagonal()])
    if (following := written(f"A_{k + 1}")) is not None:
        own = times(triangle(term(Q), B), term(Q)).value
        yield unitary.rescaled(Q, unitary.similarity_phases(own, following.value))


def _show_columns(sheet: Sheet, B: Term, Q: Term) -> None:
    sheet.say("qr-iteration.gram-schmidt", B=B)
    found: list[Term] = []
    for j in range(len(B)):
        w = b = Term(B.value[:, j], "name", (f"b_{j + 1}",), B.exact and Q.exact)
        for i, q in enumerate(found):
            w = w - sheet.let(f"r_{{{i + 1}{j + 1}}}", cleaned(dot(q, b), B.value)) * q
        w = sheet.let(f"w_{j + 1}", cleaned(w, B.value)) if found else w
        r = sheet.let(f"r_{{{j + 1}{j + 1}}}", norm(w))
        if is_zero(r):
            sheet.say("qr-iteration.dependent", j=j + 1)
        column = Term(Q.value[:, j], "constant", (), Q.exact)
        found.append(sheet.let(f"q_{j + 1}", column if is_zero(r) else revalued(w / r, column.value)))


def _check(sheet: Sheet, first: Matrix, A: Term, Q: Term) -> None:
    sheet.say("qr-iteration.lower-part")
    if len(A) > 1 and size(A.value - upper(A.value)) >= (1 - 1e-12) * size(first - upper(first)) > 0:
        sheet.say("qr-iteration.no-progress")
    sheet.heading("common.check")
    if len(A) <= _LARGEST_BY_COLUMNS:
        product = times(adjoint(Q), Q)
        sheet.show(Math("{product}", product=product), Term(product.value, "constant", (), product.exact))
    sheet.say("qr-iteration.trace", A=A, last=unitary.trace(A).value, first=tidy(first.trace()))
    sheet.say("qr-iteration.true", values=true_eigenvalues(first))
    sheet.say("qr-iteration.cost")
