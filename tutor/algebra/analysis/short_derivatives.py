"""Derivatives as a lecturer leaves them: each quotient over one denominator, when that is shorter."""

from functools import lru_cache

import sympy as sp

from tutor.algebra.formulas import Variables, derivative
from tutor.algebra.readable import is_readable
from tutor.errors import PastLimit
from tutor.notation.limits import expansion
from tutor.notation.values import Matrix

_MOST_OPERATIONS = 200
_MOST_TERMS = 400
_HIGHEST_DEGREE = 40


@lru_cache(maxsize=1024)
def factored(formula: sp.Expr) -> sp.Expr:
    """Over one denominator and in factors; unchanged if it is too large for that to be quick."""
    if formula.is_number or not formula.has(sp.Add) or sp.count_ops(formula) > _MOST_OPERATIONS:
        return formula
    try:
        terms, degree = expansion(sp.numer(sp.together(formula)))
    except PastLimit:
        return formula
    exponents = [number for part in formula.atoms(sp.exp, sp.Pow) for number in part.exp.atoms(sp.Rational)]
    highest = max([degree, *(max(abs(e.p), e.q) for e in exponents)])
    if terms > _MOST_TERMS or highest > _HIGHEST_DEGREE or formula.has(sp.Float) or not is_readable(formula):
        return formula
    return sp.factor(formula)


def neat(formula: sp.Expr) -> sp.Expr:
    """The shorter of a formula with a quotient in it and its factored form."""
    if not any(power.exp.is_negative and power.free_symbols for power in formula.atoms(sp.Pow)):
        return formula
    return min(formula, factored(formula), key=sp.count_ops)


@lru_cache(maxsize=1024)
def neat_derivative(formula: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    if formula.is_polynomial():
        return derivative(formula, variable)
    return sp.Add(*(neat(derivative(term, variable)) for term in sp.Add.make_args(formula)))


def neat_gradient(formula: sp.Expr, variables: Variables) -> Matrix:
    return neat_jacobian(Matrix([formula]), variables).T


def neat_jacobian(formulas: Matrix, variables: Variables) -> Matrix:
    return Matrix([[neat_derivative(formula, variable) for variable in variables] for formula in formulas])


def neat_hessian(formula: sp.Expr, variables: Variables) -> Matrix:
    """Each mixed derivative is worked out once, so that the matrix is symmetric as written."""
    g, n = neat_gradient(formula, variables), len(variables)
    return Matrix(n, n, lambda i, j: neat_derivative(g[min(i, j)], variables[max(i, j)]))
