"""Steepest descent. On a positive definite quadratic it also gives the true minimiser and the rate of convergence."""

from itertools import islice, pairwise

from tutor.algebra.solving.roots import real_roots
from tutor.methods.descent import variants
from tutor.methods.shared.descent import Antigradient, DescentInputs
from tutor.methods.shared.line import step_input
from tutor.notation.values import symbol
from tutor.worksheet import MAX_ROWS, Single, method, narration
from tutor.worksheet.operations import dot, solve
from tutor.worksheet.rewriting import repeated
from tutor.worksheet.terms import Matrix, Scalar, Vector

_LAMBDA = symbol("lambda")


class Given(DescentInputs):
    step = step_input("exact")


@method({"minimize": "x1^2 + 3*x2^2 - 2*x1 - 6*x2", "x0": "(4, 2)", "iterations": 2}, variants.quadratic)
class SteepestDescent(Antigradient):
    given: Given
    Q = Single(Matrix)
    b = Single(Vector)
    x_star = Single(Vector)
    kappa = Single(Scalar)
    rate = Single(Scalar)

    def differentiate(s) -> None:
        if (quadratic := s.given.objective.quadratic) and len(s.given.start) <= MAX_ROWS:
            s.say("steepest_descent.quadratic")
            Q, b = quadratic
            s.Q, s.b = (repeated(Q), repeated(b)) if s.given.has("Q") else quadratic
        super().differentiate()

    def review(s) -> None:
        super().review()
        spectrum = real_roots(s.Q.value.charpoly().as_expr(_LAMBDA), _LAMBDA) if s.has(SteepestDescent.Q) else []
        if not spectrum or Scalar(spectrum[0]) <= 0 or (x := solve(s.Q, s.b)) is None:
            return
        is_exact = s.given.step == "exact" and s.given.max_step is None
        low, high = Scalar(spectrum[0], "λ_{\\min}"), Scalar(spectrum[-1], "λ_{\\max}")
        if is_exact:
            s.show_right_angles()
        s.heading("steepest_descent.true-minimiser")
        s.lead("steepest_descent.solves")
        s.x_star = x
        s.show(s.given.objective.f(s.x_star))
        s.say("steepest_descent.eigenvalues", low=low.value, high=high.value)
        s.kappa = high / low
        s.rate = ((s.kappa - 1) / (s.kappa + 1)) ** 2
        s.say("steepest_descent.rate", is_exact, rate=s.rate.value)

    @narration
    def show_right_angles(s) -> None:
        pairs = list(islice(pairwise(g for g in s.g if g.exact), 3))
        s.say("steepest_descent.orthogonal", bool(pairs))
        for g, following in pairs:
            s.show(dot(following, g))


SteepestDescent.rate.slip("not-squared", lambda s: (s.kappa - 1) / (s.kappa + 1))
