"""Works a term out again from its own working: in another arithmetic, or with its entries rounded on the way."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import sympy as sp

from tutor.notation.values import symbols_of
from tutor.worksheet.arithmetics.base import Arithmetic
from tutor.worksheet.operations import adjoint, dot, solve, stacked, tabulated
from tutor.worksheet.terms import Matrix, Scalar, T, Term, combined, made, relabelled

_SIGNS = ("+", "-", "*", "@", "/", "^")


def operands(source: Term) -> Sequence[Term]:
    """The terms that its operation was applied to. A name has none."""
    if source.operation == "name":
        return ()
    return [
        part for part in (source.parts[1] if source.operation == "form" else source.parts) if isinstance(part, Term)
    ]


def reapplied(source: Term, change: Callable[[Term], Term]) -> Term:
    """The last operation of a term, done again on changed operands. A term that has none is returned as it is."""
    operation = source.operation
    if not operands(source) and operation != "form":
        return source
    given = source.parts[1] if operation == "form" else source.parts
    parts: list[Any] = [change(part) if isinstance(part, Term) else part for part in given]
    if operation in _SIGNS:
        return combined(type(source), operation, *parts)
    if operation == "form":
        return source.parts[0].function(*parts)
    if operation == "solve":
        if (found := solve(*parts)) is None:
            raise ZeroDivisionError
        return found
    if operation in ("stacked", "listed"):
        if isinstance(source, Matrix):
            return tabulated(*source.shape, lambda i, j: parts[i * source.shape[1] + j])
        return relabelled(stacked(parts), operation, tuple(parts))
    return _AGAIN[operation](*parts)


_AGAIN: dict[str, Callable[..., Term]] = {
    "negative": lambda a: -a,
    "modulus": abs,
    "dot": dot,
    "adjoint": adjoint,
    "entry": lambda array, indices: array[indices if len(indices) == 2 else indices[0]],
    "call": lambda function, x: function(x),
    "along": lambda function, x, t, d: function.along(x, t, d),
    "folded": lambda inner: relabelled(inner, "folded", (inner,)),
    "chain": lambda *equal: relabelled(equal[-1], "chain", equal),
}


def recomputed(source: T, arithmetic: Arithmetic) -> T:
    """Every operation of a term, done in this arithmetic. Formulas, words and sets stay as they are."""

    def again(part: Term) -> Term:
        if type(part) is Term or symbols_of(part.value):
            return part
        return reapplied(part, again) if operands(part) else _taken(part, arithmetic)

    if type(source) is Term or symbols_of(source.value):
        return source
    found = again(source)
    return made(type(source), arithmetic, found.within(arithmetic), found.operation, found.parts)


def _taken(source: Term, arithmetic: Arithmetic) -> Term:
    return made(type(source), arithmetic, source.within(arithmetic), source.operation, source.parts)


def is_found_by_entries(source: Term) -> bool:
    """Whether a term holds an array whose entries were worked out, under their own names, one from another."""
    return any(_members(part) for part in _inside(source))


def carried(source: Term, rounding: Callable[[sp.Expr], sp.Expr]) -> Term:
    """A result found entry by entry, as it comes out when each entry is rounded before it is used for the next."""
    members = {id(member): member for part in _inside(source) for member in _members(part)}
    found: dict[int, Term] = {}

    def entry(member: Term) -> Term:
        if id(member) not in found:
            found[id(member)] = used(member.parts[1])
        return found[id(member)]

    def used(part: Term) -> Term:
        return Scalar(rounding(entry(part).value)) if id(part) in members else reapplied(part, used)

    def whole(part: Term) -> Term:
        return entry(part) if id(part) in members else reapplied(_opened(part), whole)

    return whole(source)


def _members(source: Term) -> list[Term]:
    parts = source.parts if source.operation == "stacked" else ()
    return [part for part in parts if part.operation == "name" and part.parts[1] is not None]


def _opened(source: Term) -> Term:
    """An array that only has a symbol of its own, and is no step, stands for its entries."""
    label, meaning = source.parts if source.operation == "name" else (None, None)
    return meaning if isinstance(label, str) and meaning is not None and meaning.operation == "stacked" else source


def _inside(source: Term) -> Iterator[Term]:
    yield (source := _opened(source))
    for part in operands(source):
        yield from _inside(part)
