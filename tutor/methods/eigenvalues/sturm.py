"""Sturm's sequence of a Hermitian tridiagonal matrix: how many eigenvalues lie in an interval, and Newton's method."""

from itertools import accumulate, pairwise

import sympy as sp

from tutor.algebra.equality import sign
from tutor.algebra.formulas import evaluate
from tutor.algebra.matrices.definiteness import inertia
from tutor.algebra.matrices.spectra import LAMBDA, shifted
from tutor.algebra.matrices.structure import first_difference
from tutor.algebra.readable import tidy
from tutor.errors import ExerciseError, PastLimit
from tutor.methods.eigenvalues.spectrum import say_eigenvalues
from tutor.methods.shared.factorising import SquareInputs
from tutor.worksheet import MAX_ROWS, Breakdown, Draw, Family, Function, Input, Math, Message, Proposal, Single, method
from tutor.worksheet.iterating import Iterative, LoopInputs
from tutor.worksheet.operations import conjugate, is_zero, total
from tutor.worksheet.rewriting import constant, is_complex, named, repeated, simplified
from tutor.worksheet.terms import Entries, Scalar


class Given(SquareInputs, LoopInputs):
    interval = Input.vector(2)
    x0 = Input.number().optional()

    def check(self) -> None:
        if (n := len(self.A)) > MAX_ROWS:  # the sequence is exact in a run to a tolerance too
            raise PastLimit("exercise.too-large", key="A", rows=n, columns=n, limit=MAX_ROWS)
        if self.interval[1] <= self.interval[0]:
            raise ExerciseError("sturm.interval")
        self.only_with("x0", "iterations", "tolerance")


def variant(draw: Draw, size: int) -> Proposal:
    diagonal, beside = draw.vector(size, 5), draw.vector(size, 2)
    A = Entries(size, size, lambda i, j: diagonal[i] if i == j else beside[min(i, j)] if abs(i - j) == 1 else 0)
    a = draw.integer(-5, 3)
    b = a + draw.integer(2, 6)
    inside = inertia(shifted(A, b))[2] - inertia(shifted(A, a))[2]
    return {"A": A, "interval": [a, b]} if 0 < inside < size else {}


@method({"A": "[[2, 1, 0], [1, 3, 1], [0, 1, 1]]", "interval": "(1, 4)"}, variant)
class Sturm(Iterative):
    given: Given
    P = Family(Scalar, "P_{k}(λ)", asked=True, vital=True, keep_exact=True)
    w_a = Single(Scalar, "w(a)", asked=True, whole=True)
    w_b = Single(Scalar, "w(b)", asked=True, whole=True)
    count = Single(Scalar, asked=True, whole=True)
    x = Family(Scalar, asked=True)
    x_final = Single(Scalar, asked=True, last=True)

    def work(s) -> None:
        P, n = s.P, len(s.given.A)
        require_hermitian_tridiagonal(s.given.A.value)
        s.heading("sturm.sequence")
        s.say("sturm.recurrence")
        P[0] = Scalar(1)
        for k in range(1, n + 1):
            P[k] = s.minor(k, list(P))
        sequences = s.blocks()
        s.heading("sturm.signs")
        at_a, at_b = zip(*map(s.sign_changes, sequences), strict=True)
        s.w_a = total(at_a)
        s.w_b = total(at_b)
        s.count = s.w_b - s.w_a
        s.say("sturm.conclusion", count=s.count.value, interval=s.interval())
        if s.given.x0 is None:
            s.review()
        else:
            s.newton(P[n].value, s.given.x0, n)

    def minor(s, k: int, P: list[Scalar], square: Scalar | None = None) -> Scalar:
        """The one after P, with row k. `square` stands in for the squared modulus beside the diagonal."""
        first = Scalar(s.given.A.at(k, k).value - LAMBDA)
        if len(P) == 1:
            return constant(simplified(first * P[0]))
        if is_zero(b := s.beside(k)):
            return simplified(first * P[-1])
        square = constant(simplified(b * conjugate(b), tidy) if square is None else square)
        return simplified(first * P[-1] - square * P[-2])

    def beside(s, k: int) -> Scalar:
        return s.given.A.at(k, k - 1)

    def blocks(s) -> list[dict[str, Scalar]]:
        """The sequence of each irreducible block, by the symbols of its members."""
        n = len(s.given.A)
        cuts = [k for k in range(2, n + 1) if is_zero(s.beside(k))] + [n + 1]
        sequences = [{f"P_{{{k}}}": s.P[k] for k in range(cuts[0])}]
        if cuts[1:]:
            s.heading("sturm.blocks")
            s.say("sturm.reducible", count=len(cuts), rows=cuts[0] - 1)
        for number, (start, end) in enumerate(pairwise(cuts), 2):
            s.say("sturm.block", number=number, row=start)
            P = [Scalar(1)]
            for k in range(start, end):
                P.append(s.minor(k, P))
            sequences.append({f"P_{{{k}}}^{{({number})}}": p for k, p in enumerate(P)})
            for symbol, p in sequences[-1].items():
                s.show(named(symbol, p))
        return sequences

    def sign_changes(s, sequence: dict[str, Scalar]) -> list[Scalar]:
        """At a and at b. A zero takes the sign before it."""
        header: list[object] = [""]
        columns: list[list[object]] = [list(map(Math, sequence))]
        changes, has_zero = [], False
        for end in s.given.interval.value:
            values = [tidy(evaluate(p.value, (LAMBDA,), (end,))) for p in sequence.values()]
            signs = list(accumulate(map(sign, values), lambda before, own: own or before, initial=1))[1:]
            changes.append(Scalar(sum(one != other for one, other in pairwise(signs))))
            has_zero |= 0 in map(sign, values)
            header += [Math("λ = {end}", end=end), Message("sturm.sign")]
            columns += [list(map(Scalar, values)), [Math("+" if side > 0 else "-") for side in signs]]
        s.table(header, zip(*columns, strict=True))
        s.say("sturm.zero", has_zero)
        return changes

    def newton(s, p: sp.Expr, x0: Scalar, n: int) -> None:
        x, name = s.x, f"P_{{{n}}}"
        P, slope = Function(name, Scalar(p), (LAMBDA,)), Function(f"{name}'", Scalar(p.diff(LAMBDA)), (LAMBDA,))
        s.heading("sturm.newton", n=n)
        s.show(Scalar(slope.formula, f"{name}'(λ)"))
        loop = s.begin(f"|{name}(x^{{(k)}})|", order=Message("sturm.order"))
        x[0] = repeated(x0)
        for k in loop:
            s.height = s.let(f"{name}(x^{{({k})}})", P(x[k]))
            if loop.stops(x[k], s.height):
                break
            s.rate = s.let(f"{name}'(x^{{({k})}})", slope(x[k]))
            if is_zero(s.rate):
                raise Breakdown("singular", "sturm.flat", n=n, k=k)
            x[k + 1] = x[k] - s.height / s.rate

    def interval(s) -> Math:
        a, b = s.given.interval.value
        return Math("[{a}, {b})", a=a, b=b)

    def state(s) -> None:
        s.say("sturm.problem", interval=s.interval())
        s.show(s.given.A)
        if s.given.x0 is not None:
            s.say("sturm.then-newton", x0=s.given.x0.value)

    def review(s) -> None:
        s.heading("common.check")
        say_eigenvalues(s, s.given.A.value)


def require_hermitian_tridiagonal(A: Entries) -> None:
    band = Entries(A.rows, A.rows, lambda i, j: A[i, j] if abs(i - j) <= 1 else 0)
    for fault, wanted in (("not-hermitian", A.H), ("not-tridiagonal", band)):
        if place := first_difference(A, wanted):
            raise Breakdown("not-applicable", f"sturm.{fault}", i=place[0] + 1, j=place[1] + 1)


def with_square(s: Sturm, k: int, square: Scalar) -> Scalar:
    return s.minor(k, list(s.P)[:k], square)


Sturm.P.asked_if(lambda s, k: k > 0)
Sturm.P.follows(lambda s, p: p.value.free_symbols <= {LAMBDA} and p.value.is_polynomial() and not is_complex(p))
Sturm.P.slip("not-squared", lambda s, k: with_square(s, k, s.beside(k)), since=2)
Sturm.P.slip("square-added", lambda s, k: with_square(s, k, -s.beside(k) * conjugate(s.beside(k))), since=2)
Sturm.P.slip("modulus-forgotten", lambda s, k: with_square(s, k, s.beside(k) ** 2), since=2)
Sturm.w_a.slip("agreements-counted", lambda s: len(s.given.A) - s.w_a)
Sturm.w_b.slip("agreements-counted", lambda s: len(s.given.A) - s.w_b)
Sturm.count.slip("ends-exchanged", lambda s: s.w_a - s.w_b)
Sturm.x.slip("correction-added", lambda s, k: s.x[k - 1] + s.height / s.rate, since=1)
Sturm.x.slip("upside-down", lambda s, k: s.x[k - 1] - s.rate / s.height, since=1)
