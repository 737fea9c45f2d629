"""Exact line search: the global minimiser of φ(α) = f(x + α d) on α >= 0, the smallest among ties."""

from functools import lru_cache

import sympy as sp

from tutor.algebra.equality import sign
from tutor.algebra.formulas import derivative
from tutor.algebra.readable import to_float
from tutor.algebra.solving.roots import polynomial, real_roots
from tutor.methods.descent.line import Line
from tutor.methods.objective import ALPHA, along
from tutor.notation.limits import expansion
from tutor.worksheet import Breakdown, Function, Math, Message, Quantity, Sheet, Term, dot, is_zero, named, term

_HIGHEST_DEGREE = 40


def exact(sheet: Sheet, line: Line) -> Quantity:
    line.require_descent()
    limit = min((end for end in (sheet.inputs.max_step, line.longest) if end is not None), default=None)
    if sheet.bare:
        from tutor.methods.descent.exact_floats import in_floats

        return in_floats(line, None if limit is None else float(limit))
    phi = sheet.step(f"phi_{line.k}", along(line.objective.f, line.x, line.d))
    is_polynomial = phi.value.is_polynomial(ALPHA) and expansion(phi.value)[1] <= _HIGHEST_DEGREE
    found, lead = (_of_polynomial if is_polynomial else _of_any)(sheet, line, phi, limit)
    alpha = Term(found.value, "constant", (), found.exact and phi.exact)
    if line.objective.quadratic is None:
        alpha = sheet.step(line.name, alpha, lead=lead)
    else:
        alpha = _on_quadratic(sheet, line, alpha, lead, limit)
    if line.k == 0:
        sheet.picture(lambda: line.picture(alpha))
    return alpha


def _on_quadratic(sheet: Sheet, line: Line, alpha: Term, lead: Message, limit: sp.Expr | None) -> Term:
    Q, g, d = named("Q", line.objective.quadratic[0]), line.g, line.d  # type: ignore[index]

    def by_formula(Q: Term | None = Q) -> Term | None:
        vertex = -dot(g, d) / dot(d, Q @ d) if Q is not None and dot(d, Q @ d) > 0 else None
        return vertex if vertex is None or limit is None or vertex <= limit else None

    if is_zero(alpha) and (vertex := by_formula()) is not None:
        alpha = vertex  # after a slip in g, φ may rise from the start, and the formula is all there is to go on with
    alpha = sheet.step(line.name, alpha, lead=lead, also=[by_formula, lambda: by_formula(sheet.recall("Q"))])
    if sheet.narrating and (vertex := by_formula()) is not None:
        if line.k == 0 and "Q" not in sheet.work.steps:
            sheet.show("Q", Q.value, lead=Message("descent.has-hessian"))
        sheet.show(f"α_{{{line.k}}}", vertex, lead=Message("descent.by-formula"))
    return alpha


def _of_polynomial(sheet: Sheet, line: Line, phi: Term, limit: sp.Expr | None) -> tuple[Term, Message]:
    falls_for_ever, slope, roots = _critical_points(phi.value)
    if limit is None and falls_for_ever:
        raise Breakdown("unbounded", "descent.unbounded", d=line.d)
    equation = Math(f"φ_{{{line.k}}}'(α) = {{slope}} = 0", slope=slope)
    roots = [root for root in roots if limit is None or sign(limit - root) > 0]
    if len(roots) == 1 and limit is None:
        return term(roots[0]), Message("descent.gives", equation=equation)
    sheet.say("descent.candidates", equation=equation)
    return _least(sheet, phi, roots + [limit] * (limit is not None)), Message("descent.least")


@lru_cache(maxsize=1024)
def _critical_points(phi: sp.Expr) -> tuple[bool, sp.Expr, list[sp.Expr]]:
    """Whether a polynomial tends to -∞; its derivative; and the positive roots of that."""
    p = polynomial(phi, ALPHA)
    roots = [to_float(root) if root.has(sp.CRootOf) else root for root in real_roots(p.diff(), ALPHA) if sign(root) > 0]
    return p.degree() > 0 and sign(p.LC()) < 0, p.diff().as_expr(), roots


def _of_any(sheet: Sheet, line: Line, phi: Term, limit: sp.Expr | None) -> tuple[Term, Message]:
    from tutor.algebra.minimising.ray import minimum_on_ray

    sheet.show(f"φ_{{{line.k}}}'(α)", derivative(phi.value, ALPHA))
    scale = (1 + float(dot(line.x, line.x)) ** 0.5) / float(dot(line.d, line.d)) ** 0.5
    found = minimum_on_ray(phi.value, ALPHA, scale, limit)
    if found.escape is not None:
        where, value = found.escape
        if value == -sp.oo:
            raise Breakdown("unbounded", "searches.unbounded-at", d=line.d, where=where)
        key = "searches.keeps-falling" if value is None else "searches.not-attained"
        raise Breakdown("line-search-failed", key, where=where, value=value)
    sheet.say(f"searches.survey.{found.argument}", reach=found.reach)
    alpha = _least(sheet, phi, found.candidates) if len(found.candidates) > 1 else term(found.candidates[0])
    return alpha, Message("descent.least")


def _least(sheet: Sheet, phi: Term, candidates: list[sp.Expr]) -> Term:
    """Between floats, values that agree to rounding are a tie."""
    function = Function("φ", phi, (ALPHA,))
    rows = [(alpha, function(alpha)) for alpha in map(term, [0, *candidates])]
    sheet.table(("α", "φ(α)"), rows)
    best, least = min(rows, key=lambda row: row[1])
    for alpha, value in rows[1:]:
        if not (value.exact and least.exact) and float(value - least) <= 1e-13 * float(abs(least) + abs(rows[0][1])):
            return alpha
    return best
