"""Settles a stationary point whose Hessian is singular and semidefinite, by a proof or not at all."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import chain, combinations_with_replacement, product
from math import factorial, gcd, prod
from typing import NamedTuple, TypeVar

import sympy as sp
from sympy.polys.rings import PolyElement

from tutor.algebra import formulas
from tutor.algebra.analysis.convexity import Argument
from tutor.algebra.analysis.positivity import is_everywhere, is_smooth_at, least_sign
from tutor.algebra.equality import Undecided, is_zero, sign
from tutor.algebra.formulas import Undefined, Variables
from tutor.algebra.matrices.elimination import echelon
from tutor.algebra.readable import tidy
from tutor.algebra.solving.budget import Budget, OutOfBudget
from tutor.algebra.solving.decision import Region
from tutor.algebra.solving.lifting import NotAlgebraic
from tutor.algebra.solving.points import Point
from tutor.locale import Message
from tutor.notation.limits import expansion
from tutor.notation.values import Matrix, symbol, vector
from tutor.worksheet import Math

V = TypeVar("V")
BY_SIGN = {1: "minima", -1: "maxima"}
DECISIONS = 5_000_000

_HIGHEST_ORDER = 12
_MOST_TERMS = 400
_RADII = (sp.S.One, sp.Rational(1, 10), sp.Rational(1, 1000))


class Verdict(NamedTuple):
    """`kind` is the name of the set that the point belongs to."""

    kind: str
    argument: Argument


def said(key: str, /, **parts: object) -> Message:
    return Message(f"stationary_points.{key}", **parts)


def first_proof(proofs: Iterable[Callable[..., V | None]], *subject: object) -> V | None:
    for proof in proofs:
        with suppress(NotAlgebraic, OutOfBudget, Undecided, Undefined):
            if verdict := proof(*subject):
                return verdict
    return None


@lru_cache(maxsize=256)
def settle(f: sp.Expr, x: Variables, point: Point) -> Verdict:
    """Each argument is tried in the order in which a student would, and a decision procedure last."""
    proofs = (_by_derivatives,) if len(x) == 1 else (_by_sign, _by_expansion, _by_axes)
    proved = first_proof((*proofs, _by_decision), f, x, point) if point.exact else None
    return proved or Verdict("unclassified", (said("unsettled"),))


def _first_derivative(f: sp.Expr, v: sp.Symbol, point: Point) -> tuple[int, sp.Expr] | None:
    """The order and the formula of the first derivative in v that is not 0 at the point."""
    for order in range(1, (formulas.degree(f, (v,)) or _HIGHEST_ORDER) + 1):
        f = formulas.derivative(f, v)
        if point.sign(f):
            return order, f
    return None


def _by_derivatives(f: sp.Expr, x: Variables, point: Point) -> Verdict | None:
    if not is_smooth_at(f, x, (point[x[0]],)) or not (found := _first_derivative(f, x[0], point)):
        return None
    order, derivative = found
    kind = "saddles" if order % 2 else BY_SIGN[point.sign(derivative)]
    written = Math(f"f^{{({order})}} = {{value}}", value=point.value(derivative))
    return Verdict(kind, (said(f"derivative.{kind}", derivative=written),))


def _by_axes(f: sp.Expr, x: Variables, point: Point) -> Verdict | None:
    """Needs signs alone, so it serves at a root(p, k) too. An extremum follows only if no term mixes variables."""
    if not is_smooth_at(f, x, tuple(point.vector(x))):
        return None
    firsts = [(v, found[0], point.sign(found[1])) for v in x if (found := _first_derivative(f, v, point))]
    kinds = {"saddles" if order % 2 else BY_SIGN[side] for _, order, side in firsts}
    listed = [Math(f"∂^{{{k}}} f/∂{{v}}^{{{k}}} {'>' if side > 0 else '<'} 0", v=v) for v, k, side in firsts]
    if "saddles" in kinds or len(kinds) > 1:
        return Verdict("saddles", (said("axes.first", listed=listed), said("curve.saddle")))
    if len(firsts) == len(x) and formulas.hessian(f, x).is_diagonal():
        (kind,) = kinds
        return Verdict(kind, (said("axes.first", listed=listed), said(f"axes.{kind}")))
    return None


def _by_sign(f: sp.Expr, x: Variables, point: Point) -> Verdict | None:
    """f less its value is plainly of one sign, as it stands or about the point."""
    value = point.value(f)
    if not is_everywhere(f) or point.vector(x).has(sp.CRootOf):
        return None
    forms = [f - value]
    if f.is_polynomial(*x):
        local = Expansion(f, x, point)
        forms.append(local.in_x(local.terms))
    for excess, side in product(forms, BY_SIGN):
        if least_sign(side * excess) is not None:
            return Verdict(BY_SIGN[side], (said(f"sign.{BY_SIGN[side]}", excess=excess),))
    return None


class Expansion:
    """f(p + u) - f(p) as a polynomial in u: all of it, or its Taylor terms up to `order`."""

    def __init__(self, f: sp.Expr, x: Variables, point: Point) -> None:
        self.x, self.p, n = x, point.vector(x), len(x)
        if self.p.has(sp.CRootOf) or not is_smooth_at(f, x, tuple(self.p)):
            raise Undefined
        if (degree := formulas.degree(f, x)) is not None:
            shifted = f.xreplace({v: v + c for v, c in zip(x, self.p, strict=True)})
            if expansion(shifted)[0] > 10 * _MOST_TERMS:
                raise OutOfBudget
            self.order, terms = max(_HIGHEST_ORDER, 2 * degree), dict(sp.Poly(shifted, *x).terms())
        else:
            self.order = {2: 6, 3: 4, 4: 4}.get(n, 3)
            terms = self.taylor_terms(f)
        terms = {m: tidy(c) for m, c in terms.items() if any(m) and not is_zero(tidy(c))}
        self.ring = sp.ring(x, sp.QQ if all(c.is_Rational for c in terms.values()) else sp.EX)[0]
        self.terms = self.ring(terms)
        self.budget = Budget(DECISIONS)

    def taylor_terms(self, f: sp.Expr) -> dict[tuple[int, ...], sp.Expr]:
        """The coefficients, by their exponents."""
        derivatives: dict[Variables, sp.Expr] = {(): f}
        terms = {}
        for order in range(1, self.order + 1):
            for taken in combinations_with_replacement(self.x, order):
                if sp.count_ops(derivatives[taken[:-1]]) > 5 * _MOST_TERMS:
                    raise OutOfBudget
                derivatives[taken] = derivatives[taken[:-1]].diff(taken[-1])
                value = formulas.evaluate(derivatives[taken], self.x, tuple(self.p))
                exponents = tuple(map(taken.count, self.x))
                terms[exponents] = value / prod(map(factorial, exponents))
        return terms

    def in_x(self, polynomial: PolyElement) -> sp.Expr:
        return polynomial.as_expr().xreplace({v: v - c for v, c in zip(self.x, self.p, strict=True)})

    def at(self, polynomial: PolyElement, values: list[PolyElement], order: int) -> PolyElement:
        """With polynomials that have no constant term put for u, up to the terms of this order."""
        total = self.ring.zero
        for exponents, coefficient in _cut(polynomial, order).items():
            term = self.ring(coefficient)
            for value in (value for value, e in zip(values, exponents, strict=True) for _ in range(e)):
                self.budget.spend((1 + len(term) * len(value)) * (5 if self.ring.domain.is_QQ else 500))
                term = _cut(term * value, order)
            total += term
        return total

    def lowest(self, values: list[PolyElement], order: int) -> PolyElement:
        """The terms of least degree of the expansion along these polynomials; 0 if there are none up to the order."""
        along = self.at(self.terms, values, min(order, self.order))
        along = self.ring({m: c for m, c in along.items() if not is_zero(self.ring.domain.to_sympy(c))})
        return _cut(along, min(map(sum, along), default=0))


def _cut(polynomial: PolyElement, order: int) -> PolyElement:
    return polynomial.ring({m: c for m, c in polynomial.items() if sum(m) <= order})


def _by_expansion(f: sp.Expr, x: Variables, point: Point) -> Verdict | None:
    local, axes = Expansion(f, x, point), range(len(x))
    if verdict := _by_curves(local, _lines(local, axes)):
        return verdict
    H = Matrix(len(x), len(x), lambda i, j: point.value(formulas.hessian(f, x)[i, j]))
    curved = list(echelon(H)[1])
    flat = [i for i in axes if i not in curved]
    valley, form = _valley(local, H, curved)
    side = sign(H[curved[0], curved[0]] if curved else local.ring.domain.to_sympy(form.LC))
    if form and _is_positive_form(side * form.as_expr(), [x[i] for i in flat]):
        graph = [Math("{v} ≈ {value}", v=x[i], value=local.p[i] + local.in_x(valley[i])) for i in curved]
        key = f"{'valley' if curved else 'form'}.{BY_SIGN[side]}"
        sentence = said(key, form=local.in_x(form), graph=graph, variables=[x[i] for i in curved])
        return Verdict(BY_SIGN[side], (sentence,))
    along_valley = ([local.at(entry, line, local.order) for entry in valley] for line in _lines(local, flat))
    return _by_curves(local, chain(_lines(local, axes), along_valley, _arcs(local)))


def _valley(local: Expansion, H: Matrix, curved: list[int]) -> tuple[list[PolyElement], PolyElement]:
    """Where the derivatives in the curved variables vanish, as a power series in the others; and the lowest terms of
    the expansion there. An error of order k + 1 in the series is one of order 2k + 2 in f."""
    ring = local.ring
    valley = [ring.zero if i in curved else u for i, u in enumerate(ring.gens)]
    inverse = H.extract(curved, curved).inv() if curved else H
    for k in range(1, local.order // 2 + 1):
        slopes = [local.at(local.terms.diff(ring.gens[i]), valley, k) for i in curved]
        for row, i in enumerate(curved):
            valley[i] -= sum(ring(tidy(inverse[row, j])) * slope for j, slope in enumerate(slopes))
        if form := local.lowest(valley, 2 * k + 1):
            return valley, form
    return valley, ring.zero


def _is_positive_form(form: sp.Expr, variables: list[sp.Symbol]) -> bool:
    """Whether a homogeneous polynomial is positive away from 0."""
    if len(variables) == 1:
        return all(sign(form.xreplace({variables[0]: sp.Integer(side)})) > 0 for side in (1, -1))
    constant, rest = sp.factor_terms(form).as_independent(*variables, as_Add=False)
    return not Region([sum(v**2 for v in variables) - 1], [-sign(constant) * rest], Budget(DECISIONS)).holds_point()


def _lines(local: Expansion, axes: Sequence[int]) -> Iterator[list[PolyElement]]:
    """Through the point, in the span of these axes, the simplest first. With many axes, only those themselves."""
    n, t = len(axes), local.ring.gens[0]
    entries = (1, 0, -1, 2, -2, 3, -3) if n == 2 else (1, 0, -1)
    steps = product(entries, repeat=n) if n <= 4 else (tuple(int(i == j) for j in axes) for i in axes)
    for d in sorted(steps, key=lambda d: sum(map(abs, d))):
        if d > (0,) * n and gcd(*d) == 1:
            yield [(d[axes.index(i)] if i in axes else 0) * t for i in range(len(local.x))]


def _arcs(local: Expansion) -> Iterator[list[PolyElement]]:
    """In the plane: parabolas and cubics, tangent to an axis."""
    t = local.ring.gens[0]
    sizes = [sp.Rational(size) * side for size in (1, 2, 3, 0.5, 1.5, 2.5) for side in (1, -1)]
    for (a, b), size in product(((1, 2), (1, 3), (2, 3)) if len(local.x) == 2 else (), sizes):
        yield from ([t**a, size * t**b], [size * t**b, t**a])


def _by_curves(local: Expansion, curves: Iterator[list[PolyElement]]) -> Verdict | None:
    """A curve on which f changes sides, or one on which it rises and one on which it falls."""
    t = symbol("s" if symbol("t") in local.x else "t")
    seen: dict[int, Message] = {}
    for curve in curves:
        if not (lead := local.lowest(curve, local.order)):
            continue
        coefficient, power = local.ring.domain.to_sympy(lead.LC), lead.degree()
        path = local.p + vector(entry.as_expr().xreplace({local.x[0]: t}) for entry in curve)
        parts = {"curve": path, "lead": tidy(coefficient) * t**power, "t": t}
        if power % 2:
            return Verdict("saddles", (said("curve.odd", **parts), said("curve.saddle")))
        side = sign(coefficient)
        seen.setdefault(side, said("curve.rises" if side > 0 else "curve.falls", **parts))
        if len(seen) == 2:
            return Verdict("saddles", (*seen.values(), said("curve.saddle")))
    return None


def _by_decision(f: sp.Expr, x: Variables, point: Point) -> Verdict | None:
    value, distance = point.value(f), sum((v - point[v]) ** 2 for v in x)
    budget = Budget(DECISIONS)
    for radius, side in product(_RADII, BY_SIGN):
        near = Region([], [radius**2 - distance], budget)
        if not near.holds_point(near.term(side * (f - value)) < 0):
            return Verdict(BY_SIGN[side], (said(f"decided.{BY_SIGN[side]}", value=value, radius=radius),))
    return None
