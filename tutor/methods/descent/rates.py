"""How many iterations steepest descent and conjugate gradients need at worst, from the condition number."""

from typing import Any

import sympy as sp

from tutor.algebra.equality import sign
from tutor.algebra.matrices.spectra import eigenvalues, is_hermitian
from tutor.errors import PastLimit
from tutor.methods.objective import MAX_VARIABLES
from tutor.worksheet import (
    Breakdown,
    Declared,
    Draw,
    Input,
    Inputs,
    Math,
    Message,
    Sheet,
    Term,
    form,
    is_zero,
    method,
    named,
    sqrt,
    term,
)
from tutor.worksheet.figures import Graph, Series

_MOST_KAPPA_DIGITS = 30
_LONGEST_POWER = 2000


def _prepare(inputs: Inputs) -> Inputs:
    if inputs.one_of("kappa", "A") == "A":
        if inputs.A.rows > MAX_VARIABLES:
            raise PastLimit("exercise.too-many-rows", limit=MAX_VARIABLES)
        inputs.require_size("A", inputs.A.rows, inputs.A.rows)
    elif inputs.kappa > 10**_MOST_KAPPA_DIGITS:
        raise PastLimit("exercise.at-most", key="kappa", limit=f"10^{_MOST_KAPPA_DIGITS}")
    return inputs


def _variant(draw: Draw, size: int) -> dict[str, Any]:
    """Eigenvalues c and c κ with κ a square, and any others between them."""
    kappa, c = draw.integer(2, 9) ** 2, draw.choice((2, 4))
    mean, gap = c * (kappa + 1) // 2, draw.choice((-1, 1)) * c * (kappa - 1) // 2
    A = sp.diag(sp.Matrix([[mean, gap], [gap, mean]]), *(draw.integer(c + 1, c * kappa - 1) for _ in range(size - 2)))
    return {"A": A, "reduction": f"1/{10 ** draw.integer(1, 6)}"}


@method(
    "convergence-rate",
    catalogue="descent",
    inputs=(
        Input("kappa", "number", least=1),
        Input("A", "matrix", complex=True),
        Input("reduction", "number", required=True, above=0),
    ),
    steps=(
        Declared("kappa", asked=True, aliases=("K", "cond")),
        Declared("rate_sd", "ρ_{\\text{SD}}", asked=True, vital=True),
        Declared("rate_cg", "ρ_{\\text{CG}}", asked=True, vital=True),
        Declared("iterations_sd", "k_{\\text{SD}}", asked=True, whole=True),
        Declared("iterations_cg", "k_{\\text{CG}}", asked=True, whole=True),
    ),
    example={"A": "[[5, 4], [4, 5]]", "reduction": "1/100"},
    variant=_variant,
    prepare=_prepare,
)
def convergence_rate(sheet: Sheet, inputs: Inputs) -> None:
    given = Math("κ = {kappa}", kappa=inputs.kappa) if inputs.A is None else Math("A = {A}", A=inputs.A)
    sheet.say("directions.rates.problem", given=given, reduction=inputs.reduction)
    sheet.idea("descent.convergence-rate.idea")
    kappa = sheet.given("kappa", inputs.kappa) if inputs.A is None else _condition(sheet, inputs.A)
    epsilon, root = named("ε", inputs.reduction), sqrt(kappa)
    sd, cg = (kappa - 1) / (kappa + 1), (root - 1) / (root + 1)
    sheet.heading("descent.steepest-descent.title")
    rate_sd = sheet.step("rate_sd", sd, slips={"other-rate": lambda: cg, "squared": lambda: sd**2}, follows=_is_rate)
    slow = _count(sheet, "iterations_sd", rate_sd, epsilon, {})
    sheet.heading("directions.rates.cg")
    rate_cg = sheet.step("rate_cg", cg, slips={"other-rate": lambda: sd, "squared": lambda: cg**2}, follows=_is_rate)
    fast = _count(sheet, "iterations_cg", rate_cg, epsilon / 2, {"two-dropped": lambda: _least(rate_cg, epsilon)})
    sheet.picture(lambda: _bounds(float(rate_sd), float(rate_cg), int(slow.value), int(fast.value)))
    sheet.heading("common.conclusion")
    sheet.say("directions.rates.conclusion", slow=slow.value, fast=fast.value)


def _is_rate(rate: Term) -> bool:
    return 0 < rate < 1


def _condition(sheet: Sheet, A: sp.Matrix) -> Term:
    if not is_hermitian(A):
        raise Breakdown("not-applicable", "directions.rates.not-symmetric")
    high, low = named("λ_{\\max}", eigenvalues(A)[0].value), named("λ_{\\min}", eigenvalues(A)[-1].value)
    sheet.say("directions.rates.eigenvalues", low=low.value, high=high.value)
    if not low > 0:
        raise Breakdown("not-positive-definite", "directions.rates.not-definite")
    return sheet.step("kappa", high / low, follows=lambda wrong: wrong > 1)


def _count(sheet: Sheet, name: str, rate: Term, bound: Term, slips: dict[str, Any]) -> Term:
    if not rate < 1:
        raise Breakdown("not-applicable", "directions.rates.too-close")
    if is_zero(rate) or rate <= bound:
        sheet.say("directions.rates.one", rate=rate, bound=bound)
    elif sheet.narrating:
        quotient = form("\\frac{\\ln({bound})}{\\ln({rate})}", _quotient(rate, bound).evalf(15), bound=bound, rate=rate)
        sheet.say("directions.rates.logarithms", rate=rate, bound=bound)
        sheet.show(quotient)
    k = _least(rate, bound)
    return sheet.step(name, k, slips={"rounded-down": lambda: k - 1, **slips})


def _quotient(rate: Term, bound: Term) -> sp.Expr:
    """To enough digits for its whole part, however near the rate is to 1."""
    return sp.log(bound.value.evalf(200)) / sp.log(rate.value.evalf(200))


def _least(rate: Term, bound: Term) -> int:
    """The least k >= 1 with rate^k <= bound. Logarithms cannot settle a tie, so the power itself does."""
    if is_zero(rate) or rate <= bound:
        return 1
    quotient = _quotient(rate, bound)
    near = int(quotient + sp.S.Half)
    if abs(quotient - near) > 1e-11 or near > _LONGEST_POWER:
        return int(quotient) + 1
    if not (rate.exact and bound.exact):
        return near
    return near + (sign(sp.expand(rate.value**near) - term(bound).value) > 0)


def _bounds(rate_sd: float, rate_cg: float, slow: int, fast: int) -> Graph | None:
    series = [
        Series(Message("descent.steepest-descent.title"), [(0, 1), (slow, rate_sd**slow)]),
        Series(Message("directions.rates.cg"), [(0, 2), (fast, 2 * rate_cg**fast)]),
    ]
    caption, label = Message("directions.rates.figure"), Math("‖e_k‖_A / ‖e_0‖_A")
    return Graph(caption, Math("k"), label, series=series, log=True) if rate_sd else None
