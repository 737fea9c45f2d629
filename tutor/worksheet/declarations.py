"""What a method declares about itself: its inputs, its steps, an example and a maker of variants."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from tutor import locale
from tutor.errors import ExerciseError
from tutor.locale import Message
from tutor.notation.words import GREEK
from tutor.worksheet.draw import Draw

_INDEX = re.compile(r"(?<=_)[0-9]+(?=_|$)")


@dataclass(frozen=True)
class Input:
    """One input of a method. `kind` is a key of `exercise.kinds.READERS`.

    `default` is written as a user would write it. `choices` are words accepted besides, or for `choice` instead of,
    a value. A number must lie above `above` and below `below`, or be at least `least`. The symbols in a formula
    are variables of the problem, except those listed in `symbols`.
    """

    name: str
    kind: str
    default: Any = None
    required: bool = False
    choices: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    above: int | None = None
    below: int | None = None
    least: int | None = None
    complex: bool = False
    symbols: tuple[str, ...] = ()


class Inputs:
    """The inputs as read, by attribute: `inputs.x0`. One that is neither given nor has a default is None."""

    def __init__(self, values: Mapping[str, Any], given: Iterable[str]) -> None:
        self.__dict__.update(values)
        self._given = frozenset(given)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return None

    def has(self, name: str) -> bool:
        """Whether the exercise itself sets this input."""
        return name in self._given

    def one_of(self, *names: str) -> str:
        """The one of these inputs that the exercise sets."""
        chosen = [name for name in names if self.has(name)]
        if len(chosen) != 1:
            raise ExerciseError("exercise.only-one" if chosen else "exercise.needs-one", keys=chosen or list(names))
        return chosen[0]

    def require_size(self, name: str, rows: int, columns: int = 1) -> None:
        """Refuses a vector or matrix of another size than the rest of the problem gives it."""
        value = getattr(self, name)
        shape = (*getattr(value, "shape", (rows, columns)), 1)[:2]
        if shape != (rows, columns) and columns == shape[1] == 1:
            raise ExerciseError("exercise.length", key=name, found=shape[0], wanted=rows)
        if shape != (rows, columns):
            raise ExerciseError("exercise.size", key=name, found="{} x {}".format(*shape), wanted=f"{rows} x {columns}")


@dataclass(frozen=True)
class Declared:
    """A step, or with `_*` a family of them: `Declared("alpha_*", asked=True, aliases=("t_*",))`.

    `symbol` is markup, with `{k}` and `{j}` for the indices; by default it is made from the name, and it is always
    accepted as an answer's name. `asked`: an examiner would ask for it. `vital`: a wrong 0 here removes the work,
    so nothing follows from it. `whole`: a count or a set of indices, exact even in floating point.
    `words` are those that the step can be (`none` for a vector that may not exist), for templates and forms.
    """

    pattern: str
    symbol: str = ""
    asked: bool = False
    aliases: tuple[str, ...] = ()
    vital: bool = False
    whole: bool = False
    words: tuple[str, ...] = ()

    @property
    def stem(self) -> str:
        """The key of the step's meaning in the catalogue: `alpha_k` for `alpha_*`."""
        return self.pattern.replace("*", "k", 1).replace("*", "j")

    def symbol_of(self, name: str) -> str:
        template = self.symbol or self._default_symbol()
        for placeholder, index in zip(
            ("{k}", "{j}"), _INDEX.findall(name) if "*" in self.pattern else (), strict=False
        ):
            template = template.replace(placeholder, f"{{{index}}}")
        return template

    def _default_symbol(self) -> str:
        stem, _, tail = self.pattern.partition("_")
        if len(stem) > 1 and stem not in GREEK:
            return f"\\text{{{self.pattern.replace('_*', '')}}}" + "_{k}" * ("*" in tail)
        if (stem, tail) == ("x", "*"):
            return "x^{({k})}"  # so that an iterate is never taken for the variable x₁
        index = {"": "", "*": "_{k}", "*_*": "_{{k}{j}}", "star": "^*"}.get(
            tail, f"_{{\\text{{{GREEK.get(tail, tail)}}}}}"
        )
        return GREEK.get(stem, stem) + index


@dataclass(frozen=True, eq=False)
class Method:
    """`prepare(inputs)` checks the inputs and does, once, the work that no answer can change. `work(sheet, problem)`
    is the method, run on what `prepare` returned: once to solve, and again for each replay in marking.
    `variant(draw, size)` proposes the inputs of a fresh exercise. `catalogue` names the method's message file."""

    name: str
    catalogue: str
    inputs: tuple[Input, ...]
    steps: tuple[Declared, ...]
    example: Mapping[str, Any]
    variant: Callable[[Draw, int], Mapping[str, Any]]
    prepare: Callable[[Inputs], Any]
    work: Callable[[Any, Any], None]
    _found: dict[str, tuple[Declared, str]] = field(default_factory=dict)

    @cached_property
    def _by_pattern(self) -> dict[str, Declared]:
        return {declared.pattern: declared for declared in self.steps}

    def declared(self, name: str) -> tuple[Declared, str]:
        """The declaration of a step, and its symbol. Of two declarations of one pattern the later holds."""
        if name not in self._found:
            declared = self._by_pattern.get(name) or self._by_pattern[_INDEX.sub("*", name)]
            self._found[name] = declared, declared.symbol_of(name)
        return self._found[name]

    @property
    def title(self) -> Message:
        return Message(f"{self.catalogue}.{self.name}.title")

    def meaning(self, group: str, name: str) -> Message:
        """What an `input`, a `step` or a `slip` is: the method's own entry, else its family's, else the common one."""
        keys = (f"{self.catalogue}.{self.name}.{group}.{name}", f"{self.catalogue}.{group}.{name}")
        return Message(next(filter(locale.exists, keys), f"common.{group}.{name}"))


def method(
    name: str,
    *,
    catalogue: str,
    inputs: Iterable[Input],
    steps: Iterable[Declared],
    example: Mapping[str, Any],
    variant: Callable[[Draw, int], Mapping[str, Any]],
    prepare: Callable[[Inputs], Any] = lambda inputs: inputs,
) -> Callable[[Callable[[Any, Any], None]], Method]:
    """Makes a function of (sheet, problem) into a method. Of two inputs of one name the later holds."""
    arithmetic = Input("arithmetic", "choice", "exact", choices=("exact", "float"))
    distinct = tuple({one.name: one for one in (*inputs, arithmetic)}.values())
    declared = tuple({one.pattern: one for one in steps}.values())
    return lambda work: Method(name, catalogue, distinct, declared, example, variant, prepare, work)
