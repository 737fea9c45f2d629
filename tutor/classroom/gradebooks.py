"""Fills in the table that a platform gave out: Moodle's grading worksheet, or Canvas's gradebook."""

import re
from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path

from tutor.answers.handed_in import role_of
from tutor.classroom.results import Outcome, Query, Result
from tutor.classroom.roster import PARTICIPANT, Roster, Student
from tutor.errors import FileError, excerpt
from tutor.files.cells import Cell
from tutor.files.tables import read_table
from tutor.locale import Message

_GRADE = ("grade", "valutazione", "voto")
_COMMENT = re.compile(r"feedback|comment", re.IGNORECASE)

Spelling = Callable[[Fraction], str]
"""Writes points as text."""


class Worksheet:
    """Read before anything is marked, so that a wrong file is refused at once. Only marks and comments are changed."""

    def __init__(self, path: Path) -> None:
        table = read_table(path)
        self.name, self.delimiter = str(path), table.delimiter or ","
        rows = [[cell.text for cell in row.cells] for row in table.body()]
        width = max(map(len, rows), default=0)
        self.header, *self.rows = [row + [""] * (width - len(row)) for row in rows] or [[]]
        self.is_canvas = self.header[:2] == ["Student", "ID"] or self.header[:3] == ["LastName", "FirstName", "ID"]
        if not self.is_canvas:
            if not self.rows or width < 3 or not all(PARTICIPANT.fullmatch(row[0]) for row in self.rows):
                raise FileError("classroom.fill.unknown", file=self.name)
            self.column = self._moodle_column()

    def _moodle_column(self) -> int:
        """In any language the grade stands before the maximum, which is one number all the way down."""
        named = [at for at, heading in enumerate(self.header) if heading.casefold() in _GRADE]
        for at in named or reversed(range(2, len(self.header) - 1)):
            maxima = {Cell(row[at + 1]).number for row in self.rows if at + 1 < len(row)}
            if len(maxima) == 1 and (maxima.pop() or 0) > 0:
                return at
        raise FileError("classroom.fill.no-maximum", file=self.name)

    def fill(self, outcome: Outcome, lang: str, spell: Spelling) -> list[list[str]]:
        """Adds to the outcome a note for each mark that has no row to go in."""
        maximum = self._canvas_column(outcome, spell) if self.is_canvas else _number(self.rows[0][self.column + 1])
        students = {id(student): (student, row) for row in self.rows if (student := self._student(row))}
        roster = Roster([student for student, _ in students.values()])
        claims: dict[int, list[Result]] = defaultdict(list)
        for result in outcome.results:
            if len(found := _find(result.student, roster)) == 1:
                claims[id(found[0])].append(result)
            elif result.score is not None:
                note = Message("classroom.review.no-row", name=result.student.label, file=excerpt(self.name, 200))
                outcome.notes.append(Query(note.text(lang)))
        for key, results in claims.items():
            self._enter(students[key][1], results, maximum, lang, spell)
        return [self.header, *self.rows]

    def _enter(
        self, row: list[str], results: list[Result], maximum: Fraction | None, lang: str, spell: Spelling
    ) -> None:
        """No mark goes in where submissions disagree, or where a 0 is still in question."""
        results = [result for result in results if result.standing != "absent" or result.score is not None]
        scores = {result.out_of(maximum) for result in results}
        score = scores.pop() if len(scores) == 1 else None
        if score is None or (not score and any(result.queries for result in results)):
            return
        has_commas = self.delimiter == ";" if self.is_canvas else "," in row[self.column + 1]
        row[self.column] = spell(score).replace(".", "," if has_commas else ".")
        comment = next((at for at, text in enumerate(self.header) if at > self.column and _COMMENT.search(text)), None)
        if comment is not None and not self.is_canvas and not row[comment] and not results[0].decisions:
            slips = dict.fromkeys(f"{step.name}: {step.slip}" for step in results[0].steps if step.slip)
            row[comment] = " ".join([*slips, *[Message("classroom.provisional").text(lang)] * bool(results[0].queries)])

    def _canvas_column(self, outcome: Outcome, spell: Spelling) -> Fraction | None:
        """Finds or adds the column that bears the assignment's title, and gives the points that it is out of."""
        titles = [re.sub(r" \([0-9]+\)$", "", heading).casefold() for heading in self.header]
        title = outcome.title.casefold()
        self.column = titles.index(title) if title in titles else len(titles)
        if self.column == len(titles):
            self.header.append(outcome.title)
            self.rows = [[*row, ""] for row in self.rows]
        possible = next((row for row in self.rows if row[0] == "Points Possible"), None)
        if possible is None:
            self.rows.insert(0, possible := ["Points Possible"] + [""] * (len(self.header) - 1))
        most = max((result.max_score or 0 for result in outcome.results), default=0)
        maximum = _number(possible[self.column]) or outcome.total or Fraction(most)
        possible[self.column] = possible[self.column] if _number(possible[self.column]) else spell(maximum)
        return maximum

    def _student(self, row: list[str]) -> Student | None:
        about = {role_of(heading): text for heading, text in zip(self.header, row, strict=True)}
        if self.is_canvas:
            at = self.header.index("ID")
            name, account = " ".join(row[:at]), row[at]
        else:
            name, account = about.get("name", row[1]), re.sub(r"\D", "", row[0])
        id_ = about.get("id", "")
        return Student(name, id_ if id_ != account else "", about.get("email", ""), account) if account else None


def _number(text: str) -> Fraction | None:
    number = Cell(text).number
    return None if number is None else Fraction(number)


def _find(student: Student, roster: Roster) -> list[Student]:
    """A platform's number is not a university's, so it is matched with nothing else."""
    texts = (student.id if student.id != student.account else "", student.email, student.name)
    clues = (roster.with_account(student.account), *(roster.matching(text) for text in texts if text))
    return next(filter(None, clues), [])
