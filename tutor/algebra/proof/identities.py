"""Proves that two formulas agree over the reals, by rewriting their difference until it is the zero polynomial.

Logarithms and roots are split over the irreducible factors of their arguments, with one case for each way the signs
of those factors can fall. Trigonometric functions become exponentials. Whatever is left that is not an algebraic
number counts as an independent unknown, which can lose a proof but never makes a false one.
"""

from collections import defaultdict
from itertools import product

import sympy as sp

from tutor.algebra.proof.separation import algebraic_is_zero, is_algebraic
from tutor.errors import PastLimit
from tutor.notation.limits import digits, expansion, is_rational_polynomial

MAX_TERMS = 6_000
"""The budget of one proof, in terms multiplied out: about two seconds."""
_MAX_SIGNS = 5
_MAX_SIMPLIFY = 40
_TRIGONOMETRIC = (sp.sin, sp.cos, sp.tan, sp.cot, sp.sinh, sp.cosh, sp.tanh, sp.coth)


def proves_equal(expected: sp.Expr, given: sp.Expr) -> bool:
    difference = expected - given
    try:
        if _vanishes(difference):
            return True
        if expansion(difference)[0] > MAX_TERMS // 10:
            return False
        rewritten = difference.replace(
            lambda part: part.func in (sp.asinh, sp.acosh, sp.atanh), lambda part: part.rewrite(sp.log)
        ).replace(lambda part: part.func is sp.acos, lambda part: sp.pi / 2 - sp.asin(part.args[0]))
        if all(_vanishes(case) or _vanishes(_exponential(case)) for case in _sign_cases(rewritten)):
            return True
        return _squares_agree(expected, given) or _is_whole_turns(difference)
    except (PastLimit, sp.PolynomialError, NotImplementedError):
        return False


def simplifies_to_zero(value: sp.Expr) -> bool:
    """The last resort, and only for a short expression with short numbers: `simplify` has no budget of its own."""
    short = sp.count_ops(value) <= _MAX_SIMPLIFY and all(digits(number) < 3 for number in value.atoms(sp.Rational))
    return short and expansion(value)[1] <= 8 and sp.simplify(value) == 0


def _squares_agree(expected: sp.Expr, given: sp.Expr) -> bool:
    """A square root equals anything that is not negative and has the same square."""
    sides = (expected, given)
    has_root = any(part.is_Pow and part.exp == sp.S.Half for side in sides for part in sp.Mul.make_args(side))
    if not has_root or not all(side.is_nonnegative for side in sides):
        return False
    return all(map(_vanishes, _sign_cases(sp.expand(expected**2 - given**2))))


def _exponential(value: sp.Expr) -> sp.Expr:
    def is_rewritten(part: sp.Expr) -> bool:
        return part.func in _TRIGONOMETRIC or (part.is_Pow and not part.exp.is_Rational)

    def rewritten(part: sp.Expr) -> sp.Expr:
        return sp.exp(part.exp * _split_log(part.base)) if part.is_Pow else part.rewrite(sp.exp, deep=False)

    return value.replace(is_rewritten, rewritten)


def _split_log(number: sp.Expr) -> sp.Expr:
    if number.is_Rational and number > 0 and max(number.p, number.q) < 10**30:
        return sp.Add(*(times * sp.log(prime) for prime, times in sp.factorrat(number, limit=10**4).items()))
    return sp.log(number)


def _vanishes(value: sp.Expr) -> bool:
    """Whether the numerator, multiplied out, has only zero coefficients."""
    if value == 0:
        return True
    if value.is_number and is_algebraic(value):
        return bool(algebraic_is_zero(value))
    value = value.replace(lambda part: part.func is sp.exp, lambda part: sp.exp(sp.expand(part.args[0])))
    numerator = value.as_numer_denom()[0]
    if expansion(numerator)[0] > MAX_TERMS:
        return False
    if is_rational_polynomial(numerator):
        return not sp.ring(list(numerator.free_symbols), sp.QQ)[0].from_expr(numerator)
    expanded = sp.expand(numerator)
    if any(part.exp.is_Integer and part.exp < 0 for part in expanded.atoms(sp.Pow)):
        expanded = sp.expand(expanded.as_numer_denom()[0])
    coefficients = defaultdict(list)
    for term in sp.Add.make_args(expanded):
        algebraic, other = sp.sift(sp.Mul.make_args(term), is_algebraic, binary=True)
        coefficients[sp.Mul(*other)].append(sp.Mul(*algebraic))
    return all(algebraic_is_zero(sp.Add(*terms)) for terms in coefficients.values())


def _sign_cases(value: sp.Expr) -> list[sp.Expr]:
    """The value with its logarithms, roots and moduli split, once for each possible pattern of signs."""
    splitter = _Splitter()
    split = value.replace(splitter.applies, splitter.split)
    signs = list(splitter.signs.values())
    if len(signs) > _MAX_SIGNS:
        return [value]
    patterns = [dict(zip(signs, pattern, strict=True)) for pattern in product((sp.S.One, -sp.S.One), repeat=len(signs))]
    cases = [split.xreplace(p) for p in patterns if all(sign.xreplace(p) > 0 for sign in splitter.positive)]
    return cases or [value]


class _Splitter:
    """Writes u = c p1^k1 p2^k2 ..., and each |p| as s p with a sign s that is fixed later."""

    def __init__(self) -> None:
        self.signs: dict[sp.Expr, sp.Symbol] = {}
        self.positive: list[sp.Expr] = []

    @staticmethod
    def applies(part: sp.Expr) -> bool:
        is_root = part.is_Pow and not part.exp.is_Integer and not is_algebraic(part)
        return (is_root or part.func in (sp.log, sp.Abs)) and not part.args[0].has(sp.I)

    def split(self, part: sp.Expr) -> sp.Expr:
        if part.args[0].is_number and not part.args[0].is_positive:
            return part
        sign, moduli = sp.S.One, []
        for factor in sp.Mul.make_args(sp.factor(sp.together(part.args[0]))):
            base, times = factor.as_base_exp()
            s = self.sign(base) if times.is_Integer else sp.S.One
            sign *= s ** (times % 2) if times.is_Integer else 1
            moduli.append((s * base, times))
        if part.func is sp.Abs:
            return sp.Mul(*(modulus**times for modulus, times in moduli))
        self.positive.append(sign)
        if part.func is sp.log:
            return sp.Add(*(times * _split_log(modulus) for modulus, times in moduli))
        return sp.Mul(*(modulus ** (times * part.exp) for modulus, times in moduli))

    def sign(self, factor: sp.Expr) -> sp.Expr:
        if factor.is_nonnegative or factor.is_nonpositive:
            return sp.S.One if factor.is_nonnegative else -sp.S.One
        return self.signs.setdefault(factor, sp.Dummy("s", real=True))


def _is_whole_turns(value: sp.Expr) -> bool:
    """A sum of arctangents and multiples of pi that is known to be tiny is 0 if its tangent is."""
    if not value.is_number or not value.has(sp.atan):
        return False
    terms = [term.as_coeff_Mul() for term in sp.Add.make_args(value)]
    if not all(part is sp.pi or (part.func is sp.atan and is_algebraic(part.args[0])) for _, part in terms):
        return False
    scale = sp.ilcm(1, *(coefficient.q for coefficient, _ in terms))
    if any(abs(coefficient * scale) > 1000 for coefficient, _ in terms):
        return False
    tangents = [(part.args[0], coefficient * scale) for coefficient, part in terms if part is not sp.pi]
    turn = sp.Mul(*(((1 + sp.I * t) / (1 - sp.I * t)) ** times for t, times in tangents))
    return bool(algebraic_is_zero(turn - 1)) and abs(value.evalf(15)) * scale < 1
