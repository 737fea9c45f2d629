"""Minimisers, and the closed forms that are recognised in them."""

import math

import pytest
import sympy as sp

from tutor.algebra.minimising.projection import nearest
from tutor.algebra.minimising.ray import minimum_on_ray
from tutor.algebra.solving.recognition import lookalike
from tutor.notation.values import vector

t, x, y = sp.symbols("t x y", real=True)


def test_a_minimiser_on_a_ray_is_exact_and_proved():
    found = minimum_on_ray(sp.exp(t) - 3 * t, t, 1.0, None)
    assert (found.candidates, found.argument, found.escape) == ([sp.log(3)], "convex", None)


@pytest.mark.parametrize(("phi", "escape"), [(sp.exp(-t), (sp.oo, 0)), (sp.log(2 - t), (2, -sp.oo))])
def test_a_function_without_a_minimiser_says_where_it_falls(phi, escape):
    assert minimum_on_ray(phi, t, 1.0, None).escape == escape


def test_a_projection_on_a_curved_set_is_exact():
    point, multipliers = nearest((x, y), (x**2 + 4 * y**2 - 1,), (), vector([3, 0]), True)
    assert (list(point), list(multipliers)) == ([1, 0], [1])


def test_an_empty_set_has_no_projection():
    assert nearest((x, y), (x**2 + y**2 - 1, 2 - x), (), vector([3, 0]), True) is None


@pytest.mark.parametrize("number", [sp.Rational(-3, 7), sp.pi / 6, -sp.sqrt(2), sp.log(3), sp.exp(-1)])
def test_a_float_is_recognised(number):
    assert lookalike(float(number)) == number


def test_a_float_without_a_short_form_is_not():
    assert lookalike(math.cos(1)) is None
