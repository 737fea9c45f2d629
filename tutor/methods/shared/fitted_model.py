"""Residuals of a model against a table of data: rᵢ = yᵢ - model."""

from collections.abc import Sequence
from functools import cached_property
from typing import Protocol

import sympy as sp

from tutor.algebra.formulas import Undefined, derivative, evaluate
from tutor.errors import ExerciseError
from tutor.methods.descent.residuals import Array, Residuals, limit_by_hand, over_arrays, require
from tutor.methods.objective import variables_of
from tutor.notation.values import symbol, vector
from tutor.worksheet import Inputs, Math, Message, Sheet
from tutor.worksheet.figures import Curve, Graph, Label, Series

_MOST_SHOWN = 12
_MOST_DRAWN = 2000


class Data(Protocol):
    """An input of the kind `table`. A column is checked when it is first asked for."""

    names: Sequence[str]

    def __len__(self) -> int: ...
    def place(self, row: int) -> int: ...
    def exact(self, name: str) -> list[sp.Expr]: ...
    def floats(self, name: str) -> Array: ...


class Fit(Residuals):
    def __init__(self, inputs: Inputs) -> None:
        require(inputs, "model", "data")
        self.data: Data = inputs.data
        self.model, self.x0 = inputs.model, inputs.x0
        usual = "Y" if "Y" in self.data.names and "y" not in self.data.names else "y"
        self.response = symbol(usual) if inputs.response is None else inputs.response
        columns = [symbol(name) for name in self.data.names]
        self.predictors = tuple(column for column in columns if self.model.has(column))
        self.columns = tuple(column for column in columns if self.model.has(column) or self.response.has(column))
        self._check_names(inputs, set(columns))
        self.variables = variables_of(inputs, self.model.free_symbols - set(columns), "x0")
        limit_by_hand(inputs, len(self.data))
        if inputs.tolerance is None:
            self.formulas = vector(self._residual(i, row) for i, row in enumerate(self.rows))
        else:
            self._check_response()

    def _check_names(self, inputs: Inputs, columns: set[sp.Symbol]) -> None:
        names = list(self.data.names)
        if strays := sorted(s.name for s in self.response.free_symbols - columns):
            raise ExerciseError("fitting.no-response", name=strays[0], columns=names)
        if not self.columns:
            raise ExerciseError("fitting.data-unused", columns=names)
        if both := sorted(s.name for s in columns & set(inputs.variables or ())):
            raise ExerciseError("fitting.column-and-parameter", name=both[0])
        unknown = self.model.free_symbols - columns - set(inputs.variables or ())
        if unknown and (inputs.variables or len(unknown) > len(inputs.x0)):
            raise ExerciseError(
                "fitting.no-column", names=sorted(s.name for s in unknown), columns=names, count=len(inputs.x0)
            )

    def _check_response(self) -> None:
        import numpy as np

        if not (finite := np.isfinite(self.observed)).all():
            raise ExerciseError("fitting.undefined", key="response", row=self.data.place(int(finite.argmin())))

    def _residual(self, i: int, row: tuple[sp.Expr, ...]) -> sp.Expr:
        sides = []
        for key, formula in (("response", self.response), ("model", self.model)):
            try:
                sides.append(evaluate(formula, self.columns, row))
            except (Undefined, OverflowError):
                raise ExerciseError("fitting.undefined", key=key, row=self.data.place(i)) from None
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

    @cached_property
    def partials(self) -> tuple[sp.Expr, ...]:
        return tuple(derivative(self.model, variable) for variable in self.variables)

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

        seconds = tuple(derivative(partial, variable) for partial in self.partials for variable in self.variables)
        return -np.array([np.nansum(r * second) for second in self._at(seconds, x)]).reshape(len(x), len(x))

    def state(self, sheet: Sheet) -> None:
        is_shown = len(self.data) <= _MOST_SHOWN
        key = "fitting.model" if is_shown else "fitting.model-rows"
        sheet.say(key, response=self.response, model=self.model, x=list(self.variables), count=len(self.data))
        if is_shown and sheet.narrating:
            cells = [
                [value if value.is_Integer or sheet.inputs.tolerance is None else float(value) for value in row]
                for row in self.rows
            ]
            sheet.table([Math("{name}", name=column) for column in self.columns], cells)
        sheet.say("fitting.model-residuals")

    def describe_jacobian(self, sheet: Sheet) -> None:
        sheet.say("fitting.model-jacobian", partials=list(self.partials))

    def picture(self, x: Array) -> Graph:
        """Against the one predictor; with several, the data against the model's values."""
        every = slice(None, None, -(-len(self.data) // _MOST_DRAWN))
        y, y_label = self.observed[every], Math("{y}", y=self.response)
        x_label: Label
        if len(self.predictors) == 1:
            (t,) = self.predictors
            along, x_label = self.data.floats(t.name)[every], Math("{t}", t=t)
            fitted = self.model.xreplace(dict(zip(self.variables, map(sp.Float, x), strict=True)))
        else:
            t = fitted = symbol("t")
            along, x_label = y - self.values(x)[every], Message("fitting.figure.model")
        points = Series(Message("fitting.figure.data"), list(zip(along.tolist(), y.tolist(), strict=True)), "points")
        curve = Curve(Message("fitting.figure.model"), fitted, t)
        return Graph(Message("fitting.figure.fit"), x_label, y_label, [curve], [points])
