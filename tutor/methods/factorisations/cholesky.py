"""The Cholesky factorisation A = L L', and its form without roots, A = L D L'."""

from tutor.algebra.equality import sign
from tutor.algebra.matrices.characteristic import tractable_determinant
from tutor.methods.shared.factorising import SquareInputs, asymmetry, state_system
from tutor.methods.shared.matrix_variants import lower_triangular
from tutor.methods.shared.triangular import backward, forward
from tutor.methods.shared.verifying import verify, verify_solution
from tutor.worksheet import Breakdown, Draw, Family, Grid, Input, Message, Proposal, Sheet, Single, method
from tutor.worksheet.operations import adjoint, conjugate, diagonal, solve, sqrt, tabulated
from tutor.worksheet.rewriting import denoised, is_complex, named
from tutor.worksheet.steps import Steps
from tutor.worksheet.terms import Matrix, Scalar, Vector

Lower = Steps[tuple[int, int], Scalar] | dict[tuple[int, int], Scalar]
Pivots = Steps[int, Scalar] | dict[int, Scalar]


class Given(SquareInputs):
    b = Input.vector("n", complex=True).optional()
    form = Input.choice("ll", "ldl")


def variant(draw: Draw, size: int) -> Proposal:
    L = lower_triangular(draw, [draw.integer(2, 4), *(draw.integer(1, 3) for _ in range(size - 1))])
    return {"A": L * L.T, "b": L * L.T * draw.vector(size, 2)}


@method({"A": "[[4, -2, 2], [-2, 10, 5], [2, 5, 6]]", "b": "(4, 13, 13)"}, variant)
class Cholesky(Sheet):
    given: Given
    l = Grid(Scalar)
    d = Family(Scalar, vital=True)
    L = Single(Matrix, asked=True, vital=True)
    D = Single(Matrix, asked=True, vital=True)
    y = Single(Vector, asked=True, vital=True)
    x = Single(Vector, asked=True)

    def work(s) -> None:
        A, l, d = s.given.A, s.l, s.d
        s.n, s.ldl = len(A), s.given.form == "ldl"
        kind = "hermitian" if is_complex(A) else "symmetric"
        if why := asymmetry(A, A.value.H, kind):
            raise Breakdown("not-applicable", f"cholesky.not-{kind}", why=why)
        for j in range(1, s.n + 1):
            s.heading("cholesky.column", j=j)
            if s.ldl:
                d[j] = s.pivot(j)
            else:
                l[j, j] = sqrt(s.pivot(j))
            for i in range(j + 1, s.n + 1):
                l[i, j] = remainder(A, l, d, i, j) / (d[j] if s.ldl else l[j, j])
        s.heading("factorising.factors")
        s.say("cholesky.definite")
        s.L = lower(l, s.n)
        if s.ldl:
            s.D = diagonal(d)
        s.heading("common.check")
        verify(s, s.L @ s.D if s.ldl else s.L, adjoint(s.L), A)
        if s.given.b is not None:
            s.substitute(s.given.b)

    def substitute(s, b: Vector) -> None:
        s.b, s.U = b, s.D @ adjoint(s.L) if s.ldl else adjoint(s.L)
        s.heading("triangular.forward", b=b)
        s.y = forward(s, s.L, b)
        s.heading("triangular.backward", U=s.U, x=s.symbol(Cholesky.x))
        s.x = backward(s, s.let("U", s.U), s.y)
        verify_solution(s, s.given.A, s.x, b)

    def pivot(s, j: int) -> Scalar:
        """What is left on the diagonal. It is the ratio of two leading minors, and must be positive."""
        A, s.j = s.given.A, j
        rest = remainder(A, s.l, s.d, j, j)
        if is_positive(rest) and (rest.exact or sign(tractable_determinant(A.value[:j, :j])) > 0):
            return rest
        s.show(rest)
        minor = tractable_determinant(A.value[:j, :j])
        entry = s.symbol(Cholesky.d, j) if s.ldl else named("L", A).at(j, j)
        need = Message(f"cholesky.need.{s.given.form}", entry=entry)
        key = "cholesky.lost" if sign(minor) > 0 else "cholesky.not-positive"
        raise Breakdown("not-positive-definite", key, j=j, minor=minor, need=need)

    def state(s) -> None:
        s.say(f"cholesky.problem.{s.given.form}", transposed=adjoint(named("L", s.given.A)))
        state_system(s, s.given.A, s.given.b)

    def idea(s) -> None:
        s.say(f"cholesky.idea.{s.given.form}", transposed=adjoint(named("L", s.given.A)))

    def conclude(s) -> None:
        n = s.n
        s.heading("factorising.cost")
        s.say(f"cholesky.cost.{s.given.form}", n=n, count=(n**3 + 3 * n**2 - 4 * n) // 6)


def remainder(A: Matrix, l: Lower, d: Pivots, i: int, j: int) -> Scalar:
    """The entry a_ij less what the columns before j give."""
    rest = A.at(i, j)
    for k in range(1, j):
        if is_complex(A):
            product = abs(l[j, k]) ** 2 if i == j else l[i, k] * conjugate(l[j, k])
        else:
            product = l[j, k] ** 2 if i == j else l[i, k] * l[j, k]
        rest -= product * d[k] if d else product
    return denoised(rest)


def lower(l: Lower, n: int) -> Matrix:
    return tabulated(n, n, lambda i, j: l[i + 1, j + 1] if (i + 1, j + 1) in l else int(i == j))


def is_positive(z: Scalar) -> bool:
    return not is_complex(z) and bool(z > 0)


def without_roots(A: Matrix) -> Matrix:
    l: Lower = {}
    for j in range(1, len(A) + 1):
        for i in range(j, len(A) + 1):
            l[i, j] = remainder(A, l, {}, i, j) / (l[j, j] if i > j else 1)
    return lower(l, len(A))


def without_last_root(s: Cholesky) -> Matrix | None:
    return None if s.ldl else s.L @ diagonal([*[1] * (s.n - 1), s.L[-1, -1]])


def from_L(s: Cholesky) -> Matrix:
    """The D that goes with a whole L."""
    l = {(i + 1, j + 1): s.L[i, j] for i in range(s.n) for j in range(i)}
    d: dict[int, Scalar] = {}
    for j in range(1, s.n + 1):
        d[j] = remainder(s.given.A, l, d, j, j)
    return diagonal(d.values())


Cholesky.l.follows(lambda s, l: (s.j + 1, s.j) in s.l or is_positive(l))  # only the diagonal has a sign to keep
Cholesky.l.slip("root-not-taken", lambda s, i, j: s.l[j, j] ** 2 if i == j else None)
Cholesky.l.slip("not-divided", lambda s, i, j: remainder(s.given.A, s.l, s.d, i, j) if i > j else None)
Cholesky.d.follows(lambda s, d: is_positive(d))
Cholesky.L.slip("ll-for-ldl", lambda s: s.L @ diagonal(map(sqrt, s.d)) if s.ldl else None)
Cholesky.L.slip("ldl-for-ll", lambda s: None if s.ldl else s.L @ diagonal(1 / s.L[j, j] for j in range(s.n)))
Cholesky.L.slip("root-not-taken", lambda s: None if s.ldl else without_roots(s.given.A))
Cholesky.L.slip("last-root-not-taken", without_last_root)
Cholesky.D.also(from_L)
Cholesky.D.slip("roots-taken", lambda s: diagonal(map(sqrt, s.d)))
Cholesky.x.slip("b-for-y", lambda s: solve(s.U, s.b))
Cholesky.x.slip("not-transposed", lambda s: solve(s.L, s.y))
Cholesky.x.slip("diagonal-dropped", lambda s: solve(adjoint(s.L), s.y) if s.ldl else None)
