"""What can be proved of a formula: that it is defined or smooth, and that it keeps its sign on all of R^n."""

from functools import lru_cache

import sympy as sp

from tutor.algebra.analysis.short_derivatives import factored
from tutor.algebra.equality import is_zero, sign
from tutor.algebra.formulas import Variables, degree, evaluate, gradient, hessian
from tutor.algebra.matrices.definiteness import inertia
from tutor.notation.values import Matrix, Value

_ENTIRE = (sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.tanh, sp.atan, sp.asinh)
_WITHIN_ONE = (sp.sin, sp.cos, sp.tanh)


@lru_cache(maxsize=1024)
def is_everywhere(formula: sp.Expr, analytic: bool = False) -> bool:
    """Whether the formula is proved to be defined, or even analytic, at every real point."""
    if formula.is_number or formula.is_Symbol:
        return True
    if not all(is_everywhere(part, analytic) for part in formula.args):
        return False
    inner = formula.args[0]
    if formula.is_Add or formula.is_Mul or formula.func in _ENTIRE:
        return True
    if formula.func is sp.Abs:
        return not analytic or _never_zero(inner)
    if not formula.is_Pow:
        return formula.func is sp.log and least_sign(inner) == 1
    if formula.exp.is_Integer:
        return formula.exp > 0 or _never_zero(inner)
    may_touch_zero = not analytic and formula.exp.is_number and sign(formula.exp) > 0
    return least_sign(inner) in ((0, 1) if may_touch_zero else (1,))


def is_smooth_at(value: Value, variables: Variables, point: tuple[sp.Expr, ...]) -> bool:
    """Whether no modulus, root or inverse function is at its edge there. Raises `Undefined` outside the domain."""
    evaluate(value, variables, point)
    edges = [part.args[0] for part in value.atoms(sp.Abs)]
    edges += [power.base for power in value.atoms(sp.Pow) if not power.exp.is_Integer]
    edges += [1 - part.args[0] ** 2 for part in value.atoms(sp.asin, sp.acos, sp.acosh)]
    return not any(is_zero(evaluate(edge, variables, point)) for edge in edges if edge.free_symbols)


def _never_zero(formula: sp.Expr) -> bool:
    return 1 in (least_sign(formula), least_sign(-formula))


@lru_cache(maxsize=2048)
def least_sign(formula: sp.Expr) -> int | None:
    """For a formula defined everywhere: 1 if it is proved > 0 everywhere, 0 if it is proved >= 0, else None."""
    found = _as_written(formula)
    if found is None and (product := factored(formula)) != formula:
        return _as_written(product)
    return found


def _as_written(formula: sp.Expr) -> int | None:
    if formula.is_number:
        return None if (side := sign(formula)) < 0 else side
    if formula.is_Add:
        return _of_sum(formula)
    if formula.is_Mul:
        return _of_product(formula)
    if formula.func in (sp.exp, sp.cosh):
        return 1
    if formula.func is sp.Abs or (formula.is_Pow and formula.exp.is_even):
        return int(_never_zero(formula.args[0]))
    if formula.func is sp.log:
        return least_sign(formula.args[0] - 1)
    return least_sign(formula.base) if formula.is_Pow else None


def _of_product(product: sp.Expr) -> int | None:
    least, negatives = 1, 0
    for factor in product.args:
        if (found := least_sign(factor)) is None:
            negatives += 1
            if not (factor.is_number or factor.is_Add) or (found := least_sign(-factor)) is None:
                return None
        least = min(least, found)
    return None if negatives % 2 else least


def _of_sum(total: sp.Expr) -> int | None:
    """Term by term. Those that may be negative, with sines and cosines at their worst, must form a polynomial >= 0."""
    polynomial, least = sp.S.Zero, 0
    for term in total.args:
        constant, rest = term.as_independent(*term.free_symbols, as_Add=False)
        if term.is_polynomial(*total.free_symbols):
            polynomial += term
        elif (found := least_sign(term)) is not None:
            least = max(least, found)
        elif all(map(_is_within_one, sp.Mul.make_args(rest))):
            polynomial -= abs(constant)
        else:
            return None
    found = _of_polynomial(polynomial)
    return None if found is None else max(least, found)


def _is_within_one(factor: sp.Expr) -> bool:
    base, exponent = factor.as_base_exp()
    return base.func in _WITHIN_ONE and exponent.is_Integer and exponent > 0


def _of_polynomial(p: sp.Expr) -> int | None:
    if p.is_number or not p.is_Add:
        return _as_written(p)
    signs = [found for term in p.args if (found := _as_written(term)) is not None]
    if len(signs) == len(p.args):
        return max(signs)
    x = tuple(sorted(p.free_symbols, key=str))
    if (degree(p, x) or 0) <= 2:
        H, g, c = (evaluate(part, x, (sp.S.Zero,) * len(x)) for part in (hessian(p, x), gradient(p, x), p))
        positive, _, negative = inertia(H.row_join(g).col_join(g.T.row_join(Matrix([2 * c]))))
        return None if negative else positive - inertia(H)[0]  # the border adds to the rank unless the least value is 0
    if len(x) == 1 and (q := sp.Poly(p, *x)).degree() <= 60 and (q.domain.is_ZZ or q.domain.is_QQ):
        multiplicities = [multiplicity for _, multiplicity in q.intervals()]
        return None if q.LC() < 0 or any(m % 2 for m in multiplicities) else int(not multiplicities)
    return None
