"""Forward and back substitution, with a line for each unknown."""

from tutor.worksheet import Sheet
from tutor.worksheet.operations import is_zero, stacked
from tutor.worksheet.rewriting import denoised
from tutor.worksheet.terms import Matrix, Scalar, Vector


def forward(s: Sheet, L: Matrix, b: Vector) -> Vector:
    """Solves the lower triangular system L y = b."""
    return _substitute(s, L, b, "y", range(len(b)))


def backward(s: Sheet, U: Matrix, y: Vector, unknown: str = "x", order: int | None = None) -> Vector:
    """Solves the upper triangular system U x = y, or its first equations for as many unknowns."""
    return _substitute(s, U, y, unknown, range(len(y) if order is None else order)[::-1])


def _substitute(s: Sheet, T: Matrix, b: Vector, unknown: str, rows: range) -> Vector:
    x: dict[int, Scalar] = {}
    for i in rows:
        rest = b[i]
        for j in sorted(x):
            rest -= T[i, j] * x[j]
        rest = denoised(rest)
        x[i] = s.let(f"{unknown}_{{{i + 1}}}", rest if is_zero(T[i, i] - 1) else rest / T[i, i])
    return stacked(x[i] for i in sorted(x))
