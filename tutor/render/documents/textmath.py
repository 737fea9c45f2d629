"""Mathematics on a grid of characters: matrices stand as matrices, and long lines break where a reader would."""

import re
from itertools import accumulate, pairwise
from typing import NamedTuple

from tutor.notation.layout import Atom, Box, Fence, Fraction, Grid, Root, Row, Script, bracketed, contains
from tutor.notation.linear import linear, pieces

_BREAKS = (r"(?= [=≈≤≥<>→] )", r"(?<=[,;] )", r"(?= [-+−] )", r"(?<=\)[/·*])(?=\()|(?<=\))(?=\()", r"(?<=[ /·*])")
"""Where a line may break, the best place first. The last is for when there is no other."""


class Tile(NamedTuple):
    """Lines of one width, and which of them continues the text around."""

    lines: list[str]
    baseline: int = 0

    @property
    def width(self) -> int:
        return len(self.lines[0])


def beside(*tiles: Tile) -> Tile:
    above = max(tile.baseline for tile in tiles)
    height = above + max(len(tile.lines) - tile.baseline for tile in tiles)
    columns = []
    for tile in tiles:
        blank, top = " " * tile.width, above - tile.baseline
        columns.append([blank] * top + tile.lines + [blank] * (height - top - len(tile.lines)))
    return Tile(["".join(parts) for parts in zip(*columns, strict=True)], above)


def text_tile(text: str) -> Tile:
    return Tile([text])


def tiles(box: Box, width: int, unicode: bool) -> list[Tile]:
    """The box as pieces no wider than `width`, between which a line may break."""
    if isinstance(box, Atom | Root) or not contains(box, Grid):
        return [text_tile(piece) for piece in _broken(linear(box, unicode), width)]
    if isinstance(box, Grid):
        return _matrix(box, width, unicode)
    if isinstance(box, Row):
        found: list[Tile] = []
        for item, text in zip(box.items, pieces(box, unicode), strict=True):
            found += tiles(item, width, unicode) if contains(item, Grid) else map(text_tile, _broken(text, width))
        return found
    if isinstance(box, Fence):
        left, right = (text_tile(linear(Atom("sign", end), unicode)) for end in (box.open, box.close))
        return [left, *tiles(box.body, width, unicode), right]
    if isinstance(box, Script):
        *front, last = tiles(box.base, width - 2, unicode)
        mark = linear(box._replace(base=Row(())), unicode)
        return [*front, Tile(beside(Tile(last.lines), text_tile(mark)).lines, last.baseline)]
    top, bottom = (bracketed(part) if isinstance(part, Row | Fraction) else part for part in box)
    return [*tiles(top, width, unicode), text_tile(" / "), *tiles(bottom, width, unicode)]


def _broken(text: str, width: int) -> list[str]:
    """Split at the best kind of place among those inside the fewest brackets, and again until the parts fit."""
    if len(text) <= width:
        return [text]
    depths = [0, *accumulate((c in "([{") - (c in ")]}") for c in text)]
    places = {
        match.start(): (rank == len(_BREAKS) - 1, depths[match.start()], rank)
        for rank, pattern in reversed(list(enumerate(_BREAKS)))
        for match in re.finditer(pattern, text)
        if 0 < match.start() < len(text)
    }
    if not places:
        return [text[at : at + width] for at in range(0, len(text), width)]
    best = min(places.values())
    cuts = [0, *sorted(at for at, merit in places.items() if merit == best), len(text)]
    return [piece for start, end in pairwise(cuts) for piece in _broken(text[start:end], width)]


def _matrix(grid: Grid, width: int, unicode: bool) -> list[Tile]:
    cells = [[linear(cell, unicode) for cell in row] for row in grid.rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    rows = ["  ".join(cell.rjust(size) for cell, size in zip(row, widths, strict=True)) for row in cells]
    if len(rows[0]) + 4 > width:
        return [_listed_rows(cells, width)]
    if not unicode or len(rows) == 1:
        return [Tile([f"[ {row} ]" for row in rows], (len(rows) - 1) // 2)]
    left, right = "⎡" + "⎢" * (len(rows) - 2) + "⎣", "⎤" + "⎥" * (len(rows) - 2) + "⎦"
    return [Tile([f"{a} {row} {b}" for a, row, b in zip(left, rows, right, strict=True)], (len(rows) - 1) // 2)]


def _listed_rows(cells: list[list[str]], width: int) -> Tile:
    """A matrix too wide for the page, as a list of rows that each start a line."""
    lines = []
    for at, row in enumerate(cells):
        separator = "; " if any("," in cell for cell in row) else ", "
        text = "[" + separator.join(row) + ("]]" if at == len(cells) - 1 else "],")
        lines.append("[" if at == 0 else " ")
        for piece in _broken(text, width - 3):
            if len(lines[-1]) + len(piece.rstrip()) > width - 1:
                lines.append("  ")
            lines[-1] += piece
    longest = max(len(line.rstrip()) for line in lines)
    return Tile([line.rstrip().ljust(longest) for line in lines])
