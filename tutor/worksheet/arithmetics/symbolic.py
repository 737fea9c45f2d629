"""Arithmetic on SymPy's values: exact with radicals and symbols, or with floats among them once exactness is lost."""

import operator
from collections.abc import Callable, Sequence
from functools import lru_cache

import sympy as sp

from tutor.algebra import equality, formulas
from tutor.algebra.matrices import elimination
from tutor.algebra.noise import NOISE, as_complex, from_complex
from tutor.algebra.readable import tidy, zero_if_zero
from tutor.notation import limits
from tutor.notation.values import Matrix, Value, each, entries, is_matrix
from tutor.worksheet.arithmetics.base import Arithmetic


def _remembered(function: Callable[..., Value]) -> "staticmethod[..., Value]":
    """Each replay in marking starts with the same work as the last."""
    return staticmethod(lru_cache(maxsize=2048, typed=True)(function))


def _are_numbers(*matrices: Matrix) -> bool:
    return all(z.is_Number or (z.is_number and not z.has(sp.CRootOf)) for A in matrices for z in entries(A))


def _quotient(a: Value, b: sp.Expr) -> Value:
    if b.is_zero:
        raise ZeroDivisionError
    return a / b


def _exact_product(A: Matrix, B: Matrix) -> Matrix:
    return each(zero_if_zero, elimination.product(A, B)) if _are_numbers(A, B) else A * B


def _inexact_product(A: Matrix, B: Matrix) -> Matrix:
    """An entry of a matrix whose terms cancel but for rounding is 0. Not one of a vector, which may end a loop."""
    if B.cols == 1 or not _are_numbers(A, B):
        return A * B
    rows, columns = ([list(map(as_complex, line)) for line in M.tolist()] for M in (A, B.T))
    sums = (list(map(operator.mul, row, column)) for row in rows for column in columns)
    return Matrix(A.rows, B.cols, [from_complex(sum(terms), NOISE * sum(map(abs, terms))) for terms in sums])


class Symbolic(Arithmetic):
    rank, exact = 1, True

    add = _remembered(operator.add)
    subtract = _remembered(operator.sub)
    multiply = _remembered(operator.mul)
    product = _remembered(_exact_product)
    divide = _remembered(_quotient)
    power = _remembered(lambda base, exponent: base**exponent if is_matrix(base) else limits.power(base, exponent))
    negative = _remembered(lambda value: sp.S.NegativeOne * value)

    def take(self, value: Value) -> Value:
        return value

    def value(self, raw: Value) -> Value:
        return raw

    def entries(self, raw: Value) -> list[sp.Expr]:
        return entries(raw)

    def array(self, rows: int, columns: int, scalars: Sequence[sp.Expr]) -> Matrix:
        return Matrix(rows, columns, list(scalars))

    def shape(self, raw: Matrix) -> tuple[int, int]:
        return raw.shape

    def conjugate(self, raw: Value) -> Value:
        return each(lambda z: z if z.is_Number or not z.has(sp.I) else z.conjugate(), raw)

    def transpose(self, raw: Matrix) -> Matrix:
        return raw.T

    def real(self, raw: Value) -> Value:
        return each(lambda z: sp.re(sp.expand(z)) if z.has(sp.I) else z, raw)

    def modulus(self, raw: sp.Expr) -> sp.Expr:
        if raw.has(sp.I):
            return sp.sqrt(sp.expand(raw * raw.conjugate()))
        return equality.sign(raw) * raw if raw.is_number else abs(raw)

    def sqrt(self, raw: sp.Expr) -> sp.Expr:
        return sp.sqrt(tidy(raw))

    def sign(self, raw: sp.Expr) -> int | None:
        return equality.sign(raw)

    def is_zero(self, raw: Value) -> bool | None:
        return all(map(equality.is_zero, entries(raw)))

    def solve(self, A: Matrix, B: Matrix) -> Matrix | None:
        return elimination.solution(A, B)

    def call(self, formula: Value, variables: formulas.Variables, point: Value) -> Value:
        return formulas.evaluate(formula, variables, tuple(map(tidy, entries(point))))


class Inexact(Symbolic):
    rank, exact = 2, False

    product = _remembered(_inexact_product)


EXACT = Symbolic()
INEXACT = Inexact()
