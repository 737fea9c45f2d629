"""Derivatives of formulas, and their values: exactly at exact points, and compiled for runs in floating point."""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache, reduce
from typing import Any

import sympy as sp

from tutor.algebra.equality import is_zero, sign
from tutor.algebra.readable import tidy
from tutor.errors import PastLimit
from tutor.notation import limits
from tutor.notation.values import Matrix, Value, each, entries, is_matrix, vector

Variables = tuple[sp.Symbol, ...]

_DOMAINS: dict[Any, Callable[[sp.Expr], bool]] = {
    sp.log: lambda u: sign(u) > 0,
    sp.asin: lambda u: sign(1 - u * u) >= 0,
    sp.acos: lambda u: sign(1 - u * u) >= 0,
    sp.acosh: lambda u: sign(u - 1) >= 0,
    sp.atanh: lambda u: sign(1 - u * u) > 0,
}


class Undefined(ArithmeticError):
    """A formula has no real value at the point."""


class _Modulus(sp.Function):
    """|u| with the derivative u/|u|, which has no value at the kink. SymPy's own is 0 there."""

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return self.args[0] / self


@lru_cache(maxsize=4096)
def derivative(formula: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    if formula.has(sp.Abs):
        return formula.replace(sp.Abs, _Modulus).diff(variable).replace(_Modulus, sp.Abs)
    return shorter(formula.diff(variable))


def shorter(formula: sp.Expr) -> sp.Expr:
    """A polynomial multiplied out, unless that makes it much longer."""
    if not formula.is_polynomial() or limits.expansion(formula)[0] > 200:
        return formula
    expanded = sp.expand(formula)
    return expanded if expanded == formula or sp.count_ops(expanded) <= 1.3 * sp.count_ops(formula) else formula


@lru_cache(maxsize=256)
def gradient(formula: sp.Expr, variables: Variables) -> Matrix:
    return vector(derivative(formula, variable) for variable in variables)


@lru_cache(maxsize=256)
def jacobian(formulas: Matrix, variables: Variables) -> Matrix:
    return Matrix([[derivative(formula, variable) for variable in variables] for formula in formulas])


def hessian(formula: sp.Expr, variables: Variables) -> Matrix:
    return jacobian(gradient(formula, variables), variables)


@lru_cache(maxsize=256)
def degree(formula: sp.Expr, variables: Variables) -> int | None:
    """The total degree of a polynomial in these variables; None for any other formula."""
    if not variables:
        return 0
    return max(0, sp.Poly(formula, *variables).total_degree()) if formula.is_polynomial(*variables) else None


@lru_cache(maxsize=1024)
def restricted(formula: sp.Expr, variables: Variables, curve: tuple[sp.Expr, ...], t: sp.Symbol) -> sp.Expr:
    """The formula along a curve in t, multiplied out where that is a polynomial of moderate size."""
    if all(map(limits.is_rational_polynomial, (formula, *curve))) and (degree(formula, variables) or 0) <= 40:
        ring = _ring(t)
        return ring(
            _in_ring(formula, {v: _in_ring(c, {t: ring.gens[0]}) for v, c in zip(variables, curve, strict=True)})
        ).as_expr()
    value = formula.xreplace(dict(zip(variables, curve, strict=True)))
    if value.is_polynomial(t) and limits.expansion(value)[0] < 5000:
        return sp.Add(*(tidy(c) * t**j for (j,), c in sp.Poly(value, t).terms()))
    return value


@lru_cache(maxsize=8)
def _ring(t: sp.Symbol) -> Any:
    return sp.ring([t], sp.QQ)[0]


def _in_ring(polynomial: sp.Expr, known: Mapping[sp.Symbol, Any]) -> Any:
    """Arithmetic on SymPy's sparse polynomials is many times faster than expanding an expression."""
    if polynomial.is_Atom:
        return known[polynomial] if polynomial.is_Symbol else sp.QQ(polynomial.p, polynomial.q)
    if polynomial.is_Pow:
        return _in_ring(polynomial.base, known) ** int(polynomial.exp)
    return reduce(
        operator.add if polynomial.is_Add else operator.mul, (_in_ring(part, known) for part in polynomial.args)
    )


@lru_cache(maxsize=4096)
def evaluate(formula: Value, variables: Variables, point: tuple[sp.Expr, ...]) -> Value:
    """The formula (or matrix of them) at a point. Raises `Undefined` outside its domain over the reals."""
    known = dict(zip(variables, point, strict=True))
    return each(lambda entry: _evaluate(entry, known), formula)


def _evaluate(formula: sp.Expr, known: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    if formula.is_Atom or isinstance(formula, sp.CRootOf):
        return known.get(formula, formula)
    first, *rest = parts = [_evaluate(part, known) for part in formula.args]
    if formula.is_Add or formula.is_Mul:
        for part in rest:
            first = first + part if formula.is_Add else first * part
        return first
    is_real = first.is_Number or (first.is_number and not first.has(sp.I))
    if formula.is_Pow:
        exponent = rest[0]
        if exponent.is_Integer and 0 < exponent.p <= 8:
            return first**exponent
        if is_real and exponent.is_number and not (exponent.is_Integer or sign(first) >= 0):
            raise Undefined
        if first.is_number and exponent.is_number and exponent.is_negative and is_zero(first):
            raise Undefined
    elif is_real and not _DOMAINS.get(formula.func, lambda _: True)(first):
        raise Undefined
    try:
        value = (
            limits.power(*parts)
            if formula.is_Pow
            else formula.func(*parts)
            if rest
            else limits.apply(formula.func, first)
        )
    except PastLimit:
        value = _in_floats(formula, parts)
    if value.has(sp.zoo, sp.nan, sp.oo):
        raise Undefined
    return value


def _in_floats(formula: sp.Expr, parts: list[sp.Expr]) -> sp.Expr:
    """A power or function whose exact value would be too long to compute."""
    if not all(part.is_number for part in parts):
        raise OverflowError
    floats = [float(part) for part in parts]
    value = _compiled_operation(formula.func, len(parts))(*floats) if all(map(math.isfinite, floats)) else math.inf
    if not math.isfinite(value):
        raise OverflowError
    return sp.Float(value)


@lru_cache(maxsize=32)
def _compiled_operation(function: Any, arity: int) -> Callable[..., float]:
    arguments = sp.symbols(f"u:{arity}", real=True)
    return sp.lambdify(arguments, function(*arguments), "math")


@lru_cache(maxsize=256)
def compiled(formula: Value, variables: Variables, as_matrix: bool = False) -> Callable[[Any], Any]:
    """The formula as a function of a NumPy vector: a float, vector or matrix, and NaN outside its domain.

    A single column gives a vector, unless `as_matrix` is set.
    """
    import numpy as np

    floats = [entry.xreplace({root: root.evalf(17) for root in entry.atoms(sp.CRootOf)}) for entry in entries(formula)]
    function = sp.lambdify(variables, floats, "math", cse=True, dummify=True)
    shape = formula.shape if is_matrix(formula) and (as_matrix or formula.cols > 1) else None
    undefined = [math.nan] * len(floats)

    def values(x: Any) -> Sequence[float]:
        try:
            result = function(*x.tolist()) if isinstance(x, np.ndarray) else function(float(x))
        except (ArithmeticError, ValueError, TypeError):
            return undefined
        return undefined if complex in map(type, result) else result

    if not is_matrix(formula):
        return lambda x: float(values(x)[0])
    return (lambda x: np.array(values(x), float).reshape(shape)) if shape else (lambda x: np.array(values(x), float))
