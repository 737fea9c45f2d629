"""The sheet of the methods that minimise one merit function after another."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Self

import sympy as sp

from tutor.algebra.analysis.limits import limit
from tutor.errors import ExerciseError
from tutor.methods.constrained_iterative.feasible_set import as_exact, names, plane
from tutor.methods.constrained_iterative.merit import Merit, Minimum, Piece
from tutor.methods.constrained_iterative.minimisers import Path, find_path, minimise, simplest
from tutor.methods.shared.constraints import ConstrainedInputs
from tutor.notation.values import each, entries, vector
from tutor.worksheet import Breakdown, Family, Function, Input, LoopInputs, Math, Message, Minimising, narration
from tutor.worksheet.choices import Condition, Free, at_most, equals
from tutor.worksheet.figures import Plane, Series
from tutor.worksheet.functions import defined
from tutor.worksheet.operations import kernel, operation
from tutor.worksheet.rewriting import constant, folded, named, negligible, repeated, rewritten, simplified
from tutor.worksheet.steps import About, Steps
from tutor.worksheet.terms import Entries, Scalar, Vector
from tutor.worksheet.working import label


class MeritInputs(ConstrainedInputs, LoopInputs):
    iterations = Input.integer(3, least=1, last=True)
    max_iterations = Input.integer(1000, least=1, last=True)

    merit: Merit
    """The first one."""

    def read_merit(self, weight: Scalar, reserved: sp.Symbol | None = None, x0: Vector | None = None) -> Merit:
        self.read_problem(x0)
        x, g, h = self.constraints.variables, self.constraints.g, self.constraints.h
        if reserved is not None and reserved in x:
            raise ExerciseError("exercise.reserved", name=reserved.name)
        if not (g or h):
            raise ExerciseError("sequential.no-constraints")
        self.g, self.h = Function("g", Vector(vector(g)), x), Function("h", Vector(vector(h)), x)
        return Merit(self.objective.formula, x, g, h, weight.value)


class Sequential(Minimising):
    """`merit` is the function of the present iteration, `letter` its name, and `found` its minimum."""

    given: MeritInputs
    x = Family(Vector, asked=True)
    f = Family(Scalar, aliases=("f(x_*)",))
    lambda_ = Family(Vector, "λ^{({k})}", asked=True)
    merit: Merit
    letter: str
    found: Minimum
    path: Path | None = None
    is_on_path = False

    def weight(s, weights: Steps[int, Scalar], k: int, first: Scalar, factor: Scalar) -> Scalar:
        """Of a geometric sequence. A float is rounded once, so that 0.1^7 is 1e-7."""
        if k == 0:
            return s.carry(repeated(first))
        product = weights[k - 1] * constant(factor)
        return rewritten(product, Scalar(as_exact(weights[k - 1]) * factor.value, exact=product.exact))

    def minimiser(s, weight: Scalar, *multipliers: Vector) -> Vector:
        shifts = tuple(entry for m in multipliers for entry in as_exact(m))
        s.merit = replace(s.given.merit, weight=as_exact(weight), multipliers=shifts)
        s.exact = all(one.exact for one in (weight, *multipliers))
        return _minimiser(s, weight)

    def slipped(s, merit: Merit) -> Vector | None:
        """The minimiser of a function that was taken for the present one."""
        found = minimise(merit, s.exact)
        return Vector(found.x) if isinstance(found, Minimum) else None

    def search(s) -> Minimum:
        merit, found = s.merit, minimise(s.merit, s.exact)
        if isinstance(found, Breakdown):
            if merit.is_barrier or not merit.g:
                s.show(Scalar(merit.formula(()), f"{s.letter}(x)"))
            raise Breakdown(found.status, "sequential.fails", P=Math(s.letter), why=found.reason, k=s.loop.k)
        return found

    def value(s, c: Function[Vector], k: int) -> Vector:
        """Writes g or h at iterate k."""
        if len(found := simplified(c(s.x[k]), simplest)):
            s.show(found)
        return named(f"{c.symbol}(x^{{({k})}})", found)

    def on_path(s, c: Function[Vector], x: Vector) -> Vector:
        """Writes g or h as a formula in the weight."""
        s.show(found := named(f"{c.symbol}({label(x)})", simplified(c(x), simplest)))
        return found

    def write_path(s, step: About[Self, Vector], weight: sp.Symbol) -> Path | None:
        """Writes the minimiser as a formula in the weight, if there is one."""
        s.path = find_path(merit := replace(s.given.merit, weight=weight))
        if s.path is None:
            s.say(f"{s.method.catalogue}.no-formula")
        else:
            s.heading(f"{s.method.catalogue}.formula")
            s.show_equations(merit, s.path.piece)
            s.write(step, Vector(s.path.x))
        return s.path

    def write_limit(s, step: About[Self, Vector], formula: Vector, weight: sp.Symbol, to: sp.Expr) -> None:
        if (found := defined(lambda u: _limit(u, weight, to), formula)) is None:
            return
        if all(entry.is_finite for entry in found.value):
            s.write(step, folded(found))
        else:
            s.say("sequential.no-limit", u=formula)

    @narration
    def show_equations(s, merit: Merit, piece: Piece) -> None:
        """The merit function near its minimiser, its gradient, and the words that lead to the solution."""
        if merit.g and not merit.is_barrier:
            s.say("sequential.penalised", bool(piece), g=names("g", piece))
        s.show(Scalar(merit.formula(piece), f"{s.letter}(x)"))
        s.show(Vector(merit.gradient(piece), f"∇{s.letter}(x)"))
        key = "sequential.inside" if merit.is_barrier else "sequential.vanishes"
        s.lead(key if merit.is_convex else "sequential.lowest")

    @narration
    def say_why_global(s) -> None:
        s.say("sequential.convex", s.given.merit.is_convex, P=Math(s.letter))

    def state(s) -> None:
        s.given.state(s)
        s.state_options()
        s.say(s.given.extent("descent"))

    def state_options(s) -> None:
        raise NotImplementedError

    @narration
    def conclude(s) -> None:
        x = s.x.last
        s.heading("common.conclusion")
        s.say(f"{s.method.catalogue}.solved", s.converged, x=x, point=x.value, f=s.f.last.value)
        if not (s.merit.is_convex or s.merit.is_barrier):  # any feasible point gives the bound of a barrier
            s.say("sequential.caveat")
        s.report()

    def report(s) -> None:
        s.picture(s.figure)

    def figure(s) -> Plane | None:
        """The iterates, and the path that the minimiser follows as the first function stiffens."""
        first = s.given.merit
        if len(first.variables) != 2:
            return None
        factors = [sp.Rational(round(1000 * 10 ** (j / 6)), 1000) for j in range(13)] + [10**j for j in range(3, 7)]
        minima = (minimise(first.with_stiffness(first.stiffness * factor), False) for factor in factors)
        points = [list(map(float, found.x)) for found in minima if isinstance(found, Minimum)]
        path = Series(Message("sequential.figure.minimisers"), points, "line")
        iterates = Series(Message("common.figure.iterates"), s.loop.path, "points")
        end = Series(Message("sequential.figure.limit"), points[-1:], "star")
        return plane(f"{s.method.catalogue}.figure", s.given.constraints, first.f, path, iterates, end)


@kernel
def _minimiser(s: Sequential, weight: Scalar) -> Vector:
    """From the formula in the weight, where that gives it. A stationary point of a convex barrier needs no search."""
    merit, path = s.merit, s.path
    point = path.at(merit.weight) if path else None
    if point is not None and s.exact and merit.is_barrier and merit.is_convex and merit.is_stationary(point):
        s.found = Minimum(point, merit.piece_at(point))
    else:
        s.found = s.search()
    if not s.found.resolved:
        raise Breakdown("singular", "sequential.too-stiff", P=Math(s.letter))
    s.is_on_path = point is not None and all(map(_agree, Vector(point), Vector(s.found.x)))
    if path and s.is_on_path:
        return along(Vector(path.x), path.weight, weight)
    s.show_equations(merit, s.found.piece)
    return Vector(s.found.x, exact=s.exact)


@_minimiser.in_floats
def _minimiser_in_floats(s: Sequential, weight: Scalar) -> Vector:
    return s.carry(Vector(s.search().x))


def _agree(a: Scalar, b: Scalar) -> bool:
    return negligible(a - b, 1 + abs(a))


def along(formula: Vector, symbol: sp.Symbol, weight: Scalar) -> Vector:
    return Function("x", formula, (symbol,))(weight)


@operation("\\lim {u}")
def _limit(u: Vector, weight: sp.Symbol, to: sp.Expr) -> Vector:
    return Vector(each(lambda entry: limit(entry, weight, to), u.value))


def for_positive_weight(formula: Vector | Scalar, ties: tuple[Entries, ...] = ()) -> Free | None:
    """With radicals, an answer need agree with a formula only where the weight is positive."""

    def squared(one: Vector | Scalar) -> Vector:
        squares = {w: sp.Symbol(w.name, positive=True) ** 2 for w in one.value.free_symbols}
        return Vector(vector(entries(one.value.xreplace(squares))))

    if all(entry.is_rational_function() for entry in entries(formula.value)):
        return Free(lambda: ties) if ties else None
    return Free(lambda: ties, lambda other: [equals(squared(other), squared(formula))])


def _any_minimiser(s: Sequential, k: int) -> Free | None:
    merit, found = s.merit, s.found

    def conditions(x: Vector) -> Iterator[Condition]:
        yield equals(Vector(merit.slope(x.value)))
        if not merit.is_convex:
            yield at_most(Scalar(merit.value(x.value)), Scalar(merit.value(found.x)))

    if found.flat:
        return Free(conditions=conditions)
    return Free(lambda: [tie.x for tie in found.ties]) if found.ties else None


def _say_if_not_unique(s: Sequential, k: int) -> None:
    if s.found.ties or s.found.flat:
        s.say("sequential.ties" if s.found.ties else "sequential.flat", others=[tie.x for tie in s.found.ties])


Sequential.x.free(_any_minimiser)
Sequential.x.after(_say_if_not_unique)
