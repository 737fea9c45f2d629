"""Runs several iterative methods on the problem of one exercise."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from tutor.errors import ExerciseError, excerpt, nearest
from tutor.exercise import registry
from tutor.exercise.building import from_table
from tutor.exercise.model import Exercise
from tutor.exercise.sources import Source, locate
from tutor.locale import Message
from tutor.worksheet.iterating import LoopInputs
from tutor.worksheet.loop import ERROR, History
from tutor.worksheet.operations import is_zero
from tutor.worksheet.records import FINISHED, Paragraph, Work
from tutor.worksheet.terms import ZERO

DEFAULT_TOLERANCE = "1e-6"
_PROBLEM = ("subject_to", "tikhonov")
"""Inputs that no method may pass over, since without them it would run, but on another problem."""


@dataclass
class Run:
    """`label` is the method as the user wrote it. With noisy data `work` goes on past the discrepancy principle, and
    `stopped` is the run that ends by it."""

    label: str
    exercise: Exercise
    work: Work
    stopped: "Run | None" = None

    @property
    def history(self) -> History:
        return self.work.history if isinstance(self.work.history, History) else History("", "")

    def column(self, heading: str) -> list[tuple[int, float]]:
        return [(row["k"], float(row[heading])) for row in self.history if row.get(heading) is not None]

    @property
    def given(self) -> LoopInputs:
        assert isinstance(self.exercise.inputs, LoopInputs)
        return self.exercise.inputs

    @property
    def limit(self) -> int:
        return self.given.limit

    @property
    def reason(self) -> Message | None:
        """The lesson of a breakdown."""
        last = self.work.blocks[-1]
        return last.text if self.work.status not in FINISHED and isinstance(last, Paragraph) else None

    @cached_property
    def results(self) -> dict[str, float | None]:
        """Counts are whole, and what does not exist is None. The errors are there if the solution is known."""
        history, counted = self.history, self.work.steps.get("iterations")
        found: dict[str, float | None] = {"iterations": int(counted.value) if counted else history.done}
        for key, heading in (("f_final", history.value), ("measure", history.measure)):
            found[key] = column[-1][1] if (column := self.column(heading)) else None
        if errors := self.column(ERROR):
            k, least = min(errors, key=lambda point: point[1])
            found |= {"error_final": errors[-1][1], "error_min": least, "iteration_min": k}
        if self.stopped is not None:
            is_met = self.stopped.history.reason is not None
            k_met, error = self.stopped.column(ERROR)[-1] if is_met else (None, None)
            found |= {"error_discrepancy": error, "iteration_discrepancy": k_met}
        return found


def compare(source: Source, methods: Sequence[str], settings: Mapping[str, Any]) -> list[Run]:
    """A method is `name` or `name:key=value,key=value`. It takes those of the exercise's inputs that it knows."""
    name, _, table, folder = locate(source)
    wanted = [(label, *_split(label)) for label in methods]
    known = {key for _, method, _ in wanted for key in _keys(method)}
    unused = _keys(table["method"]) if isinstance(table.get("method"), str) else set()
    for key in [*settings, *(key for key in table if key not in {*unused, "method", "grading"})]:
        if key not in known:
            raise ExerciseError("comparing.unknown-key", key=excerpt(key), hint=nearest(key, known))
    runs = []
    for label, method, options in wanted:
        base, changes = ({key: part[key] for key in part if key in _keys(method)} for part in (table, settings))
        changes |= options
        if lost := [key for key in _PROBLEM if key in {*table, *settings} - _keys(method)]:
            raise ExerciseError("comparing.other-problem", method=method, key=lost[0])
        if not {"iterations", "tolerance"} & {*base, *changes}:
            base["tolerance"] = DEFAULT_TOLERANCE
        exercise = from_table(name, label, base | {"method": method}, folder, changes)
        runs.append(_run(label, exercise, folder))
    return runs


def _run(label: str, exercise: Exercise, folder: Path | None) -> Run:
    if is_zero(getattr(exercise.inputs, "noise", ZERO)):
        return Run(label, exercise, exercise.solve())
    free, stopped = (
        from_table(exercise.id, label, {**exercise.source, "discrepancy": tau}, folder, {})
        for tau in (None, exercise.source.get("discrepancy", 1))
    )
    return Run(label, free, free.solve(), Run(label, stopped, stopped.solve()))


def _split(label: str) -> tuple[str, dict[str, str]]:
    method, _, rest = label.partition(":")
    options = {}
    for word in re.split(r"[,:]\s*(?=[A-Za-z_]\w*\s*=)", rest) if rest.strip() else ():
        key, equals, value = word.partition("=")
        if not equals or key.strip() == "method":
            raise ExerciseError("comparing.not-an-option", word=excerpt(word))
        options[key.strip()] = value.strip()
    if "tolerance" not in _keys(method.strip()):
        raise ExerciseError("comparing.not-iterative", method=method)
    return method.strip(), options


def _keys(method: str) -> set[str]:
    inputs = registry.find(method).inputs
    return {"title", "statement", "lang", *(key for one in inputs for key in (one.name, *one.aliases))}
