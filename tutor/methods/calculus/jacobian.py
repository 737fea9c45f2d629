"""The Jacobian of a list of formulas, and its determinant."""

from functools import lru_cache
from math import prod
from typing import Any

import sympy as sp

from tutor.algebra.analysis.short_derivatives import neat, neat_jacobian
from tutor.algebra.matrices.spectra import coefficients
from tutor.errors import PastLimit
from tutor.methods.calculus.derivatives import at_kink
from tutor.methods.objective import MAX_VARIABLES, VARIABLES, numbered_variables, variables_of
from tutor.notation.limits import expansion
from tutor.notation.values import Matrix, symbols_of, vector
from tutor.worksheet import Declared, Draw, Function, Input, Inputs, Math, Sheet, Term, is_zero, method, named, term

_MOST_PRODUCTS = 5_000


def prepare(inputs: Inputs) -> Function:
    if len(inputs.F) > MAX_VARIABLES:
        raise PastLimit("exercise.too-many-rows", limit=MAX_VARIABLES)
    return Function("F", inputs.F, variables_of(inputs, [inputs.F], "at"))


def variant(draw: Draw, size: int) -> dict[str, Any]:
    x = numbered_variables(size)
    rows = (
        draw.nonzero(2) * x[i] * draw.choice(x) + draw.nonzero(3) * x[(i + 1) % size] ** draw.integer(1, 3)
        for i in range(size)
    )
    return {"F": vector(rows), "at": draw.vector(size, 2)}


@method(
    "jacobian",
    catalogue="calculus",
    inputs=(Input("F", "formulas", required=True, aliases=("f",)), Input("at", "vector"), VARIABLES),
    steps=(
        Declared("J", "J(x)", asked=True, aliases=("jacobian", "jacobiana")),
        Declared("J_at", "J(a)", asked=True),
        Declared("determinant", "\\det J", asked=True, aliases=("det", "det(J)", "determinante")),
    ),
    example={"F": "[x1^2 + x2^2 - 4, x1*x2 - 1]", "at": "(2, 1)"},
    variant=variant,
    prepare=prepare,
)
def jacobian(sheet: Sheet, F: Function) -> None:
    at, square = sheet.inputs.at, len(F.formula) == len(F.variables)
    key = "calculus.jacobian.problem-square" if square else "calculus.jacobian.problem"
    sheet.say(key, F=F.formula, x=list(F.variables))
    if at is not None:
        sheet.say("calculus.jacobian.problem-at", at=at)
    sheet.idea("calculus.jacobian.idea")
    sheet.heading("calculus.jacobian.title")
    derivatives = neat_jacobian(F.formula, F.variables)
    for i, formula in enumerate(F.formula):
        sheet.show(Math(f"∇F_{{{i + 1}}}"), Math("∇({F})", F=formula), derivatives.row(i).T)
    J = sheet.step("J", derivatives)
    if at is not None:
        sheet.heading("calculus.at-point")
        F(a := named("a", at))  # raises outside the domain, where the derivatives' formulas may still have values
        with at_kink():
            J = sheet.step("J_at", Function("J", J, F.variables)(a))
    if square:
        sheet.heading("calculus.determinant")
        via = []
        if len(J) == 2 and at is None:
            via = [Math("({a})({d}) - ({b})({c})", **dict(zip("abcd", J.value, strict=True)))]
        determinant = sheet.step("determinant", _determinant(J), slips=_slips(J), via=via)
        if at is not None:
            sheet.say("calculus.jacobian.singular" if is_zero(determinant) else "calculus.jacobian.regular")


def _slips(J: Term) -> dict[str, Any]:
    return {"products-added": lambda: J[0, 0] * J[1, 1] + J[0, 1] * J[1, 0]} if len(J) == 2 else {}


def _determinant(J: Term) -> Term:
    value = _expanded_determinant(J.value) if symbols_of(J.value) else (-1) ** len(J) * coefficients(J.value)[-1]
    if len(J) != 2 or symbols_of(J.value):
        return Term(value, "constant", (), J.exact)
    a, b, c, d = map(term, J.value)
    working = a * d - b * c
    return Term(value, working.operation, working.parts, J.exact)


@lru_cache(maxsize=32)
def _expanded_determinant(J: Matrix) -> sp.Expr:
    sizes = [[0 if entry == 0 else expansion(entry)[0] for entry in row] for row in J.tolist()]
    if prod(max(1, sum(row)) for row in sizes) > _MOST_PRODUCTS:
        raise PastLimit("calculus.jacobian.too-long", limit=_MOST_PRODUCTS)
    found = J.det(method="laplace")
    expanded = sp.expand(found)
    squares = {c**2: 1 - sp.sin(c.args[0]) ** 2 for c in J.atoms(sp.cos)}
    squares |= {c**2: 1 + sp.sinh(c.args[0]) ** 2 for c in J.atoms(sp.cosh)}
    return min(neat(expanded), sp.expand(expanded.subs(squares)), neat(found), key=sp.count_ops)
