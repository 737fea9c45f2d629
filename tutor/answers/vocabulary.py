"""The names that an assignment's answers can have, for readers that must tell them from other text."""

import re
from functools import lru_cache

from tutor.answers.handed_in import Script, role_of
from tutor.answers.lines import Answer, AnswerSheet, read_answers
from tutor.answers.names import names_of
from tutor.exercise.assignment import Assignment, squeezed

_TITLED = re.compile(r"(?:exercise|esercizio|question|domanda|problema?)(.+)")


class Vocabulary:
    def __init__(self, assignment: Assignment) -> None:
        self._names = {exercise.id: names_of(exercise.method) for exercise in assignment.exercises()}
        self._ids = {squeezed(id_): id_ for id_ in self._names}
        self._asked = {(exercise.id, name) for exercise in assignment.exercises() for name in exercise.points}
        self.role = lru_cache(4096)(self._role)
        self.heading = lru_cache(4096)(self._heading)

    def exercise(self, text: str) -> str | None:
        """The id that a heading or a file's name stands for: `q1`, `Q 1`, `Exercise q1`."""
        text = squeezed(text)
        titled = _TITLED.fullmatch(text)
        return self._ids.get(text) or (self._ids.get(titled[1]) if titled else None)

    def is_step(self, name: str, exercise: str | None = None) -> bool:
        return any(names.step(name) for id_, names in self._names.items() if exercise in (None, id_))

    def covers(self, labels: list[str]) -> bool:
        """Whether every asked step has one of these labels."""
        headings = list(filter(None, map(self.heading, labels)))
        named = {
            (id_, names.step(name))
            for id_, names in self._names.items()
            for own, name in headings
            if own in (None, id_)
        }
        return self._asked <= named

    def read(self, text: str) -> Script:
        """A plain answer file."""
        sheet = read_answers(text)
        script = Script(AnswerSheet(warnings=sheet.warnings))
        script.note("name", sheet.student or "")
        for answer in sheet.answers:
            self.enter(script, answer)
        return script

    def enter(self, script: Script, answer: Answer) -> None:
        """Adds a named value to the script, as an answer or as a fact about its author."""
        if role := self.role(answer.name):
            script.note(role, answer.text)
            return
        section, name = self.heading(answer.name) or (None, answer.name)
        section = section or (answer.section and (self.exercise(answer.section) or answer.section))
        is_same = (section, name) == (answer.section, answer.name)
        script.sheet.answers.append(answer if is_same else answer._replace(name=name, section=section))

    def _role(self, label: str) -> str | None:
        """What the label says of the student, unless it is a step's name."""
        role = role_of(label)
        return role if role and not self.is_step(label) else None

    def _heading(self, text: str) -> tuple[str | None, str] | None:
        """The exercise and the step that a label names: `d_0`, `q1.d_0`, `[q1] d_0`, `d_0 (a vector)`."""
        text = text[:200].strip(" =:")
        for label in (text, re.split(r"\s+[-–(\[]|\s*[=\n]", text, maxsplit=1)[0]):
            if self.is_step(label):
                return None, label
            for gap in re.finditer(r"[\s.:/\]_-]+", label):
                exercise = self.exercise(label[: gap.start()].lstrip("["))
                if exercise and self.is_step(label[gap.end() :], exercise):
                    return exercise, label[gap.end() :]
        return None
