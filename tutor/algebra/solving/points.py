"""Points at which the value and the sign of a formula can be had exactly."""

from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from math import prod

import sympy as sp
from mpmath.ctx_iv import MPIntervalContext, ivmpf
from sympy.polys.rings import PolyElement

from tutor.algebra import equality
from tutor.algebra.formulas import evaluate
from tutor.algebra.noise import ROUNDING, SEARCH
from tutor.algebra.readable import is_readable, tidy
from tutor.algebra.solving.budget import Budget, OutOfBudget
from tutor.algebra.solving.groebner import Ideal
from tutor.algebra.solving.lifting import Lifting, NotAlgebraic, element
from tutor.algebra.solving.quotient import Powers
from tutor.algebra.solving.roots import bracket, factors_of, isolated

FLOAT_NOISE = 10 * SEARCH
NEAR = 10_000 * SEARCH
"""The share by which a search can miss a multiple root. Floats that are closer may stand for one number."""
_SHARP = ROUNDING / 10**7
"""A box this narrow gives all the digits of a float, even of a small one."""
_HIGHEST_WRITTEN = 32
_PRECISIONS = (192, 512, 2048, 8192)


class Point:
    """`point[x]` is a coordinate. Where there are floats, what is within their `noise` of 0 counts as 0."""

    def __init__(self, coordinates: Mapping[sp.Symbol, sp.Expr], noise: float = FLOAT_NOISE) -> None:
        self._symbols, self._numbers = tuple(coordinates), tuple(coordinates.values())
        self._known = dict(coordinates)
        self.noise = noise
        self.exact = not any(number.has(sp.Float) for number in self._numbers)

    def __getitem__(self, unknown: sp.Symbol) -> sp.Expr:
        return self.value(unknown)

    def vector(self, formulas: Sequence[sp.Expr]) -> sp.ImmutableMatrix:
        return sp.ImmutableMatrix(len(formulas), 1, [self.value(formula) for formula in formulas])

    def value(self, formula: sp.Expr) -> sp.Expr:
        """Of an algebraic formula: a rational, a radical or a root(p, k). Raises `Undefined` outside its domain."""
        return formula if formula.is_Number else tidy(evaluate(formula, self._symbols, self._numbers))

    def put(self, formula: sp.Expr) -> sp.Expr:
        """The formula with those coordinates put in that are simple. Compute on with this, then ask `sign`."""
        return self.value(formula)

    def approximate(self, formula: sp.Expr) -> float:
        return float(self.value(formula))

    def writable(self, formulas: Sequence[sp.Expr]) -> sp.ImmutableMatrix:
        """The values as an answer: exact, unless a root(p, k) among them is too long for anyone to write."""
        return self.vector(formulas)

    def brief(self, formula: sp.Expr) -> sp.Expr:
        """The value for a reader: exact if it is short, else a float."""
        value = self.value(formula)
        if value.is_Float and abs(value) <= FLOAT_NOISE:
            return sp.S.Zero
        return sp.Float(self.approximate(formula)) if value.has(sp.CRootOf) or sp.count_ops(value) > 7 else value

    def sign(self, formula: sp.Expr) -> int:
        number = self.value(formula)
        return 0 if number.is_Float and abs(number) <= self.noise else equality.sign(number)

    def agrees(self, other: "Point", formulas: Sequence[sp.Expr]) -> bool:
        """Whether the formulas have the same values at both points."""
        pairs = ((self.approximate(formula), other.approximate(formula)) for formula in formulas)
        if any(abs(a - b) > NEAR * (1 + abs(a)) for a, b in pairs):
            return False
        return not (self.exact and other.exact) or all(
            equality.equal(self.value(formula), other.value(formula)) for formula in formulas
        )


class Shape:
    """Finitely many zeros of an ideal, told apart by an element t: each unknown is a rational function of t.

    `solved` gives the unknowns that the ideal does not hold as polynomials in those that it does.
    """

    def __init__(
        self, powers: Powers, unknowns: Sequence[int], solved: Mapping[int, PolyElement], lifting: Lifting
    ) -> None:
        self.ideal: Ideal = powers.ideal
        self.solved = solved
        self.lifting = lifting
        self.denominator = powers.minimal.diff()
        self.numerators = {i: powers.numerator(self.ideal.ring.gens[i]) for i in unknowns}
        self.minimal = cache(self._minimal)

    def polynomial(self, formula: sp.Expr) -> PolyElement | None:
        """The formula in the ideal's own unknowns; None if it is no polynomial in them."""
        lifting = Lifting(self.lifting.unknowns)
        try:
            lifted = lifting(formula)
        except NotAlgebraic:
            return None
        if lifting.equations:
            return None
        return substituted(element(self.ideal.ring, lifted), self.solved, self.ideal.budget)

    def _minimal(self, p: PolyElement) -> sp.Poly:
        self.ideal.budget = Budget()
        return Powers(self.ideal, p).minimal

    def point(self, factor: sp.Poly, k: int) -> Point:
        """The zero where t is the k-th real root, from 0, of this factor of its minimal polynomial."""
        if factor.degree() > 2:
            return RootPoint(self, factor, k)
        t = real_roots_of(factor)[k]
        inverse, ring = self.denominator.invert(factor), self.ideal.ring
        known = {ring.symbols[i]: tidy((g * inverse).rem(factor).as_expr(t)) for i, g in self.numerators.items()}
        inner = Point(known)
        return Point(known | {ring.symbols[i]: inner.value(p.as_expr()) for i, p in self.solved.items()})


class RootPoint(Point):
    """A zero of degree above 2. Signs come from enclosures, and from a minimal polynomial where those hold 0."""

    def __init__(self, shape: Shape, factor: sp.Poly, k: int) -> None:
        self.shape, self.factor, self.k, self.exact, self.noise = shape, factor, k, True, FLOAT_NOISE
        self._boxes = cache(self._coordinates)
        self._value = cache(self._exact_value)
        self._enclosure = cache(self._enclose)
        symbols = shape.ideal.ring.symbols
        self._known = {symbols[i]: p.as_expr() for i, p in shape.solved.items() if p.is_ground}

    def value(self, formula: sp.Expr) -> sp.Expr:
        return self._value(formula)

    def put(self, formula: sp.Expr) -> sp.Expr:
        return formula.xreplace(self._known)

    def writable(self, formulas: Sequence[sp.Expr]) -> sp.ImmutableMatrix:
        if self.factor.degree() <= _HIGHEST_WRITTEN:
            exact = self.vector(formulas)
            if all(is_readable(root.poly.as_expr()) for root in exact.atoms(sp.CRootOf)):
                return exact
        return sp.ImmutableMatrix([self.brief(formula) for formula in formulas])

    def brief(self, formula: sp.Expr) -> sp.Expr:
        if self.put(formula).is_number or _in_radicals(self.factor):
            return super().brief(formula)
        rough = self.approximate(formula)
        return sp.Float(rough) if rough != round(rough) else self.value(formula)

    def approximate(self, formula: sp.Expr) -> float:
        for bits in _PRECISIONS[:2]:
            if (box := self._enclosure(formula, bits)) is not None and box.delta < _SHARP:
                return 0.0 if 0 in box else float(box.mid)
        return float(self.value(formula))

    def sign(self, formula: sp.Expr) -> int:
        if formula.is_number:
            return equality.sign(formula)
        for bits in _PRECISIONS[:2]:
            if (box := self._enclosure(formula, bits)) is not None and 0 not in box:
                return 1 if box.a > 0 else -1
        if self.shape.polynomial(formula) is None:
            top, bottom = sp.fraction(sp.together(formula))
            if not bottom.is_number and self.shape.polynomial(top) is not None:
                return self.sign(top) * self.sign(bottom)
        return equality.sign(self.value(formula))

    def _enclose(self, formula: sp.Expr, bits: int) -> ivmpf | None:
        """Of sums, products and quotients, without multiplying out; None for anything else."""
        if formula.is_Add or formula.is_Mul or (formula.is_Pow and formula.exp.is_Integer):
            parts = [box for part in formula.args if (box := self._enclosure(part, bits)) is not None]
            if len(parts) < len(formula.args):
                return None
            return sum(parts) if formula.is_Add else prod(parts) if formula.is_Mul else parts[0] ** int(formula.exp)
        return None if (p := self.shape.polynomial(formula)) is None else self._box(p, bits)

    def _exact_value(self, formula: sp.Expr) -> sp.Expr:
        if (p := self.shape.polynomial(formula)) is None:
            symbols = tuple(sorted(formula.free_symbols, key=str))
            return tidy(evaluate(formula, symbols, tuple(map(self.value, symbols))))
        if p.is_ground:
            return p.as_expr()
        roots = [(q, k) for q in factors_of(self.shape.minimal(p)) for k in range(len(isolated(q)))]
        for bits in _PRECISIONS:
            box = self._box(p, bits)
            roots = [root for root in roots if 0 in box - _root_box(*root, bits)]
            if len(roots) == 1:
                return real_roots_of(roots[0][0])[roots[0][1]]
        raise OutOfBudget

    def _coordinates(self, bits: int) -> dict[int, ivmpf]:
        context = _context(bits)
        t = _root_box(self.factor, self.k, bits)

        def at_t(p: sp.Poly) -> ivmpf:
            return context.polyval([context.mpf(c.p) / c.q for c in p.all_coeffs()], t)

        denominator = at_t(self.shape.denominator)
        return {i: at_t(g) / denominator for i, g in self.shape.numerators.items()}

    def _box(self, p: PolyElement, bits: int) -> ivmpf:
        context, boxes = _context(bits), self._boxes(bits)
        coefficients = {m: context.mpf(int(c.numerator)) / int(c.denominator) for m, c in p.items()}
        terms = (prod((boxes[i] ** e for i, e in enumerate(m) if e), start=c) for m, c in coefficients.items())
        return sum(terms, context.mpf(0))


@cache
def _context(bits: int) -> MPIntervalContext:
    context = MPIntervalContext()
    context.prec = bits
    return context


@lru_cache(maxsize=4096)
def _root_box(p: sp.Poly, k: int, bits: int) -> ivmpf:
    low, high, scale = bracket(p, k, bits)
    return _context(bits).mpf([low, high]) / scale


def substituted(p: PolyElement, values: Mapping[int, PolyElement], budget: Budget) -> PolyElement:
    """A polynomial with polynomials in place of the unknowns of these indices."""
    for i, value in values.items():
        if not any(m[i] for m in p):
            continue
        layers = [p.ring.zero.copy() for _ in range(p.degree(i) + 1)]
        for m, c in p.items():
            layers[m[i]][(*m[:i], 0, *m[i + 1 :])] = c
        p = layers.pop()
        while layers:
            budget.spend(30 + 12 * len(p) * (1 + len(value)))
            p = p * value + layers.pop()
    return p


@lru_cache(maxsize=1024)
def real_roots_of(p: sp.Poly) -> list[sp.Expr]:
    """Of an irreducible polynomial, rising."""
    return _in_radicals(p) or p.real_roots(radicals=False)


@lru_cache(maxsize=1024)
def _in_radicals(p: sp.Poly) -> list[sp.Expr]:
    """The real roots, if the polynomial is a quadratic in a power of x - c; else none."""
    n = p.degree()
    centre = -p.nth(n - 1) / (n * p.LC())
    if n == 1:
        return [centre]
    (power,), inner = p.shift(centre).deflate() if n <= 8 else ((1,), p)
    if inner.degree() > 2:
        return []
    a, b, c = (inner.nth(k) for k in (2, 1, 0))
    if a and b * b < 4 * a * c:
        return []
    roots = []
    for u in [tidy((-b + side * sp.sqrt(b * b - 4 * a * c)) / (2 * a)) for side in (-1, 1)] if a else [-c / b]:
        sides = (equality.sign(u),) if power % 2 else (-1, 1) if equality.sign(u) > 0 else ()
        roots += [tidy(centre + side * (equality.sign(u) * u) ** sp.Rational(1, power)) for side in sides]
    return sorted(roots, key=float)
