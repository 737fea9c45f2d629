"""Real roots, and what must not depend on the integers that SymPy works with."""

import os
import subprocess
import sys

import pytest
import sympy as sp

from tutor.algebra.proof.intervals import OutsideDomain, enclose, sign_of
from tutor.algebra.solving.roots import bracket, real_roots, square_free

x = sp.Symbol("x", real=True)


@pytest.mark.parametrize("bits", [20, 1024])
@pytest.mark.parametrize(
    ("formula", "count"),
    [(x**5 - x - 1, 1), (x**3 - 3 * x + 1, 3), (10**90 * x**3 - 2, 1), (x**32 - 2 * (10**15 * x - 1) ** 2, 4)],
)
def test_a_bracket_holds_its_root_tightly(formula, count, bits):
    p = sp.Poly(formula, x)
    lows = []
    for k in range(count):
        low, high, scale = bracket(p, k, bits)
        a, b = sp.Rational(low, scale), sp.Rational(high, scale)
        assert p.eval(a) * p.eval(b) < 0
        assert 0 < (b - a) * 2**bits <= 4 * min(1, max(abs(a), abs(b)))
        lows.append(a)
    assert lows == sorted(set(lows))


def test_an_enclosure_tells_a_root_from_a_rational_beside_it():
    root = sp.CRootOf(x**5 - x - 1, 0)
    near, step = sp.Rational(root.evalf(80)), sp.Rational(1, 10**70)
    assert [sign_of(enclose(root - near + side * step, 256)[0]) for side in (-1, 1)] == [-1, 1]


def test_irrational_coefficients_give_floats():
    found = real_roots(x**2 * (x**2 - sp.pi), x)
    assert all(root.is_Number for root in found)
    assert list(map(float, found)) == pytest.approx([-float(sp.sqrt(sp.pi)), 0, float(sp.sqrt(sp.pi))], rel=1e-15)


def test_a_square_free_part_leads_with_a_positive_coefficient():
    assert square_free(-((2 * x + 1) ** 2) * x) == 2 * x**2 + x


def test_solutions_read_the_same_with_either_kind_of_integer():
    program = "import tutor; print(tutor.solve('kkt-quarter-disc'), tutor.solve('snell-convexity'))"
    python, flint = (
        subprocess.check_output([sys.executable, "-c", program], env=os.environ | {"SYMPY_GROUND_TYPES": kind})
        for kind in ("python", "flint")
    )
    assert python == flint


@pytest.mark.parametrize("function", [sp.log, sp.sqrt, sp.cbrt, sp.asin, sp.acos, sp.atanh, sp.acosh])
def test_an_enclosure_keeps_a_formula_to_its_real_domain(function):
    inside = sp.Rational(3, 2) if function is sp.acosh else sp.Rational(1, 3)
    near, step = sp.Rational(function(inside).evalf(60)), sp.Rational(1, 10**50)
    boxes = [enclose(function(x) - near + side * step, 256, {x: inside}) for side in (-1, 1)]
    assert [sign_of(real) for real, _ in boxes] == [-1, 1]
    with pytest.raises(OutsideDomain):
        enclose(function(x), 128, {x: sp.Integer(-2)})
