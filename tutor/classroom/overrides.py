"""The teacher's decisions: a table of student, exercise, step, points and comment, which outlives any regrade."""

import os
from collections import defaultdict
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path

from tutor.answers.handed_in import role_of, words
from tutor.answers.names import names_of
from tutor.classroom.roster import Roster, Student
from tutor.errors import FileError, TutorError, excerpt, nearest
from tutor.exercise.assignment import Assignment, no_such_exercise, squeezed, variant_key
from tutor.exercise.rules import fraction
from tutor.files.tables import Row, read_table
from tutor.grading.marks import Marks, total_of
from tutor.locale import Message

_HEADINGS = {
    **{word: word for word in ("exercise", "step", "points", "comment", "file")},
    "esercizio": "exercise",
    "passo": "step",
    "punti": "points",
    "commento": "comment",
}
_IGNORE = ("ignore", "ignora")


@dataclass(frozen=True)
class Decision:
    """The points for a step; with no step, for an exercise; with neither, the mark in the gradebook."""

    row: int
    student: str
    exercise: str
    step: str
    points: Fraction
    comment: str


@dataclass
class Decided(Marks):
    """Marks with the points that the teacher has set for whole exercises, and under "" for everything."""

    fixed: dict[str, Fraction] = field(default_factory=dict)

    def of_exercise(self, id_: str) -> tuple[Fraction, Fraction]:
        """The points earned and those to be had."""
        marks = [mark for mark in self.marks if mark.exercise == id_]
        earned = self.fixed[id_] if id_ in self.fixed else total_of([mark.points for mark in marks])
        return earned, total_of([mark.worth for mark in marks])

    @property
    def score(self) -> Fraction:
        if "" in self.fixed:
            return self.fixed[""]
        return total_of(
            [mark.points for mark in self.marks if mark.exercise not in self.fixed] + [*self.fixed.values()]
        )


@dataclass
class Overrides:
    """`owners` says whose a file is, and `ignored` holds the files that are not to be marked."""

    decisions: dict[str, list[Decision]] = field(default_factory=lambda: defaultdict(list))
    owners: dict[str, str] = field(default_factory=dict)
    ignored: set[str] = field(default_factory=set)

    def concerning(self, student: Student) -> list[Decision]:
        handles = (
            {_handle(text) for text in (student.id, student.name, student.email) if text} if self.decisions else ()
        )
        return sorted((one for handle in handles for one in self.decisions.get(handle, ())), key=lambda one: one.row)

    def owner(self, source: str) -> str:
        return next((self.owners[tail] for tail in _tails(source) if tail in self.owners), "") if self.owners else ""

    def ignores(self, source: str) -> bool:
        return bool(self.ignored) and not self.ignored.isdisjoint(_tails(source))


def _tails(source: str) -> list[str]:
    """A file may be named with as many of its folders as it takes."""
    parts = _path(source).split("/")
    return ["/".join(parts[at:]) for at in range(len(parts))]


def _path(text: str) -> str:
    return os.path.normpath(text).replace("\\", "/")


def _handle(text: str) -> str:
    return " ".join(sorted(words(variant_key(text)))) or text


def read_overrides(path: Path, assignment: Assignment, roster: Roster | None) -> Overrides:
    """A row with no points decides nothing, so the review list can be filled in and handed back."""
    rows = read_table(path).rows
    header = next((row for row in rows if "points" in _columns(row)), Row(0, []))
    columns = _columns(header)
    if columns.keys().isdisjoint(("name", "id", "file")):
        raise FileError("classroom.overrides.no-header", file=str(path))
    overrides, seen = Overrides(), dict[tuple[str, str, str], Decision]()
    for row in rows:
        try:
            if row.cell(0).text.startswith("# ") or row.cells == header.cells:
                continue
            if len(row.cells) > len(header.cells):
                raise FileError("classroom.overrides.long-row")
            _add(overrides, row, columns, assignment, roster, seen)
        except TutorError as error:
            raise FileError("classroom.overrides.at", file=str(path), row=row.number, cause=error.message) from None
    return overrides


def _columns(row: Row) -> dict[str, int]:
    roles = (_HEADINGS.get(cell.text.casefold()) or role_of(cell.text) for cell in row.cells)
    return {role: at for at, role in enumerate(roles) if role}


def _add(
    overrides: Overrides,
    row: Row,
    columns: dict[str, int],
    assignment: Assignment,
    roster: Roster | None,
    seen: dict[tuple[str, str, str], Decision],
) -> None:
    name, id_, file, exercise, step, comment = (
        row.cell(columns.get(role)).text for role in ("name", "id", "file", "exercise", "step", "comment")
    )
    student, points = id_ or name, row.cell(columns["points"])
    if points.text.casefold() in _IGNORE:
        if not file:
            raise FileError("classroom.overrides.ignore-what")
        overrides.ignored.add(_path(file))
        return
    enrolled = (roster.matching(id_) or roster.matching(name)) if roster else []
    if file and len(enrolled) == 1:
        overrides.owners[_path(file)] = enrolled[0].key
    if not points.text:
        return
    if not student:
        raise FileError("classroom.overrides.no-student")
    if len(enrolled) > 1:
        raise FileError("classroom.overrides.namesakes", name=excerpt(student))
    if points.is_date:
        raise FileError("classroom.answers.date", date=excerpt(points.text))
    number = fraction(points.text if points.number is None else points.number, "points")
    decision = Decision(
        row.number, excerpt(student), *_place(exercise, step, assignment), number, excerpt(comment, 999)
    )
    handle = _handle(enrolled[0].key if enrolled else student)
    earlier = seen.setdefault((handle, decision.exercise, decision.step), decision)
    if earlier.points != decision.points:
        raise FileError("classroom.overrides.twice", row=earlier.row)
    overrides.decisions[handle].append(decision)


def _place(exercise: str, step: str, assignment: Assignment) -> tuple[str, str]:
    """The exercise and the step as the assignment spells them."""
    exercises = {squeezed(one.id): one for one in assignment.exercises()}
    if not exercise and not step:
        return "", ""
    chosen = exercises.get(squeezed(exercise)) if exercise or len(exercises) > 1 else next(iter(exercises.values()))
    if chosen is None:
        raise no_such_exercise(exercise, assignment.ids)
    name = names_of(chosen.method).step(step) if step else ""
    if name is None:
        raise FileError("classroom.overrides.unknown-step", step=excerpt(step), hint=nearest(step, chosen.points))
    return chosen.id, name


def decide(marks: Marks, decisions: list[Decision], total: Fraction | None) -> tuple[Decided, list[Decision]]:
    """The marks with the decisions in force, and those that name no asked step or give more than there is to earn."""
    decided, unfit = Decided(marks.student, list(marks.marks), list(marks.warnings)), []
    places = {(mark.exercise, mark.name): at for at, mark in enumerate(marks.marks) if mark.asked} if decisions else {}
    for decision in decisions:
        at, points = places.get((decision.exercise, decision.step)), decision.points
        comment = f" {decision.comment}" if decision.comment else ""
        if at is not None and points <= (mark := decided.marks[at]).worth:
            verdict = "correct" if points == mark.worth else "incorrect"
            feedback = [Message("classroom.overrides.step-decided", comment=comment)]
            decided.marks[at] = replace(mark, points=points, verdict=verdict, mistake=None, feedback=feedback)
        elif not decision.step and decision.exercise and points <= decided.of_exercise(decision.exercise)[1]:
            decided.fixed[decision.exercise] = points
            decided.warnings.append(Message("classroom.overrides.part-decided", id=decision.exercise, comment=comment))
        elif not decision.exercise and points <= (total or marks.max_score):
            decided.fixed[""] = points * marks.max_score / total if total else points
            decided.warnings.append(Message("classroom.overrides.all-decided", comment=comment))
        else:
            unfit.append(decision)
    return decided, unfit
