"""Counts the iterations, applies the stop test, and writes the table of iterates and why they stopped."""

import math
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import count
from typing import TYPE_CHECKING, Any

import sympy as sp

from tutor.algebra.formulas import Undefined
from tutor.algebra.readable import to_float
from tutor.locale import Message
from tutor.notation.values import each, entries
from tutor.progress import WATCHER, Report
from tutor.worksheet.arithmetics.floats import FLOATS
from tutor.worksheet.figures import Graph, Series
from tutor.worksheet.observed import observed_order
from tutor.worksheet.operations import is_zero, norm
from tutor.worksheet.page import Page
from tutor.worksheet.records import Math
from tutor.worksheet.rewriting import magnitude
from tutor.worksheet.sheet import Sheet
from tutor.worksheet.terms import Scalar, Term, Vector, combined
from tutor.worksheet.working import label

if TYPE_CHECKING:
    from tutor.worksheet.iterating import LoopInputs

ERROR = "\\text{err}_k"
"""The column of an iterate's error, where the true solution is known."""

_WIDEST_ITERATE = 4
_ROWS_AT_EACH_END = 6
_LONGEST_CELL = 12


class History(list[dict[str, Any]]):
    """The rows of the table of iterates, and the headings of its measure and of f."""

    done = 0
    """How many iterations are complete at the last row."""
    reason: Message | None = None
    """Why the run has converged, if for a reason of the method's own."""

    def __init__(self, measure: str, value: str) -> None:
        self.measure, self.value = measure, value


class Loop:
    """Made by `Iterative.begin`. `x` and `f` are those of the last stop test."""

    def __init__(
        self,
        sheet: Sheet,
        given: "LoopInputs",
        measure: str,
        iterate: str,
        first: int,
        tests_after: bool,
        exact_stop: bool,
        relative_to: Vector | None,
        order: Message | None,
    ) -> None:
        self._sheet, self._stop, self._order = sheet, given.stop, order
        self._iterate, self._first, self._tests_after, self._exact_stop = iterate, first, tests_after, exact_stop
        self._tolerance = None if given.tolerance is None else float(given.tolerance)
        self._has_reader = sheet._reader
        self._scale = 1.0
        self._size = self._first_size = math.nan
        self._exits = ExitStack()
        self._report: Report | None = None
        self.k, self.limit = first, given.limit
        self.x: Vector | Scalar | None = None
        self.f: Scalar | None = None
        self.stalled = False
        """Whether rounding has left x and f as they were, in a run to a tolerance."""
        self.rows = sheet.record.history = History(measure, f"f({iterate})")
        if self._tolerance is not None:
            self._start_in_floats(relative_to)

    def _start_in_floats(self, relative_to: Vector | None) -> None:
        import numpy as np

        if relative_to is not None and self._stop != "relative-gradient":
            with np.errstate(all="ignore"):
                size = float(norm(Vector.floating(relative_to.floats)))
            if not math.isfinite(size):
                raise OverflowError
            if size:
                self._scale = size
                self.rows.measure += f"/‖{label(relative_to)}‖"
        self._exits.enter_context(np.errstate(all="ignore"))
        if watcher := WATCHER.get():
            self._report = self._exits.enter_context(watcher())
        self._sheet.announce_floats("common.to-tolerance", test=self._test(), limit=self.limit)

    def __iter__(self) -> Iterator[int]:
        sheet = self._sheet
        sheet._reader = self._has_reader and self._tolerance is None
        for self.k in count(self._first):  # noqa: B020
            if sheet._reader:
                is_full = self.done < self.limit or self._tests_after
                sheet.heading("common.iteration" if is_full else "common.last-point", k=self.k)
            yield self.k

    def release(self) -> None:
        self._exits.close()
        self._sheet._reader = self._has_reader

    @property
    def done(self) -> int:
        """How many iterations are complete at the stop test."""
        return self.k - self._first + self._tests_after

    def stops(self, x: Vector | Scalar | None, measure: Vector | Scalar | None, f: Scalar | None = None) -> bool:
        """Records iterate k, and says whether it is the last. A measure of None is one that does not exist yet."""
        row: dict[str, object] = {"k": self.k}
        if x is not None and (isinstance(x, Scalar) or len(x) <= _WIDEST_ITERATE):
            row[self._iterate] = x
        if f is not None:
            row[self.rows.value] = f
        if self._tolerance is None:
            met = self._exact_stop and measure is not None and is_zero(measure)
            if self._has_reader and measure is not None:
                row[self.rows.measure] = math.hypot(*(abs(complex(z)) for z in entries(measure.value)))
        else:
            met = self._size_in_floats(row, x, measure, f) <= self._tolerance
            if f is not None and self.f is not None and f.raw == self.f.raw and x is not None:
                self.stalled = self.x is not None and is_zero(combined(Term, "-", x, self.x))
            if self._report:
                self._report(self.done, self.limit)
        self.rows.append(row)
        self.x, self.f = x, f
        if met or self.done >= self.limit:
            self._sheet.record.status = "converged" if met else "done" if self._tolerance is None else "max-iterations"
            return True
        return False

    def converge(self, reason: Message) -> None:
        """Marks the run as converged for a reason of the method's own. The method then leaves the loop."""
        self._sheet.record.status, self.rows.reason = "converged", reason

    @property
    def reason(self) -> Message | None:
        return self.rows.reason

    def note(self, column: str, value: Term) -> None:
        """Adds a column to the row of iterate k."""
        self.rows[-1][column] = value

    def measured(self, v: Vector) -> tuple[Math, float]:
        """What the tolerance bounds, and its size for this vector."""
        return Math(self.rows.measure), magnitude(v) / self._scale

    def _size_in_floats(
        self, row: dict[str, object], x: Any, measure: Vector | Scalar | None, f: Scalar | None
    ) -> float:
        size = math.inf if measure is None else float(norm(measure).within(FLOATS)) / self._scale
        if measure is not None:
            if not (math.isfinite(size) and (f is None or math.isfinite(f.within(FLOATS)))):
                raise OverflowError if self.rows else Undefined
            row[self.rows.measure] = size
            self._first_size = size if math.isnan(self._first_size) else self._first_size
        if self._stop == "relative-gradient" and 0 < size < math.inf:
            size /= self._first_size
        elif self._stop.endswith("step") and size > 0:
            size = math.inf if self.x is None else float(norm(x - self.x))
            if self._stop == "relative-step" and size:
                size = size / length if (length := float(norm(x))) else math.inf
        self._size = size
        return size

    def _test(self) -> Math:
        measure, iterate = self.rows.measure, self._iterate
        step = f"‖{iterate} - {iterate.replace('k', 'k-1')}‖"
        bounded = {
            "gradient": measure,
            "relative-gradient": f"{measure} / {measure.replace('_k', '_0')}",
            "step": step,
            "relative-step": f"{step} / ‖{iterate}‖",
        }[self._stop]
        return Math(bounded + " ≤ {tolerance}", tolerance=self._tolerance)

    def write_table(self, finished: bool) -> None:
        """The iterates and, after a run to a tolerance, how it ended."""
        sheet = self._sheet
        self.rows.done = self.rows[-1]["k"] - self._first + self._tests_after
        if not self._has_reader:
            return
        sheet.heading("common.iterates")
        rows: list[dict[str, Any]] = self.rows
        columns = list(dict.fromkeys(column for row in rows[:3] for column in row))
        if self._tolerance is not None and len(rows) > 2 * _ROWS_AT_EACH_END + 4:
            rows = [*rows[:_ROWS_AT_EACH_END], {"k": Math("…")}, *rows[-_ROWS_AT_EACH_END:]]
        sheet.table(columns, ([_brief(row.get(column)) for column in columns] for row in rows))
        if self._tolerance is not None:
            sheet.picture(self._convergence)
            if finished:
                self._say_how_it_ended(sheet)

    def _say_how_it_ended(self, sheet: Page) -> None:
        sheet.heading("common.result")
        key = f"common.stopped.{sheet.record.status}"
        sheet.say(self.reason or Message(key, test=self._test(), count=self.rows.done, size=self._size))
        if self.reason is None and (observed := observed_order([size for _, size in self._sizes()])) is not None:
            sheet.say(Message("common.order", text=observed, theory=self._order) if self._order else observed)

    def _sizes(self) -> list[tuple[int, float]]:
        return [(row["k"], row[self.rows.measure]) for row in self.rows if self.rows.measure in row]

    def _convergence(self) -> Graph | None:
        points, caption = self._sizes(), Message("common.figure.convergence")
        series = [Series(None, points, "path" if len(points) < 40 else "line")]
        return Graph(caption, Math("k"), Math(self.rows.measure), series=series, log=True) if len(points) > 2 else None

    @property
    def path(self) -> list[list[float]]:
        """The iterates as lists of floats, for a picture; empty if they are too long to have been kept."""
        return [FLOATS.entries(row[self._iterate].within(FLOATS)) for row in self.rows if self._iterate in row]


def _brief(cell: object) -> object:
    """In the table, which is for seeing the trend, a long exact value gives way to its decimals."""
    if isinstance(cell, Term):
        cell = cell.raw if cell.arithmetic is FLOATS else cell.value
    if not isinstance(cell, sp.Expr | sp.MatrixBase):
        return cell
    numbers = [part for entry in entries(cell) for part in sp.preorder_traversal(entry) if part.is_Atom]
    length = sum(len(str(part.p)) + len(str(part.q)) if part.is_Rational else 2 for part in numbers)
    return each(to_float, cell) if length > _LONGEST_CELL * len(entries(cell)) else cell
