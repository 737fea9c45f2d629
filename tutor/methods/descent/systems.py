"""The linear systems that give a direction."""

from tutor.algebra.readable import is_readable, tidy, to_float
from tutor.notation.values import each, entries
from tutor.worksheet import Math, Message, Quantity, Sheet, Term, solve, term
from tutor.worksheet.working import shown


def solution(A: Quantity, b: Quantity) -> Quantity | None:
    """The x with A x = b; None if A is singular. Entries that are long already would give an unreadable exact x."""
    if not isinstance(A, Term):
        import numpy as np

        if (x := solve(A, b)) is None and not np.isfinite(A).all():
            raise OverflowError
        return x
    if all(is_readable(tidy(entry)) for entry in (*entries(A.value), *entries(b.value))):
        return solve(A, b)
    return solve(term(each(to_float, A.value)), term(each(to_float, b.value)))


def system(sheet: Sheet, A: Quantity, g: Quantity) -> Message | None:
    """Writes A d = -g with the numbers in, and gives the words that lead to its solution."""
    if not sheet.narrating:
        return None
    matrix = A if A.operation != "+" else Math("({A})", A=A)
    sheet.say("directions.system", A=matrix, g=g)
    sheet.show(Math("{A}\\,d", A=shown(A)), shown(-g))
    return Message("directions.elimination")
