"""Convex sets by their shape, each with its projection, on terms and on NumPy vectors alike."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from math import prod
from typing import Any, TypeVar

import sympy as sp

from tutor.algebra import formulas
from tutor.algebra.analysis.convexity import convexity
from tutor.algebra.equality import is_zero, sign
from tutor.algebra.readable import tidy
from tutor.algebra.solving import polyhedra
from tutor.methods.constrained.problem import MAX_CONSTRAINTS, Constraints
from tutor.methods.constrained_iterative.common import affine_rows, applied, as_exact, names
from tutor.notation.values import Matrix, each, vector
from tutor.worksheet import Breakdown, Function, Math, Message, Quantity, Sheet, Term, dot, named, norm
from tutor.worksheet.loop import bare

T = TypeVar("T")


def _found(projection: T | None) -> T:
    if projection is None:
        raise Breakdown("not-applicable", "constrained_iterative.set.no-kkt-point")
    return projection


@dataclass(frozen=True, eq=False)
class ConvexSet:
    """With no more shape than that, it is projected on by the KKT conditions."""

    constraints: Constraints

    def describe(self, sheet: Sheet) -> None:
        """Says what the set is and how to project on it. Breaks down if it is not given as a convex one."""
        self.constraints.write_standard_form(sheet)
        x, unproved = self.constraints.variables, []
        for j, h in enumerate(self.constraints.h):
            if not self.constraints.is_affine(h):
                raise Breakdown("not-applicable", "constrained_iterative.set.curved-equality", h=names("h", [j]))
        for i, g in enumerate(self.constraints.g):
            if (holds := convexity(g, x).holds) is False:
                raise Breakdown("not-applicable", "constrained_iterative.set.not-convex", g=names("g", [i]))
            unproved += [i] * (holds is None)
        key = "constrained_iterative.set.assumed" if unproved else "constrained_iterative.set.convex"
        sheet.say(key, g=names("g", unproved))
        sheet.say("constrained_iterative.set.by-kkt")

    def project(self, sheet: Sheet, p: Quantity) -> Quantity:
        if not isinstance(p, Term):
            return self.in_floats(p)
        y, multipliers = self.with_multipliers(as_exact(p), p.exact)
        if sheet.narrating:
            self._write_conditions(sheet, p, Term(y, "constant", (), p.exact and not y.has(sp.Float)), multipliers)
        return applied("P", p, y)

    def in_floats(self, p: Any) -> Any:
        from tutor.algebra.minimising.projection import nearest_in_floats

        c = self.constraints
        return _found(nearest_in_floats(c.variables, c.g, c.h, p))[0]

    def with_multipliers(self, p: Matrix, exact: bool) -> tuple[Matrix, Matrix]:
        from tutor.algebra.minimising.projection import nearest

        c = self.constraints
        return _found(nearest(c.variables, c.g, c.h, p, exact))

    def _write_conditions(self, sheet: Sheet, p: Term, y: Term, multipliers: Matrix) -> None:
        g, h, x = self.constraints.g, self.constraints.h, self.constraints.variables
        counted = [i for i, m in enumerate(multipliers) if not is_zero(m)]
        if not counted:
            sheet.say("constrained_iterative.set.inside", p=p)
            return
        labels = [("λ", "g", i + 1) for i in range(len(g))] + [("μ", "h", j + 1) for j in range(len(h))]
        point, terms, values = p, [], []
        for i in counted:
            m, c, index = labels[i]
            factor = named(f"{m}_{{{index}}}", Term(multipliers[i], "constant", (), y.exact))
            point = point - factor * Function(f"∇{c}_{{{index}}}", formulas.gradient((g + h)[i], x), x)(named("y", y))
            terms.append(Math(f"{c}_{{{index}}}(y) = 0"))
            values.append(Math("{m} = {value}", m=factor, value=Term(factor.value, "constant", (), y.exact)))
        sheet.say("constrained_iterative.set.active", y=point, equations=terms, values=values, point=y)
        if g:
            sheet.show(Function("g", vector(g), x)(named("y", y)), lead=Message("constrained_iterative.check"))
            sheet.remark("constrained_iterative.set.kkt-holds")


@dataclass(frozen=True, eq=False)
class Polyhedron(ConvexSet):
    @cached_property
    def rows(self) -> tuple[Matrix, Matrix]:
        """(a', b) for the inequalities, and for the equalities."""
        x = self.constraints.variables
        return affine_rows(self.constraints.g, x), affine_rows(self.constraints.h, x)

    @cached_property
    def system(self) -> tuple[Matrix, Matrix]:
        """A and b of A x <= b, in which an equality is two inequalities."""
        stacked = Matrix.vstack(*self.rows, -self.rows[1])
        return stacked[:, :-1], stacked[:, -1]

    @cached_property
    def _floats(self) -> tuple[Any, Any]:
        A, b = self.system
        return bare(A).reshape(A.shape), bare(b)

    def describe(self, sheet: Sheet) -> None:
        if any(relation.standard.has(sp.Abs) for relation in self.constraints.relations):
            sheet.say("constrained_iterative.set.moduli")
        self.constraints.write_standard_form(sheet)
        sheet.say("constrained_iterative.set.polyhedron")
        sheet.say("constrained_iterative.set.by-kkt")

    def with_multipliers(self, p: Matrix, exact: bool) -> tuple[Matrix, Matrix]:
        A, b = self.system
        if (lam := polyhedra.nearest(A, b, p)) is None:
            raise Breakdown("not-applicable", "constrained_iterative.set.empty")
        m, q = len(self.constraints.g), len(self.constraints.h)
        return each(tidy, p - A.T * lam), vector([*lam[:m], *(tidy(lam[m + j] - lam[m + q + j]) for j in range(q))])

    def in_floats(self, p: Any) -> Any:
        """Lawson and Hanson's least distance programming finds the active constraints."""
        import numpy as np
        from scipy.optimize import nnls

        A, b = self._floats
        excess = A @ p - b
        if not np.isfinite(excess).all():
            raise OverflowError
        if excess.max() <= 0:
            return p
        active = nnls(np.vstack([A.T, excess / excess.max()]), np.eye(len(p) + 1)[-1])[0] > 0
        return p - np.linalg.lstsq(A[active], excess[active], rcond=None)[0]


@dataclass(frozen=True, eq=False)
class Box(Polyhedron):
    lower: tuple[sp.Expr, ...]
    upper: tuple[sp.Expr, ...]

    def describe(self, sheet: Sheet) -> None:
        sheet.say("constrained_iterative.set.box")

    def project(self, sheet: Sheet, p: Quantity) -> Quantity:
        if not isinstance(p, Term):
            return p.clip([float(low) for low in self.lower], [float(high) for high in self.upper])
        ranges = zip(p.value, self.lower, self.upper, strict=True)
        clipped = (low if sign(low - e) > 0 else high if sign(e - high) > 0 else e for e, low, high in ranges)
        return applied("P", p, vector(clipped))


@dataclass(frozen=True, eq=False)
class Slab(Polyhedron):
    """A hyperplane a'x = b, or a half-space a'x <= b."""

    def describe(self, sheet: Sheet) -> None:
        A, b = self.system
        key = "constrained_iterative.set.half-space" if self.constraints.g else "constrained_iterative.set.hyperplane"
        sheet.say(key, a=A[0, :].T, b=b[0])

    def project(self, sheet: Sheet, p: Quantity) -> Quantity:
        A, b = self.system if isinstance(p, Term) else self._floats
        a, b = (named("a", A[0, :].T), named("b", b[0])) if isinstance(p, Term) else (A[0], b[0])
        excess = dot(a, p) - b
        sheet.show(excess)
        if self.constraints.g and excess <= 0:
            sheet.remark("constrained_iterative.set.within", p=p)
            return p
        return p - sheet.let("ν", excess / dot(a, a)) * a


@dataclass(frozen=True, eq=False)
class Ball(ConvexSet):
    centre: Matrix
    radius: sp.Expr

    def describe(self, sheet: Sheet) -> None:
        sheet.say("constrained_iterative.set.ball", centre=self.centre, radius=self.radius)

    def like(self, p: Quantity) -> tuple[Quantity, Quantity]:
        """The centre and the radius, as terms or as floats."""
        if isinstance(p, Term):
            return named("c", self.centre), named("R", self.radius)
        return bare(self.centre), float(self.radius)

    def project(self, sheet: Sheet, p: Quantity) -> Quantity:
        c, R = self.like(p)
        distance = sheet.let("ρ", norm(p - c))
        if distance <= R:
            sheet.remark("constrained_iterative.set.in-ball", p=p)
            return p
        sheet.remark("constrained_iterative.set.off-ball", p=p)
        return c + R / distance * (p - c)


def recognise(constraints: Constraints) -> ConvexSet:
    opened = replace(constraints, g=tuple(piece for g in constraints.g for piece in _without_moduli(g)))
    if not opened.is_polyhedron or len(opened.g) > MAX_CONSTRAINTS:
        return _ball(constraints) or ConvexSet(constraints)
    constraints = opened
    polyhedron = Polyhedron(constraints)
    A, b = polyhedron.system
    lower, upper = [-sp.oo] * A.cols, [sp.oo] * A.cols
    for row, end in zip(A.tolist(), b, strict=True):
        used = [j for j, entry in enumerate(row) if not is_zero(entry)]
        if len(used) != 1:
            return Slab(constraints) if used and len(constraints.g + constraints.h) == 1 else polyhedron
        j, bound = used[0], tidy(end / row[used[0]])
        if sign(row[j]) > 0:
            upper[j] = sp.Min(upper[j], bound)
        else:
            lower[j] = sp.Max(lower[j], bound)
    is_empty = any(low > high for low, high in zip(lower, upper, strict=True))
    return polyhedron if is_empty else Box(constraints, tuple(lower), tuple(upper))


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
    constant, rest = g.as_independent(*x, as_Add=True)
    if rest.is_Pow and rest.exp == sp.S.Half and sign(constant) <= 0:
        least = _ball(Constraints(x, (rest.base,)))
        g = rest.base - constant**2 if least and least.radius == 0 else g
    if formulas.degree(g, x) != 2:
        return None
    origin = (sp.S.Zero,) * len(x)
    H, slope = (formulas.evaluate(part(g, x), x, origin) for part in (formulas.hessian, formulas.gradient))
    if H[0] * sp.eye(len(x)) != H or sign(H[0]) <= 0:
        return None
    centre = each(tidy, -slope / H[0])
    squared = tidy(-2 * formulas.evaluate(g, x, tuple(centre)) / H[0])
    return Ball(constraints, centre, tidy(sp.sqrt(squared))) if sign(squared) >= 0 else None
