"""Exact line search: the global minimiser of φ(α) = f(x + α d) on α >= 0, the smallest among ties."""

from functools import lru_cache
from typing import Any

import sympy as sp

from tutor.algebra.equality import sign
from tutor.algebra.formulas import compiled
from tutor.algebra.roots import real_roots
from tutor.algebra.tidy import to_float
from tutor.methods.descent.line import Line
from tutor.methods.objective import ALPHA, Objective, along
from tutor.notation.values import vector
from tutor.worksheet import Breakdown, Function, Math, Message, Quantity, Sheet, Term, dot, named, term


def exact(sheet: Sheet, line: Line) -> Quantity:
    line.require_descent()
    limit = sheet.inputs.max_step if line.longest is None else line.longest
    if sheet.bare:
        return _in_floats(line, None if limit is None else float(limit))
    phi = sheet.step(f"phi_{line.k}", along(line.objective.f, line.x, line.d))
    p = sp.Poly(phi.value, ALPHA)
    if limit is None and p.degree() > 0 and sign(p.LC()) < 0:
        raise Breakdown("unbounded", "descent.unbounded", d=line.d)
    slope = p.diff().as_expr()
    equation = Math(f"φ_{{{line.k}}}'(α) = {{slope}} = 0", slope=slope)
    roots = [root for root in real_roots(slope, ALPHA) if sign(root) > 0 and (limit is None or sign(limit - root) > 0)]
    candidates = [_readable(root) for root in roots] + ([] if limit is None else [limit])
    if len(candidates) == len(roots) == 1:
        alpha, lead = term(candidates[0]), Message("descent.gives", equation=equation)
    else:
        alpha, lead = _least(sheet, Function("φ", phi, (ALPHA,)), candidates, equation), Message("descent.least")
    alpha = Term(alpha.value, "constant", (), alpha.exact and phi.exact)
    if line.objective.quadratic is None or limit is not None:
        return sheet.step(line.name, alpha, lead=lead)
    Q, g, d = named("Q", line.objective.quadratic[0]), line.g, line.d
    alpha = sheet.step(line.name, alpha, lead=lead, also=[lambda: -dot(g, d) / dot(d, Q @ d)])
    if sheet.narrating:
        sheet.show(f"α_{{{line.k}}}", -dot(g, d) / dot(d, Q @ d), lead=Message("descent.by-formula"))
    return alpha


def _readable(root: sp.Expr) -> sp.Expr:
    return to_float(root) if root.has(sp.CRootOf) else root


def _least(sheet: Sheet, phi: Function, candidates: list[sp.Expr], equation: Math) -> Term:
    points = [term(0), *map(term, candidates)]
    sheet.say("descent.candidates", equation=equation)
    sheet.table(("α", "φ(α)"), [(alpha, phi(alpha)) for alpha in points])
    return min(points, key=phi)


def _in_floats(line: Line, limit: float | None) -> float:
    import numpy as np

    coefficients = _coefficients(line.objective)(np.concatenate([line.x, line.d]))
    coefficients = np.trim_zeros(coefficients, "f")
    if not np.isfinite(coefficients).all():
        raise OverflowError
    if limit is None and coefficients[0] < 0:
        raise Breakdown("unbounded", "descent.unbounded", d=Math(f"d_{{{line.k}}}"))
    roots = np.roots(np.polyder(coefficients))
    candidates = sorted(
        z.real for z in roots if z.real > 0 and abs(z.imag) < 1e-4 * z.real and z.real < (limit or np.inf)
    )
    coefficients[-1] = 0
    return min(candidates + ([limit] if limit else []), key=lambda a: float(np.polyval(coefficients, a)), default=0.0)


@lru_cache(maxsize=16)
def _coefficients(objective: Objective) -> Any:
    """Those of φ, highest first, as a function of x and d."""
    d = tuple(sp.Dummy(real=True) for _ in objective.variables)
    derivatives = [objective.formula]
    for order in range(1, (objective.degree or 0) + 1):
        derivatives.append(
            sum(derivatives[-1].diff(v) * e for v, e in zip(objective.variables, d, strict=True)) / order
        )
    return compiled(vector(derivatives[::-1]), objective.variables + d)
