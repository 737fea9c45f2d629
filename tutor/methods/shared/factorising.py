"""What the factorisations have in common: a matrix, perhaps a system to solve with its factors, and their words."""

from tutor.algebra.matrices.elimination import rank
from tutor.algebra.matrices.structure import first_difference
from tutor.worksheet import MAX_ROWS, Breakdown, Input, Inputs, Sheet
from tutor.worksheet.operations import is_zero
from tutor.worksheet.terms import Entries, Matrix


class SquareInputs(Inputs):
    A = Input.matrix("n", "n", most=MAX_ROWS, complex=True)


class SquareSystemInputs(SquareInputs):
    b = Input.vector("n", complex=True).optional()


class RectangularInputs(Inputs):
    A = Input.matrix("m", "n", most=MAX_ROWS, complex=True)


class RectangularSystemInputs(RectangularInputs):
    b = Input.vector("m", complex=True).optional()


def state_system(
    s: Sheet, given: SquareSystemInputs | RectangularSystemInputs, key: str = "factorising.and-solve"
) -> None:
    """The end of a statement: the matrix, and the system if there is one."""
    s.show(given.A)
    if given.b is not None:
        s.say(key, b=given.b.value)


def asymmetry(A: Matrix, mirrored: Entries) -> dict[str, object]:
    """The parts of a sentence on the first entry in which A differs from its mirror image; none if it does not."""
    if (place := first_difference(A.value, mirrored)) is None:
        return {}
    i, j = place
    return {"i": i, "j": j, "one": A[i, j], "other": A[j, i], "a": A.value[i, j], "b": A.value[j, i]}


def require_pivots(A: Matrix, T: Matrix, count: int, if_dependent: str) -> None:
    """Stops at a 0 among the first entries on the diagonal of a triangular factor of A, or where rounding hides one."""
    zero = next((T[i, i] for i in range(count) if is_zero(T[i, i])), None)
    is_dependent = (zero is not None or not T.exact) and rank(A.value) < count
    if zero is not None:
        raise Breakdown("singular", if_dependent if is_dependent else "factorising.singular-in-floats", entry=zero)
    if is_dependent:
        raise Breakdown("singular", "factorising.singular-exactly")
