"""The augmented Lagrangian method, or method of multipliers."""

from dataclasses import replace

from tutor.errors import ExerciseError
from tutor.methods.constrained_iterative.feasible_set import draw_iterates
from tutor.methods.constrained_iterative.penalty import Penalising, PenaltyInputs, largest_modulus, variant
from tutor.worksheet import Family, Input, Math, Message, method
from tutor.worksheet.operations import operation, stacked, zeros
from tutor.worksheet.rewriting import constant, repeated
from tutor.worksheet.terms import Scalar, Vector


class Given(PenaltyInputs):
    mu0: Input[Vector] = Input("vector", 0, sizes=("",))
    delta = Input.number("1/4", above=0)

    def check(self) -> None:
        """A single 0 stands for all the multipliers."""
        self.merit = self.read_merit(self.r0)
        count = len(self.merit.h)
        self.first_mu = zeros(count) if self.mu0.value.flat() == [0] else self.mu0
        if len(self.first_mu) != count:
            raise ExerciseError("exercise.length", key="mu0", found=len(self.mu0), wanted=count)


@method(
    {"minimize": "x1^2 + 2*x2^2", "subject_to": "x1 + x2 = 3"},
    lambda draw, size: variant(draw, size, "=", "=", "<="),
)
class AugmentedLagrangian(Penalising):
    given: Given
    violation = Family(Scalar, "v_{k}", asked=True, aliases=("violazione_*", "viol_*"), vital=True)
    r = Family(Scalar, asked=True, vital=True)
    letter = "L_k"
    stalls: bool

    def work(s) -> None:
        r, x, v, lam, mu = s.r, s.x, s.violation, s.lambda_, s.mu
        s.growth, delta = constant(s.given.growth), s.given.delta
        loop = s.begin("v_k", tests_after=True, order=Message("augmented_lagrangian.order"))
        s.start()
        for k in loop:
            s.letter = f"L_{{{k}}}"
            x[k] = s.minimiser(r[k], *(m[k] for m in (lam, mu) if m))
            g = s.value(s.given.g, k)
            h = s.value(s.given.h, k)
            c = s.let(f"c_{{{k}}}", with_slack(g, lam[k], r[k])) if lam else g
            v[k] = largest_modulus(c, h)
            s.f[k] = s.given.objective.f(x[k])
            is_last = loop.stops(x[k], v[k], s.f[k])
            loop.note("r_k", r[k])
            if s.converged:
                break
            s.stalls = k > 0 and bool(v[k] > delta * v[k - 1])
            r[k + 1] = s.growth * r[k] if s.stalls else r[k]
            if lam:
                lam[k + 1] = s.corrected(lam[k], 2 * r[k] * c)
            if mu:
                mu[k + 1] = s.corrected(mu[k], 2 * r[k] * h)
            if is_last:
                break

    def start(s) -> None:
        s.r[0] = repeated(s.given.r0)
        if g := s.given.merit.g:
            s.lambda_[0] = repeated(zeros(len(g)))
        if s.given.merit.h:
            s.mu[0] = repeated(s.given.first_mu)

    def corrected(s, multipliers: Vector, correction: Vector) -> Vector:
        s.previous, s.correction = multipliers, correction
        return multipliers if s.stalls else multipliers + correction

    def state_options(s) -> None:
        given, merit = s.given, s.given.merit
        starts = [Math("r_0 = {r}", r=given.r0.value), *[Math("λ^{(0)} = 0")] * bool(merit.g)]
        starts += [Math("μ^{(0)} = {mu}", mu=given.first_mu.value)] * bool(merit.h)
        s.say("augmented_lagrangian.with", starts=starts, growth=given.growth.value, delta=given.delta.value)

    def idea(s) -> None:
        s.say("augmented_lagrangian.idea")
        s.say("augmented_lagrangian.inequalities", bool(s.given.merit.g))
        s.given.constraints.write_standard_form(s)
        s.say_why_global()

    def report(s) -> None:
        draw_iterates(s, s.given.constraints, s.merit.f)


@operation("\\max({g}, -\\frac{{lam}}{2 · {r}})")
def with_slack(g: Vector, lam: Vector, r: Scalar) -> Vector:
    """What stands for h in an inequality, once the slack is minimised out."""
    return stacked(max(gi, -li / (2 * r)) for gi, li in zip(g, lam, strict=True))


def _say_which_changes(s: AugmentedLagrangian, k: int) -> None:
    if k == 1:
        s.say("augmented_lagrangian.first")
    elif k:
        v, before = s.violation[k - 1], s.violation[k - 2]
        bound = s.given.delta * before
        s.say("augmented_lagrangian.stalls", s.stalls, v=v, value=v.value, before=before, bound=bound.value)


AL = AugmentedLagrangian
AL.r.before(_say_which_changes)
AL.r.slip("wrong-branch", lambda s, k: s.r[k - 1] if s.stalls else s.growth * s.r[k - 1], since=1)
AL.x.slip("multiplier-dropped", lambda s, k: s.slipped(replace(s.merit, multipliers=())))
AL.x.slip(
    "multiplier-subtracted",
    lambda s, k: s.slipped(replace(s.merit, multipliers=tuple(-m for m in s.merit.multipliers))),
)
AL.x.slip("half-weight", lambda s, k: s.slipped(replace(s.merit, weight=s.merit.weight / 2)))
for step in (AL.lambda_, AL.mu):
    step.slip("update-subtracted", lambda s, k: None if s.stalls else s.previous - s.correction, since=1)
    step.slip("update-halved", lambda s, k: None if s.stalls else s.previous + s.correction / 2, since=1)
    step.slip("multiplier-dropped", lambda s, k: None if s.stalls else s.correction, since=1)
    step.slip("wrong-branch", lambda s, k: s.previous + s.correction if s.stalls else s.previous, since=1)
