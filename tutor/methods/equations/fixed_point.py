"""The iteration x = G(x), and whether a fixed point attracts it."""

from itertools import pairwise

from tutor.methods.equations.nonlinear import Equations, Nonlinear, Point, jacobian_step, plus
from tutor.methods.equations.spectral_radius import against_one, radius, show_spectrum
from tutor.methods.shared.matrix_norms import norm_inf
from tutor.methods.shared.objective import FormulaInputs, numbered_variables
from tutor.notation.values import entries, vector
from tutor.worksheet import Draw, Family, Function, Input, LoopInputs, Math, Message, Proposal, Single, method
from tutor.worksheet.figures import Curve, Figure, Series
from tutor.worksheet.operations import adjoint, inexact, is_zero
from tutor.worksheet.rewriting import magnitude, named, repeated
from tutor.worksheet.terms import Matrix, Scalar, Vector

_MOST_CORNERS = 12


class Given(FormulaInputs, LoopInputs):
    G = Input.formulas(aliases=("g",))
    x0 = Input.vector("n")
    at = Input.vector("n").optional()

    def check_keys(self) -> None:
        super().check_keys()
        self.equations = Equations("G", self.G, self.variables_of([self.G], self.x0))
        self.start = self.equations.shaped(self.x0)


def variant(draw: Draw, size: int) -> Proposal:
    """A map that fixes a whole point. Beyond two variables its Jacobian is triangular, so the eigenvalues are plain."""
    x, at = numbered_variables(size), draw.vector(size, 2)
    rows = [
        x[i] * x[draw.integer(0, i)] + draw.nonzero(2) * x[1 - i if size == 2 else max(i - 1, 0)] for i in range(size)
    ]
    G = vector(row / draw.choice((2, 3, 4, 5)) for row in rows)
    G += at - G.subs(dict(zip(x, at, strict=True)))
    return {"G": G, "x0": at + draw.vector(size, 1), "at": at, "iterations": 2}


@method({"G": "(x^2 + 2)/3", "x0": 0, "at": 1}, variant)
class FixedPoint(Nonlinear):
    given: Given
    jacobian = jacobian_step()
    x = Family[Point](Vector, asked=True)
    J_at = Single[Scalar | Matrix](Matrix, "J(a)", asked=True, aliases=("G'(a)",))
    norm_inf = Single(Scalar, "‖J(a)‖_∞", asked=True)
    rho = Single(Scalar, "ρ(J(a))", asked=True)
    converges = Single[bool | str](
        bool, asked=True, aliases=("converge", "convergente"), words=("true", "false", "unknown")
    )

    def work(s) -> None:
        G, x = s.given.equations.function, s.x
        s.jacobian = s.given.equations.jacobian
        loop = s.begin("‖x^{(k)} - x^{(k-1)}‖", exact_stop=False, order=Message("fixed_point.order"))
        x[0] = repeated(s.given.start)
        for k in loop:
            if loop.stops(x[k], s.step(k) if k else None):
                break
            x[k + 1] = G(x[k])

    def step(s, k: int) -> Point:
        return plus(s.x[k], -s.x[k - 1])

    def examine(s, at: Vector) -> None:
        equations = s.given.equations
        a = named("a", equations.shaped(at))
        s.heading("fixed_point.at-fixed-point")
        s.show(image := equations.function(a))
        if is_zero(gap := plus(image, -a)):
            s.remark("fixed_point.is-fixed")
        else:
            s.say("fixed_point.taken-as-fixed", gap=magnitude(gap))
        s.J_at = Function("J", s.jacobian, equations.variables)(a)
        s.J = s.J_at if isinstance(s.J_at, Matrix) else Matrix([s.J_at.value])
        s.norm_inf = norm_inf(s.J)
        show_spectrum(s, s.J)
        s.rho = radius(s.J)
        side = against_one(s.rho)
        s.remark(f"fixed_point.fixed.{('attracts', 'undecided', 'repels')[side + 1]}")
        if side < 0 and equations.n > 1:
            s.say("fixed_point.norm-suffices", s.norm_inf < 1)
        s.converges = "unknown" if side == 0 else side < 0

    def state(s) -> None:
        s.say("fixed_point.problem", G=s.given.equations.function.formula, x0=s.given.start.value)
        s.say(s.given.extent())
        if s.given.at is not None:
            s.say("fixed_point.problem-at", at=s.given.equations.shaped(s.given.at).value)

    def preface(s) -> None:
        if s.given.at is not None:
            s.examine(s.given.at)
            s.heading("loop.start")

    def conclude(s) -> None:
        if k := s.loop.k:
            s.say("fixed_point.last-step", name=s.x[k], x=inexact(s.x[k]).value, step=magnitude(s.step(k)))
        s.picture(s.figure)
        if s.given.at is not None:
            s.examine(s.given.at)

    def figure(s) -> Figure | None:
        equations, at = s.given.equations, s.given.at
        star = [] if at is None else [Series(Math("a"), [[float(at[0]), float(at[-1])]], "star")]
        if equations.n > 1:
            return equations.plane(equations.formulas - vector(equations.variables), s.loop.path, *star)
        path, x = [t for (t,) in s.loop.path[:_MOST_CORNERS]], equations.variables[0]
        corners = [(path[0], path[0])] + [corner for t, u in pairwise(path) for corner in ((t, u), (u, u))]
        series = [Series(Message("common.figure.iterates"), corners), *star]
        return equations.graph("fixed_point.figure", series, Curve(Math("y = {x}", x=x), x, x, "dashed"))


def updated_in_place(s: FixedPoint, k: int) -> Vector:
    """Each component from those already updated."""
    x = entries(s.x[k - 1].value)
    for i in range(len(x)):
        x[i] = entries(s.given.equations.function(Vector(x)).value)[i]
    return Vector(x)


FixedPoint.jacobian.asked_if(lambda s: s.given.at is not None)
FixedPoint.x.slip("updated-in-place", updated_in_place, since=1)
FixedPoint.norm_inf.slip("columns-for-rows", lambda s: norm_inf(adjoint(s.J)))
FixedPoint.rho.slip("norm-for-radius", lambda s: s.norm_inf)
FixedPoint.converges.slip(
    "norm-taken-for-necessary", lambda s: False if s.converges is True and s.norm_inf >= 1 else None
)
