"""What the factorisations have in common: a matrix, perhaps a system to solve with its factors, and their words."""

from tutor.worksheet import MAX_ROWS, Input, Inputs, Sheet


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
