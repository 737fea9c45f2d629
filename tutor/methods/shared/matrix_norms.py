"""Norms of vectors and matrices, with their working."""

from tutor.algebra.matrices.structure import modulus
from tutor.worksheet.operations import maximum, sqrt, total
from tutor.worksheet.rewriting import is_complex
from tutor.worksheet.terms import Matrix, Scalar, Vector


def length(x: Vector, start: int = 0) -> Scalar:
    """The 2-norm from an entry on, as the root of a sum of squares."""
    return sqrt(total((abs(z) if is_complex(z) else z) ** 2 for z in list(x)[start:]))


def norm_inf(A: Matrix) -> Scalar:
    """The largest sum of the moduli in a row, with each sum written out."""
    sums = [total(Scalar(modulus(z)) for z in row) for row in A.value.tolist()]
    return maximum(*sums) if len(sums) > 1 else sums[0]
