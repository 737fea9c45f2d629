"""The directional derivative from its definition, also where f has a kink or no formula."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import sympy as sp

from tutor.algebra.analysis.expansions import NoExpansion, is_steady, leading_term
from tutor.algebra.analysis.positivity import is_smooth_at
from tutor.algebra.analysis.short_derivatives import factored
from tutor.algebra.equality import Undecided, equal, is_zero
from tutor.algebra.formulas import Undefined, evaluate, gradient
from tutor.algebra.readable import tidy
from tutor.errors import PastLimit
from tutor.methods.calculus.derivatives import cubic
from tutor.methods.objective import VARIABLES, F, numbered_variables, variables_of
from tutor.notation.limits import expansion
from tutor.notation.values import Matrix, each, symbol, vector
from tutor.worksheet import (
    Breakdown,
    Declared,
    Draw,
    Function,
    Input,
    Inputs,
    Math,
    Sheet,
    Term,
    dot,
    method,
    named,
    term,
)

T = sp.Symbol("t", positive=True)
NONE = "none"


@dataclass(frozen=True)
class Problem:
    """`value` is f at the point, or None if neither the formula nor the exercise gives one."""

    f: Function
    at: Matrix
    value: sp.Expr | None
    smooth: bool

    def increment(self, v: Matrix) -> sp.Expr:
        """f(a + t v) - f(a)."""
        return self.f.formula.xreplace(dict(zip(self.f.variables, self.at + T * v, strict=True))) - self.value


def prepare(inputs: Inputs) -> Problem:
    variables, at = variables_of(inputs, [inputs.f], "at"), tuple(inputs.at)
    f = Function("f", inputs.f, variables)
    try:
        value = tidy(evaluate(inputs.f, variables, at))
    except (Undefined, OverflowError):
        return Problem(f, inputs.at, inputs.value, False)
    if inputs.value is not None and not is_zero(inputs.value - value):
        return Problem(f, inputs.at, inputs.value, False)
    return Problem(f, inputs.at, value, is_smooth_at(inputs.f, variables, at))


def variant(draw: Draw, size: int) -> dict[str, Any]:
    """A smooth function, one with a kink, or a quotient with no value at the origin."""
    x, at, kind = draw.shuffled(numbered_variables(size)), draw.vector(size, 2), draw.integer(0, 2)
    if kind == 2:
        top = draw.nonzero(4) * x[0] ** 2 * x[1] + draw.integer(-2, 2) * draw.choice(x) ** draw.integer(3, 4)
        return {"f": top / sum(draw.integer(1, 2) * v**2 for v in x), "at": [0] * size, "value": 0}
    edge = x[0] - at[list(numbered_variables(size)).index(x[0])]
    return {"f": cubic(draw, size) + kind * draw.nonzero(3) * abs(edge), "at": at}


@method(
    "directional-derivative",
    catalogue="calculus",
    inputs=(F, Input("at", "vector", required=True), Input("value", "number"), VARIABLES),
    steps=(
        Declared("D", "D(v)", asked=True, words=(NONE,)),
        Declared("partials", asked=True, aliases=("gradient", "∇f(a)", "parziali"), words=(NONE,)),
        Declared("linear", asked=True, aliases=("lineare",)),
    ),
    example={"f": "x1^2*x2/(x1^2 + x2^2)", "at": "(0, 0)", "value": 0},
    variant=variant,
    prepare=prepare,
)
def directional_derivative(sheet: Sheet, problem: Problem) -> None:
    v = vector(symbol(f"v{i + 1}") for i in range(len(problem.at)))
    sheet.say("calculus.directional-derivative.problem", f=problem.f.formula, at=problem.at, v=v)
    if sheet.inputs.has("value"):
        sheet.say("calculus.directional-derivative.value", value=problem.value)
    sheet.idea("calculus.directional-derivative.idea")
    if problem.value is None:
        raise Breakdown("not-applicable", "calculus.directional-derivative.no-value")

    sheet.heading("calculus.directional-derivative.generic")
    if not sheet.inputs.has("value"):
        sheet.show(problem.f(named("a", problem.at)))
    if sheet.narrating:
        sheet.show("q(t)", "\\frac{f(a + t\\,v) - f(a)}{t}", *_quotients(problem.increment(v)))
    limit, sides = _limit(problem, v), _sides(problem)
    from_right = None if any(isinstance(right, str) for _, right in sides) else vector(right for _, right in sides)
    D = _write_limit(sheet, limit, v, from_right)

    sheet.heading("calculus.directional-derivative.axes")
    sheet.say("calculus.directional-derivative.two-sided")
    rows = [(x, term(left), term(right)) for x, (left, right) in zip(problem.f.variables, sides, strict=True)]
    sheet.table((None, "t → 0^-", "t → 0^+"), rows)
    exist = from_right is not None and all(not isinstance(a, str) and is_zero(a - b) for a, b in sides)
    slips = {} if from_right is None else {"one-sided": lambda: from_right}
    partials = sheet.step("partials", from_right if exist else NONE, slips=slips)
    sheet.heading("common.conclusion")
    sheet.step("linear", _is_linear(sheet, problem, D, partials, named("v", v)))


def _write_limit(sheet: Sheet, limit: sp.Expr | str, v: Matrix, from_right: Matrix | None) -> Term:
    if isinstance(limit, str):
        sheet.say("calculus.directional-derivative.no-limit")
        return sheet.step("D", limit)
    slips = {"normalised": lambda: limit / sp.sqrt(v.dot(v))}
    if from_right is not None:
        slips["gradient-formula"] = lambda: from_right.dot(v)
    return sheet.step("D", limit, via=[Math("\\lim_{t → 0^+} q(t)")], slips=slips)


def _is_linear(sheet: Sheet, problem: Problem, D: Term, partials: Term, v: Term) -> bool:
    if isinstance(D.value, str) or isinstance(partials.value, str):
        sheet.say(f"calculus.directional-derivative.{'no-d' if isinstance(D.value, str) else 'no-partials'}")
        return False
    form = dot(partials, v).value
    linear = equal(D.value, form) if D.exact and partials.exact else _is_noise(D.value - form, v.value)
    if linear is None:
        raise Undecided("errors.undecided-sign")
    key = "not-linear" if not linear else "smooth" if problem.smooth else "linear"
    sheet.say(f"calculus.directional-derivative.{key}", form=form)
    return linear


def _is_noise(gap: sp.Expr, v: Matrix) -> bool:
    """Whether a formula in v with floats in it is 0, up to rounding, along a generic direction and its opposite."""
    directions = ({x: side * sp.sqrt(k + 2) for k, x in enumerate(v)} for side in (1, -1))
    return all(abs(complex(gap.xreplace(direction))) < 1e-9 for direction in directions)


def _quotients(increment: sp.Expr) -> list[Any]:
    """The difference quotient with the point put in, and with t cancelled."""
    if increment.has(sp.zoo, sp.nan):
        return []
    first = Math("\\frac{{top}}{t}", top=increment)
    try:
        if increment.is_polynomial() and expansion(increment)[0] <= 60:
            return [first, sp.collect(sp.expand(increment / T), T)]
    except PastLimit:
        return [first]
    freed = increment.replace(lambda part: part.is_Pow or part.func is sp.Abs, _with_t_outside)
    quotient = min(sp.Add(*(part / T for part in sp.Add.make_args(freed))), factored(freed / T), key=sp.count_ops)
    return [first, quotient] if quotient != increment / T else [first]


def _with_t_outside(part: sp.Expr) -> sp.Expr:
    return part.func(sp.factor_terms(part.args[0]), *part.args[1:])


@lru_cache(maxsize=256)
def _limit(problem: Problem, v: Matrix) -> sp.Expr | str:
    """Of the difference quotient as t falls to 0; `none` if that has no finite limit."""
    f, increment = problem.f, problem.increment(v)
    if problem.smooth:
        return each(tidy, evaluate(gradient(f.formula, f.variables), f.variables, tuple(problem.at))).dot(v)
    try:
        if increment.has(sp.zoo, sp.nan, sp.I):
            raise Undefined
        coefficient, power = leading_term(increment, T, sp.S.One)
        if len(coefficient.atoms(sp.Dummy)) > 1:
            raise NoExpansion
    except Undefined:
        return NONE
    except NoExpansion:
        raise Breakdown("not-applicable", "calculus.directional-derivative.undecided") from None
    if power < 1 or not is_steady(coefficient):
        return NONE
    top, bottom = sp.fraction(coefficient)
    return min(sp.expand(top) / bottom, coefficient, key=sp.count_ops)


def _sides(problem: Problem) -> list[tuple[Any, Any]]:
    """For each axis, the limits of the difference quotient from the left and from the right."""
    axes = [Matrix.eye(len(problem.at)).col(i) for i in range(len(problem.at))]
    pairs = [(_limit(problem, -e), _limit(problem, e)) for e in axes]
    return [(back if isinstance(back, str) else -back, forth) for back, forth in pairs]
