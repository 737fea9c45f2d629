"""Fresh problems, built backwards: a whole point and its multipliers first, then an objective that they solve."""

import sympy as sp

from tutor.algebra.formulas import gradient
from tutor.methods.shared.objective import numbered_variables
from tutor.notation.plain import plain
from tutor.notation.values import Matrix
from tutor.worksheet import Draw, Proposal


def kkt_variant(draw: Draw, size: int) -> Proposal:
    return _problem(draw, size, convex=True)[0]


def check_variant(draw: Draw, size: int) -> Proposal:
    problem, point = _problem(draw, size, convex=False)
    return problem and {**problem, "at": point, "direction": draw.vector(size, 2)}


def _problem(draw: Draw, n: int, convex: bool) -> tuple[Proposal, Matrix]:
    """The first constraint is active at the point. The second is active too, or slack, or an equality."""
    x, point = numbered_variables(n), draw.vector(n, 3)
    at = dict(zip(x, point, strict=True))
    on_ball, role = draw.integer(0, 2) == 0, draw.choice(("active", "slack", "slack", "equality"))
    first = (x.T * x)[0] if on_ball else draw.vector(n, 3).dot(x)
    is_bound = draw.integer(0, 1) and role != "equality"
    second = draw.choice(list(x)) * draw.nonzero(1) if is_bound else draw.vector(n, 2).dot(x)
    slopes = [gradient(side, tuple(x)).xreplace(at) for side in (first, second)]
    if Matrix.hstack(*slopes).rank() < 2:
        return {}, point
    weights = draw.integer(1, 3), {"active": draw.integer(1, 3), "slack": 0, "equality": draw.nonzero(3)}[role]
    if on_ball:
        curved = draw.integer(0, 1) * (x.T * x)[0]
    else:
        curved = sum((draw.integer(1, 2) if convex else draw.nonzero(2)) * entry**2 for entry in x)
    linear = -gradient(sp.S(curved), tuple(x)).xreplace(at) - weights[0] * slopes[0] - weights[1] * slopes[1]
    if not any(linear):
        return {}, point
    slack = draw.integer(1, 3) * (role == "slack")
    constraints = [
        _relation(first, first.xreplace(at), "<="),
        _relation(second, second.xreplace(at) + slack, "=" if role == "equality" else "<="),
    ]
    return {"minimize": sp.expand(curved + linear.dot(x)), "subject_to": constraints}, point


def _relation(left: sp.Expr, right: sp.Expr, sign: str) -> str:
    if left.could_extract_minus_sign():
        left, right, sign = -left, -right, sign.replace("<", ">")
    return f"{plain(left)} {sign} {plain(right)}"
