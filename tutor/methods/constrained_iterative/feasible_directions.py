"""The loop of the methods that go from x towards a feasible point y, at most the whole way."""

import sympy as sp

from tutor.algebra.analysis.convexity import convexity
from tutor.algebra.noise import ROUNDING, is_noise
from tutor.methods.constrained_iterative.convex_sets import SetInputs, recognise
from tutor.methods.constrained_iterative.feasible_set import draw_iterates, require_feasible
from tutor.methods.constrained_iterative.problem_variants import distance_to, linear_constraint
from tutor.methods.shared.constraints import ConstrainedInputs
from tutor.methods.shared.line import Line, Searching, SearchInputs
from tutor.methods.shared.step_rules import describe_rule, rule_for
from tutor.notation.values import vector
from tutor.worksheet import Draw, Family, Message, Proposal, narration
from tutor.worksheet.operations import is_zero, kernel
from tutor.worksheet.rewriting import repeated
from tutor.worksheet.terms import Scalar, Vector


class FeasibleInputs(ConstrainedInputs, SearchInputs, SetInputs):
    max_step: Scalar = Scalar(1)

    def check(self) -> None:
        assert self.step is not None
        self.read_problem(self.x0)
        self.region = recognise(self.constraints)
        self.rule, self.rule_in_words = rule_for(self.step, self), describe_rule(self.step, self)


def variant(draw: Draw, size: int) -> Proposal:
    """A box or a simplex, and a sum of squares whose own minimiser is at most near it."""
    sides = [draw.integer(2, 4) for _ in range(size)]
    if draw.integer(0, 1):
        limits = [f"0 <= x{i} <= {side}" for i, side in enumerate(sides, 1)]
    else:
        limits = [*(f"x{i + 1} >= 0" for i in range(size)), linear_constraint(sp.ones(size, 1), "<=", sides[0])]
    centre = vector(draw.shuffled([sides[0] + draw.integer(0, 2), *(draw.integer(1, 3) for _ in sides[1:])]))
    f = distance_to(centre, [draw.integer(1, 2) for _ in sides])
    return {"minimize": f, "subject_to": limits, "x0": vector(draw.integer(0, 1) for _ in sides), "iterations": 2}


class FeasibleDirections(Searching):
    """`measure` is the markup of what is 0 just at a stationary point."""

    given: FeasibleInputs
    y = Family(Vector, "y^{({k})}", asked=True)
    measure: str

    def work(s) -> None:
        x, f, g, y, d, alpha = s.x, s.f, s.g, s.y, s.d, s.alpha
        require_feasible(s.given.constraints, s.given.x0)
        s.describe_set()
        s.differentiate()
        loop = s.begin(s.measure, order=Message(f"{s.method.catalogue}.order"))
        x[0] = repeated(s.given.x0)
        for k in loop:
            f[k] = s.given.objective.f(x[k])
            g[k] = s.grad(x[k])
            y[k] = s.target(k)
            d[k] = y[k] - x[k]
            s.line = Line(s, k, s.given.max_step)
            size = s.size(k)
            s.say_if_stationary(size)
            if loop.stops(x[k], size, f[k]):
                break
            if (length := _length(s, d[k])) is None:
                break
            alpha[k] = length
            loop.note("α_k", alpha[k])
            x[k + 1] = x[k] + alpha[k] * d[k]

    def describe_set(s) -> None:
        s.given.region.describe(s)

    def target(s, k: int) -> Vector:
        raise NotImplementedError

    def size(s, k: int) -> Vector | Scalar:
        return s.d[k]

    def leads_on(s, k: int) -> bool:
        """What only tests the last iterate is not asked."""
        return k < s.loop.limit

    def state(s) -> None:
        s.given.state(s)
        s.say("descent.from-constant.no", x0=s.given.x0.value, rule=s.given.rule_in_words)
        s.say(s.given.extent("descent"))

    @narration
    def say_if_stationary(s, size: Vector | Scalar) -> None:
        if not _is_lost_in_rounding(s.line):
            s.remark("descent.stationary", is_zero(size), x=s.line.x)

    @narration
    def conclude(s) -> None:
        f, x = s.given.objective.f, s.x.last
        end = {"x": x, "point": x.value, "f": s.f.last.value}
        s.heading("common.conclusion")
        if s.converged:
            s.say("feasible_directions.convex", bool(convexity(f.formula, f.variables).holds), **end)
        else:
            s.say("feasible_directions.would-go-on", **end)
        s.report()

    def report(s) -> None:
        draw_iterates(s, s.given.constraints, s.given.objective.formula)


@kernel
def _length(s: FeasibleDirections, d: Vector) -> Scalar | None:
    """None where the work by hand has converged as far as rounding lets it."""
    if not _is_lost_in_rounding(s.line):
        return s.given.rule(s, s.line)
    s.say(reason := Message("feasible_directions.within-rounding", x=s.line.x))
    s.loop.converge(reason)
    return None


@_length.in_floats
def _length_in_floats(s: FeasibleDirections, d: Vector) -> Scalar:
    """A search cannot work with a slope that is all rounding, so the last step length serves."""
    if isinstance(s.given.step, str) and s.alpha and _is_lost_in_rounding(s.line) and not is_zero(s.alpha.last):
        return s.alpha.last
    return s.given.rule(s, s.line)


def _is_lost_in_rounding(line: Line) -> bool:
    """Whether the slope along d is no more than the error of rounding x."""
    if line.slope.exact:
        return False
    x, g, d = (abs(v.floats) for v in (line.x, line.g, line.d))
    return bool(is_noise(float(line.slope), g @ ((x + d) * (d != 0)), 10 * ROUNDING))


for step in (FeasibleDirections.g, FeasibleDirections.y, FeasibleDirections.d):
    step.asked_if(FeasibleDirections.leads_on)
FeasibleDirections.d.slip("point-taken-for-direction", lambda s, k: s.y[k])
