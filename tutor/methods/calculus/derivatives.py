"""The gradient, the Hessian and the Taylor polynomials of a function."""

import sympy as sp

from tutor.algebra.analysis.short_derivatives import neat_derivative
from tutor.methods.calculus.differentiating import DirectionInputs, cubic_with_direction, unless_kink
from tutor.methods.shared.objective import gradient_step, hessian_step
from tutor.worksheet import Function, Sheet, Single, method, narration
from tutor.worksheet.operations import dot, is_zero, norm, operation
from tutor.worksheet.rewriting import simplified
from tutor.worksheet.terms import Matrix, Scalar, Vector

HALF = Scalar(sp.S.Half)


@method({"f": "x^2*y + 3*x*y - y^3", "at": "(1, 2)"}, cubic_with_direction)
class Derivatives(Sheet):
    given: DirectionInputs
    gradient = gradient_step(asked=True)
    hessian = hessian_step(asked=True)
    f_at = Single(Scalar, "f(a)", asked=True)
    g = Single(Vector, "∇f(a)", name="gradient_at", asked=True, aliases=("g",))
    H = Single(Matrix, "∇^2 f(a)", name="hessian_at", asked=True)
    T1 = Single(Scalar, "T_1(x)", name="taylor_1", asked=True, aliases=("T_1",))
    T2 = Single(Scalar, "T_2(x)", name="taylor_2", asked=True, aliases=("T_2",))
    slope = Single(Scalar, asked=True, aliases=("pendenza",))
    x: Vector
    bend: Scalar

    def work(s) -> None:
        objective, x = s.given.objective, s.given.x
        s.heading("derivatives.gradient")
        for v in x:
            s.show(partial(objective.formula, v))
        s.gradient = objective.gradient
        s.heading("differentiating.hessian")
        s.say("derivatives.symmetric", len(x) > 1)
        s.hessian = objective.derivative(s.gradient)
        if (a := s.given.at) is None:
            return
        s.heading("differentiating.at-point")
        s.f_at = objective.f(a)
        s.g = unless_kink(Function("∇f", s.gradient, x), a)
        s.H = unless_kink(Function("∇^2 f", s.hessian, x), a)
        s.heading("derivatives.taylor")
        s.x = Vector(list(x), "x")
        step = s.let("s", s.x - a)
        s.T1 = simplified(s.f_at + dot(s.g, step))
        s.bend = s.let("s^T ∇^2 f(a)\\,s", simplified(dot(step, s.H @ step)))
        s.T2 = simplified(s.T1 + HALF * s.bend)
        if (d := s.given.direction) is not None:
            s.heading("differentiating.slope")
            s.slope = dot(s.g, d)

    def state(s) -> None:
        s.given.state(s, "derivatives.problem")
        if s.given.at is not None:
            s.say("derivatives.problem-at", at=s.given.at.value)
        if s.given.direction is not None:
            s.say("derivatives.problem-direction", d=s.given.direction.value)

    @narration
    def conclude(s) -> None:
        if s.has(Derivatives.g):
            s.heading("common.conclusion")
            s.say("derivatives.stationary", is_zero(s.g))
        if s.has(Derivatives.slope):
            way = "falls" if s.slope < 0 else "rises" if s.slope > 0 else "flat"
            s.say(f"derivatives.{way}", slope=s.slope.value)


@operation("∂f/∂{v}")
def partial(f: sp.Expr, v: sp.Symbol) -> Scalar:
    return Scalar(neat_derivative(f, v))


Derivatives.hessian.also(lambda s: s.given.objective.hessian)
Derivatives.T1.slip("not-centred", lambda s: s.f_at + dot(s.g, s.x))
Derivatives.T2.also(lambda s: s.own(Derivatives.T1) + HALF * s.bend)
Derivatives.T2.slip("half-dropped", lambda s: s.T1 + s.bend)
Derivatives.T2.slip("not-centred", lambda s: s.f_at + dot(s.g, s.x) + HALF * dot(s.x, s.H @ s.x))
Derivatives.slope.slip("normalised", lambda s: None if (d := s.given.direction) is None else s.slope / norm(d))
