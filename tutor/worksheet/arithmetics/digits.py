"""Arithmetic with t significant decimal digits: every single operation is rounded, as on a pocket calculator."""

import operator
from collections.abc import Callable
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import reduce

import sympy as sp

from tutor.algebra.formulas import Variables
from tutor.notation.values import Matrix, Value, each
from tutor.worksheet.arithmetics.base import Arithmetic
from tutor.worksheet.arithmetics.symbolic import EXACT, Symbolic

_WORKING = Context(prec=60)


def rounded(number: sp.Expr, digits: int, significant: bool = True) -> sp.Expr:
    """To so many significant digits, or decimal places, with halves away from 0. A formula is left as it is."""
    if not number.is_number:
        return number
    if number.has(sp.I):
        real, imaginary = (rounded(part, digits, significant) for part in number.as_real_imag())
        return real + imaginary * sp.I
    if number.is_Rational:
        decimal = _WORKING.divide(number.p, number.q)
    else:
        decimal = Decimal(repr(float(number)) if number.has(sp.Float) else str(number.evalf(_WORKING.prec)))
    places = digits - (decimal.adjusted() + 1) * significant
    whole = decimal.scaleb(places, _WORKING).to_integral_value(ROUND_HALF_UP)
    return sp.Integer(int(whole)) / sp.Integer(10) ** places


class Digits(Symbolic):
    rank, exact = 3, False

    def __init__(self, digits: int) -> None:
        self.digits = digits
        self.add, self.subtract, self.multiply, self.divide, self.power = map(
            self._rounding, (operator.add, operator.sub, operator.mul, EXACT.divide, EXACT.power)
        )
        self.product = self._product

    def _rounding(self, operation: Callable[[Value, Value], Value]) -> Callable[[Value, Value], Value]:
        return lambda a, b: self.take(operation(a, b))

    def take(self, value: Value) -> Value:
        return each(lambda z: rounded(z, self.digits), value)

    def _product(self, A: Matrix, B: Matrix) -> Matrix:
        return Matrix(A.rows, B.cols, lambda i, j: reduce(self.add, map(self.multiply, A[i, :], B[:, j])))

    def sqrt(self, raw: sp.Expr) -> sp.Expr:
        return self.take(sp.sqrt(raw))

    def modulus(self, raw: sp.Expr) -> sp.Expr:
        return self.take(abs(raw))

    def solve(self, A: Matrix, B: Matrix) -> Matrix | None:
        """A system that the solution does not work out is solved exactly, and its result rounded."""
        found = EXACT.solve(A, B)
        return None if found is None else self.take(found)

    def call(self, formula: Value, variables: Variables, point: Value) -> Value:
        EXACT.call(formula, variables, point)  # refuses a point outside the domain
        return Arithmetic.call(self, formula, variables, point)
