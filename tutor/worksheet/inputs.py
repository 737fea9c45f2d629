"""A method's inputs: typed fields with declared shapes."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Generic, Protocol, Self, TypedDict, TypeVar, Unpack, overload

import sympy as sp

from tutor.algebra.formulas import Variables
from tutor.errors import ExerciseError, PastLimit
from tutor.notation.relations import Relation
from tutor.notation.values import Value
from tutor.worksheet.display import input_symbol
from tutor.worksheet.terms import Array, Block, Entries, Matrix, Scalar, Vector

V = TypeVar("V", covariant=True)
MAX_ROWS = 12
"""Of a matrix in exact work."""


class Data(Protocol):
    """A table of numbers. A column is checked when it is first asked for."""

    names: Sequence[str]

    def __len__(self) -> int: ...
    def place(self, row: int) -> int: ...
    def exact(self, name: str) -> list[sp.Expr]: ...
    def floats(self, name: str) -> Array: ...


class Options(TypedDict, total=False):
    aliases: tuple[str, ...]
    symbol: str
    """The markup under which a number, vector or matrix is shown; by default it is made from the name."""
    above: int
    below: int
    least: int
    most: int
    """The most rows and columns in work by hand."""
    complex: bool
    symbols: tuple[str, ...]
    """Those in a formula that are no variables of the problem."""
    last: bool
    """Lists it after the method's own inputs."""


@dataclass(frozen=True)
class Input(Generic[V]):
    """One input. It is required unless it has a default, written as a user would write it, or is `optional()`.

    A size is a number or a letter. Inputs that share a letter must agree in it, and where the inputs have a property
    of that name, with that. `kind` is a key of `exercise.kinds.READERS`.
    """

    kind: str
    default: object = None
    sizes: tuple[str | int, ...] = ()
    choices: tuple[str, ...] = ()
    name: str = ""
    is_optional: bool = False
    aliases: tuple[str, ...] = ()
    symbol: str = ""
    above: int | None = None
    below: int | None = None
    least: int | None = None
    most: int | None = None
    complex: bool = False
    symbols: tuple[str, ...] = ()
    last: bool = False

    @staticmethod
    def number(default: int | str | None = None, **options: Unpack[Options]) -> "Input[Scalar]":
        return Input("number", default, **options)

    @staticmethod
    def integer(default: int | None = None, **options: Unpack[Options]) -> "Input[int]":
        return Input("integer", default, **options)

    @staticmethod
    def flag(default: bool = False, **options: Unpack[Options]) -> "Input[bool]":
        return Input("flag", default, **options)

    @staticmethod
    def choice(*words: str, **options: Unpack[Options]) -> "Input[str]":
        """The first word is the default."""
        return Input("choice", words[0], choices=words, **options)

    @staticmethod
    def vector(length: str | int = "", **options: Unpack[Options]) -> "Input[Vector]":
        return Input("vector", sizes=(length,), **options)

    @staticmethod
    def matrix(rows: str | int, columns: str | int, **options: Unpack[Options]) -> "Input[Matrix]":
        return Input("matrix", sizes=(rows, columns), **options)

    @staticmethod
    def operand(length: str, **options: Unpack[Options]) -> "Input[Vector]":
        """A vector that, in a run to a tolerance, may also be a file or a long array."""
        return Input("operand", sizes=(length,), **options)

    @staticmethod
    def operator(rows: str, columns: str, **options: Unpack[Options]) -> "Input[Matrix]":
        """A matrix that, in a run to a tolerance, may also be a file, sparse, or a linear operator."""
        return Input("operator", sizes=(rows, columns), **options)

    @staticmethod
    def formula(default: int | str | None = None, **options: Unpack[Options]) -> "Input[sp.Expr]":
        return Input("formula", default, **options)

    @staticmethod
    def formulas(**options: Unpack[Options]) -> "Input[Entries]":
        return Input("formulas", **options)

    @staticmethod
    def relations(**options: Unpack[Options]) -> "Input[tuple[Relation, ...]]":
        return Input("relations", **options)

    @staticmethod
    def names(**options: Unpack[Options]) -> "Input[Variables]":
        return Input("names", **options)

    @staticmethod
    def table(**options: Unpack[Options]) -> "Input[Data]":
        return Input("table", **options)

    def optional(self) -> "Input[V | None]":
        return replace(self, is_optional=True)

    def or_words(self, *words: str, default: str | int | None = None) -> "Input[V | str]":
        """Also accepts these words in place of a value."""
        return replace(self, choices=words, default=self.default if default is None else default)

    @property
    def required(self) -> bool:
        return self.default is None and not self.is_optional

    def __set_name__(self, owner: type, name: str) -> None:
        object.__setattr__(self, "name", name.removesuffix("_"))

    @overload
    def __get__(self, inputs: None, owner: type) -> Self: ...
    @overload
    def __get__(self, inputs: "Inputs", owner: type) -> V: ...
    def __get__(self, inputs: "Inputs | None", owner: type) -> Self | V:
        """What has been read lies in the instance's own attributes, which come first."""
        return self

    def typed(self, value: Value) -> Value:
        """A number, vector or matrix as a term under the input's symbol."""
        kind = _KINDS.get(self.kind)
        if kind is None or value is None or isinstance(value, str):
            return value
        if not isinstance(value, sp.Basic):
            value = self._dense(value) if kind is Vector else value.reshape(-1, 1) if len(value.shape) == 1 else value
        return kind(value, self.symbol or input_symbol(self.name))

    def _dense(self, vector: Value) -> Array:
        if hasattr(vector, "matvec") or sorted((*vector.shape, 1))[-2] != 1:
            raise ExerciseError("exercise.not-a-vector", key=self.name, found=" x ".join(map(str, vector.shape)))
        return (vector.toarray() if hasattr(vector, "toarray") else vector).ravel()


_KINDS: dict[str, Callable[[Value, str], Scalar | Block]] = {
    "number": Scalar,
    "vector": Vector,
    "operand": Vector,
    "matrix": Matrix,
    "operator": Matrix,
}


class Inputs:
    """What an exercise gives. Work that no answer can change belongs in a `cached_property`, and is then done once."""

    arithmetic = Input.choice("exact", "float", last=True)

    def __init__(self, values: Mapping[str, Value], given: Iterable[str]) -> None:
        self._given = frozenset(given)
        self._values = values
        for attribute, field in self.fields().items():
            self.__dict__[attribute] = field.typed(values[field.name])
        self._check_limits()
        self.check_keys()
        self._check_shapes()
        self.check()

    @classmethod
    @cache
    def fields(cls) -> dict[str, Input[object]]:
        """By attribute, in the order in which they are listed."""
        found = declared_in(cls, Input)
        return dict(sorted(found.items(), key=lambda item: (item[1].last, item[0] == "arithmetic")))

    def check_keys(self) -> None:
        """Refuses inputs that do not go together. It runs before the shapes are checked."""

    def check(self) -> None:
        """Refuses whatever else is wrong."""

    @property
    def by_hand(self) -> bool:
        """False for a run to a tolerance, which takes larger inputs. For checks of the inputs, not for methods."""
        return True

    def values(self) -> Iterable[Value]:
        return self._values.values()

    def has(self, name: str) -> bool:
        """Whether the exercise itself sets this input."""
        assert name in self._values, f"there is no input {name}"
        return name in self._given

    def one_of(self, *names: str) -> str:
        """The one of these inputs that the exercise sets."""
        chosen = [name for name in names if self.has(name)]
        if len(chosen) != 1:
            raise ExerciseError("exercise.only-one" if chosen else "exercise.needs-one", keys=chosen or list(names))
        return chosen[0]

    def only_with(self, other: str, *names: str) -> None:
        """Refuses these inputs unless the exercise also sets the other."""
        for name in names:
            if self.has(name) and not self.has(other):
                raise ExerciseError("exercise.needs-other", key=name, other=other)

    def _arrays(self) -> list[tuple[Input[object], Block]]:
        pairs = ((field, self.__dict__[attribute]) for attribute, field in self.fields().items())
        return [(field, value) for field, value in pairs if isinstance(value, Block)]

    def _check_limits(self) -> None:
        for field, array in self._arrays():
            rows, columns = array.shape
            if field.kind in ("operator", "operand") and self.by_hand:
                if max(rows, columns) > MAX_ROWS:
                    raise PastLimit("exercise.too-large-by-hand", key=field.name, limit=MAX_ROWS)
                if not array.exact:
                    raise ExerciseError("exercise.needs-tolerance", key=field.name)
            if (field.most or field.kind == "operator") and not rows * columns:
                raise ExerciseError("exercise.empty", key=field.name)
            if field.most and self.by_hand and max(rows, columns) > field.most:
                raise PastLimit("exercise.too-large", key=field.name, rows=rows, columns=columns, limit=field.most)

    def _check_shapes(self) -> None:
        known: dict[str, int] = {}

        def wanted(size: str | int, found: int) -> int:
            if isinstance(size, int):
                return size
            if not size:
                return found
            return getattr(self, size) if hasattr(type(self), size) else known.setdefault(size, found)

        for field, array in self._arrays():
            rows, columns = array.shape
            if field.sizes[1:] == field.sizes[:1] and rows != columns:
                raise ExerciseError("exercise.not-square", key=field.name, rows=rows, columns=columns)
            shape = tuple(map(wanted, field.sizes, array.shape))
            if shape == (rows, columns)[: len(shape)]:
                continue
            if len(shape) == 1:
                raise ExerciseError("exercise.length", key=field.name, found=rows, wanted=shape[0])
            raise ExerciseError(
                "exercise.size", key=field.name, found=f"{rows} x {columns}", wanted="{} x {}".format(*shape)
            )


D = TypeVar("D")


def declared_in(owner: type, kind: type[D]) -> dict[str, D]:
    """The attributes of this kind: those of the bases from left to right, then the class's own."""
    names = [name for base in owner.__bases__ for name in declared_in(base, kind)] + list(vars(owner))
    found = ((name, next(vars(base)[name] for base in owner.__mro__ if name in vars(base))) for name in names)
    return {name: value for name, value in found if isinstance(value, kind)}
