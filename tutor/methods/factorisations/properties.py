"""What kind of matrix it is: symmetry, normality, diagonal dominance, reducibility and definiteness."""

from typing import Any

import sympy as sp

from tutor.algebra.equality import sign
from tutor.algebra.matrices import spectra, structure
from tutor.algebra.matrices.characteristic import coefficients, tractable_determinant
from tutor.algebra.matrices.definiteness import definiteness, inertia, is_hermitian, leading_minors
from tutor.methods.factorisations.arithmetic import times
from tutor.methods.factorisations.inputs import MATRIX, require_square
from tutor.notation.values import Matrix, ValueSet, entries, vector
from tutor.worksheet import Declared, Draw, Inputs, Math, Message, Sheet, Term, adjoint, form, method, named, term

_DEFINITENESS = (
    "positive-definite", "positive-semidefinite", "negative-definite", "negative-semidefinite", "indefinite", "none",
)  # fmt: skip
_LARGEST_MINOR_SHOWN = 5


def variant(draw: Draw, size: int) -> dict[str, Any]:
    """Symmetric, so that definiteness is a question."""
    off = {(i, j): draw.nonzero(3) if size == 2 else draw.integer(-2, 2) for i in range(size) for j in range(i)}
    side = draw.choice((1, 1, -1))
    diagonal = [side * draw.choice((-1, 1, 2, 2, 3, 4, 5, 6)) for _ in range(size)]
    A = Matrix(size, size, lambda i, j: diagonal[i] if i == j else off[max(i, j), min(i, j)])
    return {} if A.is_diagonal() else {"A": A}


@method(
    "matrix-properties",
    catalogue="factorisations",
    inputs=(MATRIX,),
    steps=(
        Declared("symmetric", asked=True, aliases=("simmetrica",)),
        Declared("hermitian", asked=True, aliases=("hermitiana",)),
        Declared("unitary", asked=True, aliases=("unitaria",)),
        Declared("normal", asked=True, aliases=("normale",)),
        Declared("dominant", asked=True, aliases=("strictly_dominant", "predominante", "dominante")),
        Declared("weakly_dominant", "\\text{weakly dominant}", asked=True, aliases=("debolmente_predominante",)),
        Declared("reducible", asked=True, aliases=("riducibile",)),
        Declared("minors", asked=True, aliases=("minori",)),
        Declared("definiteness", asked=True, aliases=("definitezza",), words=_DEFINITENESS),
    ),
    example={"A": "[[2, -1, 0], [-1, 2, -1], [0, -1, 2]]"},
    variant=variant,
    prepare=require_square,
)
def matrix_properties(sheet: Sheet, inputs: Inputs) -> None:
    A = named("A", inputs.A)
    sheet.say("factorisations.matrix-properties.problem")
    sheet.show(A)
    sheet.idea("factorisations.matrix-properties.idea")
    _symmetry(sheet, A)
    _normality(sheet, A)
    _dominance(sheet, A.value)
    _reducibility(sheet, A.value)
    _definiteness(sheet, A.value)


def _verdict(sheet: Sheet, name: str, value: bool | str, reason: str, slips: Any = None, **parts: Any) -> None:
    sheet.step(name, value, slips=slips)
    sheet.remark(f"factorisations.because.{reason}", **parts)


def _symmetry(sheet: Sheet, A: Term) -> None:
    sheet.heading("factorisations.matrix-properties.symmetry")
    plain, conjugated = (structure.first_difference(A.value, other) for other in (A.value.T, A.value.H))
    for name, place, sister in (("symmetric", plain, conjugated), ("hermitian", conjugated, plain)):
        slips = {"symmetric-for-hermitian": lambda sister=sister: sister is None}
        if place is None:
            _verdict(sheet, name, True, name, slips)
            continue
        i, j = place
        reason = "not-real" if i == j else f"not-{name}"
        _verdict(sheet, name, False, reason, slips, one=A[i, j], other=A[j, i], a=A.value[i, j], b=A.value[j, i])


def _normality(sheet: Sheet, A: Term) -> None:
    sheet.heading("factorisations.matrix-properties.normality")
    left, right = times(adjoint(A), A), times(A, adjoint(A))
    sheet.show(left)
    unitary = structure.first_difference(left.value, sp.eye(len(A))) is None
    _verdict(sheet, "unitary", unitary, "unitary" if unitary else "not-unitary", left=left)
    sheet.show(right)
    if place := structure.first_difference(left.value, right.value):
        _verdict(sheet, "normal", False, "not-normal", i=place[0] + 1, j=place[1] + 1)
    else:
        _verdict(sheet, "normal", True, "normal", left=left, right=right)


def _dominance(sheet: Sheet, A: Matrix) -> None:
    sheet.heading("factorisations.matrix-properties.dominance")
    rows, sums = structure.dominance(A), structure.off_diagonal_sums(A)
    sheet.table(
        [Message("factorisations.row"), "|a_{ii}|", "", Message("factorisations.matrix-properties.others")],
        ([i + 1, structure.modulus(A[i, i]), "<=>"[rows[i] + 1], sums[i]] for i in range(A.rows)),
    )
    worst = rows.index(min(rows)) + 1
    strict, weak = structure.is_dominant(A), structure.is_weakly_dominant(A)
    slips = {"equality-allowed": lambda: min(rows) >= 0, "by-columns": lambda: structure.is_dominant(A.T)}
    _verdict(sheet, "dominant", strict, "dominant" if strict else "not-dominant", slips, i=worst)
    slips = {"no-strict-row": lambda: min(rows) >= 0, "by-columns": lambda: structure.is_weakly_dominant(A.T)}
    reason = "weakly-dominant" if weak else "row-below" if min(rows) < 0 else "no-strict-row"
    _verdict(sheet, "weakly_dominant", weak, reason, slips, i=rows.index(1) + 1 if weak else worst)


def _reducibility(sheet: Sheet, A: Matrix) -> None:
    sheet.heading("factorisations.matrix-properties.reducibility")
    if A.rows == 1:
        _verdict(sheet, "reducible", False, "one-node")
        return
    graph, closed = structure.arcs(A), structure.closed_nodes(A)
    sheet.say("factorisations.matrix-properties.graph")
    sheet.table(
        [Message("factorisations.matrix-properties.node"), Message("factorisations.matrix-properties.arcs")],
        ([i + 1, [j + 1 for j in ends] or Math("∅")] for i, ends in enumerate(graph)),
    )
    if not closed:
        _verdict(sheet, "reducible", False, "irreducible", path=Math(" → ".join(str(i + 1) for i in _tour(graph))))
        return
    order = [i for i in range(A.rows) if i not in closed] + closed
    _verdict(sheet, "reducible", True, "reducible", nodes=ValueSet(sp.Integer(i + 1) for i in closed))
    sheet.say("factorisations.matrix-properties.blocks", order=[i + 1 for i in order])
    sheet.show("Π A Π^T", A.extract(order, order))


def _tour(graph: list[list[int]]) -> list[int]:
    """A closed path through every node of a strongly connected graph, always on to the nearest one not yet seen."""
    tour = [0]
    while (wanted := set(range(len(graph))) - set(tour)) or tour[-1] != 0:
        paths = [[tour[-1]]]
        for path in paths:
            if path[-1] in (wanted or {0}):
                break
            paths += [[*path, node] for node in graph[path[-1]] if all(node != other[-1] for other in paths)]
        tour += path[1:]
    return tour


def _definiteness(sheet: Sheet, A: Matrix) -> None:
    sheet.heading("factorisations.matrix-properties.definiteness")
    own = vector(leading_minors(A, tractable_determinant))
    for k in range(1, min(A.rows, _LARGEST_MINOR_SHOWN) + 1) if sheet.narrating else ():
        sheet.let(f"Δ_{k}", form("\\det {B}", own[k - 1], B=term(A[:k, :k])) if k > 1 else named("A", A)[0, 0])
    minors = entries(sheet.step("minors", own).value)
    if not is_hermitian(A):
        _verdict(sheet, "definiteness", "none", "no-definiteness")
        return
    signs = [sign(sp.re(minor)) for minor in minors]
    slips = {"minors-all-negative": lambda: "negative-definite" if max(signs) < 0 else None}
    slips["leading-minors-only"] = lambda: "positive-semidefinite" if min(signs) == 0 else None
    if verdict := _by_sylvester(signs):
        _verdict(sheet, "definiteness", verdict, verdict, slips)
        return
    sheet.say("factorisations.matrix-properties.minors-fail")
    sheet.show("\\det(λI - A)", spectra.polynomial(coefficients(A)))
    word, (positive, zero, negative) = definiteness(A), inertia(A)
    _verdict(sheet, "definiteness", word, "inertia", slips, positive=positive, zero=zero, negative=negative)


def _by_sylvester(signs: list[int]) -> str | None:
    """The verdict of the signs of the leading minors; None if they do not settle it."""
    if min(signs) > 0:
        return "positive-definite"
    if signs == [(-1) ** (k + 1) for k in range(len(signs))]:
        return "negative-definite"
    return "indefinite" if signs[-1] else None
