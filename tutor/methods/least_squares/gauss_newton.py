"""Gauss-Newton: each direction solves the least-squares problem of the linearised residuals."""

from tutor.algebra.matrices.elimination import pseudoinverse
from tutor.methods.least_squares.linearised import Linearised, LinearisedInputs, variant
from tutor.methods.shared.descent import show_system
from tutor.methods.shared.line import step_input
from tutor.worksheet import method
from tutor.worksheet.operations import adjoint, inexact, kernel, solve
from tutor.worksheet.rewriting import constant
from tutor.worksheet.terms import Matrix, Vector


class Given(LinearisedInputs):
    step = step_input(1)


@method({"residuals": "[x1 - 1, x2 - 1, x1*x2 - 2]", "x0": "(1, 1)", "iterations": 2}, variant)
class GaussNewton(Linearised):
    given: Given
    M: Matrix

    def direction(s, k: int) -> Vector:
        return least_squares(s, k, s.g[k])


@kernel
def least_squares(s: GaussNewton, k: int, g: Vector) -> Vector:
    s.M = s.normal_matrix(k)
    show_system(s, s.M, g)
    d = solve(s.M, -g)
    s.lead("gauss_newton.least-norm" if d is None else "descent.elimination")
    d = least_norm(s.M, -g) if d is None else d
    return d if d.exact else inexact(from_jacobian(s, k, g))


@least_squares.in_floats
def from_jacobian(s: GaussNewton, k: int, g: Vector) -> Vector:
    """The normal equations would square the condition number of J."""
    import numpy as np

    J, r = s.arrays(k)
    return Vector.floating(np.linalg.lstsq(J, -r, rcond=None)[0])


def least_norm(M: Matrix, b: Vector) -> Vector:
    return constant(Matrix(pseudoinverse(M.value), exact=M.exact) @ b)


GaussNewton.d.also(lambda s, k: least_norm(s.M, -(adjoint(s.J[k]) @ s.r[k] + s.given.tikhonov * s.x[k])))
GaussNewton.d.also(lambda s, k: solve(s.M, -s.g[k]))
GaussNewton.d.slip("newton-sign", lambda s, k: -s.d[k])
GaussNewton.d.slip("antigradient", lambda s, k: -s.g[k])
GaussNewton.d.slip("multiplied-not-solved", lambda s, k: -(s.M @ s.g[k]))
