"""The objectives and constraints that this family's variants are made of."""

from collections.abc import Sequence

import sympy as sp

from tutor.methods.shared.objective import numbered_variables
from tutor.notation.plain import plain
from tutor.notation.values import vector
from tutor.worksheet import Draw, Proposal
from tutor.worksheet.terms import Entries


def distance_to(centre: Entries, weights: Sequence[int]) -> sp.Expr:
    """A weighted sum of squares."""
    x = numbered_variables(len(centre))
    return sp.Add(*(w * (v - c) ** 2 for w, v, c in zip(weights, x, centre, strict=True)))


def linear_constraint(a: Entries, relation: str, b: sp.Expr | int) -> str:
    return f"{plain(a.dot(numbered_variables(len(a))))} {relation} {b}"


def cut_off_minimum(draw: Draw, size: int, relation: str) -> Proposal:
    """A sum of squares and one linear constraint, from the solution and its multiplier."""
    x_star = draw.matrix(size, 1, 3)
    a = vector(draw.shuffled([1, *(draw.choice((1, 1, -1, 2)) for _ in range(size - 1))]))
    push = draw.integer(1, 2) * (draw.choice((1, -1)) if relation == "=" else 1)
    f = distance_to(x_star + push * a, [1] * size)
    return {"minimize": f, "subject_to": [linear_constraint(a, relation, a.dot(x_star))]}
