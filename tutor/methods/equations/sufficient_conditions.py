"""The sufficient conditions for the convergence of Jacobi and Gauss-Seidel, read off A."""

from functools import lru_cache

import sympy as sp

from tutor.algebra.equality import is_zero, sign
from tutor.algebra.matrices.definiteness import is_positive_definite
from tutor.algebra.matrices.structure import is_dominant, is_reducible, is_weakly_dominant, modulus, off_diagonal_sums
from tutor.methods.equations.spectral_radius import radius
from tutor.methods.equations.sweeps import Part, diagonal_part, iteration_matrix, lower_part
from tutor.worksheet import Message, Sheet, Single, narration
from tutor.worksheet.terms import Matrix, Scalar


class SufficientConditions(Sheet):
    dominant = Single(bool)
    weakly_dominant = Single(bool, "\\text{weakly_dominant}")
    irreducible = Single(bool)
    positive_definite = Single(bool, "\\text{positive_definite}")
    stein_rosenberg = Single(bool, "\\text{stein_rosenberg}")
    tridiagonal = Single(bool)
    rho_jacobi = Single(Scalar, "ρ_J")
    rho_gauss_seidel = Single(Scalar, "ρ_{\\text{GS}}")

    def write_conditions(s, A: Matrix, kept: Part) -> None:
        s.heading("sufficient_conditions.heading")
        s.show_rows(A)
        holds = conditions(A)
        for name, value in holds.items():
            s.lead(f"sufficient_conditions.holds.{name}")
            setattr(s, name, value)
        s.say_what_follows(A, kept)
        if theorem := next((name for name in ("tridiagonal", "stein_rosenberg") if holds[name]), None):
            s.say(f"sufficient_conditions.compared.{theorem}")
            s.rho_jacobi = radius(iteration_matrix(A, diagonal_part))
            s.rho_gauss_seidel = radius(iteration_matrix(A, lower_part))

    @narration
    def show_rows(s, A: Matrix) -> None:
        rows = [(i + 1, modulus(A.value[i, i]), rest) for i, rest in enumerate(off_diagonal_sums(A.value))]
        s.table(("i", "|a_{ii}|", Message("sufficient_conditions.off-diagonal")), rows)

    @narration
    def say_what_follows(s, A: Matrix, kept: Part) -> None:
        is_jacobi = kept is diagonal_part
        both_definite = is_jacobi and s.positive_definite and is_positive_definite((2 * kept(A) - A).value)
        reasons = {
            "dominant": s.dominant,
            "irreducible": s.weakly_dominant and s.irreducible and not s.dominant,
            "columns": is_dominant(A.value.T) and not s.dominant,
            "definite": s.positive_definite and not is_jacobi,
            "both-definite": both_definite,
            "definite-not-enough": s.positive_definite and is_jacobi and not both_definite,
        }
        for reason in [reason for reason, holds in reasons.items() if holds] or ["none"]:
            s.say(f"sufficient_conditions.because.{reason}")


@lru_cache(maxsize=32)
def conditions(A: Matrix) -> dict[str, bool]:
    """By the name of the step."""
    a, n = A.value, len(A)
    return {
        "dominant": is_dominant(a),
        "weakly_dominant": is_weakly_dominant(a),
        "irreducible": not is_reducible(a),
        "positive_definite": is_positive_definite(a),
        "stein_rosenberg": all(not z.has(sp.I) and sign(z) >= 0 for z in iteration_matrix(A, diagonal_part).value),
        "tridiagonal": all(is_zero(a[i, j]) for i in range(n) for j in range(n) if abs(i - j) > 1),
    }
