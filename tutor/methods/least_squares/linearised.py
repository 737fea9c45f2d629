"""A descent on residuals, which finds f and g from r and its Jacobian J."""

import sympy as sp

from tutor.algebra import formulas
from tutor.methods.shared.descent import Descent, RuleInputs
from tutor.methods.shared.objective import numbered_variables
from tutor.methods.shared.residuals import Squares
from tutor.notation.values import vector
from tutor.worksheet import Draw, Family, Function, Input, Proposal, Single
from tutor.worksheet.operations import adjoint, dot, finite, identity
from tutor.worksheet.rewriting import constant, repeated
from tutor.worksheet.terms import Array, Matrix, Vector


class LinearisedInputs(RuleInputs):
    residuals = Input.formulas().optional()
    model = Input.formula().optional()
    data = Input.table().optional()
    response = Input.formula().optional()
    squares: Squares


def variant(draw: Draw, size: int, damping: int = 0) -> Proposal:
    """One residual for each variable and one that couples them, with constants that make the first step whole."""
    x, x0, d = numbered_variables(size), draw.vector(size, 2), draw.vector(size, 1)
    i, j = draw.shuffled(range(size))[:2]
    shapes = vector([*x, draw.choice((x[i] * x[j], x[i] ** 2 - x[j], x[i] ** 2 + x[j]))])
    at = dict(zip(x, x0, strict=True))
    J = shapes.jacobian(x).xreplace(at)
    r = -J * d - damping * d.col_join(sp.zeros(1)) + draw.integer(-1, 1) * vector([*-J[-1, :], 1])
    return {"residuals": list(shapes - shapes.xreplace(at) + r), "x0": x0, "iterations": 1}


class Linearised(Descent):
    """`weight` is that of Tikhonov's term, if there is one."""

    given: LinearisedInputs
    residuals = Single(Vector, "r(x)", name="r")
    jacobian = Single(Matrix, "J(x)", name="J", aliases=("jacobian", "jacobiana"))
    r = Family(Vector, asked=True, aliases=("r(x_*)",), vital=True)
    J = Family(Matrix, asked=True, aliases=("J(x_*)",), vital=True)
    r_at: Function[Vector]
    J_at: Function[Matrix]
    theory = "linearised.theory"

    def differentiate(s) -> None:
        squares, x = s.given.squares, s.given.squares.variables
        s.weight = constant(s.given.tikhonov) if squares.weight else None
        if s.given.sampled:
            s.r_at, s.J_at = squares.r, squares.J
        else:
            r = Vector(squares.residuals)
            s.residuals = repeated(r) if s.given.has("residuals") else r
            s.jacobian = Matrix(formulas.jacobian(s.residuals.value, x))
            s.r_at, s.J_at = Function("r", s.residuals, x), Function("J", s.jacobian, x)
        super().differentiate()

    def evaluate(s, k: int) -> None:
        x, r, J = s.x[k], s.r, s.J
        r[k] = s.r_at(x)
        J[k] = s.J_at(x)
        f, g = dot(r[k], r[k]) / 2, adjoint(J[k]) @ r[k]
        if s.weight is not None:
            f, g = f + s.weight * dot(x, x) / 2, g + s.weight * x
        s.f[k] = f
        s.g[k] = g

    def normal_matrix(s, k: int) -> Matrix:
        """J'J, regularised if f is."""
        s.show(M := adjoint(s.J[k]) @ s.J[k])
        return M if s.weight is None else M + s.weight * identity(M)

    def arrays(s, k: int) -> tuple[Array, Array]:
        """J and r in floats, with the rows that stand for Tikhonov's term."""
        import numpy as np

        J, r, x = finite(Matrix.floating(s.J[k].floats)).floats, s.r[k].floats, s.x[k].floats
        if s.weight is None:
            return J, r
        root = float(s.weight) ** 0.5
        return np.vstack([J, root * np.eye(len(x))]), np.append(r, root * x)


for step in (Linearised.r, Linearised.J):
    step.asked_if(lambda s, k: k < (s.given.iterations or 1))
Linearised.f.also(lambda s, k: s.given.objective.f(s.x[k]))
Linearised.g.also(lambda s, k: s.grad(s.x[k]))
Linearised.g.slip("tikhonov-dropped", lambda s, k: adjoint(s.J[k]) @ s.r[k])
