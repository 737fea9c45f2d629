"""How a method declares its steps, and says outside its loop how each is marked and narrated."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, Literal, TypedDict, TypeVar, TypeVarTuple, Unpack, overload

from tutor.worksheet import display
from tutor.worksheet.choices import Free
from tutor.worksheet.display import Index
from tutor.worksheet.terms import Fact

if TYPE_CHECKING:
    from tutor.worksheet.sheet import Sheet

S = TypeVar("S", bound="Sheet")
V = TypeVar("V")
I = TypeVarTuple("I")


class Options(TypedDict, total=False):
    name: str
    """Where it is not that of the attribute."""
    asked: bool | Literal["by-hand"]
    """An examiner would ask for it; or would, except before a run to a tolerance."""
    aliases: tuple[str, ...]
    vital: bool
    """A wrong 0 here removes the work, so nothing follows from it."""
    whole: bool
    """A count or a set of indices, exact even in floating point."""
    words: tuple[str, ...]
    """Those that the step can be (`none` for a vector that may not exist), for templates and forms."""
    keep_exact: bool
    """A long exact value does not give way to a float."""
    opens: bool
    """Its member 0 is written out even ahead of a run to a tolerance."""
    last: bool
    """Lists it after the method's own steps."""


class Declared(Generic[V]):
    """A step or a family of them. `kind` is Scalar, Vector, Matrix, bool, str or ValueSet.

    `symbol` is markup, with `{k}` and `{j}` for the indices. It is always accepted as an answer's name.
    """

    _indices = ""

    def __init__(self, kind: type[V], symbol: str = "", **options: Unpack[Options]) -> None:
        self.kind, self.template, self.pattern = kind, symbol, options.get("name", "")
        self.asked, self.aliases = options.get("asked", False), options.get("aliases", ())
        self.vital, self.whole = options.get("vital", False), options.get("whole", False)
        self.words, self.keep_exact = options.get("words", ()), options.get("keep_exact", False)
        self.opens, self.last = options.get("opens", False), options.get("last", False)

    def __set_name__(self, owner: type, attribute: str) -> None:
        self.attribute = attribute
        self.pattern = (self.pattern or attribute.removesuffix("_")) + self._indices

    @property
    def stem(self) -> str:
        """The key of the step's meaning in the catalogue: `alpha_k` for `alpha_*`."""
        return self.pattern.replace("*", "k", 1).replace("*", "j")

    def symbol(self, index: Index = ()) -> str:
        return display.symbol(self.pattern, self.template, index)


@dataclass
class Marking:
    """What has been said of one step. Each function takes the sheet, standing at the step, and the step's indices."""

    slips: dict[str, Callable[..., object]] = field(default_factory=dict)
    also: list[Callable[..., object]] = field(default_factory=list)
    before: list[Callable[..., object]] = field(default_factory=list)
    after: list[Callable[..., object]] = field(default_factory=list)
    then: list[Callable[..., object]] = field(default_factory=list)
    free: Callable[..., Free | None] | None = None
    follows: Callable[..., Fact] | None = None
    asked: Callable[..., Fact] | None = None

    def extend(self, other: "Marking") -> None:
        self.slips |= other.slips
        self.also += other.also
        self.before += other.before
        self.after += other.after
        self.then += other.then
        self.free, self.follows = other.free or self.free, other.follows or self.follows
        self.asked = other.asked or self.asked


class About(Generic[S, V, *I]):
    """A step as its class has it: `LU.y`. What is said here holds for that class and those derived from it.

    The functions see the sheet as it stands at the step, with the step's own right value on it. One that gives None
    does not apply there.
    """

    def __init__(self, owner: type[S], declared: Declared[V]) -> None:
        self.owner, self.declared = owner, declared

    @property
    def _marking(self) -> Marking:
        return self.owner.markings.setdefault(self.declared.attribute, Marking())

    def slip(self, name: str, gives: Callable[[S, *I], V | int | None], since: int = 0) -> None:
        """A known mistake, and what it gives from the index `since` on."""
        function: Callable[..., object] = gives
        self._marking.slips[name] = (lambda s, k: function(s, k) if k >= since else None) if since else gives

    def also(self, *formulas: Callable[[S, *I], V | int | None]) -> None:
        """Other standard formulas, which part ways with the method's own after a slip."""
        self._marking.also += formulas

    def free(self, choice: Callable[[S, *I], Free | None]) -> None:
        self._marking.free = choice

    def follows(self, leaves_work: Callable[[S, V], Fact]) -> None:
        """False for a wrong value from which nothing may follow."""
        self._marking.follows = leaves_work

    def asked_if(self, test: Callable[[S, *I], Fact]) -> None:
        """In place of the declaration's `asked`."""
        self._marking.asked = test

    def before(self, narrate: Callable[[S, *I], object]) -> None:
        """Words ahead of the step, which is not yet on the sheet. Like `after`, it runs only for a reader."""
        self._marking.before.append(narrate)

    def after(self, narrate: Callable[[S, *I], object]) -> None:
        self._marking.after.append(narrate)

    def then(self, write: Callable[[S, *I], object]) -> None:
        """Further steps that the method does not need to go on, and that are written only where this one is."""
        self._marking.then.append(write)


class Single(Declared[V]):
    """One step: `s.P = ...` writes it, and `s.P` is the value to go on with, which in marking is the student's."""

    @overload
    def __get__(self, sheet: None, owner: type[S]) -> About[S, V]: ...
    @overload
    def __get__(self, sheet: "Sheet", owner: type) -> V: ...
    def __get__(self, sheet: "Sheet | None", owner: type) -> Any:
        return About(owner, self) if sheet is None else sheet.held[self.attribute][()]

    def __set__(self, sheet: "Sheet", value: V) -> None:
        sheet.put(self, (), value)


K = TypeVar("K", int, tuple[int, int])


class Steps(Generic[K, V]):
    """The steps of one family on one sheet: `x[k] = ...` writes one, and `x[k]` is the value to go on with.

    A run to a tolerance keeps only the last two.
    """

    def __init__(self, sheet: "Sheet", declared: Declared[V]) -> None:
        self._sheet, self._declared = sheet, declared
        self._held: dict[Any, V] = sheet.held[declared.attribute]

    def __getitem__(self, k: K) -> V:
        return self._held[k]

    def __setitem__(self, k: K, value: V) -> None:
        self._sheet.put(self._declared, k, value)

    def __contains__(self, k: K) -> bool:
        return k in self._held

    def __iter__(self) -> Iterator[V]:
        return iter(self._held.values())

    def __len__(self) -> int:
        return len(self._held)

    @property
    def last(self) -> V:
        return self._held[next(reversed(self._held))]


class Family(Declared[V]):
    """Steps with one index: x_0, x_1, ..."""

    _indices = "_*"

    @overload
    def __get__(self, sheet: None, owner: type[S]) -> About[S, V, int]: ...
    @overload
    def __get__(self, sheet: "Sheet", owner: type) -> Steps[int, V]: ...
    def __get__(self, sheet: "Sheet | None", owner: type) -> Any:
        return About(owner, self) if sheet is None else vars(sheet).setdefault(self.attribute, Steps(sheet, self))


class Grid(Declared[V]):
    """Steps with two indices: l_2_1, l_3_1, ..."""

    _indices = "_*_*"

    @overload
    def __get__(self, sheet: None, owner: type[S]) -> About[S, V, int, int]: ...
    @overload
    def __get__(self, sheet: "Sheet", owner: type) -> Steps[tuple[int, int], V]: ...
    def __get__(self, sheet: "Sheet | None", owner: type) -> Any:
        return About(owner, self) if sheet is None else vars(sheet).setdefault(self.attribute, Steps(sheet, self))
