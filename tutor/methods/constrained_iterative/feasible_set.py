"""A point against the constraints, and the picture of the set that they define."""

from collections.abc import Iterable

import sympy as sp

from tutor.algebra.readable import tidy
from tutor.methods.shared.constraints import Constraints
from tutor.notation.values import each
from tutor.worksheet import Breakdown, Function, Iterative, Math, Message
from tutor.worksheet.figures import Plane, Series
from tutor.worksheet.operations import finite, is_zero
from tutor.worksheet.terms import Entries, Scalar, Vector


def require_feasible(constraints: Constraints, x0: Vector, strictly: bool = False) -> None:
    key = "feasible_set.not-inside" if strictly else "feasible_set.not-feasible"
    for letter, formulas in (("g", constraints.g), ("h", constraints.h)):
        for i, formula in enumerate(formulas):
            c = Function(letter, Scalar(formula), constraints.variables)(x0)
            if not (is_zero(c) if letter == "h" else c < 0 if strictly else c <= 0):
                name, value = names(letter, [i]), tidy(c.value)
                raise Breakdown("infeasible-start", key, x0=x0.value, c=name, formula=formula, value=value)


def as_exact(term: Scalar | Vector) -> sp.Expr | Entries:
    """The value, with each float taken as the decimal that it prints as."""
    return each(lambda z: sp.Rational(repr(float(z))) if z.has(sp.Float) else tidy(z), finite(term).value)


def names(letter: str, indices: Iterable[int]) -> list[Math]:
    """Of constraints counted from 0."""
    return [Math(f"{letter}_{{{i + 1}}}") for i in indices]


def plane(caption: str, C: Constraints, f: sp.Expr | None, *series: Series) -> Plane | None:
    is_drawn = len(C.variables) == 2 and all(one.points for one in series)
    return Plane(Message(caption), C.variables, f, series, C.g, C.h) if is_drawn else None


def draw_iterates(s: Iterative, C: Constraints, f: sp.Expr) -> None:
    label = Message("common.figure.iterates")
    s.picture(lambda: plane("feasible_set.figure", C, f, Series(label, s.loop.path)))
