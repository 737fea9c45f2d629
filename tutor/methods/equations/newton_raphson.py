"""Newton's method for F(x) = 0."""

from collections.abc import Callable

from tutor.methods.equations.nonlinear import Equations, Nonlinear, Point, bracketed_root, jacobian_step, plus
from tutor.methods.shared.objective import FormulaInputs, numbered_variables
from tutor.notation.values import vector
from tutor.worksheet import Breakdown, Draw, Family, Function, Input, LoopInputs, Message, Proposal, method, narration
from tutor.worksheet.figures import Figure
from tutor.worksheet.operations import adjoint, is_zero, solve
from tutor.worksheet.rewriting import repeated
from tutor.worksheet.terms import Matrix, Scalar, Vector


class Given(FormulaInputs, LoopInputs):
    F = Input.formulas(aliases=("f",))
    x0 = Input.vector()

    def check(self) -> None:
        self.equations = Equations("F", self.F, self.variables_of([self.F], self.x0))
        self.start = self.equations.shaped(self.x0)


def variant(draw: Draw, size: int) -> Proposal:
    """One equation or a system. Each formula of a system has one quadratic term, and is 0 at a whole point."""
    if size == 2 and draw.integer(0, 2) == 0:
        F, a = bracketed_root(draw, size)
        return {"F": F, "x0": a + draw.integer(0, 1), "iterations": 2}
    x, root = numbered_variables(size), draw.vector(size, 2)
    F = vector(x[i] * draw.choice(x) + draw.nonzero(2) * x[(i + 1) % size] for i in range(size))
    F -= F.subs(dict(zip(x, root, strict=True)))
    return {"F": F, "x0": root + draw.vector(size, 1), "iterations": 2 if size == 2 else 1}


@method({"F": "[x1^2 + x2^2 - 4, x1*x2 - 1]", "x0": "(2, 0)", "iterations": 2}, variant)
class NewtonRaphson(Nonlinear):
    given: Given
    jacobian = jacobian_step()
    F = Family[Point](Vector, asked=True, aliases=("F(x_*)",), vital=True)
    J = Family[Scalar | Matrix](Matrix, asked=True, aliases=("J(x_*)", "F'(x_*)"), vital=True)
    d = Family[Point](Vector, asked=True, aliases=("p_*", "s_*", "h_*"), vital=True)
    x = Family[Point](Vector, asked=True)

    def work(s) -> None:
        equations, x, F, J, d = s.given.equations, s.x, s.F, s.J, s.d
        s.jacobian = equations.jacobian
        jacobian = Function("J", s.jacobian, equations.variables)
        loop = s.begin("‖F_k‖" if equations.n > 1 else "|F_k|", order=Message("newton_raphson.order"))
        x[0] = repeated(s.given.start)
        for k in loop:
            F[k] = equations.function(x[k])
            if loop.stops(x[k], F[k]):
                break
            J[k] = jacobian(x[k])
            d[k] = s.step(J[k], F[k], k)
            x[k + 1] = plus(x[k], d[k])

    def step(s, J: Scalar | Matrix, F: Point, k: int) -> Point:
        """The d with J d = -F."""
        if isinstance(J, Scalar):
            if is_zero(J):
                raise Breakdown("singular", "newton_raphson.flat-tangent", k=k)
            return -F / J
        assert isinstance(F, Vector)
        if (d := solve(J, -F)) is None:
            raise Breakdown("singular", "newton_raphson.singular", k=k)
        s.lead("newton_raphson.solves-j", k=k)
        return d

    def state(s) -> None:
        s.say("newton_raphson.problem", F=s.given.equations.function.formula, x0=s.given.start.value)
        s.say(s.given.extent())

    def idea(s) -> None:
        s.say("newton_raphson.idea" if s.given.equations.n > 1 else "newton_raphson.idea-1")

    @narration
    def conclude(s) -> None:
        s.say_where_it_ended(s.x.last, s.F.last)
        exact = [x.value for x in s.x if x.exact]
        s.say("newton_raphson.cycle", len(set(exact)) < len(exact))
        s.picture(s.figure)

    def figure(s) -> Figure | None:
        equations, path = s.given.equations, s.loop.path
        if equations.n > 1:
            return equations.plane(equations.formulas, path)
        return equations.lines_to_axis("newton_raphson", [t for (t,) in path], 1)


def slip_in_systems(name: str, gives: Callable[[Matrix, Vector], Vector | None]) -> None:
    def in_system(s: NewtonRaphson, k: int) -> Vector | None:
        J, F = s.J[k], s.F[k]
        return gives(J, F) if isinstance(J, Matrix) and isinstance(F, Vector) else None

    NewtonRaphson.d.slip(name, in_system)


NewtonRaphson.F.asked_if(lambda s, k: k < s.given.limit)
NewtonRaphson.d.slip("minus-dropped", lambda s, k: -s.d[k])
slip_in_systems("not-solved", lambda J, F: -(J @ F))
slip_in_systems("jacobian-transposed", lambda J, F: solve(adjoint(J), -F))
NewtonRaphson.x.slip("stepped-backwards", lambda s, k: plus(s.x[k - 1], -s.d[k - 1]), since=1)
NewtonRaphson.x.slip("stale-iterate", lambda s, k: plus(s.x[k - 2], s.d[k - 1]), since=2)
