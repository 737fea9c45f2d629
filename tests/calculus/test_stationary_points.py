"""Stationary points, against SciPy, NumPy and functions whose points are known."""

import numpy as np
import pytest
import sympy as sp
from scipy.optimize import root
from support import marks, verdicts

import tutor

SETS = ("points", "minima", "maxima", "saddles", "unclassified")


def sets(f):
    steps = tutor.solve("stationary-points", f=f).to_dict()["steps"]
    return {step["name"]: step["value"] for step in steps if step["name"] in SETS}


@pytest.mark.parametrize("seed", range(4))
def test_no_point_of_a_random_polynomial_is_lost_or_misjudged(seed):
    rng, (x, y) = np.random.default_rng(seed), sp.symbols("x y")
    f = x**4 + y**3 + sum(int(c) * m for c, m in zip(rng.integers(1, 6, 4), (-(x**2), x * y, x, -y), strict=True))
    gradient, hessian = (sp.lambdify([(x, y)], part) for part in ([f.diff(x), f.diff(y)], sp.hessian(f, (x, y))))
    solution = tutor.solve("stationary-points", f=f)
    kinds = {(1, 1): "minima", (-1, -1): "maxima", (-1, 1): "saddles"}
    found = {tuple(map(float, p)): kind for kind in kinds.values() for p in solution[kind]}
    assert len(found) == len(solution["points"]) > 0
    for p, kind in found.items():
        assert gradient(p) == pytest.approx([0, 0], abs=1e-9)
        assert kinds[tuple(np.sign(np.linalg.eigvalsh(hessian(p))))] == kind
    for run in (root(gradient, start, jac=hessian) for start in rng.uniform(-3, 3, (40, 2))):
        assert abs(run.fun).max() > 1e-9 or min(np.linalg.norm(run.x - p) for p in found) < 1e-5


def test_himmelblaus_function_has_nine():
    solution = tutor.solve("stationary-points", f="(x^2 + y - 11)^2 + (x + y^2 - 7)^2")
    assert [len(solution[name]) for name in SETS] == [9, 4, 1, 4, 0]


@pytest.mark.parametrize(
    ("f", "kind"),
    [
        ("x^3 - 3x*y^2", "saddles"),
        ("(y - x^2)*(y - 2x^2)", "saddles"),
        ("(y - x^2 - x^3)^2 - x^8", "saddles"),
        ("(y - x^2 - x^3)^2 + x^8 - x^9", "minima"),
        ("x^4 + y^4 - 2(x - y)^2", "saddles"),
        ("x^4 + y^6 + x^5", "minima"),
        ("x^5 - x^4 - y^4 + x^2*y^2", "maxima"),
        ("exp(x^4 + y^4)", "minima"),
    ],
)
def test_a_singular_hessian_at_the_origin_is_settled(f, kind):
    assert "[0, 0]" in sets(f)[kind]


@pytest.mark.parametrize(
    ("f", "minima", "maxima"),
    [
        ("x*exp(-x^2 - y^2)", "{[-sqrt(2)/2, 0]}", "{[sqrt(2)/2, 0]}"),
        ("x^2*log(x)", "{exp(-1/2)}", "{}"),
        ("exp(x) - 2x + (y^2 - 1)^2", "{[log(2), -1], [log(2), 1]}", "{}"),
        ("x*y + 1/x + 1/y", "{[1, 1]}", "{}"),
        ("x*sqrt(4 - x^2)", "{-sqrt(2)}", "{sqrt(2)}"),
        ("log(x) + x", "{}", "{}"),
    ],
)
def test_functions_that_are_no_polynomials(f, minima, maxima):
    found = sets(f)
    assert (found["minima"], found["maxima"]) == (minima, maxima)


@pytest.mark.parametrize(
    ("f", "finite"),
    [
        ("(x - y)^2", {"maxima": "{}", "saddles": "{}", "unclassified": "{}"}),
        ("x^2*y", {"saddles": "{[0, 0]}", "unclassified": "{}"}),
        ("(x + y)^3", {"minima": "{}", "maxima": "{}", "unclassified": "{}"}),
        ("(x^2 + y^2)*exp(-x^2 - y^2)", {"minima": "{[0, 0]}", "saddles": "{}", "unclassified": "{}"}),
        ("sin(x) + cos(y)", {}),
        ("x*sin(x)", {}),
        ("abs(x)^3", {}),
    ],
)
def test_a_set_that_is_infinite_or_not_known_in_full_is_not_listed(f, finite):
    assert sets(f) == finite


def test_a_missed_point_costs_one_step_and_slips_are_named():
    exercise = {"method": "stationary-points", "f": "x^3 - 3x + y^2"}
    answers = {"points": "{(1, 0)}", "minima": "{(1, 0)}", "saddles": "{}"}
    assert verdicts(exercise, answers) == {"points": "incorrect", "minima": "correct", "saddles": "follow-through"}
    assert marks(exercise, {"maxima": "{(1, 0)}"})["maxima"]["mistake"] == "kinds-exchanged"
    assert marks("two-parabolas", {"minima": "{(0, 0)}"})["minima"]["mistake"] == "saddle-taken-for-extremum"


def test_a_diagonal_hessian_at_a_point_with_no_radicals_is_classified():
    (point,) = tutor.solve("stationary-points", f="x^6/6 - x^2/2 - x + y^2")["minima"]
    assert [float(entry) for entry in point] == pytest.approx([max(np.roots([1, 0, 0, 0, -1, -1]).real), 0])


@pytest.mark.parametrize(
    ("f", "kind"),
    [
        ("x^4 - x^2 + 3*x + y^4", "minima"),
        ("x^2 - x^4 - 3*x - 2*y^4", "maxima"),
        ("x^2 - x^4 - 3*x + y^4", "saddles"),
        ("x^4 - x^2 + 3*x + y^3", "saddles"),
    ],
)
def test_a_singular_hessian_is_settled_at_a_point_with_no_radicals(f, kind):
    found = sets(f)
    assert "root(" in found["points"]
    assert found[kind] == found["points"]
