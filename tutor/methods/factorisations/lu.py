"""Gaussian elimination as the factorisation P A = L U."""

import operator
from collections.abc import Iterator
from functools import reduce
from itertools import islice, permutations

from tutor.algebra.matrices.elimination import pseudoinverse
from tutor.algebra.matrices.entries import cleared, exchanged, upper, with_entries
from tutor.methods.shared.factorising import SquareSystemInputs, require_pivots, state_system
from tutor.methods.shared.matrix_variants import lower_triangular
from tutor.methods.shared.triangular import backward, forward, open_substitution
from tutor.methods.shared.verifying import verify, verify_solution
from tutor.worksheet import (
    Breakdown,
    Draw,
    Family,
    Free,
    Grid,
    Input,
    Message,
    Proposal,
    Sheet,
    Single,
    Written,
    equals,
    method,
)
from tutor.worksheet.operations import identity, is_zero, solve, tabulated
from tutor.worksheet.rewriting import constant, denoised, largest, named
from tutor.worksheet.terms import Matrix, Scalar, Vector

_LONGEST_ROW_SHOWN = 6
_ORDERS_TRIED = 24


class Given(SquareSystemInputs):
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
        n, A, M, m = s.n, s.A, s.M, s.m
        s.exchanges: dict[int, list[int]] = {}
        for k in range(1, n):
            s.heading("factorising.step-heading", k=k)
            s.B = s.pivoted(k)
            a = named("A", s.B).at
            rows = range(k + 1, n + 1) if s.has_pivot(k) else ()
            for i in rows:
                m[i, k] = a(i, k) / a(k, k)
            M[k] = elementary(n, k, [m[i, k] for i in rows])
            A[k + 1] = M[k] @ s.B
        s.heading("factorising.factors")
        s.say(f"lu.factors.{s.given.pivoting}")
        s.P = s.permuted(identity(n)) if s.partial else identity(n)
        s.L = s.lower(s.exchanges)
        s.U = s.matrix(n)
        sign = Scalar(-1) ** len(s.exchanges)
        s.determinant = sign * s.diagonal() if s.exchanges else s.diagonal()
        s.heading("common.check")
        verify(s, s.L, s.U, s.P @ s.given.A if s.partial else s.given.A)
        if s.given.b is not None:
            s.substitute(s.given.b)

    def substitute(s, b: Vector) -> None:
        require_pivots(s.given.A, s.U, s.n, "factorising.singular")
        c = b if is_zero(s.P - identity(s.n)) else s.P @ b
        open_substitution(s, "forward", s.L, "y", c)
        s.y = forward(s, s.L, b if c is b else s.let("c", c), "y")
        open_substitution(s, "backward", s.U, "x", s.y)
        s.x = backward(s, s.U, s.y, "x")
        verify_solution(s, s.given.A, s.x, b)

    def matrix(s, k: int) -> Matrix:
        """A_k, ahead of any exchange."""
        return s.A[k] if k > 1 else named("A_1", s.given.A)

    def pivoted(s, k: int) -> Matrix:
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

    def has_pivot(s, k: int) -> bool:
        """False for a column with nothing to clear."""
        a = named("A", s.B).at
        i = next((i for i in range(k, s.n + 1) if not is_zero(a(i, k))), None)
        if i is not None and i != k:
            raise Breakdown("zero-pivot", "lu.zero-pivot", pivot=a(k, k), k=k, entry=a(i, k), value=a(i, k).value)
        s.say("lu.pivot" if i else "lu.zero-column", k=k, pivot=a(k, k), value=a(k, k).value, A=s.B)
        return i is not None

    def permuted(s, A: Matrix) -> Matrix:
        return reduce(lambda A, rows: A[rows, :], s.exchanges.values(), constant(A))

    def lower(s, exchanges: dict[int, list[int]]) -> Matrix:
        """The multipliers under a unit diagonal, each moved with its row by the later exchanges."""
        below = 0 * identity(s.n)
        for k in range(1, s.n):
            column = tabulated(s.n, s.n, lambda i, j: s.M[k][i, j] if i > j == k - 1 else 0)
            below = below[exchanges.get(k, slice(None)), :] - column
        return constant(identity(s.n) + below)

    def diagonal(s) -> Scalar:
        return reduce(operator.mul, (s.U[i, i] for i in range(s.n)))

    def state(s) -> None:
        s.say(f"lu.problem.{s.given.pivoting}")
        state_system(s, s.given)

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


def show_row_operation(s: LU, i: int, k: int) -> None:
    if s.n <= _LONGEST_ROW_SHOWN and not is_zero(s.m[i, k]):
        row, pivot_row = (named(f"R_{{{at}}}", s.B[at - 1, :]) for at in (i, k))
        s.lead("lu.row", i=i)
        s.show(denoised(row - s.m[i, k] * pivot_row))


def unpivoted(A: Matrix, k: int) -> Matrix:
    """M_k with the diagonal entry as the pivot."""
    rows = () if is_zero(A[k - 1 :, k - 1]) else range(k + 1, len(A) + 1)
    return elementary(len(A), k, [A.at(i, k) / A.at(k, k) for i in rows])


def without_exchanges(A: Matrix) -> tuple[Matrix, Matrix]:
    """L and U."""
    L, U = identity(A), A
    for k in range(1, len(A)):
        M = unpivoted(U, k)
        L, U = L @ (2 * identity(A) - M), M @ U
    return L, U


def any_multipliers(s: LU, k: int) -> Free | None:
    """Under a zero column."""
    if (k + 1, k) in s.m:
        return None
    return Free(
        conditions=lambda M: [
            equals(Matrix(with_entries(M.value, {(i, k - 1): 0 for i in range(k, s.n)})), identity(M))
        ],
        infer=lambda written: implied(s, k, written),
    )


def implied(s: LU, k: int, written: Written) -> Iterator[Matrix]:
    """The M_k that a later matrix, or L, shows. Later exchanges may have reordered their rows."""
    n, rows, L = s.n, range(k, s.n), written(LU.L)
    later = [(written(LU.A, j), j - 1) for j in range(k + 1, n + 1)] + [(written(LU.U), n - 1)]
    for order in islice(permutations(rows), _ORDERS_TRIED if s.partial else 1):
        if L is not None:
            yield elementary(n, k, [L[i, k - 1] for i in order])
        for C, done in [(C.value, done) for C, done in later if C is not None][:2]:
            pairs = zip(rows, order, strict=True)
            taken = [(s.B.value[i, :] - C[j, :]) * pseudoinverse(C[k - 1 : min(j, done), :]) for i, j in pairs]
            yield elementary(n, k, [Scalar(row[0]) for row in taken])


def from_L(s: LU, rows: Matrix) -> Matrix:
    return Matrix(upper((Matrix(pseudoinverse(s.L.value)) @ rows).value))


LU.m.after(show_row_operation)
LU.determinant.before(lambda s: s.say("lu.swaps", bool(s.exchanges)))
LU.A.asked_if(lambda s, k: k < s.n)  # the last is U
LU.P.asked_if(lambda s: s.partial)

LU.M.free(any_multipliers)
LU.M.slip("multipliers-not-negated", lambda s, k: 2 * identity(s.n) - s.M[k])
LU.M.slip("exchange-forgotten", lambda s, k: unpivoted(s.matrix(k), k))
LU.A.also(lambda s, k: Matrix(cleared(s.A[k].value, k - 2)))
LU.A.slip("rows-added", lambda s, k: Matrix(cleared((2 * s.B - s.A[k]).value, k - 2)))
LU.A.slip("exchange-forgotten", lambda s, k: unpivoted(s.matrix(k - 1), k - 1) @ s.matrix(k - 1))
LU.P.slip("exchange-forgotten", lambda s: identity(s.n))
LU.L.also(lambda s: None if is_zero(s.P - s.own(LU.P)) else without_exchanges(s.P @ s.given.A)[0])
LU.L.slip("multipliers-negated", lambda s: 2 * identity(s.n) - s.L)
LU.L.slip("multipliers-not-exchanged", lambda s: s.lower({}))
LU.L.slip("exchange-forgotten", lambda s: without_exchanges(s.given.A)[0])
LU.U.also(lambda s: from_L(s, s.own(LU.P) @ s.given.A), lambda s: from_L(s, s.P @ s.given.A))
LU.U.slip("exchange-forgotten", lambda s: without_exchanges(s.given.A)[1])
LU.determinant.slip("exchanges-ignored", LU.diagonal)
LU.y.slip("b-not-exchanged", lambda s: None if s.given.b is None else solve(s.L, s.given.b))
LU.x.slip("b-for-y", lambda s: None if s.given.b is None else solve(s.U, s.given.b))
