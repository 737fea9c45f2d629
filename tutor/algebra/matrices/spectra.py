"""Eigenvalues, eigenvectors and the spectral radius of a square matrix of numbers.

An eigenvalue is a rational or a readable radical where it can be, else root(p, k) if it is a real root of a rational
polynomial, and else a float. Multiplicities are exact whenever the entries lie in a small number field.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import sympy as sp
from flint import fmpq, fmpq_poly
from sympy.polys.matrices import DomainMatrix

from tutor.algebra.equality import equal, is_zero, sign
from tutor.algebra.matrices import floating
from tutor.algebra.matrices.characteristic import coefficients
from tutor.algebra.matrices.definiteness import is_hermitian
from tutor.algebra.matrices.elimination import null_space, product
from tutor.algebra.matrices.fields import has_floats, over_field, over_ring
from tutor.algebra.noise import from_complex
from tutor.algebra.readable import is_readable, tidy, to_float
from tutor.notation.values import Matrix, each, symbol

LAMBDA = symbol("lambda")

_LARGEST_NORM = 36
"""Factoring over a number field costs as much as factoring a rational polynomial of both degrees multiplied."""


class Eigenvalue(NamedTuple):
    """`factor` is the monic factor of the characteristic polynomial that it is a root of, where that is known."""

    value: sp.Expr
    multiplicity: int
    modulus: sp.Expr
    factor: sp.Expr | None = None

    @property
    def is_explicit(self) -> bool:
        """Whether exact arithmetic on the value stays readable."""
        return not self.value.has(sp.Float, sp.CRootOf)


def polynomial(falling: Sequence[sp.Expr]) -> sp.Expr:
    """The polynomial in λ with these coefficients, from the highest power down."""
    return sp.Add(*(c * LAMBDA**k for k, c in enumerate(reversed(falling))))


@lru_cache(maxsize=64)
def characteristic(A: Matrix) -> sp.Expr:
    """det(λI - A)."""
    return polynomial(coefficients(A))


@lru_cache(maxsize=256)
def eigenvalues(A: Matrix, isolate: bool = True) -> tuple[Eigenvalue, ...]:
    """The distinct eigenvalues, by falling real and then imaginary part.

    Without `isolate`, floats stand for each root(p, k). SymPy can take minutes to set close roots apart.
    """
    if has_floats(A):
        found = _in_floats(A)
    elif (factors := _factors(A)) is not None:
        hermitian = is_hermitian(A)
        found = [_eigenvalue(z, power, polynomial(q)) for q, power in factors for z in _roots(q, hermitian, isolate)]
    else:
        found = _by_blocks(A)
    return tuple(sorted(found, key=lambda e: _place(e.value), reverse=True))


def repeated_eigenvalues(A: Matrix) -> list[sp.Expr]:
    """The values in the same order, each as often as its multiplicity."""
    return [e.value for e in eigenvalues(A) for _ in range(e.multiplicity)]


def spectral_radius(A: Matrix) -> sp.Expr:
    """The largest modulus of an eigenvalue; of equal ones, the one with the plainest form."""
    moduli = [e.modulus for e in eigenvalues(A)]
    largest = max(map(to_float, moduli))
    tied = [modulus for modulus in moduli if to_float(modulus) == largest]
    exact = sorted((m for m in tied if not m.is_Float), key=lambda m: (m.has(sp.CRootOf), sp.count_ops(m)))
    return max(
        exact, key=lambda modulus: sp.Float(modulus.evalf(floating.DIGITS), floating.DIGITS - 5), default=largest
    )


@lru_cache(maxsize=256)
def shifted(A: Matrix, shift: sp.Expr) -> Matrix:
    return Matrix(A.rows, A.cols, lambda i, j: tidy(A[i, j] - shift) if i == j else A[i, j])


@lru_cache(maxsize=256)
def nullities(A: Matrix, eigenvalue: Eigenvalue) -> tuple[int, ...]:
    """dim ker (A - λI)^k for k = 1, 2, ..., until it is the multiplicity. The first is the geometric multiplicity."""
    if eigenvalue.multiplicity == 1:
        return (1,)
    if eigenvalue.factor is None and not eigenvalue.is_explicit:
        return floating.nullities(A, eigenvalue.value, eigenvalue.multiplicity)
    if eigenvalue.is_explicit:
        B, conjugates = shifted(A, eigenvalue.value), 1
    else:  # the roots of one irreducible factor q have like blocks, and share ker q(A) equally
        q = sp.Poly(eigenvalue.factor, LAMBDA).all_coeffs()
        B, conjugates = at_matrix(q, A), len(q) - 1
    found, power = [len(null_space(B)) // conjugates], B
    while found[-1] < eigenvalue.multiplicity:
        power = product(power, B)
        found.append(len(null_space(power)) // conjugates)
    return tuple(found)


def at_matrix(falling: Sequence[sp.Expr], A: Matrix) -> Matrix:
    """The polynomial with these coefficients, from the highest power down, at a matrix."""
    if (both := over_ring(Matrix([*A, *falling]))) is not None:
        flat, n = both.to_list_flat(), A.rows
        B = DomainMatrix.from_list_flat(flat[: n * n], (n, n), both.domain)
        horner, identity = DomainMatrix.zeros((n, n), both.domain, fmt="dense"), B**0
        for c in flat[n * n :]:
            horner = horner * B + identity * c
        return each(tidy, Matrix(horner.to_Matrix()))
    total = Matrix(sp.zeros(A.rows))
    for c in falling:
        total = shifted(product(total, A), -c)
    return total


@lru_cache(maxsize=256)
def eigenvectors(A: Matrix, eigenvalue: Eigenvalue) -> tuple[Matrix, ...]:
    """A basis of the eigenspace, not orthogonal in general: exact for an explicit eigenvalue, else in floats."""
    if eigenvalue.is_explicit:
        return tuple(null_space(shifted(A, eigenvalue.value)))
    return floating.kernel(shifted(A, to_float(eigenvalue.value)), nullities(A, eigenvalue)[0])


def _factors(A: Matrix) -> list[tuple[list[sp.Expr], int]] | None:
    """The monic factors of the characteristic polynomial and their powers; a repeated factor is irreducible."""
    if (exact := over_field(A)) is None:
        return None
    field, p = exact.domain, sp.Poly(exact.charpoly(), LAMBDA, domain=exact.domain)
    if all(c.is_Rational for c in coefficients(A)):
        factors = sp.Poly(coefficients(A), LAMBDA, domain=sp.QQ).factor_list()[1]
        if not field.is_QQ and any(power > 1 and q.degree() > 1 for q, power in factors):
            factors = p.factor_list()[1]
    elif A.rows * (field.mod.degree() if field.is_AlgebraicField else 2) <= _LARGEST_NORM:
        factors = p.factor_list()[1]
    else:
        return None
    return [([tidy(c) for c in q.monic().all_coeffs()], power) for q, power in factors]


def _roots(q: list[sp.Expr], all_real: bool, isolate: bool) -> list[sp.Expr]:
    """The roots of a monic polynomial with no repeated root."""
    radicals = _radicals(q)
    if radicals and all(map(is_readable, radicals)) or len(q) == 2:
        return radicals
    is_rational = all(c.is_Rational for c in q)
    if is_rational and not isolate:
        with_multiplicities = fmpq_poly([fmpq(c.p, c.q) for c in reversed(q)]).complex_roots()
        return [from_complex(complex(z)) for z in sp.flatten(with_multiplicities)[::2]]
    real = sp.Poly(q, LAMBDA).real_roots(radicals=False) if is_rational else []
    if len(real) == len(q) - 1:
        return real
    others = sorted(floating.roots(q), key=lambda z: abs(sp.im(z)))[len(real) :]
    return real + [sp.re(z) if all_real else z for z in others]


def _radicals(q: list[sp.Expr]) -> list[sp.Expr]:
    """The roots where square roots or one cube root give them, after a shift of the variable; else none."""
    degree = len(q) - 1
    centre = tidy(-q[1] / degree)
    if degree == 1:
        return [centre]
    if degree == 2:
        offset = _square_root(tidy(q[1] ** 2 - 4 * q[2])) / 2
        return [tidy(centre + offset), tidy(centre - offset)]
    if degree > 4 or not all(c.is_Rational for c in q):
        return []
    depressed = sp.Poly(q, LAMBDA, domain=sp.QQ).shift(centre).all_coeffs()
    if degree == 3 and depressed[2] == 0:
        root, turn = sp.real_root(-depressed[3], 3), (sp.sqrt(3) * sp.I - 1) / 2
        return [tidy(centre + root * turn**k) for k in range(3)]
    if degree == 4 and depressed[3] == 0:
        return [tidy(centre + side * _square_root(z)) for z in _radicals(depressed[::2]) for side in (1, -1)]
    return []


def _square_root(z: sp.Expr) -> sp.Expr:
    """A square root, with its real and imaginary parts apart."""
    a, b = (tidy(part) for part in z.as_real_imag()) if z.has(sp.I) else (z, sp.S.Zero)
    if is_zero(b):
        return tidy(sp.sqrt(a)) if sign(a) >= 0 else tidy(sp.I * sp.sqrt(-a))
    modulus = tidy(sp.sqrt(tidy(a * a + b * b)))
    return tidy(sp.sqrt(tidy(2 * modulus + 2 * a)) / 2 + sign(b) * sp.I * sp.sqrt(tidy(2 * modulus - 2 * a)) / 2)


def _eigenvalue(z: sp.Expr, multiplicity: int, factor: sp.Expr | None = None) -> Eigenvalue:
    if z.has(sp.Float):
        return Eigenvalue(to_float(z), multiplicity, to_float(abs(z)), factor)
    modulus = tidy(sp.sqrt(tidy(z * z.conjugate()))) if z.has(sp.I) else sign(z) * z
    return Eigenvalue(z, multiplicity, modulus if is_readable(modulus) else to_float(modulus), factor)


def _by_blocks(A: Matrix) -> list[Eigenvalue]:
    """With no field to factor over: the diagonal blocks of a reducible matrix, or formulas up to order 2, or floats."""
    blocks = [A.extract(rows, rows) for rows in A.strongly_connected_components()]
    if len(blocks) > 1:
        found = [e for block in blocks for e in eigenvalues(block)]
    elif A.rows <= 2 and all(map(is_readable, roots := _radicals(list(coefficients(A))))):
        found = [_eigenvalue(z, 1) for z in roots]
    else:
        return _in_floats(A)
    counts: dict[sp.Expr, int] = {}
    for e in found:
        same = next((z for z in counts if equal(z, e.value)), e.value)
        counts[same] = counts.get(same, 0) + e.multiplicity
    return [_eigenvalue(z, count) for z, count in counts.items()]


def _in_floats(A: Matrix) -> list[Eigenvalue]:
    return [_eigenvalue(z, count) for z, count in floating.eigenvalues(A, is_hermitian(A))]


def _place(z: sp.Expr) -> tuple[sp.Expr, ...]:
    """Real and imaginary parts in double precision, so that equal ones tie; then the real part more finely."""
    real, imaginary = z.evalf(floating.DIGITS).as_real_imag()
    return to_float(real), to_float(imaginary), real
