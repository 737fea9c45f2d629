"""Numbers, vectors and matrices that remember how they were computed, so that the working shown is the work done."""

import operator
from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NoReturn, Self, TypeAlias, TypeVar, Union, overload

import sympy as sp

from tutor.algebra.equality import Undecided
from tutor.algebra.formulas import Undefined
from tutor.notation.values import Value, entries, is_array, is_matrix, to_value
from tutor.worksheet.arithmetics.base import Arithmetic, Raw
from tutor.worksheet.arithmetics.floats import FLOATS
from tutor.worksheet.arithmetics.rational import RATIONAL
from tutor.worksheet.arithmetics.symbolic import EXACT, INEXACT

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    Array: TypeAlias = NDArray[np.float64]
else:
    Array = object  # NumPy is imported only on the paths that need it

Entries: TypeAlias = sp.ImmutableMatrix
"""The value of a vector or a matrix."""
Number: TypeAlias = Union["Scalar", float]
Span: TypeAlias = slice | Sequence[int]
T = TypeVar("T", bound="Term")
A = TypeVar("A", bound="Block")


class Mismatch(ArithmeticError):
    """Shapes that do not fit the operation, as when a student goes on with a thin factor where the full one is due."""


class Term:
    """A value, the arithmetic that keeps it, and the `operation` on `parts` that gave it. Floats keep no parts.

    | operation | parts |
    | constant, repeated | none; shown by its value |
    | solve, stacked | terms; shown by its value |
    | name | a step or markup, and the term that it stands for or None |
    | + - * @ / ^ negative modulus dot adjoint folded chain listed | terms |
    | entry | an array and indices |
    | call | a `Function` and the point |
    | form | a `Notation` and its arguments |
    """

    arithmetic: Arithmetic
    raw: Raw
    operation = "constant"
    parts: tuple[Any, ...] = ()
    _value: Value = None
    _floats: Raw = None
    __array_ufunc__ = None
    _op_priority = 100

    def __init__(self, value: object, symbol: str = "", *, exact: bool = True) -> None:
        """From a SymPy or Python value, or a NumPy or SciPy array. A float in it makes it inexact by itself."""
        if hasattr(value, "dtype") and getattr(value, "shape", None):
            self.arithmetic, self.raw = FLOATS, value
        else:
            self._value = value = to_value(value)
            self.arithmetic = _arithmetic_for(value) if exact else INEXACT
            self.raw = self.arithmetic.take(value)
        if symbol:
            self.operation, self.parts = "name", (symbol, None)

    @classmethod
    def floating(cls, raw: Raw) -> Self:
        """A float, an array or anything with `@`, as a term of a run to a tolerance."""
        new = _new(cls)
        new.raw, new.arithmetic = raw, FLOATS
        return new

    @property
    def exact(self) -> bool:
        return self.arithmetic.exact

    @property
    def value(self) -> Value:
        """As SymPy has it."""
        if self._value is None:
            self._value = self.arithmetic.value(self.raw)
        return self._value

    @property
    def stored(self) -> Value:
        """The value; but an array of floats, which may be long, stays one."""
        return self.raw if self.arithmetic is FLOATS and hasattr(self.raw, "__len__") else self.value

    def within(self, arithmetic: Arithmetic) -> Raw:
        """The same number as another arithmetic keeps it."""
        if arithmetic is self.arithmetic:
            return self.raw
        if arithmetic is not FLOATS:
            return arithmetic.take(self.value)
        if self._floats is None:
            floats = FLOATS.take(self.value)
            self._floats = floats.reshape(self.shape) if isinstance(self, Matrix) else floats
        return self._floats

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.stored!r})"

    def __bool__(self) -> bool:
        raise TypeError("a term has no truth value: use is_zero, or compare it with None")

    def _sympy_(self) -> NoReturn:
        """With the priority above, this makes SymPy leave `2 * term` to us rather than take the term for a float."""
        raise sp.SympifyError(self)

    def __neg__(self) -> Self:
        return made(type(self), self.arithmetic, self.arithmetic.negative(self.raw), "negative", (self,))

    def __truediv__(self, other: Number) -> Self:
        return combined(type(self), "/", self, other)


class Scalar(Term):
    """A number or a formula. A comparison gives a `Claim`."""

    def __add__(self, other: Number) -> "Scalar":
        return combined(Scalar, "+", self, other)

    def __sub__(self, other: Number) -> "Scalar":
        return combined(Scalar, "-", self, other)

    @overload
    def __mul__(self, other: Number) -> "Scalar": ...
    @overload
    def __mul__(self, other: A) -> A: ...
    def __mul__(self, other: "Number | Block") -> Term:
        return combined(type(other) if isinstance(other, Block) else Scalar, "*", self, other)

    def __pow__(self, other: Number) -> "Scalar":
        return combined(Scalar, "^", self, other)

    def __radd__(self, other: float) -> "Scalar":
        return self if type(other) is int and other == 0 else _beside(self, other) + self

    def __rsub__(self, other: float) -> "Scalar":
        return _beside(self, other) - self

    def __rmul__(self, other: float) -> "Scalar":
        return _beside(self, other) * self

    def __rtruediv__(self, other: float) -> "Scalar":
        return _beside(self, other) / self

    def __abs__(self) -> "Scalar":
        return made(Scalar, self.arithmetic, self.arithmetic.modulus(self.raw), "modulus", (self,))

    def __lt__(self, other: Number) -> "Claim":
        return _compared("<", self, other)

    def __le__(self, other: Number) -> "Claim":
        return _compared("≤", self, other)

    def __gt__(self, other: Number) -> "Claim":
        return _compared(">", self, other)

    def __ge__(self, other: Number) -> "Claim":
        return _compared("≥", self, other)

    def __complex__(self) -> complex:
        return complex(self.within(FLOATS))

    def __float__(self) -> float:
        number = self.within(FLOATS)
        if number.imag:
            raise Undefined
        return float(number.real)


class Block(Term):
    """What vectors and matrices have in common."""

    def __add__(self, other: Self) -> Self:
        return combined(type(self), "+", self, other)

    def __sub__(self, other: Self) -> Self:
        return combined(type(self), "-", self, other)

    def __mul__(self, other: Number) -> Self:
        return combined(type(self), "*", self, other)

    def __rmul__(self, other: float) -> Self:
        return _beside(self, other) * self

    @property
    def shape(self) -> tuple[int, int]:
        return self.arithmetic.shape(self.raw)

    @property
    def floats(self) -> Array:
        return self.within(FLOATS)

    def __len__(self) -> int:
        return self.arithmetic.shape(self.raw)[0]

    def _entry(self, *indices: int) -> Scalar:
        """Counted from 0, and shown counted from 1."""
        (rows, columns), (i, j) = self.shape, (*indices, 0)[:2]
        if not (-rows <= i < rows and -columns <= j < columns):
            raise Mismatch
        raw = self.arithmetic.entry(self.raw, i % rows, j % columns)
        return made(Scalar, self.arithmetic, raw, "entry", (self, indices))

    def _part(self, kind: type[T], rows: Span | int, columns: Span | int) -> T:
        """Shown by its value."""
        arithmetic, (height, width) = self.arithmetic, self.shape
        down, across = _places(rows, height), _places(columns, width)
        scalars = [arithmetic.entry(self.raw, i, j) for i in down for j in across]
        shape = (len(scalars), 1) if kind is Vector else (len(down), len(across))
        return assembled(kind, arithmetic, shape, scalars)


class Vector(Block):
    @overload
    def __getitem__(self, index: int) -> Scalar: ...
    @overload
    def __getitem__(self, index: Span) -> "Vector": ...
    def __getitem__(self, index: int | Span) -> Term:
        return self._entry(index) if isinstance(index, int) else self._part(Vector, index, 0)

    def __iter__(self) -> Iterator[Scalar]:
        return map(self._entry, range(len(self)))


class Matrix(Block):
    def __matmul__(self, other: A) -> A:
        return combined(type(other), "@", self, other)

    def at(self, i: int, j: int) -> Scalar:
        """An entry, counted from 1 as in the books."""
        return self._entry(i - 1, j - 1)

    def __pow__(self, exponent: int) -> "Matrix":
        return combined(Matrix, "^", self, exponent)

    @overload
    def __getitem__(self, index: tuple[int, int]) -> Scalar: ...
    @overload
    def __getitem__(self, index: tuple[int, Span] | tuple[Span, int]) -> Vector: ...
    @overload
    def __getitem__(self, index: tuple[Span, Span]) -> "Matrix": ...
    def __getitem__(self, index: tuple[int | Span, int | Span]) -> Term:
        """Part of a row, like part of a column, is a vector."""
        i, j = index
        if isinstance(i, int) and isinstance(j, int):
            return self._entry(i, j)
        return self._part(Vector if isinstance(i, int) or isinstance(j, int) else Matrix, i, j)


class Claim:
    """A relation between terms. It can be printed, and the sheet decides it when it is used as a bool."""

    def __init__(self, relation: str, left: Term, right: Term, holds: bool | None = None) -> None:
        self.relation, self.left, self.right, self._holds = relation, left, right, holds

    def __bool__(self) -> bool:
        if self._holds is None:
            self._holds = JUDGE.get()(self)
        return self._holds

    def outright(self) -> bool | None:
        """None if it holds in some cases and not in others."""
        gap = combined(type(self.left), "-", self.left, self.right) if self.right is not ZERO else self.left
        if self.relation == "=":
            return gap.arithmetic.is_zero(gap.raw)
        side = gap.arithmetic.sign(gap.raw)
        return None if side is None else _RELATIONS[self.relation](side, 0)


Fact: TypeAlias = Claim | bool


def _decided(claim: Claim) -> bool:
    if (holds := claim.outright()) is None:
        raise Undecided("errors.undecided-sign")
    return holds


JUDGE: ContextVar[Callable[[Claim], bool]] = ContextVar("judge", default=_decided)
"""Decides comparisons. While a method runs, it is the sheet."""

_RELATIONS = {"<": operator.lt, "≤": operator.le, ">": operator.gt, "≥": operator.ge}
_OPERATIONS = {"+": "add", "-": "subtract", "*": "multiply", "@": "product", "/": "divide", "^": "power"}
_IN_FLOATS = {sign: getattr(FLOATS, name) for sign, name in _OPERATIONS.items()}
_new = object.__new__


def made(kind: type[T], arithmetic: Arithmetic, raw: Raw, operation: str = "constant", parts: tuple = ()) -> T:
    new = _new(kind)
    new.raw, new.arithmetic = raw, arithmetic
    if arithmetic is not FLOATS:
        new.operation, new.parts = operation, parts
    return new


def relabelled(source: T, operation: str, parts: tuple = ()) -> T:
    """The same number with other working."""
    new = _new(type(source))
    new.raw, new.arithmetic, new.operation, new.parts = source.raw, source.arithmetic, operation, parts
    new._value = source._value
    return new


def assembled(kind: type[T], arithmetic: Arithmetic, shape: tuple[int, int], scalars: Sequence[Raw]) -> T:
    raw = arithmetic.array(*shape, scalars)
    return made(kind, arithmetic, raw.reshape(shape) if arithmetic is FLOATS and kind is Matrix else raw)


def combined(kind: type[T], operation: str, a: Term, b: "Term | float") -> T:
    if not isinstance(b, Term):
        b = _beside(a, b)
    if a.arithmetic is FLOATS is b.arithmetic:
        new = _new(kind)
        new.raw, new.arithmetic = _IN_FLOATS[operation](a.raw, b.raw), FLOATS
        return new
    arithmetic = a.arithmetic if a.arithmetic.rank >= b.arithmetic.rank else b.arithmetic
    if operation == "^" and arithmetic is RATIONAL:
        return relabelled(kind(EXACT.power(a.value, b.value)), "^", (a, b))
    if (
        isinstance(a, Block)
        and isinstance(b, Block)
        and (a.shape[1] != len(b) if operation == "@" else a.shape != b.shape)
    ):
        raise Mismatch
    raw = getattr(arithmetic, _OPERATIONS[operation])(a.within(arithmetic), b.within(arithmetic))
    return made(kind, arithmetic, raw, operation, (a, b))


def _beside(other: Term, number: Number) -> Scalar:
    """A plain number as an operand of a term."""
    if other.arithmetic is FLOATS and isinstance(number, int | float):
        return Scalar.floating(number)
    return _constant(number)


@lru_cache(maxsize=512, typed=True)
def _constant(number: Value) -> Scalar:
    if not isinstance(number, int | float | complex | sp.Expr) or is_matrix(number):
        raise TypeError(f"{number!r} is no number")
    return Scalar(number)


def _compared(relation: str, a: Scalar, b: Number) -> Claim:
    if a.arithmetic is FLOATS:
        other = b.within(FLOATS) if isinstance(b, Term) else b
        return _TRUE if _RELATIONS[relation](a.raw, other) else _FALSE
    b = b if isinstance(b, Term) else _constant(b)
    return (
        _compared(relation, Scalar.floating(a.within(FLOATS)), b) if b.arithmetic is FLOATS else Claim(relation, a, b)
    )


def _places(span: Span | int, size: int) -> Sequence[int]:
    return range(size)[span] if isinstance(span, slice) else [span % size] if isinstance(span, int) else span


def _arithmetic_for(value: Value) -> Arithmetic:
    scalars = entries(value)
    if (isinstance(value, sp.Expr) or is_matrix(value)) and all(z.is_Rational for z in scalars):
        return RATIONAL
    return INEXACT if any(not z.is_Rational and z.has(sp.Float) for z in scalars) else EXACT


def term(value: object) -> Term:
    """A term as it is; any other value as a constant of the kind that its shape suggests."""
    if isinstance(value, Term):
        return value
    plain: Value = value if is_array(value) else to_value(value)
    if is_matrix(plain) or is_array(plain):
        return Vector(plain) if (*plain.shape, 1)[1] == 1 else Matrix(plain)
    return Scalar(plain) if isinstance(plain, sp.Expr) else Term(plain)


ZERO = _constant(0)
_TRUE, _FALSE = Claim("≤", ZERO, ZERO, True), Claim("<", ZERO, ZERO, False)
