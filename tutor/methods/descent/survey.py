"""Where a φ(α) that is no polynomial may be least: found in floats, then made exact and proved where possible."""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import sympy as sp

from tutor.algebra.equality import Undecided, is_zero, sign
from tutor.algebra.formulas import Undefined, compiled, derivative, evaluate
from tutor.algebra.readable import is_readable, tidy, to_float
from tutor.algebra.solving.roots import real_roots
from tutor.methods.descent.scanning import scan
from tutor.methods.objective import ALPHA
from tutor.notation.limits import expansion

_MOST_CANDIDATES = 5
_MOST_OPERATIONS = 60
"""A longer formula is not handed to SymPy's limits or solvers, whose effort has no bound."""
_GIVES_UP = (ArithmeticError, NotImplementedError, ValueError, TypeError, sp.PoleError, sp.PolynomialError)


class Survey(NamedTuple):
    """`argument` says why the least of the `candidates` is the minimiser: rational, convex or, with no proof, sampled.

    `escape` is a place towards which φ falls below them all, and its limit there (None if that is not known).
    """

    candidates: list[sp.Expr]
    argument: str
    reach: float
    escape: tuple[sp.Expr, sp.Expr | None] | None


@lru_cache(maxsize=256)
def survey(phi: sp.Expr, scale: float, limit: sp.Expr | None) -> Survey:
    def in_range(points: list[sp.Expr]) -> list[sp.Expr]:
        return [a for a in points if sign(a) > 0 and (limit is None or sign(limit - a) >= 0)]

    slope = derivative(phi, ALPHA)
    value = compiled(phi, (ALPHA,))
    found = scan(value, compiled(slope, (ALPHA,)), scale, None if limit is None else float(limit), 32)
    breaks = in_range(_breaks(phi))
    ends = [float(end) for end in (*breaks, limit) if end is not None]
    if is_rational := _is_small_ratio(slope) and phi.is_rational_function(ALPHA):
        inner = in_range(real_roots(sp.numer(sp.cancel(slope)), ALPHA))
    else:
        lowest = sorted(found.minima, key=lambda point: (float(f"{point[1]:.12g}"), point[0]))[:_MOST_CANDIDATES]
        inner = [_closed_form(slope, a) for a, _ in lowest if not any(abs(a - end) <= 1e-9 * a for end in ends)]
    points = {to_float(a) if a.has(sp.CRootOf) else a for a in (*inner, *breaks, limit) if a is not None}
    candidates = sorted((a for a in points if _has_value(phi, a)), key=float)
    least = min((float(evaluate(phi, (ALPHA,), (a,))) for a in candidates), default=float("inf"))
    sides = [(a, side) for a in breaks if not _has_value(phi, a) for side in "-+" if (a, side) != (limit, "+")]
    if limit is None and (is_rational or found.escapes or not value(found.reach) > value(0.0)):
        sides.append((sp.oo, "-"))
    limits = [(a, _limit(phi, a, side)) for a, side in sides]
    lower = [(a, end) for a, end in limits if end is not None and end < least - 1e-13]
    escape: tuple[sp.Expr, sp.Expr | None] | None = min(lower, key=lambda pair: pair[1], default=None)
    sampled = min((v for _, v in [*found.minima, *filter(None, [found.edge])]), default=least)
    is_settled = bool(candidates) and (is_rational or not found.escapes or float(min(candidates, key=value)) in ends)
    if escape is None and (not is_settled or sampled < least - 1e-7 * (1 + abs(least))):
        escape = (sp.Float(found.edge[0] if found.edge else found.reach), None)
    if escape is not None:
        return Survey(candidates, "sampled", found.reach, escape)
    proved = is_rational and all(end is not None for _, end in limits)
    argument = "rational" if proved else "convex" if _is_convex(phi, breaks) else "sampled"
    return Survey(candidates, argument, found.reach, None)


def _is_tame(formula: sp.Expr) -> bool:
    """Short, exact, and with no long fraction in an exponent, which algebra would take for a degree."""
    exponents = [number for power in formula.atoms(sp.exp, sp.Pow) for number in power.exp.atoms(sp.Rational)]
    is_short = sp.count_ops(formula) <= _MOST_OPERATIONS and all(abs(n.p) * n.q <= 40 for n in exponents)
    return is_short and not formula.has(sp.Float)


def _is_small_ratio(formula: sp.Expr) -> bool:
    return (
        bool(formula.is_rational_function(ALPHA))
        and sp.count_ops(formula) <= 4 * _MOST_OPERATIONS
        and all(abs(power.exp) <= 8 for power in formula.atoms(sp.Pow) if power.has(ALPHA))
    )


def _breaks(phi: sp.Expr) -> list[sp.Expr]:
    """The kinks, poles and ends of the domain that are roots of a polynomial."""
    inner = [part.args[0] for part in phi.atoms(sp.Abs, sp.log)]
    inner += [power.base for power in phi.atoms(sp.Pow) if not (power.exp.is_Integer and power.exp > 0)]
    polynomials = [p for p in inner if p.has(ALPHA) and p.is_polynomial(ALPHA) and expansion(p)[1] <= 12]
    return sorted({root for p in polynomials for root in real_roots(p, ALPHA)}, key=float)


def _has_value(phi: sp.Expr, alpha: sp.Expr) -> bool:
    try:
        evaluate(phi, (ALPHA,), (alpha,))
    except (Undefined, OverflowError):
        return False
    return True


def _limit(phi: sp.Expr, place: sp.Expr, side: str) -> sp.Expr | None:
    """From below (-) or above (+). None if that side is outside the domain, or the limit is not found."""
    beside = sp.Integer(10**30) if place == sp.oo else place * (1 + sp.Rational(int(side + "1"), 10**9))
    try:
        evaluate(phi, (ALPHA,), (beside,))
    except Undefined:
        return None
    except OverflowError:
        pass
    if sp.count_ops(phi) > _MOST_OPERATIONS or place.has(sp.CRootOf):
        return None
    exact = {number: sp.Rational(f"{float(number):.13g}") for number in (phi + place * ALPHA).atoms(sp.Float)}
    try:
        end = sp.limit(phi.xreplace(exact), ALPHA, place.xreplace(exact), side)
    except _GIVES_UP:
        return None
    return end if end.is_extended_real and end.is_comparable and not end.has(sp.AccumBounds) else None


def _is_convex(phi: sp.Expr, breaks: list[sp.Expr]) -> bool:
    """Everywhere; or, as with logarithms, by a rational φ″ that stays positive up to the end of the domain."""
    from tutor.algebra.analysis.convexity import convexity

    bend = derivative(derivative(phi, ALPHA), ALPHA)
    if _is_small_ratio(bend) and len(breaks) <= 1 and not any(_has_value(phi, 2 * end) for end in breaks):
        turns = [a for part in sp.fraction(sp.cancel(bend)) for a in real_roots(part, ALPHA) if sign(a) > 0]
        if sign(bend.subs(ALPHA, 0)) > 0 and all(breaks and sign(a - breaks[0]) >= 0 for a in turns):
            return True
    return _is_tame(phi) and bool(convexity(phi, (ALPHA,)).holds)


def _closed_form(slope: sp.Expr, alpha: float) -> sp.Expr:
    """The exact root of φ′ that a float stands for, if one is found and confirmed; else the float."""
    for guess in () if slope.has(sp.Float) else _guesses(slope, alpha):
        try:
            near = guess.is_real and abs(float(guess) - alpha) <= 1e-5 * alpha
            if near and is_readable(guess := tidy(guess)) and is_zero(evaluate(slope, (ALPHA,), (guess,))):
                return guess
        except (Undecided, *_GIVES_UP):
            continue
    return sp.Float(alpha)


def _guesses(slope: sp.Expr, alpha: float) -> Iterator[sp.Expr]:
    yield from (sp.Rational(Fraction(alpha).limit_denominator(10**digits)) for digits in (2, 4, 6))
    if _is_small_ratio(slope):
        yield from real_roots(sp.numer(sp.cancel(slope)), ALPHA)
        return
    for part in sorted(slope.atoms(sp.Add), key=sp.default_sort_key):  # a coordinate may be rational where α is not
        if (rate := part.diff(ALPHA)) != 0 and not rate.has(ALPHA):
            near = Fraction(float(part.subs(ALPHA, alpha))).limit_denominator(100)
            yield (sp.Rational(near) - part.subs(ALPHA, 0)) / rate
    calls = sorted((call for call in slope.atoms(sp.Function) if call.has(ALPHA)), key=sp.default_sort_key)
    roots = {power.base for power in slope.atoms(sp.Pow) if power.has(ALPHA) and not power.exp.is_Integer}
    if not _is_tame(slope) or len(calls) + len(roots) > 2:
        return
    if calls and slope.xreplace({call: sp.Dummy() for call in calls}).has(ALPHA):
        return
    # In terms of the argument t of the first function, the others must have small multiples of t for theirs.
    t, rates = sp.Dummy(real=True), [call.args[0].diff(ALPHA) for call in calls] or [sp.S.One]
    if any(rate.has(ALPHA) or abs(tidy(rate / rates[0])) not in (1, 2, sp.S.Half) for rate in rates):
        return
    start = calls[0].args[0].subs(ALPHA, 0) if calls else 0
    try:
        solutions = sp.solve(
            slope.subs(ALPHA, (t - start) / rates[0]), t, check=False, simplify=False, cubics=False, quartics=False
        )
    except _GIVES_UP:
        return
    for solution in (s for s in solutions if not s.has(sp.LambertW, sp.I, sp.CRootOf) and s.is_real):
        turns = round(float((start + rates[0] * alpha - solution) / sp.pi))
        yield (solution + turns * sp.pi - start) / rates[0]
