"""Elimination, projections and feasible directions, against SciPy and their defining properties."""

import numpy as np
import pytest
import sympy as sp
from scipy.optimize import LinearConstraint, linprog, minimize
from support import marks, verdicts

import tutor


def floats(value):
    return np.array(value, float).ravel()


def polytope(seed, n=3):
    """A bounded set around 0, as A, b and as text."""
    rng = np.random.default_rng(seed)
    A = np.vstack([rng.integers(1, 4, (1, n)), -np.eye(n, dtype=int), rng.integers(-3, 4, (2, n))])
    b = rng.integers(1, 5, len(A))
    rows = [" + ".join(f"({a})*x{j + 1}" for j, a in enumerate(row)) for row in A]
    return rng, A, b, [f"{row} <= {end}" for row, end in zip(rows, b, strict=True)]


def least(f, n, *constraints):
    return minimize(f, np.zeros(n), method="SLSQP", constraints=constraints, tol=1e-13).x


@pytest.mark.parametrize("seed", range(8))
def test_the_projection_on_a_polyhedron_is_scipys(seed):
    rng, A, b, limits = polytope(seed)
    p = rng.integers(-8, 9, 3)
    y = tutor.solve("projection", point=p.tolist(), subject_to=limits)["projection"]
    assert all(entry.is_Rational for entry in y)
    assert floats(y) == pytest.approx(least(lambda y: (y - p) @ (y - p), 3, LinearConstraint(A, ub=b)), abs=1e-5)


@pytest.mark.parametrize(
    ("point", "limits", "nearest"),
    [
        ([3, 0], "x2 >= x1^2", [1, 1]),
        ([2, 2], ["x1^2 + x2^2 <= 1", "x1 <= 1/2"], [sp.S.Half, sp.sqrt(3) / 2]),
        ([3, 4], "sqrt(x1^2 + x2^2) <= 5/2", [sp.Rational(3, 2), 2]),
        ([1, 2, 3], ["x1 + x2 + x3 = 1", "x1 >= 0", "x2 >= 0", "x3 >= 0"], [0, 0, 1]),
        ([1, 2], "x1 >= 2", [2, 2]),
    ],
)
def test_projections_with_a_closed_form_are_exact(point, limits, nearest):
    assert list(tutor.solve("projection", point=point, subject_to=limits)["projection"]) == nearest


def test_the_projection_on_an_ellipse_lies_on_it_along_the_normal():
    y = floats(tutor.solve("projection", point=[3, 3], subject_to="x1^2/4 + x2^2 <= 1")["projection"])
    assert y[0] ** 2 / 4 + y[1] ** 2 == pytest.approx(1, abs=1e-13)
    assert (3 - y[0]) / (y[0] / 2) == pytest.approx((3 - y[1]) / (2 * y[1]), abs=1e-12)


@pytest.mark.parametrize("limits", [["x1 >= 1", "x1 <= 0"], "x1^2 + x2^2 = 1", "x1^2 + x2^2 >= 9", "x1^2 + x2^2 <= -1"])
def test_there_is_no_projection_on_a_set_that_is_empty_or_not_convex(limits):
    assert tutor.solve("projection", point=[1, 2], subject_to=limits).status == "not-applicable"


@pytest.mark.parametrize("seed", range(4))
def test_feasible_directions_agree_with_scipy(seed):
    rng, A, b, limits = polytope(seed)
    c = rng.integers(-6, 7, 3)
    f = f"(x1 - ({c[0]}))^2 + 2*(x2 - ({c[1]}))^2 + (x3 - ({c[2]}))^2"
    problem = {"minimize": f, "subject_to": limits, "x0": [0, 0, 0]}
    best = least(lambda x: (x - c) ** 2 @ [1, 2, 1], 3, LinearConstraint(A, ub=b))

    run = tutor.solve("projected-gradient", **problem, step="armijo", tolerance=1e-10)
    assert run.status == "converged"
    assert floats(run["x_final"]) == pytest.approx(best, abs=1e-5)

    by_hand = tutor.solve("frank-wolfe", **problem, iterations=1)
    g = floats(by_hand["g_0"])
    assert g @ floats(by_hand["y_0"]) == pytest.approx(linprog(g, A, b, bounds=(None, None)).fun)
    assert (
        float(by_hand["f_1"] - by_hand["gap_1"]) - 1e-6 <= (best - c) ** 2 @ [1, 2, 1] <= float(by_hand["f_1"]) + 1e-6
    )


def test_frank_wolfe_in_floats_takes_the_same_steps():
    problem = {"minimize": "(x1 - 1)^2 + 3*(x2 - 2)^2", "subject_to": ["0 <= x1 <= 2", "0 <= x2 <= 3"], "x0": [1, 0]}
    run = tutor.solve("frank-wolfe", **problem, tolerance=1e-12, max_iterations=3)
    assert floats(run["x_final"]) == pytest.approx(floats(tutor.solve("frank-wolfe", **problem)["x_3"]))


def test_an_unwritten_choice_of_frank_wolfe_is_inferred():
    limits = ["0 <= x1 <= 2", "0 <= x2 <= 1"]
    exercise = {"method": "frank-wolfe", "minimize": "(x1 - 1)^2 + (x2 - 2)^2", "subject_to": limits, "x0": [1, 0]}
    assert verdicts(exercise, {"x_1": "(3/2, 1)"}) == {"x_1": "correct"}
    assert verdicts(exercise, {"y_0": "(3, 1)"}) == {"y_0": "incorrect"}
    assert marks(exercise, {"y_0": "(0, 0)"})["y_0"]["mistake"] == "maximised"


@pytest.mark.parametrize("seed", range(3))
def test_elimination_solves_the_kkt_system(seed):
    rng = np.random.default_rng(seed)
    root, A, b, c = (rng.integers(-3, 4, size) for size in ((4, 4), (2, 4), 2, 4))
    Q = root.T @ root + np.eye(4, dtype=int)
    limits = [" + ".join(f"({a})*x{j + 1}" for j, a in enumerate(row)) + f" = {e}" for row, e in zip(A, b, strict=True)]
    x = tutor.solve("elimination", Q=Q.tolist(), b=c.tolist(), subject_to=limits)["x_star"]
    assert floats(x) == pytest.approx(np.linalg.solve(np.block([[Q, A.T], [A, np.zeros((2, 2))]]), [*c, *b])[:4])


def test_elimination_accepts_any_minimiser():
    exercise = {"method": "elimination", "minimize": "(x1 - x2)^2", "subject_to": "x1 + x2 + x3 = 1"}
    for answer, verdict in (("(2, 2, -3)", "correct"), ("(2, 2, 0)", "incorrect"), ("(2, 1, -2)", "incorrect")):
        assert verdicts(exercise, {"x_star": answer}) == {"x_star": verdict}


@pytest.mark.parametrize("seed", range(4))
def test_primal_dual_solves_its_newton_system_and_the_linear_program(seed):
    rng, A, b, _ = polytope(seed)
    lam = rng.integers(1, 4, len(A))
    problem = {"c": (A.T @ lam).tolist(), "A": A.tolist(), "b": b.tolist(), "x0": [0, 0, 0], "lambda0": lam.tolist()}
    step = tutor.solve("primal-dual", **problem, iterations=1)
    dx, ds, dlam = (floats(step[name]) for name in ("dx_0", "ds_0", "dlambda_0"))
    assert [*A.T @ dlam, *(A @ dx + ds)] == pytest.approx([0] * 9, abs=1e-12)
    assert lam * ds + b * dlam == pytest.approx(-lam * b + lam @ b / 12)

    run = tutor.solve("primal-dual", **problem, tolerance=1e-10)
    assert run.status == "converged"
    assert float(run["f_final"]) == pytest.approx(-linprog(-A.T @ lam, A, b, bounds=(None, None)).fun, abs=1e-7)


TRIANGLE = {"method": "primal-dual", "A": [[1, 1], [-1, 0], [0, -1]], "b": [4, 0, 0], "x0": [1, 1]}


def test_primal_dual_reaches_an_optimal_edge():
    run = tutor.solve(TRIANGLE, c=[1, 1], lambda0=[2, 1, 1], tolerance=1e-12)
    assert (run.status, float(run["f_final"])) == ("converged", pytest.approx(4))


@pytest.mark.parametrize(
    ("alpha", "verdict"), [("1/2", "correct"), ("13/24", "incorrect"), ("39/800", "correct"), ("1/25", "incorrect")]
)
def test_primal_dual_accepts_a_step_that_stays_inside(alpha, verdict):
    exercise = {**TRIANGLE, "c": [1, 2], "lambda0": [3, 2, 1], "delta": 0}
    assert verdicts(exercise, {"alpha_0": alpha}) == {"alpha_0": verdict}


@pytest.mark.parametrize("point", [(2, 0, 0), (3, -2, 0), (1, -1, 1)])
def test_the_projection_on_a_ball_of_the_1_norm_is_soft_thresholding(point):
    sizes = np.abs(point)
    threshold = max((np.cumsum(np.sort(sizes)[::-1]) - 2) / np.arange(1, 4))
    found = tutor.solve("projection", point=point, subject_to="|x| + |y| + |z| <= 2")["projection"]
    assert floats(found) == pytest.approx(np.sign(point) * np.maximum(sizes - threshold, 0))


def test_moduli_make_a_polyhedron_only_where_their_weights_are_positive():
    problem = {"minimize": "(x - 1)^2 + (y - 3)^2", "x0": [0, 0]}
    assert list(tutor.solve("frank-wolfe", **problem, subject_to="|x| + 2|y - 1| <= 4")["y_0"]) == [0, 3]
    assert tutor.solve("projected-gradient", **problem, subject_to="|x| - |y| <= 1").status == "not-applicable"


@pytest.mark.parametrize("method", ["frank-wolfe", "projected-gradient"])
def test_a_run_that_has_not_converged_still_concludes(method):
    solution = tutor.solve(
        method, f="(x - 1)^2 + 3(y - 2)^2", subject_to="0 <= x <= 4, 0 <= y <= 4", x0=[0, 0], iterations=1
    )
    conclusion = " ".join(str(solution).partition("Conclusion")[2].split())
    assert solution.status == "done" and "x⁽¹⁾" in conclusion and "would go on" in conclusion


def test_elimination_may_leave_no_variable():
    solution = tutor.solve("elimination", minimize="x^2 + y^2", subject_to=["x + y = 3", "x - y = 1"])
    assert (list(solution["x_star"]), solution["f_star"]) == ([2, 1], 5)


def test_frank_wolfe_breaks_down_at_a_vertex_with_no_gradient():
    run = tutor.solve("frank-wolfe", minimize="sqrt(x)", subject_to="0 <= x <= 1", x0=[1], step=1, tolerance=1e-6)
    assert run.status == "diverged"
