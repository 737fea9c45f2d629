"""Results that the inputs alone determine. They keep their exact form, though the factors on the way were floats."""

from collections.abc import Callable
from typing import Any

from tutor.worksheet import Sheet
from tutor.worksheet.rewriting import magnitude, rewritten
from tutor.worksheet.steps import About
from tutor.worksheet.terms import A, Block, Entries

_SAME = 1e-6
"""Floats this near to a result stand for it. Any further off come from a slip, and are followed."""


class KeepingExact(Sheet):
    def exactly(s, found: A, from_inputs: Callable[[], Entries | None]) -> A:
        """The value for the next step."""
        s.from_factors: Block = found
        s.from_inputs = from_inputs
        if found.exact or (value := from_inputs()) is None:
            return found
        result = s.settled(type(found)(value))
        if result.exact and magnitude(found - result) <= _SAME * magnitude(result):
            s.lead("exact_results.exactly")
            return rewritten(found, result)
        return found


def accept_either(step: About[Any, Any]) -> None:
    step.also(lambda s: s.from_inputs(), lambda s: s.from_factors)
