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
    _require_equal_sides(*require_small(inputs).A.shape)
    return require_system(inputs)


def require_square_to_iterate(inputs: Inputs) -> Inputs:
    """As `require_square`, except that a run to a tolerance may have more rows than exact work."""
    if inputs.tolerance is None or not inputs.A.rows:
        return require_square(inputs)
    _require_equal_sides(*inputs.A.shape)
    return inputs


def _require_equal_sides(rows: int, columns: int) -> None:
    if rows != columns:
        raise ExerciseError("factorisations.not-square", rows=rows, columns=columns)
