"""The point of a convex set that is nearest to a given one."""

from collections.abc import Callable
from typing import TypeVar

import sympy as sp

from tutor.methods.constrained_iterative.convex_sets import Ball, Box, ConvexSet, SetInputs, Slab, recognise
from tutor.methods.constrained_iterative.feasible_set import plane
from tutor.methods.constrained_iterative.problem_variants import distance_to, linear_constraint
from tutor.methods.shared.constraints import ConstrainedInputs, read_constraints
from tutor.methods.shared.objective import FormulaInputs
from tutor.notation.plain import plain
from tutor.notation.values import vector
from tutor.worksheet import Draw, Input, Math, Proposal, Sheet, Single, method
from tutor.worksheet.figures import Plane, Series
from tutor.worksheet.operations import dot, norm
from tutor.worksheet.steps import About, I, S
from tutor.worksheet.terms import Scalar, Vector

C = TypeVar("C", bound=ConvexSet)
WHOLE_LENGTHS = {2: ((3, 4), (6, 8), (5, 12)), 3: ((1, 2, 2), (2, 3, 6), (2, 4, 4)), 4: ((1, 1, 1, 1), (1, 2, 2, 4))}


class Given(FormulaInputs, SetInputs):
    point = Input.vector(aliases=("at",), symbol="p")
    subject_to = ConstrainedInputs.subject_to

    def check(self) -> None:
        sides = [side for left, _, right in self.subject_to for side in (left, right)]
        self.region = recognise(read_constraints(self.subject_to, self.variables_of(sides, self.point, "point")))


def variant(draw: Draw, size: int) -> Proposal:
    """The projection comes first, and the point lies along a normal there."""
    y, shape = draw.matrix(size, 1, 4), draw.choice(("ball", "ball", "=", "<=", "<=", "box"))
    if shape == "ball":
        normal = vector(draw.choice((1, -1)) * e for e in draw.shuffled(draw.choice(WHOLE_LENGTHS[size])))
        radius = draw.integer(1, normal.norm() - 1)
        return {"point": y + normal, "subject_to": [f"{plain(distance_to(y, [1] * size))} <= {radius**2}"]}
    normal = draw.vector(size, 3)
    if shape == "box":
        ends = (sorted((e, e - sp.sign(side) * draw.integer(1, 4))) for e, side in zip(y, normal, strict=True))
        bounds = [f"{low} <= x{i} <= {high}" for i, (low, high) in enumerate(ends, 1)]
        return {"point": y + normal, "subject_to": bounds}
    return {"point": y + draw.integer(1, 2) * normal, "subject_to": [linear_constraint(normal, shape, normal.dot(y))]}


@method({"point": "(3, 4)", "subject_to": "x1 + 2*x2 <= 1"}, variant)
class Projection(Sheet):
    given: Given
    y = Single(Vector, "y", name="projection", asked=True, aliases=("P(p)", "P", "proj", "proiezione", "x_star"))
    d = Single(Scalar, "d", name="distance", asked=True, aliases=("dist", "distanza"))

    def work(s) -> None:
        region, p = s.given.region, s.given.point
        s.heading("projection.set")
        region.describe(s)
        s.heading("projection.heading")
        s.y = region.project(s, p)
        s.d = norm(p - s.y)
        s.picture(s.figure)

    def state(s) -> None:
        s.say("projection.problem", p=s.given.point.value)
        s.given.region.constraints.state(s)

    def figure(s) -> Plane | None:
        p, y = (list(map(float, v)) for v in (s.given.point, s.y))
        ends = Series(Math("p"), [p], "points"), Series(Math("y"), [y], "star")
        return plane("projection.figure", s.given.region.constraints, None, Series(None, [p, y], "dashed"), *ends)


def show_clipping(s: Projection) -> None:
    if isinstance(box := s.given.region, Box):
        p, ends = s.given.point, zip(box.lower.value, box.upper.value, strict=True)
        ranges = (Math("[{low}, {high}]", low=low, high=high) for low, high in ends)
        rows = zip(range(1, len(p) + 1), p, ranges, box.nearest(p), strict=True)
        s.table(("i", "p_i", "[l_i, u_i]", "y_i"), rows)


def add_slips(y: About[S, Vector, *I], projected: Callable[[S, *I], tuple[ConvexSet, Vector]]) -> None:
    """The slips of a step that is a projection. `projected` gives the set and the point."""

    def slip(name: str, shape: type[C], wrong: Callable[[C, Vector], Vector]) -> None:
        def gives(s: S, *index: *I) -> Vector | None:
            region, p = projected(s, *index)
            return wrong(region, p) if isinstance(region, shape) else None

        y.slip(name, gives)

    slip("not-projected", ConvexSet, lambda _, p: p)
    slip("centre-dropped", Ball, lambda B, p: B.R / norm(p - B.c) * (p - B.c))
    slip("radius-squared", Ball, lambda B, p: B.c + B.R**2 / norm(p - B.c) * (p - B.c))
    slip("norm-not-squared", Slab, lambda H, p: p - H.excess(p) / norm(H.a) * H.a)
    slip("moved-away", Slab, lambda H, p: p + H.excess(p) / dot(H.a, H.a) * H.a)
    slip("pushed-to-boundary", Slab, lambda H, p: p - H.excess(p) / dot(H.a, H.a) * H.a)


Projection.y.before(show_clipping)
add_slips(Projection.y, lambda s: (s.given.region, s.given.point))
Projection.d.also(lambda s: norm(s.given.point - s.own(Projection.y)))
Projection.d.slip("root-dropped", lambda s: dot(v := s.given.point - s.y, v))
