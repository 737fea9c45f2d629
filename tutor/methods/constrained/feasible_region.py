"""The picture of a problem in two variables: its feasible region, with candidates and gradients."""

from tutor.methods.shared.candidates import Search
from tutor.methods.shared.global_minimum import Verdict
from tutor.methods.shared.optimality import Program, Site, is_defined
from tutor.worksheet import Math, Message
from tutor.worksheet.figures import Arrow, Plane, Series


def with_candidates(search: Search, verdict: Verdict) -> Plane | None:
    series = []
    for name, style, group in (
        ("kkt", "points", [one for one in search.candidates if one.kind == "kkt"]),
        ("irregular", "points", [one for one in search.candidates if one.kind != "kkt"]),
        ("minimiser" if verdict.outcome == "optimal" else "best", "star", verdict.best),
    ):
        if group:
            points = [one.site.rough for one in group]
            series.append(Series(Message(f"feasible_region.{name}"), points, style))
    return plane(search.P, series, verdict.best[0].site if verdict.best else None)


def plane(P: Program, series: list[Series], site: Site | None) -> Plane | None:
    """With the gradients of f and of the active constraints at the site."""
    if len(P.x) != 2:
        return None
    arrows = []
    if site is not None:
        for name, formula in ({"f": P.f} | P.named(site.active)).items():
            point, slope = site.point, P.slope(formula)
            if is_defined(point, *slope) and any(map(point.sign, slope)):
                arrows.append(Arrow(Math(f"∇{name}"), site.rough, list(map(point.approximate, slope))))
    caption = Message("feasible_region.gradients" if arrows else "feasible_region.region")
    return Plane(caption, P.x, P.f, series, P.g, P.h, arrows)
