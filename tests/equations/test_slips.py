"""The slips that these methods are known for are named, and the work after them is followed."""

import pytest
import sympy as sp
from support import marks, verdicts

import tutor

SYSTEM = {"A": [[4, 2], [2, 10]], "b": [2, 3]}
CG, JACOBI, SEIDEL = ({"method": name, **SYSTEM} for name in ("conjugate-gradient", "jacobi", "gauss-seidel"))
NEWTON = {"method": "newton-raphson", "F": ["x^2 + 3y - 1", "x - y"], "x0": [1, 2]}
BISECTION = {"method": "bisection", "F": "x^2 - 2", "interval": [1, 2]}
FIXED = {"method": "fixed-point", "G": ["x/2 + 2y", "x^2 + y/4"], "x0": [1, 1], "at": [0, 0]}


@pytest.mark.parametrize(
    ("exercise", "name", "answer", "slip"),
    [
        (CG, "r_0", "(-2, -3)", "residual-sign"),
        (CG, "alpha_0", "1", "a-dropped"),
        (CG, "r_1", "(17/5, 32/5)", "residual-added"),
        (CG, "beta_0", "1/5", "norms-not-squared"),
        (CG, "p_1", "(3/5, -2/5)", "no-beta"),
        (CG, "p_1", "(13/25, -13/25)", "beta-subtracted"),
        ({**CG, "A": [[2, 1], [1, 2]], "b": [3, 0]}, "x_2", "(1/2, -1)", "stale-iterate"),
        ({**CG, "preconditioner": "jacobi"}, "z_0", "(8, 30)", "multiplied-by-m"),
        ({"method": "conjugate-gradient", "minimize": "x^2 + y^2 - 2x + y"}, "b", "(-2, 1)", "linear-term-sign"),
        (JACOBI, "x_1", "(1/2, 1/5)", "gauss-seidel-instead"),
        (JACOBI, "rho", "1/2", "norm-for-radius"),
        (SEIDEL, "P", "[[0, -1/2], [-1/5, 0]]", "jacobi-instead"),
        (SEIDEL, "rho", "sqrt(10)/10", "jacobi-instead"),
        (NEWTON, "d_0", "(3/5, 8/5)", "minus-dropped"),
        (NEWTON, "d_0", "(-1, -4)", "jacobian-transposed"),
        (NEWTON, "J_0", "[[2, 1], [3, -1]]", "transposed"),
        ({"method": "secant", "F": "x^2 - 2", "x0": 1, "x1": 2}, "x_2", "1/3", "stale-iterate"),
        (BISECTION, "x_0", "1/2", "half-width"),
        (BISECTION, "a_1", "3/2", "wrong-half"),
        (FIXED, "x_1", "(5/2, 13/2)", "updated-in-place"),
        (FIXED, "norm_inf", "9/4", "columns-for-rows"),
        (FIXED, "converges", "no", "norm-taken-for-necessary"),
    ],
)
def test_a_known_slip_is_named(exercise, name, answer, slip):
    mark = marks(exercise, {name: answer})[name]
    assert (mark["verdict"], mark["mistake"]) == ("incorrect", slip)


@pytest.mark.parametrize(("residual", "verdict"), [("(3/5, -2/5)", "correct"), ("(-2, 1)", "follow-through")])
def test_either_formula_for_the_residual_counts(residual, verdict):
    assert verdicts(CG, {"x_1": "(1, 0)", "r_1": residual}) == {"x_1": "incorrect", "r_1": verdict}


@pytest.mark.parametrize(("second", "verdict"), [("(7/20, 1/5)", "correct"), ("(13/20, 2/5)", "follow-through")])
def test_after_a_wrong_p_the_equations_or_that_p_may_be_used(second, verdict):
    answers = {"P": "[[0, 1/2], [1/5, 0]]", "x_1": "(1/2, 3/10)", "x_2": second}
    assert verdicts(JACOBI, answers) == {"P": "incorrect", "x_1": "correct", "x_2": verdict}


def test_the_wrong_half_costs_one_step():
    found = verdicts(BISECTION, {"x_0": "1,5", "a_1": "1,5", "b_1": "2", "x_1": "1,75"})
    assert list(found.values()) == ["correct", "incorrect", "follow-through", "follow-through"]


@pytest.mark.parametrize("name", ["x_2", "r_2", "p_2"])
def test_a_stale_direction_is_named(name):
    exercise = {"method": "conjugate-gradient", "A": [[4, 1, 0], [1, 3, 1], [0, 1, 2]], "b": [1, 0, 0]}
    s = tutor.solve(exercise)
    wrong = {
        "x_2": s["x_1"] + s["alpha_1"] * s["p_0"],
        "r_2": s["r_1"] - s["alpha_1"] * sp.Matrix(exercise["A"]) * s["p_0"],
        "p_2": s["r_2"] + s["beta_1"] * s["p_0"],
    }
    assert marks(exercise, {name: str(list(wrong[name]))})[name]["mistake"] == "stale-direction"
