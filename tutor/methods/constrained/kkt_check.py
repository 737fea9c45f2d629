"""Tests one point: feasibility, the constraint qualifications, and the conditions of first and second order."""

from functools import cached_property

import sympy as sp

from tutor.algebra.analysis.positivity import is_smooth_at
from tutor.algebra.formulas import Undefined
from tutor.algebra.solving import cones
from tutor.errors import ExerciseError
from tutor.methods.constrained.critical_cone import SECOND_ORDER, discuss_curvature
from tutor.methods.constrained.feasible_region import plane
from tutor.methods.constrained.kkt_multipliers import ProgramInputs, WithMultipliers, active_step, balancing
from tutor.methods.constrained.kkt_variants import check_variant
from tutor.methods.constrained.point_notation import active_gradients, numbered, say_all, valued
from tutor.methods.constrained.regularity import Slater, slater
from tutor.methods.shared.convex_program import convex_program
from tutor.methods.shared.optimality import Site
from tutor.notation.values import ValueSet, vector
from tutor.worksheet import Function, Input, Math, Single, method, narration
from tutor.worksheet.figures import Series
from tutor.worksheet.operations import dot, is_zero
from tutor.worksheet.rewriting import named
from tutor.worksheet.terms import Scalar, Vector

_SIDES = {-1: "negative", 0: "zero", 1: "positive"}


class Given(ProgramInputs):
    at = Input.vector()
    direction = Input.vector(symbol="d").optional()

    def check(self) -> None:
        self.read_problem(self.at, "at")
        if self.direction is not None and len(self.direction) != len(self.at):
            raise ExerciseError("exercise.length", key="direction", found=len(self.direction), wanted=len(self.at))

    @cached_property
    def site(self) -> Site:
        return self.P.at(self.at.value)

    @cached_property
    def slater(self) -> Slater:
        return slater(self.site)


@method({"minimize": "x1 + x2", "subject_to": "x1^2 + x2^2 <= 2, x1 >= -1", "at": "(-1, -1)"}, check_variant)
class KKTCheck(WithMultipliers):
    given: Given
    feasible = Single(bool, asked=True, aliases=("ammissibile",))
    active = active_step("x", "x", asked=True)
    licq = Single(bool, "\\text{LICQ}", asked=True)
    mfcq = Single(bool, "\\text{MFCQ}", asked=True)
    slater = Single(bool, "\\text{Slater}", asked=True)
    fritz_john = Single(bool, "\\text{Fritz John}", asked=True, aliases=("FJ",))
    kkt = Single(bool, "\\text{KKT}", asked=True)
    second_order = Single(str, asked=True, last=True, words=(*SECOND_ORDER.values(),), aliases=("secondo_ordine",))
    linearized = Single(bool, asked=True, last=True, aliases=("linearised", "linearizzato"))

    def work(s) -> None:
        P, x, d = s.given.P, s.given.site, s.given.direction
        evaluate_constraints(s)
        s.feasible = x.is_feasible
        if not x.is_feasible:
            return
        s.active = numbered(x.active)
        if not is_smooth_at(vector([P.f, *P.named(x.active).values()]), P.x, tuple(x.x)):
            raise Undefined
        if not s.keeps(KKTCheck.active):
            x = Site(P, x.point)
            x.active = tuple(i for i in range(len(P.g)) if i + 1 in s.active)
        s.site = x

        s.licq = x.licq
        s.mfcq = x.mfcq
        s.write(KKTCheck.slater, s.given.slater.holds)

        s.kkt = is_kkt = x.multipliers is not None
        s.fritz_john = is_kkt or not x.mfcq
        if is_kkt:
            s.write_multipliers(x, x.multipliers)
            s.heading("kkt_check.second")
            discuss_curvature(s, x, s.multipliers or ())
            s.side = x.curvature(s.multipliers or ()).sign
            s.second_order = SECOND_ORDER[s.side]
        if d is not None:
            s.linearized = s.is_linearized(d)

    def is_linearized(s, d: Vector) -> bool:
        x = s.site
        s.heading("kkt_check.linearized")
        s.say("kkt_check.linearized-idea")
        fits = []
        for name, c in x.P.named(x.active).items():
            slope = dot(Vector(vector(x.slope(c)), f"∇{name}"), d)
            s.show(slope)
            fits.append(slope <= 0 if name[0] == "g" else is_zero(slope))
        return all(fits)

    def state(s) -> None:
        s.given.state(s)
        s.say("kkt_check.problem", at=s.given.site.x)
        if s.given.direction is not None:
            s.say("kkt_check.problem-direction", d=s.given.direction.value)

    def idea(s) -> None:
        s.say("kkt_check.idea")
        x = s.given.site
        s.picture(lambda: plane(x.P, [Series(Math("x"), [x.rough], "star")], x))

    @narration
    def conclude(s) -> None:
        if s.given.site.is_feasible:
            s.heading("common.conclusion")
            s.say(f"kkt_check.verdict.{s.verdict()}", at=s.site.x)
        else:
            s.say("kkt_check.infeasible")

    def verdict(s) -> str:
        x, P = s.site, s.given.P
        if x.multipliers is None:
            return "not-minimiser" if x.mfcq or P.constraints.is_polyhedron else "irregular"
        if convex_program(P).of_f is not None:
            return "global"
        return "local" if s.side > 0 else "saddle" if s.side < 0 and x.needs_second_order else "open"


@narration
def evaluate_constraints(s: KKTCheck) -> None:
    P, site = s.given.P, s.given.site
    s.heading("kkt_check.feasibility")
    P.constraints.write_standard_form(s)
    for name, c in P.named(range(len(P.g))).items():
        value = Function(name, Scalar(c), P.x)(Vector(site.x, "x"))
        s.show(named(f"{name}(x)", value) if (-c).is_Symbol else value)  # not -0 = 0
        s.remark(f"kkt_check.{name[0]}.{_SIDES[site.point.sign(c)]}")


def explain_licq(s: KKTCheck) -> None:
    s.heading("regularity.heading")
    if gradients := active_gradients(s.site):
        s.say("kkt_check.gradients", gradients=gradients)
        s.say("kkt_check.independent", s.site.licq)
    else:
        s.say("kkt_check.interior")


def explain_mfcq(s: KKTCheck) -> None:
    x = s.site
    if x.licq:
        s.say("kkt_check.mfcq.licq")
    elif not cones.are_independent(x.equality_slopes, x.point):
        s.say("kkt_check.mfcq.dependent")
    elif x.inward is None:
        s.say("kkt_check.mfcq.none")
    else:
        s.say("kkt_check.mfcq.direction", d=x.brief(x.inward))


def explain_kkt(s: KKTCheck) -> None:
    x, P = s.site, s.given.P
    s.heading("kkt_check.first")
    s.show(Function("∇f", Vector(vector(P.slope(P.f))), P.x)(Vector(x.x, "x")))
    unknowns = P.unknowns(x.active)
    grad_L = P.grad_L(unknowns).xreplace(dict(zip(P.x, x.x, strict=True)))
    equations = [e for e in dict.fromkeys(grad_L.expand()) if e != 0] or [sp.S.Zero]
    s.say("kkt_check.system", equations=[Math("{e} = 0", e=e) for e in equations])
    solution = balancing(P.stationarity, x) if x.multipliers is None else x.multipliers
    if solution is None:
        s.say("kkt_check.no-solution")
        return
    pairs = zip(unknowns, x.brief(solution), strict=True)
    if values := [valued(m, value) for m, value in pairs if m != 0]:
        s.say("kkt_check.solution", x.multipliers is not None, values=values)


def explain_fritz_john(s: KKTCheck) -> None:
    kind = "kkt" if s.site.multipliers is not None else "regular" if s.site.mfcq else "abnormal"
    s.say(f"kkt_check.fritz-john.{kind}")


def inequalities(s: KKTCheck) -> ValueSet:
    return numbered(range(len(s.given.P.g)))


KKTCheck.licq.before(explain_licq)
KKTCheck.mfcq.before(explain_mfcq)
KKTCheck.slater.before(lambda s: say_all(s, s.given.slater.argument))
KKTCheck.kkt.before(explain_kkt)
KKTCheck.fritz_john.before(explain_fritz_john)
KKTCheck.active.asked_if(lambda s: bool(s.given.P.g))
KKTCheck.slater.asked_if(lambda s: s.given.slater.holds != "unknown")

KKTCheck.active.follows(lambda s, A: bool(A) and set(A) <= set(inequalities(s)))
KKTCheck.active.slip("inactive-listed", lambda s: ValueSet(i for i in inequalities(s) if i not in s.active))
KKTCheck.mfcq.slip("mfcq-taken-for-licq", lambda s: s.site.licq)
KKTCheck.kkt.slip("negative-multiplier-kept", lambda s: balancing(s.given.P.stationarity, s.site) is not None)
KKTCheck.fritz_john.slip("fritz-john-taken-for-kkt", lambda s: s.site.multipliers is not None)
