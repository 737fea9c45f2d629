"""All the stationary points of a function, and the kind of each."""

from functools import lru_cache

import sympy as sp

from tutor.algebra.analysis.convexity import Argument, convexity
from tutor.algebra.analysis.kinks import may_be_smooth_at_a_kink
from tutor.algebra.analysis.positivity import is_everywhere
from tutor.algebra.formulas import Undefined, Variables
from tutor.algebra.matrices.definiteness import inertia_by, leading_minors
from tutor.algebra.solving.lifting import is_algebraic
from tutor.algebra.solving.resultants import eliminant
from tutor.algebra.solving.stationary import Found, essential, zeros
from tutor.algebra.solving.systems import Continuum, Point
from tutor.methods.calculus.differentiating import FunctionInputs
from tutor.methods.calculus.stationary_continua import KINDS, classify_continuum
from tutor.methods.calculus.stationary_degenerate import BY_SIGN, Verdict, said, settle
from tutor.methods.shared.objective import gradient_step, hessian_step, numbered_variables
from tutor.notation.values import ValueSet, each, entries, vector
from tutor.worksheet import Breakdown, Draw, Math, Proposal, Sheet, Single, method, narration
from tutor.worksheet.figures import Curve, Graph, Plane, Series
from tutor.worksheet.rewriting import named
from tutor.worksheet.terms import Entries, Term, term

_MOST_SHOWN = 12
_NO_HESSIAN = Verdict("", (said("no-hessian"),))


def variant(draw: Draw, size: int) -> Proposal:
    """A cubic in x1 with two whole stationary points, plus squares that tie each other variable to x1."""
    x, (a, b) = numbered_variables(size), draw.shuffled(range(-3, 4))[:2]
    cubic = (2 * x[0] ** 3 - 3 * (a + b) * x[0] ** 2 + 6 * a * b * x[0]) / (1 if (a + b) % 2 else 2)
    squares = sum(draw.integer(1, 2) * (v - draw.integer(-1, 1) * x[0] - draw.integer(-2, 2)) ** 2 for v in x[1:])
    f = sp.expand(draw.choice((1, 1, -1)) * (cubic + squares))
    return {"f": f - f.as_independent(*x, as_Add=True)[0]}


def set_step(*aliases: str, asked: bool = True) -> Single[ValueSet]:
    return Single(ValueSet, asked=asked, aliases=aliases, keep_exact=True)


@method({"f": "x1^3 + x2^3 - 3*x1*x2"}, variant)
class StationaryPoints(Sheet):
    given: FunctionInputs
    gradient = gradient_step(asked=True)
    hessian = hessian_step()
    points = set_step("stationary_points", "critical_points", "punti", "punti_stazionari")
    minima = set_step("min", "minimum", "minimi", "minimo")
    maxima = set_step("max", "maximum", "massimi", "massimo")
    saddles = set_step("saddle", "selle", "sella")
    unclassified = set_step("non_classificati", asked=False)
    has_points: bool

    def work(s) -> None:
        objective = s.given.objective
        f, x = objective.formula, objective.variables
        s.heading("stationary_points.solving")
        s.gradient = objective.gradient
        found, is_complete = s.solve(f, x)
        points = list(found.points)
        if is_complete and not found.continua:
            s.points = ValueSet(member(p, x) for p in points)
            points = [point_at(one, x, tuple(points)) for one in s.points]
        s.has_points = bool(points or found.continua)
        if not (s.has_points or s.keeps(SP.gradient)):  # a slip has left nothing to classify
            raise Breakdown("not-applicable", "stationary_points.none")
        s.heading("stationary_points.classifying")
        s.hessian = objective.derivative(s.gradient)
        endless = set() if is_complete else set(KINDS)
        for continuum in found.continua:
            family = classify_continuum(f, x, continuum)
            s.show_continuum(continuum, family.argument)
            endless |= set(family.kinds)
            points += [p for p in family.special if not any(p.agrees(other, x) for other in points)]
        s.kinds = [(p, s.classify(p, len(points) <= _MOST_SHOWN)) for p in points]
        s.tabulate(endless)
        for kind in KINDS:
            if kind not in endless:
                s.write(getattr(SP, kind), s.of_kind(kind))
        s.picture(lambda: figure(f, x, s.kinds))

    def solve(s, f: sp.Expr, x: Variables) -> tuple[Found, bool]:
        """The zeros of the gradient as written, and whether they are known to be all the stationary points."""
        is_own, has_kink = s.keeps(SP.gradient), may_be_smooth_at_a_kink(f, x)
        found = zeros(s.gradient.value, x, f, is_own)
        s.show_equations(x, found)
        if found is None:
            points = searched(f, x) if is_own else []
            is_unique = len(points) == 1 and any(convexity(side * f, x).strict for side in BY_SIGN)
            s.say("stationary_points.unique", is_unique)
            return Found(points), is_unique and not has_kink
        s.say("stationary_points.periodic", bool(found.periodic), variables=list(found.periodic))
        s.say("stationary_points.infinitely-many", bool(found.continua))
        if has_kink:
            s.say("stationary_points.kinks")
        else:
            s.say("stationary_points.smooth", is_everywhere(f, analytic=True))
        return found, not (has_kink or found.periodic)

    def classify(s, p: Point, is_shown: bool) -> str:
        """A point that the Hessian cannot settle is always shown."""
        kind, argument = second = by_hessian(s.hessian.value, p)
        if not kind:
            kind, further = settle(s.given.objective.formula, s.given.x, p)
            argument += further
        if is_shown or not second.kind:
            s.show_point(p, second is not _NO_HESSIAN, argument)
        return kind

    def of_kind(s, *kinds: str) -> ValueSet:
        return ValueSet(member(p, s.given.x) for p, kind in s.kinds if kind in kinds)

    def state(s) -> None:
        s.given.state(s, "stationary_points.problem")

    def idea(s) -> None:
        s.say("stationary_points.idea" if s.given.n > 1 else "stationary_points.idea-1")

    @narration
    def show_equations(s, x: Variables, found: Found | None) -> None:
        equations = [essential(entry) for entry in s.gradient.value]
        if all(sp.count_ops(e) <= 60 for e in equations):
            s.say("stationary_points.equations")
            for e in equations:
                s.pose("{e} = 0", e=-e if e.as_coeff_Mul()[0] < 0 else e)
        if found and not found.continua and is_algebraic(equations):
            has_radicals = not all(e.is_rational_function(*x) for e in equations)
            is_coupled = any(len(e.free_symbols) > 1 for e in equations)
            if (has_radicals or is_coupled) and (p := eliminant(equations, x)) is not None:
                s.say("stationary_points.radicals", has_radicals, p=p, v=x[0])

    @narration
    def show_continuum(s, continuum: Continuum, argument: Argument) -> None:
        equations = [Math("{e} = 0", e=e) for e in continuum.equations] or [Math("x ∈ ℝ^{n}", n=s.given.n)]
        s.heading("stationary_points.continuum", level=2, equations=equations)
        s.say("stationary_points.family.such-as", point=continuum.point.vector(s.given.x))
        for sentence in argument:
            s.say(sentence)

    @narration
    def show_point(s, p: Point, has_hessian: bool, argument: Argument) -> None:
        s.heading("stationary_points.at", level=2, p=readable(p, vector(s.given.x)))
        if has_hessian:
            H = readable(p, s.hessian.value)
            s.show(named("f''(p)" if s.given.n == 1 else "∇^2 f(p)", H), H)
        for sentence in argument:
            s.say(sentence)

    @narration
    def tabulate(s, endless: set[str]) -> None:
        """`endless` are the kinds that cannot be listed in full."""
        f, x = s.given.objective.formula, vector(s.given.x)
        s.heading("common.conclusion")
        if s.kinds:
            rows = [(readable(p, x), readable(p, f), said(f"kind.{kind}")) for p, kind in s.kinds]
            s.table((said("column.point"), "f", said("column.kind")), rows)
        elif not endless:
            s.say("stationary_points.none")
        if endless:
            s.say(said("no-sets" if endless == set(KINDS) else "finite-sets"))


@lru_cache(maxsize=32)
def searched(f: sp.Expr, x: Variables) -> list[Point]:
    """The isolated stationary points that a numerical search finds."""
    from tutor.methods.shared.constraints import Constraints
    from tutor.methods.shared.global_minimum import search_of
    from tutor.methods.shared.optimality import Program

    return [one.point for one in search_of(Program(f, Constraints(x))).kkt if one.equations is None]


def member(p: Point, x: Variables) -> Entries | sp.Expr:
    return p.vector(x) if len(x) > 1 else p[x[0]]


@lru_cache(maxsize=256)
def point_at(written: Entries | sp.Expr, x: Variables, known: tuple[Point, ...]) -> Point:
    """The solver's own point, which knows its signs exactly, if this is one."""
    same = (p for p in known if member(p, x) == written)
    return next(same, None) or Point(dict(zip(x, entries(written), strict=True)))


def readable(p: Point, formula: Entries | sp.Expr) -> Term:
    """The value at the point, in floats if that is a root(p, k)."""
    is_plain = p.exact and type(p) is Point and not each(p.value, formula).has(sp.CRootOf)
    return term(each(p.value if is_plain else lambda e: sp.Float(p.approximate(e)), formula))


@lru_cache(maxsize=512)
def by_hessian(hessian: Entries, p: Point) -> Verdict:
    """The second derivative test. The kind is empty if it cannot tell."""
    try:
        n, H = hessian.rows, each(p.put, hessian)
        positive, zero, negative = inertia_by(p.sign, (H + H.T) / 2)
        by_minors = n == 2 or (n in (3, 4) and not zero)
        minors = [readable(p, m) for m in leading_minors(H, lambda A: A.det("berkowitz"))] if by_minors else []
    except Undefined:
        return _NO_HESSIAN
    kind = "saddles" if positive and negative else "" if zero else "minima" if positive else "maxima"
    test = "second" if n == 1 else "two" if n == 2 else "minors" if minors else "inertia"
    parts = {"minors": minors, "first": minors[0], "det": minors[-1]} if minors else {}
    return Verdict(kind, (said(f"{test}.{kind or 'singular'}", positive=positive, negative=negative, **parts),))


def figure(f: sp.Expr, x: Variables, kinds: list[tuple[Point, str]]) -> Plane | Graph | None:
    if len(x) > 2 or not kinds:
        return None
    axes = x if len(x) == 2 else (x[0], f)
    places = {kind: [[p.approximate(axis) for axis in axes] for p, its in kinds if its == kind] for kind in KINDS}
    series = [Series(said(f"kind.{k}"), at, "star" if k == "minima" else "points") for k, at in places.items() if at]
    if len(x) == 2:
        return Plane(said("figure.plane"), x, f, series)
    low, high = sorted(p.approximate(x[0]) for p, _ in (kinds[0], kinds[-1]))
    margin = (high - low) / 2 or 2
    span = (low - margin, high + margin)
    return Graph(said("figure.graph"), Math("{x}", x=x[0]), Math("f"), [Curve(None, f, x[0])], series, span)


SP = StationaryPoints
SP.points.follows(lambda s, points: bool(points))
SP.hessian.also(lambda s: s.given.objective.hessian)
SP.hessian.asked_if(lambda s: s.has_points)
for step in (SP.minima, SP.maxima, SP.saddles):
    step.asked_if(lambda s: s.has_points and not s.of_kind("unclassified"))
SP.minima.slip("kinds-exchanged", lambda s: s.of_kind("maxima") or None)
SP.maxima.slip("kinds-exchanged", lambda s: s.of_kind("minima") or None)
SP.minima.slip("saddle-taken-for-extremum", lambda s: s.of_kind("minima", "saddles"))
SP.maxima.slip("saddle-taken-for-extremum", lambda s: s.of_kind("maxima", "saddles"))
