"""Gauss-Newton: each direction solves the least-squares problem of the linearised residuals."""

from typing import Any

import sympy as sp

from tutor.algebra import formulas
from tutor.algebra.matrices.elimination import echelon
from tutor.algebra.readable import tidy
from tutor.methods.descent.problem import Problem
from tutor.methods.descent.scheme import Direction, descent_method
from tutor.methods.descent.squares import Squares
from tutor.methods.descent.systems import solution, system
from tutor.methods.objective import numbered_variables
from tutor.notation.values import Matrix, each, vector
from tutor.worksheet import (
    Declared,
    Draw,
    Function,
    Message,
    Quantity,
    Sheet,
    Term,
    adjoint,
    dot,
    identity,
    term,
)
from tutor.worksheet.loop import bare

LINEARISATION = (
    Declared("r", "r(x)"),
    Declared("J", "J(x)", aliases=("jacobian", "jacobiana")),
    Declared("r_*", asked=True, aliases=("r(x_*)",), vital=True),
    Declared("J_*", asked=True, aliases=("J(x_*)",), vital=True),
)


class Linearised(Direction):
    """Finds f and g from r and J, which it keeps for the direction."""

    theory = "residual"
    needs_residuals = True

    def __init__(self, sheet: Sheet, problem: Problem) -> None:
        assert problem.squares is not None
        self.squares: Squares = problem.squares
        self.residuals: Any = self.squares.r
        self.jacobian: Any = self.squares.J
        if self.squares.is_written:
            x, write = problem.objective.variables, sheet.given if sheet.inputs.has("residuals") else sheet.step
            self.residuals = Function("r", write("r", self.squares.residuals.formulas), x)
            self.jacobian = Function("J", sheet.step("J", formulas.jacobian(self.residuals.formula, x)), x, True)
        super().__init__(sheet, problem)
        weight = self.squares.tikhonov
        self.tikhonov: Quantity = term(weight) if self.inputs.tolerance is None else float(weight)
        self.is_regularised = bool(weight)

    def evaluate(self, k: int, x: Quantity) -> tuple[Quantity, Quantity]:
        step, weight, ask = self.sheet.step, self.tikhonov, None if k < (self.inputs.iterations or 1) else False
        r = self.r = step(f"r_{k}", self.residuals(x), ask=ask)
        J = self.J = step(f"J_{k}", self.jacobian(x), ask=ask)
        f, g = dot(r, r) / 2, adjoint(J) @ r
        if self.is_regularised:
            f, g = f + weight * dot(x, x) / 2, g + weight * x
        f = step(f"f_{k}", f, also=[lambda: self.problem.objective.f(x)])
        return f, step(f"g_{k}", g, also=[lambda: self.gradient(x)], slips={"tikhonov-dropped": lambda: adjoint(J) @ r})

    def normal_matrix(self) -> Quantity:
        """J'J, regularised if f is."""
        M = adjoint(self.J) @ self.J
        self.sheet.show(M)
        return M + self.tikhonov * identity(M) if self.is_regularised else M

    def stacked(self, x: Quantity) -> tuple[Any, Any]:
        """J and r in floats, with the rows that stand for Tikhonov's term."""
        import numpy as np

        J, r, x = (bare(one) if isinstance(one, Term) else one for one in (self.J, self.r, x))
        J, root = J.reshape(len(r), len(x)), float(self.tikhonov) ** 0.5
        if not np.isfinite(J).all():
            raise OverflowError
        return (np.vstack([J, root * np.eye(len(x))]), np.append(r, root * x)) if root else (J, r)


class GaussNewton(Linearised):
    def direction(self, k: int, x: Quantity, g: Quantity) -> Quantity:
        sheet = self.sheet
        if sheet.bare:
            return self.in_floats(x)
        M = self.normal_matrix()
        lead, d = system(sheet, M, g), solution(M, -g)
        if d is None:
            lead, d = Message("fitting.least-norm"), _least_norm(M, -g)
        if not d.exact:
            d = term(self.in_floats(x))
        slips = {"newton-sign": lambda: -d, "antigradient": lambda: -g, "multiplied-not-solved": lambda: -(M @ g)}
        also = [lambda: _least_norm(M, -(adjoint(self.J) @ self.r + self.tikhonov * x)), lambda: solution(M, -g)]
        return sheet.step(f"d_{k}", d, lead=lead, slips=slips, also=also)

    def in_floats(self, x: Quantity) -> Any:
        """From J itself: the normal equations would square its condition number."""
        import numpy as np

        J, r = self.stacked(x)
        return np.linalg.lstsq(J, -r, rcond=None)[0]


def _least_norm(M: Term, b: Term) -> Term:
    """The solution of least norm of M d = b, for a symmetric M, is the one in the span of its columns."""
    A = each(tidy, M.value)
    if not (pivots := echelon(A)[1]):
        return term(0 * b.value)
    C = term(Matrix(A[:, list(pivots)]))
    return term((C @ solution(adjoint(C) @ M @ C, adjoint(C) @ b)).value)


def variant(draw: Draw, size: int, damping: int = 0) -> dict[str, Any]:
    """One residual for each variable and one that couples them, with constants that make the first step whole."""
    x, x0, d = numbered_variables(size), draw.vector(size, 2), draw.vector(size, 1)
    i, j = draw.shuffled(range(size))[:2]
    shapes = vector([*x, draw.choice((x[i] * x[j], x[i] ** 2 - x[j], x[i] ** 2 + x[j]))])
    at = dict(zip(x, x0, strict=True))
    J = shapes.jacobian(x).xreplace(at)
    r = -J * d - damping * d.col_join(sp.zeros(1)) + draw.integer(-1, 1) * vector([*-J[-1, :], 1])
    return {"residuals": list(shapes - shapes.xreplace(at) + r), "x0": x0, "iterations": 1}


GAUSS_NEWTON = descent_method(
    "gauss-newton",
    GaussNewton,
    step=1,
    steps=LINEARISATION,
    example={"residuals": "[x1 - 1, x2 - 1, x1*x2 - 2]", "x0": "(1, 1)", "iterations": 2},
    variant=variant,
)
