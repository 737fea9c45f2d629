"""The objective f = r'r/2 + λ x'x/2 of residuals r(x), and the inputs that give them."""

from collections.abc import Callable
from functools import lru_cache

import sympy as sp

from tutor.algebra.formulas import Variables
from tutor.errors import ExerciseError, PastLimit
from tutor.methods.shared.objective import FormulaInputs, Objective
from tutor.worksheet import MAX_ROWS, Function, Input, LoopInputs, Sheet
from tutor.worksheet.figures import Figure
from tutor.worksheet.operations import adjoint, dot, identity
from tutor.worksheet.terms import Array, Entries, Matrix, Scalar, T, Vector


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


class Squares(Objective):
    """Where there is no formula for each residual, as in a long table, the functions of arrays stand in."""

    start: Vector
    truth: Vector | None = None
    """The solution that a generated problem was made from."""

    values: Callable[[Array], Array]
    jacobian: Callable[[Array], Array]
    curvature: Callable[[Array, Array], Array]
    """Σ rᵢ ∇²rᵢ from x and r, by which the Hessian of r'r/2 exceeds J'J."""

    def __init__(self, given: ResidualInputs, x: Variables, r: Entries | None, noise: sp.Expr | None = None) -> None:
        self.residuals, self.weight, self.tau = r, given.tikhonov.value, given.discrepancy
        self.noise = noise if given.noise_norm is None else given.noise_norm.value
        if self.tau is not None and self.noise is None:
            raise ExerciseError("exercise.needs-other", key="discrepancy", other="noise_norm")
        self.bound = None if self.tau is None else Scalar(self.tau.value * self.noise)
        """The ‖r‖ at which the discrepancy principle stops."""
        if r is None:
            super().__init__(None, x)
            self._from_arrays(Scalar.floating(float(self.weight)))
        else:
            super().__init__(sp.Add(*(entry**2 / 2 for entry in r), *(self.weight * v**2 / 2 for v in x)), x)
            self.r = Function("r", Vector(r), x)

    def _from_arrays(self, weight: Scalar) -> None:
        self.degree = None
        self.r = r = Remembering(lambda x: Vector.floating(self.values(x.raw)))
        self.J = J = Remembering(lambda x: Matrix.floating(self.jacobian(x.raw)))
        S = Remembering(lambda x: Matrix.floating(self.curvature(x.raw, r(x).raw)))
        self.f = Remembering(lambda x: (dot(r(x), r(x)) + weight * dot(x, x)) / 2)
        self.grad = Remembering(lambda x: adjoint(J(x)) @ r(x) + weight * x)
        self.hess = Remembering(lambda x: adjoint(J(x)) @ J(x) + S(x) + weight * identity(x))

    def state(self, s: Sheet) -> None:
        self.state_residuals(s)
        if self.tau is not None:
            s.say("residuals.discrepancy", tau=self.tau.value, noise=self.noise)
        s.say("residuals.regularised", self.weight != 0, weight=self.weight / 2)

    def state_residuals(self, s: Sheet) -> None:
        s.say("residuals.listed", r=self.residuals)

    def describe_jacobian(self, s: Sheet) -> None:
        """Says how J is found, where it is not written out."""

    def picture(self, x: Array) -> Figure | None:
        return None


class Listed(Squares):
    def __init__(self, given: ResidualInputs) -> None:
        assert given.residuals is not None
        self.start, x = given.x0, given.variables_of([given.residuals], given.x0)
        given.limit_residuals(len(given.residuals))
        super().__init__(given, x, given.residuals)


class Remembering(Function[T]):
    """A function of floats that keeps its last value: a search ends at the point where the next iteration starts."""

    def __init__(self, function: Callable[[Vector], T]) -> None:
        self._function = function
        self._last: tuple[bytes, T] | None = None

    def __call__(self, x: Vector | Scalar) -> T:
        assert isinstance(x, Vector)
        last, key = self._last, x.raw.tobytes()
        if last is None or last[0] != key:
            last = self._last = key, self._function(x)
        return last[1]


@lru_cache(maxsize=64)
def over_arrays(parts: tuple[sp.Expr, ...], symbols: Variables) -> Callable[..., list[Array]]:
    """The formulas as one function of numbers and arrays, which broadcast. A constant formula stays a number."""
    import numpy as np

    # NumPy has no roots of polynomials, and its whole numbers end at 64 bits.
    numbers = {n for part in parts for n in part.atoms(sp.CRootOf, sp.Rational)}
    rounded = {n: n.evalf(17) for n in numbers if not n.is_Rational or max(abs(n.p), n.q) >= 2**53}
    function = sp.lambdify(symbols, [part.xreplace(rounded) for part in parts], "numpy", cse=True, dummify=True)
    return np.errstate(all="ignore")(function)
