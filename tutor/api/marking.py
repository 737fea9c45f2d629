"""`tutor.grade`."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tutor.answers import containers
from tutor.answers.handed_in import Script
from tutor.answers.vocabulary import Vocabulary
from tutor.errors import FileError
from tutor.exercise.assignment import load_assignment
from tutor.exercise.model import Exercise
from tutor.exercise.sources import Source
from tutor.files.text import MEGABYTE, read_bytes
from tutor.grading import marking
from tutor.grading.marks import Marks
from tutor.render.data import marks_data, number
from tutor.render.teaching.report import report_text


class Report:
    """One student's marks. `str` gives the text."""

    def __init__(self, marks: Marks, exercises: list[Exercise], lang: str) -> None:
        self._marks = marks
        self._exercises = exercises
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

    def _repr_markdown_(self) -> str:
        """What a notebook shows."""
        from tutor.render.documents import markdown
        from tutor.render.teaching import feedback

        return markdown.render([feedback.feedback_page(self._marks, self._exercises, self._lang)])

    def __repr__(self) -> str:
        return f"<Report: {self.score} of {self.max_score}>"


def grade(exercise: Source, answers: str | os.PathLike[str] | Mapping[str, Any], /, **inputs: Any) -> Report:
    """Marks answers given as text, as the Path of a file, or as a mapping from names, or from exercises, to values."""
    assignment = load_assignment(exercise, inputs)
    script = _script(answers, Vocabulary(assignment))
    exercises = assignment.exercises(assignment.student or script.about.get("variant"))
    script.sheet.student = script.name or (Path(answers).stem if isinstance(answers, os.PathLike) else None)
    script.sheet.warnings += script.doubts
    return Report(marking.mark_sheet(exercises, script.sheet), exercises, assignment.language())


def _script(answers: str | os.PathLike[str] | Mapping[str, Any], vocabulary: Vocabulary) -> Script:
    if isinstance(answers, Mapping):
        return containers.from_mapping(answers, vocabulary)
    if isinstance(answers, os.PathLike):
        return containers.read_file(read_bytes(Path(answers)), Path(answers).name, vocabulary)
    if not isinstance(answers, str):
        raise FileError("classroom.answers.not-a-source", found=type(answers).__name__)
    if len(answers) > MEGABYTE:
        raise FileError("errors.too-large", file="answers", limit=1)
    return containers.from_text(answers.lstrip("\ufeff").replace("\r\n", "\n"), vocabulary)
