"""An exercise once it has been read and checked."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from tutor import locale
from tutor.exercise.inputs import located
from tutor.exercise.rules import Rules
from tutor.notation.values import Value
from tutor.worksheet.inputs import Inputs
from tutor.worksheet.method import Method
from tutor.worksheet.records import Block, Work
from tutor.worksheet.sheet import STATEMENT


def in_language(entry: str | Mapping[str, str], lang: str) -> str:
    """A teacher's text, given once or by language. Another language stands in for one that is missing."""
    return entry if isinstance(entry, str) else entry.get(lang) or next(iter(entry.values()), "")


@dataclass(eq=False)
class Exercise:
    """`source` is the mapping it was read from, overrides included, and `origin` names it in error messages."""

    id: str
    method: Method
    inputs: Inputs
    rules: Rules
    source: Mapping[str, Any]
    origin: str
    weight: Fraction = Fraction(1)

    def language(self, chosen: str | None = None) -> str:
        return chosen or self.source.get("lang") or locale.default_language()

    def text(self, key: str, lang: str) -> str:
        """The `title` or the `statement` as the teacher wrote it, or nothing."""
        return in_language(self.source.get(key, ""), lang)

    def title(self, lang: str) -> str:
        return self.text("title", lang) or self.method.title.text(lang)

    def statement(self) -> list[Block]:
        return self.method.sheet(self.inputs, until=STATEMENT).run().problem

    def solve(self, pictures: bool = False) -> Work:
        """The worked solution."""
        with located(self.origin):
            work = self.method.sheet(self.inputs, pictures=pictures).run()
        self.__dict__.setdefault("reference", work)
        self.points  # noqa: B018 - an `ask` that matches nothing is an error of the exercise, whatever is done with it
        return work

    def replay(self, written: Mapping[str, Value], until: str | None = None) -> Work:
        """The steps alone, going on from the written values."""
        return self.method.sheet(self.inputs, written, until, narrate=False).run()

    @cached_property
    def reference(self) -> Work:
        """The right steps."""
        with located(self.origin):
            return self.replay({})

    @cached_property
    def places(self) -> dict[str, int]:
        """Where each of the right steps comes."""
        return {name: place for place, name in enumerate(self.reference.steps)}

    @cached_property
    def points(self) -> dict[str, Fraction]:
        """The asked steps and what each is worth."""
        reference = self.reference
        with located(self.origin):
            return self.rules.asked(reference)

    @cached_property
    def worth(self) -> dict[str, Fraction]:
        """The same, times the exercise's weight in its assignment."""
        return {name: points * self.weight for name, points in self.points.items()}
