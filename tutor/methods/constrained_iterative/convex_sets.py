"""Convex sets by their shape, each with its projection."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from math import prod

import sympy as sp

from tutor.algebra import formulas
from tutor.algebra.analysis.convexity import convexity
from tutor.algebra.equality import sign
from tutor.algebra.readable import tidy
from tutor.algebra.solving import polyhedra
from tutor.methods.constrained_iterative.feasible_set import as_exact, names
from tutor.methods.shared.constraints import MAX_CONSTRAINTS, Constraints
from tutor.methods.shared.objective import Objective
from tutor.notation.values import each, vector
from tutor.worksheet import Breakdown, Function, Inputs, Math, Sheet, narration
from tutor.worksheet.operations import dot, equal, finite, is_zero, kernel, norm, operation, stacked
from tutor.worksheet.rewriting import constant, folded, named
from tutor.worksheet.terms import Array, Entries, Matrix, Scalar, Vector


class ConvexSet:
    """With no more shape than that, it is projected on by the KKT conditions."""

    def __init__(self, constraints: Constraints) -> None:
        self.constraints = constraints
        self.x, self.g, self.h = constraints.variables, constraints.g, constraints.h

    def describe(self, s: Sheet) -> None:
        """Says what the set is and how to project on it. Breaks down if it is not given as a convex one."""
        self.constraints.write_standard_form(s)
        if curved := [j for j, h in enumerate(self.h) if not self.constraints.is_affine(h)]:
            raise Breakdown("not-applicable", "convex_sets.curved-equality", h=names("h", curved[:1]))
        convex = [convexity(g, self.x).holds for g in self.g]
        if False in convex:
            raise Breakdown("not-applicable", "convex_sets.not-convex", g=names("g", [convex.index(False)]))
        s.say("convex_sets.convex", all(convex), g=names("g", (i for i, holds in enumerate(convex) if not holds)))
        s.say("convex_sets.by-kkt")

    def project(self, s: Sheet, p: Vector) -> Vector:
        _show_conditions(s, self, p)
        return folded(_projection(p, self))

    def nearest(self, p: Vector) -> Vector:
        return Vector(self.kkt_point(p)[0])

    def kkt_point(self, p: Vector) -> tuple[Entries, Entries]:
        """The projection and its multipliers."""
        from tutor.algebra.minimising.projection import nearest

        if (found := nearest(self.x, self.g, self.h, as_exact(p), p.exact)) is None:
            raise Breakdown("not-applicable", "convex_sets.no-kkt-point")
        return found

    def nearest_in_floats(self, p: Vector) -> Array:
        from tutor.algebra.minimising.projection import nearest_in_floats

        if (found := nearest_in_floats(self.x, self.g, self.h, p.floats)) is None:
            raise Breakdown("not-applicable", "convex_sets.no-kkt-point")
        return found[0]


class Polyhedron(ConvexSet):
    """A x <= b, in which an equality is two inequalities."""

    def __init__(self, constraints: Constraints) -> None:
        super().__init__(constraints)
        self.rows = G, H = affine_rows(self.g, self.x), affine_rows(self.h, self.x)
        both = Entries.vstack(G, H, -H)
        self.A, self.b = Matrix(both[:, :-1], "A"), Vector(both[:, -1])

    def describe(self, s: Sheet) -> None:
        s.say("convex_sets.moduli", any(relation.standard.has(sp.Abs) for relation in self.constraints.relations))
        self.constraints.write_standard_form(s)
        s.say("convex_sets.polyhedron")
        s.say("convex_sets.by-kkt")

    def kkt_point(self, p: Vector) -> tuple[Entries, Entries]:
        A, m, q = self.A.value, len(self.g), len(self.h)
        if (lam := polyhedra.nearest(A, self.b.value, as_exact(p))) is None:
            raise Breakdown("not-applicable", "convex_sets.empty")
        mu = (tidy(lam[j] - lam[j + q]) for j in range(m, m + q))
        return each(tidy, as_exact(p) - A.T * lam), vector([*lam[:m], *mu])

    def nearest_in_floats(self, p: Vector) -> Array:
        """Lawson and Hanson's least distance programming finds the active constraints."""
        import numpy as np
        from scipy.optimize import nnls

        A, excess = self.A.floats, finite(self.A @ p - self.b).floats
        if excess.max() <= 0:
            return p.floats
        active = nnls(np.vstack([A.T, excess / excess.max()]), np.eye(len(p) + 1)[-1])[0] > 0
        return p.floats - np.linalg.lstsq(A[active], excess[active], rcond=None)[0]


class Box(Polyhedron):
    def __init__(self, constraints: Constraints, lower: Vector, upper: Vector) -> None:
        super().__init__(constraints)
        self.lower, self.upper = lower, upper

    def describe(self, s: Sheet) -> None:
        s.say("convex_sets.box")

    def project(self, s: Sheet, p: Vector) -> Vector:
        return folded(_projection(p, self))

    def nearest(self, p: Vector) -> Vector:
        return stacked(map(min, map(max, p, self.lower), self.upper))

    def nearest_in_floats(self, p: Vector) -> Array:
        return p.floats.clip(self.lower.floats, self.upper.floats)


class Slab(Polyhedron):
    """A hyperplane a'x = b, or a half-space a'x <= b."""

    def __init__(self, constraints: Constraints) -> None:
        super().__init__(constraints)
        self.a, self.level = named("a", self.A[0, :]), named("b", constant(self.b[0]))

    def describe(self, s: Sheet) -> None:
        s.say(f"convex_sets.{'half-space' if self.g else 'hyperplane'}", a=self.a.value, b=self.level.value)

    def excess(self, p: Vector) -> Scalar:
        return dot(self.a, p) - self.level

    def project(self, s: Sheet, p: Vector) -> Vector:
        s.show(excess := self.excess(p))
        if self.g and excess <= 0:
            s.remark("convex_sets.within", p=p)
            return p
        return p - s.let("ν", excess / dot(self.a, self.a)) * self.a


class Ball(ConvexSet):
    def __init__(self, constraints: Constraints, centre: Entries, radius: sp.Expr) -> None:
        super().__init__(constraints)
        self.c, self.R = Vector(centre, "c"), Scalar(radius, "R")

    def describe(self, s: Sheet) -> None:
        s.say("convex_sets.ball", centre=self.c.value, radius=self.R.value)

    def project(self, s: Sheet, p: Vector) -> Vector:
        c, R = self.c, self.R
        rho = s.let("ρ", norm(p - c))
        s.remark("convex_sets.in-ball", inside := rho <= R, p=p)
        return p if inside else c + R / rho * (p - c)


class SetInputs(Inputs):
    region: ConvexSet


@kernel
@operation("P({p})")
def _projection(p: Vector, region: ConvexSet) -> Vector:
    return region.nearest(p)


@_projection.in_floats
def _projection_in_floats(p: Vector, region: ConvexSet) -> Vector:
    return Vector(region.nearest_in_floats(p))


@narration
def _show_conditions(s: Sheet, region: ConvexSet, p: Vector) -> None:
    g, h, x = region.g, region.h, region.x
    point, multipliers = region.kkt_point(p)
    y = Vector(point, "y", exact=p.exact)
    labels = [("λ", "g", i + 1) for i in range(len(g))] + [("μ", "h", j + 1) for j in range(len(h))]
    pushed, equations, values = p, [], []
    for (letter, name, i), c, value in zip(labels, g + h, multipliers, strict=True):
        if not is_zero(m := Scalar(value, f"{letter}_{{{i}}}", exact=y.exact)):
            pushed -= m * Function(f"∇{name}_{{{i}}}", Vector(formulas.gradient(c, x)), x)(y)
            equations.append(Math(f"{name}_{{{i}}}(y) = 0"))
            values.append(equal(m, constant(m)))
    s.say("convex_sets.active", bool(values), p=p, y=pushed, equations=equations, values=values, point=constant(y))
    if values and g:
        s.lead("convex_sets.check")
        s.show(Function("g", Vector(vector(g)), x)(y))
        s.remark("convex_sets.kkt-holds")


def affine_rows(affine: Sequence[sp.Expr], x: formulas.Variables) -> Entries:
    """A row (a', b) for each formula a'x - b."""
    rows = (formulas.evaluate(vector([*formulas.gradient(c, x), -c]), x, (sp.S.Zero,) * len(x)) for c in affine)
    return Entries(len(affine), len(x) + 1, [tidy(entry) for row in rows for entry in row])


def recognise(given: Constraints) -> ConvexSet:
    constraints = replace(given, g=tuple(piece for g in given.g for piece in _without_moduli(g)))
    if not constraints.is_polyhedron or len(constraints.g) > MAX_CONSTRAINTS:
        return _ball(given) or ConvexSet(given)
    polyhedron, n = Polyhedron(constraints), len(given.variables)
    lower, upper = [-sp.oo] * n, [sp.oo] * n
    for a, b in zip(polyhedron.A.value.tolist(), polyhedron.b.value, strict=True):
        used = [j for j in range(n) if sign(a[j])]
        if len(used) != 1:
            return Slab(constraints) if used and len(constraints.g + constraints.h) == 1 else polyhedron
        j = used[0]
        ends, tighter = (upper, min) if sign(a[j]) > 0 else (lower, max)
        ends[j] = tighter(ends[j], tidy(b / a[j]))
    is_empty = any(low > high for low, high in zip(lower, upper, strict=True))
    return polyhedron if is_empty else Box(constraints, Vector(vector(lower)), Vector(vector(upper)))


def _without_moduli(g: sp.Expr) -> list[sp.Expr]:
    """Formulas whose greatest is g, where g adds up a few moduli with positive weights; else g alone."""
    choices = []
    for part in sp.Add.make_args(g):
        weight, rest = part.as_independent(*g.free_symbols, as_Add=False)
        is_modulus = rest.func is sp.Abs and weight.is_positive
        choices.append([weight * rest.args[0], -weight * rest.args[0]] if is_modulus else [part])
    return [sp.Add(*parts) for parts in product(*choices)] if prod(map(len, choices)) <= MAX_CONSTRAINTS else [g]


def _ball(constraints: Constraints) -> Ball | None:
    """From w‖x - c‖² <= w R², or ‖x - c‖ <= R."""
    if constraints.h or len(constraints.g) != 1:
        return None
    g, x = constraints.g[0], constraints.variables
    number, rest = g.as_independent(*x, as_Add=True)
    if rest.is_Pow and rest.exp == sp.S.Half and sign(number) <= 0:
        least = _ball(Constraints(x, (rest.base,)))
        g = rest.base - number**2 if least and is_zero(least.R) else g
    if (quadratic := Objective(g, x).quadratic) is None:
        return None
    Q, b = (part.value for part in quadratic)
    if Q[0] * sp.eye(len(x)) != Q or sign(Q[0]) <= 0:
        return None
    centre = each(tidy, b / Q[0])
    squared = tidy(-2 * formulas.evaluate(g, x, tuple(centre)) / Q[0])
    return Ball(constraints, centre, tidy(sp.sqrt(squared))) if sign(squared) >= 0 else None
