"""What the methods of this family share: constraints at a point, the picture, and problems for variants."""

from collections.abc import Iterable, Sequence
from typing import Any

import sympy as sp

from tutor.algebra.equality import sign
from tutor.algebra.formulas import Variables, evaluate, gradient
from tutor.algebra.readable import tidy
from tutor.methods.constrained.problem import Constraints, Problem
from tutor.methods.objective import numbered_variables
from tutor.notation.plain import plain
from tutor.notation.values import Matrix, Value, each, entries
from tutor.worksheet import Breakdown, Draw, Math, Message, Quantity, Term, value_of
from tutor.worksheet.figures import Plane, Series
from tutor.worksheet.terms import has_float


def require_feasible(constraints: Constraints, x0: Matrix, strictly: bool = False) -> None:
    for letter, formulas in (("g", constraints.g), ("h", constraints.h)):
        for i, formula in enumerate(formulas, 1):
            value = tidy(evaluate(formula, constraints.variables, tuple(x0)))
            if sign(value) > 0 or (sign(value) < 0 if letter == "h" else strictly and not sign(value)):
                key = "constrained_iterative.not-inside" if strictly else "constrained_iterative.not-feasible"
                raise Breakdown(
                    "infeasible-start", key, x0=x0, c=Math(f"{letter}_{{{i}}}"), formula=formula, value=value
                )


def affine_rows(formulas: Sequence[sp.Expr], variables: Variables) -> Matrix:
    """A row (a', b) for each formula a'x - b."""
    origin = (sp.S.Zero,) * len(variables)
    rows = [[*evaluate(gradient(c, variables), variables, origin), -evaluate(c, variables, origin)] for c in formulas]
    return Matrix(len(rows), len(variables) + 1, [tidy(entry) for row in rows for entry in row])


def as_exact(quantity: Quantity) -> Value:
    """The value, with each float taken as the decimal that it prints as."""
    value = value_of(quantity)
    if not isinstance(value, sp.Basic | sp.MatrixBase):
        value = Matrix(value.tolist()) if getattr(value, "ndim", 0) else sp.Float(value)
    if not all(entry.is_finite for entry in entries(value)):
        raise OverflowError
    return each(lambda entry: sp.Rational(repr(float(entry))) if entry.has(sp.Float) else tidy(entry), value)


def applied(symbol: str, x: Term, value: Value) -> Term:
    """The value of a map at a named point, shown as `P(x)` with no working."""
    return Term(value, "name", (f"{symbol}({x.parts[0]})",), x.exact and not has_float(value))


def names(letter: str, indices: Iterable[int]) -> list[Math]:
    """Of constraints counted from 0."""
    return [Math(f"{letter}_{{{i + 1}}}") for i in indices]


def plane(problem: Problem, caption: str, series: Sequence[Series]) -> Plane | None:
    constraints = problem.constraints
    if len(constraints.variables) != 2 or not all(one.points for one in series):
        return None
    f = problem.objective.formula
    return Plane(Message(caption), constraints.variables, f, series, constraints.g, constraints.h)


def distance_to(centre: Matrix, weights: Sequence[int]) -> sp.Expr:
    """For variants: a weighted sum of squares."""
    x = numbered_variables(len(centre))
    return sp.Add(*(w * (v - c) ** 2 for w, v, c in zip(weights, x, centre, strict=True)))


def linear_constraint(a: Matrix, relation: str, b: Any) -> str:
    return f"{plain(a.dot(numbered_variables(len(a))))} {relation} {b}"


def cut_off_minimum(draw: Draw, size: int, relation: str) -> dict[str, Any]:
    """For variants: a sum of squares and one linear constraint, from the solution and its multiplier."""
    x_star, a = draw.matrix(size, 1, 3), Matrix([1, *(draw.choice((1, 1, -1, 2)) for _ in range(size - 1))])
    a = Matrix(draw.shuffled(a))
    push = draw.integer(1, 2) * (draw.choice((1, -1)) if relation == "=" else 1)
    f = distance_to(x_star + push * a, [1] * size)
    return {"minimize": f, "subject_to": [linear_constraint(a, relation, a.dot(x_star))]}
