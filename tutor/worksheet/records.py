"""What a worksheet holds once a method has run: blocks of a document, and the steps among them. None of it prints."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from tutor.locale import Message
from tutor.notation.values import Value
from tutor.worksheet.choices import Free
from tutor.worksheet.display import Index
from tutor.worksheet.method import Method
from tutor.worksheet.steps import Declared, Marking
from tutor.worksheet.terms import Term

if TYPE_CHECKING:
    from tutor.worksheet.figures import Figure

FINISHED = ("done", "converged", "max-iterations")
BREAKDOWNS = (
    "unbounded", "singular", "zero-pivot", "not-positive-definite", "not-descent", "line-search-failed",
    "infeasible-start", "diverged", "not-applicable",
)  # fmt: skip


class Breakdown(Exception):
    """Raised by a method that cannot go on. It is a result: the status, and the lesson as a message."""

    def __init__(self, status: str, key: str, /, **parts: object) -> None:
        assert status in BREAKDOWNS, status
        super().__init__(status)
        self.status = status
        self.reason = Message(key, **parts)


class Math:
    """Mathematics that asserts nothing, in markup with values for its placeholders: `Math("{x} + α {d}", x=x, d=d)`."""

    __slots__ = ("markup", "parts")

    def __init__(self, markup: str, /, **parts: object) -> None:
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
    """Terms that are equal, left to right, each with its formula, its numbers put in, and its value; or one `Math`."""

    chain: Sequence[Term | Math]
    lead: Message | None = None
    remark: Message | None = None


@dataclass
class Table:
    header: Sequence[object]
    rows: Sequence[Sequence[object]]


@dataclass
class Picture:
    figure: "Figure"


@dataclass(eq=False)
class Step:
    """A named result. Its identity is `declared` and `index`; a choice with no name on the page is not declared.

    `slips`, `also`, `free` and `follows` may be called only while the method stands at the step.
    """

    name: str
    result: Term
    declared: Declared[Any] | None = None
    index: Index = ()
    term: Term | None = None
    """The working."""
    sheet: object = None
    marking: Marking = field(default_factory=Marking)
    other_symbol: str = ""
    asked: bool = False
    """By default. A replay that stops at a step does not work this out."""
    free: Free | None = None
    lead: Message | None = None
    remark: Message | None = None

    @cached_property
    def value(self) -> Value:
        return self.result.stored

    @property
    def exact(self) -> bool:
        return self.result.exact

    @property
    def symbol(self) -> str:
        return self.other_symbol or (self.declared.symbol(self.index) if self.declared else "")

    @property
    def repeats_input(self) -> bool:
        """Also as the end of a chain, which can name the input first."""
        last = self.term.parts[-1] if self.term is not None and self.term.operation == "chain" else self.term
        return last is not None and last.operation == "repeated"

    @property
    def slips(self) -> dict[str, Callable[[], object]]:
        return {name: partial(slip, self.sheet, *self.index) for name, slip in self.marking.slips.items()}

    @property
    def also(self) -> list[Callable[[], object]]:
        return [partial(formula, self.sheet, *self.index) for formula in self.marking.also]

    def like(self, value: Value) -> Any:
        """Another value for the step, as the method would be handed it."""
        return value if type(self.result) is Term else type(self.result)(value)

    def follows(self, wrong: Value) -> bool:
        """Whether the method lets anything follow from this wrong value."""
        return self.marking.follows is None or bool(self.marking.follows(self.sheet, self.like(wrong)))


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
