"""Penalty, augmented Lagrangian and barrier methods, against SciPy, published values and their own identities."""

import numpy as np
import pytest
import sympy as sp
from scipy.optimize import minimize
from support import marks, run, verdicts

import tutor
from tutor.notation.values import symbol

R, EPS = symbol("r"), symbol("eps")


def floats(value):
    return np.array(value, float).ravel()


def convex_problem(seed):
    """A quadratic in a disc cut by a half-plane: as text, and as f and g."""
    p, q, a, b = np.random.default_rng(seed).integers(1, 5, 4)
    text = {"minimize": f"(x1 - {p})^2 + 2*(x2 - {q})^2", "subject_to": ["x1^2 + x2^2 <= 4", f"{a}*x1 + x2 <= {b}"]}
    return text, lambda x: (x[0] - p) ** 2 + 2 * (x[1] - q) ** 2, lambda x: np.array([x @ x - 4, a * x[0] + x[1] - b])


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("method", ["penalty", "augmented-lagrangian", "barrier"])
def test_a_run_to_a_tolerance_ends_at_scipys_minimiser(method, seed):
    text, f, g = convex_problem(seed)
    best = minimize(f, [0, 0], method="SLSQP", constraints={"type": "ineq", "fun": lambda x: -g(x)}, tol=1e-14).x
    run = tutor.solve(method, **text, tolerance=1e-9)
    assert run.status == "converged"
    assert floats(run["x_final"]) == pytest.approx(best, abs=1e-4)


@pytest.mark.parametrize("seed", range(2))
def test_the_inner_minimisers_are_scipys(seed):
    text, f, g = convex_problem(seed)
    merits = {
        "penalty": lambda x: f(x) + np.sum(np.maximum(g(x), 0) ** 2),
        "barrier": lambda x: f(x) - np.sum(np.log(-g(x))) if (g(x) < 0).all() else np.inf,
    }
    for method, merit in merits.items():
        best = minimize(merit, [0.1, 0.1], method="Nelder-Mead", tol=1e-10).x
        assert floats(tutor.solve(method, **text, iterations=1)["x_0"]) == pytest.approx(best, abs=1e-6)


def test_the_augmented_lagrangian_solves_problem_71_of_hock_and_schittkowski():
    limits = ["x1*x2*x3*x4 >= 25", "x1^2 + x2^2 + x3^2 + x4^2 = 40", *(f"1 <= x{i} <= 5" for i in range(1, 5))]
    f = "x1*x4*(x1 + x2 + x3) + x3"
    run = tutor.solve("augmented-lagrangian", minimize=f, subject_to=limits, r0=10, tolerance=1e-8)
    assert float(run["f_final"]) == pytest.approx(17.0140173, abs=1e-6)


def test_the_penalty_path_makes_the_gradient_vanish_and_the_hessian_stiffen():
    solution = tutor.solve("penalty", minimize="-x1*x2", subject_to="x1 + 2*x2 = 4")
    (x1, x2), (mu,) = solution["x_r"], solution["mu_r"]
    assert [sp.cancel(e) for e in (-x2 + mu, -x1 + 2 * mu, 2 * R * (x1 + 2 * x2 - 4) - mu)] == [0, 0, 0]
    assert list(solution["x_limit"]) == [2, 1]
    assert float(solution["kappa_r"].subs(R, 50)) == pytest.approx(np.linalg.cond([[100, 199], [199, 400]]))


def test_the_barrier_path_is_that_of_fiacco_and_mccormick():
    solution = tutor.solve("barrier", minimize="x1 + x2", subject_to=["x2 >= x1^2", "x1 >= 0"])
    x1 = (sp.sqrt(1 + 8 * EPS) - 1) / 4
    assert [sp.expand(e) for e in solution["x_eps"] - sp.Matrix([x1, x1**2 + EPS])] == [0, 0]
    assert list(solution["lambda_limit"]) == [1, 1]


@pytest.mark.parametrize(
    ("method", "f", "limits", "status"),
    [
        ("penalty", "x^3", "x >= 1", "unbounded"),
        ("penalty", "exp(-x)", "x >= 1", "not-applicable"),
        ("barrier", "x1", ["x1 >= 0", "x2 >= 0"], "unbounded"),
        ("barrier", "x", ["x >= 1", "x <= 1"], "infeasible-start"),
    ],
)
def test_a_missing_minimiser_is_a_breakdown_with_no_formula(method, f, limits, status):
    solution = tutor.solve(method, minimize=f, subject_to=limits).to_dict()
    assert solution["status"] == status
    assert not [step["name"] for step in solution["steps"] if step["name"].startswith("x_")]


def test_multipliers_lost_in_rounding_are_not_shown():
    solution = tutor.solve("penalty", minimize="x1 + x2", subject_to="x1^2 + x2^2 = 2", r0=10**14)
    assert solution.status == "singular"


def test_either_of_two_minimisers_is_right_and_is_followed():
    exercise = {"method": "penalty", "minimize": "x2^2 - x1^2", "subject_to": "-1 <= x1 <= 1", "r0": 2}
    answers = {"x_r": "(r/(r - 1), 0)", "lambda_r": "(0, 2r/(r - 1))", "x_0": "(2, 0)", "lambda_0": "(0, 4)"}
    assert verdicts(exercise, answers) == dict.fromkeys(answers, "correct")


def test_a_formula_need_only_agree_for_a_positive_weight():
    exercise = {"method": "barrier", "minimize": "x", "subject_to": "0 <= x <= 1"}
    assert verdicts(exercise, {"x_eps": "1/2 + eps - eps*sqrt(1 + 1/(4eps^2))"}) == {"x_eps": "correct"}
    assert verdicts(exercise, {"x_eps": "1/2 + eps + eps*sqrt(1 + 1/(4eps^2))"}) == {"x_eps": "incorrect"}


@pytest.mark.parametrize(
    ("method", "name", "answer", "slip"),
    [
        ("penalty", "x_0", "(1/4, 1/4)", "half-weight"),
        ("penalty", "mu_0", "2/3", "wrong-sign"),
        ("augmented-lagrangian", "mu_1", "-1/3", "update-halved"),
        ("augmented-lagrangian", "x_1", "(1/3, 1/3)", "multiplier-dropped"),
        ("augmented-lagrangian", "r_2", "1", "wrong-branch"),
    ],
)
def test_slips_are_named(method, name, answer, slip):
    exercise = {"method": method, "minimize": "x1^2 + x2^2", "subject_to": "x1 + x2 = 1"}
    assert marks(exercise, {name: answer})[name]["mistake"] == slip


@pytest.mark.parametrize(
    ("method", "inputs", "cause"),
    [
        ("penalty", {"minimize": "r^2", "subject_to": "r >= 1"}, "taken by the method"),
        ("barrier", {"minimize": "x", "subject_to": []}, "at least one constraint"),
        ("augmented-lagrangian", {"minimize": "x^2", "subject_to": "x = 1", "mu0": [1, 2]}, "mu0 has 2 entries"),
    ],
)
def test_bad_inputs_are_refused(method, inputs, cause):
    with pytest.raises(tutor.TutorError, match=cause):
        tutor.solve(method, **inputs)


@pytest.mark.parametrize(("limits", "is_empty"), [("x >= 2, x <= 1", True), ("x >= 1, x <= 2", False)])
def test_a_limit_outside_the_set_is_not_passed_off_as_the_solution(limits, is_empty):
    text = run("solve", "penalty", "minimize=x^2", f"subject_to={limits}").stdout
    assert ("The limit breaks a constraint" in text) == is_empty
