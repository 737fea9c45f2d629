"""The singular value decomposition A = U Σ V', the pseudoinverse, and the best approximation of low rank."""

from collections.abc import Iterator
from functools import partial

from tutor.algebra.matrices.elimination import pseudoinverse, rank
from tutor.errors import ExerciseError
from tutor.methods.shared import singular_vectors as singular
from tutor.methods.shared.exact_results import KeepingExact, accept_either
from tutor.methods.shared.factorising import RectangularInputs
from tutor.methods.shared.gram import Gram
from tutor.methods.shared.matrix_variants import with_plain_singular_values
from tutor.methods.shared.orthogonal import orthonormal, vanishes
from tutor.methods.shared.radicals import workable
from tutor.methods.shared.verifying import verify, verify_orthonormal
from tutor.worksheet import Breakdown, Condition, Free, Input, Single, Written, equals, method, narration
from tutor.worksheet.operations import adjoint, columns, inexact, is_zero, norm, outer, sqrt, stacked, tabulated, total
from tutor.worksheet.rewriting import constant, denoised, magnitude, named, negligible, rewritten
from tutor.worksheet.terms import Matrix, Scalar, Vector

_MOST_VECTORS_SHOWN = 6


class Decomposing(Gram, KeepingExact):
    """To compute with, `s.right` and `s.left` are V and U, and `s.roots` the singular values that are not 0."""

    gram = Single(Matrix, "G", asked=True, vital=True, aliases=("A^T A", "A'A", "A^H A"))
    sigma = Single(Vector, asked=True, vital=True, aliases=("singular_values", "valori_singolari"))
    Sigma = Single(Matrix, vital=True, aliases=("S",))
    V = Single(Matrix, asked=True, vital=True)
    U = Single(Matrix, asked=True, vital=True)
    rank = Single(Scalar, "\\mathrm{rank}(A)", asked=True, whole=True, aliases=("rango", "rango(A)"))
    pseudoinverse = Single(Matrix, "A^+", vital=True, aliases=("pinv", "pinv(A)", "pseudoinversa", "A†"))

    def decompose(s, A: Matrix) -> None:
        (m, n), r = A.shape, rank(A.value)
        s.heading("svd.values")
        s.squares = s.spectrum(A)
        s.lead("svd.some-roots", m < n, count=m)
        s.sigma = stacked(map(sqrt, s.squares[:m]))
        s.rank = Scalar(sum(not is_zero(z) for z in s.sigma))
        s.remark("svd.rank")
        s.Sigma = tabulated(m, n, lambda i, j: s.sigma[i] if i == j else 0)
        s.roots = [named(f"σ_{{{j + 1}}}", workable(s.Sigma[j, j])) for j in range(r)]
        if any(map(is_zero, s.roots)):
            raise Breakdown("diverged", "common.not-finite")
        s.heading("svd.right")
        s.V = s.eigenvectors(A)
        s.right = workable(s.V)
        s.roots = s.roots if s.right.exact else [inexact(z) for z in s.roots]
        s.heading("svd.left")
        s.U = s.images(A)
        s.left = workable(s.U)
        s.check(A, s.left, s.right)
        s.heading("svd.pseudoinverse")
        s.say("svd.inverted")
        inverted = s.let("Σ^+", tabulated(n, m, lambda i, j: 1 / s.roots[i] if i == j < r else 0))
        s.pseudoinverse = s.exactly(s.right @ inverted @ adjoint(s.left), lambda: pseudoinverse(A.value))

    def eigenvectors(s, A: Matrix) -> Matrix:
        G = s.G.value
        if (V := singular.exact_right_vectors(G)) is None:
            s.announce_floats("svd.nested")
        s.say("svd.eigenvectors")
        s.show_eigenvectors(V is not None)
        return Matrix(V or singular.float_vectors(A.value if (adjoint(A) @ A).value == G else G)[1])

    def images(s, A: Matrix) -> Matrix:
        """The vectors A v_j / σ_j, completed to a basis."""
        s.say("svd.images")
        V = s.right
        u = [A @ column(V, "v", j) / z for j, z in enumerate(s.roots)]
        is_own = s.keeps(Decomposing.sigma) and s.keeps(Decomposing.Sigma)
        if not V.exact and is_own and V.value == singular.float_vectors(A.value)[1]:
            accurate = Matrix(singular.float_vectors(A.value)[0])  # dividing by a small σ would lose digits
            u = [rewritten(one, accurate[:, j]) for j, one in enumerate(u)]
        for j, one in enumerate(u if len(A) <= _MOST_VECTORS_SHOWN else ()):
            s.let(f"u_{{{j + 1}}}", one)
        others = singular.left_null_vectors(A.value)
        s.say("svd.completed", bool(others), A=adjoint(A), basis=list(others))
        U = columns(u + [Vector(singular.normalised(w)) for w in others])
        return U if V.exact else inexact(U)

    @narration
    def show_eigenvectors(s, are_exact: bool) -> None:
        n = len(s.G)
        if n <= _MOST_VECTORS_SHOWN and (are_exact or len({z.value for z in s.squares}) == n):
            for j, direction in enumerate(singular.directions(s.G.value) or ()):
                s.lead("svd.solves", value=s.squares[j].value)
                s.show(w := Vector(direction, f"w_{{{j + 1}}}"))
                w = w if are_exact else inexact(w)
                s.let(f"v_{{{j + 1}}}", w / norm(w))

    @narration
    def check(s, A: Matrix, U: Matrix, V: Matrix) -> None:
        s.heading("common.check")
        verify(s, U @ (workable(s.Sigma) if V.exact else inexact(s.Sigma)), adjoint(V), A)
        verify_orthonormal(s, V)
        verify_orthonormal(s, U)

    def u_v(s, j: int) -> tuple[Vector, Vector]:
        return column(s.left, "u", j), column(s.right, "v", j)


class Given(RectangularInputs):
    truncate = Input.integer(least=0).optional()

    def check(self) -> None:
        if (self.truncate or 0) > min(self.A.shape):
            raise ExerciseError("exercise.at-most", key="truncate", limit=min(self.A.shape))


@method({"A": "[[3, 0], [4, 5]]", "truncate": 1}, with_plain_singular_values)
class SVD(Decomposing):
    given: Given
    truncated = Single(Matrix, asked=True, aliases=("A_r", "A_*", "troncata"))
    error = Single(Scalar, asked=True, aliases=("‖A - A_*‖_2", "errore"))

    def work(s) -> None:
        s.decompose(s.given.A)
        if s.given.truncate is not None:
            s.truncate(s.given.A, s.given.truncate)

    def truncate(s, A: Matrix, r: int) -> None:
        s.heading("svd.truncation", r=r)
        s.say("svd.eckart-young", r=r)
        s.r, roots = r, s.roots
        s.is_tied = 0 < r < len(roots) and negligible(roots[r - 1] ** 2 - roots[r] ** 2, roots[0] ** 2)
        parts = [z * outer(*s.u_v(j)) for j, z in enumerate(roots[:r])]
        kept = denoised(total(parts), A) if parts else constant(0 * A)
        s.write(SVD.truncated, s.exactly(kept, lambda: singular.exact_truncation(A.value, r)), f"A_{{{r}}}")
        s.say("svd.tied", s.is_tied, r=r, next=r + 1)
        dropped = named(f"σ_{{{r + 1}}}", s.sigma[r]) if r < len(s.sigma) else Scalar(0)
        s.write(SVD.error, dropped, f"‖A - A_{{{r}}}‖_2")

    def state(s) -> None:
        s.say("svd.problem")
        s.show(s.given.A)
        s.say("svd.problem-truncated", s.given.truncate is not None, r=s.given.truncate)

    def idea(s) -> None:
        s.say("svd.idea", V=adjoint(named("V", s.given.A)), A=adjoint(s.given.A))


def column(M: Matrix, letter: str, j: int) -> Vector:
    return named(f"{letter}_{{{j + 1}}}", M[:, j])


def replaced(M: Matrix, first: list[Vector]) -> Matrix:
    """With other columns at the front."""
    return columns(first + [M[:, j] for j in range(len(first), len(M))])


def diagonalises(s: Decomposing, V: Matrix) -> list[Condition]:
    stretched = columns([workable(z) * V[:, j] for j, z in enumerate(s.squares)])
    return [orthonormal(V), vanishes(s.G @ V - stretched, s.G)]


def from_U(s: Decomposing, written: Written) -> Iterator[Matrix]:
    """The V that goes with a student's U."""
    if (U := written(Decomposing.U)) is not None:
        yield replaced(s.V, [adjoint(s.measured) @ workable(U[:, j]) / z for j, z in enumerate(s.roots)])


def not_normalised(s: Decomposing) -> Matrix | None:
    directions = singular.directions(s.G.value)
    return columns(list(map(Vector, directions))) if directions else None


def completes(s: Decomposing, U: Matrix) -> list[Condition]:
    A, r = s.measured, len(s.roots)
    return [equals(U[:, :r], s.U[:, :r]), orthonormal(U[:, r:]), vanishes(adjoint(A) @ U[:, r:], A)]


def is_best(s: SVD, T: Matrix) -> Iterator[Condition]:
    """T is made of r terms of a decomposition of A, and their squared singular values add up to the largest sum."""
    A, scale = s.given.A, Scalar(magnitude(s.given.A) ** 2)
    yield vanishes(adjoint(T) @ (A - T), scale)
    yield vanishes((A - T) @ adjoint(T), scale)
    yield equals(Scalar((Matrix(pseudoinverse(A.value)) @ T).value.trace()), s.r)
    yield vanishes(Scalar((adjoint(T) @ T).value.trace()) - total(z**2 for z in s.roots[: s.r]), scale)


Decomposing.sigma.slip("root-not-taken", lambda s: stacked(s.squares[: len(s.sigma)]))
Decomposing.sigma.slip("not-descending", lambda s: s.sigma[::-1])
Decomposing.V.free(lambda s: Free(conditions=lambda V: diagonalises(s, workable(V)), infer=partial(from_U, s)))
Decomposing.V.slip("not-normalised", not_normalised)
Decomposing.U.free(lambda s: Free(conditions=lambda U: completes(s, workable(U))))
Decomposing.U.slip("not-divided-by-sigma", lambda s: replaced(s.U, [z * s.U[:, j] for j, z in enumerate(s.roots)]))
Decomposing.pseudoinverse.slip("not-inverted", lambda s: adjoint(s.measured))
accept_either(Decomposing.pseudoinverse)
accept_either(SVD.truncated)
SVD.pseudoinverse.asked_if(lambda s: True)
SVD.truncated.free(lambda s: Free(conditions=lambda T: is_best(s, workable(T))) if s.is_tied else None)
SVD.error.slip("last-kept", lambda s: s.sigma[s.r - 1] if s.r else None)
SVD.error.slip("frobenius-for-two", lambda s: norm(s.sigma[s.r :]))
