"""The singular value decomposition A = U Σ V', the pseudoinverse, and the best approximation of low rank."""

from collections.abc import Callable, Iterator
from functools import reduce
from operator import add
from typing import Any, NamedTuple

import sympy as sp

from tutor.algebra.matrices.elimination import pseudoinverse, rank
from tutor.algebra.noise import size
from tutor.errors import ExerciseError
from tutor.methods.factorisations import singular
from tutor.methods.factorisations.arithmetic import cleaned, in_floats, revalued, times, workable
from tutor.methods.factorisations.gram import write_gram
from tutor.methods.factorisations.inputs import MATRIX, require_small
from tutor.methods.factorisations.orthogonal import orthonormal
from tutor.methods.factorisations.variants import with_plain_singular_values
from tutor.methods.factorisations.writing import is_kept, unique_step, verify
from tutor.notation.values import Matrix, entries, vector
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
    equals,
    identity,
    is_zero,
    method,
    named,
    norm,
    outer,
    sqrt,
    term,
)
from tutor.worksheet.choices import Condition

SVD_STEPS = (
    Declared("gram", "G", asked=True, vital=True, aliases=("A^T A", "A'A", "A^H A")),
    Declared("sigma", asked=True, vital=True, aliases=("singular_values", "valori_singolari")),
    Declared("Sigma", vital=True, aliases=("S",)),
    Declared("V", asked=True, vital=True),
    Declared("U", asked=True, vital=True),
    Declared("rank", "\\mathrm{rank}(A)", asked=True, whole=True, aliases=("rango", "rango(A)")),
    Declared("pseudoinverse", "A^+", vital=True, aliases=("pinv", "pinv(A)", "pseudoinversa", "A†")),
)
_MOST_VECTORS_SHOWN = 6


class Decomposition(NamedTuple):
    """`values` are all the singular values; `sigma` those that are not 0, by name and fit to compute with."""

    U: Term
    values: Term
    sigma: list[Term]
    V: Term
    pseudoinverse: Term


def column(M: Term, letter: str, j: int) -> Term:
    return named(f"{letter}_{{{j + 1}}}", M[:, j])


def decompose(sheet: Sheet, A: Term, ask_inverse: bool) -> Decomposition:
    """Writes the decomposition of a named matrix, its rank and its pseudoinverse."""
    (m, n), r = A.shape, rank(A.value)
    sheet.heading("factorisations.svd.values")
    G, squares = write_gram(sheet, A)
    roots = vector(sqrt(term(square)).value for square in squares[:m])
    slips = {"root-not-taken": lambda: vector(squares[:m]), "not-descending": lambda: roots[::-1, :]}
    lead = Message("factorisations.svd.roots" if m < n else "factorisations.svd.all-roots", count=m)
    values = sheet.step("sigma", roots, lead=lead, slips=slips)
    sheet.step("rank", sum(not is_zero(value) for value in values))
    sheet.remark("factorisations.svd.rank")
    Sigma = sheet.step("Sigma", Matrix(m, n, lambda i, j: values.value[i] if i == j else 0))
    sigma = [named(f"σ_{{{j + 1}}}", workable(Sigma[j, j])) for j in range(r)]
    if any(map(is_zero, sigma)):
        raise Breakdown("diverged", "common.not-finite")
    V = _right_vectors(sheet, A, G, squares, sigma)
    sigma = sigma if V.exact else [in_floats(value) for value in sigma]
    U = _left_vectors(sheet, A, V, sigma, is_kept(sheet, "sigma", values) and is_kept(sheet, "Sigma", Sigma))
    if sheet.narrating:
        sheet.heading("common.check")
        verify(sheet, times(U, workable(Sigma) if V.exact else in_floats(Sigma)), adjoint(V), A)
        verify(sheet, adjoint(V), V, identity(V))
        verify(sheet, adjoint(U), U, identity(U))
    sheet.heading("factorisations.svd.pseudoinverse")
    inverted = Matrix(n, m, lambda i, j: 1 / sigma[i].value if i == j < r else 0)
    sheet.say("factorisations.svd.inverted")
    found = times(times(V, sheet.let("Σ^+", inverted)), adjoint(U))
    slips = {"not-inverted": lambda: adjoint(A)}
    inverse = unique_step(sheet, "pseudoinverse", found, lambda: pseudoinverse(A.value), slips=slips, ask=ask_inverse)
    return Decomposition(U, values, sigma, V, inverse)


def _right_vectors(sheet: Sheet, A: Term, G: Matrix, squares: list[sp.Expr], sigma: list[Term]) -> Term:
    n, scale = G.rows, sp.Rational(size(G) or 1)
    sheet.heading("factorisations.svd.right")
    exact = singular.exact_right_vectors(G)
    if exact is None:
        sheet.announce_floats("factorisations.svd.nested")
    sheet.say("factorisations.svd.eigenvectors")
    if sheet.narrating and n <= _MOST_VECTORS_SHOWN and (exact is not None or len(set(squares)) == n):
        for j, direction in enumerate(singular.directions(G) or ()):
            w = named(f"w_{{{j + 1}}}", direction)
            sheet.show(w, lead=Message("factorisations.svd.solves", value=squares[j]))
            sheet.let(f"v_{{{j + 1}}}", w / norm(w) if exact is not None else in_floats(w) / norm(in_floats(w)))
    own = singular.float_vectors(A.value if times(adjoint(A), A).value == G else G)[1] if exact is None else exact

    def conditions(V: Term) -> Iterator[Condition]:
        V, spectrum = workable(V), workable(term(Matrix(sp.diag(*squares))))
        yield orthonormal(V)
        yield equals((times(term(G), V, noise=0) - times(V, spectrum, noise=0)) / scale)

    def infer(written: Callable[[str], Term | None]) -> Iterator[Matrix]:
        if (U := written("U")) is not None:
            paired = [(times(adjoint(A), workable(U[:, j])) / value).value for j, value in enumerate(sigma)]
            yield Matrix.hstack(*paired, own[:, len(sigma) :])

    slips = {"not-normalised": lambda: Matrix.hstack(*found) if (found := singular.directions(G)) else None}
    return workable(sheet.step("V", own, free=Free(conditions=conditions, infer=infer), slips=slips))


def _left_vectors(sheet: Sheet, A: Term, V: Term, sigma: list[Term], is_own: bool) -> Term:
    """`is_own` says that the singular values are those computed, and not a student's."""
    m, r, scale = len(A), len(sigma), sp.Rational(size(A.value) or 1)
    sheet.heading("factorisations.svd.left")
    sheet.say("factorisations.svd.images")
    images = [times(A, column(V, "v", j)) for j in range(r)]
    paired = [image / value for image, value in zip(images, sigma, strict=True)]
    if not V.exact and is_own and V.value == singular.float_vectors(A.value)[1]:
        accurate = singular.float_vectors(A.value)[0]  # dividing by a small singular value would lose digits
        paired = [revalued(u, accurate[:, j]) for j, u in enumerate(paired)]
    others = singular.left_null_vectors(A.value)
    for j, u in enumerate(paired if sheet.narrating and m <= _MOST_VECTORS_SHOWN else ()):
        sheet.let(f"u_{{{j + 1}}}", u)
    if others:
        sheet.say("factorisations.svd.completed", A=adjoint(A), basis=list(others))
    own = Matrix.hstack(*(u.value for u in paired), *map(singular.normalised, others))

    def conditions(U: Term) -> Iterator[Condition]:
        U = workable(U)
        yield equals(U[:, :r], own[:, :r])
        yield orthonormal(U[:, r:])
        yield equals(times(adjoint(A), U[:, r:], noise=0) / scale)

    slips = {"not-divided-by-sigma": lambda: Matrix.hstack(*(image.value for image in images), own[:, r:])}
    found = term(own) if V.exact else in_floats(term(own))
    return workable(sheet.step("U", found, free=Free(conditions=conditions), slips=slips))


def variant(draw: Draw, size: int) -> dict[str, Any]:
    A = with_plain_singular_values(draw, size)
    return {} if A is None else {"A": A}


def prepare(inputs: Inputs) -> Inputs:
    if (require_small(inputs).truncate or 0) > min(inputs.A.shape):
        raise ExerciseError("exercise.at-most", key="truncate", limit=min(inputs.A.shape))
    return inputs


@method(
    "svd",
    catalogue="factorisations",
    inputs=(MATRIX, Input("truncate", "integer", least=0)),
    steps=(
        *SVD_STEPS,
        Declared("truncated", asked=True, aliases=("A_r", "A_*", "troncata")),
        Declared("error", asked=True, aliases=("‖A - A_*‖_2", "errore")),
    ),
    example={"A": "[[3, 0], [4, 5]]", "truncate": 1},
    variant=variant,
    prepare=prepare,
)
def svd(sheet: Sheet, inputs: Inputs) -> None:
    A = named("A", inputs.A)
    sheet.say("factorisations.svd.problem")
    sheet.show(A)
    if inputs.truncate is not None:
        sheet.say("factorisations.svd.problem-truncated", r=inputs.truncate)
    sheet.idea("factorisations.svd.idea", V=adjoint(named("V", inputs.A)), A=adjoint(A))
    found = decompose(sheet, A, ask_inverse=True)
    if inputs.truncate is not None:
        _truncate(sheet, A, found, inputs.truncate)


def _truncate(sheet: Sheet, A: Term, found: Decomposition, r: int) -> None:
    sheet.heading("factorisations.svd.truncation", r=r)
    sheet.say("factorisations.svd.eckart-young", r=r)
    parts = [value * outer(column(found.U, "u", j), column(found.V, "v", j)) for j, value in enumerate(found.sigma[:r])]
    kept = cleaned(reduce(add, parts), A.value) if parts else term(0 * A.value)
    squares = [value.value**2 for value in found.sigma]
    tied = 0 < r < len(squares) and is_zero(cleaned(term(squares[r - 1] - squares[r]), squares[0]))
    free = Free(conditions=lambda T: _is_best(A, workable(T), r, sum(squares[:r]))) if tied else None
    unique_step(sheet, "truncated", kept, lambda: singular.exact_truncation(A.value, r), free=free, symbol=f"A_{{{r}}}")
    if tied:
        sheet.say("factorisations.svd.tied", r=r, next=r + 1)
    values = entries(found.values.value)
    dropped = named(f"σ_{{{r + 1}}}", values[r]) if r < len(values) else term(0)
    slips = {
        "last-kept": lambda: values[r - 1] if r else None,
        "frobenius-for-two": lambda: sp.sqrt(sum(value**2 for value in values[r:])),
    }
    sheet.step("error", dropped, symbol=f"‖A - A_{{{r}}}‖_2", slips=slips)


def _is_best(A: Term, T: Term, r: int, weight: sp.Expr) -> Iterator[Condition]:
    """T is made of r terms of a decomposition of A, and their squared singular values add up to the largest sum."""
    rest, scale = A - T, sp.Rational(size(A.value)) ** 2
    yield equals(times(adjoint(T), rest, noise=0) / scale)
    yield equals(times(rest, adjoint(T), noise=0) / scale)
    yield equals(times(term(pseudoinverse(A.value)), T).value.trace(), r)
    yield equals((times(adjoint(T), T).value.trace() - weight) / scale)
