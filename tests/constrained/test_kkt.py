"""The verdicts of `kkt`, against published optima and against SciPy."""

import warnings
from random import Random

import numpy as np
import pytest
import sympy as sp
from scipy.optimize import minimize
from support import run

import tutor
from tutor.algebra.analysis.growth import is_bounded
from tutor.algebra.formulas import compiled
from tutor.algebra.solving import cones
from tutor.algebra.solving.systems import Budget
from tutor.methods.shared import global_minimum
from tutor.methods.shared.constraints import Constraints
from tutor.notation.values import symbol, vector

x, y = map(symbol, "xy")
ROSENBROCK = "100*(y - x^2)^2 + (1 - x)^2"


def solved(f, constraints):
    return tutor.solve("kkt", minimize=f, subject_to=constraints)


def values(f, constraints):
    return {step["name"]: step["value"] for step in solved(f, constraints).to_dict()["steps"]}


@pytest.mark.parametrize(
    ("f", "constraints", "f_star", "proof"),
    [
        ("(x - 2)^2 + (y - 1)^2", "x + y <= 2, y >= x^2", "1", "convex problem"),
        (ROSENBROCK, "x + y^2 >= 0, x^2 + y >= 0, -1/2 <= x <= 1/2, y <= 1", "1/4", "Weierstrass"),
        ("-x*y*z", "x^2 + 2y^2 + 4z^2 <= 48", "-16*sqrt(2)", "Weierstrass"),
        ("((x - 3)^2 - 9)*y^3/(27*sqrt(3))", "x/sqrt(3) >= y, x + sqrt(3)*y <= 6, y >= 0", "-1", "Weierstrass"),
        ("(x - 1)^2/100 + (y - x^2)^2", "x + z^2 + 1 = 0", "1/25", "coercive"),
        ("(x - y)^2 + (y - z)^4", "x*z = y", "0", "never negative"),
        ("x*y + 2x*z + 2y*z", "x*y*z = 4, x >= 0, y >= 0, z >= 0", "12", "decision procedure"),
        ("-x", "y <= (1 - x)^3, y >= 0", "-1", "no multipliers"),
        ("x + y", "(x^2 + y^2 - 1)^2 = 0", "-sqrt(2)", "continuum of irregular points"),
        ("(x - 1)^2 + (y - 2)^2", "x^2*y^2 = 0", "1", "continuum of irregular points"),
        ("abs(x) + 2*abs(y)", "x + y >= 1", "1", "no gradient"),
        ("-log(x) - log(y)", "x + 2y <= 4", "-log(2)", "convex problem"),
        ("exp(x) + exp(y)", "x + y = 0", "2", "convex problem"),
    ],
)
def test_a_minimum_is_exact_and_has_the_proof_a_student_would_give(f, constraints, f_star, proof):
    found = values(f, constraints)
    assert (found["outcome"], found["f_star"]) == ("optimal", f_star)
    assert proof in " ".join(str(solved(f, constraints)).split())


@pytest.mark.parametrize(
    ("f", "constraints", "outcome", "proof"),
    [
        ("-x - y", "x - y <= 1, x >= 0, y >= 0", "unbounded", "Follow the points"),
        ("-x", "y >= x^2", "unbounded", "Follow the points"),
        ("x + y", "x*y = 1", "unbounded", "Follow the points"),
        ("x + 2y", "x^2 - 3y^2 = 1", "unbounded", "decision procedure"),
        ("x", "x + y <= 1, x >= 1, 2y >= 1", "infeasible", "Whatever x is"),
        ("x", "y >= x^2 + 1, y <= x", "infeasible", "the feasible set is empty"),
        ("x^2 + (x*y - 1)^2", "y >= 0", "no-minimum", "not attained"),
        ("sin(x)*cos(y)", "x = 2y", "best-candidate", "not proved"),
        ("exp(x) + y^2", "y >= 1", "unknown", "nothing is proved"),
    ],
)
def test_the_other_outcomes(f, constraints, outcome, proof):
    assert values(f, constraints)["outcome"] == outcome
    assert proof in " ".join(str(solved(f, constraints)).split())


def test_a_system_without_a_closed_form_is_marked_inexact():
    steps = {step["name"]: step for step in solved("exp(x) + x^2 + y^2", "x + y >= 1").to_dict()["steps"]}
    reference = minimize(lambda v: np.exp(v[0]) + v[0] ** 2 + (1 - v[0]) ** 2, [0.0], tol=1e-12).fun
    assert not steps["f_star"]["exact"] and float(steps["f_star"]["value"]) == pytest.approx(reference)


def test_past_the_budget_there_is_a_partial_result_and_no_claim(monkeypatch):
    monkeypatch.setattr(global_minimum, "Budget", lambda units=0: Budget(2000))
    solution = solved("x^3*y - 2x + y^3", "x^4 + y^4 + x*y <= 3")
    names = [step["name"] for step in solution.to_dict()["steps"]]
    assert solution["outcome"] == "best-candidate" and "kkt_points" not in names and "x_star" in names
    assert "past the effort budget" in " ".join(str(solution).split())


def test_the_statement_needs_no_analysis(monkeypatch):
    from tutor.exercise.loading import load

    monkeypatch.setattr(global_minimum, "Search", None)
    assert load({"method": "kkt", "minimize": "x^7 - y", "subject_to": "x*y <= 11"}).statement()


def test_too_many_inequalities_are_refused():
    with pytest.raises(tutor.TutorError, match="limit for exact work is 12"):
        solved("x", [f"x <= {k}" for k in range(13)])


def random_polynomial(draw, degree):
    monomials = [x**i * y**j for i in range(degree + 1) for j in range(degree + 1 - i)]
    return sp.Add(*(draw.choice([-3, -2, -1, 1, 2, 3]) * m for m in draw.sample(monomials, min(4, len(monomials)))))


@pytest.mark.parametrize("seed", range(24))
def test_scipy_finds_no_feasible_point_that_refutes_the_verdict(seed):
    draw = Random(seed)
    f = random_polynomial(draw, draw.choice([2, 3]))
    g = [random_polynomial(draw, draw.choice([1, 2])) for _ in range(draw.randint(1, 2))]
    g += [x**2 + y**2 - 9] * draw.randint(0, 1)
    h = [random_polynomial(draw, 2)] * (draw.random() < 0.3)
    verdict = global_minimum.minimum(f, Constraints((x, y), tuple(g), tuple(h)))
    assert verdict.outcome in ("optimal", "unbounded", "infeasible", "no-minimum")

    F, G, H = (compiled(part, (x, y)) for part in (f, vector(g), vector(h)))
    constraints = [{"type": "ineq", "fun": lambda v: -G(v)}] + [{"type": "eq", "fun": H}] * len(h)
    with warnings.catch_warnings(action="ignore"):
        starts = [[draw.uniform(-4, 4), draw.uniform(-4, 4)] for _ in range(8)]
        ends = [
            minimize(F, start, method="SLSQP", constraints=constraints, bounds=[(-50, 50)] * 2).x for start in starts
        ]
    feasible = [F(v) for v in ends if max([*G(v), *abs(H(v))]) < 1e-7]
    if verdict.outcome == "optimal":
        best = np.array(verdict.best[0].site.x, float).ravel()
        assert max([*G(best), *abs(H(best))]) < 1e-9 and F(best) == pytest.approx(float(verdict.value))
        assert min(feasible, default=np.inf) >= F(best) - 1e-4
    assert verdict.outcome != "infeasible" or not feasible


@pytest.mark.parametrize("seed", range(30))
def test_curvature_on_a_cone_agrees_with_sampling(seed):
    rng = np.random.default_rng(seed)
    A, B = rng.integers(-2, 3, (3, 3)), rng.integers(-2, 3, (int(rng.integers(1, 5)), 3))
    H = A + A.T + int(rng.integers(0, 4)) * np.eye(3, dtype=int)
    cone = cones.cone([], sp.Matrix(B).tolist(), 3, cones.NUMBERS)
    side, witness = cones.curvature(sp.Matrix(H).tolist(), cone, cones.NUMBERS)
    grid = np.mgrid[-8:9, -8:9, -8:9].reshape(3, -1).T
    inside = grid[(grid @ B.T <= 0).all(axis=1) & grid.any(axis=1)]
    assert side <= np.sign(np.einsum("ki,ij,kj->k", inside, H, inside)).min(initial=1)
    if side < 1:
        d = sp.Matrix(witness)
        assert any(d) and max(sp.Matrix(B) * d) <= 0 and sp.sign((d.T * sp.Matrix(H) * d)[0]) == side


@pytest.mark.parametrize(
    ("capped", "bounded"),
    [
        ([x**4 + y**4 - 4 * x * y], True),
        ([x**2 - 2 * x + y, -y], True),
        ([x + y, x - y, -x], True),
        ([(x - y) ** 2], False),
        ([x**2 + y**3], False),
        ([x**2 * y**2 + x**2], False),
        ([x * y, -x, -y], False),
        ([sp.exp(x) + y**2], False),
    ],
)
def test_boundedness(capped, bounded):
    assert is_bounded(capped, (x, y)) == bounded


def test_a_check_writes_no_equation_twice_and_no_negative_zero():
    text = run("solve", "kkt-check", "minimize=x + y + z", "subject_to=z >= 0", "at=(1, 1, 0)").stdout
    assert text.count(" 1 = 0") == 1
    assert "g₁(x) = 0: active" in text


def test_a_continuum_that_leaves_the_domain_is_searched_numerically():
    found = values("log(-x) + log(-y)", "x*y = 1")
    assert found["outcome"] == "best-candidate" and float(found["f_star"]) == pytest.approx(0)


def test_an_irregular_point_may_be_a_kink():
    found = values("abs(x) + abs(y)", "y^2 = x^3")
    assert (found["outcome"], found["f_star"]) == ("optimal", "0")
    assert "where a formula has no gradient" in " ".join(str(solved("abs(x) + abs(y)", "y^2 = x^3")).split())


def test_a_check_outside_the_domain_first_shows_the_constraints():
    text = str(tutor.solve("kkt-check", minimize="x + y", subject_to="log(x) >= 0", at=[-1, 0]))
    assert text.index("g₁(x) = −ln(x)") < text.index("outside its domain")
