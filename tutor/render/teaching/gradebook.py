"""The gradebook and the review list as tables. Their headings are the same in every language."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import lru_cache
from io import BytesIO
from typing import Any

from tutor.classroom.results import Outcome
from tutor.errors import excerpt
from tutor.files.escaping import one_line
from tutor.locale import Message
from tutor.render.teaching import summary
from tutor.render.teaching.report import points_text


@lru_cache(maxsize=1024)
def rounded(points: Fraction | float | None) -> int | float | None:
    if points is None:
        return None
    text = points_text(points, "en")
    return float(text) if "." in text else int(text)


def gradebook_rows(outcome: Outcome) -> Iterator[list[Any]]:
    """The score is scaled to the total. The points of each exercise and step are not, and show how it came about."""
    steps = list(outcome.verdicts())
    exercises = list(dict.fromkeys(exercise for exercise, _ in steps))
    headings = [f"{exercise}.{name}" for exercise, name in steps]
    yield ["student", "id", "score", "max_score", "status", *exercises, *headings, "file", "review"]
    for result in outcome.results:
        earned = {(step.exercise, step.name): step.points for step in result.steps}
        yield [
            result.student.name,
            result.student.id,
            rounded(result.out_of(outcome.total)),
            rounded(outcome.total or result.max_score),
            result.status,
            *(rounded(result.by_exercise.get(exercise)) for exercise in exercises),
            *(rounded(earned.get(step)) for step in steps),
            result.source,
            " ".join(f"{query.step}: " * bool(query.step) + query.reason for query in result.queries),
        ]


def review_rows(outcome: Outcome) -> Iterator[list[Any]]:
    """With its points filled in, this is a file of overrides."""
    yield ["student", "id", "exercise", "step", "points", "max_points", "comment", "given", "reason", "file"]
    for result, query in outcome.queries():
        name, id_, source = (result.student.name, result.student.id, result.source) if result else ("", "", "")
        most = query.worth if query.step else (outcome.total or result.max_score) if result else None
        given = f"{query.step} = {excerpt(query.given, 1000)}" if query.step else ""
        yield [name, id_, query.exercise, query.step, None, rounded(most), None, given, query.reason, source]


def gradebook_sheets(outcome: Outcome, lang: str) -> dict[str, Iterable[list[Any]]]:
    overview = [[sentence] for sentence in summary.overview(outcome, lang)]
    sheets = {
        "marks": gradebook_rows(outcome),
        "summary": [*summary.step_rows(outcome, lang), [], *summary.slip_rows(outcome, lang), [], *overview],
        "review": review_rows(outcome),
    }
    return {Message(f"classroom.sheet.{name}").text(lang): rows for name, rows in sheets.items()}


def workbook(sheets: dict[str, Iterable[list[Any]]]) -> bytes:
    """Text is stored as text, so that none of it is ever a formula."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font

    book, bold, file = Workbook(write_only=True), Font(bold=True), BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "B2"
        sheet.sheet_format.defaultColWidth = 13
        sheet.column_dimensions["A"].width = 28
        for at, row in enumerate(rows):
            cells = [WriteOnlyCell(sheet, one_line(x)[:32_000]) if x and isinstance(x, str) else x for x in row]
            for cell in (cell for cell in cells if hasattr(cell, "data_type")):
                cell.data_type = "s"
                if at == 0:
                    cell.font = bold
            sheet.append(cells)
    book.save(file)
    return file.getvalue()
