"""Arithmetic that judges the size of a result before computing it."""

import math
from collections.abc import Callable, Iterable

import sympy as sp

from tutor.errors import PastLimit

MAX_DIGITS = 10_000
MAX_TERMS = 100_000
MAX_DEGREE = 1_000
MAX_ANGLE = 1e50
MAX_RADICAND_DIGITS = 300
"""SymPy looks for the square factors of a radicand, which takes seconds on a longer one."""


def digits(number: sp.Rational) -> float:
    return math.log10(max(abs(number.p), number.q))


def checked(value: sp.Expr) -> sp.Expr:
    """The value, unless a number in it is too long."""
    numbers = [value] if value.is_Rational else value.atoms(sp.Rational)
    _require_digits(max(map(digits, numbers), default=0))
    return value


def require_short(numbers: Iterable[sp.Rational]) -> None:
    """Refuses to add or multiply numbers that together are far past the limit."""
    _require_digits(sum(map(digits, numbers)) / 3)


def _require_digits(count: float) -> None:
    if count >= MAX_DIGITS:
        raise PastLimit("read.too-many-digits", limit=MAX_DIGITS)


def _size(number: sp.Expr) -> float:
    """The modulus of a number, roughly; infinite if it is past the range of floats."""
    try:
        return abs(number.p / number.q) if number.is_Rational else abs(complex(number.evalf(5, maxn=50)))
    except (OverflowError, TypeError):
        return math.inf


def power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    if base is sp.E:
        return apply(sp.exp, exponent)
    size = _size(exponent.as_independent(*exponent.free_symbols, as_Add=True)[0] if exponent.free_symbols else exponent)
    if base.free_symbols and size > MAX_DEGREE:
        raise PastLimit("read.too-high-degree", limit=MAX_DEGREE)
    if base not in (0, 1, -1) and not (base.is_Float and exponent.is_Number and size < 1e6):
        numbers = [base] if base.is_Rational else base.atoms(sp.Rational)
        longest = max(map(digits, numbers), default=0)
        _require_digits(size * (longest if base.is_Rational else longest + 0.5))
        if not exponent.is_Integer and longest > MAX_RADICAND_DIGITS:
            raise PastLimit("read.too-long-radicand", limit=MAX_RADICAND_DIGITS)
        if exponent.is_Rational and not exponent.is_Integer:  # SymPy moves powers below the q-th under the root
            factor = base.as_coeff_Mul()[0] if base.free_symbols else None
            _require_digits((longest if factor is None else digits(sp.Rational(factor))) * min(exponent.q, 10**18))
    return base**exponent


def apply(function: Callable[[sp.Expr], sp.Expr], argument: sp.Expr) -> sp.Expr:
    """A function of one argument. The exponentials of large numbers have too many digits, and exp(n log 2) is 2^n."""
    grows = function in (sp.exp, sp.sinh, sp.cosh, sp.tanh, sp.coth) or argument.has(sp.I)
    if grows and function is not sp.Abs:
        for term in sp.Add.make_args(argument):
            if not term.free_symbols:
                _require_digits(_size(term) / math.log(10))
            if term.has(sp.log):
                longest = max(map(digits, term.atoms(sp.Rational)), default=0)
                _require_digits(_size(term.as_coeff_Mul()[0]) * (longest + 1))
    if function in (sp.sin, sp.cos, sp.tan, sp.cot) and argument.is_number and _size(argument) > MAX_ANGLE:
        raise PastLimit("read.too-large-angle")
    return function(argument)


def is_rational_polynomial(value: sp.Expr) -> bool:
    """Whether the value is a polynomial with rational coefficients."""
    if value.is_Pow:
        return bool(value.exp.is_Integer and value.exp > 0) and is_rational_polynomial(value.base)
    if value.is_Add or value.is_Mul:
        return all(map(is_rational_polynomial, value.args))
    return bool(value.is_Symbol or value.is_Rational)


def expansion(value: sp.Expr) -> tuple[int, int]:
    """Bounds on the number of terms and on the degree of the value once it is multiplied out."""
    if value.is_Atom or isinstance(value, sp.CRootOf):
        return 1, 0 if value.is_Number else 1
    parts = [expansion(argument) for argument in value.args]
    if value.is_Add:
        terms, degree = sum(t for t, _ in parts), max(d for _, d in parts)
    elif value.is_Mul:
        terms, degree = math.prod(t for t, _ in parts), sum(d for _, d in parts)
    elif value.is_Pow and value.exp.is_Rational:
        times = min(max(abs(value.exp.p) // value.exp.q, 1), MAX_TERMS)
        terms, degree = math.comb(parts[0][0] + times - 1, times), parts[0][1] * times
    else:
        return 1, 1
    if degree > MAX_DEGREE and value.free_symbols:
        raise PastLimit("read.too-high-degree", limit=MAX_DEGREE)
    if terms > 1000 and is_rational_polynomial(value):
        terms = min(terms, math.comb(degree + len(value.free_symbols), degree))
    if terms > MAX_TERMS:
        raise PastLimit("read.too-many-terms", limit=MAX_TERMS)
    return terms, degree
