"""Roots, eigenvalues, kernels and solvers in floats, for where no exact form can be read or found."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, TypeAlias

import mpmath
import sympy as sp

from tutor.algebra.matrices.fields import has_floats
from tutor.algebra.noise import NOISE, ROUNDING, from_complex, is_noise
from tutor.algebra.readable import to_float
from tutor.notation.values import Matrix, entries

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray
    from scipy.sparse import sparray, spmatrix
    from scipy.sparse.linalg import LinearOperator

Array: TypeAlias = "NDArray[np.float64] | NDArray[np.complex128]"
Operator: TypeAlias = "Array | sparray | spmatrix | LinearOperator"
"""Whatever multiplies a vector of floats."""
Solver: TypeAlias = Callable[[Array], Array]

DIGITS = 40


def to_array(A: Matrix) -> Array:
    """A NumPy array of the same shape, real if it can be."""
    import numpy as np

    array = np.array([complex(entry) for entry in A.flat()]).reshape(A.shape)
    if not np.isfinite(array).all():
        raise OverflowError
    return array if array.imag.any() else array.real


def matrix_noise(A: Matrix) -> float:
    """A float no larger than this counts as 0 beside the entries of A, even after an elimination."""
    return 10 * NOISE * max(abs(complex(z)) for z in entries(A))


def _precisely(z: sp.Expr) -> mpmath.mpc:
    return mpmath.mpc(*(mpmath.mpf(part) for part in z.evalf(mpmath.mp.dps).as_real_imag()))


def roots(q: list[sp.Expr]) -> list[sp.Expr]:
    """Those of a monic polynomial with no repeated root, to `DIGITS` digits however long the coefficients are."""
    longest = max(max(abs(r.p), r.q).bit_length() // 3 for c in q for r in (sp.S.One, *c.atoms(sp.Rational)))
    digits = DIGITS + 20 + 2 * min(longest, 200)
    with mpmath.workdps(digits):
        falling = list(map(_precisely, q))
        try:
            found = mpmath.polyroots(falling, maxsteps=200, cleanup=False, extraprec=4 * digits)
        except mpmath.libmp.NoConvergence:
            companion = mpmath.matrix([[-c for c in falling[1:]], *sp.eye(len(q) - 2, len(q) - 1).tolist()])
            found = mpmath.eig(companion, right=False)
        parts = [[part if abs(part) > abs(z) / 10**DIGITS else 0 for part in (z.real, z.imag)] for z in found]
        return [sp.Float(real, DIGITS) + sp.Float(imaginary, DIGITS) * sp.I for real, imaginary in parts]


def eigenvalues(A: Matrix, hermitian: bool) -> list[tuple[sp.Expr, int]]:
    """With their multiplicities. Those that only noise sets apart are one, and a part that is only noise is 0.

    Rounding splits an eigenvalue with a Jordan block of order m by its m-th root. So where the eigenvalues of an
    exact matrix come that close, they are found again with m times the digits.
    """
    import numpy as np

    array, n = to_array(A), A.rows
    size = float(abs(array).max())
    values = (np.linalg.eigvalsh if hermitian else np.linalg.eigvals)(array).tolist()
    gaps = (abs(z - w) for i, z in enumerate(values) for w in values[:i])
    if not (hermitian or has_floats(A)) and any(gap <= 2 * size * ROUNDING ** (1 / n) for gap in gaps):
        with mpmath.workdps(18 * n):
            precise = mpmath.matrix([list(map(_precisely, row)) for row in A.tolist()])
            values = list(map(complex, mpmath.eig(precise, right=False)))
    clusters: list[list[complex]] = []
    for z in values:
        if near := next((zs for zs in clusters if is_noise(zs[0] - z, 10 * n * size, ROUNDING)), None):
            near.append(z)
        else:
            clusters.append([z])
    return [(to_float(from_complex(sum(zs) / len(zs), ROUNDING * n * size)), len(zs)) for zs in clusters]


def nullities(A: Matrix, eigenvalue: sp.Expr, multiplicity: int) -> tuple[int, ...]:
    """dim ker (A - λI)^k for k = 1, 2, ..., until it is the multiplicity."""
    import numpy as np

    array = to_array(A)
    B = (array - complex(eigenvalue) * np.eye(A.rows)) / (abs(array).max() or 1)
    found = [0]
    while found[-1] < multiplicity:
        nullity = A.rows - int(np.linalg.matrix_rank(np.linalg.matrix_power(B, len(found)), tol=NOISE))
        found.append(min(max(nullity, found[-1] + 1), multiplicity))
    return tuple(found[1:])


def kernel(B: Matrix, dimension: int) -> tuple[Matrix, ...]:
    """A basis of a kernel of known dimension. Each vector has a 1 where the others have 0."""
    import numpy as np

    basis = np.linalg.svd(to_array(B))[2][-dimension:].conj()
    for k in range(dimension):
        pivot = (abs(basis[k]) >= (1 - NOISE) * abs(basis[k]).max()).argmax()
        row = basis[k] / basis[k, pivot]
        basis -= np.outer(basis[:, pivot], row)
        basis[k] = row
    return tuple(Matrix([to_float(from_complex(entry, 10 * ROUNDING)) for entry in v]) for v in basis.tolist())


def factorised(M: Array | sparray | spmatrix, triangular: bool = False) -> Solver:
    """Solves M z = r in floating point. A triangular M is left as it is, so that nothing fills in.

    A singular M raises `RuntimeError`.
    """
    from scipy import sparse
    from scipy.sparse.linalg import splu

    in_order = {"permc_spec": "NATURAL", "diag_pivot_thresh": 0} if triangular else {}
    lu = splu(sparse.csc_matrix(M), **in_order)
    if M.dtype.kind == "c":
        return lu.solve
    return lambda r: lu.solve(r.real) + 1j * lu.solve(r.imag) if r.dtype.kind == "c" else lu.solve(r)
