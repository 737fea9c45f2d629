"""The operations of a method besides + - * / and @. Each takes terms, or bare floats and NumPy arrays."""

import math
from typing import Any

import sympy as sp

from tutor.algebra import equality, formulas
from tutor.algebra.matrices.elimination import solution
from tutor.algebra.readable import tidy
from tutor.notation.values import Matrix, Value, each, entries, is_array, is_matrix
from tutor.worksheet.terms import Quantity, Term, has_float, term


def value_of(quantity: Quantity) -> Value:
    return quantity.value if isinstance(quantity, Term) else quantity


def named(symbol: str, value: Any) -> Term:
    """A value under a name, written in markup: `named("c_1", c1)`."""
    inner = term(value)
    return Term(inner.value, "name", (symbol,), inner.exact)


def form(template: str, value: Any, /, **parts: Quantity) -> Quantity:
    """A value computed by other means, with the formula to show for it: `form("\\det {A}", d, A=A)`."""
    if parts and not any(isinstance(part, Term) for part in parts.values()):
        return value
    result, terms = term(value), {name: term(part) for name, part in parts.items()}
    return Term(result.value, "form", (template, terms), result.exact and all(part.exact for part in terms.values()))


def dot(u: Quantity, v: Quantity) -> Quantity:
    """The scalar u'v, with u conjugated."""
    if not isinstance(u, Term):
        return (u.conj() if u.dtype.kind == "c" else u).dot(v)
    products = (_conjugate(a) * b for a, b in zip(entries(u.value), entries(v.value), strict=True))
    return Term(sum(products, sp.S.Zero), "dot", (u, v), u.exact and v.exact)


def _conjugate(number: sp.Expr) -> sp.Expr:
    return number if number.is_Number or not number.has(sp.I) else number.conjugate()


def conjugate(z: Quantity) -> Quantity:
    return form("\\mathrm{conj}({z})", each(_conjugate, z.value), z=z) if isinstance(z, Term) else z.conjugate()


def adjoint(A: Quantity) -> Quantity:
    """The conjugate transpose."""
    if not isinstance(A, Term):
        return A.conj().T if A.dtype.kind == "c" else A.T
    return Term(each(_conjugate, A.value.T), "adjoint", (A,), A.exact)


def outer(u: Quantity, v: Quantity) -> Quantity:
    """The matrix u v'."""
    return u @ adjoint(v) if isinstance(u, Term) else u[:, None] * v.conj()


def norm(v: Quantity) -> Quantity:
    """The 2-norm of a vector; the modulus of a number."""
    if isinstance(v, Term):
        return form("‖{v}‖", sp.sqrt(tidy(dot(v, v).value)), v=v) if is_matrix(v.value) else abs(v)
    return math.sqrt(dot(v, v).real) if is_array(v) else abs(v)


def sqrt(z: Quantity) -> Quantity:
    return form("\\sqrt{{z}}", sp.sqrt(tidy(z.value)), z=z) if isinstance(z, Term) else math.sqrt(z)


def maximum(*numbers: Quantity) -> Quantity:
    return _extreme("max", max(numbers), numbers)


def minimum(*numbers: Quantity) -> Quantity:
    return _extreme("min", min(numbers), numbers)


def _extreme(word: str, chosen: Quantity, numbers: tuple[Quantity, ...]) -> Quantity:
    parts = {f"n{k}": number for k, number in enumerate(numbers)}
    return form(f"\\{word}({', '.join(f'{{{name}}}' for name in parts)})", chosen, **parts)


def is_zero(quantity: Quantity) -> bool:
    """Whether a number, or every entry of an array, is exactly 0."""
    value = value_of(quantity)
    if isinstance(value, sp.Basic | sp.MatrixBase):
        return all(map(equality.is_zero, entries(value)))
    return not value.any() if is_array(value) else value == 0


def identity(like: Quantity) -> Quantity:
    """The identity matrix with as many rows as `like`."""
    if isinstance(like, Term):
        return named("I", Matrix(sp.eye(len(like))))
    import numpy as np

    return np.eye(len(like))


def solve(A: Quantity, b: Quantity) -> Quantity | None:
    """The x with A x = b, by elimination; None if A is singular."""
    if not isinstance(A, Term):
        import numpy as np

        try:
            return np.linalg.solve(A, b)
        except np.linalg.LinAlgError:
            return None
    x = solution(A.value, b.value)
    return None if x is None else Term(x, "constant", (), A.exact and b.exact)


class Function:
    """A formula (or matrix of formulas) under a name, to be called on a point: `Function("∇f", gradient, variables)`.

    At a term the value is exact, and `Undefined` is raised outside the domain. At an array it comes from the
    lambdified formula, and is NaN outside the domain; `as_matrix` keeps a Jacobian of one column two-dimensional.
    """

    def __init__(self, symbol: str, formula: Quantity, variables: formulas.Variables, as_matrix: bool = False) -> None:
        self.symbol = symbol
        self.formula = value_of(formula)
        self.variables = variables
        self.as_matrix = as_matrix
        self._exact = not has_float(self.formula)
        self._compiled: Any = None

    def __call__(self, x: Quantity) -> Quantity:
        if isinstance(x, Term):
            value = formulas.evaluate(self.formula, self.variables, tuple(map(tidy, entries(x.value))))
            return Term(value, "call", (self.symbol, self.formula, self.variables, x), x.exact and self._exact)
        if self._compiled is None:
            self._compiled = formulas.compiled(self.formula, self.variables, self.as_matrix)
        return self._compiled(x)
