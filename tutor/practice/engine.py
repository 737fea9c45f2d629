"""One student's way through one exercise."""

from dataclasses import dataclass, field

from tutor.answers.lines import Answer, parts_that_count
from tutor.exercise.model import Exercise
from tutor.grading.examiner import Examiner
from tutor.grading.marks import Mark
from tutor.grading.written import Written, read_answer
from tutor.locale import Message
from tutor.notation.plain import plain
from tutor.notation.typeset import Style
from tutor.notation.values import Value
from tutor.practice.hints import Hint, hints
from tutor.worksheet.records import Step
from tutor.worksheet.terms import term


@dataclass
class Effort:
    """What one step took. `slips` are the explanations of the known slips that were made."""

    wrong: int = 0
    hints: int = 0
    shown: bool = False
    slips: list[Message] = field(default_factory=list)


class Practice:
    """Nothing but the calls made to it decides its state, so repeating them elsewhere restores it."""

    def __init__(self, exercise: Exercise, style: Style) -> None:
        self.exercise = exercise
        self.style = style
        self.efforts: dict[str, Effort] = {}
        self.settled: list[Step] = []
        """The steps that are behind the student, as the method gave them."""
        self._examiner = Examiner(exercise, Written(exercise))
        self._examiner.following = False  # a wrong answer is tried again, not carried on

    @property
    def remaining(self) -> list[Step]:
        """A free choice can change these."""
        done = {step.name for step in self.settled}
        return [
            s for name, s in self._examiner.right.steps.items() if name in self.exercise.points and name not in done
        ]

    @property
    def step(self) -> Step | None:
        """The step being asked; None at the end."""
        return next(iter(self.remaining), None)

    def _asked(self) -> tuple[Step, Effort]:
        step = self.remaining[0]
        return step, self.efforts.setdefault(step.name, Effort())

    def answer(self, text: str) -> Mark:
        """Marks an answer to the step being asked, and moves on if it is right. `name = value` is accepted too."""
        step, effort = self._asked()
        choices = self._examiner.right
        mark = self._mark(step, text)
        if mark.verdict == "correct":
            self.settled.append(step)
            if self._examiner.right is not choices:
                mark.feedback.append(Message("practice.followed"))
        elif mark.verdict == "incorrect":
            effort.wrong += 1
            effort.slips += mark.feedback[:1] if mark.mistake else []
        return mark

    def reading(self, text: str) -> Value | None:
        """How an answer to the step being asked would be read. Raises `Unreadable`."""
        step = self.step
        return read_answer(text, step, self._examiner.written.known).value if step and parts_that_count(text) else None

    def _mark(self, step: Step, text: str) -> Mark:
        answers = self._examiner.written.answers
        if parts_that_count(text):
            answers[step.name] = [Answer(step.name, text)]
        mark = self._examiner.mark(step)
        assert mark
        if mark.verdict != "correct":
            answers.pop(step.name, None)
        return mark

    def hint(self) -> Hint:
        """The next stage of help. The last one is the answer, and moves on."""
        step, effort = self._asked()
        stages = self._hints(step)
        if effort.hints >= len(stages) - 1:
            return self.skip()
        effort.hints += 1
        return stages[effort.hints - 1]

    def skip(self) -> Hint:
        """Shows the answer, and moves on from it."""
        step, effort = self._asked()
        shown = self._hints(step)[-1]
        effort.shown = True
        self._mark(step, plain(step.value))
        self.settled.append(step)
        return shown

    def _hints(self, step: Step) -> tuple[Hint, ...]:
        return hints(self.exercise, frozenset(self._examiner.trail.choices.items()), step.name, self.style)

    def summary(self) -> list[Message]:
        """How it went, and then a line for each step that needed help."""
        needed = {name: _details(effort) for name, effort in self.efforts.items() if _details(effort)}
        alone = sum(step.name not in needed for step in self.settled)
        lines = [Message("practice.summary.alone", count=alone, total=len(self.settled) + len(self.remaining))]
        for name, details in needed.items():
            lines.append(Message("practice.summary.step", name=name, details=details))
            lines += {slip.key: slip for slip in self.efforts[name].slips}.values()
        if self.remaining:
            lines.append(Message("practice.summary.left", names=[step.name for step in self.remaining]))
        return lines


def _details(effort: Effort) -> list[Message]:
    counts = {"tries": effort.wrong, "hints": effort.hints, "shown": effort.shown}
    return [Message(f"practice.summary.{key}", count=count) for key, count in counts.items() if count]


def response(mark: Mark) -> list[Message]:
    """What to tell the student about an answer."""
    read_as = [] if mark.read_as is None else [Message("practice.read-as", value=term(mark.read_as))]
    return [*read_as, *mark.feedback, *[Message("practice.again")] * (mark.verdict != "correct")]
