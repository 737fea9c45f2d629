"""The table of the candidates, and the optimum that is read from it."""

from tutor.methods.constrained.critical_cone import SECOND_ORDER, discuss_curvature
from tutor.methods.constrained.point_notation import MOST_SHOWN, place, some, valued
from tutor.methods.shared.candidates import Search
from tutor.methods.shared.global_minimum import Verdict
from tutor.methods.shared.kkt_cases import Candidate, are_isolated
from tutor.worksheet import Math, Message, Sheet, narration

_MOST_ROWS = 24


@narration
def compare_candidates(s: Sheet, search: Search) -> None:
    P = search.P
    listed = sorted(search.candidates, key=lambda one: float(f"{one.height:.10g}"))[:_MOST_ROWS]
    if not search.has_all_kkt:
        s.say("candidate_list.incomplete")
    if any(search.restrictions):
        s.say("candidate_list.restricted")
    if not listed:
        s.say("candidate_list.empty")
        return
    name = "(λ, μ)" if P.g and P.h else "λ" if P.g else "μ"
    with_multipliers = 0 < len(P.multipliers) <= 5
    header = ["x", *[name] * with_multipliers, "f(x)", Message("candidate_list.second-order")]
    s.table(header, (_row(one, with_multipliers) for one in listed))
    if more := len(search.candidates) - len(listed):
        s.say("candidate_list.more", count=more)
    if not are_isolated(listed):
        s.say("candidate_list.continuum")

    if tested := [one for one in listed if one.curvature]:
        s.say("candidate_list.second-order-idea")
    for one in tested if len(tested) <= MOST_SHOWN and len(P.x) <= 4 else ():
        s.heading("candidate_list.at-point", level=2, x=place(one.site))
        discuss_curvature(s, one.site, one.multipliers or ())


def _row(one: Candidate, with_multipliers: bool) -> list[object]:
    P, site = one.site.P, one.site
    x = Math("{x}" if one.equations is None else "{x}, …", x=site.brief(P.x))
    multipliers = "–" if one.multipliers is None else site.brief(one.multipliers)
    test = SECOND_ORDER[one.curvature.sign] if one.curvature else one.kind
    return [x, *[multipliers] * with_multipliers, one.point.brief(P.f), Message(f"candidate_list.verdict.{test}")]


def state_optimum(s: Sheet, verdict: Verdict, maximize: bool) -> None:
    key = f"candidate_list.outcome.{verdict.outcome}.{'max' if maximize else 'min'}"
    if not verdict.best:
        s.say(key)
        return
    first, P = verdict.best[0], verdict.best[0].site.P
    x, *others = (one.site.brief(P.x) for one in verdict.best)
    s.say(key, value=valued("f^*", first.point.brief(-P.f if maximize else P.f)), x=valued("x^*", x))
    if not are_isolated(verdict.best):
        s.say("candidate_list.outcome.continuum")
    elif others:
        s.say("candidate_list.outcome.others", points=some(others))
    if first.multipliers is None:
        s.say("candidate_list.outcome.no-multipliers")
    elif not first.site.licq:
        s.say("candidate_list.outcome.other-multipliers")
