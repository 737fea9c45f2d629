"""Enclosures, on FLINT's complex balls. Each result certainly holds the exact one."""

from collections.abc import Sequence

import sympy as sp
from flint import acb, acb_mat, arb

from tutor.algebra.formulas import Undefined
from tutor.algebra.noise import from_complex
from tutor.algebra.proof.intervals import Interval, enclose
from tutor.notation.values import Matrix, Value, entries, is_matrix
from tutor.worksheet.arithmetics.base import Arithmetic, Raw

_BITS = 64


class Intervals(Arithmetic):
    rank = 4

    def take(self, value: Value) -> Raw:
        if is_matrix(value):
            return self.array(value.rows, value.cols, list(map(self.take, entries(value))))
        if not value.is_number:
            raise Undefined
        return acb(*map(_ball, enclose(value, _BITS)))

    def value(self, raw: Raw) -> Value:
        """The centre."""
        centres = [from_complex(complex(z)) for z in self.entries(raw)]
        return centres[0] if isinstance(raw, acb) else Matrix(*self.shape(raw), centres)

    def entries(self, raw: Raw) -> list[Raw]:
        return [raw] if isinstance(raw, acb) else raw.entries()

    def array(self, rows: int, columns: int, scalars: Sequence[Raw]) -> Raw:
        return acb_mat(rows, columns, list(scalars))

    def shape(self, raw: Raw) -> tuple[int, int]:
        return raw.nrows(), raw.ncols()

    def conjugate(self, raw: Raw) -> Raw:
        return raw.conjugate()

    def transpose(self, raw: Raw) -> Raw:
        return raw.transpose()

    def real(self, raw: Raw) -> Raw:
        return (raw + raw.conjugate()) / 2 if isinstance(raw, acb_mat) else acb(raw.real)

    def modulus(self, raw: Raw) -> Raw:
        return acb(abs(raw))

    def sqrt(self, raw: Raw) -> Raw:
        return raw.sqrt()

    def elementary(self, function: type[sp.Function], raw: Raw) -> Raw:
        return getattr(raw, "sgn" if function is sp.sign else function.__name__)()

    def sign(self, raw: Raw) -> int | None:
        return 1 if raw.real > 0 else -1 if raw.real < 0 else 0 if raw.real == 0 else None

    def is_zero(self, raw: Raw) -> bool | None:
        scalars = self.entries(raw)
        return False if not all(z.contains(0) for z in scalars) else all(z.is_zero() for z in scalars) or None

    def solve(self, A: Raw, B: Raw) -> Raw | None:
        try:
            return A.solve(B)
        except ZeroDivisionError:
            return None


INTERVALS = Intervals()


def _ball(ends: Interval) -> arb:
    low, high = (arb(((-1) ** sign * int(mantissa), int(exponent))) for sign, mantissa, exponent, _ in ends)
    return low.union(high)
