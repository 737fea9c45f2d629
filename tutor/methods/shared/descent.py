"""The loop of every descent method. A method adds only its direction."""

import sympy as sp

from tutor.algebra.equality import Undecided
from tutor.algebra.formulas import Undefined
from tutor.algebra.matrices.definiteness import definiteness
from tutor.methods.shared.line import Line, Searching, SearchInputs
from tutor.methods.shared.step_rules import Rule, describe_rule, rule_for
from tutor.methods.shared.unconstrained import SquaresInputs, StartInputs, Unconstrained
from tutor.worksheet import Breakdown, Family, Function, Math, Message, narration
from tutor.worksheet.operations import is_zero
from tutor.worksheet.rewriting import constant, repeated
from tutor.worksheet.terms import Matrix, Scalar, Vector

_NATURES = {"positive-definite": "minimum", "negative-definite": "maximum", "indefinite": "saddle"}


class RuleInputs(SquaresInputs, SearchInputs):
    def check(self) -> None:
        super().check()
        step = self.default_step() if self.step is None else self.step
        self.is_searched = isinstance(step, str)
        """Whether each step is to lower f, so that one that moves nothing ends the run."""
        self.rule, self.rule_in_words = self.read_rule(step)

    def default_step(self) -> str | sp.Expr:
        """Where the input has no default of its own."""
        return "exact" if self.objective.quadratic else "strong-wolfe"

    def read_rule(self, step: str | sp.Expr) -> tuple[Rule, Message]:
        return rule_for(step, self), describe_rule(step, self)


class DescentInputs(StartInputs, RuleInputs):
    """For a method that takes any objective."""


class Descent(Searching, Unconstrained):
    """`theory` names its order of convergence."""

    given: RuleInputs
    theory = "descent.linear"

    def work(s) -> None:
        x, d, alpha = s.x, s.d, s.alpha
        s.differentiate()
        loop = s.begin("‖g_k‖", order=Message(s.theory))
        s.start()
        for k in loop:
            s.evaluate(k)
            s.is_last = s.stops(x[k], s.g[k], s.f[k])
            if k:
                s.learn(k)
            if s.is_last:
                break
            if loop.stalled and s.given.is_searched:
                raise Breakdown("line-search-failed", "line.stalled")
            d[k] = s.direction(k)
            s.line = Line(s, k)
            alpha[k] = s.length(k)
            loop.note("α_k", alpha[k])
            x[k + 1] = x[k] + alpha[k] * d[k]

    def differentiate(s) -> None:
        if sampled := s.given.sampled:
            sampled.describe_jacobian(s)
            s.grad = sampled.grad
        else:
            super().differentiate()

    def start(s) -> None:
        s.x[0] = repeated(s.given.start)

    def evaluate(s, k: int) -> None:
        s.f[k] = s.given.objective.f(s.x[k])
        s.g[k] = s.grad(s.x[k])

    def learn(s, k: int) -> None:
        """Takes in the new iterate k, at the end of `line`."""

    def direction(s, k: int) -> Vector:
        raise NotImplementedError

    def length(s, k: int) -> Scalar:
        return s.given.rule(s, s.line)

    def state(s) -> None:
        given = s.given
        given.objective.state(s)
        rule, x0 = given.rule_in_words, given.start.value
        s.say("descent.from-constant", len(given.start) > len(given.x0), value=x0[0], x0=x0, rule=rule)
        s.state_options()
        s.say(given.extent("descent"))

    def state_options(s) -> None:
        """States the method's own inputs."""

    @narration
    def conclude(s) -> None:
        super().conclude()
        if s.loop.reason is None:
            s.say(f"descent.nature.{s.nature(s.x.last) if is_zero(s.g.last) else 'unfinished'}")

    def nature(s, x: Vector) -> str:
        """What the Hessian proves of a stationary point."""
        objective = s.given.objective
        try:
            word = definiteness(Function("H", objective.hessian, objective.variables)(x).value)
        except (Undefined, OverflowError, Undecided):
            return "open"
        is_convex = objective.quadratic and word.startswith("positive")
        return "global" if is_convex else _NATURES.get(word, "open")


class Antigradient(Descent):
    def direction(s, k: int) -> Vector:
        return -s.g[k]


class Moving(Descent):
    """A descent that learns from how x and g change along each line."""

    delta = Family(Vector, aliases=("s_*",), vital=True)
    gamma = Family(Vector, aliases=("y_*",), vital=True)

    def move(s, k: int) -> tuple[Vector, Vector]:
        """δ and γ of the move to iterate k."""
        s.delta[k - 1] = s.x[k] - s.x[k - 1]
        s.gamma[k - 1] = s.g[k] - s.g[k - 1]
        return s.delta[k - 1], s.gamma[k - 1]


@narration
def show_system(s: Descent, A: Matrix, g: Vector) -> None:
    """Writes A d = -g with the numbers in."""
    s.say("descent.system", A=Math("({A})", A=A) if A.operation == "+" else A, g=g)
    s.pose("{A}\\,d = {b}", A=constant(A), b=constant(-g))


Descent.g.after(lambda s, k: s.remark("descent.stationary", is_zero(s.g[k]), x=s.x[k]))
Antigradient.d.slip("gradient-not-negated", lambda s, k: s.g[k])
