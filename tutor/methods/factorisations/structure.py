"""The ∞-norm of a matrix, with its working."""

from functools import reduce
from operator import add

from tutor.algebra.matrices.structure import modulus
from tutor.notation.values import Matrix
from tutor.worksheet import Term, maximum, term


def norm_inf(A: Matrix) -> Term:
    """The largest sum of the moduli in a row, with each sum written out."""
    sums = [reduce(add, (term(modulus(z)) for z in row)) for row in A.tolist()]
    return maximum(*sums) if len(sums) > 1 else sums[0]
