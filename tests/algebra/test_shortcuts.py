"""Values that are put together without SymPy's own constructors are the values that those give."""

import pickle
from random import Random

import pytest
import sympy as sp

from tutor.algebra.readable import tidy
from tutor.algebra.solving.roots import from_coefficients, rising_coefficients
from tutor.notation.values import matrix, symbol

T = symbol("t")


def fractions(draw, count):
    largest = draw.choice([1, 4])
    return [sp.Rational(draw.randint(-2, 2), draw.randint(1, largest)) for _ in range(count)]


@pytest.mark.parametrize("seed", range(40))
def test_a_matrix_of_fractions(seed):
    draw = Random(seed)
    rows, columns = draw.randint(0, 3), draw.randint(1, 3)
    scalars = fractions(draw, rows * columns)
    ours, theirs = matrix(rows, columns, scalars), sp.ImmutableMatrix(rows, columns, scalars)
    assert ours == theirs == pickle.loads(pickle.dumps(ours))
    assert (hash(ours), ours._rep, ours._rep.domain) == (hash(theirs), theirs._rep, theirs._rep.domain)
    assert ours.T * ours / 3 == theirs.T * theirs / 3


@pytest.mark.parametrize("seed", range(40))
def test_a_polynomial_and_its_coefficients(seed):
    draw = Random(seed)
    rising = fractions(draw, draw.randint(0, 12)) + [sp.sqrt(2)] * (seed % 5 == 0)
    theirs = sp.Add(*(c * T**k for k, c in enumerate(rising)))
    assert from_coefficients(rising, T) == theirs
    assert rising_coefficients(theirs, T) == sp.Poly(theirs, T).all_coeffs()[::-1]


@pytest.mark.parametrize("seed", range(40))
def test_a_denominator_with_one_root(seed):
    draw = Random(seed)
    a, b = (z or sp.S.One for z in fractions(draw, 2))
    power = (a + b * sp.sqrt(draw.choice([2, 5, 12, 33]))) ** -draw.randint(1, 3)
    assert tidy(power) == sp.expand(sp.radsimp(power))
