"""Gaussian elimination as the factorisation P A = L U."""

from collections.abc import Iterator
from functools import reduce
from itertools import islice, permutations
from operator import mul

from tutor.algebra.matrices.elimination import pseudoinverse
from tutor.algebra.matrices.entries import cleared, exchanged, upper
from tutor.methods.shared.factorising import SquareInputs, require_pivots, state_system
from tutor.methods.shared.matrix_variants import lower_triangular
from tutor.methods.shared.triangular import backward, forward
from tutor.methods.shared.verifying import verify, verify_solution
from tutor.worksheet import Breakdown, Draw, Family, Grid, Input, Message, Proposal, Sheet, Single, method
from tutor.worksheet.choices import Free, Written, equals
from tutor.worksheet.operations import identity, is_zero, solve, tabulated
from tutor.worksheet.rewriting import constant, denoised, largest, named
from tutor.worksheet.terms import Matrix, Scalar, Vector

_LONGEST_ROW_SHOWN = 6
_ORDERS_TRIED = 24


class Given(SquareInputs):
    b = Input.vector("n", complex=True).optional()
    pivoting = Input.choice("none", "partial")


def variant(draw: Draw, size: int) -> Proposal:
    L = lower_triangular(draw, [1] * size)
    U = lower_triangular(draw, [draw.nonzero(4) for _ in range(size)]).T
    return {"A": L * U, "b": L * U * draw.vector(size, 3)}


@method({"A": "[[2, 1, 1], [4, 3, 3], [-2, 2, 5]]", "b": "(3, 7, 6)"}, variant)
class LU(Sheet):
    given: Given
    m = Grid(Scalar, "m_{{k}{j}}")
    M = Family(Matrix, asked=True, vital=True, aliases=("E_*", "G_*"))
    A = Family(Matrix, asked=True, vital=True)
    P = Single(Matrix, vital=True, whole=True, aliases=("Pi",))
    L = Single(Matrix, asked=True, vital=True)
    U = Single(Matrix, asked=True, vital=True)
    determinant = Single(Scalar, "\\det A", asked=True, aliases=("det", "determinante"))
    y = Single(Vector, asked=True, vital=True)
    x = Single(Vector, asked=True)

    def work(s) -> None:
        s.n, s.partial = len(s.given.A), s.given.pivoting == "partial"
        n, m, M, A = s.n, s.m, s.M, s.A
        s.exchanges: dict[int, list[int]] = {}
        for k in range(1, n):
            s.B = s.pivoted(k)
            a, rows = named("A", s.B).at, s.rows_to_clear(k)
            for i in rows:
                m[i, k] = a(i, k) / a(k, k)
            M[k] = elementary(n, k, [m[i, k] for i in rows])
            A[k + 1] = M[k] @ s.B
        s.P = constant(s.permuted(identity(n))) if s.partial else identity(n)
        s.L = lower([s.permuted(M[k], after=k) for k in range(1, n)])
        s.U = s.matrix(n)
        s.determinant = s.signed(diagonal_product(s.U))
        if s.given.b is not None:
            s.substitute(s.given.b)

    def substitute(s, b: Vector) -> None:
        require_pivots(s.given.A, s.U, s.n, "factorising.singular")
        s.b, is_moved = b, not is_zero(s.P - identity(s.n))
        s.heading("triangular.forward", b=s.P @ b if is_moved else b)
        s.y = forward(s, s.L, s.let("c", s.P @ b) if is_moved else b)
        s.heading("triangular.backward", U=s.U, x=s.symbol(LU.x))
        s.x = backward(s, s.U, s.y)
        verify_solution(s, s.given.A, s.x, b)

    def matrix(s, k: int) -> Matrix:
        """A_k, ahead of any exchange."""
        return s.A[k] if k > 1 else named("A_1", s.given.A)

    def pivoted(s, k: int) -> Matrix:
        """Opens step k, and gives A_k with its pivot in place."""
        s.heading("factorising.step-heading", k=k)
        A = s.matrix(k)
        if not s.partial:
            return A
        tied = largest({i: abs(A.at(i, k)) for i in range(k, s.n + 1)})
        p = s.choose(f"pivot {k}", tied)
        tie = Message("factorising.tie") if tied[1:] else None
        s.say("lu.pivot-moves", p != k, k=k, p=p, pivot=A.at(p, k).value, tie=tie)
        if p == k:
            return A
        s.exchanges[k] = exchanged(s.n, k - 1, p - 1)
        return s.let(f"A_{{{k}}}'", A[s.exchanges[k], :])

    def rows_to_clear(s, k: int) -> range:
        """Those below the pivot; none in a column of zeros."""
        a = named("A", s.B).at
        i = next((i for i in range(k, s.n + 1) if not is_zero(a(i, k))), None)
        if i is not None and i != k:
            raise Breakdown("zero-pivot", "lu.zero-pivot", pivot=a(k, k), k=k, entry=a(i, k), value=a(i, k).value)
        s.say("lu.pivot" if i else "lu.zero-column", k=k, pivot=a(k, k), value=a(k, k).value, A=s.B)
        return range(k + 1, s.n + 1) if i else range(0)

    def permuted(s, A: Matrix, after: int = 0) -> Matrix:
        """With the exchanges of rows that came after this step."""
        for k, rows in s.exchanges.items():
            A = A[rows, :] if k > after else A
        return A

    def signed(s, product: Scalar) -> Scalar:
        return Scalar(-1) ** len(s.exchanges) * product if s.exchanges else product

    def state(s) -> None:
        s.say(f"lu.problem.{s.given.pivoting}")
        state_system(s, s.given.A, s.given.b)

    def idea(s) -> None:
        s.say("lu.idea")
        s.say("lu.idea-partial", s.given.pivoting == "partial")

    def conclude(s) -> None:
        s.heading("factorising.cost")
        s.say("lu.cost", n=s.n, count=(s.n**3 - s.n) // 3, solve=s.n**2)


def elementary(n: int, k: int, multipliers: list[Scalar]) -> Matrix:
    if not multipliers:
        return identity(n)
    return tabulated(n, n, lambda i, j: -multipliers[i - k] if i > j == k - 1 else int(i == j))


def lower(M: list[Matrix]) -> Matrix:
    """The multipliers of the elementary matrices, under a unit diagonal."""
    n = len(M) + 1
    return tabulated(n, n, lambda i, j: -M[j][i, j] if i > j else int(i == j))


def diagonal_product(U: Matrix) -> Scalar:
    return reduce(mul, (U[i, i] for i in range(len(U))))


def show_row_operation(s: LU, i: int, k: int) -> None:
    if s.n <= _LONGEST_ROW_SHOWN and not is_zero(s.m[i, k]):
        row, pivot_row = (named(f"R_{{{at}}}", s.B[at - 1, :]) for at in (i, k))
        s.lead("lu.row", i=i)
        s.show(denoised(row - s.m[i, k] * pivot_row))


def check_factors(s: LU) -> None:
    s.heading("common.check")
    verify(s, s.L, s.U, s.P @ s.given.A if s.partial else s.given.A)


def unpivoted(A: Matrix, k: int) -> Matrix:
    """M_k with the diagonal entry as the pivot."""
    rows = () if is_zero(A[k - 1 :, k - 1]) else range(k + 1, len(A) + 1)
    return elementary(len(A), k, [A.at(i, k) / A.at(k, k) for i in rows])


def without_exchanges(A: Matrix) -> tuple[Matrix, Matrix]:
    """L and U."""
    M = []
    for k in range(1, len(A)):
        M.append(unpivoted(A, k))
        A = M[-1] @ A
    return lower(M), A


def any_multipliers(s: LU, k: int) -> Free:
    """Under a zero column. L or a later matrix shows them, though later exchanges may have reordered its rows."""
    n, rows = s.n, range(k, s.n)

    def infer(written: Written) -> Iterator[Matrix]:
        L = written(LU.L)
        later = [(written(LU.A, j), j - 1) for j in range(k + 1, n + 1)] + [(written(LU.U), n - 1)]
        for order in islice(permutations(rows), _ORDERS_TRIED if s.partial else 1):
            if L is not None:
                yield elementary(n, k, [L[i, k - 1] for i in order])
            for C, done in [(C.value, done) for C, done in later if C is not None][:2]:
                pairs = zip(rows, order, strict=True)
                taken = [(s.B.value[i, :] - C[j, :]) * pseudoinverse(C[k - 1 : min(j, done), :]) for i, j in pairs]
                yield elementary(n, k, [Scalar(row[0]) for row in taken])

    return Free(conditions=lambda M: [equals(M, elementary(n, k, [-M[i, k - 1] for i in rows]))], infer=infer)


def from_L(s: LU, P: Matrix) -> Matrix:
    """The U that goes with a whole L."""
    return Matrix(upper((Matrix(pseudoinverse(s.L.value)) @ (P @ s.given.A)).value))


LU.m.after(show_row_operation)
LU.P.before(lambda s: s.heading("factorising.factors"))
LU.P.before(lambda s: s.say(f"lu.factors.{s.given.pivoting}"))
LU.determinant.before(lambda s: s.say("lu.swaps", bool(s.exchanges)))
LU.determinant.after(check_factors)

LU.M.free(lambda s, k: None if (k + 1, k) in s.m else any_multipliers(s, k))
LU.M.slip("multipliers-not-negated", lambda s, k: 2 * identity(s.n) - s.M[k])
LU.M.slip("exchange-forgotten", lambda s, k: unpivoted(s.matrix(k), k))
LU.A.asked_if(lambda s, k: k < s.n)  # the last is U
LU.A.also(lambda s, k: Matrix(cleared(s.A[k].value, k - 2)))
LU.A.slip("rows-added", lambda s, k: Matrix(cleared((2 * s.B - s.A[k]).value, k - 2)))
LU.A.slip("exchange-forgotten", lambda s, k: unpivoted(s.matrix(k - 1), k - 1) @ s.matrix(k - 1))
LU.P.asked_if(lambda s: s.partial)
LU.P.slip("exchange-forgotten", lambda s: identity(s.n))
LU.L.also(lambda s: None if s.keeps(LU.P) else without_exchanges(s.P @ s.given.A)[0])
LU.L.slip("multipliers-negated", lambda s: 2 * identity(s.n) - s.L)
LU.L.slip("multipliers-not-exchanged", lambda s: lower(list(s.M)))
LU.L.slip("exchange-forgotten", lambda s: without_exchanges(s.given.A)[0])
LU.U.also(lambda s: from_L(s, s.own(LU.P)), lambda s: from_L(s, s.P))
LU.U.slip("exchange-forgotten", lambda s: without_exchanges(s.given.A)[1])
LU.determinant.slip("exchanges-ignored", lambda s: diagonal_product(s.U))
LU.y.slip("b-not-exchanged", lambda s: solve(s.L, s.b))
LU.x.slip("b-for-y", lambda s: solve(s.U, s.b))
