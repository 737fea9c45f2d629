"""The words, tables and pictures on a sheet. With no reader, as in a replay or a run in floats, they cost nothing."""

from collections.abc import Callable, Iterable, Sequence
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar

from tutor import locale
from tutor.locale import Message
from tutor.worksheet.figures import Figure
from tutor.worksheet.records import Block, Heading, Line, Math, Paragraph, Picture, Step, Table, Work
from tutor.worksheet.terms import Fact, Term

P = ParamSpec("P")
S = TypeVar("S", bound="Page")


class Page:
    """A sentence is a key of the catalogue and its parts. Among those a term shows as its name or formula, a claim
    as the relation, and `term.value` as the value. Given a fact, the sentence is `key.yes` or `key.no` as that holds or
    not, and nothing if the catalogue has none.
    """

    def __init__(self, record: Work, narrate: bool, pictures: bool) -> None:
        self.record = record
        self._reader, self._pictures = narrate, pictures
        self._lead: Message | None = None

    def _add(self, block: Block) -> None:
        if self._reader:
            if isinstance(block, Step | Line):
                block.lead, self._lead = self._lead, None
            self.record.blocks.append(block)

    def heading(self, key: str, /, level: int = 1, **parts: object) -> None:
        """A heading under which nothing is written is dropped."""
        if self._reader:
            blocks = self.record.blocks
            while blocks and isinstance(blocks[-1], Heading) and blocks[-1].level >= level:
                blocks.pop()
            blocks.append(Heading(Message(key, **parts), level))

    def say(self, key: str | Message, fact: Fact | None = None, /, **parts: object) -> None:
        if self._reader and (sentence := _sentence(key, fact, parts)):
            self.record.blocks.append(Paragraph(sentence))

    def lead(self, key: str | Message, fact: Fact | None = None, /, **parts: object) -> None:
        """Words that open the next line: `φ′(α) = 0 gives`."""
        if self._reader:
            self._lead = _sentence(key, fact, parts)

    def remark(self, key: str | Message, fact: Fact | None = None, /, **parts: object) -> None:
        """Words that carry on from the line just written: `≠ 0, so x is not stationary.`"""
        last = self.record.blocks[-1] if self._reader and self.record.blocks else None
        if isinstance(last, Step | Line) and last.remark is None:
            last.remark = _sentence(key, fact, parts)

    def show(self, *equal: Term) -> None:
        """A line of terms that are equal, each with its working. Beside others, a name stands without its value."""
        if self._reader:
            self._add(Line(equal))

    def pose(self, markup: str, /, **parts: object) -> None:
        """A line that asserts nothing: a constraint, or an equation to be solved."""
        if self._reader:
            self._add(Line([Math(markup, **parts)]))

    def table(self, header: Sequence[object], rows: Iterable[Sequence[object]]) -> None:
        """A heading is markup or a message. A cell is a value, a term (shown by its value), a message or a `Math`."""
        if self._reader:
            self._add(Table([Math(cell) if isinstance(cell, str) else cell for cell in header], list(rows)))

    def picture(self, figure: Callable[[], Figure | None]) -> None:
        """A picture, worked out only if one will be drawn."""
        if self._pictures and self._reader and (drawn := figure()):
            self._add(Picture(drawn))


def _sentence(key: str | Message, fact: Fact | None, parts: dict[str, object]) -> Message | None:
    if isinstance(key, Message):
        return key
    if fact is None:
        return Message(key, **parts)
    chosen, other = (f"{key}.yes", f"{key}.no")[:: 1 if fact else -1]
    return Message(chosen, **parts) if locale.exists(chosen) or not locale.exists(other) else None


def narration(narrate: Callable[Concatenate[S, P], None]) -> Callable[Concatenate[S, P], None]:
    """Marks a function of the sheet that writes no step, so that it runs only for a reader."""

    @wraps(narrate)
    def if_read(sheet: S, /, *arguments: P.args, **named: P.kwargs) -> None:
        if sheet._reader:
            narrate(sheet, *arguments, **named)

    return if_read
