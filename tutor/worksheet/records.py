"""What a worksheet holds once a method has run: blocks of a document, and the steps among them. None of it prints."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from tutor.locale import Message
from tutor.notation.values import Value
from tutor.worksheet.choices import Free
from tutor.worksheet.declarations import Declared, Method
from tutor.worksheet.terms import Term

FINISHED = ("done", "converged", "max-iterations")
BREAKDOWNS = (
    "unbounded", "singular", "zero-pivot", "not-positive-definite", "not-descent", "line-search-failed",
    "infeasible-start", "diverged", "not-applicable",
)  # fmt: skip


class Breakdown(Exception):
    """Raised by a method that cannot go on. It is a result: the status, and the lesson as a message."""

    def __init__(self, status: str, key: str, /, **parts: Any) -> None:
        assert status in BREAKDOWNS, status
        super().__init__(status)
        self.status = status
        self.reason = Message(key, **parts)


class Math:
    """Mathematics in markup, with values for its placeholders: `Math("{g}^T {d} < 0", g=g, d=d)`."""

    __slots__ = ("markup", "parts")

    def __init__(self, markup: str, /, **parts: Any) -> None:
        self.markup = markup
        self.parts = parts


@dataclass
class Heading:
    title: Message
    level: int = 1


@dataclass
class Paragraph:
    text: Message


@dataclass
class Line:
    """Things that are equal, left to right. A term stands for its formula, its numbers put in, and its value."""

    chain: Sequence[Any]
    lead: Message | None = None
    remark: Message | None = None


@dataclass
class Table:
    header: Sequence[Any]
    rows: Sequence[Sequence[Any]]


@dataclass
class Picture:
    figure: Any
    """A `figures.Figure`."""


@dataclass(slots=True, eq=False)
class Step:
    """A named result. `slips`, `also`, `free` and `follows` may be called only while the method stands at the step."""

    name: str
    value: Value
    exact: bool
    declared: Declared | None
    """None for a choice that has no name on the page, such as a pivot."""
    symbol: str = ""
    term: Term | None = None
    via: Sequence[Any] = ()
    lead: Message | None = None
    remark: Message | None = None
    asked: bool = False
    repeats_input: bool = False
    slips: Mapping[str, Callable[[], Any]] | None = None
    also: Iterable[Callable[[], Any]] = ()
    free: Free | None = None
    follows: Callable[[Term], bool] | None = None


Block = Heading | Paragraph | Line | Table | Picture | Step


@dataclass(eq=False)
class Work:
    """One run of a method. `problem` is the statement's part of the page, `blocks` the solution's."""

    method: Method
    status: str = "done"
    problem: list[Block] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)
    steps: dict[str, Step] = field(default_factory=dict)
    history: list[dict[str, Any]] = field(default_factory=list)
    """The rows of the table of iterates, by column heading."""
