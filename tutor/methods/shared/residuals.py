"""Residuals r(x): the inputs that give them, and the plainest way to do so, a list of formulas."""

from collections.abc import Callable
from functools import lru_cache

import sympy as sp

from tutor.algebra.formulas import Variables
from tutor.errors import PastLimit
from tutor.methods.shared.objective import FormulaInputs
from tutor.worksheet import MAX_ROWS, Input, LoopInputs, Sheet
from tutor.worksheet.figures import Figure
from tutor.worksheet.terms import Array, Entries, Vector


class ResidualInputs(FormulaInputs, LoopInputs):
    residuals = Input.formulas(last=True).optional()
    model = Input.formula(last=True).optional()
    data = Input.table(last=True).optional()
    response = Input.formula(last=True).optional()
    x0 = Input.vector()
    kernel = Input.formula(symbols=("t", "s", "x"), last=True).optional()
    interval = Input.vector(2, last=True).optional()
    points = Input.integer(least=2, last=True).optional()
    solution = Input.formula(symbols=("s",), last=True).optional()
    noise = Input.number(0, least=0, last=True)
    seed = Input.integer(0, least=0, last=True)
    tikhonov = Input.number(0, least=0, last=True)
    discrepancy = Input.number(above=0, last=True).optional()
    noise_norm = Input.number(least=0, last=True).optional()

    def limit_residuals(self, count: int) -> None:
        if self.by_hand and count > MAX_ROWS:
            raise PastLimit("residuals.too-many-by-hand", count=count, limit=MAX_ROWS)


class Residuals:
    """Where there is no formula for each, as in a long table, the functions of arrays stand in."""

    variables: Variables
    start: Vector
    formulas: Entries | None = None
    truth: Vector | None = None
    """The solution that a generated problem was made from."""
    noise_norm: sp.Expr | None = None

    values: Callable[[Array], Array]
    jacobian: Callable[[Array], Array]
    curvature: Callable[[Array, Array], Array]
    """Σ rᵢ ∇²rᵢ from x and r, by which the Hessian of r'r/2 exceeds J'J."""

    def state(self, s: Sheet) -> None:
        s.say("residuals.listed", r=self.formulas)

    def describe_jacobian(self, s: Sheet) -> None:
        """Says how J is found, where it is not written out."""

    def picture(self, x: Array) -> Figure | None:
        return None


class Listed(Residuals):
    def __init__(self, given: ResidualInputs) -> None:
        assert given.residuals is not None
        self.formulas, self.start = given.residuals, given.x0
        self.variables = given.variables_of([given.residuals], given.x0)
        given.limit_residuals(len(given.residuals))


@lru_cache(maxsize=64)
def over_arrays(parts: tuple[sp.Expr, ...], symbols: Variables) -> Callable[..., list[Array]]:
    """The formulas as one function of numbers and arrays, which broadcast. A constant formula stays a number."""
    import numpy as np

    numbers = {n for part in parts for n in part.atoms(sp.CRootOf, sp.Rational)}
    rounded = {n: n.evalf(17) for n in numbers if not _is_plain(n)}
    function = sp.lambdify(symbols, [part.xreplace(rounded) for part in parts], "numpy", cse=True, dummify=True)
    return np.errstate(all="ignore")(function)


def _is_plain(number: sp.Expr) -> bool:
    """Whether NumPy can take it as it is: its whole numbers end at 64 bits."""
    return bool(number.is_Rational and max(abs(number.p), number.q) < 2**53)
