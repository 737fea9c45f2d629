"""The variables of a problem, and its objective."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from tutor.algebra import formulas
from tutor.algebra.formulas import Variables
from tutor.errors import ExerciseError, PastLimit
from tutor.notation.names import natural_key
from tutor.notation.values import symbol, symbols_of, vector
from tutor.worksheet import MAX_ROWS, Draw, Function, Input, Inputs, Sheet, Single
from tutor.worksheet.terms import Entries, Matrix, Scalar, Vector

MAX_FLOAT_VARIABLES = 100
ALPHA = Scalar(symbol("alpha"), "α")


def gradient_step(asked: bool = False) -> Single[Vector]:
    return Single(Vector, "∇f(x)", asked=asked, aliases=("∇f", "grad", "gradiente"))


def hessian_step(asked: bool = False) -> Single[Matrix]:
    return Single(Matrix, "∇^2 f(x)", asked=asked, aliases=("∇^2f", "H", "hessiana"))


@dataclass(frozen=True, eq=False)
class Objective:
    """`formula` is what is minimised: with `maximize`, the opposite of what was given."""

    formula: sp.Expr
    variables: Variables
    maximize: bool = False

    @cached_property
    def f(self) -> Function[Scalar]:
        return Function("f", Scalar(self.formula), self.variables)

    @cached_property
    def gradient(self) -> Vector:
        return Vector(formulas.gradient(self.formula, self.variables))

    @cached_property
    def hessian(self) -> Matrix:
        return self.derivative(self.gradient)

    def derivative(self, gradient: Vector) -> Matrix:
        """The Hessian that follows from a gradient as it was written."""
        return Matrix(formulas.jacobian(gradient.value, self.variables))

    @cached_property
    def degree(self) -> int | None:
        return formulas.degree(self.formula, self.variables)

    @cached_property
    def quadratic(self) -> tuple[Matrix, Vector] | None:
        """Q and b of f = x'Qx/2 - b'x + c, if f is of degree 2 at most."""
        if self.degree is None or self.degree > 2:
            return None
        origin = (sp.S.Zero,) * len(self.variables)
        Q, g = (formulas.evaluate(one.value, self.variables, origin) for one in (self.hessian, self.gradient))
        return Matrix(Q), Vector(-g)

    def state(self, s: Sheet) -> None:
        """The opening words of the problem, to be carried on in the next paragraph."""
        if self.maximize:
            s.say("common.maximise", f=-self.formula, opposite=self.formula)
        else:
            s.say("common.minimise", f=self.formula)


class FormulaInputs(Inputs):
    """For any problem that is given by formulas."""

    variables = Input.names(last=True).optional()

    def variables_of(
        self, values: Iterable[sp.Expr | Entries], point: Vector | None = None, key: str = "x0"
    ) -> Variables:
        return variables_in(self, values, self.variables, point, key)


def variables_in(
    inputs: Inputs,
    values: Iterable[sp.Expr | Entries],
    listed: Variables | None = None,
    point: Vector | None = None,
    key: str = "x0",
) -> Variables:
    """Those listed; else the symbols in natural order, with numbered ones filled up to x1..xn.

    `point` is the input `key`, if it is given, which must have an entry for each.
    """
    used = sorted({s for value in values for s in symbols_of(value)}, key=lambda s: natural_key(s.name))
    length = 0 if point is None else len(point)
    stems = {natural_key(s.name)[0] for s in used} or {"x"}
    indices = [natural_key(s.name)[1] for s in used]
    variables = tuple(listed or used)
    numbered = not listed and len(stems) == 1 and min(indices, default=1) >= 1
    count = max([length, *indices]) if numbered else len(variables)
    if count > (limit := MAX_ROWS if inputs.by_hand else MAX_FLOAT_VARIABLES):
        raise PastLimit("exercise.too-many-variables", count=count, limit=limit)
    if numbered:
        variables = tuple(symbol(f"{min(stems)}{i + 1}") for i in range(count))
    names = [s.name for s in variables]
    if not variables:
        raise ExerciseError("exercise.no-variables")
    if strays := [s.name for s in used if s not in variables]:
        raise ExerciseError("exercise.not-a-variable", names=strays, variables=names)
    if length and length != count:
        raise ExerciseError("exercise.point-length", key=key, found=length, wanted=count, variables=names)
    return variables


class ObjectiveInputs(FormulaInputs):
    f = Input.formula(aliases=("minimize",)).optional()
    maximize = Input.formula().optional()
    Q = Input.matrix("order", "order").optional()
    b = Input.vector("order").optional()

    def read_objective(self, point: Vector | None = None, key: str = "x0", others: Iterable[sp.Expr] = ()) -> Objective:
        """`others` are the problem's further formulas, for their variables."""
        self.one_of("f", "maximize", "Q")
        self.only_with("Q", "b")
        if self.Q is None:
            formula = self.f if self.maximize is None else -self.maximize
            return Objective(formula, self.variables_of([formula, *others], point, key), self.has("maximize"))
        Q, n = self.Q.value, len(self.Q)
        if Q != Q.T:
            raise ExerciseError("exercise.not-symmetric", key="Q")
        x = vector(self.variables or numbered_variables(n))
        variables = self.variables_of([x, *others], point, key)
        if len(x) != n:
            raise ExerciseError("exercise.size", key="Q", found=f"{n} x {n}", wanted=f"{len(x)} x {len(x)}")
        return Objective(quadratic_form(Q, sp.zeros(n, 1) if self.b is None else self.b.value, x), variables)


def numbered_variables(n: int) -> Entries:
    return vector(symbol(f"x{i + 1}") for i in range(n))


def quadratic_form(Q: Entries, b: Entries, x: Entries | None = None) -> sp.Expr:
    """x'Qx/2 - b'x, multiplied out."""
    x = numbered_variables(Q.rows) if x is None else x
    return sp.expand((x.T * Q * x / 2 - b.T * x)[0])


def convex_quadratic(draw: Draw, n: int) -> tuple[sp.Expr, Entries]:
    """For variants: a strictly convex quadratic with small whole coefficients, and its whole minimiser."""
    Q, minimiser = 2 * draw.positive_definite(n, 1), draw.matrix(n, 1, 3)
    return quadratic_form(Q, Q * minimiser), minimiser
