"""The feasible region of a problem in two variables, with its candidates and gradients."""

from tutor.methods.constrained.cases import is_defined
from tutor.methods.constrained.conditions import Program, Site
from tutor.methods.constrained.narration import constraint_names
from tutor.methods.constrained.proofs import Verdict
from tutor.methods.constrained.search import Search
from tutor.worksheet import Math, Message
from tutor.worksheet.figures import Arrow, Plane, Series


def picture(search: Search, verdict: Verdict) -> Plane | None:
    program = search.program
    if len(program.x) != 2:
        return None
    groups = {"kkt": [one for one in search.candidates if one.kind == "kkt"]}
    groups["irregular"] = [one for one in search.candidates if one.kind != "kkt"]
    groups["best" if verdict.outcome != "optimal" else "minimiser"] = verdict.best
    series = [
        Series(
            Message(f"constrained.figure.{name}"),
            [_place(one.site) for one in group],
            "star" if group is verdict.best else "points",
        )
        for name, group in groups.items()
        if group
    ]
    return plane(program, series, verdict.best[0].site if verdict.best else None)


def plane(program: Program, series: list[Series], site: Site | None) -> Plane:
    """The feasible region, with the gradients of f and of the active constraints at one point."""
    arrows = []
    if site is not None:
        for label, formula in ({Math("∇f"): program.f} | constraint_names(program, site.active)).items():
            slope = program.slope(formula)
            if all(is_defined(entry, site.point) for entry in slope) and any(map(site.point.sign, slope)):
                arrows.append(Arrow(label, _place(site), [site.point.approximate(entry) for entry in slope]))
    caption = Message("constrained.figure.gradients" if arrows else "constrained.figure.region")
    return Plane(caption, program.x, program.f, series, program.g, program.h, arrows)


def _place(site: Site) -> list[float]:
    return [site.point.approximate(x) for x in site.program.x]
