"""The picture of a problem in two variables: its feasible region, with candidates and gradients."""

from tutor.methods.constrained.point_notation import by_gradient
from tutor.methods.shared.candidates import Search
from tutor.methods.shared.global_minimum import Verdict
from tutor.methods.shared.optimality import Program, Site, is_defined
from tutor.worksheet import Math, Message
from tutor.worksheet.figures import Arrow, Plane, Series


def with_candidates(search: Search, verdict: Verdict) -> Plane | None:
    groups = [
        ("kkt", "points", [one for one in search.candidates if one.kind == "kkt"]),
        ("irregular", "points", [one for one in search.candidates if one.kind != "kkt"]),
        ("minimiser" if verdict.outcome == "optimal" else "best", "star", verdict.best),
    ]
    series = [
        Series(Message(f"feasible_region.{name}"), [one.site.rough for one in group], style)
        for name, style, group in groups
        if group
    ]
    return _plane(search.program, series, verdict.best[0].site if verdict.best else None)


def with_point(site: Site) -> Plane | None:
    return _plane(site.program, [Series(Math("x"), [site.rough], "star")], site)


def _plane(P: Program, series: list[Series], site: Site | None) -> Plane | None:
    """With the gradients of f and of the active constraints at the site."""
    if len(P.x) != 2:
        return None
    arrows = []
    if site is not None:
        for label, formula in ({Math("∇f"): P.f} | by_gradient(P, site.active)).items():
            point, slope = site.point, P.slope(formula)
            if is_defined(point, *slope) and any(map(point.sign, slope)):
                arrows.append(Arrow(label, site.rough, list(map(point.approximate, slope))))
    caption = Message("feasible_region.gradients" if arrows else "feasible_region.region")
    return Plane(caption, P.x, P.f, series, P.g, P.h, arrows)
