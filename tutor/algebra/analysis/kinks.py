"""Where a formula stops being smooth."""

import sympy as sp

from tutor.algebra.analysis.positivity import is_everywhere, least_sign
from tutor.algebra.formulas import Variables, degree
from tutor.algebra.solving.roots import real_roots
from tutor.notation.limits import expansion


def breakpoints(f: sp.Expr, t: sp.Symbol) -> list[sp.Expr]:
    """The kinks, poles and ends of the domain that are roots of a polynomial."""
    inner = [part.args[0] for part in f.atoms(sp.Abs, sp.log)]
    inner += [power.base for power in f.atoms(sp.Pow) if not (power.exp.is_Integer and power.exp > 0)]
    polynomials = [p for p in inner if p.has(t) and p.is_polynomial(t) and expansion(p)[1] <= 12]
    return sorted({root for p in polynomials for root in real_roots(p, t)}, key=float)


def may_be_smooth_at_a_kink(f: sp.Expr, x: Variables) -> bool:
    """Whether f may be differentiable at a kink of one of its parts, where the gradient's formula has no value.

    A plain term c|u| or c‖u‖, with u affine, makes a true kink.
    """

    def kinks(formula: sp.Expr) -> set[sp.Expr]:
        roots = {p for p in formula.atoms(sp.Pow) if p.exp.is_positive and not p.exp.is_Integer and p.free_symbols}
        parts = formula.atoms(sp.Abs) | {root for root in roots if least_sign(root.base) is not None}
        return {part for part in parts if not is_everywhere(part, analytic=True)}

    def is_plain(part: sp.Expr) -> bool:
        return degree(part.args[0], x) == (1 if part.func is sp.Abs else 2 if part.exp == sp.S.Half else -1)

    terms = [term.as_independent(*x, as_Add=False)[1] for term in sp.Add.make_args(f)]
    return any(kinks(term) and not (kinks(term) == {term} and is_plain(term)) for term in terms)
