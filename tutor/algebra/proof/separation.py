"""Proves that an algebraic number is 0, by enclosing it more tightly than any other such number can come to 0.

Write the number as U/L with algebraic integers U and L, whose conjugates are at most u and l in modulus, in a field
of degree at most D. Unless it is 0, its modulus is at least 1/(l u^(D-1)): the norm of U is a non-zero integer.
"""

import math

import sympy as sp
from flint import arb

from tutor.algebra.proof.intervals import Unsure, ball

MAX_BITS = 120_000
"""The budget of one proof: about a second of arithmetic."""


class _NotAlgebraic(Exception):
    pass


def is_algebraic(number: sp.Expr) -> bool:
    """Whether the number is algebraic on the face of it."""
    try:
        _heights(number, {})
    except _NotAlgebraic:
        return False
    return True


def algebraic_is_zero(number: sp.Expr) -> bool | None:
    """None if the number is not evidently algebraic, or the proof is past the budget."""
    if number.is_Rational:
        return number == 0
    degrees: dict[sp.Expr, int] = {}
    try:
        top, bottom = _heights(number, degrees)
        needed = (min(math.prod(degrees.values()), MAX_BITS + 1) - 1) * max(top, 1) + bottom + 2
        if needed > MAX_BITS:
            return None
        for spare in (top + bottom + 64, needed + 4 * (top + bottom) + 256):
            z = ball(number, int(needed + spare))
            if not z.contains(0):
                return False
            if z.abs_upper() < arb(2) ** -math.ceil(needed):
                return True
    except (_NotAlgebraic, Unsure):
        pass
    return None


def _heights(number: sp.Expr, degrees: dict[sp.Expr, int]) -> tuple[float, float]:
    """log2 of u and of l. `degrees` collects what each distinct irrationality can add to the field's degree."""
    if number.is_Rational:
        return math.log2(abs(number.p) or 1), math.log2(number.q)
    if number is sp.I:
        degrees[number] = 2
        return 0, 0
    if isinstance(number, sp.CRootOf):
        lead, *rest = (abs(int(c)) for c in number.poly.all_coeffs())
        degrees[number] = len(rest)
        return math.log2(lead + max(rest)), math.log2(lead)
    if number.is_Add or number.is_Mul:
        parts = [_heights(part, degrees) for part in number.args]
        bottom = sum(l for _, l in parts)
        if number.is_Mul:
            return sum(u for u, _ in parts), bottom
        return max(u - l for u, l in parts) + bottom + math.log2(len(parts)), bottom
    if number.is_Pow and number.exp.is_Rational:
        (u, l), p, q = _heights(number.base, degrees), number.exp.p, number.exp.q
        if q > 1:
            degrees[sp.Tuple(number.base, q)] = q
            u = (u + (q - 1) * l) / q
        return (p * u, p * l) if p > 0 else (-p * l, -p * u)
    if number.func in (sp.sin, sp.cos, sp.tan, sp.cot, sp.exp):
        turns = number.args[0] / (sp.pi * sp.I if number.func is sp.exp else sp.pi)
        if turns.is_Rational:
            order = math.lcm(2 * turns.q, 4, degrees.pop(sp.pi, 1) * 2)
            degrees[sp.pi] = order // 2  # all lie in one cyclotomic field, of degree at most half its order
            return (0, 0) if number.func is sp.exp else (1, 1)
    raise _NotAlgebraic
