"""Exact line search: the global minimiser of φ(α) = f(x + α d) on α >= 0, the smallest among ties."""

from functools import lru_cache

import sympy as sp

from tutor.algebra.equality import sign
from tutor.algebra.formulas import derivative
from tutor.algebra.minimising.ray_floats import TIE
from tutor.algebra.readable import to_float
from tutor.algebra.solving.roots import from_coefficients, real_roots, rising_coefficients
from tutor.methods.shared.line import Line, Searching
from tutor.methods.shared.objective import ALPHA
from tutor.notation.limits import expansion
from tutor.worksheet import Breakdown, Function, Math, narration
from tutor.worksheet.operations import dot, kernel
from tutor.worksheet.rewriting import magnitude, named, negligible
from tutor.worksheet.terms import ZERO, Matrix, Scalar

_HIGHEST_DEGREE = 40
_ALPHA = ALPHA.value


@kernel
def exact(s: Searching, line: Line) -> Scalar:
    s.phi[line.k] = line.objective.f.along(line.x, ALPHA, line.d)
    phi, limit = s.phi[line.k], _limit(s)
    critical = _critical_points(phi.value)
    found = _of_any(s, phi, limit) if critical is None else _of_polynomial(s, phi, limit, *critical)
    if found.is_zero and (vertex := _by_formula(s)) is not None:
        return vertex  # after a slip in g, φ may rise from the start, and the formula is all there is to go on with
    alpha = Scalar(found, exact=phi.exact)
    s.picture(lambda: line.picture(alpha))
    return alpha


@exact.in_floats
def _in_floats(s: Searching, line: Line) -> Scalar:
    from tutor.methods.shared.exact_search_floats import least

    return Scalar.floating(least(s, line, _limit(s)))


def _limit(s: Searching) -> sp.Expr | None:
    end = s.line.longest if s.given.max_step is None else s.line.cut(s.given.max_step)
    return None if end is None else end.value


@lru_cache(maxsize=1024)
def _critical_points(phi: sp.Expr) -> tuple[bool, list[sp.Expr]] | None:
    """Whether a polynomial tends to -∞, and the positive roots of its derivative. None for any other φ."""
    if not phi.is_polynomial(_ALPHA) or expansion(phi)[1] > _HIGHEST_DEGREE:
        return None
    c = rising_coefficients(phi, _ALPHA)
    is_rational_parabola = len(c) == 3 and c[1].is_Rational and c[2].is_Rational
    roots = [c[1] / c[2] / -2] if is_rational_parabola else real_roots(_slope(phi), _ALPHA)
    positive = [to_float(root) if root.has(sp.CRootOf) else root for root in roots if sign(root) > 0]
    return len(c) > 1 and sign(c[-1]) < 0, positive


def _slope(phi: sp.Expr) -> sp.Expr:
    """Of a polynomial, with its powers collected."""
    rising = rising_coefficients(phi, _ALPHA)[1:]
    return from_coefficients([k * c for k, c in enumerate(rising, 1)], _ALPHA)


def _of_polynomial(s: Searching, phi: Scalar, limit: sp.Expr | None, falls: bool, roots: list[sp.Expr]) -> sp.Expr:
    if limit is not None:
        roots = [*(root for root in roots if sign(limit - root) > 0), limit]
    elif falls:
        raise Breakdown("unbounded", "exact_search.unbounded", d=s.line.d)
    is_alone = len(roots) == 1 and limit is None
    _pose_equation(s, phi, is_alone)
    return roots[0] if is_alone else _lowest(s, phi, roots)


@narration
def _pose_equation(s: Searching, phi: Scalar, is_alone: bool) -> None:
    equation = Math(f"φ_{{{s.line.k}}}'(α) = {{slope}} = 0", slope=_slope(phi.value))
    if is_alone:
        s.lead("line.gives", equation=equation)
    else:
        s.say("exact_search.candidates", equation=equation)


def _of_any(s: Searching, phi: Scalar, limit: sp.Expr | None) -> sp.Expr:
    from tutor.algebra.minimising.ray import minimum_on_ray

    line = s.line
    s.show(Scalar(derivative(phi.value, _ALPHA), f"φ_{{{line.k}}}'(α)"))
    found = minimum_on_ray(phi.value, _ALPHA, (1 + magnitude(line.x)) / magnitude(line.d), limit)
    if found.escape is not None:
        where, value = found.escape
        if value == -sp.oo:
            raise Breakdown("unbounded", "exact_search.unbounded-at", d=line.d, where=where)
        key = "exact_search.keeps-falling" if value is None else "exact_search.not-attained"
        raise Breakdown("line-search-failed", key, where=where, value=value)
    s.say(f"exact_search.because.{found.argument}", reach=found.reach)
    s.lead("exact_search.least")
    return _lowest(s, phi, found.candidates) if found.candidates[1:] else found.candidates[0]


def _lowest(s: Searching, phi: Scalar, candidates: list[sp.Expr]) -> sp.Expr:
    """Between floats, values that agree to rounding are a tie."""
    function = Function("φ", phi, (_ALPHA,))
    rows = [(alpha, function(alpha)) for alpha in (ZERO, *map(Scalar, candidates))]
    s.table(("α", "φ(α)"), rows)
    s.lead("exact_search.least")
    best, least = min(rows, key=lambda row: row[1])
    scale = abs(least) + abs(rows[0][1])
    ties = (alpha for alpha, value in rows[1:] if not (gap := value - least).exact and negligible(gap, scale, TIE))
    return next(ties, best).value


def _by_formula(s: Searching, Q: Matrix | None = None) -> Scalar | None:
    """The exact step on a quadratic, if it lies in the range. `Q` stands in for its Hessian."""
    line, limit = s.line, _limit(s)
    if line.rule != "exact" or not line.objective.quadratic:
        return None
    bend = dot(line.d, named("Q", line.objective.quadratic[0] if Q is None else Q) @ line.d)
    vertex = -line.slope / bend if bend > 0 else None
    return vertex if vertex is None or limit is None or vertex <= limit else None


def _by_own_hessian(s: Searching, k: int) -> Scalar | None:
    """With the student's Q, if that is not the right one."""
    Q, quadratic = getattr(s, "Q", None), s.line.objective.quadratic
    return _by_formula(s, Q) if quadratic and Q is not None and Q.value is not quadratic[0].value else None


def _show_formula(s: Searching, k: int) -> None:
    if (vertex := _by_formula(s)) is not None and (quadratic := s.given.objective.quadratic):
        if k == 0 and not hasattr(type(s), "Q"):
            s.lead("exact_search.has-hessian")
            s.show(named("Q", quadratic[0]))
        s.lead("exact_search.by-formula")
        s.show(s.alpha[k], vertex)


Searching.alpha.also(lambda s, k: _by_formula(s), _by_own_hessian)
Searching.alpha.after(_show_formula)
