"""The characteristic polynomial of a square matrix of numbers."""

from functools import lru_cache

import sympy as sp

from tutor.algebra.matrices.elimination import determinant, product, rank
from tutor.algebra.matrices.fields import is_rational, over_field, over_ring, tractable
from tutor.algebra.matrices.floating import to_array
from tutor.algebra.noise import NOISE, from_complex
from tutor.algebra.readable import tidy
from tutor.notation.values import Matrix


@lru_cache(maxsize=256)
def coefficients(A: Matrix) -> tuple[sp.Expr, ...]:
    """Those of the monic characteristic polynomial det(λI - A), from the highest power down."""
    if (exact := over_field(A)) is not None or (exact := over_ring(A)) is not None:
        return tuple(tidy(exact.domain.to_sympy(c)) for c in exact.charpoly())
    found, M = [sp.S.One], A
    for k in range(1, A.rows + 1):  # Faddeev and LeVerrier
        found.append(tidy(-M.trace() / k))
        M = product(A, M + found[-1] * sp.eye(A.rows)) if k < A.rows else M
    return tuple(found)


@lru_cache(maxsize=64)
def tractable_determinant(A: Matrix) -> sp.Expr:
    """As the last coefficient, which stays short. In floats where A is not `tractable`, and 0 if its rank is short."""
    if tractable(A) is A:
        return determinant(A) if is_rational(A) else tidy((-1) ** A.rows * coefficients(A)[-1])
    import numpy as np

    d = complex(np.linalg.det(to_array(tractable(A)).astype(complex)))
    return from_complex(d * (rank(A) == A.rows), NOISE * abs(d))
