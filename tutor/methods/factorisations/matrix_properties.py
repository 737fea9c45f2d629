"""What kind of matrix it is: symmetry, normality, diagonal dominance, reducibility and definiteness."""

import sympy as sp

from tutor.algebra.equality import sign
from tutor.algebra.matrices import structure
from tutor.algebra.matrices.characteristic import tractable_determinant
from tutor.algebra.matrices.definiteness import definiteness, inertia, is_hermitian
from tutor.methods.shared.factorising import SquareInputs, asymmetry
from tutor.methods.shared.gram import characteristic
from tutor.notation.values import ValueSet
from tutor.worksheet import Draw, Math, Message, Proposal, Sheet, Single, method
from tutor.worksheet.operations import adjoint, identity, is_zero, operation, stacked
from tutor.worksheet.rewriting import folded, named
from tutor.worksheet.terms import Entries, Matrix, Scalar, Vector

_DEFINITE = [f"{side}-{semi}definite" for side in ("positive", "negative") for semi in ("", "semi")]
_LARGEST_MINOR_SHOWN = 5


def variant(draw: Draw, size: int) -> Proposal:
    """Symmetric, so that definiteness is a question."""
    off = {(i, j): draw.nonzero(3) if size == 2 else draw.integer(-2, 2) for i in range(size) for j in range(i)}
    side = draw.choice((1, 1, -1))
    diagonal = [side * draw.choice((-1, 1, 2, 2, 3, 4, 5, 6)) for _ in range(size)]
    A = Entries(size, size, lambda i, j: diagonal[i] if i == j else off[max(i, j), min(i, j)])
    return {} if A.is_diagonal() else {"A": A}


@method({"A": "[[2, -1, 0], [-1, 2, -1], [0, -1, 2]]"}, variant)
class Properties(Sheet):
    given: SquareInputs
    symmetric = Single(bool, asked=True, aliases=("simmetrica",))
    hermitian = Single(bool, asked=True, aliases=("hermitiana",))
    unitary = Single(bool, asked=True, aliases=("unitaria",))
    normal = Single(bool, asked=True, aliases=("normale",))
    dominant = Single(bool, asked=True, aliases=("strictly_dominant", "predominante", "dominante"))
    weakly_dominant = Single(bool, "\\text{weakly dominant}", asked=True, aliases=("debolmente_predominante",))
    reducible = Single(bool, asked=True, aliases=("riducibile",))
    minors = Single(Vector, asked=True, aliases=("minori",))
    definiteness = Single(str, asked=True, aliases=("definitezza",), words=(*_DEFINITE, "indefinite", "none"))

    def work(s) -> None:
        A = s.given.A
        s.test_symmetry(A)
        s.test_normality(A)
        s.test_dominance(A.value)
        s.test_reducibility(A)
        s.test_definiteness(A)

    def test_symmetry(s, A: Matrix) -> None:
        s.heading("matrix_properties.symmetry")
        why = asymmetry(A, A.value.T, "symmetric")
        s.symmetric = why is None
        s.remark("matrix_properties.symmetric", s.symmetric, why=why)
        why = asymmetry(A, A.value.H, "hermitian")
        s.hermitian = why is None
        s.remark("matrix_properties.hermitian", s.hermitian, why=why)

    def test_normality(s, A: Matrix) -> None:
        s.heading("matrix_properties.normality")
        s.show(left := adjoint(A) @ A)
        s.unitary = is_zero(left - identity(A))
        s.remark("matrix_properties.unitary", s.unitary, left=left)
        s.show(right := A @ adjoint(A))
        place = structure.first_difference(left.value, right.value)
        s.normal = place is None
        i, j = place or (0, 0)
        s.remark("matrix_properties.normal", s.normal, left=left, right=right, i=i + 1, j=j + 1)

    def test_dominance(s, A: Entries) -> None:
        s.heading("matrix_properties.dominance")
        s.rows = rows = structure.dominance(A)
        sums = structure.off_diagonal_sums(A)
        header = [Message("matrix_properties.row"), "|a_{ii}|", "", Message("matrix_properties.others")]
        s.table(header, ([i + 1, structure.modulus(A[i, i]), "<=>"[rows[i] + 1], sums[i]] for i in range(A.rows)))
        worst, best = rows.index(min(rows)) + 1, rows.index(max(rows)) + 1
        s.dominant = structure.is_dominant(A)
        s.remark("matrix_properties.dominant", s.dominant, i=worst)
        s.weakly_dominant = structure.is_weakly_dominant(A)
        if min(rows) < 0:
            s.remark("matrix_properties.row-below", i=worst)
        else:
            s.remark("matrix_properties.weakly", s.weakly_dominant, i=best)

    def test_reducibility(s, A: Matrix) -> None:
        s.heading("matrix_properties.reducibility")
        graph, closed = structure.arcs(A.value), structure.closed_nodes(A.value)
        if len(A) > 1:
            s.say("matrix_properties.graph")
            header = [Message("matrix_properties.node"), Message("matrix_properties.arcs")]
            s.table(header, ([i + 1, [j + 1 for j in ends] or Math("∅")] for i, ends in enumerate(graph)))
        s.reducible = bool(closed)
        if closed:
            order = [i for i in range(len(A)) if i not in closed] + closed
            s.remark("matrix_properties.reducible", nodes=ValueSet(sp.Integer(i + 1) for i in closed))
            s.say("matrix_properties.blocks", order=[i + 1 for i in order])
            s.show(named("Π A Π^T", A[order, order]))
        else:
            path = Math(" → ".join(str(i + 1) for i in tour(graph)))
            s.remark("matrix_properties.irreducible" if len(A) > 1 else "matrix_properties.one-node", path=path)

    def test_definiteness(s, A: Matrix) -> None:
        s.heading("matrix_properties.definiteness")
        minors = [A[0, 0], *(minor(A[:k, :k]) for k in range(2, len(A) + 1))]
        for k, one in enumerate(minors[:_LARGEST_MINOR_SHOWN], 1):
            s.let(f"Δ_{k}", one)
        s.minors = stacked(minors)
        s.signs: list[int] = [sign(sp.re(z)) for z in s.minors.value] if is_hermitian(A.value) else []
        if verdict := by_sylvester(s.signs):
            s.definiteness = verdict
            s.remark(f"matrix_properties.minors.{verdict}")
            return
        s.say("matrix_properties.minors-fail")
        s.show(folded(characteristic(A)))
        s.definiteness = definiteness(A.value)
        positive, zero, negative = inertia(A.value)
        s.remark("matrix_properties.inertia", positive=positive, zero=zero, negative=negative)

    def state(s) -> None:
        s.say("matrix_properties.problem")
        s.show(s.given.A)


def by_sylvester(signs: list[int]) -> str | None:
    """The verdict of the signs of the leading minors, if they settle it. Only a Hermitian matrix has such signs."""
    if not signs:
        return "none"
    if min(signs) > 0:
        return "positive-definite"
    if signs == [(-1) ** (k + 1) for k in range(len(signs))]:
        return "negative-definite"
    return "indefinite" if signs[-1] else None


def tour(graph: list[list[int]]) -> list[int]:
    """A closed path through every node of a strongly connected graph, always on to the nearest one not yet seen."""
    nodes = [0]
    while (wanted := set(range(len(graph))) - set(nodes)) or nodes[-1] != 0:
        paths = [[nodes[-1]]]
        for path in paths:
            if path[-1] in (wanted or {0}):
                break
            paths += [[*path, node] for node in graph[path[-1]] if all(node != other[-1] for other in paths)]
        nodes += path[1:]
    return nodes


@operation("\\det {B}")
def minor(B: Matrix) -> Scalar:
    return Scalar(tractable_determinant(B.value))


def from_minors_alone(s: Properties) -> str | None:
    return "positive-semidefinite" if min(s.signs, default=1) == 0 else None


Properties.symmetric.slip("symmetric-for-hermitian", lambda s: is_hermitian(s.given.A.value))
Properties.hermitian.slip("symmetric-for-hermitian", lambda s: s.own(Properties.symmetric))
Properties.dominant.slip("equality-allowed", lambda s: min(s.rows) >= 0)
Properties.dominant.slip("by-columns", lambda s: structure.is_dominant(s.given.A.value.T))
Properties.weakly_dominant.slip("no-strict-row", lambda s: min(s.rows) >= 0)
Properties.weakly_dominant.slip("by-columns", lambda s: structure.is_weakly_dominant(s.given.A.value.T))
Properties.definiteness.slip("minors-all-negative", lambda s: "negative-definite" if set(s.signs) == {-1} else None)
Properties.definiteness.slip("leading-minors-only", from_minors_alone)
