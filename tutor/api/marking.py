"""`tutor.grade` and `tutor.check`."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tutor.errors import FileError
from tutor.exercise.kinds import as_text
from tutor.exercise.loading import Source, load_all
from tutor.exercise.rules import Rules
from tutor.files.text import MEGABYTE, read_text
from tutor.grading import marking
from tutor.grading.answers import Answer, AnswerSheet, read_answers
from tutor.grading.marks import Marks
from tutor.locale import default_language
from tutor.render.data import mark_data, marks_data, number
from tutor.render.report import report_text


class Report:
    """One student's marks. `str` gives the text."""

    def __init__(self, marks: Marks, lang: str) -> None:
        self._marks = marks
        self._lang = lang

    @property
    def score(self) -> float:
        return number(self._marks.score)

    @property
    def max_score(self) -> float:
        return number(self._marks.max_score)

    def to_dict(self) -> dict[str, Any]:
        return marks_data(self._marks, self._lang)

    def __str__(self) -> str:
        return report_text(self._marks, self._lang)

    def __repr__(self) -> str:
        return f"<Report: {self.score} of {self.max_score}>"


@dataclass(frozen=True)
class Comparison:
    verdict: str
    read_as: str | None
    rounded: bool
    mistake: str | None
    feedback: str


def grade(exercise: Source, answers: str | os.PathLike[str] | Mapping[str, Any], /, **inputs: Any) -> Report:
    """Marks answers given as text, as the Path of a file, or as a mapping from names to values."""
    exercises = load_all(exercise, inputs)
    return Report(marking.mark_sheet(exercises, _sheet(answers)), exercises[0].language())


def _sheet(answers: str | os.PathLike[str] | Mapping[str, Any]) -> AnswerSheet:
    if isinstance(answers, Mapping):
        return AnswerSheet([Answer(str(name), as_text(value)) for name, value in answers.items() if value is not None])
    if isinstance(answers, str):
        if len(answers) > MEGABYTE:
            raise FileError("errors.too-large", file="answers", limit=1)
        return read_answers(answers)
    sheet = read_answers(read_text(Path(answers)))
    sheet.student = sheet.student or Path(answers).stem
    return sheet


def check(expected: Any, given: Any, /) -> Comparison:
    """Compares one answer with the right value under the marking rules."""
    data = mark_data(marking.check(as_text(expected), as_text(given), Rules()), default_language())
    return Comparison(*(data[key] for key in ("verdict", "read_as", "rounded", "mistake", "feedback")))
