"""Numbers beyond the range of floats, or below their rounding."""

import tutor


def test_a_long_input_is_stated_whole():
    text = str(tutor.solve("jacobi", A="[10^400 1; 1 3]", b="(1, 2)", tolerance=1e-8))
    problem = text[: text.index("Idea")]
    assert "∞" not in problem and "1" + "0" * 400 in "".join(problem.split())


def test_an_answer_is_wrong_beside_a_value_that_overflows():
    report = tutor.grade("norms", "norm_2 = 3", x="(1e200, 1)").to_dict()
    assert {step["name"]: step["verdict"] for step in report["steps"]}["norm_2"] == "incorrect"


def test_a_gradient_that_is_all_rounding_leaves_the_asked_steps_as_released():
    table = {"residuals": "[x1 - 1, x2 - 1, x1*x2 - 2]", "x0": "(1, 1)", "iterations": 2, "step": "exact"}
    assert tutor.grade("gauss-newton", "", **table).max_score == 13
