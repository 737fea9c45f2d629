"""The solver of polynomial systems, against systems whose solutions are known and against SymPy's Gröbner bases."""

from itertools import product
from random import Random

import pytest
import sympy as sp

from tutor.algebra.solving.groebner import Ideal
from tutor.algebra.solving.systems import Budget, NotAlgebraic, OutOfBudget, real_solutions
from tutor.notation.values import symbol

x, y, z = map(symbol, "xyz")


def points(equations, unknowns=(x, y), **options):
    found = real_solutions(equations, unknowns, **options)
    assert not found.continua
    return [tuple(point.vector(unknowns)) for point in found.points]


def gradient(f, unknowns=(x, y)):
    return [f.diff(unknown) for unknown in unknowns]


def test_himmelblau_has_nine_stationary_points():
    equations = gradient((x**2 + y - 11) ** 2 + (x + y**2 - 7) ** 2)
    found = points(equations)
    assert len(found) == 9 and (3, 2) in found
    for a, b in found:
        assert all(abs(e.subs({x: a.evalf(30), y: b.evalf(30)})) < 1e-20 for e in equations)


def test_rosenbrock_has_six_kkt_points_on_the_circle():
    lagrangian = 100 * (y - x**2) ** 2 + (1 - x) ** 2 + z * (x**2 + y**2 - 1)
    assert len(real_solutions(gradient(lagrangian, (x, y, z)), (x, y, z)).points) == 6


@pytest.mark.parametrize("seed", range(8))
def test_a_disguised_grid_is_found_again(seed):
    draw = Random(seed)
    a, b, c = draw.sample([2, 3, 5, 6, 7], 3)
    u, v = x + y, x - a * y
    p, q = (u**2 - b) * (u - 1) ** 2 * (u**2 + 1), v**3 - c * v
    grid = product([sp.sqrt(b), -sp.sqrt(b), 1], [0, sp.sqrt(c), -sp.sqrt(c)])
    wanted = sorted((float((a * s + t) / (a + 1)), float((s - t) / (a + 1))) for s, t in grid)
    found = [tuple(map(float, point)) for point in points([p + x * q, q])]
    assert sum(found, ()) == pytest.approx(sum(wanted, ()))


@pytest.mark.parametrize("seed", range(12))
def test_the_basis_is_the_one_sympy_finds(seed):
    draw, (ring, *gens) = Random(seed), sp.ring((x, y, z), sp.QQ, sp.grevlex)
    equations = [
        sum(draw.randint(-3, 3) * draw.choice([1, *gens]) * draw.choice([1, *gens]) for _ in range(5)) + ring.one
        for _ in range(draw.choice([2, 3]))
    ]
    theirs = sp.groebner([p.as_expr() for p in equations], x, y, z, order="grevlex")
    assert {p.monic() for p in Ideal(ring, equations, Budget()).basis} == {ring(p).monic() for p in theirs.exprs}


def test_radicals_and_quotients():
    assert points([x / (5 * sp.sqrt(x**2 + 1)) + (x - 2) / sp.sqrt((2 - x) ** 2 + 49)], (x,)) == [(1,)]
    assert points([x - sp.sqrt(3) * y, x**2 + y**2 - 4], conditions=[y]) == [(sp.sqrt(3), 1)]
    assert points([x**3 - 2, y - 1 / x]) == [(sp.cbrt(2), sp.cbrt(4) / 2)]


def test_a_complex_curve_may_hold_few_real_points_or_none():
    assert points([(x**2 - 2) ** 2 + y**2]) == [(-sp.sqrt(2), 0), (sp.sqrt(2), 0)]
    assert points([x**2 + y**2 + 1]) == []


def test_continua_are_split_by_their_level():
    f = (x**2 + y**2) ** 3 - 6 * (x**2 + y**2) ** 2 + 6 * (x**2 + y**2)
    found = real_solutions(gradient(f), (x, y), level=f)
    assert {continuum.point.value(x**2 + y**2) for continuum in found.continua} == {2 - sp.sqrt(2), 2 + sp.sqrt(2)}
    assert [tuple(point.vector((x, y))) for point in found.points] == [(0, 0)]


def test_what_it_cannot_do_is_refused():
    with pytest.raises(NotAlgebraic):
        real_solutions([sp.exp(x) - 2], (x,))
    with pytest.raises(OutOfBudget):
        real_solutions([x**5 + y**4 + z**3 - 1, x**3 + y**3 + z**2 - 1, x * y * z - 7], (x, y, z), Budget(10_000))
