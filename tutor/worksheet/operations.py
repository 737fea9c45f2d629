"""The operations on terms besides + - * / and @, and the way to define more."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import wraps
from typing import Any, Generic, NamedTuple, ParamSpec, TypeVar

import sympy as sp

from tutor.algebra.matrices import elimination
from tutor.algebra.readable import is_readable, tidy, to_float
from tutor.notation.values import each, entries
from tutor.worksheet.arithmetics.base import Arithmetic
from tutor.worksheet.arithmetics.floats import FLOATS
from tutor.worksheet.arithmetics.rational import RATIONAL
from tutor.worksheet.arithmetics.symbolic import EXACT, INEXACT
from tutor.worksheet.terms import (
    ZERO,
    A,
    Block,
    Claim,
    Matrix,
    Mismatch,
    Number,
    Scalar,
    T,
    Term,
    Vector,
    assembled,
    combined,
    made,
    relabelled,
)

P = ParamSpec("P")
R = TypeVar("R")


class Notation(NamedTuple):
    """How an operation is written, with a placeholder for each of its `arguments`, and the operation itself."""

    template: str
    arguments: tuple[str, ...]
    function: Callable[..., Term]


def operation(template: str) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """Makes a function of terms into an operation that is shown as one: `@operation("\\\\det {A}")`.

    The result is as inexact as the arguments are. They are passed by position.
    """

    def define(function: Callable[P, T]) -> Callable[P, T]:
        @wraps(function)
        def apply(*arguments: P.args, **named: P.kwargs) -> T:
            result = function(*arguments, **named)
            if result.arithmetic is FLOATS:
                return result
            arithmetic = common(result, *(one for one in arguments if isinstance(one, Term)))
            return made(type(result), arithmetic, result.within(arithmetic), "form", (notation, arguments))

        notation = Notation(template, function.__code__.co_varnames[: function.__code__.co_argcount], apply)
        return apply

    return define


class kernel(Generic[P, R]):
    """An operation that floats do by another algorithm, registered with `@name.in_floats`. Its terms choose which."""

    def __init__(self, function: Callable[P, R]) -> None:
        self._worked = self._in_floats = function

    def in_floats(self, function: Callable[P, R]) -> Callable[P, R]:
        self._in_floats = function
        return function

    def __call__(self, *arguments: P.args, **named: P.kwargs) -> R:
        for argument in arguments:
            if getattr(argument, "arithmetic", None) is FLOATS:
                return self._in_floats(*arguments, **named)
        return self._worked(*arguments, **named)


def common(*terms: Term) -> Arithmetic:
    """The arithmetic in which these terms meet."""
    arithmetic: Arithmetic = RATIONAL
    for one in terms:
        if one.arithmetic.rank > arithmetic.rank:
            arithmetic = one.arithmetic
    return arithmetic


def is_zero(value: Term) -> bool:
    """Whether a number, or every entry of an array, is exactly 0."""
    return FLOATS.is_zero(value.raw) if value.arithmetic is FLOATS else bool(Claim("=", value, ZERO))


def finite(value: T) -> T:
    """Raises `OverflowError` for a float that has left the range of floats, or is no longer a number."""
    if (
        value.arithmetic is FLOATS
        and not (abs(value.raw).max() if isinstance(value, Block) else abs(value.raw)) < math.inf
    ):
        raise OverflowError
    return value


def equal(a: T, b: T) -> Claim:
    return Claim("=", a, b)


def dot(u: Vector, v: Vector) -> Scalar:
    """u'v, with u conjugated."""
    if u.arithmetic is FLOATS is v.arithmetic:
        if u is not v:
            return Scalar.floating(FLOATS.dot(u.raw, v.raw))
        if (square := u.__dict__.get("square")) is None:  # a method and its stop test both ask for r'r
            square = u.__dict__["square"] = Scalar.floating(FLOATS.dot(u.raw, u.raw).real)
        return square
    arithmetic = common(u, v)
    if len(u) != len(v):
        raise Mismatch
    return made(Scalar, arithmetic, arithmetic.dot(u.within(arithmetic), v.within(arithmetic)), "dot", (u, v))


def adjoint(A: Block) -> Matrix:
    """The conjugate transpose."""
    arithmetic = A.arithmetic
    return made(Matrix, arithmetic, arithmetic.transpose(arithmetic.conjugate(A.raw)), "adjoint", (A,))


def outer(u: Vector, v: Vector) -> Matrix:
    """u v'."""
    if u.arithmetic is FLOATS or v.arithmetic is FLOATS:
        return Matrix.floating(u.floats[:, None] * FLOATS.conjugate(v.floats))
    return combined(Matrix, "@", u, adjoint(v))


@operation("\\mathrm{conj}({z})")
def conjugate(z: T) -> T:
    return made(type(z), z.arithmetic, z.arithmetic.conjugate(z.raw))


@operation("\\sqrt{{z}}")
def sqrt(z: Scalar) -> Scalar:
    if z.exact:
        return Scalar(EXACT.sqrt(z.value))
    return made(Scalar, z.arithmetic, z.arithmetic.sqrt(z.raw))


def norm(v: Scalar | Vector) -> Scalar:
    """The 2-norm of a vector; the modulus of a number."""
    if isinstance(v, Scalar):
        return abs(v)
    return Scalar.floating(math.sqrt(dot(v, v).raw)) if v.arithmetic is FLOATS else _length(v)


@operation("‖{v}‖")
def _length(v: Vector) -> Scalar:
    return sqrt(dot(v, v))


def maximum(*numbers: Number) -> Scalar:
    return _extreme("max", max, numbers)


def minimum(*numbers: Number) -> Scalar:
    return _extreme("min", min, numbers)


def _extreme(word: str, choose: Callable[[Any], Scalar], numbers: Sequence[Number]) -> Scalar:
    terms = tuple(number if isinstance(number, Scalar) else Scalar(number) for number in numbers)
    names, arithmetic = tuple(f"n{k}" for k in range(len(terms))), common(*terms)
    template = f"\\{word}({', '.join(f'{{{name}}}' for name in names)})"
    notation = Notation(template, names, lambda *others: _extreme(word, choose, others))
    return made(Scalar, arithmetic, choose(terms).within(arithmetic), "form", (notation, terms))


def total(terms: Iterable[T]) -> T:
    """The sum of one or more terms."""
    first, *rest = terms
    for other in rest:
        first = combined(type(first), "+", first, other)
    return first


def identity(like: Block | int) -> Matrix:
    """The identity matrix of this order, or with as many rows as this vector or matrix."""
    if isinstance(like, Block) and like.arithmetic is FLOATS:
        import numpy as np

        return Matrix.floating(np.eye(len(like)))
    n = like if isinstance(like, int) else len(like)
    return made(
        Matrix, RATIONAL, RATIONAL.array(n, n, [int(i == j) for i in range(n) for j in range(n)]), "name", ("I", None)
    )


def solve(M: Matrix, b: A) -> A | None:
    """The x with M x = b, shown by its value; None if M is singular."""
    arithmetic = common(M, b)
    if arithmetic is not FLOATS and M.shape != (len(b), len(b)):
        raise Mismatch
    if arithmetic is EXACT and not all(is_readable(tidy(z)) for one in (M, b) for z in entries(one.value)):
        return solve(Matrix(each(to_float, M.value)), type(b)(each(to_float, b.value)))  # x would be longer still
    raw = arithmetic.solve(M.within(arithmetic), b.within(arithmetic))
    return None if raw is None else made(type(b), arithmetic, raw, "solve", (M, b))


@operation("{A}^{-1}")
def inverse(A: Matrix) -> Matrix:
    """Raises `ZeroDivisionError` if there is none."""
    if (found := solve(A, identity(A))) is None:
        raise ZeroDivisionError
    return found


@operation("\\det {A}")
def det(A: Matrix) -> Scalar:
    return Scalar(elimination.determinant(A.value))


def stacked(scalars: Iterable[Number]) -> Vector:
    """The vector of these entries, shown by its value."""
    terms = tuple(one if isinstance(one, Scalar) else Scalar(one) for one in scalars)
    return _gathered(Vector, (len(terms), 1), terms)


def tabulated(rows: int, columns: int, entry: Callable[[int, int], Number]) -> Matrix:
    """The matrix of these entries, counted from 0, shown by its value."""
    return _gathered(Matrix, (rows, columns), stacked(entry(i, j) for i in range(rows) for j in range(columns)))


def columns(vectors: Sequence[Vector]) -> Matrix:
    return tabulated(len(vectors[0]), len(vectors), lambda i, j: vectors[j][i])


def diagonal(scalars: Iterable[Number]) -> Matrix:
    d = list(scalars)
    return tabulated(len(d), len(d), lambda i, j: d[i] if i == j else 0)


def _gathered(kind: type[T], shape: tuple[int, int], scalars: Sequence[Scalar] | Vector) -> T:
    terms = tuple(scalars.parts or scalars) if isinstance(scalars, Vector) else tuple(scalars)
    arithmetic = common(*terms)
    found = assembled(kind, arithmetic, shape, [one.within(arithmetic) for one in terms])
    return found if arithmetic is FLOATS else relabelled(found, "stacked", terms)


def listed(scalars: Iterable[Number]) -> Vector:
    """The vector of these entries, shown with the working of each: (a + b, a − b)."""
    found = stacked(scalars)
    return found if found.arithmetic is FLOATS else relabelled(found, "listed", found.parts)


def zeros(n: int) -> Vector:
    return Vector(sp.zeros(n, 1))


def inexact(source: T) -> T:
    """The same working, carried on by hand in floating point."""
    return made(type(source), INEXACT, each(to_float, source.value), source.operation, source.parts)
