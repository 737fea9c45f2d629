"""The inputs that matrix methods share, and their checks."""

from tutor.errors import ExerciseError, PastLimit
from tutor.worksheet import Input, Inputs

MAX_ROWS = 12
MATRIX = Input("A", "matrix", required=True, complex=True)
RIGHT_SIDE = Input("b", "vector", complex=True)


def require_small(inputs: Inputs, name: str = "A") -> Inputs:
    """Refuses an empty matrix or vector, and one with more rows or columns than exact work takes."""
    shape = getattr(inputs, name).shape
    if min(shape) == 0:
        raise ExerciseError("factorisations.empty", key=name)
    if max(shape) > MAX_ROWS:
        raise PastLimit("factorisations.too-large", key=name, rows=shape[0], columns=shape[1], limit=MAX_ROWS)
    return inputs


def require_system(inputs: Inputs) -> Inputs:
    """A within the limit; b, if there is one, with an entry for each row. Serves as a method's `prepare`."""
    require_small(inputs)
    if inputs.b is not None:
        inputs.require_size("b", inputs.A.rows)
    return inputs


def require_square(inputs: Inputs) -> Inputs:
    """As `require_system`, for a square A."""
    rows, columns = require_small(inputs).A.shape
    if rows != columns:
        raise ExerciseError("factorisations.not-square", rows=rows, columns=columns)
    return require_system(inputs)
