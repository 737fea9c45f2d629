"""Matrices with orthonormal columns."""

from tutor.algebra.matrices.entries import upper
from tutor.worksheet import Condition, equals
from tutor.worksheet.operations import adjoint, identity
from tutor.worksheet.rewriting import rewritten
from tutor.worksheet.terms import Matrix


def orthonormal(Q: Matrix) -> Condition:
    return equals(adjoint(Q) @ Q, identity(Q.shape[1]))


def triangle(Q: Matrix, A: Matrix) -> Matrix:
    """The R that goes with Q."""
    R = adjoint(Q) @ A
    return rewritten(R, Matrix(upper(R.value), exact=R.exact))
