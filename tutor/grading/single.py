"""One comparison, with no exercise around it."""

from fractions import Fraction

from tutor.answers.lines import parts_that_count
from tutor.errors import ExerciseError, Unreadable
from tutor.exercise.rules import Rules
from tutor.grading import feedback
from tutor.grading.comparison import compare
from tutor.grading.marks import Mark
from tutor.grading.slips import name_slip
from tutor.grading.written import read_answer
from tutor.locale import Message
from tutor.notation.reading import Reading, read
from tutor.worksheet.records import Step
from tutor.worksheet.terms import Term

_RULES = Rules()
_USUAL_LETTERS = frozenset("xyz")
_VERDICTS = {True: "correct", False: "incorrect", None: "undecided"}


class Single:
    """The expected value is exact, whatever decimals it is written with."""

    def __init__(self, expected: str, given: str) -> None:
        try:
            self.step = Step("", Term(read(expected, known=_USUAL_LETTERS).value))
        except Unreadable as error:
            raise ExerciseError("marking.bad-expected", cause=error.message) from None
        self.given = given
        self.reading: Reading | None = None
        self.verdict, self.refusal = "missing", Message("marking.missing")
        try:
            if parts_that_count(given):
                self.reading = read_answer(given, self.step)
                self.match = compare(self.step.value, self.reading, _RULES)
                self.verdict = _VERDICTS[self.match.equal]
        except Unreadable as error:
            self.verdict, self.refusal = "unreadable", error.message

    def mark(self) -> Mark:
        mark = Mark("", "", self.verdict, True, Fraction(1), self.step.value, given=self.given, feedback=[self.refusal])
        if self.reading is None:
            return mark
        mark.read_as = self.reading.value
        if self.match.equal:
            mark.points, mark.rounded = mark.worth, self.match.rounded
            mark.feedback = [Message("marking.correct-rounded" if mark.rounded else "marking.correct")]
        elif self.match.equal is None:
            mark.feedback = [Message("marking.undecided")]
        else:
            mark.mistake = name_slip(self.step, self.reading, _RULES)
            mark.feedback = feedback.on_wrong(None, self.step, self.reading, self.match, mark.mistake)
        return mark
