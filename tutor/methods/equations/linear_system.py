"""A linear system to be solved by iteration: small and typed, or large and in floating point."""

from collections.abc import Callable
from typing import NamedTuple

import sympy as sp

from tutor.errors import ExerciseError
from tutor.methods.shared.objective import numbered_variables
from tutor.worksheet import MAX_ROWS, Iterative, Message
from tutor.worksheet.figures import Plane, Series
from tutor.worksheet.operations import is_zero
from tutor.worksheet.rewriting import is_complex, named
from tutor.worksheet.terms import Entries, Matrix, Vector


class System(NamedTuple):
    A: Matrix
    b: Vector
    x0: Vector

    @staticmethod
    def of(A: Matrix, b: Vector, x0: Vector | None) -> "System":
        """All in floats, unless all is small enough to be written out."""
        n = A.shape[1]
        if max(A.shape) <= MAX_ROWS and all(one is None or one.exact for one in (A, b, x0)):
            return System(named("A", A), named("b", b), Vector(sp.zeros(n, 1)) if x0 is None else x0)
        import numpy as np

        try:
            x0 = Vector(np.zeros(n) if x0 is None else x0.floats)
            return System(Matrix.floating(A.floats), Vector(b.floats, "b"), x0)
        except OverflowError:
            raise ExerciseError("operators.not-finite") from None

    @property
    def is_typed(self) -> bool:
        return self.A.exact

    def residual(self, x: Vector) -> Vector:
        return self.b - self.A @ x

    def state(self, s: Iterative, key: str) -> None:
        s.say(key)
        if self.is_typed:
            s.show(self.A)
            s.show(self.b)
        else:
            s.say("linear_system.large", rows=len(self.A), columns=len(self.x0))
        s.say("linear_system.from-zero", is_zero(self.x0), x0=self.x0.stored)
        s.say(s.given.extent())

    def draw(self, s: Iterative, caption: str, f: Callable[[Entries], sp.Expr] | None = None) -> None:
        """In two real unknowns: the iterates, among the level curves of `f(x)` or else the lines of the equations."""

        def plane() -> Plane:
            x, path = numbered_variables(2), Series(Message("common.figure.iterates"), s.loop.path)
            lines = [] if f else [line for line in self.A.value * x - self.b.value if line.free_symbols]
            return Plane(Message(caption), tuple(x), f and f(x), [path], (), lines)

        is_real = not any(is_complex(one) for one in (*self, s.loop.x) if one is not None)
        if len(self.x0) == 2 and self.is_typed and is_real:
            s.picture(plane)


def require_square(A: Matrix) -> None:
    rows, columns = A.shape
    if rows != columns:
        raise ExerciseError("linear_system.not-square", rows=rows, columns=columns)


def require_entries(A: Matrix, key: str) -> None:
    """A linear operator has only products."""
    if hasattr(A.raw, "matvec"):
        raise ExerciseError("linear_system.needs-entries", key=key)
