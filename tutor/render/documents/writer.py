"""What the typeset formats share: the walk over a page's blocks, with each put into the page's language."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator

from tutor.notation.layout import Box, row
from tutor.render.documents.wrapping import LINE, run_width
from tutor.render.page import Page, Statement
from tutor.worksheet import prose
from tutor.worksheet.figures import Figure
from tutor.worksheet.prose import Run
from tutor.worksheet.records import Block, Heading, Paragraph, Picture, Table

Cells = list[list[list[Run]]]
"""A table's rows, the header first."""
Attach = Callable[[bytes, str], str]
"""Keeps a picture, given with its file ending, and returns the name by which the document refers to it."""

_SHORT_LEAD = 8
"""Longer words before a formula get a line of their own, unless both fit on one."""


class Writer(ABC):
    """A format says how it writes each of five things."""

    drawn_as = "svg"

    def __init__(self, page: Page, attach: Attach | None = None) -> None:
        self.page = page
        self.attach = attach
        self.style = page.style

    def blocks(self) -> Iterator[str]:
        return filter(None, map(self.block, self.page.blocks))

    def block(self, block: Block | Statement) -> str:
        style = self.style
        if isinstance(block, Heading):
            return self.heading(prose.runs(block.title, style), min(block.level, 3))
        if isinstance(block, Statement):
            return self.paragraph(block.runs)
        if isinstance(block, Paragraph):
            return self.paragraph(prose.runs(block.text, style))
        if isinstance(block, Table):
            return self.table([[prose.cell(cell, style) for cell in cells] for cells in (block.header, *block.rows)])
        if isinstance(block, Picture):
            return self._figure(block.figure)
        (_, first), *rest = prose.chain(block, style)
        lead = prose.runs(block.lead, style)
        sides = [first, *(row(sign, side) for sign, side in rest)]
        remark = prose.runs(block.remark, style)
        if sum(map(run_width, lead)) > _SHORT_LEAD and sum(map(run_width, [*lead, *sides])) > LINE:
            return self.paragraph(lead) + "\n\n" + self.line([], sides, remark)
        return self.line([*lead, " "] if lead else [], sides, remark)

    def _figure(self, figure: Figure) -> str:
        if self.attach is None:
            return ""
        from tutor.render.plots import image

        source = self.attach(image(figure, self.style, self.drawn_as), self.drawn_as)
        return self.picture(source, prose.runs(figure.caption, self.style))

    @abstractmethod
    def heading(self, runs: list[Run], level: int) -> str: ...

    @abstractmethod
    def paragraph(self, runs: list[Run]) -> str: ...

    @abstractmethod
    def line(self, lead: list[Run], sides: list[Box], remark: list[Run]) -> str:
        """Every side but the first starts with its sign. The lead and the remark bring their own spaces."""

    @abstractmethod
    def table(self, rows: Cells) -> str: ...

    def picture(self, source: str, caption: list[Run]) -> str:
        """`source` is what `attach` returned. A format that is never given `attach` has no pictures."""
        raise NotImplementedError
