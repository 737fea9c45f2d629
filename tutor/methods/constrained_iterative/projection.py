"""The point of a convex set that is nearest to a given one."""

from dataclasses import dataclass
from typing import Any

import sympy as sp

from tutor.algebra.formulas import evaluate
from tutor.methods.constrained.problem import SUBJECT_TO, read_constraints
from tutor.methods.constrained_iterative.common import distance_to, linear_constraint
from tutor.methods.constrained_iterative.sets import Ball, Box, ConvexSet, Slab, recognise
from tutor.methods.objective import VARIABLES, variables_of
from tutor.notation.plain import plain
from tutor.notation.values import Matrix, vector
from tutor.worksheet import Declared, Draw, Input, Inputs, Math, Message, Sheet, Term, dot, method, named, norm
from tutor.worksheet.figures import Plane, Series

WHOLE_LENGTHS = {2: ((3, 4), (6, 8), (5, 12)), 3: ((1, 2, 2), (2, 3, 6), (2, 4, 4)), 4: ((1, 1, 1, 1), (1, 2, 2, 4))}


@dataclass(frozen=True)
class Projection:
    point: Matrix
    region: ConvexSet


def read(inputs: Inputs) -> Projection:
    sides = [side for left, _, right in inputs.subject_to for side in (left, right)]
    return Projection(
        inputs.point, recognise(read_constraints(inputs.subject_to, variables_of(inputs, sides, "point")))
    )


def variant(draw: Draw, size: int) -> dict[str, Any]:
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


@method(
    "projection",
    catalogue="constrained_iterative",
    inputs=(Input("point", "vector", required=True, aliases=("at",)), SUBJECT_TO, VARIABLES),
    steps=(
        Declared("projection", "y", asked=True, aliases=("P(p)", "P", "proj", "proiezione", "x_star")),
        Declared("distance", "d", asked=True, aliases=("dist", "distanza")),
    ),
    example={"point": "(3, 4)", "subject_to": "x1 + 2*x2 <= 1"},
    variant=variant,
    prepare=read,
)
def projection(sheet: Sheet, problem: Projection) -> None:
    region, p = problem.region, named("p", problem.point)
    sheet.say("constrained_iterative.projection.problem", p=problem.point)
    region.constraints.state(sheet)
    sheet.idea("constrained_iterative.projection.idea")
    sheet.heading("constrained_iterative.set.heading")
    region.describe(sheet)
    sheet.heading("constrained_iterative.projection.heading")
    nearest = region.project(sheet, p)
    if isinstance(region, Box):
        ranges = (
            Math("[{low}, {high}]", low=low, high=high) for low, high in zip(region.lower, region.upper, strict=True)
        )
        sheet.table(("i", "p_i", "[l_i, u_i]", "y_i"), zip(range(1, len(p) + 1), p, ranges, nearest, strict=True))
    y = sheet.step("projection", nearest, slips=projection_slips(region, p))
    sheet.step(
        "distance", norm(p - y), slips={"root-dropped": lambda: dot(p - y, p - y)}, also=[lambda: norm(p - nearest)]
    )
    sheet.picture(lambda: _picture(region, p, y))


def projection_slips(region: ConvexSet, p: Term) -> dict[str, Any]:
    slips = {"not-projected": lambda: p}
    if isinstance(region, Ball):
        c, R = region.like(p)
        slips["centre-dropped"] = lambda: R / norm(p - c) * (p - c)
        slips["radius-squared"] = lambda: c + R**2 / norm(p - c) * (p - c)
    if isinstance(region, Slab):
        constraints, a = region.constraints, named("a", region.system[0][0, :].T)
        excess = evaluate((constraints.g + constraints.h)[0], constraints.variables, tuple(p.value))
        slips["norm-not-squared"] = lambda: p - excess / norm(a) * a
        slips["moved-away"] = lambda: p + excess / dot(a, a) * a
        slips["pushed-to-boundary"] = lambda: p - excess / dot(a, a) * a
    return slips


def _picture(region: ConvexSet, p: Term, y: Term) -> Plane | None:
    constraints, ends = region.constraints, [[float(entry) for entry in point] for point in (p, y)]
    series = [Series(None, ends, "dashed"), Series(Math("p"), ends[:1], "points"), Series(Math("y"), ends[1:], "star")]
    caption = Message("constrained_iterative.figure.projection")
    return Plane(caption, constraints.variables, None, series, constraints.g, constraints.h) if len(p) == 2 else None
