"""What the factorisations have in common: a matrix, perhaps a system to solve with its factors, and their words."""

from tutor.algebra.matrices.elimination import rank
from tutor.algebra.matrices.structure import first_difference
from tutor.worksheet import MAX_ROWS, Breakdown, Input, Inputs, Message, Sheet
from tutor.worksheet.operations import is_zero
from tutor.worksheet.terms import Entries, Matrix, Vector


class SquareInputs(Inputs):
    A = Input.matrix("n", "n", most=MAX_ROWS, complex=True)


class RectangularInputs(Inputs):
    A = Input.matrix("m", "n", most=MAX_ROWS, complex=True)


def state_system(s: Sheet, A: Matrix, b: Vector | None, key: str = "factorising.and-solve") -> None:
    """The end of a statement: the matrix, and the system if there is one."""
    s.show(A)
    if b is not None:
        s.say(key, b=b.value)


def asymmetry(A: Matrix, mirrored: Entries, kind: str) -> Message | None:
    """Why A is not `symmetric` or `hermitian`: the first entry in which it differs from that mirror image."""
    if (place := first_difference(A.value, mirrored)) is None:
        return None
    i, j = place
    key = "factorising.not-real" if i == j else f"factorising.not-{kind}"
    return Message(key, one=A[i, j], other=A[j, i], a=A.value[i, j], b=A.value[j, i])


def require_pivots(A: Matrix, T: Matrix, count: int, if_dependent: str) -> None:
    """Stops at a 0 among the first entries on the diagonal of a triangular factor of A, or where rounding hides one."""
    zero = next((T[i, i] for i in range(count) if is_zero(T[i, i])), None)
    is_dependent = (zero is not None or not T.exact) and rank(A.value) < count
    if zero is not None:
        raise Breakdown("singular", if_dependent if is_dependent else "factorising.singular-in-floats", entry=zero)
    if is_dependent:
        raise Breakdown("singular", "factorising.singular-exactly")
