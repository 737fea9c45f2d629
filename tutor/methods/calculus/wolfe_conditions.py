"""Tests a step length against the Armijo and Wolfe conditions."""

from collections.abc import Callable

import sympy as sp

from tutor.algebra.formulas import Undefined, compiled, degree, derivative
from tutor.methods.calculus.differentiating import DirectionInputs, unless_kink
from tutor.methods.shared.objective import ALPHA, convex_quadratic, gradient_step
from tutor.worksheet import Draw, Function, Input, Math, Message, Proposal, Sheet, Single, method
from tutor.worksheet.figures import Curve, Graph, Series
from tutor.worksheet.operations import dot, norm
from tutor.worksheet.rewriting import constant, named, negligible, repeated
from tutor.worksheet.terms import ZERO, Scalar, Vector


class Given(DirectionInputs):
    at = Input.vector(symbol="a")
    alpha = Input.number(above=0)
    c1 = Input.number(above=0, below=1)
    c2 = Input.number(above=0, below=1)


def variant(draw: Draw, size: int) -> Proposal:
    f, minimiser = convex_quadratic(draw, size)
    at, d = minimiser + draw.vector(size, 1), draw.vector(size, 2)
    x = sorted(f.free_symbols, key=str)
    slope = sp.Matrix([f]).jacobian(x).subs(dict(zip(x, at, strict=True))).dot(d)
    constants = {"c1": draw.choice(("1/10", "1/5", "1/4")), "c2": draw.choice(("1/2", "3/4", "9/10"))}
    alpha = draw.choice(("1/10", "1/4", "1/2", 1, 2))
    return {"f": f, "at": at, "direction": -sp.sign(slope) * d, "alpha": alpha, **constants} if slope else {}


@method({"f": "x1^2 + 2*x2^2", "at": "(1, 1)", "alpha": "1/4", "c1": "1/10", "c2": "1/2"}, variant)
class WolfeConditions(Sheet):
    given: Given
    gradient = gradient_step()
    g = Single(Vector, "∇f(a)", name="gradient_at", aliases=("g",), vital=True)
    d = Single(Vector, aliases=("p", "direction"), vital=True)
    phi = Single(Scalar, "φ(α)", asked=True, aliases=("phi(t)",))
    slope = Single(Scalar, asked=True, aliases=("pendenza", "phi'(0)"), vital=True)
    armijo = Single(bool, asked=True)
    curvature = Single(bool, asked=True, aliases=("curvatura",))
    strong_curvature = Single(bool, "\\text{strong_curvature}", asked=True, aliases=("curvatura_forte",))
    alpha_min = Single(Scalar, asked=True)
    alpha_max = Single(Scalar, asked=True)
    q: Scalar

    def work(s) -> None:
        alpha, c1, c2 = s.given.alpha, s.given.c1, s.given.c2
        s.restrict(s.given.objective.f, s.given.at, s.given.direction)
        phi, dphi, t = s.line, s.dphi, constant(alpha)
        start, slope = named("φ(0)", phi(ZERO)), named("φ'(0)", s.slope)
        s.armijo = s.test("armijo", lambda: (phi(t), start + c1 * alpha * slope))
        s.curvature = s.test("curvature", lambda: (c2 * slope, dphi(t)))
        s.strong_curvature = s.test("strong_curvature", lambda: (abs(named("φ'(α)", dphi(t))), c2 * abs(slope)))
        if degree(phi.formula, phi.variables) != 2:
            return
        s.q = q = Scalar(sp.Poly(phi.formula, ALPHA.value).LC(), "q")
        if slope < 0 < q:
            s.heading("wolfe_conditions.interval")
            s.say("wolfe_conditions.quadratic", q=q.value)
            s.alpha_min = (c2 - 1) * slope / (2 * q)
            s.alpha_max = (c1 - 1) * slope / q
            s.say("wolfe_conditions.between", s.alpha_min <= s.alpha_max, low=s.alpha_min.value, high=s.alpha_max.value)

    def restrict(s, f: Function[Scalar], a: Vector, d: Vector | None) -> None:
        """Writes φ, its derivative, and the slope at 0."""
        s.heading("wolfe_conditions.line")
        f(a)  # raises outside the domain
        s.gradient = s.given.objective.gradient
        s.g = unless_kink(Function("∇f", s.gradient, f.variables), a)
        s.d = -s.g if d is None else repeated(d)
        s.phi = f.along(a, ALPHA, s.d)
        prime = Scalar(derivative(s.phi.value, ALPHA.value))
        s.show(named("φ'(α)", prime), prime)
        s.line = Function("φ", s.phi, (ALPHA.value,))
        s.dphi = Function("φ'", prime, (ALPHA.value,))
        s.slope = dot(s.g, s.d)
        s.say("wolfe_conditions.descends", s.slope < 0)

    def test(s, condition: str, sides: Callable[[], tuple[Scalar, Scalar]]) -> bool:
        """Whether the first side is at most the second."""
        s.heading(f"wolfe_conditions.{condition}")
        s.is_tie = False
        try:
            s.line(s.given.alpha)
            low, high = sides()
        except Undefined:
            s.say("wolfe_conditions.outside")
            return False
        s.show(low)
        s.show(high)
        s.is_tie = negligible(low - high, high)
        holds = s.is_tie or bool(low < high)
        s.say("wolfe_conditions.holds", holds, low=constant(low), high=constant(high))
        return holds

    def state(s) -> None:
        given = s.given
        d = Math("-∇f(a)") if given.direction is None else given.direction.value
        numbers = {"alpha": given.alpha.value, "c1": given.c1.value, "c2": given.c2.value}
        given.state(s, "wolfe_conditions.problem", at=given.at.value, d=d, **numbers)

    def conclude(s) -> None:
        s.heading("common.conclusion")
        alpha = s.given.alpha.value
        if s.armijo and s.curvature:
            s.say("wolfe_conditions.strong", s.strong_curvature, alpha=alpha)
        else:
            s.say("wolfe_conditions.too-short" if s.armijo else "wolfe_conditions.too-long", alpha=alpha)
        s.picture(lambda: figure(s))


def figure(s: WolfeConditions) -> Graph:
    t, alpha, start = ALPHA.value, float(s.given.alpha), s.line(ZERO)
    phi, armijo = compiled(s.phi.value, (t,)), (start + s.given.c1 * s.slope * ALPHA).value
    ends = [float(s.alpha_min), float(s.alpha_max)] if s.has(Wolfe.alpha_min) else []
    curves = [
        Curve(Math("φ(α)"), s.phi.value, t),
        Curve(Message("wolfe_conditions.figure.armijo"), armijo, t, "dashed"),
    ]
    series = [Series(Message("wolfe_conditions.figure.interval"), [(e, phi(e)) for e in ends], "points")] * bool(ends)
    series.append(Series(None, [(0, float(start))], "unseen"))
    if abs(phi(alpha)) < float("inf"):
        series.append(Series(Message("wolfe_conditions.figure.step"), [(alpha, phi(alpha))], "star"))
    span = (0, 1.25 * max([alpha, *ends]))
    return Graph(Message("wolfe_conditions.figure.wolfe"), Math("α"), Math("φ"), curves, series, span)


Wolfe = WolfeConditions
Wolfe.d.slip("gradient-not-negated", lambda s: s.g if s.given.direction is None else None)
Wolfe.slope.also(lambda s: s.dphi(ZERO))
Wolfe.slope.slip("normalised", lambda s: s.slope / norm(s.d))
Wolfe.alpha_max.slip("strong-end", lambda s: -(1 + s.given.c2) * s.slope / (2 * s.q))
for verdict in (Wolfe.armijo, Wolfe.curvature, Wolfe.strong_curvature):
    verdict.slip("equality-refused", lambda s: False if s.is_tie else None)
