"""The same terms and the same methods in each arithmetic, against `fractions`, `decimal`, mpmath and NumPy."""

import operator
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from random import Random

import mpmath
import numpy as np
import pytest
import sympy as sp
from flint import acb, ctx

from tutor.exercise.loading import load
from tutor.worksheet import Input, Inputs, Sheet, Single, method
from tutor.worksheet.arithmetics.digits import Digits
from tutor.worksheet.arithmetics.floats import FLOATS
from tutor.worksheet.arithmetics.intervals import INTERVALS
from tutor.worksheet.arithmetics.rational import RATIONAL
from tutor.worksheet.operations import dot, solve, sqrt
from tutor.worksheet.recomputing import recomputed
from tutor.worksheet.terms import Matrix, Mismatch, Scalar, Vector

NAMES = {operator.add: "add", operator.sub: "subtract", operator.mul: "multiply", operator.truediv: "divide"}


def tree(draw, depth=3):
    """A decimal, or an operation and two trees."""
    if depth == 0:
        return f"{draw.choice((-1, 1)) * draw.randint(1, 99999)}e{draw.randint(-5, 0)}"
    return draw.choice(list(NAMES)), tree(draw, depth - 1), tree(draw, draw.randrange(depth))


def folded(node, leaf, apply=lambda operation, a, b: operation(a, b)):
    return leaf(node) if isinstance(node, str) else apply(node[0], *(folded(part, leaf, apply) for part in node[1:]))


def as_term(node):
    return folded(node, lambda text: Scalar(sp.Rational(text)))


TREES = [tree(Random(seed)) for seed in range(200)]


def test_fractions_are_exact():
    for node in TREES:
        assert as_term(node).arithmetic is RATIONAL
        assert as_term(node).value == sp.Rational(folded(node, Fraction))


def test_floats_are_pythons():
    for node in TREES:
        assert recomputed(as_term(node), FLOATS).raw == folded(node, float)


@pytest.mark.parametrize("digits", [2, 3, 7])
def test_digits_round_every_operation(digits):
    context = Context(prec=digits, rounding=ROUND_HALF_UP)
    for node in TREES:
        try:
            wanted = folded(node, context.create_decimal, lambda op, a, b: getattr(context, NAMES[op])(a, b))
        except ArithmeticError:
            with pytest.raises(ZeroDivisionError):
                recomputed(as_term(node), Digits(digits))
        else:
            assert recomputed(as_term(node), Digits(digits)).value == sp.Rational(Fraction(Decimal(wanted)))


def test_intervals_hold_the_true_value_tightly():
    for node in TREES:
        ball = recomputed(sqrt(abs(as_term(node))), INTERVALS).raw
        with mpmath.workdps(60):
            true = str(mpmath.sqrt(abs(folded(node, mpmath.mpf))))
        before, ctx.prec = ctx.prec, 250
        point, ctx.prec = acb(true), before
        assert ball.overlaps(point) and ball.rad() < 1e-9 * float(true)


def test_arrays_agree_with_numpy():
    draw = np.random.default_rng(5)
    for n in range(1, 6):
        A, b = draw.integers(-4, 5, (n, n)) + 20 * np.eye(n, dtype=int), draw.integers(1, 9, n)
        M, v = Matrix(sp.ImmutableMatrix(A.tolist())), Vector(sp.ImmutableMatrix(b.tolist()))
        found = dot(v, solve(M, v)) * (M @ v) - v / 3
        for arithmetic, error in ((RATIONAL, 1e-14), (FLOATS, 1e-14), (INTERVALS, 1e-12), (Digits(6), 1e-4)):
            wanted = b @ np.linalg.solve(A, b) * (A @ b) - b / 3
            assert recomputed(found, arithmetic).floats == pytest.approx(wanted, rel=error)


def test_shapes_that_do_not_fit_are_refused():
    A, v = Matrix([[1, 2], [3, 4]]), Vector([1, 2, 3])
    for misfit in (lambda: A @ v, lambda: v + v[:2], lambda: dot(v, v[:2]), lambda: solve(A, v), lambda: v[3]):
        with pytest.raises(Mismatch):
            misfit()


@pytest.mark.parametrize(("pivoting", "x"), [("none", [0, 1]), ("partial", [1, 1])])
def test_a_method_runs_in_three_digits_as_it_is(pivoting, x):
    """The classic small pivot: the true solution is (1.0001, 0.9999), and without an exchange x₁ is lost."""
    exercise = load("lu", {"A": "[0.0001 1; 1 1]", "b": "(1, 2)", "pivoting": pivoting})
    work = exercise.method.sheet(exercise.inputs, arithmetic=Digits(3)).run()
    assert list(work.steps["x"].value) == x


class Given(Inputs):
    a = Input.number()


@method({}, lambda draw, size: {})
class Comparing(Sheet):
    given: Given
    gap = Single(Scalar)
    is_positive = Single(bool)

    def work(s):
        s.gap = sqrt(s.given.a) * sqrt(s.given.a) - 2
        s.is_positive = s.gap > 0


def test_a_comparison_that_is_left_open_is_replayed_like_a_free_choice():
    def run(a, written=None):
        given = Given({"a": sp.Integer(a), "arithmetic": "exact"}, ["a"])
        return Comparing(given, written, narrate=False, arithmetic=INTERVALS).run().steps

    assert list(run(3)) == ["gap", "is_positive"]
    _, case, verdict = run(2).values()
    assert case.free and verdict.value is True
    assert run(2, {case.name: 1})["is_positive"].value is False
