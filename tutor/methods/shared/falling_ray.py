"""Looks for a feasible ray, or a simple curve, along which f falls for ever. What floats suggest is then proved."""

import math
from collections.abc import Iterator, Sequence
from itertools import chain, islice, permutations, product

import sympy as sp

from tutor.algebra.analysis.positivity import is_everywhere
from tutor.algebra.analysis.witnesses import simple_points
from tutor.algebra.equality import sign
from tutor.algebra.formulas import Undefined, degree, evaluate
from tutor.algebra.solving.cones import NUMBERS, Row, cone, direction
from tutor.algebra.solving.roots import real_roots
from tutor.methods.shared.optimality import Program
from tutor.notation.values import Matrix, symbol, vector
from tutor.worksheet import Math, Message

_TRIED = 400
_PROVED = 6
_PLAINLY = 1e-3
"""What f must fall by, and no constraint be broken by, for a curve to be worth a proof."""


def falling_ray(P: Program, starts: Sequence[Row]) -> list[Message] | None:
    """The proof that f is unbounded below."""
    t = next(symbol(name) for name in ("t", "s", "tau", "theta", "t0") if symbol(name) not in P.x)
    floats = sp.lambdify(P.x, list(P.formulas), "math", dummify=True)

    def seems_to_fall(curve: Row) -> bool:
        values = []
        for far in (30, 300, 3000):
            try:
                values.append([float(v) for v in floats(*(float(entry.xreplace({t: far})) for entry in curve))])
            except (ArithmeticError, ValueError, TypeError):
                break
        if len(values) < 2:
            return False
        (before, *_), (f, *rest) = values[-2:]
        g, h = rest[: len(P.g)], rest[len(P.g) :]
        return f < before - _PLAINLY and max([*g, *map(abs, h), -math.inf]) < _PLAINLY

    likely = filter(seems_to_fall, chain(_rays(P, starts, t), _curves(P, t)))
    proofs = (_proof(P, vector(curve), t) for curve in islice(likely, _PROVED))
    return next(filter(None, proofs), None)


def _rays(P: Program, starts: Sequence[Row], t: sp.Symbol) -> Iterator[Row]:
    """Along the edges of the cone that the affine constraints allow, and sums of two."""
    n = len(P.x)
    g, h = ([P.slope(c) for c in side if P.is_affine(c)] for side in (P.g, P.h))
    lines, rays = cone(h, g, n, NUMBERS) if math.comb(len(g), len(g) // 2) < 100 else ([], [])
    edges = [*rays, *lines, *([-entry for entry in line] for line in lines)]
    if P.is_affine(P.f):
        edges += filter(None, [direction(NUMBERS, n, [P.slope(P.f)], g, h)])
    sums = [_ahead(u, k, v) for k in (1, 2) for u, v in permutations(edges, 2)]
    for d, start in islice(product(edges + sums, [*starts, *simple_points(n, 3)]), _TRIED):
        yield _ahead(start, t, d)


def _ahead(x: Row, t: sp.Expr | int, d: Row) -> Row:
    return [a + t * b for a, b in zip(x, d, strict=True)]


def _curves(P: Program, t: sp.Symbol) -> Iterator[Row]:
    """With a simple function of t for each variable that no equality gives."""
    shapes = [sp.S.Zero, t, -t, sp.S.One, -sp.S.One, t**2, -(t**2), 1 / t, -1 / t]
    solved = _solved_for(P)
    free = [x for x in P.x if x not in solved]
    for d in (sp.denom(sp.together(value)) for value in solved.values()):
        poles = (pole for x in free if d.free_symbols == {x} and degree(d, (x,)) for pole in real_roots(d, x))
        shapes += [pole + side / t for pole in poles if pole.is_Rational for side in (1, -1)]
    choices = (c for count in range(3, len(shapes) + 1, 2) for c in product(shapes[:count], repeat=len(free)))
    for choice in dict.fromkeys(islice(choices, 2 * _TRIED)):
        put = dict(zip(free, choice, strict=True))
        yield [solved.get(x, x).xreplace(put) for x in P.x]


def _solved_for(P: Program) -> dict[sp.Symbol, sp.Expr]:
    """For each equality that is linear in some variable, that variable in terms of the others."""
    solved: dict[sp.Symbol, sp.Expr] = {}
    for h in P.h:
        h = h.xreplace(solved)
        if (x := next((x for x in reversed(P.x) if h.has(x) and not h.diff(x).has(x)), None)) is not None:
            value = -h.xreplace({x: sp.S.Zero}) / h.diff(x) if h.diff(x) != 0 else x
            solved = {y: other.xreplace({x: value}) for y, other in solved.items()} | {x: value}
    return solved


def _proof(P: Program, curve: Matrix, t: sp.Symbol) -> list[Message] | None:
    try:
        f, *rest = (evaluate(part, P.x, tuple(curve)) for part in P.formulas)
    except (Undefined, OverflowError):
        return None
    f, *rest = (sp.expand(sp.cancel(part)) if part.is_rational_function(t) else part for part in (f, *rest))
    g, h = rest[: len(P.g)], rest[len(P.g) :]
    if any(sp.cancel(part) != 0 for part in h):
        return None
    if any(_at_infinity(part, t)[0] not in (0, -1) for part in g) or _at_infinity(f, t) != (-1, True):
        return None
    values = [Math("g_{i} = {g}", i=i, g=part) for i, part in enumerate(g, 1)]
    values += [Math("h_{j} = 0", j=j + 1) for j in range(len(h))]
    proof = [Message("falling_ray.curve", x=curve.expand(), t=t)]
    if values:
        proof.append(Message("falling_ray.feasible", values=values, t=t))
    return [*proof, Message("falling_ray.falls", f=f, t=t)]


def _at_infinity(formula: sp.Expr, t: sp.Symbol) -> tuple[int | None, bool]:
    """The sign for all large t, if it is known, and whether the formula grows without bound."""
    if formula.is_rational_function(t):
        top, bottom = (sp.Poly(side, t) for side in sp.fraction(sp.cancel(formula)))
        return sign(top.LC()) * sign(bottom.LC()), bool(top.degree() > bottom.degree())
    far = sp.Dummy(positive=True)
    tame = all(part.func in (sp.exp, sp.log, sp.Abs) for part in formula.atoms(sp.Function))
    inside = [part.args[0] for part in formula.atoms(sp.log, sp.Pow) if part.has(t) and not is_everywhere(part)]
    if not tame or sp.count_ops(formula) > 30 or any(_at_infinity(part, t)[0] != 1 for part in inside):
        return None, False
    limit = sp.limit(formula.xreplace({t: far}), far, sp.oo)
    if not limit.is_comparable or limit == 0:
        return None, False
    return sign(limit), bool(limit.is_infinite)
