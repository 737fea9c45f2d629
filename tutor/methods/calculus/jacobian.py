"""The Jacobian of a list of formulas, and its determinant."""

from functools import lru_cache
from math import prod

import sympy as sp

from tutor.algebra.analysis.short_derivatives import neat, neat_gradient, neat_jacobian
from tutor.algebra.formulas import Variables
from tutor.algebra.matrices.characteristic import coefficients
from tutor.errors import PastLimit
from tutor.methods.calculus.differentiating import unless_kink
from tutor.methods.shared.objective import FormulaInputs, numbered_variables
from tutor.notation.limits import expansion
from tutor.notation.values import symbols_of, vector
from tutor.worksheet import MAX_ROWS, Draw, Function, Input, Proposal, Sheet, Single, method
from tutor.worksheet.operations import is_zero, operation
from tutor.worksheet.rewriting import named, rewritten
from tutor.worksheet.terms import Entries, Matrix, Scalar, Vector

_MOST_PRODUCTS = 5_000


class Given(FormulaInputs):
    F = Input.formulas(aliases=("f",))
    at = Input.vector(symbol="a").optional()

    def check(self) -> None:
        if len(self.F) > MAX_ROWS:
            raise PastLimit("exercise.too-many-rows", limit=MAX_ROWS)
        self.x = self.variables_of([self.F], self.at, "at")


def variant(draw: Draw, size: int) -> Proposal:
    x = numbered_variables(size)
    rows = (
        draw.nonzero(2) * x[i] * draw.choice(x) + draw.nonzero(3) * x[(i + 1) % size] ** draw.integer(1, 3)
        for i in range(size)
    )
    return {"F": vector(rows), "at": draw.vector(size, 2)}


@method({"F": "[x1^2 + x2^2 - 4, x1*x2 - 1]", "at": "(2, 1)"}, variant)
class Jacobian(Sheet):
    given: Given
    J = Single(Matrix, "J(x)", asked=True, aliases=("jacobian", "jacobiana"))
    J_at = Single(Matrix, "J(a)", asked=True)
    determinant = Single(Scalar, "\\det J", asked=True, aliases=("det", "det(J)", "determinante"))

    def work(s) -> None:
        F, x, a = s.given.F, s.given.x, s.given.at
        s.heading("jacobian.title")
        for i, f in enumerate(F, 1):
            row = gradient(f, x)
            s.show(named(f"∇F_{{{i}}}", row), row)
        s.J = Matrix(neat_jacobian(F, x))
        if a is not None:
            s.heading("differentiating.at-point")
            Function("F", Vector(F), x)(a)  # raises outside the domain, where J's formulas may still have values
            s.J_at = unless_kink(Function("J", s.J, x), a)
        if len(F) == len(x):
            s.heading("jacobian.determinant")
            s.M = s.J if a is None else s.J_at
            s.determinant = determinant(s.M)
            if a is not None:
                s.say("jacobian.singular", is_zero(s.determinant))

    def state(s) -> None:
        F, x = s.given.F, s.given.x
        s.say("jacobian.problem", len(F) == len(x), F=F, x=list(x))
        if s.given.at is not None:
            s.say("jacobian.problem-at", at=s.given.at.value)


def determinant(J: Matrix) -> Scalar:
    """With its working, if there are only two products."""
    M = J.value
    value = expanded(M) if symbols_of(M) else (-1) ** M.rows * coefficients(M)[-1]
    found = Scalar(value, exact=J.exact)
    if M.rows != 2:
        return found
    a, b, c, d = map(Scalar, M)
    return rewritten(crossed(a, b, c, d) if symbols_of(M) else a * d - b * c, found)


@operation("({a})({d}) - ({b})({c})")
def crossed(a: Scalar, b: Scalar, c: Scalar, d: Scalar) -> Scalar:
    """Formulas need the brackets."""
    return a * d - b * c


@lru_cache(maxsize=32)
def expanded(J: Entries) -> sp.Expr:
    """The determinant of a matrix of formulas, in the shortest of a few forms."""
    sizes = [[0 if entry == 0 else expansion(entry)[0] for entry in row] for row in J.tolist()]
    if prod(max(1, sum(row)) for row in sizes) > _MOST_PRODUCTS:
        raise PastLimit("jacobian.too-long", limit=_MOST_PRODUCTS)
    found = J.det(method="laplace")
    flat = sp.expand(found)
    squares = {c**2: 1 - sp.sin(c.args[0]) ** 2 for c in J.atoms(sp.cos)}
    squares |= {c**2: 1 + sp.sinh(c.args[0]) ** 2 for c in J.atoms(sp.cosh)}
    return min(neat(flat), sp.expand(flat.subs(squares)), neat(found), key=sp.count_ops)


@operation("∇({f})")
def gradient(f: sp.Expr, x: Variables) -> Vector:
    return Vector(neat_gradient(f, x))


def products_added(s: Jacobian) -> Scalar | None:
    return s.M[0, 0] * s.M[1, 1] + s.M[0, 1] * s.M[1, 0] if len(s.M) == 2 else None


Jacobian.determinant.slip("products-added", products_added)
