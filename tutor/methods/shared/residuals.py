"""Residuals r(x), and the plainest way to give them: a list of formulas."""

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from typing import Any

import sympy as sp

from tutor.algebra import formulas
from tutor.algebra.formulas import Variables
from tutor.errors import ExerciseError, PastLimit
from tutor.methods.objective import MAX_VARIABLES, variables_of
from tutor.notation.values import Matrix
from tutor.worksheet import Function, Inputs, Sheet
from tutor.worksheet.figures import Figure

Array = Any


class Residuals:
    """By hand they are `formulas`. A run to a tolerance uses the functions of arrays, which need no formula a row."""

    variables: Variables
    x0: Matrix
    formulas: Matrix
    is_vectorised = True
    truth: Matrix | Array | None = None
    """The solution that a generated problem was made from."""
    noise_norm: Any = None

    def state(self, sheet: Sheet) -> None:
        raise NotImplementedError

    def describe_jacobian(self, sheet: Sheet) -> None:
        """Says how J is found, where it is not written out."""

    def values(self, x: Array) -> Array:
        raise NotImplementedError

    def jacobian(self, x: Array) -> Array:
        raise NotImplementedError

    def curvature(self, x: Array, r: Array) -> Array:
        """Σ rᵢ ∇²rᵢ, by which the Hessian of r'r/2 exceeds J'J."""
        raise NotImplementedError

    def picture(self, x: Array) -> Figure | None:
        return None


class Listed(Residuals):
    is_vectorised = False

    def __init__(self, inputs: Inputs) -> None:
        self.formulas, self.x0 = inputs.residuals, inputs.x0
        self.variables = variables_of(inputs, [self.formulas], "x0")
        limit_by_hand(inputs, len(self.formulas))

    def state(self, sheet: Sheet) -> None:
        sheet.say("fitting.listed", r=self.formulas)

    @cached_property
    def values(self) -> Function:
        return Function("r", self.formulas, self.variables)

    @cached_property
    def jacobian(self) -> Function:
        return Function("J", formulas.jacobian(self.formulas, self.variables), self.variables, as_matrix=True)


def limit_by_hand(inputs: Inputs, count: int) -> None:
    if inputs.tolerance is None and count > MAX_VARIABLES:
        raise PastLimit("fitting.too-many-by-hand", count=count, limit=MAX_VARIABLES)


def require(inputs: Inputs, owner: str, *keys: str) -> None:
    if missing := [key for key in keys if not inputs.has(key)]:
        raise ExerciseError("fitting.needs", key=owner, others=missing)


@lru_cache(maxsize=64)
def over_arrays(parts: Sequence[sp.Expr], symbols: Variables) -> Callable[..., list[Array]]:
    """The formulas as one function of numbers and arrays, which broadcast. A constant formula stays a number."""
    import numpy as np

    floats = [
        part.xreplace({n: n.evalf(17) for n in part.atoms(sp.CRootOf, sp.Rational) if not _is_plain(n)})
        for part in parts
    ]
    function = sp.lambdify(symbols, floats, "numpy", cse=True, dummify=True)

    def quietly(*arguments: Array) -> list[Array]:
        with np.errstate(all="ignore"):
            return function(*arguments)

    return quietly


def _is_plain(number: sp.Expr) -> bool:
    """Whether NumPy can take it as it is: its whole numbers end at 64 bits."""
    return bool(number.is_Rational and max(abs(number.p), number.q) < 2**53)
