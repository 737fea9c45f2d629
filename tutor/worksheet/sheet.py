"""The worksheet. A method writes named steps on it, and goes on with whatever it hands back.

Solving, that is the computed value. Marking, it is the student's. In a run to a tolerance it is the same in floats,
and nothing is recorded.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, ClassVar, TypeVar

import sympy as sp
from flint import fmpq

from tutor.algebra.formulas import Undefined
from tutor.algebra.readable import MAX_DIGITS, is_readable, tidy, to_float
from tutor.locale import Message
from tutor.notation.values import Value, each, entries, is_array, symbols_of
from tutor.worksheet import display
from tutor.worksheet.arithmetics.base import Arithmetic
from tutor.worksheet.arithmetics.floats import FLOATS
from tutor.worksheet.arithmetics.rational import RATIONAL
from tutor.worksheet.arithmetics.symbolic import INEXACT
from tutor.worksheet.choices import Free
from tutor.worksheet.display import Index
from tutor.worksheet.inputs import MAX_ROWS, Inputs
from tutor.worksheet.method import Method
from tutor.worksheet.page import Page
from tutor.worksheet.recomputing import recomputed
from tutor.worksheet.records import Breakdown, Math, Step, Work
from tutor.worksheet.rewriting import constant, rewritten
from tutor.worksheet.steps import About, Declared, Marking
from tutor.worksheet.terms import JUDGE, ZERO, Claim, Scalar, T, Term, Vector, made, relabelled

V = TypeVar("V")
STATEMENT = "the statement"
"""As `until`, stops the method once it has stated the problem."""

_LARGEST_FLOAT = sp.Float(1.7e308)
_SURELY_READABLE = 3 * MAX_DIGITS
"""In bits."""
_MAX_ASKED_ENTRIES = 150


class _Reached(BaseException):
    pass


class Sheet(Page):
    """A method derives from this: it annotates `given`, declares its steps, and defines `state` and `work`."""

    given: Inputs
    method: ClassVar[Method]
    markings: ClassVar[dict[str, Marking]] = {}

    def __init_subclass__(cls) -> None:
        cls.markings = {}

    def __init__(
        self,
        given: Inputs,
        written: Mapping[str, Value] | None = None,
        until: str | None = None,
        narrate: bool = True,
        pictures: bool = False,
        arithmetic: Arithmetic | None = None,
    ) -> None:
        """Goes on from the `written` values in place of its own, up to the step `until`.

        With an `arithmetic`, every step is worked out in that.
        """
        super().__init__(Work(self.method), narrate, pictures)
        self.given = given
        self.held: defaultdict[str, dict[Any, Any]] = defaultdict(dict)
        """What has been handed back, by the step's attribute and index."""
        self._written, self._until, self._arithmetic = written or {}, until, arithmetic
        self._all_floats = given.arithmetic == "float"
        self._floats_announced = self._in_floats = False

    def state(self) -> None:
        """States the problem, and gives nothing away: this is `tutor show`."""
        raise NotImplementedError

    def idea(self) -> None:
        """Opens the solution."""
        self.say(f"{self.method.catalogue}.idea")

    def work(self) -> None:
        """The method. It runs once to solve, and again for each replay in marking."""
        raise NotImplementedError

    def conclude(self) -> None:
        """What follows the work."""

    def _carry_out(self) -> None:
        self.work()
        self.conclude()

    def run(self) -> Work:
        record, outer = self.record, JUDGE.set(self._holds)
        try:
            if self._reader:
                self.state()
                record.problem, record.blocks = record.blocks, []
                if self._until == STATEMENT:
                    return record
                self.heading("common.idea")
                self.idea()
            self._carry_out()
        except _Reached:
            pass
        except (Breakdown, Undefined, OverflowError) as error:
            stop = as_breakdown(error, "not-applicable")
            record.status = stop.status
            self.heading("common.breakdown", status=Message(f"common.status.{stop.status}"))
            self.say(stop.reason)
        finally:
            JUDGE.reset(outer)
        return record

    def _holds(self, claim: Claim) -> bool:
        """Decides a comparison. One that the arithmetic leaves open splits the work into cases, like a free choice."""
        if (holds := claim.outright()) is not None:
            return holds
        return self.choose(f"case {len(self.record.steps)}", (True, False))

    def choose(self, name: str, options: Sequence[V]) -> V:
        """A free choice that is no step, such as one of two tied pivots: the first, or the student's."""
        if self._in_floats or len(options) == 1:
            return options[0]
        self._enter(Step(name, ZERO, free=Free(options=lambda: range(len(options)))))
        return options[min(int(self._written.get(name, 0)), len(options) - 1)]

    def has(self, step: About[Any, Any]) -> bool:
        """Whether a single step has been written."""
        return bool(self.held[step.declared.attribute])

    def own(self, step: About[Any, V, *tuple[int, ...]], *index: int) -> V:
        """What the method itself gave for a step, whatever a student wrote for it."""
        found = self.record.steps[display.name(step.declared.pattern, index)]
        return _handed(found, found.result)

    def keeps(self, step: About[Any, Any, *tuple[int, ...]], *index: int) -> bool:
        """Whether the work goes on from the step's own value, and not from another that a student wrote."""
        found = self.record.steps[display.name(step.declared.pattern, index)]
        return bool(self._written.get(found.name, found.value) == found.value)

    def symbol(self, step: About[Any, Any, *tuple[int, ...]], *index: int) -> Math:
        """How a step is shown, also one that has not been written."""
        return Math(step.declared.symbol(index))

    def write(self, step: About[Any, V], value: V | str, symbol: str = "") -> None:
        """Writes a single step under another symbol than its own, or as one of its words."""
        self.put(step.declared, (), value, symbol)

    def put(self, declared: Declared[Any], key: int | Index, value: object, symbol: str = "") -> None:
        held = self.held[declared.attribute]
        if self._in_floats and not (
            (declared.opens and key == 0)
            or (isinstance(value, Term) and value.operation == "repeated" and _is_typed(value))
        ):
            held[key] = value if not isinstance(value, Term) or value.arithmetic is FLOATS else self.carry(value)
            if isinstance(key, int):
                held.pop(key - 2, None)
            return
        index = (key,) if isinstance(key, int) else key
        marking = self.method.markings[declared.attribute]
        for narrate in marking.before if self._reader else ():
            narrate(self, *index)
        source = value if isinstance(value, Term) else _as_term(declared, value)
        if self._arithmetic is not None and not declared.whole:
            source = recomputed(source, self._arithmetic)
        result = _exactly(source) if declared.whole else self.settled(source, declared.keep_exact)
        step = Step(display.name(declared.pattern, index), result, declared, index, source, self, marking, symbol)
        step.asked = self._until is None and self._is_asked(step, declared, marking)
        held[key] = _handed(step, result, source)
        step.free = marking.free(self, *index) if marking.free else None
        self._enter(step)
        if step.name in self._written:
            kind: type = type(result)
            held[key] = _handed(step, _taken_up(kind, self._written[step.name]))
        if self._in_floats:
            held[key] = self.carry(held[key])
        for follow in marking.after + marking.then if self._reader else marking.then:
            follow(self, *index)

    def _is_asked(self, step: Step, declared: Declared[Any], marking: Marking) -> bool:
        if step.repeats_input or (is_array(step.result.raw) and step.result.raw.size > _MAX_ASKED_ENTRIES):
            return False
        if marking.asked:
            return bool(marking.asked(self, *step.index))
        return self.given.by_hand if declared.asked == "by-hand" else declared.asked

    def _enter(self, step: Step) -> None:
        assert step.name not in self.record.steps, f"two steps are named {step.name}"
        self.record.steps[step.name] = step
        if step.declared:
            self._add(step)
        if step.name == self._until:
            raise _Reached

    def let(self, symbol: str, value: T) -> T:
        """Writes an intermediate result that cannot be asked, and hands it back under that symbol."""
        if self._in_floats:
            return value
        result = self._worked_out(value)
        name = relabelled(result, "name", (symbol, result))
        self.show(name, result, *[constant(result)] * (result.operation == "name"))
        return name

    def fold(self, value: T) -> T:
        """Writes an intermediate result that needs no symbol, such as A p. Later lines take its value as known."""
        if self._in_floats:
            return value
        self.show(result := self._worked_out(value))
        return relabelled(result, "folded", (result,))

    def carry(self, value: T) -> T:
        """A term from outside the loop, in the arithmetic of the loop, so that what is made of it alone is too."""
        return type(value).floating(value.within(FLOATS)) if self._in_floats else value

    def _worked_out(self, source: T) -> T:
        source = source if self._arithmetic is None else recomputed(source, self._arithmetic)
        return rewritten(source, self.settled(source))

    def settled(self, source: T, keep_exact: bool = False) -> T:
        """The value tidied; or in floats, if it is inexact or no longer readable."""
        arithmetic = source.arithmetic
        if arithmetic is RATIONAL and not self._all_floats and _is_short(source):
            return source
        if arithmetic is self._arithmetic or isinstance(source.raw, bool | str) or is_array(source.raw):
            return source
        kind: type = type(source)
        result, readable = _tidied(kind, source.value)
        if arithmetic.exact and not (self._all_floats and not symbols_of(result.value)):
            if keep_exact or readable:
                return result
            self.announce_floats("common.too-long-for-exact")
        value = each(to_float, result.value)
        if any(abs(number) > _LARGEST_FLOAT for entry in entries(value) for number in entry.atoms(sp.Float)):
            raise OverflowError
        self.announce_floats("common.in-floats" if self._all_floats else "common.no-closed-form")
        return made(type(source), INEXACT, value)

    def announce_floats(self, key: str | None, /, **parts: object) -> None:
        """Says, once, why the work goes on in floating point; with None, takes that as said."""
        if key and not self._floats_announced:
            self.say(key, **parts)
        self._floats_announced = True


def as_breakdown(error: BaseException, if_undefined: str) -> Breakdown:
    if isinstance(error, Breakdown):
        return error
    if isinstance(error, Undefined):
        return Breakdown(if_undefined, "common.outside-domain")
    return Breakdown("diverged", "common.not-finite")


def _as_term(declared: Declared[Any], value: object) -> Term:
    is_numeric = issubclass(declared.kind, Term) and not isinstance(value, bool | str)
    return declared.kind(value) if is_numeric else Term(bool(value) if isinstance(value, Claim) else value)


def _handed(step: Step, result: Term, meaning: Term | None = None) -> Any:
    """A truth value, a word or a set as it is; anything else under the step's symbol."""
    return result.value if type(result) is Term else relabelled(result, "name", (step, meaning))


def _exactly(source: Term) -> Term:
    return source if source.exact else type(source)(source.value)


def _is_typed(source: Term) -> bool:
    """Whether a starting value is small enough to be written out before a run in floats."""
    return source.arithmetic is not FLOATS and (
        isinstance(source, Scalar) or (isinstance(source, Vector) and len(source) <= MAX_ROWS)
    )


def _is_short(source: Term) -> bool:
    return max(map(fmpq.height_bits, RATIONAL.entries(source.raw)), default=0) <= _SURELY_READABLE


@lru_cache(maxsize=4096, typed=True)
def _taken_up(kind: type, value: Value) -> Any:
    """A value as a term. Each replay takes up much the same values as the last."""
    return kind(value)


@lru_cache(maxsize=4096, typed=True)
def _tidied(kind: type, value: Value) -> tuple[Any, bool]:
    value = each(tidy, value)
    return kind(value), all(map(is_readable, entries(value)))
