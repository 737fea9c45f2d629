"""All the stationary points of a function, and the kind of each."""

from functools import lru_cache
from itertools import pairwise
from typing import Any

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from tutor.algebra.analysis.convexity import convexity
from tutor.algebra.analysis.kinks import may_be_smooth_at_a_kink
from tutor.algebra.analysis.positivity import is_everywhere
from tutor.algebra.analysis.short_derivatives import neat_gradient, neat_hessian, neat_jacobian
from tutor.algebra.formulas import Undefined, Variables
from tutor.algebra.solving.lifting import is_algebraic
from tutor.algebra.solving.resultants import eliminant
from tutor.algebra.solving.stationary import Found, essential, zeros
from tutor.algebra.solving.systems import Point
from tutor.methods.calculus.derivatives import state_problem
from tutor.methods.calculus.stationary_continua import KINDS, classify_family
from tutor.methods.calculus.stationary_degenerate import BY_SIGN, Verdict, said, settle
from tutor.methods.objective import GRADIENT, HESSIAN, OBJECTIVE_INPUTS, Objective, numbered_variables, read_objective
from tutor.notation.values import Matrix, Value, ValueSet, each, entries, vector
from tutor.worksheet import Breakdown, Declared, Draw, Math, Message, Sheet, Term, method
from tutor.worksheet.figures import Curve, Graph, Plane, Series

_MOST_SHOWN = 12


def variant(draw: Draw, size: int) -> dict[str, Any]:
    """A cubic in x1 with two whole stationary points, plus squares that tie each other variable to x1."""
    x, (a, b) = numbered_variables(size), draw.shuffled(range(-3, 4))[:2]
    cubic = (2 * x[0] ** 3 - 3 * (a + b) * x[0] ** 2 + 6 * a * b * x[0]) / (1 if (a + b) % 2 else 2)
    squares = sum(draw.integer(1, 2) * (v - draw.integer(-1, 1) * x[0] - draw.integer(-2, 2)) ** 2 for v in x[1:])
    f = sp.expand(draw.choice((1, 1, -1)) * (cubic + squares))
    return {"f": f - f.as_independent(*x, as_Add=True)[0]}


@method(
    "stationary-points",
    catalogue="stationary",
    inputs=OBJECTIVE_INPUTS,
    steps=(
        GRADIENT,
        HESSIAN,
        Declared("points", asked=True, aliases=("stationary_points", "critical_points", "punti", "punti_stazionari")),
        Declared("minima", asked=True, aliases=("min", "minimum", "minimi", "minimo")),
        Declared("maxima", asked=True, aliases=("max", "maximum", "massimi", "massimo")),
        Declared("saddles", asked=True, aliases=("saddle", "selle", "sella")),
        Declared("unclassified", aliases=("non_classificati",)),
    ),
    example={"f": "x1^3 + x2^3 - 3*x1*x2"},
    variant=variant,
    prepare=read_objective,
)
def stationary_points(sheet: Sheet, objective: Objective) -> None:
    f, x = objective.formula, objective.variables
    state_problem(sheet, objective, "stationary.problem")
    sheet.idea("stationary.idea" if len(x) > 1 else "stationary.idea-1")
    sheet.heading("stationary.solving")
    gradient = sheet.step("gradient", neat_gradient(f, x), ask=True).value
    is_own = gradient == neat_gradient(f, x)
    found, is_complete = _solve(sheet, objective, gradient, is_own)
    points, infinite = found.points, set() if is_complete and not found.periodic else set(KINDS)
    if not infinite and not found.continua:
        written = sheet.step("points", _as_set(points, x), keep_exact=True, follows=lambda S: bool(S.value))
        points = [_point_at(member, x, tuple(points)) for member in written.value]
    if not (is_own or points or found.continua):  # a slip has left nothing to classify
        raise Breakdown("not-applicable", "stationary.none")
    sheet.heading("stationary.classifying")
    H = neat_hessian(f, x) if is_own else neat_jacobian(gradient, x)
    H = sheet.step("hessian", H, also=[lambda: neat_hessian(f, x)], ask=bool(points or found.continua)).value
    for continuum in found.continua:
        family = classify_family(f, x, continuum)
        equations = [Math("{e} = 0", e=e) for e in continuum.equations] or [Math("x ∈ ℝ^{n}", n=len(x))]
        sheet.heading("stationary.continuum", level=2, equations=equations)
        _argue(sheet, (said("family.such-as", point=continuum.point.vector(x)), *family.argument))
        infinite |= set(family.kinds)
        points = points + [new for new in family.special if not any(new.agrees(old, x) for old in points)]
    pairs = [(point, _classify(sheet, objective, H, point, len(points) <= _MOST_SHOWN)) for point in points]
    _conclude(sheet, objective, pairs, infinite, bool(found.continua))
    sheet.picture(lambda: _picture(objective, pairs))


def _solve(sheet: Sheet, objective: Objective, gradient: Matrix, is_own: bool) -> tuple[Found, bool]:
    """The zeros of the gradient as written, and whether they are known to be all the stationary points."""
    f, x = objective.formula, objective.variables
    found = zeros(gradient, x, f, is_own)
    if sheet.narrating:
        _write_equations(sheet, gradient, x, found)
    if found is None:
        points = _in_floats(f, x) if is_own else []
        is_unique = len(points) == 1 and any((c := convexity(side * f, x)).holds and c.strict for side in BY_SIGN)
        sheet.say("stationary.unique" if is_unique else "stationary.searched")
        return Found(points), is_unique and not may_be_smooth_at_a_kink(f, x)
    if found.periodic:
        sheet.say("stationary.periodic", variables=list(found.periodic))
    if found.continua:
        sheet.say("stationary.infinitely-many")
    if may_be_smooth_at_a_kink(f, x):
        sheet.say("stationary.kinks")
        return found, False
    if not is_everywhere(f, analytic=True):
        sheet.say("stationary.domain")
    return found, True


def _write_equations(sheet: Sheet, gradient: Matrix, x: Variables, found: Found | None) -> None:
    equations = [essential(entry) for entry in gradient]
    if all(sp.count_ops(e) <= 60 for e in equations):
        sheet.say("stationary.equations")
        for equation in equations:
            sheet.show(Math("{e} = 0", e=-equation if equation.as_coeff_Mul()[0] < 0 else equation))
    if found and not found.continua and is_algebraic(equations):
        has_radicals = not all(e.is_rational_function(*x) for e in equations)
        is_coupled = any(len(e.free_symbols) > 1 for e in equations)
        if (has_radicals or is_coupled) and (p := eliminant(equations, x)) is not None:
            key = "stationary.squared" if has_radicals else "stationary.eliminated"
            sheet.say(key, p=p, v=x[0])


@lru_cache(maxsize=32)
def _in_floats(f: sp.Expr, x: Variables) -> list[Point]:
    from tutor.methods.constrained.conditions import Program
    from tutor.methods.constrained.problem import Constraints
    from tutor.methods.constrained.proofs import search_of

    return [one.point for one in search_of(Program(f, Constraints(x))).kkt if one.equations is None]


def _member(point: Point, x: Variables) -> Value:
    return point.vector(x) if len(x) > 1 else point[x[0]]


def _as_set(points: list[Point], x: Variables) -> ValueSet:
    return ValueSet(_member(point, x) for point in points)


@lru_cache(maxsize=256)
def _point_at(member: Value, x: Variables, known: tuple[Point, ...]) -> Point:
    """The solver's own point, which knows its signs exactly, if this is one."""
    same = (point for point in known if _member(point, x) == member)
    return next(same, None) or Point(dict(zip(x, entries(member), strict=True)))


def _argue(sheet: Sheet, argument: tuple[Message, ...]) -> None:
    for sentence in argument:
        sheet.say("common.text", text=sentence)


def _classify(sheet: Sheet, objective: Objective, H: Matrix, point: Point, is_shown: bool) -> str:
    f, x = objective.formula, objective.variables
    try:
        kind, argument = _by_hessian(H, point)
    except Undefined:
        kind, argument = "", (said("no-hessian"),)
    if not kind:
        kind, further = settle(f, x, point)
        argument += further
    if sheet.narrating and (is_shown or len(argument) > 1):
        sheet.heading("stationary.at", level=2, p=_readable(point, vector(x)))
        if argument[0].key != "stationary.no-hessian":
            sheet.show("f''(p)" if len(x) == 1 else "∇^2 f(p)", _readable(point, H))
        _argue(sheet, argument)
    return kind


def _readable(point: Point, formula: Value) -> Term:
    """The value at the point, in floats if that is a root(p, k)."""
    is_plain = point.exact and type(point) is Point and not each(point.value, formula).has(sp.CRootOf)
    value = each(point.value if is_plain else lambda e: sp.Float(point.approximate(e)), formula)
    return Term(value, "constant", (), is_plain)


@lru_cache(maxsize=512)
def _by_hessian(H: Matrix, point: Point) -> Verdict:
    """The kind is empty if the test cannot tell. Descartes' rule gives the signs of the eigenvalues exactly."""
    n, H = H.rows, each(point.put, H)
    signs = [point.sign(c) for c in DomainMatrix(((H + H.T) / 2).tolist(), (n, n), sp.EXRAW).charpoly_berk()]
    positive = sum(a != b for a, b in pairwise(filter(None, signs)))
    zero = next(k for k, side in enumerate(reversed(signs)) if side)
    negative = n - positive - zero
    kind = "saddles" if positive and negative else "" if zero else "minima" if positive else "maxima"
    name = kind or "singular"
    if n == 1:
        return Verdict(kind, (said(f"second.{name}"),))
    minors = [H[:k, :k].det(method="berkowitz") for k in range(1, n + 1)] if n <= 4 else []
    if n == 2 or (minors and not zero):
        shown = [_readable(point, minor) for minor in minors]
        return Verdict(
            kind, (said(f"{'two' if n == 2 else 'minors'}.{name}", minors=shown, first=shown[0], det=shown[-1]),)
        )
    return Verdict(kind, (said(f"inertia.{name}", positive=positive, negative=negative, zero=zero),))


def _conclude(
    sheet: Sheet, objective: Objective, pairs: list[tuple[Point, str]], infinite: set[str], has_continuum: bool
) -> None:
    f, x = objective.formula, objective.variables
    sheet.heading("common.conclusion")
    if pairs and sheet.narrating:
        rows = [(_readable(p, vector(x)), _readable(p, f), said(f"kind.{kind}")) for p, kind in pairs]
        sheet.table((said("column.point"), "f", said("column.kind")), rows)
    elif not infinite:
        sheet.say("stationary.none")
    if infinite:
        sheet.say("stationary.no-sets" if len(infinite) == len(KINDS) else "stationary.finite-sets")
    members = {kind: _as_set([p for p, found in pairs if found == kind], x) for kind in KINDS}
    for kind in (kind for kind in KINDS if kind not in infinite):
        slips = {}
        if opposite := {"minima": "maxima", "maxima": "minima"}.get(kind):
            slips["kinds-exchanged"] = lambda: members[opposite] or None
            slips["saddle-taken-for-extremum"] = lambda: ValueSet((*members[kind], *members["saddles"]))
        ask = bool(pairs or has_continuum) and kind != "unclassified" and not members["unclassified"]
        sheet.step(kind, members[kind], slips=slips, keep_exact=True, ask=ask)


def _picture(objective: Objective, pairs: list[tuple[Point, str]]) -> Plane | Graph | None:
    f, x = objective.formula, objective.variables
    if len(x) > 2 or not pairs:
        return None
    axes = x if len(x) == 2 else (x[0], f)
    places = {kind: [[p.approximate(axis) for axis in axes] for p, found in pairs if found == kind] for kind in KINDS}
    series = [Series(said(f"kind.{k}"), at, "star" if k == "minima" else "points") for k, at in places.items() if at]
    if len(x) == 2:
        return Plane(said("figure.plane"), x, f, series)
    low, high = pairs[0][0].approximate(x[0]), pairs[-1][0].approximate(x[0])
    margin = abs(high - low) / 2 or 2
    span = (min(low, high) - margin, max(low, high) + margin)
    return Graph(said("figure.graph"), Math("{x}", x=x[0]), Math("f"), [Curve(None, f, x[0])], series, span)
