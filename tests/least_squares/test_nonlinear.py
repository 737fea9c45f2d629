"""Gauss-Newton, Levenberg-Marquardt and the three ways to give residuals, against NumPy and SciPy."""

import numpy as np
import pytest
from scipy.integrate import trapezoid
from scipy.optimize import least_squares

import tutor
from tutor.exercise.loading import load

GROWTH = {
    "growth-exponential": lambda t, a, b: a * np.exp(b * t),
    "growth-power": lambda t, a, b: a * t**b,
    "growth-limited": lambda t, a, b, c: c - a * np.exp(-b * t),
    "growth-logistic": lambda t, a, b, c: c / (1 + a * np.exp(-b * t)),
}
INTEGRAL = {"kernel": "exp(-(t - s)^2)*x + x^2*t", "interval": [0, 1], "points": 4, "solution": "1 + s", "x0": 1}


@pytest.mark.parametrize("name", GROWTH)
def test_the_growth_models_agree_with_scipy(name):
    source = load(name).source
    t, y, x0 = (np.array(numbers, float) for numbers in (source["data"]["t"], source["data"]["y"], source["x0"]))
    peer = least_squares(lambda x: y - GROWTH[name](t, *x), x0, "3-point", xtol=1e-14, ftol=1e-14, gtol=1e-14)
    assert np.allclose(tutor.solve(name)["x_final"], peer.x, rtol=1e-6)


@pytest.mark.parametrize(
    ("model", "function", "truth", "x0", "t"),
    [
        ("a*exp(b/(t + c))", lambda t, a, b, c: a * np.exp(b / (t + c)), [0.01, 6000, 350], [2, 4e5, 2.5e4], (50, 125)),
        ("a*(1 - exp(-b*t))", lambda t, a, b: a * (1 - np.exp(-b * t)), [200, 0.5], [1, 1], (1, 10)),
        ("a*t^b", lambda t, a, b: a * t**b, [2, 1.5], [1, 1], (0, 5)),
    ],
)
@pytest.mark.parametrize("rows", [16, 5000])
def test_adaptive_damping_recovers_parameters_from_a_far_start(model, function, truth, x0, t, rows):
    t = np.linspace(*t, rows)
    data = {"t": t, "y": function(t, *truth)}
    solution = tutor.solve("levenberg-marquardt", model=model, data=data, x0=x0, tolerance=1e-12, stop="relative-step")
    assert solution.status == "converged"
    assert np.allclose(solution["x_final"], truth, rtol=1e-8)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("arithmetic", ["exact", "float"])
def test_the_gauss_newton_step_is_the_one_of_least_norm(seed, arithmetic):
    random = np.random.default_rng(seed)
    A, b = random.integers(-2, 3, (4, 2)) @ random.integers(1, 4, (2, 3)), random.integers(1, 9, 4)
    residuals = [f"({a[0]})*x1 + ({a[1]})*x2 + ({a[2]})*x3 - {c}" for a, c in zip(A, b, strict=True)]
    solution = tutor.solve("gauss-newton", residuals=residuals, x0=[0, 0, 0], iterations=1, arithmetic=arithmetic)
    assert np.allclose(np.array(solution["d_0"], float).ravel(), np.linalg.pinv(A) @ b)


@pytest.mark.parametrize("method", ["gauss-newton", "levenberg-marquardt", "newton", "bfgs", "steepest-descent"])
def test_tikhonov_gives_the_ridge_solution(method):
    t, y = np.array([0.0, 1, 2, 3]), np.array([1.0, 2, 2, 5])
    A = np.column_stack([t, np.ones(4)])
    solution = tutor.solve(method, model="a*t + b", data={"t": t, "y": y}, x0=[0, 0], tikhonov=2, tolerance=1e-10)
    assert np.allclose(solution["x_final"], np.linalg.solve(A.T @ A + 2 * np.eye(2), A.T @ y))


@pytest.mark.parametrize("method", ["newton", "gauss-newton"])
@pytest.mark.parametrize(
    "problem", [INTEGRAL, {"model": "a*exp(b*t)", "data": {"t": [0, 1, 2], "y": [1, 2, 4]}, "x0": [1, 0]}]
)
def test_arrays_and_formulas_take_the_same_step(method, problem):
    by_hand = tutor.solve(method, **problem, tikhonov=0.1, iterations=1, arithmetic="float")
    floats = tutor.solve(method, **problem, tikhonov=0.1, tolerance=1e-30, max_iterations=1)
    assert np.allclose(by_hand["x_1"], floats["x_final"], rtol=1e-9)


def test_the_discrepancy_principle_stops_at_the_first_residual_within_the_noise():
    s, noise = np.linspace(0, 1, 30), 0.01 * np.random.default_rng(3).random(30)

    def F(x):
        return trapezoid(np.exp(-((s[:, None] - s) ** 2)) * x + x**2 * s[:, None], s)

    def discrepancy(solution):
        return np.linalg.norm(F(solution["x_final"]) - F(1 + s) - noise) / np.linalg.norm(noise)

    problem = INTEGRAL | {"points": 30, "noise": 0.01, "seed": 3, "tolerance": 1e-12}
    stopped = tutor.solve("gradient-descent", **problem, discrepancy=1.5)
    earlier = tutor.solve("gradient-descent", **problem, max_iterations=stopped["iterations"] - 1)
    assert stopped.status == "converged"
    assert discrepancy(stopped) <= 1.5 < discrepancy(earlier)
    assert stopped["error_final"] == pytest.approx(np.linalg.norm(stopped["x_final"] - 1 - s) / np.linalg.norm(1 + s))


def test_a_tolerance_below_rounding_is_reported_at_once():
    solution = tutor.solve("growth-logistic", tolerance=1e-300)
    assert (solution.status, solution["iterations"] < 100) == ("line-search-failed", True)
