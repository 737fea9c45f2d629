"""A linear system: small and typed, or large and in floating point."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy as sp

from tutor.errors import ExerciseError, PastLimit
from tutor.methods.equations.common import state_extent
from tutor.methods.objective import MAX_VARIABLES, numbered_variables
from tutor.notation.values import Matrix, is_array, is_matrix
from tutor.worksheet import LOOP_INPUTS, Input, Inputs, Loop, Message, Quantity, Sheet, Term, is_zero, named, norm, sqrt
from tutor.worksheet.figures import Plane, Series
from tutor.worksheet.loop import bare

SYSTEM_INPUTS = (
    Input("A", "operator", required=True, complex=True),
    Input("b", "operand", required=True, complex=True),
    Input("x0", "operand", complex=True),
    *LOOP_INPUTS,
)


@dataclass(frozen=True, eq=False)
class System:
    """Exact matrices if it is `typed`. Otherwise b and x0 are NumPy vectors, and A is anything with `@`."""

    A: Any
    b: Any
    x0: Any

    @property
    def typed(self) -> bool:
        return is_matrix(self.A)

    @property
    def n(self) -> int:
        return self.A.shape[1]

    @cached_property
    def floats(self) -> "System":
        return System(float_matrix(self.A), _float_vector(self.b), _float_vector(self.x0))

    def state(self, sheet: Sheet, key: str, most: int | None = None) -> None:
        sheet.say(key)
        if self.typed:
            sheet.show("A", self.A)
            sheet.show("b", self.b)
        else:
            sheet.say("equations.large", rows=self.A.shape[0], columns=self.n)
        sheet.say("equations.from-zero" if is_zero(self.x0) else "equations.from", x0=self.x0)
        state_extent(sheet, most)

    def operands(self, sheet: Sheet) -> tuple[Quantity, Quantity]:
        """A and b, ready for the loop."""
        if sheet.inputs.tolerance is None:
            return named("A", self.A), named("b", self.b)
        return self.floats.A, self.floats.b

    def start(self, loop: Loop) -> Quantity:
        return loop.start("x_0", self.x0) if self.typed else self.x0

    def draw(self, sheet: Sheet, loop: Loop, caption: str, f: Any = None) -> None:
        """In two real unknowns: the iterates, among the level curves of `f(x)` or else the lines of the equations."""
        parts = [part for part in (self.A, self.b, self.x0, sheet.inputs.preconditioner) if hasattr(part, "shape")]
        if self.n == 2 and all(is_matrix(part) and not part.has(sp.I) for part in parts):
            x = numbered_variables(2)
            lines = [] if f else [line for line in self.A * x - self.b if line.free_symbols]
            path = Message("common.figure.iterates")
            sheet.picture(lambda: Plane(Message(caption), tuple(x), f and f(x), [Series(path, loop.path)], (), lines))


class Measure:
    """The norm of a vector, taken to a tolerance over the norm of `scale` unless that is 0."""

    def __init__(self, sheet: Sheet, symbol: str, scale_symbol: str, scale: Quantity) -> None:
        inputs, size = sheet.inputs, 0
        if inputs.tolerance is not None and inputs.stop != "relative-gradient":
            import numpy as np

            with np.errstate(all="ignore"):
                if not np.isfinite(size := norm(scale)):
                    raise OverflowError
        self.scale = size or 1
        self.markup = f"‖{symbol}_k‖/‖{scale_symbol}‖" if size else f"‖{symbol}_k‖"

    def __call__(self, v: Quantity, square: Quantity = None) -> Quantity:
        """`square` is v'v, if the method has that already."""
        if isinstance(v, Term):
            return v
        return (norm(v) if square is None else sqrt(square)) / self.scale


def read_system(inputs: Inputs, square: bool = True) -> System:
    A, b, x0 = inputs.A, inputs.b, inputs.x0
    require_fit(inputs, "A", "b", "x0")
    rows, columns = (*A.shape, 1)[:2]
    if not rows * columns or (square and rows != columns):
        raise ExerciseError("equations.not-square" if square else "equations.empty", rows=rows, columns=columns)
    for key, vector, wanted in (("b", b, rows), ("x0", x0, columns)):
        if vector is not None and (is_operator(vector) or sorted((*vector.shape, 1)[:2]) != [1, wanted]):
            found = " x ".join(str(size) for size in vector.shape if size != 1) or 1
            raise ExerciseError("exercise.length", key=key, found=found, wanted=wanted)
    if max(rows, columns) <= MAX_VARIABLES and all(part is None or is_matrix(part) for part in (A, b, x0)):
        return System(A, b, Matrix.zeros(columns, 1) if x0 is None else x0)
    import numpy as np

    return System(A, b, np.zeros(columns) if x0 is None else x0).floats


def require_fit(inputs: Inputs, *keys: str) -> None:
    """Work by hand takes only what is typed, and small."""
    for key in keys:
        value = getattr(inputs, key)
        if inputs.tolerance is None and hasattr(value, "shape"):
            if max(value.shape) > MAX_VARIABLES:
                raise PastLimit("equations.too-large", key=key, limit=MAX_VARIABLES)
            if not is_matrix(value):
                raise ExerciseError("equations.needs-tolerance", key=key)


def is_operator(A: Any) -> bool:
    """Whether A has products only, and no entries."""
    return hasattr(A, "matvec")


def float_matrix(A: Any) -> Any:
    if is_matrix(A):
        return _finite(bare(A)).reshape(A.shape)
    return A.reshape(len(A), -1) if is_array(A) else A


def _float_vector(v: Any) -> Any:
    return (_finite(bare(v)) if is_matrix(v) else v.toarray() if hasattr(v, "toarray") else v).ravel()


def _finite(array: Any) -> Any:
    if not (abs(array) < float("inf")).all():
        raise ExerciseError("operators.not-finite")
    return array
