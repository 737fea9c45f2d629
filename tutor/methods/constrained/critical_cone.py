"""The second-order test in words: the critical cone, the Hessian of L, and its sign there."""

import sympy as sp

from tutor.algebra.solving.cones import Row
from tutor.methods.constrained.point_notation import signed, valued
from tutor.methods.shared.optimality import Site
from tutor.worksheet import Sheet, narration
from tutor.worksheet.terms import Entries

SECOND_ORDER = {1: "sufficient", 0: "necessary", -1: "fails"}


@narration
def discuss_curvature(s: Sheet, site: Site, multipliers: Row) -> None:
    cone = site.critical_cone(multipliers)
    generators = [*cone.lines, *cone.rays]
    if not generators:
        s.say("critical_cone.apex")
        return
    lines, rays = ([site.brief(_whole(v)) for v in part] for part in cone)
    shape = "both" if lines and rays else "lines" if lines else "rays"
    if len(lines) == len(site.P.x):
        shape = "all"
    H = site.hessian(multipliers)
    shown = valued("∇_x^2 L", Entries([list(site.brief(row)) for row in H]))
    s.say(f"critical_cone.{shape}", lines=lines, rays=rays, H=shown)

    side, witness = site.curvature(multipliers)
    if not witness and len(generators) > 1:
        s.say("critical_cone.definite")
        return
    d = _whole(witness or generators[0])
    form = sp.Add(*(a * H[i][j] * b for i, a in enumerate(d) for j, b in enumerate(d)))
    value = signed("d^T ∇_x^2 L \\, d", site.point, form)
    key = SECOND_ORDER[side] if side >= 0 or site.needs_second_order else "fails-for-these"
    s.say(f"critical_cone.{key}", d=valued("d", site.brief(d)), value=value)


def _whole(direction: Row) -> Row:
    """The same direction in whole numbers, if it is in fractions."""
    if not any(direction) or not all(entry.is_Rational for entry in direction):
        return direction
    unit = sp.gcd_list([abs(entry) for entry in direction])
    return [entry / unit for entry in direction]
