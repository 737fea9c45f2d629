"""What every arithmetic offers."""

import operator
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from functools import reduce
from typing import Any

import sympy as sp

from tutor.algebra.formulas import Variables
from tutor.notation.values import Value, entries, is_matrix

Raw = Any
"""A number, vector or matrix as one arithmetic keeps it."""


class Arithmetic(ABC):
    """Where two arithmetics meet in one operation, that of the higher `rank` does it."""

    rank: int
    exact = False

    add = staticmethod(operator.add)
    subtract = staticmethod(operator.sub)
    multiply = staticmethod(operator.mul)
    product = staticmethod(operator.mul)
    divide = staticmethod(operator.truediv)
    power = staticmethod(operator.pow)
    negative = staticmethod(operator.neg)

    @abstractmethod
    def take(self, value: Value) -> Raw: ...

    @abstractmethod
    def value(self, raw: Raw) -> Value: ...

    @abstractmethod
    def entries(self, raw: Raw) -> list[Raw]:
        """The scalars, row by row."""

    @abstractmethod
    def array(self, rows: int, columns: int, scalars: Sequence[Raw]) -> Raw: ...

    @abstractmethod
    def shape(self, raw: Raw) -> tuple[int, int]: ...

    @abstractmethod
    def conjugate(self, raw: Raw) -> Raw: ...

    @abstractmethod
    def transpose(self, raw: Raw) -> Raw: ...

    @abstractmethod
    def real(self, raw: Raw) -> Raw: ...

    @abstractmethod
    def modulus(self, raw: Raw) -> Raw: ...

    @abstractmethod
    def sign(self, raw: Raw) -> int | None:
        """None where the answer depends on something that is left open, so that the work splits into cases."""

    @abstractmethod
    def is_zero(self, raw: Raw) -> bool | None: ...

    @abstractmethod
    def solve(self, A: Raw, B: Raw) -> Raw | None:
        """None if A is singular."""

    def sqrt(self, raw: Raw) -> Raw:
        return self.power(raw, self.take(sp.S.Half))

    def elementary(self, function: type[sp.Function], raw: Raw) -> Raw:
        return self.take(function(self.value(raw)))

    def entry(self, raw: Raw, i: int, j: int) -> Raw:
        return raw[i, j]

    def dot(self, u: Raw, v: Raw) -> Raw:
        products = map(self.multiply, self.entries(self.conjugate(u)), self.entries(v))
        return reduce(self.add, products, self.take(sp.S.Zero))

    def call(self, formula: Value, variables: Variables, point: Raw) -> Raw:
        """A formula, or a matrix of them, worked out one operation at a time."""
        known = dict(zip(variables, self.entries(point), strict=True))
        found = [self._worked_out(entry, known) for entry in entries(formula)]
        return self.array(formula.rows, formula.cols, found) if is_matrix(formula) else found[0]

    def _worked_out(self, formula: sp.Expr, known: Mapping[sp.Symbol, Raw]) -> Raw:
        if formula in known or formula.is_Atom or formula.is_number:
            return known[formula] if formula in known else self.take(formula)
        parts = [self._worked_out(part, known) for part in formula.args]
        if formula.is_Function:
            return self.modulus(*parts) if formula.func is sp.Abs else self.elementary(formula.func, *parts)
        return reduce(self.add if formula.is_Add else self.multiply if formula.is_Mul else self.power, parts)
