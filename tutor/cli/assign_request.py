"""The work of `assign`: handouts and solutions, a question bank, or an autograder."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import click

from tutor.classroom.roster import Roster, Student
from tutor.cli.console import emit
from tutor.cli.documents import emit_pages
from tutor.cli.progress import progress_bar
from tutor.errors import FileError
from tutor.exercise.assignment import Assignment
from tutor.exercise.inputs import located
from tutor.exercise.model import Exercise
from tutor.files.escaping import file_names, one_line
from tutor.files.tables import TABLE_LIMIT
from tutor.files.text import read_bytes
from tutor.locale import Message
from tutor.render import formats
from tutor.render.teaching import handout
from tutor.render.teaching.template import template


@dataclass
class Setter:
    assignment: Assignment
    roster: Roster | None
    lang: str
    inputs: list[Path]

    def handouts(self, folder: Path, kind: str) -> None:
        """Nothing in the folder `students` holds an answer or the seed."""
        students = self.roster.students if self.roster else [Student(self.assignment.student)]
        names = list(file_names(student.label for student in students)) if self.roster else [""]
        is_personal = self.assignment.is_personal and self.roster is not None
        ending, title = formats.ENDINGS[kind][0], self.assignment.title(self.lang)
        papers = self._papers(students)
        if not is_personal:
            pages = handout.solution_pages("", papers[0], self.lang, formats.shows_pictures(kind))
            emit_pages(pages, kind, folder / "solutions" / f"solutions{ending}", inputs=self.inputs)
        with progress_bar(Message("classroom.writing").text(self.lang)) as progress:
            for done, (student, name, exercises) in enumerate(zip(students, names, papers, strict=True), 1):
                own = folder / "students" / name
                sheet = handout.sheet_page(title, student.label, exercises, self.lang)
                emit_pages([sheet], kind, own / f"sheet{ending}", inputs=self.inputs)
                emit(self._template(student, exercises), own / "answers.txt", self.inputs)
                for _, _, path in self.assignment.files():
                    emit(read_bytes(path, TABLE_LIMIT), own / path.name, self.inputs)
                if is_personal:
                    pages = handout.solution_pages(student.label, exercises, self.lang, pictures=False)
                    emit_pages(pages, kind, folder / "solutions" / f"{name}{ending}", inputs=self.inputs)
                progress(done, len(students))
        self._say(Message("classroom.written", students=folder / "students", solutions=folder / "solutions"))

    def question_bank(self, output: Path | None, count: int) -> None:
        from tutor.render.teaching.moodle import question_bank

        students = self.roster.students if self.roster else [Student(f"moodle {number}") for number in range(count)]
        variants: dict[str, dict[str, Exercise]] = {id_: {} for id_ in self.assignment.ids}
        for exercises in self._papers(students):
            for exercise in exercises:
                variants[exercise.id].setdefault(str(exercise.source), exercise)
        distinct = {id_: list(found.values()) for id_, found in variants.items()}
        bank, left_out = question_bank(self.assignment.title(self.lang), distinct, self.lang)
        for id_, steps in left_out.items():
            if steps:
                self._say(Message("classroom.moodle.left-out", id=id_, steps=steps))
        if 'type="cloze"' not in bank:
            raise FileError("classroom.moodle.nothing")
        emit(bank.encode(), output, self.inputs)

    def autograder(self, output: Path) -> None:
        from tutor.classroom.gradescope import bundle

        self._papers(self.roster.students if self.roster else [Student("")])
        emit(bundle(self.assignment, self.roster, self.lang), output, self.inputs)
        self._say(Message("classroom.bundled", file=output))

    def _papers(self, students: Sequence[Student]) -> list[list[Exercise]]:
        """Each student's exercises. All are solved first, so that a bad one stops everything."""
        papers: list[list[Exercise]] = []
        with progress_bar(Message("classroom.solving").text(self.lang)) as progress:
            for student in students:
                with located(student.label if self.roster and self.assignment.is_personal else ""):
                    papers.append(self.assignment.exercises(student.key))
                    for exercise in papers[-1]:
                        exercise.points  # noqa: B018
                progress(len(papers), len(students))
        return papers

    def _template(self, student: Student, exercises: list[Exercise]) -> str:
        about = {"student_id": student.id, "variant": student.key * self.assignment.is_personal}
        return template(exercises, self.lang, student.name, {key: text for key, text in about.items() if text})

    def _say(self, message: Message) -> None:
        click.echo(one_line(message.text(self.lang)), err=True)
