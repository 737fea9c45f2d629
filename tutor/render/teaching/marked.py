"""What `grade` writes: each student's documents, made where the marking is done, and then the whole class's output."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from tutor.classroom.document_store import DocumentStore
from tutor.classroom.overrides import Decided
from tutor.classroom.results import Outcome, Result
from tutor.exercise.model import Exercise
from tutor.grading.marks import Marks
from tutor.locale import Message
from tutor.notation.typeset import Style
from tutor.render.data import FORMAT, feedback_text, marks_data, number
from tutor.render.documents import html, text
from tutor.render.page import Page, Statement
from tutor.render.teaching.feedback import feedback_page
from tutor.render.teaching.report import points_text, report_text
from tutor.render.teaching.summary import summary_page


@dataclass(frozen=True)
class Presentation:
    """`kinds` are the documents wanted of each student: text, json, html or gradescope."""

    kinds: tuple[str, ...]
    title: str
    total: Fraction | None
    lang: str
    reveal: bool
    unicode: bool

    def __call__(self, result: Result, marks: Decided, exercises: list[Exercise]) -> dict[str, str]:
        return {kind: self._document(kind, result, marks, exercises) for kind in self.kinds}

    def _document(self, kind: str, result: Result, marks: Decided, exercises: list[Exercise]) -> str:
        if kind == "json":
            return self._json(marks_data(marks, self.lang, self.reveal))
        if kind == "gradescope":
            return self._json(self._gradescope(result, marks))
        closing = self._closing(result)
        if kind == "text":
            report = report_text(marks, self.lang, self.reveal, self.unicode)
            return report + "".join(f"{line}\n" for line in text.wrapped(text.printable(closing, self.unicode), 0))
        return html.render([feedback_page(marks, exercises, self.lang, self.reveal, self.title, closing)])

    def _json(self, data: dict[str, Any]) -> str:
        return json.dumps(data, ensure_ascii=not self.unicode)

    def _closing(self, result: Result) -> str:
        sentences = [Message("classroom.provisional")] * bool(result.queries)
        if self.total:
            score, total = (points_text(points or 0, self.lang) for points in (result.out_of(self.total), self.total))
            sentences.insert(0, Message("classroom.scaled", score=score, total=total))
        return " ".join(sentence.text(self.lang) for sentence in sentences)

    def _gradescope(self, result: Result, marks: Marks) -> dict[str, Any]:
        scale = self.total / result.max_score if self.total and result.max_score else 1
        tests = [
            {
                "name": f"{mark.exercise}: {mark.name}",
                "score": number(mark.points * scale),
                "max_score": number(mark.worth * scale),
                "status": "passed" if mark.points == mark.worth else "failed",
                "output": text.printable(feedback_text(mark, self.lang, self.reveal)),
                "output_format": "text",
                "visibility": "visible",
            }
            for mark in marks.marks
            if mark.asked
        ]
        lines = [self._closing(result), *(warning.text(self.lang) for warning in marks.warnings)]
        return {**_gradescope_heading(result, self.total, lines), "tests": tests}

    def page(self, result: Result, store: DocumentStore) -> str:
        """A student's feedback, or why there is none."""
        blocks = [Statement([Message("classroom.no-mark").text(self.lang)])]
        blocks += [Statement([query.reason]) for query in result.queries]
        title = f"{self.title}: {result.student.name}"
        return store.get(result, "html") or html.render([Page(title, list(blocks), Style(self.lang))])

    def whole(self, kind: str, outcome: Outcome, store: DocumentStore) -> Iterator[str]:
        """The output in one of the formats that are made of students' documents, piece by piece."""
        results = outcome.results
        if kind == "json":
            yield from (self._json_line(result, store) for result in results)
        elif kind == "gradescope":
            for result in results:
                unmarked = _gradescope_heading(result, self.total, [Message("classroom.no-mark").text(self.lang)])
                yield (store.get(result, kind) or self._json({**unmarked, "tests": []})) + "\n"
        elif kind == "html" and len(results) == 1:
            yield self.page(results[0], store)
        elif kind == "html":
            yield html.render([summary_page(outcome, self.lang, marks=True)])
        else:
            reports = filter(None, (store.get(result, kind) for result in results))
            yield from ("\n" * bool(at) + report for at, report in enumerate(reports))
            if len(results) > 1:
                yield "\n" + text.render(summary_page(outcome, self.lang, marks=True), self.unicode)

    def _json_line(self, result: Result, store: DocumentStore) -> str:
        """The report, with what became known only when the whole class had been marked."""
        reasons = [query.reason for query in result.queries]
        most = result.max_score and number(result.max_score)
        unmarked = {"student": result.student.name, "score": None, "max_score": most, "warnings": reasons, "steps": []}
        review = [{"exercise": q.exercise or None, "name": q.step or None, "reason": q.reason} for q in result.queries]
        rest = {"id": result.student.id or None, "file": result.source or None, "status": result.status}
        scaled, scaling = result.out_of(self.total), {}
        if self.total:
            scaling = {"scaled": None if scaled is None else number(scaled), "total": number(self.total)}
        report = store.get(result, "json") or self._json({"format": FORMAT, **unmarked})
        return f"{report[:-1]}, {self._json({**rest, **scaling, 'review': review})[1:]}\n"


def _gradescope_heading(result: Result, total: Fraction | None, lines: list[str]) -> dict[str, Any]:
    """Gradescope needs a score even where there is no mark; the text then says so."""
    lines = [*lines, *(query.reason for query in result.queries if not query.step)]
    output = "\n".join(map(text.printable, dict.fromkeys(filter(None, lines))))
    return {"score": number(result.out_of(total) or Fraction(0)), "output": output, "output_format": "text"}
