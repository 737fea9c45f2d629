"""A nonlinear equation or system, and what its methods share."""

import math
from collections.abc import Sequence
from functools import cached_property

import sympy as sp

from tutor.algebra.analysis.short_derivatives import neat_jacobian
from tutor.algebra.formulas import Undefined, Variables
from tutor.errors import ExerciseError
from tutor.methods.shared.objective import variables_in
from tutor.notation.values import entries, symbol, vector
from tutor.worksheet import Draw, Function, Input, Iterative, LoopInputs, Math, Message, Single, narration
from tutor.worksheet.figures import Curve, Figure, Graph, Plane, Series
from tutor.worksheet.operations import inexact
from tutor.worksheet.rewriting import named
from tutor.worksheet.terms import Entries, Matrix, Scalar, Vector, combined

Point = Scalar | Vector
"""With one equation alone, a point and a value are scalars."""

_MOST_LINES = 6


class Equations:
    """As many formulas as variables, under the name `letter`."""

    def __init__(self, letter: str, formulas: sp.Expr | Entries, variables: Variables) -> None:
        self.letter, self.formulas, self.variables = letter, vector(entries(formulas)), variables
        self.n, count = len(variables), len(self.formulas)
        if count != self.n:
            names = [variable.name for variable in variables]
            raise ExerciseError("nonlinear.counts", key=letter, formulas=count, count=self.n, variables=names)
        self.function = Function(letter, self.shaped(Vector(self.formulas)), variables)

    def shaped(self, v: Vector) -> Point:
        return v if self.n > 1 else Scalar(v.value[0])

    @cached_property
    def jacobian(self) -> Scalar | Matrix:
        J = neat_jacobian(self.formulas, self.variables)
        return Matrix(J) if self.n > 1 else named(f"{self.letter}'(x)", Scalar(J[0]))

    def height(self, t: float) -> float:
        """Of the graph of one formula; NaN outside its domain."""
        return self.function(Scalar.floating(t)).raw

    def graph(self, caption: str, series: Sequence[Series], other: Curve | None = None) -> Graph:
        """The formula against its one variable, beside another curve or else the axis."""
        x = self.variables[0]
        curves = [Curve(Math(f"{self.letter}({{x}})", x=x), self.formulas[0], x), other or Curve(None, sp.S.Zero, x)]
        return Graph(Message(caption), Math("{x}", x=x), Math("y"), curves, series)

    def lines_to_axis(self, catalogue: str, path: list[float], width: int) -> Graph:
        """A line through each `width` iterates on the graph meets the axis at the next one."""
        chords = [path[k : k + width + 1] for k in range(len(path) - width)][:_MOST_LINES]
        lines = [sorted([*((t, self.height(t)) for t in chord[:-1]), (chord[-1], 0)]) for chord in chords]
        series = [Series(None if k else Message(f"{catalogue}.lines"), line, "dashed") for k, line in enumerate(lines)]
        points = sorted({t for chord in chords for t in chord} or {path[-1]})
        on_graph = [(t, self.height(t)) for t in points if math.isfinite(self.height(t))]
        series.append(Series(Message("common.figure.iterates"), on_graph, "points"))
        return self.graph(f"{catalogue}.figure", series)

    def plane(self, curves: Entries, path: list[list[float]], *more: Series) -> Plane | None:
        """In two variables: the curves on which each equation holds, and the path."""
        series = [Series(Message("common.figure.iterates"), path), *more]
        drawn = [curve for curve in curves if curve.free_symbols]
        return Plane(Message("nonlinear.figure"), self.variables, None, series, (), drawn) if self.n == 2 else None


class OneEquation(LoopInputs):
    F = Input.formula(aliases=("f",))

    def check(self) -> None:
        self.equations = Equations("F", self.F, variables_in(self, [self.F]))
        self.f = Function("F", Scalar(self.F), self.equations.variables)


class Nonlinear(Iterative):
    def figure(s) -> Figure | None:
        raise NotImplementedError

    def report(s) -> None:
        s.picture(s.figure)

    @narration
    def say_where_it_ended(s, x: Point, F: Point) -> None:
        s.heading("common.conclusion")
        if s.converged:
            s.say("nonlinear.root", x.exact, name=x, x=x.value)
        else:
            s.say("nonlinear.last", name=x, x=inexact(x).value, F=inexact(F).value)


def jacobian_step() -> Single[Scalar | Matrix]:
    aliases = ("jacobian", "jacobiana", "F'", "F'(x)", "G'", "G'(x)")
    return Single(Matrix, "J(x)", name="J", asked="by-hand", aliases=aliases)


def plus(x: Point, d: Point) -> Point:
    return combined(type(x), "+", x, d)


def in_domain(F: Scalar) -> Scalar:
    """In floats, a point outside the domain gives NaN."""
    if not F.exact and math.isnan(float(F)):
        raise Undefined
    return F


def bracketed_root(draw: Draw, size: int) -> tuple[sp.Expr, int]:
    """For variants: a polynomial, and a whole a such that it rises through 0 between a and a + 1."""
    x, degree, a = symbol("x"), 2 if size == 2 else 3, draw.integer(1, 3 if size == 2 else 2)
    p = draw.integer(1, 2) * x**degree + draw.integer(-1, 4) * x
    low, high = int(p.subs(x, a)), int(p.subs(x, a + 1))
    middle = p.subs(x, a + sp.S.Half)  # a root there would end bisection at once
    return p - draw.choice([level for level in range(low + 1, high) if level != middle]), a
