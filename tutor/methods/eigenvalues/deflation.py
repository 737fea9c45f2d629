"""Deflation of a known eigenvector by a Householder similarity, and the Schur form that repeating it gives."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

import sympy as sp

from tutor.algebra.matrices import spectra
from tutor.algebra.matrices.characteristic import coefficients
from tutor.algebra.matrices.elimination import null_space, rank
from tutor.algebra.matrices.entries import cleared, upper
from tutor.algebra.matrices.floating import to_array
from tutor.algebra.noise import as_complex, size
from tutor.algebra.readable import is_plain, tidy
from tutor.methods.eigenvalues import unitary
from tutor.methods.eigenvalues.hessenberg import check_invariants, similar
from tutor.methods.eigenvalues.spectrum import briefly, eigenvalue_set, legibly
from tutor.methods.factorisations.arithmetic import revalued, times
from tutor.methods.factorisations.inputs import MATRIX, require_square
from tutor.methods.factorisations.reflector import reflector, reflector_steps
from tutor.notation.values import Matrix, ValueSet, vector
from tutor.worksheet import (
    Breakdown,
    Declared,
    Draw,
    Free,
    Input,
    Inputs,
    Message,
    Sheet,
    Term,
    adjoint,
    is_zero,
    method,
    named,
    term,
)

_WHOLE_LENGTHS = {
    2: ((3, 4), (4, 3), (1, 1), (1, 2), (2, 1)),
    3: ((1, 2, 2), (2, 1, 2), (2, 2, 1), (0, 3, 4), (3, 0, 4), (4, 3, 0)),
    4: ((1, 1, 1, 1), (1, 2, 0, 2), (2, 0, 1, 2)),
}
_LARGEST_EXACT_SCHUR = 4


def prepare(inputs: Inputs) -> Inputs:
    require_square(inputs).require_size("eigenvector", inputs.A.rows)
    return inputs


def variant(draw: Draw, size: int) -> dict[str, Any]:
    """A triangular matrix, changed in one column so that x is an eigenvector and the other eigenvalues stay whole."""
    x = vector(entry * draw.choice((1, 1, -1)) for entry in draw.choice(_WHOLE_LENGTHS[size]))
    T = Matrix(size, size, lambda i, j: draw.nonzero(5) if i == j else draw.integer(-2, 2) if i < j else 0)
    lead = next(i for i in range(size) if x[i])
    S = Matrix.hstack(x, *(abs(x[lead]) * sp.eye(size)[:, i] for i in range(size) if i != lead))
    A = S * T * S.inv()
    is_fit = all(z.is_Integer and abs(z) <= 12 for z in A) and len(set(T.diagonal())) == size
    return {"A": A, "eigenvector": x} if is_fit and not (A.is_lower or A.is_upper) else {}


@method(
    "deflation",
    catalogue="similarity",
    inputs=(MATRIX, Input("eigenvector", "vector", required=True, complex=True)),
    steps=(
        *reflector_steps(asked=False),
        Declared("similar", "S", asked=True, vital=True, aliases=("PAP",)),
        Declared("eigenvalue", "λ", asked=True, aliases=("autovalore",)),
        Declared("deflated", "B", asked=True),
        Declared("remaining", "σ(B)", asked=True),
        Declared("schur_vectors", "U"),
        Declared("schur", "T"),
    ),
    example={"A": "[[1, 3], [4, 2]]", "eigenvector": "(3, 4)"},
    variant=variant,
    prepare=prepare,
)
def deflation(sheet: Sheet, inputs: Inputs) -> None:
    A, x = named("A", inputs.A), named("x", inputs.eigenvector)
    sheet.say("similarity.deflation.problem", x=x.value)
    sheet.show("A", A.value)
    sheet.idea("similarity.deflation.idea")
    sheet.heading("similarity.eigenvector")
    value = _eigenvalue_of(sheet, A, x)
    sheet.heading("similarity.reflector")
    P = reflector(sheet, x)
    sheet.heading("similarity.similar")
    product = similar(sheet, P, A)
    S = sheet.step(
        "similar", product, also=[lambda: cleared(product.value, 0)], slips={"one-side-only": lambda: times(P, A)}
    )
    sheet.step("eigenvalue", S[0, 0], lead=Message("similarity.corner"))
    if len(A) > 1:
        slips = {"block-of-original": lambda: A[1:, 1:]}
        B = sheet.step("deflated", S[1:, 1:], lead=Message("similarity.trailing"), slips=slips)
        _write_remaining(sheet, A.value, value, B)
        _write_schur(sheet, A, x.value, value)
    check_invariants(sheet, A, S)


def _eigenvalue_of(sheet: Sheet, A: Term, x: Term) -> sp.Expr:
    if is_zero(x):
        raise Breakdown("not-applicable", "similarity.zero-vector")
    image = times(A, x)
    sheet.show(image)
    i = next(i for i in range(len(x)) if not is_zero(x[i]))
    value = tidy(image.value[i] / x.value[i])
    for j in range(len(x)):
        if not is_zero(tidy(image.value[j] - value * x.value[j])):
            raise Breakdown("not-applicable", "similarity.false-vector", i=i + 1, j=j + 1, value=value)
    sheet.say("similarity.true-vector", value=value)
    return value


@lru_cache(maxsize=32)
def _others(A: Matrix, value: sp.Expr) -> tuple[sp.Expr, ...]:
    """The eigenvalues of A as often as their multiplicities, less this one once."""
    values = spectra.repeated_eigenvalues(A)
    values.remove(min(values, key=lambda z: abs(as_complex(z) - as_complex(value))))
    return tuple(values)


def _has_eigenvalues(B: Matrix, values: tuple[sp.Expr, ...], scale: float) -> bool:
    """But for rounding. Compares the characteristic polynomials, which rounding moves far less than repeated roots."""
    import numpy as np

    wanted = np.poly([as_complex(z) / scale for z in values])
    return np.allclose(np.poly(to_array(B) / scale), wanted, rtol=0, atol=1e-12)


def _write_remaining(sheet: Sheet, A: Matrix, value: sp.Expr, B: Term) -> None:
    """If B is right its eigenvalues come from A, whose entries are plainer and never rounded."""
    true = _others(A, value)
    is_right = _has_eigenvalues(B.value, true, size(A) or 1)
    values = ValueSet(map(briefly, dict.fromkeys(true))) if is_right else eigenvalue_set(B.value)
    if sheet.narrating and 1 < len(B) <= 3 and B.exact:
        sheet.show("\\det(λI - B)", spectra.polynomial(coefficients(B.value)))
    slips = {"eigenvalue-kept": lambda: eigenvalue_set(A)}
    sheet.step("remaining", values, lead=Message("similarity.remaining"), slips=slips)
    if any(z.has(sp.CRootOf) for z in values):
        sheet.say("eigenvalues.in-decimals", values=ValueSet(map(legibly, values)))


def _write_schur(sheet: Sheet, A: Term, x: Matrix, value: sp.Expr) -> None:
    order = (value, *_others(A.value, value))
    usual = _schur_vectors(A.value, order, x)
    sheet.heading("similarity.schur")
    if not term(usual).exact:
        sheet.announce_floats("common.too-long-for-exact")
    sheet.say("similarity.repeated")
    free = Free(
        conditions=lambda U: unitary.triangularises(U, times(A, U, 0)),
        infer=lambda written: _inferred(written, A, order),
    )
    U = sheet.step("schur_vectors", usual, free=free)
    sheet.step("schur", _triangle(A, U))


def _triangle(A: Term, U: Term) -> Term:
    T = times(times(adjoint(U), A), U)
    return revalued(Term(T.value, "form", ("U^H A U", {}), T.exact), upper(T.value))


def _inferred(written: Callable[[str], Term | None], A: Term, values: tuple[sp.Expr, ...]) -> Iterator[Matrix]:
    """The diagonal of a Schur form shows the order of the eigenvalues, and the rest of it the signs."""
    if (T := written("schur")) is not None:
        left, order = list(values), []
        for entry in T.value.diagonal():
            order.append(min(left, key=lambda z: abs(as_complex(z) - as_complex(entry))))
            left.remove(order[-1])
        U = _schur_vectors(A.value, tuple(order), None)
        yield unitary.rescaled(U, unitary.similarity_phases(_triangle(A, term(U)).value, T.value))


@lru_cache(maxsize=32)
def _schur_vectors(A: Matrix, order: tuple[sp.Expr, ...], first: Matrix | None) -> Matrix:
    """A unitary U whose first k columns span a space that A keeps, with the first k of these eigenvalues."""
    if A.rows <= _LARGEST_EXACT_SCHUR and all(map(is_plain, order)):
        columns = [] if first is None else [first]
        for z in order[len(columns) :]:
            solutions = null_space(Matrix.hstack(spectra.shifted(A, z), *columns))
            candidates = (w[: A.rows, :] for w in solutions)
            columns.append(next(w for w in candidates if rank(Matrix.hstack(*columns, w)) > len(columns)))
        return unitary.unitary_factor(Matrix.hstack(*columns))
    import numpy as np

    M = to_array(A)
    U = np.eye(A.rows, dtype=complex)
    for k, z in enumerate(order[:-1]):
        B = U[:, k:].conj().T @ M @ U[:, k:] - as_complex(z) * np.eye(A.rows - k)
        w = to_array(first)[:, 0] if k == 0 and first is not None else np.linalg.svd(B)[2][-1].conj()
        U[:, k:] = U[:, k:] @ np.linalg.qr(w[:, None], mode="complete")[0]
    largest = U[abs(U).argmax(axis=0), range(A.rows)]
    return unitary.from_array(U * abs(largest) / largest)
