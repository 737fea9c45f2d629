"""Values that remember how they were computed, so that the working shown comes from the code that did it."""

import operator
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NoReturn

import sympy as sp

from tutor.algebra.equality import sign
from tutor.notation import limits
from tutor.notation.values import Value, entries, is_matrix, to_value

Quantity = Any
"""What a method computes with: a `Term`, or a bare float or NumPy array inside a run to a tolerance."""


class Term:
    """A value and the operation that gave it. It has NumPy's operators; comparisons are exact and give a bool.

    `operation` is constant, name (markup), form (markup, terms by placeholder), call (markup, formula, variables,
    point), entry (array, indices), or one of + - * / ^ negative dot adjoint on the terms in `parts`.
    """

    __slots__ = ("exact", "operation", "parts", "value")
    __array_ufunc__ = None
    _op_priority = 100

    def __init__(self, value: Value, operation: str, parts: tuple[Any, ...], exact: bool) -> None:
        self.value = value
        self.operation = operation
        self.parts = parts
        self.exact = exact

    def __repr__(self) -> str:
        return f"Term({self.value!r})"

    def _sympy_(self) -> NoReturn:
        """With the priority above, this makes SymPy leave `2 * term` to us rather than take the term for a float."""
        raise sp.SympifyError(self)

    def _with(self, operation: str, other: Any) -> "Term":
        other = term(other)
        return Term(_computed(operation, self.value, other.value), operation, (self, other), self.exact and other.exact)

    def __add__(self, other: Any) -> "Term":
        return self._with("+", other)

    def __sub__(self, other: Any) -> "Term":
        return self._with("-", other)

    def __mul__(self, other: Any) -> "Term":
        return self._with("*", other)

    __matmul__ = __mul__

    def __truediv__(self, other: Any) -> "Term":
        if term(other).value.is_zero:
            raise ZeroDivisionError
        return self._with("/", other)

    def __pow__(self, other: Any) -> "Term":
        return self._with("^", other)

    def __radd__(self, other: Any) -> "Term":
        return self if isinstance(other, int) and other == 0 else term(other) + self

    def __rsub__(self, other: Any) -> "Term":
        return term(other) - self

    def __rmul__(self, other: Any) -> "Term":
        return term(other) * self

    def __rtruediv__(self, other: Any) -> "Term":
        return term(other) / self

    def __neg__(self) -> "Term":
        return Term(_computed("*", sp.S.NegativeOne, self.value), "negative", (self,), self.exact)

    def __abs__(self) -> "Term":
        z = self.value
        modulus = sp.sqrt(sp.expand(z * z.conjugate())) if z.has(sp.I) else sign(z) * z if z.is_number else abs(z)
        return Term(modulus, "form", ("|{z}|", {"z": self}), self.exact)

    def _against(self, other: Any) -> int:
        return sign(self.value - term(other).value)

    def __lt__(self, other: Any) -> bool:
        return self._against(other) < 0

    def __le__(self, other: Any) -> bool:
        return self._against(other) <= 0

    def __gt__(self, other: Any) -> bool:
        return self._against(other) > 0

    def __ge__(self, other: Any) -> bool:
        return self._against(other) >= 0

    def __float__(self) -> float:
        return float(entries(self.value)[0])

    def __len__(self) -> int:
        return self.value.rows

    def __bool__(self) -> bool:
        """A step whose value is true or false can be tested; for a number use `is_zero`."""
        if not isinstance(self.value, bool):
            raise TypeError("only a term that is true or false has a truth value")
        return self.value

    def __getitem__(self, index: Any) -> "Term":
        """An entry, counted from 0 and shown counted from 1. A slice is shown by its value."""
        indices = index if isinstance(index, tuple) else (index,)
        if all(isinstance(i, int) for i in indices):
            return Term(self.value[index], "entry", (self, indices), self.exact)
        return Term(self.value[index if len(indices) == 2 else (index, slice(None))], "constant", (), self.exact)

    def __iter__(self) -> Iterator["Term"]:
        return (self[i] for i in range(len(self.value)))

    @property
    def shape(self) -> tuple[int, int]:
        return self.value.shape


_OPERATIONS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": lambda base, exponent: base**exponent if is_matrix(base) else limits.power(base, exponent),
}


@lru_cache(maxsize=4096, typed=True)
def _computed(operation: str, a: Value, b: Value) -> Value:
    """Remembered, because each replay in marking starts with the same work as the last."""
    return _OPERATIONS[operation](a, b)


def term(value: Any) -> Term:
    """A term as it is; any other value as a constant, which is shown as itself."""
    if isinstance(value, Term):
        return value
    value = to_value(value)
    return Term(value, "constant", (), not has_float(value))


def has_float(value: Value) -> bool:
    return any(not entry.is_Rational and entry.has(sp.Float) for entry in entries(value))
