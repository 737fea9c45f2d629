"""The marking rules, on exercise16 and on x1^2 + 2 x2^2 from (1, 1), whose values were worked out separately."""

from fractions import Fraction

import pytest
from support import marks, verdicts

import tutor

RIGHT = {"d_0": "(-1, 1)", "alpha_0": "1", "x_1": "(-1, 1)", "d_1": "(1, 1)", "alpha_1": "1/5", "x_2": "(-4/5, 6/5)"}
ROUNDING = {"method": "steepest-descent", "minimize": "x1^2 + 2*x2^2", "x0": [1, 1], "iterations": 2}
C, F, X = "correct", "follow-through", "incorrect"


def sheet(answers, **grading):
    return list(verdicts("exercise16", answers, **grading).values())


def test_a_slip_is_followed_until_the_student_is_back_on_track():
    assert sheet({"alpha_0": "1/3", "x_1": "(-1/3, 1/3)", "d_1": "(-1/3, 1)", "x_2": "(-4/5, 6/5)"}) == [X, F, F, C]


def test_nothing_follows_from_a_third_slip():
    two = {"alpha_0": "1/3", "x_1": "(-1, 3)", "d_1": "(-3, -3)"}
    three = {"d_0": "(-1, 2)", **two}
    assert (sheet(two), sheet(three)) == ([X, X, F], [X, X, X, X])


@pytest.mark.parametrize("slip", [{"alpha_0": "0"}, {"d_0": "(0, 0)"}, {"d_0": "(1, -1)"}, {"alpha_0": "(1, 2)"}])
def test_nothing_follows_from_a_slip_that_removes_the_work(slip):
    assert sheet({**slip, "x_1": "(0, 0)", "d_1": "(-1, 1)", "x_2": RIGHT["x_2"]}) == [X, X, X, C]


def test_an_unasked_slip_is_charged_once_and_only_where_it_does_harm():
    answers = {"f_0": "7", "alpha_0": "1/3", "d_0": "(-1, 1)", "x_1": "(-1/3, 1/3)", "d_1": "(-1/3, 1)"}
    steps = marks("exercise16", answers, ask=["d_0", "x_1", "d_1"])
    assert [(name, step["verdict"], step["points"]) for name, step in steps.items()] == [
        ("f_0", X, 0),
        ("d_0", C, 1),
        ("alpha_0", X, 0),
        ("x_1", X, 0),
        ("d_1", F, 1),
    ]
    assert "alpha_0" in steps["x_1"]["feedback"]


def test_any_mix_of_rounded_and_unrounded_values_is_right():
    alpha_0, x_1 = Fraction(5, 18), (Fraction(4, 9), Fraction(-1, 9))
    d_1, alpha_1 = (-2 * x_1[0], -4 * x_1[1]), Fraction(5, 12)
    x_2 = [round(x, 3) + alpha_1 * d for x, d in zip(x_1, d_1, strict=True)]
    answers = {
        "alpha_0": f"{float(alpha_0):.3f}",
        "x_1": "(0.444, -0.111)",
        "d_1": "(-0.889, 0.444)",
        "alpha_1": "0.417",
    }
    assert set(verdicts(ROUNDING, answers | {"x_2": f"({float(x_2[0]):.5f}, {float(x_2[1]):.5f})"}).values()) == {C}


def test_points_add_up_exactly():
    table = {"method": "derivatives", "f": "x^2*y", "at": [1, 2], "grading": {"points": {}}}
    own = {step["name"]: step["value"] for step in tutor.solve(table).to_dict()["steps"]}
    table["grading"]["points"] = dict.fromkeys(own, "1/7")
    report = tutor.grade(table, own)
    assert (len(own), report.score, report.max_score) == (7, 1, 1)


@pytest.mark.parametrize(
    ("answers", "grading", "verdict", "points"),
    [
        ({"alpha_1": "0.201"}, {"tolerance": 0.01}, C, 1),
        ({"alpha_1": "0.203"}, {"tolerance": 0.01}, X, 0),
        ({"alpha_1": "2/10"}, {"form": "simplified"}, X, 0),
        ({"alpha_1": "1 - 4/5"}, {"form": "simplified"}, X, 0),
        ({"alpha_1": "2/10 = 0,2"}, {"form": "simplified"}, C, 1),
        ({"kappa": "(7 + 3sqrt(5))/2"}, {"form": "simplified"}, C, 1),
        ({"kappa": "root(x^2 - 7x + 1, 2)"}, {"form": "simplified"}, X, 0),
        ({"x_2": "(1/5)(-4, 6)"}, {"form": "simplified"}, C, 1),
        ({"x_2": "(-4/5, 1)"}, {"partial": True}, X, 0.5),
        ({"Q": "[4 2; 2 3]"}, {"partial": True, "points": {"Q": 2}}, X, 1.5),
        ({"rate": "0.56"}, {"digits": 2}, C, 1),
        ({"rate": "0.5556"}, {"digits": 5}, X, 0),
        ({"alpha_1": "0.2"}, {"digits": "exact"}, C, 1),
    ],
)
def test_grading_options(answers, grading, verdict, points):
    (step,) = marks("exercise16", answers, **grading).values()
    assert (step["verdict"], step["points"]) == (verdict, points)


def test_a_step_can_be_asked_by_its_other_name():
    assert list(marks("exercise16", "", ask=["t_*", "p_1"])) == ["alpha_0", "d_1", "alpha_1", "alpha_2"]


def test_a_pattern_skips_the_start_and_a_name_outweighs_a_pattern():
    steps = marks("exercise16", "", ask=["x_*"], points={"x_2": 5, "x_*": 2})
    assert {name: step["max_points"] for name, step in steps.items()} == {"x_1": 2, "x_2": 5, "x_3": 2}


@pytest.mark.parametrize(
    ("text", "name"),
    [
        *((f"{name} = 1", "alpha_0") for name in ("alpha0", "α₀", "alpha^(0)", r"\alpha_{0}", "t_0", "Alfa 0", "- α0")),
        *((f"{name} = (1, -1)", "g_0") for name in ("∇f(x0)", "grad f(x_0)", r"\nabla f(x^{(0)})", "∇f(x⁽⁰⁾)")),
        ("x* = (-1, 3/2)", "x_star"),
        ("∇f(x1, x2) = (4𝑥1 + 2𝑥2 + 1, 2x1 + 2x2 - 1)", "gradient"),
        ("x⁽¹⁾: (-1, 1)", "x_1"),
        ("φ₁(α) = 5t² − 2t − 1", "phi_1"),
        ("kappa ≈ 6,85", "kappa"),
        ("Q = [4 2  # first row\n     2 2]", "Q"),
        ("Q =\n[[4, 2],\n [2, 2]]", "Q"),
        ("x_2 = x_1 + alpha_1 d_1\n    = (-4/5, 6/5)", "x_2"),
        ("alpha_0 = 1, x_1 = (-1, 1)", "x_1"),
        *(("alpha_1 = 1/5 => x_2 = (-4/5, 6/5)", name) for name in ("alpha_1", "x_2")),
        ("alpha_1 = g'g/g'Qg\nalpha_1 = 1/5", "alpha_1"),
        ("alpha_1 = 2/10 =\n1/5", "alpha_1"),
        ("`rate = 0,555…`", "rate"),
        ("Q = [\n  [4, 2],\n  [2, 2],\n]", "Q"),
        ("Iteration 1: alpha_1 = 1/5;", "alpha_1"),
        ('x_2 = ["-4/5", "6/5"]', "x_2"),
        ("alpha_1 = 0.2\nalpha1 = 1/5", "alpha_1"),
        ("d_0 = (-1, 1\nalpha_0 = 1", "alpha_0"),
    ],
)
def test_lines_as_students_write_them(text, name):
    assert verdicts("exercise16", text, ask=[name])[name] == C


def test_what_is_no_answer_gets_a_warning():
    report = tutor.grade("exercise16", "student = Student A\nHomework 3\nalhpa_0 = 1\nx_9 = (0, 0)").to_dict()
    title, typo, beyond = report["warnings"]
    assert report["student"] == "Student A"
    assert "Line 2" in title and '"alpha_0"' in typo and "x_9" in beyond


def test_feedback_never_gives_the_right_value():
    step = marks("exercise16", {"x_2": "(-4/5, 9)"})["x_2"]
    assert "Entry 2" in step["feedback"] and "6/5" not in str(step)


def test_noise_in_a_float_costs_nothing():
    table = {"method": "steepest-descent", "minimize": "3*x1^2 + 3*x2^2", "x0": ["1/3", "1/7"], "arithmetic": "float"}
    answers = {"alpha_0": "1/6", "x_1": "(0, 0)", "g_1": "(0, 0)"}
    assert set(verdicts(table, answers).values()) == {C}
    assert verdicts(table, {"x_1": "(0, 1e-6)"}) == {"x_1": X}


def test_a_float_is_no_excuse_for_a_wrong_last_digit():
    table = {"method": "steepest-descent", "f": "x1 - x2 + 2x1^2 + 2x1x2 + x2^2", "x0": [0, 0], "arithmetic": "float"}
    assert verdicts(table, {"alpha_0": "0.999"}) == {"alpha_0": X}


def test_harmless_slips_in_extra_working_do_not_end_follow_through():
    answers = {"f_0": "5", "alpha_0": "1/3", "x_1": "(-1/3, 1/3)", "f_1": "7", "g_1": "(1/3, -1)"}
    assert sheet(answers, ask=["alpha_0", "x_1", "g_1"]) == [X, X, F, X, F]


def test_the_step_follows_from_a_wrong_matrix():
    assert verdicts(ROUNDING, {"Q": "[1 0; 0 2]", "alpha_0": "5/9"}) == {"Q": X, "alpha_0": F}
