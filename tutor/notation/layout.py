"""Mathematics as it is laid out on a page. Every output format is a printer for these few kinds of node."""

from collections.abc import Iterable
from typing import NamedTuple


class Atom(NamedTuple):
    """`kind` is one of: letter (italic), number, function (upright, as in sin), text (words, upright), operator
    (binary, spaced), relation (spaced, where a line may break), comma (followed by a space), sign (no spaces).
    A fence that is taken apart to run over several lines leaves open and close, or tall-open and tall-close."""

    kind: str
    text: str


class Row(NamedTuple):
    items: tuple["Box", ...]


class Fraction(NamedTuple):
    top: "Box"
    bottom: "Box"


class Script(NamedTuple):
    base: "Box"
    below: "Box | None" = None
    above: "Box | None" = None


class Root(NamedTuple):
    body: "Box"
    degree: int = 2


class Fence(NamedTuple):
    """Brackets that grow with the body: one of ( [ { | ‖ and its partner."""

    open: str
    body: "Box"
    close: str


class Grid(NamedTuple):
    """A matrix, with its brackets."""

    rows: tuple[tuple["Box", ...], ...]


Box = Atom | Row | Fraction | Script | Root | Fence | Grid

MINUS = Atom("sign", "−")
TIMES = Atom("sign", "·")
THIN = Atom("text", " ")
ACCENTS = {"\u0302": "hat", "\u0303": "tilde", "\u0304": "bar", "\u0307": "dot"}
"""A letter may be followed, in the same atom, by one of these combining marks."""


def row(*items: Box) -> Box:
    flat = tuple(inner for item in items for inner in (item.items if isinstance(item, Row) else (item,)))
    return flat[0] if len(flat) == 1 else Row(flat)


def listed(items: Iterable[Box], separator: str = ",") -> Box:
    return row(*[part for item in items for part in (Atom("comma", separator), item)][1:])


def bracketed(body: Box) -> Fence:
    return Fence("(", body, ")")


def children(box: Box) -> list[Box]:
    if isinstance(box, Row):
        return list(box.items)
    if isinstance(box, Grid):
        return [cell for cells in box.rows for cell in cells]
    return [part for part in box if isinstance(part, Box)]


def contains(box: Box, kind: type) -> bool:
    return isinstance(box, kind) or any(contains(child, kind) for child in children(box))


def is_tall(box: Box) -> bool:
    """Whether brackets round the box must be higher than a line of text."""
    if isinstance(box, Script):
        return is_tall(box.base)
    return isinstance(box, Fraction | Grid) or any(map(is_tall, children(box)))


def first(box: Box) -> Box:
    return first(box.items[0]) if isinstance(box, Row) and box.items else box


def is_sum(box: Box) -> bool:
    return isinstance(box, Row) and any(isinstance(item, Atom) and item.kind == "operator" for item in box.items)


def is_negative(box: Box) -> bool:
    return first(box) == MINUS


def factor(box: Box) -> Box:
    """The box as a factor or a later term: bracketed if it is a sum or starts with a minus."""
    return bracketed(box) if is_sum(box) or is_negative(box) else box


def base(box: Box) -> Box:
    """The box as the base of a power."""
    simple = isinstance(box, Atom | Fence | Grid) or (isinstance(box, Script) and box.above is None)
    return box if simple else bracketed(box)


def raised(box: Box, exponent: Box) -> Script:
    box = base(box)
    return box._replace(above=exponent) if isinstance(box, Script) else Script(box, None, exponent)


def product(*factors: Box) -> Box:
    """Factors side by side, with a dot only where two numbers would run together."""
    items = [factors[0]]
    for box in factors[1:]:
        lead = first(box)
        lead = lead.base if isinstance(lead, Script) else lead
        last = items[-1].items[-1] if isinstance(items[-1], Row) else items[-1]
        if isinstance(lead, Fraction) or (isinstance(lead, Atom) and lead.kind == "number"):
            items.append(TIMES)
        elif isinstance(last, Root) and not isinstance(lead, Fence | Grid):
            items.append(THIN)
        items.append(box)
    return row(*items)
