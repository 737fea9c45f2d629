"""Turns a syntax tree into a value, by calling SymPy's constructors on checked arguments."""

from collections.abc import Mapping
from decimal import Decimal

import sympy as sp

from tutor.errors import PastLimit, Unreadable
from tutor.notation import limits
from tutor.notation.parser import Node
from tutor.notation.values import Matrix, Value, ValueSet, each, entries, is_matrix, shape_of, symbol

MAX_ROOT_DEGREE = 100

_CONSTANTS = {"pi": sp.pi, "e": sp.E, "i": sp.I}
_FUNCTIONS = {
    "exp": sp.exp, "log": sp.log, "abs": sp.Abs, "sin": sp.sin, "cos": sp.cos, "tan": sp.tan, "cot": sp.cot,
    "sec": lambda u: 1 / sp.cos(u), "csc": lambda u: 1 / sp.sin(u), "asin": sp.asin, "acos": sp.acos, "atan": sp.atan,
    "acot": sp.acot, "sinh": sp.sinh, "cosh": sp.cosh, "tanh": sp.tanh, "coth": sp.coth, "asinh": sp.asinh,
    "acosh": sp.acosh, "atanh": sp.atanh,
}  # fmt: skip


class Typed(sp.Symbol):
    """Stands for a decimal where the digits that were typed matter."""

    @property
    def decimal(self) -> Decimal:
        return Decimal(self.name)


def number(text: str) -> sp.Rational:
    if len(text) < 18 and text.isdigit():
        return sp.Integer(int(text))
    mantissa, _, exponent = text.lower().partition("e")
    if len(exponent) > 7 or len(mantissa) + abs(int(exponent or 0)) > limits.MAX_DIGITS:
        raise PastLimit("read.too-many-digits", limit=limits.MAX_DIGITS)
    return sp.Rational(*Decimal(text).as_integer_ratio())


class Builder:
    """`renamed` maps a typed name to the symbol it stands for. With `typed`, each decimal becomes a `Typed`."""

    def __init__(self, renamed: Mapping[str, str] | None = None, typed: bool = False) -> None:
        self.renamed = renamed or {}
        self.typed = typed

    def value(self, node: Node) -> Value:
        value = self.build(node)
        for entry in entries(value):
            if not entry.is_Rational:
                limits.expansion(entry)
        return value

    def build(self, node: Node) -> Value:
        value = getattr(self, node.kind)(*node.parts)
        if isinstance(value, sp.Expr) and not is_matrix(value):
            if not value.is_Rational and value.has(sp.zoo, sp.nan, sp.oo, -sp.oo):
                raise Unreadable("read.undefined")
            limits.checked(value)
        return value

    def operand(self, node: Node) -> Value:
        """A number, formula or array. Braces around one of those only group it, as in LaTeX."""
        value = self.build(node)
        if isinstance(value, ValueSet):
            if len(value) != 1:
                raise Unreadable("read.set-arithmetic")
            return value[0]
        return value

    def scalar(self, node: Node) -> sp.Expr:
        value = self.operand(node)
        if is_matrix(value):
            raise Unreadable("read.array-arithmetic")
        return value

    def number(self, text: str) -> sp.Expr:
        return Typed(text, positive=True) if self.typed and not text.isdigit() else number(text)

    def name(self, text: str) -> sp.Expr:
        return symbol(self.renamed.get(text, text))

    def constant(self, text: str) -> sp.Expr:
        return _CONSTANTS[text]

    def group(self, node: Node) -> Value:
        return self.operand(node)

    def negative(self, node: Node) -> Value:
        return -self.operand(node)

    def inverse(self, node: Node) -> sp.Expr:
        return 1 / self.scalar(node)

    def adjoint(self, node: Node) -> Value:
        value = self.operand(node)
        if not is_matrix(value):
            raise Unreadable("read.prime")
        return value.H

    def add(self, *nodes: Node) -> Value:
        terms = [self.operand(node) for node in nodes]
        if len({shape_of(term) for term in terms}) > 1:
            raise Unreadable("read.array-arithmetic")
        if is_matrix(terms[0]):
            sums = zip(*map(entries, terms), strict=True)
            return Matrix(*terms[0].shape, [self.total(list(column)) for column in sums])
        return self.total(terms)

    @staticmethod
    def total(terms: list[sp.Expr]) -> sp.Expr:
        limits.require_short(term.as_coeff_Mul()[0] for term in terms)
        return sp.Add(*terms)

    def multiply(self, *nodes: Node) -> Value:
        factors = [self.operand(node) for node in nodes]
        arrays = [factor for factor in factors if is_matrix(factor)]
        if len(arrays) > 1:
            raise Unreadable("read.array-arithmetic")
        scalars = [factor for factor in factors if not is_matrix(factor)]
        product = sp.S.One
        for factor in scalars:
            product = limits.checked(product * factor) if factor.is_Rational else product
        others = [factor for factor in scalars if not factor.is_Rational]
        if others:
            limits.require_short(factor.as_coeff_Mul()[0] for factor in others)
            product = limits.checked(sp.Mul(product, *others))
        return each(lambda entry: limits.checked(product * entry), arrays[0]) if arrays else product

    def power(self, base_node: Node, exponent_node: Node) -> Value:
        base = self.operand(base_node)
        if is_matrix(base):
            mark = Builder().scalar(exponent_node)
            if mark not in (symbol("T"), symbol("t"), symbol("H")):
                raise Unreadable("read.array-arithmetic")
            return base.H if mark == symbol("H") else base.T
        return _real_power(base, Builder(self.renamed).scalar(exponent_node))

    def call(self, function: str, *nodes: Node) -> sp.Expr:
        if function == "diag" and len(nodes) <= 64:
            return Matrix(sp.diag(*map(self.scalar, nodes))) if len(nodes) > 1 else self.scalar(nodes[0])
        if len(nodes) != (2 if function == "root" else 1):
            raise Unreadable("read.arguments", function=function)
        arguments = [Builder(self.renamed).scalar(node) for node in nodes]
        if function == "root":
            return _root(*arguments)
        if function in ("sqrt", "cbrt"):
            return _real_power(arguments[0], sp.Rational(1, 2 if function == "sqrt" else 3))
        if function not in _FUNCTIONS:
            return sp.log(arguments[0]) / sp.log(number(function.removeprefix("log")))
        return limits.apply(_FUNCTIONS[function], arguments[0])

    def array(self, *rows: tuple[Node, ...]) -> Matrix:
        cells = [[self.operand(node) for node in row] for row in rows]
        if any(is_matrix(cell) for row in cells for cell in row):
            inner = [cell for row in cells for cell in row]
            if any(shape_of(cell).kind != "vector" for cell in inner):
                raise Unreadable("read.ragged")
            cells = [entries(cell) for cell in inner]
        if len({len(row) for row in cells}) > 1:
            raise Unreadable("read.ragged")
        return Matrix(len(cells), len(cells[0]), [cell for row in cells for cell in row])

    def set(self, *nodes: Node) -> ValueSet:
        members = ValueSet(self.operand(node) for node in nodes)
        if len({shape_of(member) for member in members}) > 1:
            raise Unreadable("read.ragged")
        return members


def _real_power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """An odd root of a negative number is the real one."""
    if exponent.is_Rational and exponent.q % 2 and exponent.q > 1 and base.is_number and base.is_negative:
        return (-1) ** (exponent.p % 2) * limits.power(-base, exponent)
    return limits.power(base, exponent)


def _root(polynomial: sp.Expr, index: sp.Expr) -> sp.Expr:
    """root(p, k): the k-th smallest real root of a polynomial with rational coefficients."""
    if len(polynomial.free_symbols) != 1 or not polynomial.is_polynomial() or not index.is_Integer:
        raise Unreadable("read.root")
    if limits.expansion(polynomial)[1] > MAX_ROOT_DEGREE:
        raise PastLimit("read.too-high-degree", limit=MAX_ROOT_DEGREE)
    p = sp.Poly(polynomial, *polynomial.free_symbols)
    if not (p.domain.is_ZZ or p.domain.is_QQ) or p.degree() < 1:
        raise Unreadable("read.root")
    if p.degree() ** 2 * max(map(limits.digits, p.coeffs())) > 25 * limits.MAX_DIGITS:  # to tell its roots apart
        raise PastLimit("read.too-many-digits", limit=limits.MAX_DIGITS)
    roots = p.real_roots(radicals=True)
    if not 1 <= index <= len(roots):
        raise Unreadable("read.root-index", count=len(roots))
    return roots[index - 1]
