"""The projected gradient method: towards the projection of a step against the gradient."""

from tutor.methods.constrained_iterative.feasible_directions import FeasibleDirections, FeasibleInputs, variant
from tutor.methods.constrained_iterative.projection import add_slips
from tutor.methods.shared.line import step_input
from tutor.worksheet import Family, Input, method
from tutor.worksheet.terms import Vector

EXAMPLE = {"minimize": "(x1 - 3)^2 + 2*(x2 - 2)^2", "subject_to": "x1 + x2 <= 2", "x0": "(0, 0)"}


class Given(FeasibleInputs):
    step = step_input(1)
    s = Input.number(1, above=0)


@method(
    {**EXAMPLE, "s": "1/4", "iterations": 2},
    lambda draw, size: {**variant(draw, size), "s": draw.choice(("1/4", "1/4", "1/3", "1/8"))},
)
class ProjectedGradient(FeasibleDirections):
    given: Given
    z = Family(Vector, "z^{({k})}")
    measure = "‖d_k‖"

    def target(s, k: int) -> Vector:
        s.z[k] = s.x[k] - s.given.s * s.g[k]
        return s.P(s.z[k])

    def P(s, z: Vector) -> Vector:
        return s.given.region.project(s, z)

    def state(s) -> None:
        super().state()
        s.say("projected_gradient.with", s=s.given.s.value)


PG = ProjectedGradient
add_slips(PG.y, lambda s, k: (s.given.region, s.z[k]))
PG.z.slip("gradient-not-negated", lambda s, k: s.x[k] + s.given.s * s.g[k])
PG.y.slip("gradient-not-negated", lambda s, k: s.P(s.x[k] + s.given.s * s.g[k]))
PG.z.slip("s-dropped", lambda s, k: s.x[k] - s.g[k])
PG.y.slip("s-dropped", lambda s, k: s.P(s.x[k] - s.g[k]))
