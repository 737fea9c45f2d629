"""The work of `grade`: checks what is asked, has the class marked, and writes each output."""

import codecs
import os
import sys
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from tutor.classroom.batch import mark_class
from tutor.classroom.document_store import DocumentStore
from tutor.classroom.gradebooks import Worksheet
from tutor.classroom.marker import Marker
from tutor.classroom.overrides import Overrides, read_overrides
from tutor.classroom.results import Outcome
from tutor.classroom.roster import read_roster
from tutor.classroom.submissions import Collector, Submission, as_one, gradescope_identity
from tutor.cli.console import emit, has_unicode
from tutor.cli.progress import progress_bar
from tutor.errors import FileError
from tutor.exercise.assignment import load_assignment
from tutor.files.escaping import csv_text, file_names
from tutor.files.text import refuse_inputs, write_whole, writing
from tutor.locale import Message
from tutor.render import formats
from tutor.render.documents import text
from tutor.render.teaching import gradebook
from tutor.render.teaching.marked import Presentation
from tutor.render.teaching.report import points_text
from tutor.render.teaching.summary import summary_page


@dataclass
class Request:
    """The command's arguments. A worker that does not inherit the marker makes its own from them."""

    name: str
    paths: list[str]
    settings: dict[str, Any]
    kind: str | None
    output: Path | None
    reveal: bool
    roster: Path | None
    feedback: Path | None
    review: Path | None
    overrides: Path | None
    fill: Path | None
    jobs: int | None
    lang: str | None

    def __post_init__(self) -> None:
        default = "csv" if self.fill and not self.output else None
        self.format = self.kind or default or formats.format_of(self.output, ("text", "json", "csv", "xlsx", "html"))
        self.unicode = has_unicode(self.output)
        if self.fill and self.format != "csv":
            raise FileError("classroom.fill.csv-only")
        if self.format == "xlsx" and not self.output and sys.stdout.isatty():
            raise FileError("classroom.needs-output", format=self.format)
        if self.review and self.output and self.review.resolve() == self.output.resolve():
            raise FileError("classroom.same-output", file=str(self.review))
        self.review_format = self.review and formats.format_of(self.review, ("csv", "xlsx"))
        if not any(path == "-" or os.path.exists(path) for path in self.paths):
            raise FileError("errors.no-file", file=self.paths[0])

    def marker(self) -> Marker:
        assignment = load_assignment(self.name, self.settings)
        for exercise in assignment.exercises():
            exercise.points  # noqa: B018 - a bad exercise is refused before anything is marked
        lang = assignment.language(self.lang)
        kinds = {self.format, "html" if self.feedback else "csv"} - {"csv", "xlsx"}
        present = Presentation(tuple(kinds), assignment.title(lang), assignment.total, lang, self.reveal, self.unicode)
        roster = read_roster(self.roster) if self.roster else None
        overrides = read_overrides(self.overrides, assignment, roster) if self.overrides else Overrides()
        return Marker(assignment, lang, present, roster, overrides)

    def run(self) -> int:
        marker = self.marker()
        worksheet = Worksheet(self.fill) if self.fill else None
        submissions, inputs = self._submissions(marker)
        refuse_inputs(filter(None, (self.output, self.review)), inputs)
        with closing(DocumentStore()) as store:
            with progress_bar(Message("classroom.marking").text(marker.lang)) as progress:
                outcome = mark_class(marker, self.marker, submissions, self.jobs, store, progress)
            if self.format == "gradescope":
                outcome.results = [result for result in outcome.results if result.standing != "absent"]
            self._write_marks(outcome, store, marker, worksheet)
            if self.feedback:
                _write_feedback(self.feedback, outcome, store, marker, inputs)
        if self.review_format == "xlsx":
            emit(gradebook.workbook({"review": gradebook.review_rows(outcome)}), self.review)
        elif self.review:
            _write_csv(csv_text(gradebook.review_rows(outcome)), self.review)
        self._tell(outcome, marker.lang)
        return int(any(result.standing == "unread" for result in outcome.results))

    def _submissions(self, marker: Marker) -> tuple[list[Submission], list[Path]]:
        """What is to be marked, and every file that is read."""
        own = [Path(self.name), *marker.assignment.sources(), *filter(None, (self.roster, self.overrides, self.fill))]
        collector = Collector(marker.vocabulary, marker.roster, [*own, *filter(None, [self.feedback])])
        submissions = collector.collect(self.paths)
        if self.format == "gradescope" and [Path(path).absolute().name for path in self.paths] == ["submission"]:
            submissions = [gradescope_identity(as_one(submissions, self.paths[0]))]
        return submissions, [*own, *map(Path, [*self.paths, *collector.files])]

    def _write_marks(self, outcome: Outcome, store: DocumentStore, marker: Marker, worksheet: Worksheet | None) -> None:
        assert isinstance(marker.present, Presentation)
        if worksheet:
            rows = worksheet.fill(outcome, marker.lang, lambda points: points_text(points, "en"))
            _write_csv(csv_text(rows, worksheet.delimiter), self.output)
        elif self.format == "csv":
            _write_csv(csv_text(gradebook.gradebook_rows(outcome)), self.output)
        elif self.format == "xlsx":
            emit(gradebook.workbook(gradebook.gradebook_sheets(outcome, marker.lang)), self.output)
        elif self.output:
            with writing(self.output) as file:
                file.writelines(piece.encode() for piece in marker.present.whole(self.format, outcome, store))
        else:
            for piece in marker.present.whole(self.format, outcome, store):
                emit(piece.encode() if self.format == "html" else piece)

    def _tell(self, outcome: Outcome, lang: str) -> None:
        """The summary goes to standard error, unless it has just been printed or would only repeat a report."""
        results = outcome.results
        if len(results) == 1 and results[0].score is None:
            for query in results[0].queries:
                click.echo(text.printable(Message("cli.error", text=query.reason).text(lang)), err=True)
            return
        is_shown = self.format == "text" and not self.output
        has_queries = any(not query.step or not is_shown for _, query in outcome.queries())
        if (not is_shown) if len(results) > 1 else has_queries:
            summary = summary_page(outcome, lang, steps=len(results) > 1)
            click.echo(text.render(summary, has_unicode()), nl=False, err=True)


def _write_csv(table: str, output: Path | None) -> None:
    """Excel reads accents in a file only after a byte-order mark."""
    emit(codecs.BOM_UTF8 * bool(output and not table.isascii()) + table.encode(), output)


def _write_feedback(folder: Path, outcome: Outcome, store: DocumentStore, marker: Marker, inputs: list[Path]) -> None:
    assert isinstance(marker.present, Presentation)
    results = [result for result in outcome.results if result.standing != "absent" or result.decisions]
    paths = [folder / f"{name}.html" for name in file_names(result.student.label for result in results)]
    refuse_inputs(paths, inputs)
    for result, path in zip(results, paths, strict=True):
        write_whole(path, marker.present.page(result, store))
