"""Elimination: linear equalities give some variables in terms of the others, and no constraint is left."""

from collections.abc import Iterator

import sympy as sp

from tutor.algebra import formulas
from tutor.algebra.analysis.convexity import convexity
from tutor.algebra.matrices.elimination import echelon
from tutor.methods.constrained_iterative.convex_sets import affine_rows
from tutor.methods.constrained_iterative.feasible_set import plane
from tutor.methods.constrained_iterative.problem_variants import cut_off_minimum
from tutor.methods.shared.constraints import ConstrainedInputs, Constraints
from tutor.methods.shared.global_minimum import Verdict, minimum, search_of
from tutor.methods.shared.optimality import Program
from tutor.notation.limits import expansion
from tutor.notation.values import vector
from tutor.worksheet import Breakdown, Function, Math, Message, Sheet, Single, method, narration
from tutor.worksheet.choices import Condition, Free, at_most, equals
from tutor.worksheet.figures import Series
from tutor.worksheet.rewriting import chain, constant, simplified
from tutor.worksheet.terms import Entries, Scalar, Vector

_MOST_TERMS = 300


@method(
    {"minimize": "x1^2 + 2*x2^2 + x3^2", "subject_to": "x1 + x2 + x3 = 5"},
    lambda draw, size: cut_off_minimum(draw, size, "="),
)
class Elimination(Sheet):
    """`u` are the variables that are left, and `x` gives all the variables from them."""

    given: ConstrainedInputs
    F = Single(Scalar, "F", name="reduced", asked=True, aliases=("ridotta", "phi", "F(x)"), vital=True)
    x_star = Single(Vector, asked=True, keep_exact=True)
    f_star = Single(Scalar, asked=True, aliases=("f(x_star)", "f_min"))

    def work(s) -> None:
        f, variables = s.given.objective.f, s.given.objective.variables
        s.solved = s.solve_equalities()
        s.u = tuple(v for v in variables if v not in s.solved)
        s.x = vector(variables).xreplace(s.solved)
        s.F = multiplied_out(f(Vector(s.x)), s.u)
        s.minimisers, s.are_all = s.minimise(s.F.value)
        s.heading("common.conclusion")
        s.say("elimination.back")
        s.x_star = s.lifted(s.minimisers[0])
        s.f_star = s.as_given(f(s.x_star))

    def solve_equalities(s) -> dict[sp.Symbol, sp.Expr]:
        """The highest-numbered variables possible, in terms of the others."""
        constraints = s.given.constraints
        x, h = constraints.variables[::-1], constraints.h
        if constraints.g:
            raise Breakdown("not-applicable", "elimination.inequality")
        if curved := [c for c in h if not constraints.is_affine(c)]:
            raise Breakdown("not-applicable", "elimination.curved", h=curved[0])
        if not h:
            return {}
        R, pivots = echelon(affine_rows(h, x))
        if len(x) in pivots:
            raise Breakdown("not-applicable", "elimination.inconsistent")
        solved = {x[j]: sp.expand(x[j] + R[i, -1] - R[i, :-1].dot(x)) for i, j in reversed(list(enumerate(pivots)))}
        s.heading("elimination.substitution")
        s.say("elimination.redundant", len(pivots) < len(h), count=len(pivots))
        s.say("elimination.solved", variables=list(solved))
        for v, value in solved.items():
            s.pose("{v} = {value}", v=v, value=value)
        return solved

    def minimise(s, F: sp.Expr) -> tuple[list[Entries], bool]:
        """Minimisers of the reduced function, and whether they are all."""
        s.heading("elimination.reduced-problem")
        if not F.free_symbols:
            s.say("elimination.constant" if s.u else "elimination.one-point")
            return [vector([0] * len(s.u))], not s.u
        verdict = minimum(F, Constraints(s.u))
        s.explain(F, verdict)
        if verdict.outcome == "unbounded":
            raise Breakdown("unbounded", "elimination.unbounded")
        if not verdict.best:
            raise Breakdown("not-applicable", "elimination.no-minimiser")
        return [one.site.x for one in verdict.best], all(one.equations is None for one in verdict.best)

    def lifted(s, u: Entries) -> Vector:
        return Vector(formulas.evaluate(s.x, s.u, tuple(u)))

    def reduced(s, u: Entries) -> Scalar:
        return Scalar(formulas.evaluate(s.F.value, s.u, tuple(u)))

    def as_given(s, value: Scalar) -> Scalar:
        return -value if s.given.objective.maximize else value

    def state(s) -> None:
        s.given.state(s)

    @narration
    def explain(s, F: sp.Expr, verdict: Verdict) -> None:
        s.show(Vector(formulas.gradient(F, s.u), "∇F" if s.u[1:] else "F'"))
        u, candidates = vector(s.u), search_of(Program(F, Constraints(s.u))).candidates
        if candidates[1:]:
            s.say("elimination.candidates")
            s.table((Math("{u}", u=u), "F"), [(one.site.x, one.point.value(F)) for one in candidates])
        elif candidates:
            at = Math("{u} = {value}", u=u, value=candidates[0].site.x)
            s.say("elimination.stationary", candidates[0].kind == "kkt", at=at)
        convex = convexity(F, s.u, Math("F"))
        if convex.holds and verdict.outcome == "optimal":
            argument = (*convex.argument, Message("elimination.convex"))
        else:
            argument = (Message("elimination.called-f"), *verdict.argument)
        for sentence in argument:
            s.say(sentence)

    @narration
    def conclude(s) -> None:
        if ties := s.minimisers[1:]:
            s.say("elimination.ties", others=list(map(s.lifted, ties)))
        elif not s.are_all:
            s.say("elimination.not-unique")
        star = Series(Message("common.figure.minimiser"), [list(map(float, s.x_star))], "star")
        s.picture(lambda: plane("elimination.figure", s.given.constraints, s.given.objective.formula, star))


def multiplied_out(F: Scalar, u: formulas.Variables) -> Scalar:
    is_short = F.value.is_polynomial(*u) and expansion(F.value)[0] <= _MOST_TERMS
    return chain(F, constant(simplified(F))) if is_short else F


def any_minimiser(s: Elimination) -> Free | None:
    def conditions(x: Vector) -> Iterator[Condition]:
        u = x[[s.given.objective.variables.index(v) for v in s.u]]
        yield equals(x, s.lifted(u.value))
        yield equals(Function("∇F", Vector(formulas.gradient(s.F.value, s.u)), s.u)(u))
        yield at_most(s.reduced(u.value), s.reduced(s.minimisers[0]))

    if s.are_all and not s.minimisers[1:]:
        return None
    return Free(lambda: map(s.lifted, s.minimisers[1:]), None if s.are_all else conditions)


E = Elimination
E.F.follows(lambda s, F: F.value.free_symbols <= set(s.u))
E.F.slip(
    "variables-set-to-zero", lambda s: Scalar(s.given.objective.formula.xreplace(dict.fromkeys(s.solved, sp.S.Zero)))
)
E.x_star.free(any_minimiser)
E.f_star.also(lambda s: s.as_given(s.given.objective.f(s.own(E.x_star))))
E.f_star.also(lambda s: s.as_given(s.reduced(s.minimisers[0])))
