"""The exact number that a float stands for."""

import math
from collections.abc import Iterator
from fractions import Fraction

import sympy as sp

from tutor.algebra.analysis.limits import GIVES_UP
from tutor.algebra.equality import Undecided, is_zero
from tutor.algebra.formulas import evaluate
from tutor.algebra.noise import SEARCH
from tutor.algebra.readable import is_readable, tidy
from tutor.algebra.solving.points import NEAR
from tutor.algebra.solving.roots import real_roots

_MOST_OPERATIONS = 60
"""A longer formula is not handed to SymPy's solvers, whose effort has no bound."""
_CLOSED_FORMS = (
    (lambda v: v, lambda r: r),
    (lambda v: v / math.pi, lambda r: r * sp.pi),
    (lambda v: v * abs(v), lambda r: sp.sign(r) * sp.sqrt(abs(r))),
    (math.exp, sp.log),
    (math.log, sp.exp),
    (lambda v: math.exp(math.exp(v)), lambda r: sp.log(sp.log(r))),
)


def simple_ratio(number: float | sp.Expr, denominator: int) -> sp.Rational:
    """The nearest fraction whose denominator is at most this."""
    return sp.Rational(Fraction(float(number)).limit_denominator(denominator))


def lookalike(number: float) -> sp.Expr | None:
    """A short fraction, or π times one, or its root, logarithm or exponential. It is for the caller to verify."""
    for inverse, form in _CLOSED_FORMS:
        try:
            inner = inverse(number)
        except (ValueError, OverflowError):
            continue
        ratio = simple_ratio(inner, 200)
        if abs(inner - float(ratio)) < SEARCH and abs(inner) < 1e4 and (ratio or abs(number) < SEARCH):
            return form(ratio)
    return None


def exact_root(f: sp.Expr, x: sp.Symbol, root: float) -> sp.Expr:
    """The positive root of f that a float stands for, if one is found and confirmed; else the float."""
    for guess in () if f.has(sp.Float) else _guesses(f, x, root):
        try:
            near = guess.is_real and abs(float(guess) - root) <= NEAR * root
            if near and is_readable(guess := tidy(guess)) and is_zero(evaluate(f, (x,), (guess,))):
                return guess
        except (Undecided, *GIVES_UP):
            continue
    return sp.Float(root)


def _guesses(f: sp.Expr, x: sp.Symbol, root: float) -> Iterator[sp.Expr]:
    yield from (simple_ratio(root, 10**digits) for digits in (2, 4, 6))
    if is_small_ratio(f, x):
        yield from real_roots(sp.numer(sp.cancel(f)), x)
        return
    for part in sorted(f.atoms(sp.Add), key=sp.default_sort_key):  # a coordinate may be rational where x is not
        if (rate := part.diff(x)) != 0 and not rate.has(x):
            yield (simple_ratio(part.subs(x, root), 100) - part.subs(x, 0)) / rate
    calls = sorted((call for call in f.atoms(sp.Function) if call.has(x)), key=sp.default_sort_key)
    radicands = {power.base for power in f.atoms(sp.Pow) if power.has(x) and not power.exp.is_Integer}
    if not is_tame(f) or len(calls) + len(radicands) > 2:
        return
    if calls and f.xreplace({call: sp.Dummy() for call in calls}).has(x):
        return
    # In terms of the argument t of the first function, the others must have small multiples of t for theirs.
    t, rates = sp.Dummy(real=True), [call.args[0].diff(x) for call in calls] or [sp.S.One]
    if any(rate.has(x) or abs(tidy(rate / rates[0])) not in (1, 2, sp.S.Half) for rate in rates):
        return
    start = calls[0].args[0].subs(x, 0) if calls else 0
    try:
        equation = f.subs(x, (t - start) / rates[0])
        solutions = sp.solve(equation, t, check=False, simplify=False, cubics=False, quartics=False)
    except GIVES_UP:
        return
    for solution in (s for s in solutions if not s.has(sp.LambertW, sp.I, sp.CRootOf) and s.is_real):
        turns = round(float((start + rates[0] * root - solution) / sp.pi))
        yield (solution + turns * sp.pi - start) / rates[0]


def is_tame(formula: sp.Expr) -> bool:
    """Short, exact, and with no long fraction in an exponent, which algebra would take for a degree."""
    exponents = [number for power in formula.atoms(sp.exp, sp.Pow) for number in power.exp.atoms(sp.Rational)]
    is_short = sp.count_ops(formula) <= _MOST_OPERATIONS and all(abs(n.p) * n.q <= 40 for n in exponents)
    return is_short and not formula.has(sp.Float)


def is_small_ratio(formula: sp.Expr, x: sp.Symbol) -> bool:
    return (
        bool(formula.is_rational_function(x))
        and sp.count_ops(formula) <= 4 * _MOST_OPERATIONS
        and all(abs(power.exp) <= 8 for power in formula.atoms(sp.Pow) if power.has(x))
    )
