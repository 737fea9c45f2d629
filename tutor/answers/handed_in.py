"""What a student handed in, once it has been read: the answers, and what the file says of its author."""

import re
import unicodedata
from dataclasses import dataclass, field

from tutor.answers.lines import AnswerSheet
from tutor.errors import excerpt
from tutor.locale import Message

_LABELS = {
    "name": "student, name, full name, student name, studente, studentessa, nome, nominativo, nome completo, "
    "nome e cognome, cognome e nome, nome cognome, cognome nome, your name, name and surname",
    "first": "first name, firstname, given name, forename",
    "last": "last name, lastname, surname, family name, cognome",
    "id": "id, student id, id number, student number, matricola, n matricola, numero di matricola, numero matricola, "
    "sis user id, sid, codice identificativo, id studente",
    "email": "email, e mail, email address, e mail address, mail, indirizzo email, indirizzo e mail, "
    "posta elettronica, sis login id, username, nome utente",
    "variant": "variant, variante",
}
_ROLES = {label: role for role, labels in _LABELS.items() for label in labels.split(", ")}


def words(text: str) -> list[str]:
    """The words of a name or a heading, without case, accents or apostrophes."""
    bare = "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", re.sub("['’]", "", bare))


def role_of(label: str) -> str | None:
    """What a heading or a line says of the student: name, first, last, id, email or variant."""
    return _ROLES.get(" ".join(words(label[:40]))) if len(label) > 1 else None


def full_name(about: dict[str, str]) -> str:
    """Beside a surname, "name" is the first name."""
    first, last, name = (about.get(role, "") for role in ("first", "last", "name"))
    if name and set(words(last)) <= set(words(name)):
        return name
    return f"{first or name} {last}".strip()


@dataclass
class Script:
    """`about` holds what it says of its author, by role. `doubts` are for a person to look at."""

    sheet: AnswerSheet = field(default_factory=AnswerSheet)
    about: dict[str, str] = field(default_factory=dict)
    doubts: list[Message] = field(default_factory=list)

    @property
    def name(self) -> str:
        return full_name(self.about)

    def note(self, role: str, text: str) -> None:
        text = excerpt(text.strip(" ,\"'").removesuffix(".0"), 200)
        if text and sorted(words(self.about.setdefault(role, text))) != sorted(words(text)):
            self.doubts.append(Message("classroom.review.two-authors", one=self.about[role], other=text))

    def add(self, other: "Script") -> None:
        self.sheet.answers += other.sheet.answers
        self.sheet.warnings += other.sheet.warnings
        self.doubts += other.doubts
        for role, text in other.about.items():
            self.note(role, text)
