"""Estimates how wide typeset mathematics is, in ems, and cuts what is too wide into pieces that a line can hold."""

from collections.abc import Callable, Sequence
from itertools import pairwise

from tutor.notation.layout import Atom, Box, Fence, Fraction, Grid, Root, Row, Script, bracketed, children, is_tall, row
from tutor.worksheet.prose import Run

PAGE = 42
"""The width of the text on a printed page."""
LINE = 35
"""What a line can hold after its indent, with room for an error in the estimate."""
GUTTER = 1.2

_SPACE_AROUND = {"operator": 0.72, "relation": 0.85, "comma": 0.0, "function": 0.2, "letter": 0.08}
_SMALL = 0.75
_NARROWEST_COLUMN = 11


def width(box: Box) -> float:
    if isinstance(box, Atom):
        return 0.5 * len(box.text) + _SPACE_AROUND.get(box.kind, 0.2 * (box.text == "−"))
    if isinstance(box, Row):
        return sum(map(width, box.items))
    if isinstance(box, Fraction):
        return max(map(width, box)) + 0.3
    if isinstance(box, Script):
        return width(box.base) + _SMALL * max((width(part) for part in box[1:] if part is not None), default=0)
    if isinstance(box, Grid):
        return sum(max(map(_cell_width, column)) + 1 for column in zip(*box.rows, strict=True)) + 1
    return width(box.body) + (1.5 if is_tall(box.body) else 0.9)


def _cell_width(cell: Box) -> float:
    """In a matrix, fractions are set in small type."""
    items = cell.items if isinstance(cell, Row) else [cell]
    return sum(width(item) * (_SMALL if isinstance(item, Fraction) else 1) for item in items)


def is_heavy(box: Box) -> bool:
    """Whether it has a fraction that would be hard to read in the small type of a sentence."""
    if isinstance(box, Fraction):
        return width(box) > 4 or is_tall(box.top) or is_tall(box.bottom)
    return isinstance(box, Row | Fence | Root) and any(map(is_heavy, children(box)))


def pieces(box: Box, room: float = LINE) -> list[Box]:
    """The box as pieces between which a line may break. Only a matrix is sure to stay whole, however wide."""
    return [box] if width(box) <= room else _cut(_opened(box, room), room, _BREAKS)


def _opened(box: Box, room: float) -> list[Box]:
    """The items of a row, with brackets that hold too much taken apart, and long fractions written with a slash."""
    if isinstance(box, Row):
        return [part for item in box.items for part in _opened(item, room)]
    if width(box) <= (LINE if isinstance(box, Fraction | Root) else room) or isinstance(box, Grid):
        return [box]
    if isinstance(box, Fence):
        size = "tall-" * is_tall(box.body)
        return [Atom(size + "open", box.open), *_opened(box.body, room), Atom(size + "close", box.close)]
    if isinstance(box, Fraction):
        top, bottom = (part if isinstance(part, Atom | Fence) else bracketed(part) for part in box)
        return [*_opened(top, room), Atom("sign", "/"), *_opened(bottom, room)]
    if isinstance(box, Root):
        exponent = row(Atom("number", "1"), Atom("sign", "/"), Atom("number", str(box.degree)))
        return _opened(Script(bracketed(box.body), None, exponent), room)
    if isinstance(box, Script):
        *front, last = _opened(box.base, room) or [box.base]
        return [*front, box._replace(base=last)]
    return [box._replace(text=box.text[at : at + int(room)]) for at in range(0, len(box.text), int(room))]


def _is(box: Box, *kinds: str) -> bool:
    box = box.base if isinstance(box, Script) else box
    return isinstance(box, Atom) and box.kind.removeprefix("tall-") in kinds


def _between_factors(before: Box, after: Box) -> bool:
    """Anywhere but beside a sign, or between a name and its argument."""
    applied = _is(before, "letter", "function") and (isinstance(after, Fence) or _is(after, "open"))
    return not (applied or _is(before, "open", "relation", "operator", "sign") or _is(after, "close", "comma"))


Break = Callable[[Box, Box], bool]
_BREAKS: tuple[Break, ...] = (
    lambda _, after: _is(after, "relation"),
    lambda before, _: _is(before, "comma"),
    lambda _, after: _is(after, "operator"),
    _between_factors,
)
"""Where a line may break between two items, the best place first."""


def _cut(items: list[Box], room: float, breaks: Sequence[Break]) -> list[Box]:
    if not breaks or sum(map(width, items)) <= room:
        return [row(*items)]
    cuts = [0, *(at for at in range(1, len(items)) if breaks[0](items[at - 1], items[at])), len(items)]
    return [piece for start, end in pairwise(cuts) for piece in _cut(items[start:end], room, breaks[1:])]


def column_widths(rows: Sequence[Sequence[list[Run]]]) -> list[float | None]:
    """The width to which each column's cells are folded; None for one that is left as wide as it is.

    A table that is only a little too wide for the page is not folded, because it reads better shrunk.
    """
    columns, natural = list(zip(*rows, strict=True)), _natural_widths(rows)
    room = PAGE - GUTTER * len(columns)
    if sum(natural) <= 1.25 * room:
        return [None] * len(columns)
    cap = max(natural)
    while cap > _NARROWEST_COLUMN and sum(min(size, cap) for size in natural) > 1.1 * room:
        cap *= 0.95
    return [
        round(max(cap, *(_widest_piece(run, cap) for cell in column for run in cell)), 1) if size > cap else None
        for size, column in zip(natural, columns, strict=True)
    ]


def table_width(rows: Sequence[Sequence[list[Run]]]) -> float:
    columns = zip(column_widths(rows), _natural_widths(rows), strict=True)
    return sum((folded or size) + GUTTER for folded, size in columns)


def _natural_widths(rows: Sequence[Sequence[list[Run]]]) -> list[float]:
    return [max(sum(map(run_width, cell)) for cell in column) for column in zip(*rows, strict=True)]


def run_width(run: Run) -> float:
    return 0.47 * len(run) if isinstance(run, str) else width(run)


def _widest_piece(run: Run, room: float) -> float:
    return max(map(run_width, run.split() if isinstance(run, str) else pieces(run, room)), default=0)
