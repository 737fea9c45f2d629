"""The worksheet. A method writes named steps on it, and goes on with whatever it hands back.

Solving, that is the computed value. Marking, it is the student's. Inside a run to a tolerance it is the bare float
or array that came in, and nothing is recorded.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any, TypeVar

import sympy as sp

from tutor.algebra.formulas import Undefined
from tutor.algebra.readable import is_readable, tidy, to_float
from tutor.locale import Message
from tutor.notation.values import Value, each, entries, is_array, symbols_of
from tutor.worksheet.choices import Free
from tutor.worksheet.declarations import Inputs, Method
from tutor.worksheet.figures import Figure
from tutor.worksheet.operations import named
from tutor.worksheet.records import Block, Breakdown, Heading, Line, Math, Paragraph, Picture, Step, Table, Work
from tutor.worksheet.terms import Quantity, Term, has_float, term

T = TypeVar("T")
STATEMENT = "the statement"
"""As `until`, stops the method once it has stated the problem."""

_LARGEST_FLOAT = sp.Float(1.7e308)
_MAX_ASKED_ENTRIES = 150


class _Reached(BaseException):
    pass


def run(
    method: Method,
    inputs: Inputs,
    problem: Any,
    written: Mapping[str, Value] | None = None,
    until: str | None = None,
    narrate: bool = True,
    pictures: bool = False,
) -> Work:
    """Runs a method, going on from the `written` values in place of its own, up to the step `until`."""
    sheet = Sheet(method, inputs, written or {}, until, narrate, pictures)
    try:
        method.work(sheet, problem)
    except _Reached:
        pass
    except (Breakdown, Undefined, OverflowError) as error:
        stop = as_breakdown(error, "not-applicable")
        sheet.bare = False
        sheet.work.status = stop.status
        sheet.heading("common.breakdown", status=Message(f"common.status.{stop.status}"))
        sheet.add(Paragraph(stop.reason))
    return sheet.work


def as_breakdown(error: BaseException, if_undefined: str) -> Breakdown:
    if isinstance(error, Breakdown):
        return error
    if isinstance(error, Undefined):
        return Breakdown(if_undefined, "common.outside-domain")
    return Breakdown("diverged", "common.not-finite")


@lru_cache(maxsize=4096, typed=True)
def _tidied(value: Value) -> tuple[Value, bool]:
    value = each(tidy, value)
    return value, all(map(is_readable, entries(value)))


class Sheet:
    def __init__(
        self,
        method: Method,
        inputs: Inputs,
        written: Mapping[str, Value],
        until: str | None,
        narrate: bool,
        pictures: bool,
    ) -> None:
        self.work = Work(method)
        self.inputs = inputs
        self.bare = False
        """True inside the loop of a run to a tolerance."""
        self._written = written
        self._until = until
        self._narrate = narrate
        self._pictures = pictures
        self._all_floats = inputs.arithmetic == "float"
        self._floats_announced = False

    @property
    def narrating(self) -> bool:
        """Whether anyone will read the text. Work done only to be shown can be skipped when this is false."""
        return self._narrate and not self.bare

    def step(
        self,
        name: str,
        value: Quantity,
        *,
        slips: Mapping[str, Callable[[], Any]] | None = None,
        also: Iterable[Callable[[], Any]] = (),
        free: Free | None = None,
        follows: Callable[[Term], bool] | None = None,
        ask: bool | None = None,
        via: Sequence[Any] = (),
        lead: Message | None = None,
        keep_exact: bool = False,
        symbol: str = "",
    ) -> Quantity:
        """Writes a step, and hands back the value to go on with.

        `slips` name known mistakes and compute what each gives. `also` are other standard formulas for the step.
        `follows(value)` is false for a wrong value from which nothing may follow. `ask` overrides the declaration.
        `via` is further working, shown before the term's own, and `lead` words before the line. `keep_exact` keeps
        a long exact value from giving way to a float. `symbol` replaces the declared one.
        """
        if self.bare:
            return value
        declared, usual_symbol = self.work.method.declared(name)
        symbol = symbol or usual_symbol
        source = Term(value, "constant", (), False) if is_array(value) else term(value)
        result, exact = (source.value, True) if declared.whole else self._settled(source, keep_exact)
        asked = (declared.asked if ask is None else ask) and getattr(result, "size", 0) <= _MAX_ASKED_ENTRIES
        step = Step(
            name, result, exact, declared, symbol, source, via, lead, None, asked, False, slips, also, free, follows
        )
        self.add(step)
        result = self._record(step)
        return Term(result, "name", (symbol,), exact if result is step.value else not has_float(result))

    def given(self, name: str, value: Any) -> Term:
        """Writes a step that only repeats an input. No pattern in `ask` takes it in."""
        result = self.step(name, value, ask=False)
        self.work.steps[name].repeats_input = True
        return result

    def recall(self, name: str) -> Term | None:
        """What was handed back for an earlier step; None if there was no such step."""
        step = self.work.steps.get(name)
        return None if step is None else named(step.symbol, self._written.get(name, step.value))

    def choose(self, name: str, options: Sequence[T]) -> T:
        """A free choice that is no step, such as one of two tied pivots: the first, or the student's."""
        if self.bare or len(options) == 1:
            return options[0]
        step = Step(name, sp.S.Zero, True, None, free=Free(options=lambda: range(len(options))))
        return options[min(int(self._record(step)), len(options) - 1)]

    def _record(self, step: Step) -> Value:
        assert step.name not in self.work.steps, f"two steps are named {step.name}"
        self.work.steps[step.name] = step
        if step.name == self._until:
            raise _Reached
        return self._written.get(step.name, step.value)

    def _settled(self, source: Term, keep_exact: bool = False) -> tuple[Value, bool]:
        """The value tidied, or in floats if it is inexact or no longer readable; and whether it is exact."""
        if isinstance(source.value, bool | str) or is_array(source.value):
            return source.value, not is_array(source.value)
        value, readable = _tidied(source.value)
        if source.exact and not (self._all_floats and not symbols_of(value)):
            if keep_exact or readable:
                return value, True
            self.announce_floats("common.too-long-for-exact")
        value = each(to_float, value)
        if any(abs(number) > _LARGEST_FLOAT for entry in entries(value) for number in entry.atoms(sp.Float)):
            raise OverflowError
        self.announce_floats("common.in-floats" if self._all_floats else "common.no-closed-form")
        return value, False

    def announce_floats(self, key: str | None, /, **parts: Any) -> None:
        """Says, once, why the work goes on in floating point; with None, takes that as said."""
        if key and not self._floats_announced:
            self.say(key, **parts)
        self._floats_announced = True

    def let(self, symbol: str, value: Quantity) -> Quantity:
        """Writes an intermediate result that cannot be asked, and hands it back under that symbol."""
        if self.bare:
            return value
        source = term(value)
        result, exact = self._settled(source)
        self.add(Line([Math(symbol), Term(result, source.operation, source.parts, exact)]))
        return Term(result, "name", (symbol,), exact)

    def add(self, block: Block) -> None:
        if self.narrating:
            self.work.blocks.append(block)

    def idea(self, key: str, /, **parts: Any) -> None:
        """Ends the statement of the problem, and opens the solution with its idea."""
        self.work.problem, self.work.blocks = self.work.blocks, []
        if self._until == STATEMENT:
            raise _Reached
        self.heading("common.idea")
        self.say(key, **parts)

    def heading(self, key: str, /, level: int = 1, **parts: Any) -> None:
        """A heading under which nothing is written is dropped."""
        blocks = self.work.blocks
        while self.narrating and blocks and isinstance(blocks[-1], Heading) and blocks[-1].level >= level:
            blocks.pop()
        self.add(Heading(Message(key, **parts), level))

    def say(self, key: str, /, **parts: Any) -> None:
        """A sentence. Among its parts a term shows as its name or formula, and `term.value` as its value."""
        if self.narrating:
            self.add(Paragraph(Message(key, **parts)))

    def remark(self, key: str, /, **parts: Any) -> None:
        """Words that carry on from the line just written: `≠ 0, so x is not stationary.`"""
        last = self.work.blocks[-1] if self.narrating and self.work.blocks else None
        if isinstance(last, Step | Line) and last.remark is None:
            last.remark = Message(key, **parts)

    def show(self, *chain: Any, lead: Message | None = None) -> None:
        """A line of things that are equal: terms with their working, values, and markup (a str or a `Math`)."""
        if self.narrating:
            self.add(Line([Math(link) if isinstance(link, str) else link for link in chain], lead))

    def table(self, header: Sequence[Any], rows: Iterable[Sequence[Any]]) -> None:
        """A heading is markup or a message. A cell is a value, a term (shown by its value), a message or a `Math`."""
        if self.narrating:
            self.add(Table([Math(cell) if isinstance(cell, str) else cell for cell in header], list(rows)))

    def picture(self, figure: Callable[[], Figure | None]) -> None:
        """A picture, worked out only if one will be drawn."""
        if self._pictures and self.narrating and (drawn := figure()):
            self.add(Picture(drawn))
