"""The errors that bad input raises. Each carries a message that can be put into either language."""

from collections.abc import Iterable
from typing import Any

from tutor.locale import Message, default_language


class TutorError(Exception):
    """Bad input. `str(error)` names the cause and the way out."""

    def __init__(self, message: str | Message, /, **parts: Any) -> None:
        self.message = message if isinstance(message, Message) else Message(message, **parts)
        super().__init__(self.message)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.message,)

    def __str__(self) -> str:
        return self.message.text(default_language())


class Unreadable(TutorError):
    """Text that is not mathematics we can read."""


class PastLimit(Unreadable):
    """A value or a problem beyond a documented limit."""


class ExerciseError(TutorError):
    """An exercise that cannot be set as it stands."""


class FileError(TutorError):
    """A file that cannot be read or written."""


def nearest(name: str, known: Iterable[str]) -> Message | str:
    """A sentence that suggests the known name nearest to a mistyped one, or nothing if none is near."""
    from difflib import get_close_matches

    by_lower = {other.lower(): other for other in known}
    close = get_close_matches(name.lower()[:80], by_lower, n=1, cutoff=0.55)
    return Message("errors.did-you-mean", name=by_lower[close[0]]) if close else ""


def excerpt(text: str, length: int = 60) -> str:
    """Users' text as it is quoted in a message: on one line, printable and short."""
    line = " ".join(text.split())
    line = line if line.isprintable() else "".join(c if c.isprintable() else "?" for c in line)
    return line if len(line) <= length else line[: length - 3] + "..."
