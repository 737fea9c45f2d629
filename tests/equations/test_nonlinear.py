"""Newton, secant, bisection and fixed-point iteration, against SciPy."""

import numpy as np
import pytest
import sympy as sp
from scipy import optimize

import tutor
from tutor.exercise.loading import load
from tutor.worksheet.records import Picture


def cubic(seed):
    """It rises, and has its root between 0 and 3."""
    a, b = np.random.default_rng(seed).integers(1, 9, 2).tolist()
    return f"x^3 + {a}*x - {b}", lambda x: x**3 + a * x - b, lambda x: 3 * x**2 + a


@pytest.mark.parametrize("seed", range(4))
def test_newton_and_secant_by_hand_have_scipys_iterates(seed):
    text, F, slope = cubic(seed)
    newton, secant = tutor.solve("newton-raphson", F=text, x0=3), tutor.solve("secant", F=text, x0=4, x1=3)
    assert float(newton["x_3"]) == pytest.approx(optimize.newton(F, 3, slope, maxiter=3, disp=False))
    points = [4.0, 3.0]
    for _ in range(3):
        points.append(np.roots(np.polyfit(points[-2:], [F(x) for x in points[-2:]], 1))[0])
    assert float(secant["x_4"]) == pytest.approx(points[-1])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("method", "start"),
    [("newton-raphson", {"x0": 3}), ("secant", {"x0": 4, "x1": 3}), ("bisection", {"interval": [0, 3]})],
)
def test_a_run_to_a_tolerance_finds_brents_root(method, start, seed):
    text, F, _ = cubic(seed)
    solution = tutor.solve(method, F=text, tolerance=1e-11, **start)
    assert solution.status == "converged"
    assert solution["x_final"] == pytest.approx(optimize.brentq(F, 0, 3, xtol=1e-14), abs=1e-10)


def test_newton_on_a_system_agrees_with_fsolve_and_shows_order_two():
    solution = tutor.solve("newton-raphson", F=["x^2 + y^2 - 4", "exp(x) + y - 1"], x0=[-3, 2], tolerance=1e-12)
    root = optimize.fsolve(lambda v: [v @ v - 4, np.exp(v[0]) + v[1] - 1], [-3, 2])
    assert np.allclose(solution["x_final"], root)
    assert "superlinear" in str(solution)


@pytest.mark.parametrize("seed", range(4))
def test_bisection_keeps_the_root_in_a_halving_interval(seed):
    text, F, _ = cubic(seed)
    solution, root = tutor.solve("bisection", F=f"-({text})", interval=[0, 3], iterations=6), optimize.brentq(F, 0, 3)
    assert solution["a_6"] < root < solution["b_6"] == solution["a_6"] + sp.Rational(3, 64)


def test_bisection_at_a_root_at_an_end_and_at_a_pole():
    at_end = tutor.solve("bisection", F="x^2 - 1", interval=[1, 2])
    assert (at_end.status, at_end["x_star"]) == ("converged", 1)
    assert "pole" in str(tutor.solve("bisection", F="tan(x)", interval=[1, 2], tolerance=1e-3))
    assert "pole" not in str(tutor.solve("bisection", F="tan(x)", interval=[3, 4], tolerance=1e-3))


def test_the_fixed_point_and_its_radius_agree_with_scipy():
    def G(x):
        return np.array([x @ x / 4, np.sin(x[0] + 1)])

    point = optimize.fixed_point(G, [0.0, 1.0], method="iteration", xtol=1e-13)
    solution = tutor.solve("circle-sine", tolerance=1e-12, at=point)
    J = optimize.approx_fprime(point, G)
    assert np.allclose(solution["x_final"], point)
    assert float(solution["rho"]) == pytest.approx(max(abs(np.linalg.eigvals(J))), rel=1e-5)
    assert float(solution["norm_inf"]) == pytest.approx(np.linalg.norm(J, np.inf), rel=1e-5)


@pytest.mark.parametrize(
    ("method", "inputs", "status"),
    [
        ("newton-raphson", {"F": "x^2 + 1", "x0": 1}, "singular"),
        ("newton-raphson", {"F": "x^2 + 1", "x0": 1, "tolerance": 1e-6}, "singular"),
        ("newton-raphson", {"F": "log(x)", "x0": 5, "tolerance": 1e-6}, "diverged"),
        ("newton-raphson", {"F": "log(x)", "x0": -1}, "not-applicable"),
        ("secant", {"F": "x^2 - 4", "x0": -1, "x1": 1, "tolerance": 1e-6}, "singular"),
        ("bisection", {"F": "x^2 + 1", "interval": [-1, 1]}, "not-applicable"),
        ("fixed-point", {"G": "x^2", "x0": 1}, "done"),
        ("fixed-point", {"G": "exp(x)", "x0": 1, "tolerance": 1e-6}, "diverged"),
    ],
)
def test_the_edges_have_their_status(method, inputs, status):
    assert tutor.solve(method, **inputs).status == status


@pytest.mark.parametrize(
    ("method", "inputs", "cause"),
    [
        ("newton-raphson", {"F": "x + y", "x0": [1, 2]}, "one formula for each variable"),
        ("secant", {"F": "x", "x0": 1, "x1": 1}, "must differ"),
        ("bisection", {"F": "x", "interval": [1, -1]}, "a below b"),
        ("fixed-point", {"G": "x/2", "x0": 1, "at": [0, 0]}, "at has 2 entries"),
    ],
)
def test_bad_input_is_named(method, inputs, cause):
    with pytest.raises(tutor.TutorError, match=cause):
        tutor.solve(method, **inputs)


def test_bisection_keeps_its_bracket_once_floats_cannot_halve_it():
    solution = tutor.solve("bisection", F="x^2 - 2", interval=[1, 2], tolerance="1e-30", max_iterations=70)
    assert solution.status == "max-iterations"
    assert solution["x_final"] == pytest.approx(2**0.5, abs=1e-15)


def test_bisection_gives_the_decimals_that_decide_a_sign():
    assert "√2/2 − π/4 ≈ −0.0782914" in str(tutor.solve("bisection", F="cos(x) - x", interval="[0, pi/2]"))


@pytest.mark.parametrize(("x0", "cycles"), [(0, True), (-2, False)])
def test_newton_says_when_it_cycles(x0, cycles):
    assert ("cycle" in str(tutor.solve("newton-raphson", F="x^3 - 2x + 2", x0=x0))) == cycles


@pytest.mark.parametrize(("G", "at", "star"), [("(x^2 + 2)/3", 1, [1, 1]), ("[y/2, x/2 + 3]", [2, 4], [2, 4])])
def test_the_figure_stars_the_fixed_point(G, at, star):
    work = load({"method": "fixed-point", "G": G, "x0": at, "at": at}).solve(pictures=True)
    [figure] = [block.figure for block in work.blocks if isinstance(block, Picture)]
    assert [series.points for series in figure.series if series.style == "star"] == [[star]]
