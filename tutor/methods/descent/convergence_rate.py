"""How many iterations steepest descent and conjugate gradients need at worst, from the condition number."""

import sympy as sp

from tutor.algebra.matrices.definiteness import is_hermitian
from tutor.algebra.matrices.spectra import eigenvalues
from tutor.algebra.noise import is_noise
from tutor.errors import PastLimit
from tutor.worksheet import MAX_ROWS, Breakdown, Draw, Input, Inputs, Math, Message, Proposal, Sheet, Single, method
from tutor.worksheet.figures import Graph, Series
from tutor.worksheet.operations import operation, sqrt
from tutor.worksheet.rewriting import is_complex, repeated, simplified
from tutor.worksheet.terms import Matrix, Scalar

_MOST_KAPPA_DIGITS = 30
_LONGEST_POWER = 2000
_SD, _CG = Message("steepest_descent.title"), Message("convergence_rate.cg")


class Given(Inputs):
    kappa = Input.number(least=1).optional()
    A = Input.matrix("n", "n", complex=True).optional()
    reduction = Input.number(above=0, symbol="ε")

    def check_keys(self) -> None:
        self.source: Scalar | Matrix = getattr(self, self.one_of("kappa", "A"))
        if self.A is not None and len(self.A) > MAX_ROWS:
            raise PastLimit("exercise.too-many-rows", limit=MAX_ROWS)
        if self.kappa is not None and self.kappa > 10**_MOST_KAPPA_DIGITS:
            raise PastLimit("exercise.at-most", key="kappa", limit=f"10^{_MOST_KAPPA_DIGITS}")


def variant(draw: Draw, size: int) -> Proposal:
    """Eigenvalues c and c κ with κ a square, and any others between them."""
    kappa, c = draw.integer(2, 9) ** 2, draw.choice((2, 4))
    mean, gap = c * (kappa + 1) // 2, draw.choice((-1, 1)) * c * (kappa - 1) // 2
    A = sp.diag(sp.Matrix([[mean, gap], [gap, mean]]), *(draw.integer(c + 1, c * kappa - 1) for _ in range(size - 2)))
    return {"A": A, "reduction": f"1/{10 ** draw.integer(1, 6)}"}


@method({"A": "[[5, 4], [4, 5]]", "reduction": "1/100"}, variant)
class Rates(Sheet):
    given: Given
    kappa = Single(Scalar, asked=True, aliases=("K", "cond"))
    rate_sd = Single(Scalar, "ρ_{\\text{SD}}", asked=True, vital=True)
    rate_cg = Single(Scalar, "ρ_{\\text{CG}}", asked=True, vital=True)
    iterations_sd = Single(Scalar, "k_{\\text{SD}}", asked=True, whole=True)
    iterations_cg = Single(Scalar, "k_{\\text{CG}}", asked=True, whole=True)

    def work(s) -> None:
        source, epsilon = s.given.source, s.given.reduction
        s.kappa = s.condition(source) if isinstance(source, Matrix) else repeated(source)
        s.heading(_SD.key)
        s.rate_sd = rate(s.kappa)
        s.iterations_sd = s.count(s.rate_sd, epsilon)
        s.heading(_CG.key)
        s.rate_cg = rate(sqrt(s.kappa))
        s.iterations_cg = s.count(s.rate_cg, epsilon / 2)

    def condition(s, A: Matrix) -> Scalar:
        if not is_hermitian(A.value):
            raise Breakdown("not-applicable", "convergence_rate.not-symmetric")
        spectrum = eigenvalues(A.value)
        high, low = Scalar(spectrum[0].value, "λ_{\\max}"), Scalar(spectrum[-1].value, "λ_{\\min}")
        s.say("convergence_rate.eigenvalues", low=low.value, high=high.value)
        if not low > 0:
            raise Breakdown("not-positive-definite", "convergence_rate.not-definite")
        return high / low

    def count(s, rho: Scalar, bound: Scalar) -> Scalar:
        if is_complex(rho) or not rho < 1:
            raise Breakdown("not-applicable", "convergence_rate.too-close")
        s.say("convergence_rate.one-is-enough", is_enough := rho <= bound, rate=rho, bound=bound)
        if not is_enough:
            s.show(logarithms(rho, bound))
        return Scalar(least_power(rho, bound))

    def state(s) -> None:
        given = Math("{name} = {value}", name=s.given.source, value=s.given.source.value)
        s.say("convergence_rate.problem", given=given, reduction=s.given.reduction.value)

    def conclude(s) -> None:
        slow, fast = int(s.iterations_sd.value), int(s.iterations_cg.value)
        s.picture(lambda: _bounds(float(s.rate_sd), float(s.rate_cg), slow, fast))
        s.heading("common.conclusion")
        s.say("convergence_rate.conclusion", slow=s.iterations_sd.value, fast=s.iterations_cg.value)


def rate(c: Scalar) -> Scalar:
    return (c - 1) / (c + 1)


@operation("\\frac{\\ln({bound})}{\\ln({rho})}")
def logarithms(rho: Scalar, bound: Scalar) -> Scalar:
    """To enough digits for its whole part, however near the rate is to 1."""
    return Scalar(sp.log(bound.value.evalf(200)) / sp.log(rho.value.evalf(200)))


def least_power(rho: Scalar, bound: Scalar) -> int:
    """The least k >= 1 with ρ^k <= bound. Logarithms cannot settle a tie, so the power itself does."""
    if rho <= bound:
        return 1
    quotient = logarithms(rho, bound).value
    near = int(quotient + sp.S.Half)
    if not is_noise(float(quotient - near), 10) or near > _LONGEST_POWER:
        return int(quotient) + 1
    return near + bool(rho.exact and bound.exact and simplified(rho**near) > bound)


def _bounds(sd: float, cg: float, slow: int, fast: int) -> Graph | None:
    series = [Series(_SD, [(0, 1), (slow, sd**slow)]), Series(_CG, [(0, 2), (fast, 2 * cg**fast)])]
    caption, label = Message("convergence_rate.figure"), Math("‖e_k‖_A / ‖e_0‖_A")
    return Graph(caption, Math("k"), label, series=series, log=True) if sd else None


Rates.kappa.follows(lambda s, kappa: s.given.A is None or kappa > 1)
Rates.rate_sd.follows(lambda s, rho: 0 < rho < 1)
Rates.rate_cg.follows(lambda s, rho: 0 < rho < 1)
Rates.rate_sd.slip("other-rate", lambda s: rate(sqrt(s.kappa)))
Rates.rate_cg.slip("other-rate", lambda s: rate(s.kappa))
Rates.rate_sd.slip("squared", lambda s: s.rate_sd**2)
Rates.rate_cg.slip("squared", lambda s: s.rate_cg**2)
Rates.iterations_sd.slip("rounded-down", lambda s: s.iterations_sd - 1)
Rates.iterations_cg.slip("rounded-down", lambda s: s.iterations_cg - 1)
Rates.iterations_cg.slip("two-dropped", lambda s: least_power(s.rate_cg, s.given.reduction))
