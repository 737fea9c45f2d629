"""Marking answers to `kkt` and `kkt-check`: free choices, follow-through and the known slips."""

import pytest
from support import marks, verdicts

import tutor


def kkt(f, constraints, **more):
    return {"method": "kkt-check" if "at" in more else "kkt", "minimize": f, "subject_to": constraints, **more}


LINE = kkt("x^2 + y^2", "x + y = 1")
INTERVAL = kkt("y^2 - x^2", "x^2 + y^2 <= 4, x >= -1")
CIRCLE = kkt("-x^2 - y^2", "x^2 + y^2 <= 1")
DEPENDENT = kkt("x + y + z", "x >= 0, y >= 0, x + y + z >= 0, z = 0")
RIGHT, FOLLOWS, WRONG = "correct", "follow-through", "incorrect"


@pytest.mark.parametrize(
    ("exercise", "answers"),
    [
        (
            LINE,
            {"lagrangian": ("x^2+y^2-mu1*(x+y-1)", WRONG), "x_star": ("(1/2, 1/2)", RIGHT), "mu_star": ("1", FOLLOWS)},
        ),
        (
            LINE,
            {
                "stationarity": ("(x + mu1, 2y + mu1)", WRONG),
                "kkt_points": ("{(2/3, 1/3)}", FOLLOWS),
                "x_star": ("(2/3, 1/3)", FOLLOWS),
                "f_star": ("5/9", FOLLOWS),
                "mu_star": ("-2/3", FOLLOWS),
            },
        ),
        (
            INTERVAL,
            {
                "kkt_points": ("{(0, 0), (-1, 0)}", WRONG),
                "x_star": ("(-1, 0)", FOLLOWS),
                "f_star": ("-1", FOLLOWS),
                "lambda_star": ("(0, 2)", FOLLOWS),
            },
        ),
        (LINE, {"x_star": ("(0, 0)", WRONG), "f_star": ("0", WRONG)}),
        (LINE, {"x_star": ("(1, 0)", WRONG), "mu_star": ("none", WRONG)}),
        (CIRCLE, {"x_star": ("(3/5, -4/5)", RIGHT), "lambda_star": ("1", RIGHT)}),
        (
            CIRCLE,
            {
                "x_star": ("(0.707, 0.707)", RIGHT),
                "f_star": ("-1", RIGHT),
                "active": ("{1}", RIGHT),
                "lambda_star": ("1", RIGHT),
            },
        ),
        (CIRCLE, {"x_star": ("(0.707, 0.707)", RIGHT), "active": ("{}", WRONG), "lambda_star": ("1.2", WRONG)}),
        (CIRCLE, {"x_star": ("(0.700, 0.700)", WRONG)}),
        (kkt("x + y", "x^2 + y^2 <= 1"), {"x_star": ("(-0.707, -0.707)", RIGHT), "active": ("{}", WRONG)}),
        (kkt("x*y", "x^2 + y^2 <= 1"), {"x_star": ("(0.707, -0.707)", RIGHT), "lambda_star": ("0.5", RIGHT)}),
        (DEPENDENT, {"lambda_star": ("(1/2, 1/2, 1/2)", RIGHT), "mu_star": ("-1/2", RIGHT)}),
        (DEPENDENT, {"lambda_star": ("(0.333, 0.333, 0.667)", RIGHT), "mu_star": ("-0.333", RIGHT)}),
        (DEPENDENT, {"lambda_star": ("(1, 1, 0)", RIGHT), "mu_star": ("0", WRONG)}),
        (DEPENDENT, {"lambda_star": ("(2, 2, -1)", WRONG)}),
        (DEPENDENT, {"mu_star": ("-1/4", RIGHT)}),
        (DEPENDENT, {"mu_star": ("1", WRONG)}),
        (kkt("x + y", "x >= 0, y >= 0", at=[0, 0]), {"active": ("{1}", WRONG), "kkt": ("false", FOLLOWS)}),
    ],
)
def test_verdicts(exercise, answers):
    given = {name: text for name, (text, _) in answers.items()}
    assert verdicts(exercise, given) == {name: verdict for name, (_, verdict) in answers.items()}


@pytest.mark.parametrize(
    ("exercise", "name", "answer", "slip"),
    [
        (INTERVAL, "lagrangian", "y^2 - x^2 + lambda1*(x^2 + y^2 - 4) + lambda2*(x + 1)", "inequality-not-reversed"),
        (INTERVAL, "kkt_points", "{(0, 0), (2, 0)}", "missed-member"),
        (INTERVAL, "x_star", "(0, 0)", "wrong-candidate"),
        (kkt("x", "x^2 <= 1"), "kkt_points", "{-1, 1}", "negative-multiplier-kept"),
        (kkt("x^2", "x >= 1"), "kkt_points", "{0, 1}", "infeasible-point-kept"),
        (LINE, "mu_star", "1", "multiplier-sign"),
        ("kkt-cusp", "kkt_points", "{(1, 0)}", "irregular-point-counted"),
        (kkt("x^3 - 3x", "x <= 5"), "outcome", "optimal", "kkt-point-taken-for-minimum"),
        ("kkt-check-touching-discs", "fritz_john", "false", "fritz-john-taken-for-kkt"),
    ],
)
def test_slips_are_named(exercise, name, answer, slip):
    assert marks(exercise, {name: answer})[name]["mistake"] == slip


@pytest.mark.parametrize(
    ("f", "constraints", "at", "verdict"),
    [
        ("x*y", "x >= 0, y >= 0", [0, 0], "necessary"),
        ("x^2 + y^2 + 3x*y", "x >= 0, y >= 0", [0, 0], "sufficient"),
        ("x^2 + y^2 - 3x*y", "x >= 0, y >= 0", [0, 0], "fails"),
        ("y - x^2", "y >= 2x^2", [0, 0], "sufficient"),
        ("sin(x) + y^2", "x <= 3*pi/2", "(3*pi/2, 0)", "sufficient"),
    ],
)
def test_second_order_is_judged_on_the_critical_cone(f, constraints, at, verdict):
    assert tutor.solve(kkt(f, constraints, at=at))["second_order"] == verdict
