"""Compares an answer with one right value, under the marking rules."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import sympy as sp

from tutor.algebra.equality import Undecided, equal, sign
from tutor.algebra.proof.identities import MAX_TERMS
from tutor.exercise.rules import Rules
from tutor.grading.rounding import coefficients, rounds_to
from tutor.notation.limits import expansion
from tutor.notation.reading import Reading
from tutor.notation.values import Value, ValueSet, entries, shape_of
from tutor.worksheet.arithmetics.rational import RATIONAL
from tutor.worksheet.terms import Term

RELATIVE_NOISE = 1e-10
ABSOLUTE_NOISE = 1e-13
"""A float is trusted to the first share of itself, plus the second share of the largest number it came from."""
_LAST_BITS = 1e-14
_DEFAULT_DIGITS = 3


class Match(NamedTuple):
    """`equal` is None when undecided. `off` lists the wrong entries, and `share` is the part that is right."""

    equal: bool | None
    rounded: bool = False
    off: tuple[int, ...] = ()
    share: Fraction = Fraction(0)


_EXACT = Match(True, share=Fraction(1))
_WRONG = Match(False)


def compare(
    right: Value, reading: Reading, rules: Rules, exact: bool = True, scale: float = 1, slack: Sequence[float] = ()
) -> Match:
    """If the right value is not `exact`, `scale` is the size of what it came from. `slack` widens each entry."""
    given = reading.value
    if isinstance(right, bool | str) or isinstance(given, bool | str):
        return _EXACT if type(right) is type(given) and right == given else _WRONG
    same_shape = shape_of(right) == shape_of(given)
    if not same_shape and not isinstance(right, ValueSet):
        return _WRONG
    rights, givens = entries(right), entries(given)
    if same_shape and rights == givens:
        return _EXACT
    if exact and not any(slack) and _is_strict(right, reading, rules) and _are_fractions(rights + givens):
        off = tuple(at for at, (a, b) in enumerate(zip(rights, givens, strict=True)) if a.p != b.p or a.q != b.q)
        return Match(False, False, off, Fraction(len(rights) - len(off), len(rights)))
    floor = 0.0 if exact else ABSOLUTE_NOISE * max(scale, magnitude(right))
    comparer = _Comparer(rules, exact, floor)
    if isinstance(right, ValueSet):
        return (
            comparer.sets(right, given, reading.typed, max(slack, default=0)) if isinstance(given, ValueSet) else _WRONG
        )
    return comparer.arrays(rights, givens, reading.typed, slack)


def matches(value: Term, reading: Reading, rules: Rules) -> bool:
    """Whether the answer is this value, where it does not matter which entries differ."""
    return not differs_plainly(value, reading, rules) and bool(compare(value.value, reading, rules, value.exact).equal)


def differs_plainly(value: Term, reading: Reading, rules: Rules) -> bool:
    """A quick refutation, which needs no SymPy value: both start with a fraction, and not with the same."""
    if value.arithmetic is not RATIONAL or not _is_strict(reading.value, reading, rules):
        return False
    ours, theirs = RATIONAL.entries(value.raw), entries(reading.value)
    return bool(ours and theirs) and theirs[0].is_Rational and ours[0] != RATIONAL.take(theirs[0])


def _is_strict(right: Value, reading: Reading, rules: Rules) -> bool:
    """Whether nothing will do but equality, entry by entry."""
    return reading.typed is None and not rules.tolerance and not isinstance(right, ValueSet)


def _are_fractions(scalars: list[sp.Expr]) -> bool:
    return all(z.is_Rational for z in scalars)


def magnitude(value: Value) -> float:
    """The largest modulus among the numbers in a value."""
    numbers = (n for entry in entries(value) for n in ([entry] if entry.is_number else entry.atoms(sp.Float)))
    return max((abs(complex(n)) for n in numbers), default=0.0)


class _Comparer:
    def __init__(self, rules: Rules, exact: bool, floor: float) -> None:
        self.digits = rules.digits if exact or rules.digits is not None else _DEFAULT_DIGITS
        self.tolerance = sp.Rational(rules.tolerance.numerator, rules.tolerance.denominator) if rules.tolerance else 0
        self.exact = exact
        self.floor = floor

    def arrays(
        self, rights: list[sp.Expr], givens: list[sp.Expr], typed: Value | None, slack: Sequence[float]
    ) -> Match:
        typeds = entries(typed) if typed is not None else givens
        found = [
            self.scalars(right, given, marked, len(rights) > 1, slack[at] if slack else 0)
            for at, (right, given, marked) in enumerate(zip(rights, givens, typeds, strict=True))
        ]
        off = tuple(at for at, match in enumerate(found) if match.equal is False)
        right = sum(match.equal is True for match in found)
        verdict = False if off else right == len(found) or None
        return Match(verdict, any(match.rounded for match in found), off, Fraction(right, len(found)))

    def sets(self, right: ValueSet, given: ValueSet, typed: ValueSet | None, slack: float) -> Match:
        """Every right member needs a given one of its own, and every given member must be right."""
        if right and given and shape_of(right) != shape_of(given):
            return _WRONG
        table = [
            [
                self.arrays(entries(one), entries(other), typed[at] if typed else None, [slack] * len(entries(one)))
                for one in right
            ]
            for at, other in enumerate(given)
        ]
        found = _largest_matching([[j for j, match in enumerate(row) if match.equal] for row in table])
        off = tuple(at for at, row in enumerate(table) if not any(match.equal for match in row))
        share = Fraction(found, len(right) + len(off)) if right or off else Fraction(1)
        undecided = any(match.equal is None for row in table for match in row)
        rounded = any(match.equal and match.rounded for row in table for match in row)
        return Match(True if share == 1 else None if undecided else False, rounded, off, share)

    def scalars(self, right: sp.Expr, given: sp.Expr, typed: sp.Expr, inside: bool, slack: float) -> Match:
        same = equal(right, given) if self.exact and not (right.is_Rational and given.is_Rational) else right == given
        if same:
            return _EXACT
        approximate = (
            (typed is not given and typed != given and self.digits is not None)
            or self.tolerance
            or slack
            or not self.exact
        )
        if not approximate or max(expansion(right)[0], expansion(given)[0]) > MAX_TERMS // 10:
            return _WRONG if same is False else Match(None)
        rights, givens, typeds = coefficients(right), coefficients(given), coefficients(typed)
        zero = sp.S.Zero
        try:
            close = all(
                self.numbers(rights.get(key, zero), givens.get(key, zero), typeds.get(key, zero), inside, slack)
                for key in rights | givens
            )
        except Undecided:
            return Match(None)
        if not close and not self.exact and right.free_symbols and not right.is_polynomial():
            return Match(None if _agree_at_samples(right, given) else False)
        return Match(True, rounded=True, share=Fraction(1)) if close else Match(same)

    def numbers(self, right: sp.Expr, given: sp.Expr, typed: sp.Expr, inside: bool, slack: float) -> bool:
        if not self.exact:
            if math.isinf(float(right)):
                return False
            blurred, short = bool(slack), float(f"{float(right):.6g}")
            slack += self.floor + RELATIVE_NOISE * abs(float(right))
            right = sp.Rational(float(right))
            if (
                not blurred
                and abs(short - right) <= _LAST_BITS * abs(short)
                and sign(abs(given - right) - sp.Rational(slack)) > 0
            ):
                right, slack = sp.Rational(repr(short)), 0  # 0.999 is no more a truncation of the float 1.0 than of 1
        noise = sp.Rational(slack) if slack else sp.S.Zero
        allowed = noise + self.tolerance * abs(right)
        if sign(allowed - (given - right)) >= 0 and sign(allowed + (given - right)) >= 0:
            return True
        return self.digits is not None and typed != given and rounds_to(right, typed, self.digits, inside, noise)


def _agree_at_samples(right: sp.Expr, given: sp.Expr) -> bool:
    """For a formula with floats in it, which no algebra can confirm."""
    symbols = sorted(right.free_symbols | given.free_symbols, key=str)
    for shift in (0.013, 0.37, 1.9):
        point = {s: sp.Float(shift * (1 + at / 7)) for at, s in enumerate(symbols)}
        a, b = right.xreplace(point).evalf(), given.xreplace(point).evalf()
        if a.is_real and not (b.is_real and abs(a - b) <= 0.02 * (abs(a) + 1)):
            return False
    return True


def _largest_matching(partners: list[list[int]]) -> int:
    owner: dict[int, int] = {}

    def place(i: int, seen: set[int]) -> bool:
        for j in partners[i]:
            if j not in seen:
                seen.add(j)
                if j not in owner or place(owner[j], seen):
                    owner[j] = i
                    return True
        return False

    return sum(place(i, set()) for i in range(len(partners)))
