"""Newton's method, pure or with a safeguard that keeps its direction downhill."""

import sympy as sp

from tutor.algebra.matrices.definiteness import is_positive_definite, leading_minors
from tutor.methods.descent import variants
from tutor.methods.shared.armijo import abridged
from tutor.methods.shared.descent import Descent, DescentInputs, show_system
from tutor.methods.shared.line import step_input
from tutor.methods.shared.objective import hessian_step, numbered_variables
from tutor.worksheet import Breakdown, Draw, Family, Function, Input, Message, Proposal, method, narration
from tutor.worksheet.operations import dot, identity, kernel, norm, solve, stacked
from tutor.worksheet.rewriting import named
from tutor.worksheet.terms import Matrix, Scalar, Vector


class SecondOrder(Descent):
    hessian = hessian_step()
    H = Family(Matrix, asked=True, aliases=("∇^2f(x_*)", "H(x_*)", "hessian_*"))
    hess: Function[Matrix]

    def differentiate(s) -> None:
        super().differentiate()
        if sampled := s.given.sampled:
            s.hess = sampled.hess
        else:
            s.hessian = s.given.objective.derivative(s.gradient)
            s.hess = Function("∇^2 f", s.hessian, s.given.objective.variables)


class Given(DescentInputs):
    step = step_input(1)
    safeguard = Input.choice("none", "shift", "angle")
    angle = Input.number("1/100", above=0, below=1)


def variant(draw: Draw, size: int) -> Proposal:
    """A convex quartic, whose first Newton step is whole."""
    x, x0, d = numbered_variables(size), draw.matrix(size, 1, 1), draw.vector(size, 2)
    i = draw.integer(0, size - 1)
    f = x[i] ** 4 + (x.T * variants.curvature(draw, size) * x)[0] / 2
    H = sp.hessian(f, list(x)).xreplace(dict(zip(x, x0, strict=True)))
    return {"minimize": variants.with_gradient(f, x0, -H * d), "x0": x0, "iterations": 1} if x0[i] else {}


@method({"minimize": "x1^4 + x1*x2 + x2^2", "x0": "(1, 0)", "iterations": 1}, variant)
class Newton(SecondOrder):
    """`A` is the matrix of the latest system, and `solution` its solution."""

    given: Given
    tau = Family(Scalar, asked=True)
    theory = "newton.theory"

    def direction(s, k: int) -> Vector:
        s.H[k] = s.hess(s.x[k])
        s.A = H = s.H[k]
        if s.given.safeguard == "shift":
            s.tau[k] = s.shift(H)
            s.A = H + s.tau[k] * identity(H)
        s.solution = d = solve(s.A, -s.g[k])
        if s.given.safeguard == "angle":
            return s.downhill(H, s.g[k], d)
        if d is None:
            raise Breakdown("singular", "newton.singular", H=s.symbol(Newton.H, k))
        show_system(s, s.A, s.g[k])
        s.lead("descent.elimination")
        return d

    def shift(s, H: Matrix) -> Scalar:
        """The first of 0, 1, 2, 4, ... that makes H + τ I positive definite."""
        tried = [0]
        while not is_definite(H + tried[-1] * identity(H)):
            tried.append(2 * tried[-1] or 1)
        s.show_shifts(H, tried)
        return Scalar(tried[-1])

    def downhill(s, H: Matrix, g: Vector, d: Vector | None) -> Vector:
        if d is None:
            s.say("newton.angle.singular", H=H)
            return -g
        show_system(s, H, g)
        d, angle = s.let("d", d), s.given.angle
        c = -dot(g, d) / (norm(g) * norm(d))
        s.show(named("c", c), c)
        case, chosen = ("kept", d) if c >= angle else ("reversed", -d) if -c >= angle else ("dropped", -g)
        s.say(f"newton.angle.{case}", angle=angle.value)
        return chosen

    @narration
    def show_shifts(s, H: Matrix, tried: list[int]) -> None:
        s.say("newton.shifts", H=H)
        words = [*[Message("newton.not-definite")] * (len(tried) - 1), Message("newton.definite")]
        rows = [(Scalar(tau), minors(H + tau * identity(H)), word) for tau, word in zip(tried, words, strict=True)]
        s.table(("τ", Message("newton.minors"), None), abridged(rows))

    def state_options(s) -> None:
        if s.given.safeguard != "none":
            s.say(f"newton.safeguard.{s.given.safeguard}", angle=s.given.angle.value)


def minors(A: Matrix) -> Vector:
    return stacked(leading_minors(A.value))


@kernel
def is_definite(A: Matrix) -> bool:
    return all(minor > 0 for minor in minors(A))


is_definite.in_floats(lambda A: is_positive_definite(A.floats))

SecondOrder.hessian.also(lambda s: s.given.objective.hessian)
Newton.d.slip("gradient-not-negated", lambda s, k: s.g[k] if s.solution is None else None)
Newton.d.slip("newton-sign", lambda s, k: None if s.solution is None else -s.solution)
Newton.d.slip("multiplied-not-solved", lambda s, k: None if s.solution is None else -(s.A @ s.g[k]))
Newton.d.slip("antigradient", lambda s, k: -s.g[k])
Newton.d.slip("stale-hessian", lambda s, k: solve(s.hess(s.x[k - 1]), -s.g[k]), since=1)
Newton.d.slip("no-safeguard", lambda s, k: solve(s.H[k], -s.g[k]))
