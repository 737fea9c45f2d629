"""Exact fractions, on FLINT. What leaves the rationals, such as a root, is handed on to the symbolic arithmetic."""

import operator
from collections.abc import Callable, Sequence
from functools import lru_cache

import sympy as sp
from flint import fmpq, fmpq_mat

from tutor.algebra.formulas import Variables, degree
from tutor.algebra.matrices.fields import to_flint
from tutor.notation.limits import is_rational_polynomial
from tutor.notation.values import Matrix, Value, entries, is_matrix, matrix
from tutor.worksheet.arithmetics.base import Arithmetic, Raw

_HIGHEST_DEGREE = 40

Polynomial = Callable[[Sequence[Raw]], Raw]


class Rational(Arithmetic):
    rank, exact = 0, True

    def take(self, value: Value) -> Raw:
        if is_matrix(value):
            return to_flint(value)
        return fmpq(value.p, value.q)

    def value(self, raw: Raw) -> Value:
        if isinstance(raw, fmpq):
            return fraction(int(raw.p), int(raw.q))
        return _matrix(raw.nrows(), raw.ncols(), tuple((int(z.p), int(z.q)) for z in raw.entries()))

    def entries(self, raw: Raw) -> list[Raw]:
        return [raw] if isinstance(raw, fmpq) else raw.entries()

    def array(self, rows: int, columns: int, scalars: Sequence[Raw]) -> Raw:
        return fmpq_mat(rows, columns, list(scalars))

    def shape(self, raw: Raw) -> tuple[int, int]:
        return raw.nrows(), raw.ncols()

    def conjugate(self, raw: Raw) -> Raw:
        return raw

    real = conjugate

    def transpose(self, raw: Raw) -> Raw:
        return raw.transpose()

    def modulus(self, raw: Raw) -> Raw:
        return abs(raw)

    def dot(self, u: Raw, v: Raw) -> Raw:
        return sum(map(operator.mul, self.entries(u), self.entries(v)), fmpq())

    def sign(self, raw: Raw) -> int:
        return (raw > 0) - (raw < 0)

    def is_zero(self, raw: Raw) -> bool:
        return not any(self.entries(raw))

    def solve(self, A: Raw, B: Raw) -> Raw | None:
        try:
            return A.solve(B)
        except ZeroDivisionError:
            return None

    def call(self, formula: Value, variables: Variables, point: Raw) -> Raw:
        """Only for a formula that has `polynomials`."""
        x = self.entries(point)
        found = [p(x) for p in polynomials(formula, variables) or ()]
        return fmpq_mat(formula.rows, formula.cols, found) if is_matrix(formula) else found[0]


RATIONAL = Rational()


@lru_cache(maxsize=4096)
def fraction(p: int, q: int) -> sp.Rational:
    return sp.Rational.from_coprime_ints(p, q)


@lru_cache(maxsize=4096)
def _matrix(rows: int, columns: int, fractions: tuple[tuple[int, int], ...]) -> Matrix:
    return matrix(rows, columns, [fraction(p, q) for p, q in fractions])


@lru_cache(maxsize=512)
def polynomials(formula: Value, variables: Variables) -> list[Polynomial] | None:
    """Each entry as a function of FLINT's fractions or polynomials; None unless all are rational polynomials."""
    parts = entries(formula)
    if all(is_rational_polynomial(p) and p.free_symbols <= set(variables) for p in parts):
        is_small = all((degree(p, variables) or 0) <= _HIGHEST_DEGREE for p in parts)
        return [_compiled(p, variables) for p in parts] if is_small else None
    return None


def _compiled(p: sp.Expr, variables: Variables) -> Polynomial:
    if p.is_Rational:
        constant = fmpq(p.p, p.q)
        return lambda x: constant
    if p.is_Symbol:
        return operator.itemgetter(variables.index(p))
    if p.is_Pow:
        base, exponent = _compiled(p.base, variables), int(p.exp)
        return lambda x: base(x) ** exponent
    return _joined([_compiled(part, variables) for part in p.args], p.is_Add)


def _joined(parts: list[Polynomial], is_sum: bool) -> Polynomial:
    if (half := len(parts) // 2) == 0:
        return parts[0]
    p, q = _joined(parts[:half], is_sum), _joined(parts[half:], is_sum)
    return (lambda x: p(x) + q(x)) if is_sum else (lambda x: p(x) * q(x))
