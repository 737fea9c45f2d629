"""The iteration that every iterative method shares: a few steps by hand, or a run in floats to a tolerance."""

import math
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import count
from types import TracebackType
from typing import Any

import sympy as sp

from tutor.algebra.formulas import Undefined
from tutor.algebra.readable import to_float
from tutor.errors import ExerciseError, PastLimit
from tutor.locale import Message
from tutor.notation.values import each, entries, is_matrix, to_value
from tutor.progress import WATCHER, Report
from tutor.worksheet.declarations import Declared, Input
from tutor.worksheet.figures import Graph, Series
from tutor.worksheet.observed import observed_order
from tutor.worksheet.operations import is_zero, norm, value_of
from tutor.worksheet.records import Breakdown, Math
from tutor.worksheet.sheet import Sheet, as_breakdown
from tutor.worksheet.terms import Quantity, Term

MAX_EXACT_ITERATIONS = 200
MAX_ITERATIONS = 1_000_000

LOOP_INPUTS = (
    Input("iterations", "integer", 3, least=0),
    Input("tolerance", "number", above=0),
    Input("max_iterations", "integer", 1000, least=0),
    Input("stop", "choice", "gradient", choices=("gradient", "relative-gradient", "step", "relative-step")),
)
LOOP_STEPS = (
    Declared("iterations", asked=True, whole=True),
    Declared("x_final", asked=True),
    Declared("f_final", asked=True),
)

ERROR = "\\text{err}_k"
"""The column of an iterate's error, where the true solution is known."""

_WIDEST_ITERATE = 4
_ROWS_AT_EACH_END = 6
_LONGEST_CELL = 12
_EXACT = (sp.Expr, sp.MatrixBase)


class History(list[dict[str, Any]]):
    """The rows of the table of iterates, and the headings of its measure and of f."""

    done = 0
    """How many iterations are complete at the last row."""
    reason: Message | None = None
    """Why the run has converged, if for a reason of the method's own."""

    def __init__(self, measure: str, value: str) -> None:
        self.measure, self.value = measure, value


class Loop:
    """Counts the iterations, applies the stop test and, on leaving, writes the table of iterates and why it stopped.

        with Loop(sheet, "‖g_k‖") as loop:
            x = loop.start("x_0", x0)
            for k in loop:
                g = sheet.step(f"g_{k}", gradient(x))
                if loop.stops(x, g):
                    break
                x = sheet.step(f"x_{k + 1}", x - g)

    `measure` is the markup of what the tolerance bounds, and `iterate` that of the iterate. `first` is the first k.
    With `tests_after`, the stop test comes after the work of iteration k instead of before it. `exact_stop`: a measure
    of exactly 0 ends a run by hand. `iterations` replaces the default number. `order` is the theory, in words.
    """

    def __init__(
        self,
        sheet: Sheet,
        measure: str,
        *,
        iterate: str = "x^{(k)}",
        first: int = 0,
        tests_after: bool = False,
        exact_stop: bool = True,
        iterations: int | None = None,
        order: Message | None = None,
    ) -> None:
        inputs = sheet.inputs
        self.sheet, self.measure, self.iterate, self.first, self.order = sheet, measure, iterate, first, order
        self.tests_after, self.exact_stop = tests_after, exact_stop
        self.tolerance = None if inputs.tolerance is None else float(inputs.tolerance)
        by_hand = inputs.iterations if iterations is None or inputs.has("iterations") else iterations
        self.limit: int = by_hand if self.tolerance is None else inputs.max_iterations
        self.stop: str = inputs.stop
        self.k = first
        self.rows = sheet.work.history = History(measure, f"f({iterate})")
        self.x: Quantity = None
        self.f: Quantity = None
        self.size = self.first_size = math.nan
        self.reason: Message | None = None
        self._exits = ExitStack()
        self._report: Report | None = None

    def __enter__(self) -> "Loop":
        if self.tolerance is not None:
            import numpy as np

            self._exits.enter_context(np.errstate(all="ignore"))
            if watcher := WATCHER.get():
                self._report = self._exits.enter_context(watcher())
            self.sheet.announce_floats("common.to-tolerance", test=self._test(), limit=self.limit)
        return self

    def start(self, name: str, value: Any) -> Quantity:
        """Writes a starting value that the exercise gives, and hands it back ready for the loop."""
        return self.use(self.sheet.given(name, value))

    def use(self, value: Any) -> Quantity:
        """A term from before the loop, ready for it: as it is by hand, else as a bare float or array."""
        if self.tolerance is None or not isinstance(value_of(value), sp.Basic | sp.MatrixBase):
            return value if self.tolerance is None else value_of(value)
        return bare(value)

    def __iter__(self) -> Iterator[int]:
        self.sheet.bare = self.tolerance is not None
        for self.k in count(self.first):  # noqa: B020
            if self.sheet.narrating:
                is_full = self.done < self.limit or self.tests_after
                self.sheet.heading("common.iteration" if is_full else "common.last-point", k=self.k)
            yield self.k

    @property
    def done(self) -> int:
        """How many iterations are complete at the stop test."""
        return self.k - self.first + self.tests_after

    def stops(self, x: Quantity, measure: Quantity, f: Quantity = None) -> bool:
        """Records iterate k, and says whether it is the last. A vector as the measure is taken by its norm."""
        row: dict[str, Any] = {"k": self.k}
        if (point := value_of(x)) is not None and math.prod(getattr(point, "shape", ())) <= _WIDEST_ITERATE:
            row[self.iterate] = point
        if f is not None:
            row[self.rows.value] = value_of(f)
        if self.tolerance is None:
            met = self.exact_stop and measure is not None and is_zero(measure)
            if self.sheet.narrating and measure is not None:
                row[self.measure] = _roughly(measure)
        else:
            met = self._within_tolerance(row, x, measure, f)
            if self._report:
                self._report(self.done, self.limit)
        self.rows.append(row)
        self.x, self.f = x, f
        if met or self.done >= self.limit:
            self.sheet.work.status = "converged" if met else "done" if self.tolerance is None else "max-iterations"
            return True
        return False

    def converge(self, reason: Message) -> None:
        """Marks the run as converged for a reason of the method's own. The method then leaves the loop."""
        self.sheet.work.status, self.reason = "converged", reason

    def note(self, column: str, value: Quantity) -> None:
        """Adds a column to the row of iterate k."""
        self.rows[-1][column] = value_of(value)

    def _within_tolerance(self, row: dict[str, Any], x: Quantity, measure: Quantity, f: Quantity) -> bool:
        """A measure of None is one that does not exist yet, such as the step before the first."""
        size = math.inf if measure is None else float(norm(measure))
        if measure is not None:
            if not (math.isfinite(size) and (f is None or math.isfinite(f))):
                raise OverflowError if self.rows else Undefined
            row[self.measure] = size
            self.first_size = size if math.isnan(self.first_size) else self.first_size
        self.size = size
        if self.stop == "relative-gradient" and 0 < size < math.inf:
            self.size = size / self.first_size
        elif self.stop.endswith("step") and size > 0:
            self.size = math.inf if self.x is None else norm(x - self.x)
            if self.stop == "relative-step" and self.size:
                self.size = self.size / norm(x) if norm(x) else math.inf
        return self.size <= (self.tolerance or 0)

    def _test(self) -> Math:
        step = f"‖{self.iterate} - {self.iterate.replace('k', 'k-1')}‖"
        bounded = {
            "gradient": self.measure,
            "relative-gradient": f"{self.measure} / {self.measure.replace('_k', '_0')}",
            "step": step,
            "relative-step": f"{step} / ‖{self.iterate}‖",
        }[self.stop]
        return Math(bounded + " ≤ {tolerance}", tolerance=self.tolerance)

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self._exits.close()
        self.sheet.bare = False
        if error is not None and not isinstance(error, Breakdown | ArithmeticError):
            return
        if self.rows:
            self.rows.done, self.rows.reason = self.rows[-1]["k"] - self.first + self.tests_after, self.reason
            self._write_table()
            if self.tolerance is not None:
                self._write_results(error is None)
        if error is not None:
            raise as_breakdown(error, "diverged" if self.rows else "not-applicable") from None

    def _write_table(self) -> None:
        if not self.sheet.narrating:
            return
        self.sheet.heading("common.iterates")
        rows: list[dict[str, Any]] = self.rows
        columns = list(dict.fromkeys(column for row in rows[:3] for column in row))
        if self.tolerance is not None and len(rows) > 2 * _ROWS_AT_EACH_END + 4:
            rows = [*rows[:_ROWS_AT_EACH_END], {"k": Math("…")}, *rows[-_ROWS_AT_EACH_END:]]
        self.sheet.table(columns, ([_brief(row.get(column)) for column in columns] for row in rows))

    def _write_results(self, finished: bool) -> None:
        sheet, done = self.sheet, self.rows.done
        sheet.picture(self._convergence)
        if finished:
            sheet.heading("common.result")
            key = f"common.stopped.{sheet.work.status}"
            sheet.say("common.text", text=self.reason or Message(key, test=self._test(), count=done, size=self.size))
            sizes = [row[self.measure] for row in self.rows if self.measure in row]
            if self.reason is None and (observed := observed_order(sizes)) is not None:
                sheet.say("common.order" if self.order else "common.text", text=observed, theory=self.order)
        sheet.step("iterations", done, ask=finished)
        if self.x is not None:
            sheet.step("x_final", self.x, ask=finished)
        if self.f is not None:
            sheet.step("f_final", self.f, ask=finished)

    def _convergence(self) -> Graph | None:
        points = [(row["k"], row[self.measure]) for row in self.rows if row.get(self.measure) is not None]
        caption = Message("common.figure.convergence")
        series = [Series(None, points, "path" if len(points) < 40 else "line")]
        return Graph(caption, Math("k"), Math(self.measure), series=series, log=True) if len(points) > 2 else None

    @property
    def path(self) -> list[list[float]]:
        """The iterates as lists of floats, for a picture; empty if they are too long to have been kept."""
        return [[float(e) for e in entries(to_value(row[self.iterate]))] for row in self.rows if self.iterate in row]


def check_loop(inputs: Any) -> None:
    """Refuses a count of iterations past the limit, and options that contradict each other."""
    if inputs.has("iterations") and inputs.has("tolerance"):
        raise ExerciseError("exercise.only-one", keys=["iterations", "tolerance"])
    for key in ("max_iterations", "stop"):
        if inputs.has(key) and not inputs.has("tolerance"):
            raise ExerciseError("exercise.needs-other", key=key, other="tolerance")
    if (inputs.iterations or 0) > MAX_EXACT_ITERATIONS:
        raise PastLimit("exercise.too-many-iterations", limit=MAX_EXACT_ITERATIONS)
    if (inputs.max_iterations or 0) > MAX_ITERATIONS:
        raise PastLimit("exercise.at-most", key="max_iterations", limit=MAX_ITERATIONS)


def bare(quantity: Any) -> Any:
    """An exact value as a float, a complex number or a NumPy array; a column becomes a vector."""
    import numpy as np

    value = to_value(value_of(quantity))
    numbers = [entry.p / entry.q if entry.is_Rational else complex(entry) for entry in entries(value)]
    array = np.array(numbers if any(z.imag for z in numbers) else [z.real for z in numbers])
    if not is_matrix(value):
        return array.item()
    return array.reshape(value.shape) if value.cols > 1 else array


def _brief(cell: Any) -> Any:
    """In the table, which is for seeing the trend, a long exact value gives way to its decimals."""
    if not isinstance(cell, _EXACT):
        return cell
    numbers = [part for entry in entries(cell) for part in sp.preorder_traversal(entry) if part.is_Atom]
    length = sum(len(str(part.p)) + len(str(part.q)) if part.is_Rational else 2 for part in numbers)
    return each(to_float, cell) if length > _LONGEST_CELL * len(entries(cell)) else cell


def _roughly(measure: Term) -> float:
    return math.hypot(*(abs(complex(entry)) for entry in entries(value_of(measure))))
