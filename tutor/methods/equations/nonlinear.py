"""A nonlinear equation or system, and what its methods share."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from tutor.algebra.analysis.short_derivatives import neat_jacobian
from tutor.algebra.formulas import Undefined, Variables
from tutor.errors import ExerciseError
from tutor.methods.objective import variables_of
from tutor.notation.values import Matrix, Value, entries, symbol, vector
from tutor.worksheet import Declared, Draw, Function, Inputs, Loop, Math, Message, Quantity, Sheet, Term, value_of
from tutor.worksheet.figures import Curve, Graph, Plane, Series
from tutor.worksheet.working import shown

JACOBIAN = Declared("J", "J(x)", asked=True, aliases=("jacobian", "jacobiana", "F'", "F'(x)", "G'", "G'(x)"))
VALUE = Declared("F_*", aliases=("F(x_*)",))
X = symbol("x")

_MOST_LINES = 6


@dataclass(frozen=True, eq=False)
class Equations:
    """As many formulas as variables, under the name `letter`. One alone is a scalar, and so are its points."""

    letter: str
    formulas: Matrix
    variables: Variables

    @property
    def n(self) -> int:
        return len(self.variables)

    def shaped(self, value: Matrix) -> Value:
        return value if self.n > 1 else value[0]

    @cached_property
    def function(self) -> Function:
        return Function(self.letter, self.shaped(self.formulas), self.variables)

    def write_jacobian(self, sheet: Sheet, ask: bool | None = None) -> Function:
        """Writes the step `J`, and gives the function to go on with."""
        via = [Math(f"{self.letter}'(x)")] * (self.n == 1)
        J = sheet.step("J", self.shaped(neat_jacobian(self.formulas, self.variables)), via=via, ask=ask)
        return Function("J", J, self.variables, as_matrix=True)

    def graph(self, caption: str, series: Sequence[Series], *more: Curve) -> Graph:
        """The formula against its one variable."""
        x, label = self.variables[0], Math(f"{self.letter}({{x}})", x=self.variables[0])
        return Graph(Message(caption), Math("{x}", x=x), Math("y"), [Curve(label, self.formulas[0], x), *more], series)

    def lines_to_axis(self, caption: str, label: str, loop: Loop, chords: Sequence[Sequence[float]]) -> Graph:
        """Each chord is some iterates on the graph, then the next one, which is where their line meets the axis."""
        F = self.function
        series = [
            Series(None if k else Message(label), sorted([*((t, F(t)) for t in chord[:-1]), (chord[-1], 0)]), "dashed")
            for k, chord in enumerate(chords[:_MOST_LINES])
        ]
        points = sorted({t for chord in chords[:_MOST_LINES] for t in chord} or {loop.path[0][0]})
        on_graph = [(t, F(t)) for t in points if abs(F(t)) < float("inf")]
        series.append(Series(Message("common.figure.iterates"), on_graph, "points"))
        return self.graph(caption, series, Curve(None, sp.S.Zero, self.variables[0]))

    def plane(self, caption: str, curves: Matrix, loop: Loop, *more: Series) -> Plane | None:
        """In two variables: the curves on which each equation holds, and the path."""
        series = [Series(Message("common.figure.iterates"), loop.path), *more]
        drawn = [curve for curve in curves if curve.free_symbols]
        return Plane(Message(caption), self.variables, None, series, (), drawn) if self.n == 2 else None


def read_equations(inputs: Inputs, key: str, point: str | None = None) -> Equations:
    formulas = vector(entries(getattr(inputs, key)))
    variables = variables_of(inputs, [formulas], point)
    if len(formulas) != len(variables):
        names = [variable.name for variable in variables]
        raise ExerciseError("equations.counts", key=key, formulas=len(formulas), count=len(names), variables=names)
    return Equations(key, formulas, variables)


def defined(value: Quantity) -> Quantity:
    """A float as it is, unless it is NaN: that is a point outside the domain."""
    if isinstance(value, float) and value != value:
        raise Undefined
    return value


def conclude(sheet: Sheet, x: Quantity, F: Quantity) -> None:
    """What the last iterate of a run by hand is."""
    if isinstance(x, Term) and sheet.narrating:
        sheet.heading("common.conclusion")
        if sheet.work.status == "converged":
            sheet.say("equations.root" if x.exact else "equations.root-in-floats", name=x, x=x.value)
        else:
            sheet.say("equations.last", name=x, x=in_floats(x), F=in_floats(F))


def in_floats(quantity: Term) -> Value:
    return shown(Term(value_of(quantity), "constant", (), False))


def bracketed_root(draw: Draw, size: int) -> tuple[sp.Expr, int]:
    """For variants: a polynomial, and a whole a such that it rises through 0 between a and a + 1."""
    degree, a = 2 if size == 2 else 3, draw.integer(1, 3 if size == 2 else 2)
    p = draw.integer(1, 2) * X**degree + draw.integer(-1, 4) * X
    low, high = int(p.subs(X, a)), int(p.subs(X, a + 1))
    middle = p.subs(X, a + sp.S.Half)  # a root there would end bisection at once
    return p - draw.choice([level for level in range(low + 1, high) if level != middle]), a
