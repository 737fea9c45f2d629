"""Double precision, on Python's floats and NumPy's arrays. A matrix may also be sparse, or have only products."""

import math
import operator
from collections.abc import Sequence

import sympy as sp

from tutor.algebra import formulas
from tutor.notation.values import Value, entries, is_array, is_matrix, to_value
from tutor.worksheet.arithmetics.base import Arithmetic, Raw


class Floats(Arithmetic):
    """A vector has one axis. NumPy is imported only when an array is made."""

    rank = 5

    product = staticmethod(operator.matmul)

    def take(self, value: Value) -> Raw:
        numbers = [z.p / z.q if z.is_Rational else _complex(z) for z in entries(value)]
        numbers = numbers if any(z.imag for z in numbers) else [z.real for z in numbers]
        return self.array(value.rows, value.cols, numbers) if is_matrix(value) else numbers[0]

    def value(self, raw: Raw) -> Value:
        return to_value(raw.toarray() if hasattr(raw, "toarray") else raw)

    def entries(self, raw: Raw) -> list[Raw]:
        return raw.ravel().tolist() if is_array(raw) else [raw]

    def array(self, rows: int, columns: int, scalars: Sequence[Raw]) -> Raw:
        import numpy as np

        return np.array(scalars).reshape((rows, columns) if columns > 1 else rows)

    def shape(self, raw: Raw) -> tuple[int, int]:
        return raw.shape if len(raw.shape) == 2 else (len(raw), 1)

    def entry(self, raw: Raw, i: int, j: int) -> Raw:
        return (raw[i] if raw.ndim == 1 else raw[i, j]).item()

    def conjugate(self, raw: Raw) -> Raw:
        if hasattr(raw, "matvec"):
            return raw.H.T
        return raw if hasattr(raw, "dtype") and raw.dtype.kind != "c" else raw.conjugate()

    def transpose(self, raw: Raw) -> Raw:
        return raw[None, :] if len(raw.shape) == 1 else raw.T

    def real(self, raw: Raw) -> Raw:
        return raw.real

    def modulus(self, raw: Raw) -> Raw:
        return abs(raw)

    def sqrt(self, raw: Raw) -> Raw:
        if raw < 0:
            raise formulas.Undefined
        return math.sqrt(raw)

    def dot(self, u: Raw, v: Raw) -> Raw:
        return (u.conj() if u.dtype.kind == "c" else u).dot(v)

    def sign(self, raw: Raw) -> int:
        return int(raw > 0) - int(raw < 0)

    def is_zero(self, raw: Raw) -> bool:
        return not any(raw.flat) if is_array(raw) else bool(raw == 0)

    def solve(self, A: Raw, B: Raw) -> Raw | None:
        import numpy as np

        try:
            return np.linalg.solve(A, B)
        except np.linalg.LinAlgError:
            if not np.isfinite(A).all():
                raise OverflowError from None
            return None


FLOATS = Floats()


def _complex(z: sp.Expr) -> complex:
    if not z.is_number:
        raise formulas.Undefined
    return complex(z)
