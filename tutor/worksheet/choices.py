"""Free choices: how a method says that a step has other valid values than the one it takes."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol, TypeVar

import sympy as sp

from tutor.notation.values import entries
from tutor.worksheet.terms import Fact, Number, Scalar, T, Term, combined

V = TypeVar("V")


class Condition(NamedTuple):
    """Every residual is 0 (`=`), at least 0 (`>=`) or above 0 (`>`), within the precision that the student wrote."""

    residuals: list[sp.Expr]
    relation: str


def equals(a: T, b: T | int | None = None) -> Condition:
    """a = b entry by entry; a = 0 if b is left out."""
    return Condition(entries((a if b is None else combined(type(a), "-", a, b)).value), "=")


def at_most(a: Number, b: Number) -> Condition:
    return Condition([_gap(a, b)], ">=")


def below(a: Number, b: Number) -> Condition:
    return Condition([_gap(a, b)], ">")


def _gap(a: Number, b: Number) -> sp.Expr:
    return ((b if isinstance(b, Term) else Scalar(b)) - a).value


class Written(Protocol):
    """Looks up what the student wrote for a later step: `written(LU.A, k + 1)`. None if nothing usable."""

    def __call__(self, step: "_Step[V]", /, *index: int) -> V | None: ...


class _Declared(Protocol[V]):
    kind: type[V]
    pattern: str


class _Step(Protocol[V]):
    @property
    def declared(self) -> _Declared[V]: ...


@dataclass(frozen=True)
class Free:
    """The other valid values of a step. Give `options` if they are few, and `conditions` if they are not.

    `options()` lists them. They are also tried when the student leaves this step out and writes a later one.
    `conditions(candidate)` gives what a valid value must meet: conditions and plain facts, always as many.
    `infer(written)` proposes values for the step from later ones.
    `shapes` are the other (rows, columns) that a valid value may have, as for a thin QR factorisation.
    `fault(candidate)` names the slip in a value that is not valid, where a guess from the usual value would mislead.
    A candidate is of the step's own kind.
    """

    options: Callable[[], Iterable[object]] | None = None
    conditions: Callable[[Any], Iterable[Condition | Fact]] | None = None
    infer: Callable[[Written], Iterable[object]] | None = None
    shapes: tuple[tuple[int, int], ...] = ()
    fault: Callable[[Any], str | None] | None = None
