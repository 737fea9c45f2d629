"""The kinds of value a step can have, and their shapes.

A value is a SymPy expression, an immutable SymPy matrix (a vector is a column), a `ValueSet`, a bool, or a word
(a `str` listed in `messages/words.toml`). The result of a run to a tolerance may also be a NumPy array.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any, NamedTuple, TypeAlias

import sympy as sp
from sympy import QQ, ZZ
from sympy.polys.matrices import DomainMatrix
from sympy.polys.matrices.sdm import SDM

Value = Any
Matrix: TypeAlias = sp.ImmutableMatrix


class ValueSet(tuple):
    """A finite set of numbers or of vectors. The order is the one in which it is shown, and does not count."""

    __slots__ = ()


class Shape(NamedTuple):
    """`kind` is scalar, vector, matrix, set or word. A size of 0 is any size; a set's sizes are its members'."""

    kind: str
    rows: int = 0
    columns: int = 0

    def admits(self, other: "Shape") -> bool:
        if self.rows and other.rows:
            return self == other
        return self.kind == other.kind or other.kind in _SPECIAL_CASES.get(self.kind, ())


_SPECIAL_CASES = {"vector": ("scalar",), "matrix": ("scalar", "vector"), "any": ("scalar", "vector", "matrix", "set")}
SCALAR = Shape("scalar", 1, 1)
WORD = Shape("word", 1, 1)


@cache
def symbol(name: str) -> sp.Symbol:
    """The real symbol of this name. All symbols are made here, so that equal names are equal symbols."""
    return sp.Symbol(name, real=True)


def is_matrix(value: Value) -> bool:
    return isinstance(value, sp.MatrixBase)


def is_array(value: Value) -> bool:
    """Whether this is a NumPy array, asked without importing NumPy."""
    return type(value).__name__ == "ndarray"


def vector(items: Iterable[Any]) -> Matrix:
    items = list(items)
    return matrix(len(items), 1, items)


def matrix(rows: int, columns: int, scalars: Sequence[Any]) -> Matrix:
    """From its entries, row by row. One of fractions is put together here, five times faster than SymPy does it."""
    if not all(isinstance(z, sp.Rational) for z in scalars) or len(scalars) != rows * columns:
        return Matrix(rows, columns, list(scalars))
    is_whole = all(z.q == 1 for z in scalars)
    nonzero: dict[int, dict[int, object]] = {}
    for at, z in enumerate(scalars):
        if z.p:
            nonzero.setdefault(at // columns, {})[at % columns] = ZZ.dtype(z.p) if is_whole else QQ.dtype(z.p, z.q)
    new = sp.Basic.__new__(Matrix, sp.Integer(rows), sp.Integer(columns), sp.Basic.__new__(sp.Tuple, *scalars))
    new._rows, new._cols = rows, columns
    new._rep = DomainMatrix.from_rep(SDM(nonzero, (rows, columns), ZZ if is_whole else QQ))
    return new


def shape_of(value: Value) -> Shape:
    """Rows and columns are vectors alike, and a vector of one entry is a scalar."""
    if isinstance(value, sp.ImmutableMatrix):
        return _shape(value._rows, value._cols)
    if isinstance(value, (bool, str)):
        return WORD
    if isinstance(value, ValueSet):
        return Shape("set", *shape_of(value[0])[1:]) if value else Shape("set")
    return _shape(*getattr(value, "shape", ()))


@cache
def _shape(rows: int = 1, columns: int = 1) -> Shape:
    if rows * columns == 1:
        return SCALAR
    return Shape("vector", rows * columns, 1) if 1 in (rows, columns) else Shape("matrix", rows, columns)


def entries(value: Value) -> list[Any]:
    """The scalars in a value, row by row."""
    if isinstance(value, sp.ImmutableMatrix):
        return list(value._args[2]._args)  # ten times faster than flat()
    if isinstance(value, sp.Number):
        return [value]
    if is_matrix(value):
        return value.flat()
    if isinstance(value, ValueSet):
        return [entry for member in value for entry in entries(member)]
    if is_array(value):
        return [to_value(entry) for entry in value.ravel().tolist()]
    return [] if isinstance(value, bool | str) else [value]


def each(function: Callable[[Any], Any], value: Value) -> Value:
    """The value with a function applied to every scalar in it."""
    if is_matrix(value):
        before = entries(value)
        after = [function(entry) for entry in before]
        is_same = all(a is b for a, b in zip(before, after, strict=True))
        return value if is_same else matrix(value.rows, value.cols, after)
    if isinstance(value, ValueSet):
        return ValueSet(each(function, member) for member in value)
    return value if isinstance(value, bool | str) else function(value)


def shaped_like(value: Value, model: Value) -> Value:
    """A value of the model's shape in the model's own form: a row for a row, a 1 by 1 matrix for one."""
    if isinstance(value, ValueSet) and isinstance(model, ValueSet) and model:
        return ValueSet(shaped_like(member, model[0]) for member in value)
    if isinstance(value, bool | str | ValueSet) or shape_of(value) != shape_of(model):
        return value
    if is_matrix(model):
        return value if is_matrix(value) and value.shape == model.shape else Matrix(*model.shape, entries(value))
    return entries(value)[0] if shape_of(model) == SCALAR else value


def symbols_of(value: Value) -> set[sp.Symbol]:
    return set() if is_array(value) else {s for e in entries(value) if not e.is_Number for s in e.free_symbols}


def to_value(thing: Any) -> Value:
    """A Python or NumPy number, a list, a set or a mutable matrix as a value."""
    if isinstance(thing, sp.logic.boolalg.BooleanAtom):
        return bool(thing)
    if isinstance(thing, sp.Basic | bool | str):
        return thing
    if isinstance(thing, int):
        return sp.Integer(thing)
    if isinstance(thing, float):
        return sp.Float(thing)
    if isinstance(thing, complex):
        return sp.Float(thing.real) + sp.Float(thing.imag) * sp.I
    if isinstance(thing, ValueSet):
        return ValueSet(map(to_value, thing))
    if isinstance(thing, set | frozenset):
        return ValueSet(sorted(map(to_value, thing), key=sp.default_sort_key))
    if hasattr(thing, "dtype"):
        return to_value(thing.tolist())
    if hasattr(thing, "numerator"):
        return sp.Rational(thing.numerator, thing.denominator)
    return Matrix(thing) if len(thing) else vector([])
