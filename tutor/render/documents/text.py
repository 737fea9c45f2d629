"""Pages as plain text, 80 columns wide, in Unicode or ASCII."""

import re
import textwrap
from collections.abc import Iterator
from itertools import zip_longest

from tutor.files.escaping import one_line
from tutor.notation.layout import Grid, contains
from tutor.notation.linear import linear, to_ascii
from tutor.render.documents.textmath import Tile, beside, text_tile, tiles
from tutor.render.page import Page, Statement
from tutor.worksheet import prose
from tutor.worksheet.records import Block, Heading, Line, Paragraph, Step, Table

WIDTH = 80
INDENT = 2
_DEEPEST_HANG = 14
_LONGEST_LEAD = 30
"""Of the words that stand beside a matrix."""


def render(page: Page, unicode: bool = True) -> str:
    writer = _Writer(page, unicode)
    title = textwrap.wrap(writer.words(page.title), WIDTH) or [""]
    lines = [*title, "=" * max(map(len, title)), *(line for block in page.blocks for line in writer.block(block))]
    return re.sub(r"\n{3,}", "\n\n", "\n".join(line.rstrip() for line in lines)).rstrip() + "\n"


def printable(text: str, unicode: bool = True) -> str:
    """Users' text with nothing in it that a terminal would obey."""
    return one_line(text) if unicode else to_ascii(one_line(text))


def wrapped(text: str, indent: int, hang: int = 0) -> list[str]:
    return textwrap.wrap(
        text, WIDTH, initial_indent=" " * indent, subsequent_indent=" " * (indent + hang), break_on_hyphens=False
    )


class _Writer:
    def __init__(self, page: Page, unicode: bool) -> None:
        self.style = page.style
        self.unicode = unicode

    def words(self, text: str) -> str:
        return printable(text, self.unicode)

    def block(self, block: Block | Statement) -> list[str]:
        if isinstance(block, Heading):
            indent = INDENT * (block.level - 1)
            return ["", *_flow(self.pieces(prose.runs(block.title, self.style)), indent, indent + INDENT)]
        if isinstance(block, Paragraph | Statement):
            runs = block.runs if isinstance(block, Statement) else prose.runs(block.text, self.style)
            return list(_flow(self.pieces(runs), INDENT, INDENT))
        if isinstance(block, Table):
            return ["", *self.table(block), ""]
        return list(self.line(block)) if isinstance(block, Line | Step) else []

    def pieces(self, runs: list[prose.Run]) -> list[list[Tile]]:
        """Groups of tiles that are best kept on one line: words, and formulas with their punctuation."""
        groups: list[list[Tile]] = [[]]
        for run in runs:
            if not isinstance(run, str):
                groups[-1] += tiles(run, WIDTH - 2 * INDENT - 4, self.unicode)
                continue
            for word in re.findall(r" *[^ ]{1,70}| +", self.words(run)):
                if word[0] == " " or len(word) >= 70:
                    groups.append([])
                groups[-1].append(text_tile(word))
        return [group for group in groups if group]

    def line(self, line: Line | Step) -> Iterator[str]:
        (_, first), *rest = prose.chain(line, self.style)
        hang = INDENT + min(len(linear(first, self.unicode)), _DEEPEST_HANG) + 1
        hang = 2 * INDENT if hang > INDENT + _DEEPEST_HANG or contains(first, Grid) else hang
        room = WIDTH - hang - 4
        groups = [tiles(first, room, self.unicode)]
        groups += [[text_tile(linear(sign, self.unicode)), *tiles(side, room, self.unicode)] for sign, side in rest]
        if line.lead:
            lead = self.pieces(prose.runs(line.lead, self.style))
            tall = any(len(tile.lines) > 1 for group in groups for tile in group)
            beside_it = not tall or sum(tile.width for group in lead for tile in group) <= _LONGEST_LEAD
            if beside_it and sum(tile.width for group in (*lead, *groups) for tile in group) + INDENT < WIDTH:
                groups = [*lead, [text_tile(" "), *groups[0]], *groups[1:]]
            else:
                yield from _flow(lead, INDENT, INDENT)
        if line.remark:
            remark = self.pieces(prose.runs(line.remark, self.style))
            if remark[0][0].lines[0][0] != " ":
                groups[-1] += remark.pop(0)
            groups += remark
        yield from _flow(groups, INDENT, hang)

    def cell(self, content: object) -> str:
        runs = prose.cell(content, self.style)
        return "".join(self.words(run) if isinstance(run, str) else linear(run, self.unicode) for run in runs)

    def table(self, table: Table) -> list[str]:
        rows = [[self.cell(content) for content in row] for row in (table.header, *table.rows)]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        gap = 3 if sum(widths) + 3 * len(widths) <= WIDTH - INDENT else 2
        while sum(widths) + gap * (len(widths) - 1) > WIDTH - 2 * INDENT and max(widths) > 4:
            widths[widths.index(max(widths))] -= 1
        rule = [("─" if self.unicode else "-") * width for width in widths]
        lines = []
        for row in (rows[0], rule, *rows[1:]):
            cells = zip(row, widths, strict=True)
            folded = [textwrap.wrap(cell, width or 1, break_on_hyphens=False) or [""] for cell, width in cells]
            for parts in zip_longest(*folded, fillvalue=""):
                lines.append(" " * 2 * INDENT + (" " * gap).join(map(str.ljust, parts, widths)))
        return lines


def _flow(groups: list[list[Tile]], indent: int, hang: int) -> Iterator[str]:
    """Fills lines with groups, and breaks a group only if it is too long for a line of its own."""
    line, used, margin = [text_tile(" " * indent)], indent, indent
    for group in groups:
        width = sum(tile.width for tile in group)
        whole = hang + width <= WIDTH
        for at, tile in enumerate(group):
            needed = width if at == 0 and whole else sum(t.width for t in group[:2]) if at == 0 else tile.width
            if used + needed > WIDTH and used > margin and (at == 0 or not whole):
                yield from _lines(line)
                margin = hang + INDENT * (at > 0) if hang + INDENT + tile.width <= WIDTH else hang
                line, used = [text_tile(" " * margin)], margin
            if used == margin and len(tile.lines) == 1:
                tile = text_tile(tile.lines[0].lstrip())
            line.append(tile)
            used += tile.width
    yield from _lines(line)


def _lines(line: list[Tile]) -> list[str]:
    lines = beside(*line).lines
    return ["", *lines, ""] if len(lines) > 1 else lines
