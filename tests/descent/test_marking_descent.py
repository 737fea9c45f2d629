"""Free choices and named slips. Here the strong Wolfe steps from (1, 1) are those from 5/36 to 5/12."""

import pytest
from support import marks, verdicts

WOLFE = {"method": "gradient-descent", "f": "x1^2 + 2x2^2", "x0": [1, 1], "step": "strong-wolfe", "c2": "1/2"}
BFGS = {"method": "bfgs", "f": "x1^2 + x1*x2 + x2^2 - 3x1", "x0": [0, 0]}
COMPASS = {"method": "compass-search", "f": "(x1 - 1)^2 + 2(x2 + 1)^2", "x0": [0, 0]}
NEWTON = {"method": "newton", "f": "x1^4 + x1*x2 + x2^2", "x0": [1, 0], "iterations": 2}
CG = {"method": "nonlinear-cg", "f": "x1^2 + 2x2^2", "x0": [2, 1], "step": "1/8"}


@pytest.mark.parametrize(
    ("exercise", "answers"),
    [
        (WOLFE, {"alpha_0": "5/12", "x_1": "(1/6, -2/3)"}),
        (WOLFE, {"alpha_0": "0.417"}),
        (WOLFE, {"alpha_0": "0,3", "x_1": "(0,4; -0,2)"}),
        (WOLFE, {"alpha_0": "0.333", "x_1": "(1/3, -1/3)"}),
        (WOLFE, {"x_1": "(0.333, -0.333)", "g_1": "(0.667, -1.333)", "x_2": "(1/9, 1/9)"}),
        (WOLFE, {"g_1": "(2/3, -4/3)"}),
        (COMPASS, {"f_1": "1", "x_2": "(1, -1)"}),
        (COMPASS | {"t0": "1/3"}, {"x_1": "(0, -0.333)", "t_1": "0.333", "x_2": "(0, -0.667)"}),
    ],
)
def test_a_valid_choice_is_correct_written_or_not(exercise, answers):
    assert set(verdicts(exercise, answers).values()) == {"correct"}


@pytest.mark.parametrize(
    "answers", [{"alpha_0": "0.137"}, {"alpha_0": "0.42"}, {"x_1": "(0.333, -0.340)"}, {"x_1": "(0.9, 0.8)"}]
)
def test_a_step_just_outside_the_conditions_or_off_the_line_is_incorrect(answers):
    assert set(verdicts(WOLFE, answers).values()) == {"incorrect"}


@pytest.mark.parametrize(
    ("exercise", "name", "answer", "slip"),
    [
        (WOLFE, "alpha_0", "1/2", "step-too-long"),
        (WOLFE, "alpha_0", "1/8", "step-too-short"),
        (WOLFE, "alpha_0", "1", "armijo-fails"),
        (BFGS, "B_1", "[[2, 1], [1, 7/4]]", "dfp-update"),
        (BFGS, "H_1", "[[7/10, -2/5], [-2/5, 4/5]]", "dfp-update"),
        (BFGS, "B_1", "[[3/4, -1/2], [-1/2, 1]]", "inverse-confused"),
        (NEWTON, "d_0", "(7/23, 8/23)", "newton-sign"),
        (NEWTON, "d_0", "(-49, -6)", "multiplied-not-solved"),
        (CG, "beta_0", "-7/32", "polak-ribiere"),
        (CG, "beta_0", "32/13", "upside-down"),
        (COMPASS, "t_1", "1/2", "halved-after-move"),
    ],
)
def test_a_known_slip_is_named(exercise, name, answer, slip):
    assert marks(exercise, {name: answer})[name]["mistake"] == slip


def test_a_wrong_inverse_is_followed():
    answers = {"H_1": "[[7/10, -2/5], [-2/5, 4/5]]", "d_1": "(3/5, -6/5)"}
    assert verdicts(BFGS, answers) == {"H_1": "incorrect", "d_1": "follow-through"}
