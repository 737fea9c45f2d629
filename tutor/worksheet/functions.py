"""Formulas under a name, to be called on a point."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Generic, TypeVar

import sympy as sp
from flint import fmpq_poly

from tutor.algebra import formulas
from tutor.algebra.solving.roots import from_coefficients
from tutor.notation.values import entries, is_matrix
from tutor.worksheet.arithmetics.base import Raw
from tutor.worksheet.arithmetics.floats import FLOATS
from tutor.worksheet.arithmetics.rational import RATIONAL, fraction, polynomials
from tutor.worksheet.arithmetics.symbolic import EXACT, INEXACT
from tutor.worksheet.operations import common
from tutor.worksheet.terms import Matrix, Scalar, T, Vector, made, relabelled

X = TypeVar("X", Vector, Scalar)


class Function(Generic[T]):
    """`Function("∇f", gradient, variables)`. Its values are of the formula's own kind: scalars, vectors or matrices.

    Outside the domain it raises `Undefined`; in floats it gives NaN there.
    """

    def __init__(self, symbol: str, formula: T, variables: formulas.Variables) -> None:
        self.symbol, self.formula, self.variables = symbol, formula.value, variables
        self._kind, self._exact = type(formula), formula.exact
        self._compiled: Callable[[Raw], Raw] | None = None

    def __call__(self, x: Vector | Scalar) -> T:
        arithmetic = x.arithmetic
        if arithmetic is FLOATS:
            if self._compiled is None:
                self._compiled = formulas.compiled(self.formula, self.variables, self._kind is Matrix)
            return self._kind.floating(self._compiled(x.raw))
        if arithmetic.exact and not self._exact:
            arithmetic = INEXACT
        elif arithmetic is RATIONAL and polynomials(self.formula, self.variables) is None:
            arithmetic = EXACT
        raw = arithmetic.call(self.formula, self.variables, x.within(arithmetic))
        return made(self._kind, arithmetic, raw, "call", (self, x))

    def along(self, x: Vector, t: Scalar, d: Vector) -> Scalar:
        """f(x + t d) for a symbol t, multiplied out where it is a polynomial of moderate size."""
        assert not is_matrix(self.formula)
        if common(x, d) is RATIONAL and (found := polynomials(self.formula, self.variables)):
            line = [fmpq_poly(pair) for pair in map(list, zip(x.raw.entries(), d.raw.entries(), strict=True))]
            value = _polynomial(tuple((int(c.p), int(c.q)) for c in fmpq_poly(found[0](line)).coeffs()), t.value)
            return made(Scalar, EXACT, value, "along", (self, x, t, d))
        point = x + t * d
        value = formulas.restricted(self.formula, self.variables, tuple(entries(point.value)), t.value)
        return relabelled(Scalar(value, exact=point.exact), "along", (self, x, t, d))


def defined(function: Callable[[X], T], x: X) -> T | None:
    """The value at a trial point; None outside the domain. In floats only a number is looked at for that."""
    try:
        value = function(x)
    except (formulas.Undefined, OverflowError):
        return None
    return None if isinstance(value.raw, float) and not math.isfinite(value.raw) else value


@lru_cache(maxsize=1024)
def _polynomial(rising: tuple[tuple[int, int], ...], t: sp.Symbol) -> sp.Expr:
    return from_coefficients([fraction(p, q) for p, q in rising], t)
