"""Derivatives, limits and line tests, against SciPy's differences and against the definitions in floats."""

import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy import optimize
from support import marks

import tutor
from tutor.exercise.loading import load
from tutor.notation.values import symbol

SMOOTH = ["x^2 y/(x^2 + y^2)", "sqrt(1 + x^2 + y^4)/y", "exp(x y) sin(x)/(1 + y^2)", "log(x + y^2) abs(x - 3y)"]
POINT = np.array([1.25, 0.75])


def function(text, module="numpy"):
    formula = load({"method": "derivatives", "f": text}).inputs.f
    f = sp.lambdify((symbol("x"), symbol("y")), formula, module)
    return lambda point: f(*point)


def floats(value):
    return np.array(value, float).squeeze()


@pytest.mark.parametrize("text", SMOOTH)
def test_gradient_and_hessian_agree_with_differences(text):
    solution, f = tutor.solve("derivatives", f=text, at=POINT), function(text)
    second = optimize.approx_fprime(POINT, lambda point: optimize.approx_fprime(point, f, 1e-5), 1e-5)
    assert np.allclose(floats(solution["gradient_at"]), optimize.approx_fprime(POINT, f), atol=1e-6)
    assert np.allclose(floats(solution["hessian_at"]), second, atol=2e-3)


def test_the_derivative_of_a_quotient_is_one_quotient():
    x1, x2 = symbol("x1"), symbol("x2")
    assert tutor.solve("discontinuous-partial")["gradient"][0] == 2 * x1 * x2**3 / (x1**2 + x2**2) ** 2


def test_the_jacobian_agrees_with_differences_and_the_spherical_determinant_is_the_known_one():
    solution, formulas = tutor.solve("jacobian", F=SMOOTH[:2], at=POINT), [function(text) for text in SMOOTH[:2]]
    J = optimize.approx_fprime(POINT, lambda point: np.array([f(point) for f in formulas]))
    assert np.allclose(floats(solution["J_at"]), J, atol=1e-6)
    assert float(solution["determinant"]) == pytest.approx(np.linalg.det(J), rel=1e-5)
    spherical = tutor.solve("jacobian", F="[r sin(p) cos(t), r sin(p) sin(t), r cos(p)]", variables="r, p, t")
    assert spherical["determinant"] == symbol("r") ** 2 * sp.sin(symbol("p"))


@pytest.mark.parametrize("text", SMOOTH[:3])
def test_finite_differences_are_scipys(text):
    solution, f = tutor.solve("finite-differences", f=text, at=POINT, h=0.125), function(text)
    forward, backward = (optimize.approx_fprime(POINT, f, h) for h in (0.125, -0.125))
    second = optimize.approx_fprime(POINT, lambda point: optimize.approx_fprime(point, f, 0.125), 0.125)
    assert np.allclose(floats(solution["forward"]), forward)
    assert np.allclose(floats(solution["central"]), (forward + backward) / 2)
    assert np.allclose(floats(solution["hessian_fd"]), second)


@pytest.mark.parametrize(
    ("text", "partials", "linear"),
    [
        ("x^2 y/(x^4 + y^2)", [0, 0], False),
        ("sin(x^3 + y^3)/(x^2 + y^2)", [1, 1], False),
        ("(1 - cos(x y))/(x^2 + y^2)^(3/2)", [0, 0], False),
        ("sqrt(abs(x y))", [0, 0], False),
        ("abs(abs(x) - abs(y))", "none", False),
        ("exp(abs(x)) - cos(y)", "none", False),
        ("x atan(y/x^2)", [0, 0], False),
        ("x abs(y) + 2y", [0, 2], True),
        ("x y log(x^2 + y^2)", [0, 0], True),
        ("x + (x^2 + y^2) sin(1/(x^2 + y^2))", [1, 0], True),
        ("exp(-1/(x^2 + y^2))", [0, 0], True),
    ],
)
def test_the_directional_derivative_is_the_limit_of_the_quotient(text, partials, linear):
    solution, f = tutor.solve("directional-derivative", f=text, at=[0, 0], value=0), function(text, "mpmath")
    with mpmath.workdps(120):
        t = mpmath.mpf(10) ** -20
        for v in ((2, 3), (-5, 1), (1, -4)):
            claimed = solution["D"].subs({symbol("v1"): v[0], symbol("v2"): v[1]})
            assert float(claimed) == pytest.approx(float(f([t * v[0], t * v[1]]) / t), abs=1e-12)
    assert solution["partials"] == (partials if partials == "none" else sp.Matrix(partials))
    assert solution["linear"] is linear


@pytest.mark.parametrize("text", ["x y/(x^2 + y^2)", "x sin(1/x) + y", "x log(x^2 + y^2)", "sqrt(abs(x)) + y"])
def test_a_quotient_that_grows_or_swings_has_no_limit(text):
    assert tutor.solve("directional-derivative", f=text, at=[0, 0], value=0)["D"] == "none"


@pytest.mark.parametrize(
    ("f", "direction", "descent"),
    [
        ("cos(x)", 1, True),
        ("sin(x) - x + x^3/6", -1, True),
        ("sin(x)^2 + cos(x)^2", 1, False),
        ("abs(x) - 2x", 1, True),
        ("abs(x) - x", 1, False),
        ("-sqrt(x)", 1, True),
        ("x + x^(3/2)", -1, False),
    ],
)
def test_the_definition_decides_descent_where_the_slope_cannot(f, direction, descent):
    assert tutor.solve("descent-direction", f=f, at=0, direction=direction)["descent"] is descent


def test_scipys_step_meets_the_strong_wolfe_conditions():
    start = np.array([-1.0, 2.0])
    alpha = optimize.line_search(optimize.rosen, optimize.rosen_der, start, -optimize.rosen_der(start), c2=0.5)[0]
    solution = tutor.solve("wolfe-conditions", f="100(y - x^2)^2 + (1 - x)^2", at=start, alpha=alpha, c1=1e-4, c2=0.5)
    assert solution["armijo"] and solution["curvature"] and solution["strong_curvature"]


@pytest.mark.parametrize("seed", range(3))
def test_the_wolfe_interval_is_closed_and_no_wider(seed):
    exercise, gap = tutor.generate("wolfe-conditions", seed=seed), sp.Rational(1, 10**9)
    low, high = (tutor.solve(exercise)[name] for name in ("alpha_min", "alpha_max"))
    solutions = [tutor.solve(exercise, alpha=alpha) for alpha in (low - gap, low, high, high + gap)]
    assert [s["armijo"] and s["curvature"] for s in solutions] == [False, True, True, False]


WOLFE = {"method": "wolfe-conditions", "f": "x^2", "at": 1, "alpha": "3/4", "c1": "1/4", "c2": "1/3"}
DIFFERENCES = {"method": "finite-differences", "f": "x^3", "at": 1, "h": "1/2"}


@pytest.mark.parametrize(
    ("exercise", "name", "answer", "slip"),
    [
        ({"method": "jacobian", "F": "[x y, x + y]", "at": [1, 2]}, "determinant", "3", "products-added"),
        ("derivable-not-differentiable", "D", "0", "gradient-formula"),
        ("norm-at-origin", "partials", "(1, 1)", "one-sided"),
        ("taylor-quartic", "taylor_2", "-2x2^2 + 4x2/5 - 4/25", "half-dropped"),
        (DIFFERENCES, "central", "13/2", "divided-by-h"),
        (DIFFERENCES, "hessian_fd", "9/2", "h-not-squared"),
        (WOLFE, "armijo", "no", "equality-refused"),
        (WOLFE, "alpha_max", "2/3", "strong-end"),
    ],
)
def test_a_known_slip_is_named(exercise, name, answer, slip):
    mark = marks(exercise, {name: answer})[name]
    assert (mark["verdict"], mark["mistake"]) == ("incorrect", slip)


@pytest.mark.parametrize(
    "task",
    [
        {"method": "derivatives", "at": [1, 2]},
        {"method": "finite-differences", "at": [1, 2], "h": "1/2"},
        {"method": "convexity"},
        {"method": "stationary-points"},
        {"method": "descent-direction", "at": [1, 2], "direction": [1, -1]},
        {"method": "wolfe-conditions", "at": [1, 2], "alpha": "1/4", "c1": "1/10", "c2": "1/2"},
    ],
    ids=lambda task: task["method"],
)
def test_the_objective_may_be_given_in_each_of_its_forms(task):
    f = "x1^2 + x1*x2 + 2*x2^2 - x1"
    expected = dict(tutor.solve({**task, "f": f}))
    assert dict(tutor.solve({**task, "maximize": f"-({f})"})) == expected
    assert dict(tutor.solve({**task, "Q": [[2, 1], [1, 4]], "b": [1, 0]})) == expected
