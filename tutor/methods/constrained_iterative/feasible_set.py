"""A point against the constraints, and the picture of the set that they define."""

from collections.abc import Iterable, Sequence

import sympy as sp

from tutor.algebra.readable import tidy
from tutor.methods.shared.constraints import ConstrainedInputs, Constraints
from tutor.notation.values import each, entries
from tutor.worksheet import Breakdown, Function, Math, Message
from tutor.worksheet.figures import Plane, Series
from tutor.worksheet.operations import is_zero
from tutor.worksheet.terms import Entries, Scalar, Vector


def require_feasible(constraints: Constraints, x0: Vector, strictly: bool = False) -> None:
    key = "feasible_set.not-inside" if strictly else "feasible_set.not-feasible"
    for letter, formulas in (("g", constraints.g), ("h", constraints.h)):
        for name, formula in zip(names(letter, range(len(formulas))), formulas, strict=True):
            c = Function(letter, Scalar(formula), constraints.variables)(x0)
            if not (is_zero(c) if letter == "h" else c < 0 if strictly else c <= 0):
                raise Breakdown("infeasible-start", key, x0=x0.value, c=name, formula=formula, value=tidy(c.value))


def as_exact(term: Scalar | Vector) -> sp.Expr | Entries:
    """The value, with each float taken as the decimal that it prints as."""
    if not all(entry.is_finite for entry in entries(term.value)):
        raise OverflowError
    return each(lambda entry: sp.Rational(repr(float(entry))) if entry.has(sp.Float) else tidy(entry), term.value)


def names(letter: str, indices: Iterable[int]) -> list[Math]:
    """Of constraints counted from 0."""
    return [Math(f"{letter}_{{{i + 1}}}") for i in indices]


def plane(given: ConstrainedInputs, caption: str, series: Sequence[Series]) -> Plane | None:
    constraints = given.constraints
    if len(constraints.variables) != 2 or not all(one.points for one in series):
        return None
    f = given.objective.formula
    return Plane(Message(caption), constraints.variables, f, series, constraints.g, constraints.h)
