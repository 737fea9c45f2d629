"""The sufficient conditions for the convergence of Jacobi and Gauss-Seidel, read off A."""

from functools import lru_cache

import sympy as sp

from tutor.algebra.equality import is_zero, sign
from tutor.algebra.matrices.definiteness import is_positive_definite
from tutor.algebra.matrices.spectra import spectral_radius
from tutor.algebra.matrices.structure import is_dominant, is_reducible, is_weakly_dominant, modulus, off_diagonal_sums
from tutor.notation.values import Matrix
from tutor.worksheet import Declared, Message, Sheet, solve, term

CONDITIONS = ("dominant", "weakly_dominant", "irreducible", "positive_definite", "stein_rosenberg", "tridiagonal")
CONDITION_STEPS = (
    *(Declared(name, f"\\text{{{name}}}") for name in CONDITIONS),
    Declared("rho_jacobi", "ρ_J"),
    Declared("rho_gauss_seidel", "ρ_{\\text{GS}}"),
)


def kept_part(A: Matrix, name: str) -> Matrix:
    """M: the diagonal of A for Jacobi, and its lower triangle for Gauss-Seidel."""
    return Matrix(A.rows, A.rows, lambda i, j: A[i, j] if i == j or (j < i and name == "gauss-seidel") else 0)


@lru_cache(maxsize=32)
def iteration_matrix(A: Matrix, name: str) -> Matrix:
    M = kept_part(A, name)
    return solve(term(M), term(M - A)).value  # type: ignore[union-attr]


@lru_cache(maxsize=32)
def _conditions(A: Matrix) -> dict[str, bool]:
    places = [(i, j) for i in range(A.rows) for j in range(A.rows)]
    holds = (
        is_dominant(A),
        is_weakly_dominant(A),
        not is_reducible(A),
        is_positive_definite(A),
        all(not entry.has(sp.I) and sign(entry) >= 0 for entry in iteration_matrix(A, "jacobi")),
        all(is_zero(A[i, j]) for i, j in places if abs(i - j) > 1),
    )
    return dict(zip(CONDITIONS, holds, strict=True))


def write_conditions(sheet: Sheet, A: Matrix, name: str) -> None:
    sheet.heading("equations.conditions")
    holds = _conditions(A)
    if sheet.narrating:
        rows = [(i + 1, modulus(A[i, i]), rest) for i, rest in enumerate(off_diagonal_sums(A))]
        sheet.table(("i", "|a_{ii}|", Message("equations.off-diagonal")), rows)
    for condition, value in holds.items():
        sheet.step(condition, value, lead=Message(f"equations.holds.{condition}"))
    if sheet.narrating:
        for reason in _reasons(A, name, holds) or ["none"]:
            sheet.say(f"equations.because.{reason}")
    if holds["tridiagonal"] or holds["stein_rosenberg"]:
        sheet.say(f"equations.compared.{'tridiagonal' if holds['tridiagonal'] else 'stein_rosenberg'}")
        for one in ("jacobi", "gauss-seidel"):
            sheet.step(f"rho_{one.replace('-', '_')}", spectral_radius(iteration_matrix(A, one)))


def _reasons(A: Matrix, name: str, holds: dict[str, bool]) -> list[str]:
    reasons = []
    if holds["dominant"]:
        reasons.append("dominant")
    elif holds["weakly_dominant"] and holds["irreducible"]:
        reasons.append("irreducible")
    if is_dominant(A.T) and not holds["dominant"]:
        reasons.append("columns")
    if holds["positive_definite"] and name == "gauss-seidel":
        reasons.append("definite")
    elif holds["positive_definite"]:
        both = is_positive_definite(2 * kept_part(A, name) - A)
        reasons.append("both-definite" if both else "definite-not-enough")
    return reasons
