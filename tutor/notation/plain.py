"""Prints a value in the plain syntax of the JSON output, which the parser reads back."""

from decimal import Decimal
from typing import Any

import sympy as sp
from sympy.printing.str import StrPrinter

from tutor.notation.values import Value, ValueSet, entries, is_array, is_matrix, symbol
from tutor.notation.words import word_name


def plain(value: Value) -> str:
    if isinstance(value, bool | str):
        return word_name(value)
    if isinstance(value, ValueSet):
        return "{" + ", ".join(plain(m[0] if is_matrix(m) and len(m) == 1 else m) for m in value) + "}"
    if is_array(value):
        return plain(value.tolist())
    if is_matrix(value):
        return plain(entries(value) if value.cols == 1 else value.tolist())
    if isinstance(value, list):
        return "[" + ", ".join(map(plain, value)) + "]"
    if isinstance(value, complex):
        return f"{value.real!r} {'-' if value.imag < 0 else '+'} {abs(value.imag)!r}*i"
    if isinstance(value, int | float):
        return repr(value)
    if value.is_Rational:
        return whole(value.p) if value.q == 1 else f"{whole(value.p)}/{whole(value.q)}"
    return _Printer().doprint(value).replace("**", "^")


def whole(number: int) -> str:
    """`str` refuses an integer of more than 4,300 digits."""
    return str(number) if number.bit_length() < 10_000 else format(Decimal(number), "f")


def root_parts(root: sp.CRootOf) -> tuple[sp.Expr, int]:
    """The p and k of root(p, k)."""
    return root.poly.as_expr(symbol("x")), root.index + 1


class _Printer(StrPrinter):
    def _print_Integer(self, number: Any) -> str:
        return plain(number)

    _print_Rational = _print_Integer

    def _print_Float(self, number: Any) -> str:
        return repr(float(number))

    def _print_ImaginaryUnit(self, _: Any) -> str:
        return "i"

    def _print_Exp1(self, _: Any) -> str:
        return "exp(1)"

    def _print_Abs(self, value: Any) -> str:
        return f"abs({self._print(value.args[0])})"

    def _print_ComplexRootOf(self, root: Any) -> str:
        polynomial, index = root_parts(root)
        return f"root({self._print(polynomial)}, {index})"
