"""The subproblem of the Frank-Wolfe method: the least of g'y over a polyhedron or a ball."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

import sympy as sp

from tutor.algebra.solving.polyhedra import Skeleton, skeleton
from tutor.methods.constrained_iterative.sets import Ball, ConvexSet, Polyhedron
from tutor.worksheet import (
    Breakdown,
    Free,
    Math,
    Message,
    Quantity,
    Sheet,
    Term,
    at_most,
    dot,
    equals,
    is_zero,
    named,
    norm,
    term,
)
from tutor.worksheet.loop import bare

_NOISE = 1e-13
_MOST_LISTED = 16


def describe(sheet: Sheet, region: ConvexSet) -> None:
    if isinstance(region, Ball):
        sheet.say("constrained_iterative.frank-wolfe.ball", c=region.centre, R=region.radius)
        return
    if not isinstance(region, Polyhedron):
        raise Breakdown("not-applicable", "constrained_iterative.frank-wolfe.other-set")
    vertices, rays = skeleton(*region.rows)
    if len(vertices) + len(rays) > _MOST_LISTED:
        sheet.say("constrained_iterative.frank-wolfe.many-vertices", count=len(vertices))
    elif rays:
        sheet.say("constrained_iterative.frank-wolfe.rays", vertices=vertices, rays=rays)
    else:
        sheet.say("constrained_iterative.frank-wolfe.vertices", vertices=vertices)


def write_best_point(sheet: Sheet, region: Any, k: int, x: Quantity, g: Quantity, ask: bool) -> Quantity:
    """Writes y_k."""
    if isinstance(region, Ball):
        c, R = region.like(g)
        if is_zero(g):
            return sheet.step(f"y_{k}", x, ask=ask, free=Free(conditions=lambda y: [at_most(dot(y - c, y - c), R**2)]))
        slips = {"maximised": lambda: c + R / norm(g) * g, "centre-dropped": lambda: -R / norm(g) * g}
        return sheet.step(f"y_{k}", c - R / norm(g) * g, slips=slips, ask=ask)
    corners = skeleton(*region.rows)
    if sheet.bare:
        return _in_floats(region, corners, k, g)
    noise = 0 if g.exact else _NOISE * float(norm(g))
    for ray in corners.rays:
        if dot(g, term(ray)) < -noise * float(norm(term(ray))):
            raise _unbounded(k, ray)
    values = [dot(g, term(vertex)) for vertex in corners.vertices]
    least, greatest = min(values), max(values)
    best = [vertex for vertex, value in zip(corners.vertices, values, strict=True) if value <= least + noise]
    if len(values) <= _MOST_LISTED:
        sheet.table(("y", Math("{g}^T y", g=g)), zip(corners.vertices, values, strict=True))
    has_ties = len(best) > 1 or any(is_zero(dot(g, term(ray))) for ray in corners.rays)
    return sheet.step(
        f"y_{k}",
        Term(best[0], "constant", (), True),
        lead=Message(f"constrained_iterative.frank-wolfe.{'tied' if has_ties else 'least'}"),
        slips={"maximised": lambda: corners.vertices[values.index(greatest)]},
        free=_any_minimiser(region, best, k, x, g, least) if has_ties else None,
        ask=ask,
    )


def _any_minimiser(region: Polyhedron, best: list[sp.Matrix], k: int, x: Term, g: Term, least: Term) -> Free:
    A, b = region.system

    def infer(written: Callable[[str], Term | None]) -> Iterator[Term]:
        if (d := written(f"d_{k}")) is not None:
            yield x + d
        if (after := written(f"x_{k + 1}")) is not None and not is_zero(slope := dot(g, after - x)):
            yield x + (least - dot(g, x)) / slope * (after - x)

    return Free(lambda: best, lambda y: [at_most(named("A", A) @ y, b), equals(dot(g, y), least)], infer)


def _in_floats(region: Polyhedron, corners: Skeleton, k: int, g: Any) -> Any:
    vertices, rays = _arrays(region)
    noise = _NOISE * norm(g)
    for ray, unit in zip(corners.rays, rays, strict=True):
        if g @ unit < -noise:
            raise _unbounded(k, ray)
    values = vertices @ g
    return vertices[(values <= values.min() + noise).argmax()]


@lru_cache(maxsize=8)
def _arrays(region: Polyhedron) -> tuple[Any, list[Any]]:
    import numpy as np

    vertices, rays = skeleton(*region.rows)
    return np.array([bare(vertex) for vertex in vertices]), [bare(ray) / norm(bare(ray)) for ray in rays]


def _unbounded(k: int, ray: sp.Matrix) -> Breakdown:
    return Breakdown("unbounded", "constrained_iterative.frank-wolfe.unbounded", g=Math(f"g_{{{k}}}"), ray=ray)
