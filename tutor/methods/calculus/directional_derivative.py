"""The directional derivative from its definition, also where f has a kink or no formula."""

from collections.abc import Iterator
from functools import lru_cache

import sympy as sp

from tutor.algebra.analysis.expansions import NoExpansion, is_steady, leading_term
from tutor.algebra.analysis.positivity import is_smooth_at
from tutor.algebra.analysis.short_derivatives import factored
from tutor.algebra.equality import Undecided, equal, is_zero
from tutor.algebra.formulas import Undefined, evaluate, gradient
from tutor.algebra.noise import SEARCH
from tutor.algebra.readable import tidy
from tutor.errors import PastLimit
from tutor.methods.calculus.differentiating import cubic
from tutor.methods.shared.objective import FormulaInputs, numbered_variables
from tutor.notation.limits import expansion
from tutor.notation.values import each, symbol
from tutor.worksheet import Breakdown, Draw, Function, Input, Proposal, Sheet, Single, method, narration
from tutor.worksheet.operations import dot, identity, norm, operation
from tutor.worksheet.rewriting import folded, named
from tutor.worksheet.terms import Entries, Scalar, Vector, term

T = sp.Symbol("t", positive=True)
NONE = "none"


class Given(FormulaInputs):
    f = Input.formula(aliases=("minimize",))
    at = Input.vector(symbol="a")
    value = Input.number().optional()

    def check(self) -> None:
        """`height` is f at the point, or None if neither the formula nor the exercise gives one."""
        self.x, a = self.variables_of([self.f], self.at, "at"), tuple(self.at.value)
        self.v = Vector([symbol(f"v{i + 1}") for i in range(len(a))], "v")
        self.height, self.smooth = None if self.value is None else self.value.value, False
        try:
            own = tidy(evaluate(self.f, self.x, a))
        except (Undefined, OverflowError):
            return
        if self.height is None or is_zero(self.height - own):
            self.height, self.smooth = own, is_smooth_at(self.f, self.x, a)

    def along(self, v: Entries) -> sp.Expr:
        """f(a + t v)."""
        return self.f.xreplace(dict(zip(self.x, self.at.value + T * v, strict=True)))


def variant(draw: Draw, size: int) -> Proposal:
    """A smooth function, one with a kink, or a quotient with no value at the origin."""
    x, at, kind = draw.shuffled(numbered_variables(size)), draw.vector(size, 2), draw.integer(0, 2)
    if kind == 2:
        top = draw.nonzero(4) * x[0] ** 2 * x[1] + draw.integer(-2, 2) * draw.choice(x) ** draw.integer(3, 4)
        return {"f": top / sum(draw.integer(1, 2) * v**2 for v in x), "at": [0] * size, "value": 0}
    edge = x[0] - at[list(numbered_variables(size)).index(x[0])]
    return {"f": cubic(draw, size) + kind * draw.nonzero(3) * abs(edge), "at": at}


@method({"f": "x1^2*x2/(x1^2 + x2^2)", "at": "(0, 0)", "value": 0}, variant)
class DirectionalDerivative(Sheet):
    given: Given
    D = Single(Scalar, "D(v)", asked=True, words=(NONE,))
    partials = Single(Vector, asked=True, aliases=("gradient", "∇f(a)", "parziali"), words=(NONE,))
    linear = Single(bool, asked=True, aliases=("lineare",))
    from_right: Vector | None

    def work(s) -> None:
        given = s.given
        if given.height is None:
            raise Breakdown("not-applicable", "directional_derivative.no-value")
        s.show_quotient()
        generic = limit(given, given.v.value)
        axes = [identity(given.v).value.col(i) for i in range(len(given.v))]
        left = [limit(given, e, side=-1) for e in axes]
        right = [limit(given, e) for e in axes]
        s.from_right = None if NONE in right else Vector(right)
        s.say("directional_derivative.has-limit", generic is not NONE)
        s.write(DD.D, NONE if generic is NONE else limit_of_q(generic))
        s.heading("directional_derivative.axes")
        s.say("directional_derivative.two-sided")
        s.table((None, "t → 0^-", "t → 0^+"), zip(given.x, map(term, left), map(term, right), strict=True))
        exist = NONE not in left + right and all(map(is_zero, Entries(left) - Entries(right)))
        s.write(DD.partials, Vector(right) if exist else NONE)
        s.heading("common.conclusion")
        s.linear = s.is_linear()

    def is_linear(s) -> bool:
        for step, key in ((s.D, "no-d"), (s.partials, "no-partials")):
            if isinstance(step, str):
                s.say(f"directional_derivative.{key}")
                return False
        form = dot(s.partials, s.given.v)
        linear = equal(s.D.value, form.value) if s.D.exact and form.exact else is_rounding(s.D - form, s.given.v)
        if linear is None:
            raise Undecided("errors.undecided-sign")
        key = "not-linear" if not linear else "smooth" if s.given.smooth else "linear"
        s.say(f"directional_derivative.{key}", form=form.value)
        return linear

    @narration
    def show_quotient(s) -> None:
        given = s.given
        s.heading("directional_derivative.generic")
        if given.value is None:
            s.show(Function("f", Scalar(given.f), given.x)(given.at))
        increment = Scalar(given.along(given.v.value), "f(a + t\\,v)") - Scalar(given.height, "f(a)")
        q = folded(increment / Scalar(T))
        s.show(named("q(t)", q), q, *quotients(increment.value))

    def state(s) -> None:
        given = s.given
        s.say("directional_derivative.problem", f=given.f, at=given.at.value, v=given.v.value)
        if given.value is not None:
            s.say("directional_derivative.value", value=given.height)


@lru_cache(maxsize=256)
def limit(given: Given, v: Entries, side: int = 1) -> sp.Expr | str:
    """Of the difference quotient as t tends to 0 from that side; `NONE` if it has no finite limit."""
    if given.smooth:
        return each(tidy, evaluate(gradient(given.f, given.x), given.x, tuple(given.at.value))).dot(v)
    increment = given.along(side * v) - given.height
    if increment.has(sp.zoo, sp.nan, sp.I):
        return NONE
    try:
        coefficient, power = leading_term(increment, T, sp.S.One)
        if len(coefficient.atoms(sp.Dummy)) > 1:  # two terms that swing may cancel
            raise NoExpansion
    except Undefined:
        return NONE
    except NoExpansion:
        raise Breakdown("not-applicable", "directional_derivative.undecided") from None
    if power < 1 or not is_steady(coefficient):
        return NONE
    top, bottom = sp.fraction(coefficient)
    return side * min(sp.expand(top) / bottom, coefficient, key=sp.count_ops)


@operation("\\lim_{t → 0^+} q(t)")
def limit_of_q(value: sp.Expr) -> Scalar:
    return Scalar(value)


def quotients(increment: sp.Expr) -> Iterator[Scalar]:
    """The difference quotient as it stands, and with t cancelled if that gains anything."""
    if increment.has(sp.zoo, sp.nan):
        return
    yield folded(Scalar(increment) / Scalar(T))
    try:
        if increment.is_polynomial() and expansion(increment)[0] <= 60:
            yield Scalar(sp.collect(sp.expand(increment / T), T))
            return
    except PastLimit:
        return
    freed = increment.replace(
        lambda part: part.is_Pow or part.func is sp.Abs,
        lambda part: part.func(sp.factor_terms(part.args[0]), *part.args[1:]),
    )
    by_terms = sp.Add(*(part / T for part in sp.Add.make_args(freed)))
    shortest = min(by_terms, factored(freed / T), key=sp.count_ops)
    if shortest != increment / T:
        yield Scalar(shortest)


def is_rounding(gap: Scalar, v: Vector) -> bool:
    """Whether a formula in v with floats in it is 0, up to rounding, along a generic direction and its opposite."""
    directions = ({x: side * sp.sqrt(k + 2) for k, x in enumerate(v.value)} for side in (1, -1))
    return all(abs(complex(gap.value.xreplace(direction))) < SEARCH for direction in directions)


def gradient_formula(s: DirectionalDerivative) -> Scalar | None:
    return None if isinstance(s.D, str) or s.from_right is None else dot(s.from_right, s.given.v)


DD = DirectionalDerivative
DD.D.slip("normalised", lambda s: None if isinstance(s.D, str) else s.D / norm(s.given.v))
DD.D.slip("gradient-formula", gradient_formula)
DD.partials.slip("one-sided", lambda s: s.from_right)
