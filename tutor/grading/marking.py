"""Marks a whole answer sheet, or reads one without marking it."""

from collections.abc import Sequence
from fractions import Fraction

from tutor.answers.lines import Answer, AnswerSheet
from tutor.errors import Unreadable, excerpt, nearest
from tutor.exercise.model import Exercise
from tutor.grading import feedback
from tutor.grading.examiner import Examiner
from tutor.grading.marks import Mark, Marks
from tutor.grading.written import Written, has_shape, on_line
from tutor.locale import Message
from tutor.notation.values import shape_of
from tutor.worksheet.records import Step


def mark_sheet(exercises: Sequence[Exercise], sheet: AnswerSheet) -> Marks:
    shares, warnings = _by_exercise(exercises, sheet)
    marks: list[Mark] = []
    for exercise in exercises:
        examiner = Examiner(exercise, Written(exercise, shares[exercise.id]))
        marks += examiner.marks()
        warnings += examiner.warnings
    return Marks(sheet.student, marks, warnings)


def read_sheet(exercises: Sequence[Exercise], sheet: AnswerSheet) -> Marks:
    """How each answer reads. The verdicts are read, missing and unreadable; nothing is compared."""
    shares, warnings = _by_exercise(exercises, sheet)
    marks: list[Mark] = []
    for exercise in exercises:
        written = Written(exercise, shares[exercise.id])
        steps = exercise.reference.steps.values()
        marks += [_as_read(exercise, written, s) for s in steps if s.name in written or s.name in exercise.points]
        warnings += written.warnings
    return Marks(sheet.student, marks, warnings)


def _as_read(exercise: Exercise, written: Written, step: Step) -> Mark:
    mark = Mark(exercise.id, step.name, "missing", step.name in exercise.points, Fraction(0), None)
    if step.name in written:
        mark.given, mark.line = written.answers[step.name][0].text, written.answers[step.name][0].line
        try:
            mark.verdict, mark.read_as = "read", written.reading(step)[1].value
        except Unreadable as error:
            mark.verdict, mark.feedback = "unreadable", [error.message]
            return mark
        if not has_shape(mark.read_as, step):
            wanted, found = (feedback.describe(shape_of(value), value) for value in (step.value, mark.read_as))
            mark.feedback = [Message("marking.wrong-shape", wanted=wanted, found=found)]
    return mark


def _by_exercise(exercises: Sequence[Exercise], sheet: AnswerSheet) -> tuple[dict[str, list[Answer]], list[Message]]:
    """Shares the answers out by section. A lone exercise takes them all, unless one section bears its name."""
    shares: dict[str, list[Answer]] = {exercise.id: [] for exercise in exercises}
    ids = {"".join(name.casefold().split()): name for name in shares}
    owners = {a.section: ids.get("".join(a.section.casefold().split())) for a in sheet.answers if a.section}
    warnings, reported = list(sheet.warnings), set()
    for answer in sheet.answers:
        owner = owners.get(answer.section or "")
        if owner is None and len(exercises) == 1 and not (answer.section and any(owners.values())):
            owner = exercises[0].id
        if owner is not None:
            shares[owner].append(answer)
        elif answer.section not in reported and answer.text:
            reported.add(answer.section)
            section = answer.section or ""
            key = "marking.unknown-section" if section else "marking.no-section"
            warnings.append(
                on_line(answer, Message(key, section=excerpt(section), ids=list(shares), hint=nearest(section, shares)))
            )
    return shares, warnings
