"""What many families share: the variables of a problem, its objective, and f along a line."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from tutor.algebra import formulas
from tutor.algebra.formulas import Variables
from tutor.errors import ExerciseError, PastLimit
from tutor.notation.names import natural_key
from tutor.notation.values import Matrix, Value, entries, symbol, symbols_of, vector
from tutor.worksheet import Declared, Draw, Function, Input, Inputs, Sheet, Term, named

MAX_VARIABLES = 12
MAX_FLOAT_VARIABLES = 100
ALPHA = symbol("alpha")

F = Input("f", "formula", required=True, aliases=("minimize",))
VARIABLES = Input("variables", "names")
OBJECTIVE_INPUTS = (
    Input("f", "formula", aliases=("minimize",)),
    Input("maximize", "formula"),
    Input("Q", "matrix"),
    Input("b", "vector"),
    VARIABLES,
)
GRADIENT = Declared("gradient", "∇f(x)", aliases=("∇f", "grad", "gradiente"))
HESSIAN = Declared("hessian", "∇^2 f(x)", aliases=("∇^2f", "H", "hessiana"))


def variables_of(inputs: Inputs, values: Iterable[Value], point: str | None = None) -> Variables:
    """Those given; else the symbols of the formulas in natural order, with numbered ones filled up to x1..xn.

    `point` names the input, if it is given, that must have an entry for each.
    """
    used = sorted({s for value in values for s in symbols_of(value)}, key=lambda s: natural_key(s.name))
    length = len(getattr(inputs, point)) if point and getattr(inputs, point) is not None else 0
    stems = {natural_key(s.name)[0] for s in used} or {"x"}
    indices = [natural_key(s.name)[1] for s in used]
    variables = tuple(inputs.variables or used)
    numbered = not inputs.variables and len(stems) == 1 and min(indices, default=1) >= 1
    count = max([length, *indices]) if numbered else len(variables)
    limit = MAX_VARIABLES if inputs.tolerance is None else MAX_FLOAT_VARIABLES
    if count > limit:
        raise PastLimit("exercise.too-many-variables", count=count, limit=limit)
    if numbered:
        variables = tuple(symbol(f"{min(stems)}{i + 1}") for i in range(count))
    names = [s.name for s in variables]
    if not variables:
        raise ExerciseError("exercise.no-variables")
    if strays := [s.name for s in used if s not in variables]:
        raise ExerciseError("exercise.not-a-variable", names=strays, variables=names)
    if length and length != count:
        raise ExerciseError("exercise.point-length", key=point, found=length, wanted=count, variables=names)
    return variables


@dataclass(frozen=True, eq=False)
class Objective:
    """`formula` is what is minimised: with `maximize`, the opposite of what was given."""

    formula: sp.Expr
    variables: Variables
    maximize: bool = False

    @cached_property
    def f(self) -> Function:
        return Function("f", self.formula, self.variables)

    @cached_property
    def gradient(self) -> Matrix:
        return formulas.gradient(self.formula, self.variables)

    @cached_property
    def hessian(self) -> Matrix:
        return formulas.hessian(self.formula, self.variables)

    @cached_property
    def degree(self) -> int | None:
        return formulas.degree(self.formula, self.variables)

    @cached_property
    def quadratic(self) -> tuple[Matrix, Matrix] | None:
        """Q and b of f = x'Qx/2 - b'x + c, if f is of degree 2 at most."""
        if self.degree is None or self.degree > 2:
            return None
        origin = (sp.S.Zero,) * len(self.variables)
        return formulas.evaluate(self.hessian, self.variables, origin), -formulas.evaluate(
            self.gradient, self.variables, origin
        )

    def state(self, sheet: Sheet) -> None:
        """The opening words of the problem, to be carried on in the next paragraph."""
        if self.maximize:
            sheet.say("common.maximise", f=-self.formula, opposite=self.formula)
        else:
            sheet.say("common.minimise", f=self.formula)

    def write_gradient(self, sheet: Sheet, ask: bool | None = None) -> Function:
        """Writes the step `gradient`, and gives the function to go on with, which in marking is the student's."""
        return Function("∇f", sheet.step("gradient", self.gradient, ask=ask), self.variables)

    def write_hessian(self, sheet: Sheet, gradient: Function, ask: bool | None = None) -> Function:
        """Writes the step `hessian`: the derivative of the gradient as written, or of f itself."""
        derived = formulas.jacobian(gradient.formula, self.variables)
        written = sheet.step("hessian", derived, also=[lambda: self.hessian], ask=ask)
        return Function("∇^2 f", written, self.variables, as_matrix=True)


def read_objective(inputs: Inputs, point: str | None = None, others: Iterable[Value] = ()) -> Objective:
    """From `f`, `maximize`, or `Q` and `b`. `others` are the problem's further formulas, for their variables."""
    key = inputs.one_of("f", "maximize", "Q")
    if key != "Q":
        if inputs.has("b"):
            raise ExerciseError("exercise.needs-other", key="b", other="Q")
        formula = inputs.f if key == "f" else -inputs.maximize
        return Objective(formula, variables_of(inputs, [formula, *others], point), key == "maximize")
    n = inputs.Q.rows
    inputs.require_size("Q", n, n)
    inputs.require_size("b", n)
    if inputs.Q != inputs.Q.T:
        raise ExerciseError("exercise.not-symmetric", key="Q")
    x = vector(inputs.variables or numbered_variables(n))
    variables = variables_of(inputs, [x, *others], point)
    inputs.require_size("Q", len(x), len(x))
    return Objective(quadratic_form(inputs.Q, sp.zeros(n, 1) if inputs.b is None else inputs.b, x), variables)


def numbered_variables(n: int) -> Matrix:
    return vector(symbol(f"x{i + 1}") for i in range(n))


def quadratic_form(Q: Matrix, b: Matrix, x: Matrix | None = None) -> sp.Expr:
    """x'Qx/2 - b'x, multiplied out."""
    x = numbered_variables(Q.rows) if x is None else x
    return sp.expand((x.T * Q * x / 2 - b.T * x)[0])


def convex_quadratic(draw: Draw, n: int) -> tuple[sp.Expr, Matrix]:
    """For variants: a strictly convex quadratic with small whole coefficients, and its whole minimiser."""
    Q, minimiser = 2 * draw.positive_definite(n, 1), draw.matrix(n, 1, 3)
    return quadratic_form(Q, Q * minimiser), minimiser


def along(f: Function, x: Term, d: Term) -> Term:
    """φ(α) = f(x + α d), multiplied out where it is a polynomial of moderate size."""
    point = x + named("α", ALPHA) * d
    phi = formulas.restricted(f.formula, f.variables, tuple(entries(point.value)), ALPHA)
    return Term(phi, "call", (f.symbol, f.formula, f.variables, point), point.exact)
