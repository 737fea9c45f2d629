"""Several runs on one problem, as a page and as JSON."""

from collections.abc import Sequence
from typing import Any

from tutor.exercise.comparing import Run
from tutor.locale import Message
from tutor.notation.plain import plain
from tutor.notation.typeset import Style
from tutor.render.data import FORMAT
from tutor.render.page import Page
from tutor.worksheet.figures import Graph, Label, Series
from tutor.worksheet.loop import ERROR
from tutor.worksheet.records import Block, Heading, Math, Paragraph, Picture, Table

_MOST_DRAWN = 1000


def comparison_data(runs: Sequence[Run]) -> dict[str, Any]:
    return {"format": FORMAT, "exercise": runs[0].exercise.id, "runs": list(map(_run_data, runs))}


def _run_data(run: Run) -> dict[str, Any]:
    results = {key: x if x is None or isinstance(x, int) else plain(x) for key, x in run.results.items()}
    return {"label": run.label, "method": run.exercise.method.name, "status": run.work.status, **results}


def comparison_page(runs: Sequence[Run], style: Style) -> Page:
    first = runs[0].exercise
    blocks: list[Any] = [Heading(Message("comparing.title")), _length(runs), *_outcomes(runs)]
    if any(run.column(ERROR) for run in runs):
        blocks += _errors(runs)
    measures = {run.history.measure for run in runs}
    label = Math(measures.pop()) if len(measures) == 1 else Message("comparing.measure")
    blocks += _picture(runs, None, Message("common.figure.convergence"), label)
    blocks += _picture(runs, ERROR, Message("comparing.figure.errors"), Message("comparing.error"))
    return Page(first.text("title", style.lang) or Message("comparing.title").text(style.lang), blocks, style)


def _length(runs: Sequence[Run]) -> Paragraph:
    lengths = {(None if (t := run.given.tolerance) is None else float(t), run.limit) for run in runs}
    if len(lengths) > 1:
        return Paragraph(Message("comparing.own-lengths"))
    tolerance, limit = lengths.pop()
    key = "comparing.by-hand" if tolerance is None else "comparing.to-tolerance"
    return Paragraph(Message(key, tolerance=tolerance, limit=limit))


def _outcomes(runs: Sequence[Run]) -> list[Block]:
    measures = {run.history.measure for run in runs if run.history}
    measure = Math(measures.pop()) if len(measures) == 1 else Message("comparing.measure")
    columns = {"iterations": Math("k"), "f_final": Math("f"), "measure": measure}
    columns = {key: heading for key, heading in columns.items() if any(r.results[key] is not None for r in runs)}
    rows = [[run.label, _status(run), *(_cell(run.results[key], key) for key in columns)] for run in runs]
    header = [Message("comparing.method"), Message("comparing.outcome"), *columns.values()]
    reasons = [Paragraph(Message("comparing.reason", label=run.label, reason=run.reason)) for run in runs if run.reason]
    return [Table(header, rows), *reasons]


def _status(run: Run) -> Message:
    """The two usual ones in a word, to leave the table room."""
    status = run.work.status
    return Message(f"comparing.{status}" if status in ("converged", "max-iterations") else f"common.status.{status}")


def _errors(runs: Sequence[Run]) -> list[Block]:
    is_noisy = any(run.stopped for run in runs)
    columns: dict[str, Any] = {"error_final": Message("comparing.last")}
    if is_noisy:
        columns |= {"error_min": Message("comparing.least"), "iteration_min": Math("k")}
        columns |= {"error_discrepancy": Message("comparing.discrepancy"), "iteration_discrepancy": Math("k")}
    rows = [[run.label, *(_cell(run.results.get(key), key) for key in columns)] for run in runs]
    return [
        Paragraph(Message("comparing.noisy-errors" if is_noisy else "comparing.errors")),
        Table([Message("comparing.method"), *columns.values()], rows),
    ]


def _cell(value: float | None, key: str) -> Any:
    """Three digits tell methods apart, except in f, which they all bring to much the same value."""
    if value is None or isinstance(value, int):
        return Math("-") if value is None else value
    return float(f"{value:.{6 if key == 'f_final' and abs(value) > 1e-4 else 3}g}")


def _picture(runs: Sequence[Run], heading: str | None, caption: Message, label: Label) -> list[Block]:
    series = []
    for run in runs:
        points = [point for point in run.column(heading or run.history.measure) if point[1] >= 0]
        if len(points) > _MOST_DRAWN:
            points = [*points[: -1 : len(points) // _MOST_DRAWN + 1], points[-1]]
        if points:
            name = Message("common.text", text=run.label)
            series.append(Series(name, points, "path" if len(points) < 40 else "line"))
    return [Picture(Graph(caption, Math("k"), label, series=series, log=True))] if series else []
