"""A method as the rest of the tutor sees it: its name, inputs, steps, sentences, example and variants."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any, TypeVar

from tutor import locale
from tutor.locale import Message
from tutor.worksheet import display
from tutor.worksheet.draw import Draw
from tutor.worksheet.inputs import Input, Inputs, declared_in
from tutor.worksheet.steps import Declared, Marking

if TYPE_CHECKING:
    from tutor.worksheet.sheet import Sheet

S = TypeVar("S", bound="Sheet")
Proposal = Mapping[str, object]
"""The inputs of a fresh exercise; none, to pass."""


@dataclass(frozen=True, eq=False)
class Method:
    sheet: type["Sheet"]
    example: Mapping[str, object]
    variant: Callable[[Draw, int], Proposal]

    @cached_property
    def catalogue(self) -> str:
        """The name of its file, and of the file of its sentences."""
        return _file_of(self.sheet)

    @cached_property
    def name(self) -> str:
        return self.catalogue.replace("_", "-")

    @cached_property
    def given(self) -> type[Inputs]:
        """The class that the sheet's `given` is annotated with."""
        annotations = (vars(base).get("__annotations__", {}) for base in self.sheet.__mro__)
        return next(found["given"] for found in annotations if "given" in found)

    @cached_property
    def inputs(self) -> tuple[Input[object], ...]:
        return tuple(self.given.fields().values())

    @cached_property
    def steps(self) -> tuple[Declared[Any], ...]:
        return tuple(sorted(declared_in(self.sheet, Declared).values(), key=lambda step: step.last))

    @cached_property
    def markings(self) -> dict[str, Marking]:
        """By the step's attribute: all that its class and the bases have said of it."""
        found = {step.attribute: Marking() for step in self.steps}
        for base in reversed(self.sheet.__mro__):
            for attribute, marking in vars(base).get("markings", {}).items():
                found.get(attribute, Marking()).extend(marking)
        return found

    def symbol(self, name: str) -> str:
        """Of a step, by its name."""
        by_pattern = {step.pattern: step for step in self.steps}
        pattern, index = (name, ()) if name in by_pattern else display.identity(name)
        return by_pattern[pattern].symbol(index)

    @property
    def title(self) -> Message:
        return Message(f"{self.catalogue}.title")

    def meaning(self, group: str, name: str) -> Message:
        """An `input`, `step`, `slip` or `hint` in words: from beside the method, else its bases, else in common."""
        return Message(_first_key(self._catalogues, f"{group}.{name}"))

    @cached_property
    def _catalogues(self) -> tuple[str, ...]:
        bases = (*self.sheet.__mro__, *self.given.__mro__)
        return tuple(dict.fromkeys(_file_of(base) for base in bases if not base.__module__.startswith(_OURS)))


_OURS = (__name__.rpartition(".")[0], "builtins", "typing")


@cache
def _first_key(catalogues: tuple[str, ...], entry: str) -> str:
    return next(filter(locale.exists, (f"{catalogue}.{entry}" for catalogue in catalogues)), f"common.{entry}")


def _file_of(kind: type) -> str:
    return kind.__module__.rpartition(".")[2]


def method(example: Mapping[str, object], variant: Callable[[Draw, int], Proposal]) -> Callable[[type[S]], type[S]]:
    """Makes a sheet into the method that its file is named for. `variant(draw, size)` proposes a fresh exercise."""

    def register(sheet: type[S]) -> type[S]:
        sheet.method = Method(sheet, example, variant)
        return sheet

    return register
