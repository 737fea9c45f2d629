"""Marks one submission: reads its files, finds its student, applies the teacher's decisions, and raises queries."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from tutor.answers.containers import read_file
from tutor.answers.handed_in import Script
from tutor.answers.tabular import ClassTable
from tutor.answers.vocabulary import Vocabulary
from tutor.classroom.overrides import Decided, Decision, Overrides, decide
from tutor.classroom.results import Query, Result, Scored
from tutor.classroom.roster import Roster, Student
from tutor.classroom.submissions import Submission
from tutor.errors import TutorError, excerpt, nearest
from tutor.exercise.assignment import Assignment, variant_key
from tutor.exercise.model import Exercise
from tutor.grading.marking import mark_sheet
from tutor.grading.marks import REVIEWED, Mark
from tutor.locale import Message
from tutor.worksheet.method import Method

Presenter = Callable[[Result, Decided, list[Exercise]], dict[str, str]]
"""Writes a marked submission's documents. It is sent to the workers, so it must be fit to pickle."""
_COMMON = "classroom.common-variant"


@dataclass
class Marker:
    assignment: Assignment
    lang: str
    present: Presenter
    roster: Roster | None = None
    overrides: Overrides = field(default_factory=Overrides)

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary(self.assignment)

    def mark(self, submission: Submission) -> Result:
        """Raises `ClassTable` if the submission turns out to be one."""
        script, is_read = read_submission(submission, self.vocabulary)
        return self.mark_script(submission, script, is_read)

    def unread(self, submission: Submission, cause: Message) -> Result:
        about = submission.script.about if submission.script else {}
        return self.mark_script(submission, Script(about=about, doubts=[cause]), is_read=False)

    def absent(self, student: Student) -> Result:
        """The teacher may have given a mark for work handed in some other way."""
        result = Result(student, "", "absent")
        if decisions := self.overrides.concerning(student):
            self._score(result, Script(), student.key, decisions)
        return result

    def mark_script(self, submission: Submission, script: Script, is_read: bool) -> Result:
        student, doubt = self._identify(submission, script)
        result = Result(student, submission.source, "unknown" if doubt else "marked")
        variant = script.about.get("variant")
        if self.roster and not doubt:
            if variant and variant_key(variant) != student.key and self.assignment.is_personal:
                script.doubts.append(Message("classroom.review.other-variant", variant=variant))
            variant = student.key
        elif self.assignment.student:
            variant = self.assignment.student
        elif variant is None and self.assignment.is_personal and not self.roster:
            script.sheet.warnings.append(Message(_COMMON))
        decisions = self.overrides.concerning(student)
        result.queries = [Query(message.text(self.lang)) for message in script.doubts]
        if (is_read and not (doubt and self.assignment.is_personal and variant is None)) or decisions:
            self._score(result, script, variant, decisions)
        if not is_read and not decisions:
            result.standing = "unread"
        if doubt:
            result.queries.insert(0, Query(doubt.text(self.lang)))
        return result

    def _identify(self, submission: Submission, script: Script) -> tuple[Student, Message | None]:
        """A platform's word wins, then what the file says, then its name. With a roster, also why none fits."""
        about = script.about
        name = submission.name or script.name or about.get("email") or about.get("id") or submission.guesses[0]
        id_ = next(iter(submission.ids), "") or submission.account or about.get("id", "")
        student = Student(excerpt(name, 200), id_, about.get("email", ""), submission.account)
        if self.roster is None:
            return student, None
        candidates = self._candidates(self.roster, submission, script)
        if len(candidates) != 1 and (owner := self.overrides.owner(submission.source)):
            candidates = self.roster.matching(owner)
        if len(candidates) == 1:
            (one,) = candidates
            return Student(one.name, one.id, one.email, submission.account or one.account), None
        if candidates:
            return student, Message("classroom.review.namesakes", names=[one.label for one in candidates])
        hint = nearest(student.name, [one.name for one in self.roster.students])
        return student, Message("classroom.review.unknown", name=student.name, hint=hint)

    @staticmethod
    def _candidates(roster: Roster, submission: Submission, script: Script) -> list[Student]:
        """Each clue narrows those before it. What a student writes never moves the work to a name that the platform
        did not give, and clues of the student's own that contradict each other leave all whom they name."""
        about = script.about
        written = [roster.matching(text) for text in (about.get("id"), about.get("email"), script.name) if text]
        hints = [roster.matching(text) for text in (about.get("variant"), *submission.guesses) if text]
        platform = [*map(roster.matching, submission.ids), roster.with_account(submission.account)]
        if submission.name:
            platform.append(roster.matching(submission.name))
            if not any(platform):
                return []
            hints.append(roster.matching(submission.account))
        elif not any(platform) and any(written):
            agreed = [one for one in next(filter(None, written)) if all(one in clue for clue in written if clue)]
            if not agreed:
                return list(dict.fromkeys(one for clue in written for one in clue))
        candidates: list[Student] = []
        for clue in (*platform, *written, *hints):
            candidates = [one for one in candidates if one in clue] or candidates or clue
        return candidates

    def _score(self, result: Result, script: Script, variant: str | None, decisions: list[Decision]) -> None:
        exercises = self.assignment.exercises(variant)
        script.sheet.student = result.student.name
        found = mark_sheet(exercises, script.sheet)
        marks, unfit = decide(found, decisions, self.assignment.total)
        result.score, result.max_score = marks.score, marks.max_score
        result.by_exercise = {one.id: float(marks.of_exercise(one.id)[0]) for one in exercises}
        methods = {exercise.id: exercise.method for exercise in exercises}
        result.steps = [
            _scored(methods[m.exercise], self.lang, m.exercise, m.name, m.verdict, float(m.points), m.mistake)
            for m in marks.marks
            if m.asked
        ]
        if "" in marks.fixed or marks.fixed.keys() == methods.keys():
            result.queries = []
        else:
            result.queries += self._queries(
                marks, [w for w in found.warnings if w.key != _COMMON], has_doubts=bool(result.queries)
            )
        result.queries += [Query(Message("classroom.review.unfit", row=one.row).text(self.lang)) for one in unfit]
        result.decisions = tuple(decision.row for decision in decisions)
        marks.warnings += script.doubts
        result.documents = self.present(result, marks, exercises)

    def _queries(self, marks: Decided, warnings: list[Message], has_doubts: bool) -> Iterator[Query]:
        """A line that was passed over matters only where an answer is missing: it may be that answer."""
        open_marks = [mark for mark in marks.marks if mark.exercise not in marks.fixed]
        for mark in open_marks:
            if mark.verdict in REVIEWED and mark.asked:
                yield Query(self._reason(mark), mark.exercise, mark.name, mark.given or "", float(mark.worth))
        missing = [mark.name for mark in open_marks if mark.verdict == "missing"]
        if missing and warnings:
            lines = " ".join(warning.text(self.lang) for warning in warnings[:3]) + " ..." * (len(warnings) > 3)
            yield Query(Message("classroom.review.passed-over", count=len(missing), lines=lines).text(self.lang))
        elif missing and len(missing) == len(marks.marks) and not has_doubts:
            yield Query(Message("classroom.review.blank").text(self.lang))

    def _reason(self, mark: Mark) -> str:
        return " ".join(sentence.text(self.lang) for sentence in mark.feedback)


@lru_cache(maxsize=4096)
def _scored(method: Method, lang: str, id_: str, step: str, verdict: str, points: float, mistake: str | None) -> Scored:
    """Most of a class's are alike, and one object is pickled once."""
    return Scored(id_, step, verdict, points, mistake, method.meaning("slip", mistake).text(lang) if mistake else "")


def read_submission(submission: Submission, vocabulary: Vocabulary) -> tuple[Script, bool]:
    """All its files as one script, and whether any of them could be read. The others become doubts."""
    if submission.script:
        return submission.script, True
    script, is_read = Script(), False
    for name, content in submission.contents:
        try:
            if isinstance(content, Message):
                raise TutorError(content)
            part = read_file(content, name, vocabulary)
            script.add(part)
            is_read = is_read or bool(part.sheet.answers) or not part.doubts
        except TutorError as error:
            if isinstance(error, ClassTable) and submission.may_be_class_table:
                raise
            script.doubts.append(error.message)
    return script, is_read
