"""Free choices: how a method says that a step has other valid values than the one it takes."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from tutor.notation.values import Value, entries
from tutor.worksheet.terms import Term, term


class Condition(NamedTuple):
    """Every residual is 0 (`=`), at least 0 (`>=`) or above 0 (`>`), within the precision that the student wrote."""

    residuals: list[Any]
    relation: str


def equals(a: Any, b: Any = None) -> Condition:
    """a = b entry by entry; a = 0 if b is left out."""
    return Condition(entries(term(a).value if b is None else (term(a) - b).value), "=")


def at_most(a: Any, b: Any) -> Condition:
    return Condition(entries((term(b) - a).value), ">=")


def below(a: Any, b: Any) -> Condition:
    return Condition(entries((term(b) - a).value), ">")


@dataclass(frozen=True)
class Free:
    """The other valid values of a step. Give `options` if they are few, and `conditions` if they are not.

    `options()` lists them. They are also tried when the student leaves this step out and writes a later one.
    `conditions(candidate)` gives what a valid value must meet: conditions and plain bools, always as many.
    `infer(written)` proposes values for the step from later ones; `written(name)` is the student's value or None.
    `shapes` are the other (rows, columns) that a valid value may have, as for a thin QR factorisation.
    `fault(candidate)` names the slip in a value that is not valid, where a guess from the usual value would mislead.
    """

    options: Callable[[], Iterable[Any]] | None = None
    conditions: Callable[[Term], Iterable[Condition | bool]] | None = None
    infer: Callable[[Callable[[str], Term | None]], Iterable[Value]] | None = None
    shapes: tuple[tuple[int, int], ...] = ()
    fault: Callable[[Term], str | None] | None = None
