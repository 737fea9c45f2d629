"""The descent methods against their defining identities and SciPy."""

import numpy as np
import pytest
import sympy as sp
from scipy.optimize import rosen, rosen_der
from support import run

import tutor
from tutor.worksheet.observed import observed_order

ROSENBROCK = {"minimize": "(1 - x)^2 + 100(y - x^2)^2", "x0": [-1.2, 1]}
BETAS = ["fletcher-reeves", "polak-ribiere", "polak-ribiere-plus", "hestenes-stiefel", "touati-ahmed-storey", "hybrid"]


def quadratic(seed, n=3):
    random = np.random.default_rng(seed)
    A = random.integers(-2, 3, (n, n))
    return {"Q": (A @ A.T + 2 * np.eye(n, dtype=int)).tolist(), "b": random.integers(1, 5, n).tolist(), "x0": [0] * n}


@pytest.mark.parametrize("seed", [0, 2])
@pytest.mark.parametrize("method", ["sr1", "dfp", "bfgs"])
def test_quasi_newton_learns_the_hessian_of_a_quadratic(method, seed):
    problem = quadratic(seed)
    solution = tutor.solve(method, **problem, step="exact")
    assert solution.status == "converged"
    assert solution["B_3"] == sp.Matrix(problem["Q"])
    assert solution["H_2"] * solution["gamma_1"] == solution["delta_1"]


@pytest.mark.parametrize("beta", BETAS)
def test_every_beta_gives_conjugate_directions(beta):
    problem = quadratic(0)
    solution, Q = tutor.solve("nonlinear-cg", **problem, beta=beta), sp.Matrix(problem["Q"])
    D = sp.Matrix.hstack(*(solution[f"d_{k}"] for k in range(3)))
    assert (D.T * Q * D).is_diagonal()
    assert Q * solution["x_3"] == sp.Matrix(problem["b"])


@pytest.mark.parametrize("step", ["exact", "armijo", "wolfe", "strong-wolfe"])
@pytest.mark.parametrize(
    "method", ["gradient-descent", "newton", "newton-cg", "dfp", "bfgs", "barzilai-borwein", "nonlinear-cg"]
)
def test_every_direction_combines_with_every_rule(method, step):
    """The tolerance is far below what differences of f can resolve."""
    solution = tutor.solve(method, f="x^4 + x^2 + x*y + y^2 - 9x - 5y + 100", x0=[2, 0], step=step, tolerance=1e-11)
    x, y = solution["x_final"]
    assert solution.status == "converged"
    assert np.hypot(4 * x**3 + 2 * x + y - 9, x + 2 * y - 5) < 2e-11


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("newton", {"safeguard": "shift"}),
        ("newton", {"safeguard": "angle"}),
        ("newton-cg", {}),
        ("sr1", {"step": "1/8"}),
        ("bfgs", {"step": "armijo"}),
        ("barzilai-borwein", {}),
        ("nonlinear-cg", {"step": "am1", "beta": "hybrid"}),
        ("steepest-descent", {}),
        ("compass-search", {}),
    ],
)
def test_the_float_run_follows_the_exact_one(method, options):
    problem = {"f": "x^4/4 - 2x^2 + x*y + y^2", "x0": [1, 1], **options}
    by_hand = tutor.solve(method, **problem, iterations=3)
    floats = tutor.solve(method, **problem, tolerance=1e-30, max_iterations=3)
    assert np.allclose(np.array(by_hand["x_3"], float).ravel(), floats["x_final"], rtol=1e-9)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("length", [{"iterations": 1}, {"tolerance": 1e-9, "max_iterations": 1}])
def test_a_strong_wolfe_step_meets_both_conditions(seed, length):
    x0 = np.random.default_rng(seed).integers(-20, 20, 2) / 10
    solution = tutor.solve("gradient-descent", **ROSENBROCK | {"x0": x0}, step="strong-wolfe", c2=0.1, **length)
    x1 = np.array(solution.get("x_1", solution.get("x_final")), float).ravel()
    slope = rosen_der(x0) @ (x1 - x0)
    assert rosen(x1) <= rosen(x0) + 1e-4 * slope
    assert abs(rosen_der(x1) @ (x1 - x0)) <= -0.1 * slope


@pytest.mark.parametrize(
    ("f", "x0", "minimiser", "is_proved"),
    [
        ("x - log(x)", 3, 1, True),
        ("exp(x) - 2x", 0, sp.log(2), True),
        ("x^2 - log(x)", 2, sp.sqrt(2) / 2, True),
        ("x/(1 + x^2)", 0, -1, True),
        ("sin(x)", 0, -sp.pi / 2, False),
    ],
)
def test_exact_search_finds_closed_forms_and_claims_only_what_it_proves(f, x0, minimiser, is_proved):
    solution = tutor.solve("steepest-descent", f=f, x0=x0, iterations=1)
    assert solution["x_1"][0] == minimiser
    assert ("no proof" in " ".join(str(solution).split())) != is_proved


@pytest.mark.parametrize("length", [{}, {"tolerance": 1e-8}])
@pytest.mark.parametrize(
    ("f", "status"),
    [
        ("log(x)", "unbounded"),
        ("-exp(x)", "unbounded"),
        ("exp(x)", "line-search-failed"),
        ("1/x", "line-search-failed"),
    ],
)
def test_exact_search_tells_unbounded_from_not_attained(f, status, length):
    assert tutor.solve("steepest-descent", f=f, x0=1, **length).status == status


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", ["gradient-descent", "newton-cg", "barzilai-borwein"])
def test_overflow_ends_in_a_status(method):
    assert tutor.solve(method, f="-exp(x) - y^2", x0=[1, 1], tolerance=1e-8).status == "diverged"


@pytest.mark.parametrize("kappa", [2, 9, 50, 1000])
def test_the_counts_of_convergence_rate_are_the_least(kappa):
    solution = tutor.solve("convergence-rate", kappa=kappa, reduction="1/1000")
    for name, factor in (("sd", 1), ("cg", 2)):
        rate, k = float(solution[f"rate_{name}"]), int(solution[f"iterations_{name}"])
        assert factor * rate**k <= 1e-3 < factor * rate ** (k - 1)


@pytest.mark.parametrize(
    ("sizes", "key", "parts"),
    [
        ([0.5 ** (2**k) for k in range(6)], "common.observed.order", {"order": 2.0}),
        ([0.3**k for k in range(8)], "common.observed.linear", {"rate": 0.3}),
        ([0.9**k * (1 + k % 2) for k in range(60)], "common.observed.linear", {"rate": 0.9}),
        ([53, 0.2, 4, 5e-4, 2e-5, 2e-14], "loop.superlinear", {}),
        ([1, 0.01, 0.1, 0.001], "loop.uneven", {"rate": 0.1}),
    ],
)
def test_the_observed_order(sizes, key, parts):
    found = observed_order(sizes)
    assert (found.key, found.parts) == (key, parts)


@pytest.mark.parametrize(
    ("method", "inputs", "words"),
    [
        ("bfgs", {"B0": [[1, 2], [0, 1]]}, "symmetric"),
        ("bfgs", {"c1": 0.5, "c2": 0.1}, "c1 below c2"),
        ("newton", {"step": -1}, "greater than 0"),
        ("newton", {"step": "1/k"}, "k = 0"),
        ("newton", {"tikhonov": 1}, "residuals"),
    ],
)
def test_bad_inputs_are_named(method, inputs, words):
    with pytest.raises(tutor.TutorError, match=words):
        tutor.solve(method, **ROSENBROCK, **inputs)


def test_compass_search_fits_a_model_as_least_squares_does():
    t, y = [0, 1, 2, 3], [1, 2, 2, 5]
    fit = {"model": "a*t + b", "data": {"t": t, "y": y}, "variables": ["a", "b"], "x0": [0, 0]}
    found = tutor.solve("compass-search", **fit, tolerance=1e-7)["x_final"]
    assert np.ravel(found) == pytest.approx(np.polyfit(t, y, 1), abs=1e-5)


@pytest.mark.parametrize(("x0", "is_level"), [("(1, 1)", True), ("(1, 2)", False)])
def test_a_slope_of_0_denies_descent_to_first_order_only(x0, is_level):
    text = " ".join(run("solve", "newton", "f=x^2 - y^2", f"x0={x0}").stdout.split())
    assert "is no descent direction" in text
    assert ("to first order" in text) == is_level
