"""Solves ∇f = 0: exactly and completely where the equations are algebraic or can be made so."""

from dataclasses import dataclass, field
from functools import lru_cache
from itertools import product
from math import prod

import sympy as sp

from tutor.algebra.analysis.positivity import is_everywhere, least_sign
from tutor.algebra.analysis.short_derivatives import factored
from tutor.algebra.equality import Undecided, is_zero, sign
from tutor.algebra.formulas import Undefined, Variables, degree
from tutor.algebra.readable import tidy
from tutor.algebra.solving.lifting import is_algebraic
from tutor.algebra.solving.systems import Budget, Continuum, NotAlgebraic, OutOfBudget, Point, real_solutions
from tutor.notation.values import Matrix

_MOST_BRANCHES = 64
_MOST_POINTS = 200
_TRIGONOMETRIC = (sp.sin, sp.cos)


@dataclass
class Found:
    """All the zeros. In the `periodic` variables they repeat every 2π, and those in (-π, π] are listed."""

    points: list[Point] = field(default_factory=list)
    continua: list[Continuum] = field(default_factory=list)
    periodic: Variables = ()


def essential(formula: sp.Expr) -> sp.Expr:
    """The formula in factors, less those that are positive everywhere. It has the same sign."""
    factors = sp.Mul.make_args(factored(formula))
    return sp.Mul(*(u for u in factors if not (is_everywhere(u) and least_sign(u) == 1)))


@lru_cache(maxsize=128)
def zeros(gradient: Matrix, x: Variables, f: sp.Expr, is_own: bool) -> Found | None:
    """Within the domain of f; None if they cannot all be found. `is_own`: the gradient is truly that of f."""
    budget, domain = Budget(), [call.args[0] for call in f.atoms(sp.log) if is_algebraic(call.args)]
    try:
        equations = gradient.flat() if is_algebraic(gradient) else [essential(entry) for entry in gradient]
        if is_algebraic(equations):
            solutions = real_solutions(equations, x, budget, conditions=domain, level=f if is_own else None)
            found = Found(solutions.points, list({one.equations: one for one in solutions.continua}.values()))
        else:
            found = _by_factors(equations, x, tuple(v for v in x if _is_periodic(gradient.flat(), v)), budget)
        found.points = [point for point in found.points if _is_defined([f, *gradient], point)]
    except (NotAlgebraic, OutOfBudget, Undecided):
        return None
    inside = all(_is_defined([f, *gradient], one.point) for one in found.continua)
    return found if inside and len(found.points) <= _MOST_POINTS else None


def _is_affine(formula: sp.Expr, x: Variables) -> bool:
    return degree(formula, x) in (0, 1)


def _is_defined(formulas: list[sp.Expr], point: Point) -> bool:
    try:
        for formula in formulas:
            is_everywhere(formula) or point.approximate(formula)
    except (Undefined, OverflowError):
        return False
    return True


def _by_factors(equations: list[sp.Expr], x: Variables, periodic: Variables, budget: Budget) -> Found:
    """One system for each choice of a factor from each equation."""
    choices = [[_inverted(u, x) for u in _vanishing_factors(equation)] for equation in equations]
    if prod(map(len, choices)) > _MOST_BRANCHES:
        raise OutOfBudget
    found = Found(periodic=periodic)
    for system in product(*choices):
        if any(u.is_number and not is_zero(u) for u in system):
            continue
        if not periodic and all(_is_affine(u, x) for u in system):
            points = _linear(system, x, found)
        else:
            parts = [_isolated(part, own, periodic, budget) for part, own in _uncoupled(system, x)]
            if prod(map(len, parts)) > _MOST_POINTS:
                raise OutOfBudget
            points = [Point({v: value for part in chosen for v, value in part.items()}) for chosen in product(*parts)]
        found.points += [point for point in points if not any(point.agrees(other, x) for other in found.points)]
    found.points = [point for point in found.points if not any(one.holds(point) for one in found.continua)]
    found.points.sort(key=lambda point: [point.approximate(v) for v in x])
    return found


def _vanishing_factors(equation: sp.Expr) -> list[sp.Expr]:
    powers = (u.args if u.is_Pow and u.exp.is_number else (u, sp.S.One) for u in sp.Mul.make_args(equation))
    return [base for base, exponent in powers if sign(exponent) > 0]


def _inverted(factor: sp.Expr, x: Variables) -> sp.Expr:
    """a exp(u) + b or a log(u) + b as an equation for u, which may have no solution. Anything else as it is."""
    b, rest = factor.as_independent(*x, as_Add=True)
    a, call = rest.as_independent(*x, as_Add=False)
    call = sp.powsimp(call, combine="exp")
    if call.func is sp.exp:
        return _inverted(call.args[0] - sp.log(-b / a), x) if sign(-b / a) > 0 else sp.S.One
    return _inverted(call.args[0] - sp.exp(-b / a), x) if call.func is sp.log else factor


def _is_periodic(equations: list[sp.Expr], v: sp.Symbol) -> bool:
    """Whether the variable occurs only in sines and cosines, and in them only by whole multiples."""
    calls = {call for equation in equations for call in equation.atoms(*_TRIGONOMETRIC) if call.has(v)}
    bare = any(equation.xreplace(dict.fromkeys(calls, sp.Dummy())).has(v) for equation in equations)
    multiples = [call.args[0].diff(v) for call in calls]
    return bool(calls) and not bare and all(k.is_Integer and abs(k) <= 6 for k in multiples)


def _linear(system: tuple[sp.Expr, ...], x: Variables, found: Found) -> list[Point]:
    """The one solution, if there is one. A continuum is put aside in `found`."""
    for solution in sp.linsolve(system, x):
        point = Point({v: tidy(e.xreplace(dict.fromkeys(x, sp.S.One))) for v, e in zip(x, solution, strict=True)})
        if not solution.free_symbols:
            return [point]
        equations = tuple(v - e for v, e in zip(x, solution, strict=True) if v != e)
        found.continua += [Continuum(equations, point)] * all(one.equations != equations for one in found.continua)
    return []


def _uncoupled(system: tuple[sp.Expr, ...], x: Variables) -> list[tuple[list[sp.Expr], Variables]]:
    groups = [{v} for v in x]
    for symbols in filter(None, (equation.free_symbols for equation in system)):
        groups = [g for g in groups if not g & symbols] + [set().union(*(g for g in groups if g & symbols))]
    return [([e for e in system if e.free_symbols & g], tuple(v for v in x if v in g)) for g in groups]


def _isolated(
    system: list[sp.Expr], x: Variables, periodic: Variables, budget: Budget
) -> list[dict[sp.Symbol, sp.Expr]]:
    """A periodic variable becomes its sine and cosine, and one that occurs only in exp becomes that."""
    if not set(x) & set(periodic) and all(_is_affine(u, x) for u in system):
        rest = Found()
        points = _linear(tuple(system), x, rest) if system else []
        if rest.continua or not system:
            raise NotAlgebraic
        return [{v: point[v] for v in x} for point in points]
    system = [sp.expand(sp.expand_trig(u)) for u in system]
    meanings = {v: v for v in x}
    circles, positive = [], []
    for v in x:
        s, c = sp.Dummy("s", real=True), sp.Dummy("c", real=True)
        if v in periodic:
            system = [u.xreplace({sp.sin(v): s, sp.cos(v): c}) for u in system]
            meanings[v] = sp.atan2(s, c, evaluate=False)
            circles.append(s**2 + c**2 - 1)
        elif any(call.has(v) for u in system for call in u.atoms(sp.exp)):
            system = [u.xreplace({v: sp.log(s)}) for u in system]
            meanings[v] = sp.log(s)
            positive.append(s)
    unknowns = tuple(u for meaning in meanings.values() for u in meaning.args or (meaning,))
    solutions = real_solutions([*system, *circles], unknowns, budget, conditions=positive)
    if solutions.continua:
        raise NotAlgebraic
    kept = [point for point in solutions.points if all(point.sign(s) for s in positive)]
    return [{v: m.xreplace({u: point[u] for u in unknowns}) for v, m in meanings.items()} for point in kept]
