"""Residuals of a model against a table of data: rᵢ = yᵢ - model."""

from functools import cached_property

import sympy as sp

from tutor.algebra.formulas import Undefined, derivative, evaluate
from tutor.errors import ExerciseError
from tutor.methods.shared.residuals import ResidualInputs, Squares, over_arrays
from tutor.notation.values import symbol, vector
from tutor.worksheet import MAX_ROWS, Math, Message, Sheet
from tutor.worksheet.figures import Curve, Graph, Label, Series
from tutor.worksheet.terms import Array

_MOST_DRAWN = 2000


class Fit(Squares):
    def __init__(self, given: ResidualInputs) -> None:
        if given.data is None or given.model is None:
            raise ExerciseError("residuals.needs", key="model", others=["data"])
        self.data, self.model, self.start = given.data, given.model, given.x0
        names = list(self.data.names)
        usual = "Y" if "Y" in names and "y" not in names else "y"
        self.response = symbol(usual) if given.response is None else given.response
        self.columns = tuple(c for c in map(symbol, names) if self.model.has(c) or self.response.has(c))
        self._check_names(given, names)
        x = given.variables_of(self.model.free_symbols - set(self.columns), given.x0)
        given.limit_residuals(len(self.data))
        if not given.by_hand and not (is_finite := abs(self.observed) < float("inf")).all():
            raise ExerciseError("fitted_model.undefined", key="response", row=self.data.place(int(is_finite.argmin())))
        super().__init__(given, x, vector(map(self._residual, range(len(self.data)))) if given.by_hand else None)
        self.partials = tuple(derivative(self.model, v) for v in x)

    def _check_names(self, given: ResidualInputs, names: list[str]) -> None:
        listed = {v.name for v in given.variables or ()}
        if strays := {v.name for v in self.response.free_symbols} - set(names):
            raise ExerciseError("fitted_model.no-response", name=min(strays), columns=names)
        if not self.columns:
            raise ExerciseError("fitted_model.data-unused", columns=names)
        if both := listed & set(names):
            raise ExerciseError("fitted_model.column-and-parameter", name=min(both))
        unknown = {v.name for v in self.model.free_symbols} - set(names) - listed
        if unknown and (listed or len(unknown) > len(given.x0)):
            raise ExerciseError("fitted_model.no-column", names=sorted(unknown), columns=names, count=len(given.x0))

    def _residual(self, i: int) -> sp.Expr:
        sides = []
        for key, formula in (("response", self.response), ("model", self.model)):
            try:
                sides.append(evaluate(formula, self.columns, self.rows[i]))
            except (Undefined, OverflowError):
                raise ExerciseError("fitted_model.undefined", key=key, row=self.data.place(i)) from None
        # In a power law, 0^p is 0 for the positive p at which it has a value and a derivative.
        return (sides[0] - sides[1]).replace(lambda part: part.is_Pow and part.base == 0, lambda _: sp.S.Zero)

    @cached_property
    def rows(self) -> list[tuple[sp.Expr, ...]]:
        return list(zip(*(self.data.exact(column.name) for column in self.columns), strict=True))

    @cached_property
    def arrays(self) -> list[Array]:
        return [self.data.floats(column.name) for column in self.columns]

    @cached_property
    def observed(self) -> Array:
        import numpy as np

        return np.broadcast_to(over_arrays((self.response,), self.columns)(*self.arrays)[0], len(self.data))

    def _at(self, parts: tuple[sp.Expr, ...], x: Array) -> list[Array]:
        return over_arrays(parts, self.variables + self.columns)(*x, *self.arrays)

    def values(self, x: Array) -> Array:
        return self.observed - self._at((self.model,), x)[0]

    def jacobian(self, x: Array) -> Array:
        """Where a formula gives 0·∞, as t^p ln t does at t = 0, a difference quotient stands in for it."""
        import numpy as np

        J = np.empty((len(self.data), len(x)), order="F")
        for j, column in enumerate(self._at(self.partials, x)):
            np.negative(column, out=J[:, j])
        if np.isnan(J).any():
            for j, h in enumerate(1e-6 * np.diag(np.where(x == 0, 1, abs(x)))):
                quotient = (self.values(x + h) - self.values(x - h)) / (2 * h[j])
                J[:, j] = np.where(np.isnan(J[:, j]), quotient, J[:, j])
        return J

    def curvature(self, x: Array, r: Array) -> Array:
        import numpy as np

        seconds = tuple(derivative(partial, v) for partial in self.partials for v in self.variables)
        return -np.array([np.nansum(r * second) for second in self._at(seconds, x)]).reshape(len(x), len(x))

    def state_residuals(self, s: Sheet) -> None:
        is_short, x = len(self.data) <= MAX_ROWS, list(self.variables)
        s.say("fitted_model.short", is_short, response=self.response, model=self.model, x=x, count=len(self.data))
        if is_short:
            cells = ([z if z.is_Integer or self.residuals is not None else float(z) for z in row] for row in self.rows)
            s.table([Math("{name}", name=column) for column in self.columns], cells)
        s.say("fitted_model.residuals")

    def describe_jacobian(self, s: Sheet) -> None:
        s.say("fitted_model.jacobian", partials=list(self.partials))

    def picture(self, x: Array) -> Graph:
        """Against the one predictor; with several, the data against the model's values."""
        every = slice(None, None, -(-len(self.data) // _MOST_DRAWN))
        y, label = self.observed[every], Message("fitted_model.figure.model")
        axis: Label
        if len(predictors := list(filter(self.model.has, self.columns))) == 1:
            (t,) = predictors
            along, axis = self.data.floats(t.name)[every], Math("{t}", t=t)
            fitted = self.model.xreplace(dict(zip(self.variables, map(sp.Float, x), strict=True)))
        else:
            t = fitted = symbol("t")
            along, axis = y - self.values(x)[every], label
        data = Series(Message("fitted_model.figure.data"), list(zip(along.tolist(), y.tolist(), strict=True)), "points")
        caption = Message("fitted_model.figure.fit")
        return Graph(caption, axis, Math("{y}", y=self.response), [Curve(label, fitted, t)], [data])
