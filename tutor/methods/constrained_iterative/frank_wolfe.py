"""The Frank-Wolfe method: towards the point of a polyhedron or a ball where g'y is least."""

from collections.abc import Iterator

from tutor.algebra.noise import NOISE
from tutor.algebra.solving.polyhedra import skeleton
from tutor.methods.constrained_iterative.convex_sets import Ball, Polyhedron
from tutor.methods.constrained_iterative.feasible_directions import FeasibleDirections, FeasibleInputs, variant
from tutor.methods.shared.line import step_input
from tutor.worksheet import Breakdown, Family, Free, Math, Written, at_most, equals, method
from tutor.worksheet.operations import dot, is_zero, kernel, norm
from tutor.worksheet.rewriting import magnitude, negligible
from tutor.worksheet.terms import Entries, Matrix, Scalar, Vector

_TIE = NOISE / 10
_MOST_LISTED = 16
EXAMPLE = {"minimize": "(x1 - 4)^2 + (x2 - 1)^2", "subject_to": "0 <= x1 <= 2, 0 <= x2 <= 3", "x0": "(0, 0)"}


class Given(FeasibleInputs):
    step = step_input("exact")


@method({**EXAMPLE, "iterations": 2}, variant)
class FrankWolfe(FeasibleDirections):
    """On a polyhedron the rows of V are the vertices, and `best` are those where g'y is least."""

    given: Given
    gap = Family(Scalar, asked=True, vital=True)
    measure = "\\text{gap}_k"

    def describe_set(s) -> None:
        if isinstance(region := s.given.region, Ball):
            s.say("frank_wolfe.ball", c=region.c.value, R=region.R.value)
        elif isinstance(region, Polyhedron):
            vertices, rays = skeleton(*region.rows)
            s.vertices, s.rays = list(map(Vector, vertices)), list(map(Vector, rays))
            s.V = Matrix(Entries.hstack(*vertices).T)
            key = "many-vertices" if len(vertices + rays) > _MOST_LISTED else "rays" if rays else "vertices"
            s.say(f"frank_wolfe.{key}", count=len(vertices), vertices=vertices, rays=rays)
        else:
            raise Breakdown("not-applicable", "frank_wolfe.other-set")

    def target(s, k: int) -> Vector:
        g = s.g[k]
        if isinstance(B := s.given.region, Ball):
            return s.x[k] if is_zero(g) else B.c - B.R / norm(g) * g
        for ray in s.rays:
            if (slope := dot(g, ray)) < 0 and not negligible(slope, magnitude(g) * magnitude(ray), _TIE):
                raise Breakdown("unbounded", "frank_wolfe.unbounded", g=s.symbol(FrankWolfe.g, k), ray=ray.value)
        s.values = s.V @ g
        s.best = [s.vertices[i] for i in _lowest(s.values, magnitude(g))]
        return s.best[0]

    def size(s, k: int) -> Scalar:
        s.gap[k] = -dot(s.g[k], s.d[k])
        return s.gap[k]

    def has_ties(s, k: int) -> bool:
        return len(s.best) > 1 or any(is_zero(dot(s.g[k], ray)) for ray in s.rays)


@kernel
def _lowest(values: Vector, size: float) -> list[int]:
    """The places of the least entry. `size` is the scale of their rounding."""
    least = min(values)
    return [i for i, value in enumerate(values) if negligible(value - least, size, _TIE)]


@_lowest.in_floats
def _first_lowest(values: Vector, size: float) -> list[int]:
    return [int((values.floats <= values.floats.min() + _TIE * size).argmax())]


def show_vertices(s: FrankWolfe, k: int) -> None:
    if isinstance(s.given.region, Polyhedron):
        if len(s.vertices) <= _MOST_LISTED:
            s.table(("y", Math("{g}^T y", g=s.g[k])), zip(s.vertices, s.values, strict=True))
        s.lead("frank_wolfe.tied", s.has_ties(k))


def any_minimiser(s: FrankWolfe, k: int) -> Free | None:
    C, x, g = s.given.region, s.x[k], s.g[k]
    if isinstance(C, Ball) and is_zero(g):
        return Free(conditions=lambda y: [at_most(dot(y - C.c, y - C.c), C.R**2)])
    if not (isinstance(C, Polyhedron) and s.has_ties(k)):
        return None
    least = min(s.values)

    def infer(written: Written) -> Iterator[Vector]:
        if (d := written(FrankWolfe.d, k)) is not None:
            yield x + d
        if (after := written(FrankWolfe.x, k + 1)) is not None and not is_zero(slope := dot(g, after - x)):
            yield x + (least - dot(g, x)) / slope * (after - x)

    return Free(lambda: s.best, lambda y: [*map(at_most, C.A @ y, C.b), equals(dot(g, y), least)], infer)


def maximised(s: FrankWolfe, k: int) -> Vector:
    if isinstance(B := s.given.region, Ball):
        return B.c + B.R / norm(s.g[k]) * s.g[k]
    return max(s.vertices, key=lambda y: dot(s.g[k], y))


FW = FrankWolfe
FW.y.before(show_vertices)
FW.y.free(any_minimiser)
FW.y.slip("maximised", maximised)
FW.y.slip("centre-dropped", lambda s, k: s.y[k] - B.c if isinstance(B := s.given.region, Ball) else None)
FW.gap.asked_if(FW.leads_on)
FW.gap.also(lambda s, k: dot(s.g[k], s.x[k] - s.y[k]))
