"""The class list, and which of its students a submission comes from."""

import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from tutor.answers.handed_in import full_name, role_of, words
from tutor.errors import FileError, excerpt
from tutor.exercise.assignment import variant_key
from tutor.files.tables import Row, read_table

PARTICIPANT = re.compile(r"[^\W\d]+ ?([0-9]+)")
"""The first cell of a row of Moodle's grading worksheet."""


@dataclass(frozen=True)
class Student:
    """`account` is the number that Moodle or Canvas has for the student."""

    name: str
    id: str = ""
    email: str = ""
    account: str = ""

    @property
    def key(self) -> str:
        """What the student's variants depend on."""
        return variant_key(self.id or self.name)

    @property
    def label(self) -> str:
        return f"{self.name} ({self.id})" if self.id and self.id != self.name else self.name


class Roster:
    def __init__(self, students: list[Student]) -> None:
        self.students = students
        self._index: dict[str, list[Student]] = defaultdict(list)
        for student in students:
            handles = (student.key, student.email.casefold(), student.account and f"#{student.account}")
            for handle in {*handles, *_spellings(student.name)} - {""}:
                self._index[handle].append(student)

    def matching(self, text: str) -> list[Student]:
        """Those whom an id, an email address or a name can mean. A name's words may come in any order."""
        handles = [variant_key(text), " ".join(sorted(words(text))), "".join(words(text))]
        found = [student for handle in handles for student in self._index.get(handle, ())]
        if not found and (both := re.fullmatch(r"(\D+?)[\s_(-]+(\w*\d\w*)\)?|(\w*\d\w*)[\s_-]+(\D+)", text[:200])):
            name, id_ = both[1] or both[4], variant_key(both[2] or both[3])
            found = [one for one in self._index.get(id_, ()) if set(words(name)) <= set(words(one.name))]
        return list(dict.fromkeys(found))

    def with_account(self, account: str) -> list[Student]:
        return self._index.get(f"#{account}", []) if account else []


def _spellings(name: str) -> set[str]:
    """With its words sorted, and run together from each of them on, as Canvas does with the surname first."""
    found = {" ".join(sorted(words(name)))}
    for parts in (words(name), re.sub(r"[^a-z ]", "", name.lower()).split()):
        found |= {"".join(parts[at:] + parts[:at]) for at in range(min(len(parts), 8))}
    return found


def read_roster(path: Path) -> Roster:
    """Columns are known by their headings. Without any, they are the name and the id."""
    table = read_table(path)
    header = next((row for row in table.head()[:10] if _is_header(row, table.head())), None)
    rows = [row for row in table.body() if header is None or (row.number > header.number and row.cells != header.cells)]
    roles = _roles(header) if header else _guessed_roles(rows, str(path))
    headings = [cell.text for cell in header.cells] if header else []
    is_canvas = headings[:2] == ["Student", "ID"] and "Section" in headings
    students: dict[str, tuple[int, Student]] = {}
    for row in rows:
        student = _student(row, roles, len(header.cells) if header else None, is_canvas, str(path))
        if student and students.setdefault(student.key, (row.number, student))[0] != row.number:
            earlier = students[student.key][0]
            raise FileError(
                "classroom.roster.twice", file=str(path), one=earlier, other=row.number, key=student.id or student.name
            )
    if not students:
        raise FileError("classroom.roster.empty", file=str(path))
    return Roster([student for _, student in students.values()])


def _is_header(row: Row, rows: list[Row]) -> bool:
    is_title = len(row.cells) == 1 and any(role_of(other.cell(1).text) for other in rows)
    return not is_title and any(role_of(cell.text) for cell in row.cells)


def _roles(header: Row) -> dict[str, int]:
    """The first column of each role."""
    return {role: at for at, cell in reversed(list(enumerate(header.cells))) if (role := role_of(cell.text))}


def _guessed_roles(rows: list[Row], file: str) -> dict[str, int]:
    width = max((len(row.cells) for row in rows), default=1)
    numbered = [at for at in range(width) if all(re.search(r"\d", row.cell(at).text) for row in rows)]
    if width > 2 or (width == 2 and len(numbered) != 1):
        raise FileError("classroom.roster.no-header", file=file)
    return {"name": 1 - numbered[0], "id": numbered[0]} if width == 2 else {"name": 0}


def _student(row: Row, roles: dict[str, int], width: int | None, is_canvas: bool, file: str) -> Student | None:
    about = {role: excerpt(row.cell(at).text, 200) for role, at in roles.items()}
    if width == 1:
        about = {role: excerpt(", ".join(cell.text for cell in row.cells), 200) for role in roles}
    elif width and len(row.cells) > width:
        raise FileError("classroom.roster.long-row", file=file, row=row.number)
    id_, cell = about.get("id", ""), row.cell(roles.get("id"))
    if cell.stored is not None and cell.number is not None and cell.number == int(cell.number):
        id_ = id_ if id_.isdecimal() else str(int(cell.number))
    if cell.is_date or re.fullmatch(r"\d[.,]\d+[eE]\+\d+", id_):
        raise FileError("classroom.roster.mangled", file=file, row=row.number, id=id_)
    id_ = re.sub(r"^(\d+)[.,]0+$", r"\1", id_)
    participant = PARTICIPANT.fullmatch(row.cell(0).text) if 0 not in roles.values() else None
    account = participant[1] if participant else id_ if is_canvas else ""
    name = full_name(about) or id_ or about.get("email", "")
    if not name or (is_canvas and not id_):
        return None
    return Student(name, id_ or (account if participant else ""), about.get("email", ""), account)
