"""Pages as Markdown with LaTeX between dollar signs, as GitHub, Jupyter and pandoc read it."""

import re
from collections.abc import Sequence

from tutor.notation.layout import Atom, Box, Grid, contains, first, is_tall, row
from tutor.render.documents.latexmath import latex
from tutor.render.documents.text import printable
from tutor.render.documents.wrapping import LINE, is_heavy, pieces, width
from tutor.render.documents.writer import Attach, Cells, Writer
from tutor.render.page import Page
from tutor.worksheet.prose import Run

# A bare dollar sign or backslash would start mathematics once the Markdown had been turned into HTML.
_ESCAPES = {c: "\\" + c for c in "`*_[]#|~^"} | {
    "<": "&lt;", ">": "&gt;", "&": "&amp;", "$": r"<span>\$</span>", "\\": r"<span>\\</span>",
}  # fmt: skip


def render(pages: Sequence[Page], attach: Attach | None = None) -> str:
    """Pictures are left out unless `attach` keeps them."""
    return "\n\n".join(block for page in pages for block in blocks(page, attach)) + "\n"


def blocks(page: Page, attach: Attach | None = None) -> list[str]:
    return [f"# {escape(page.title)}", *_Markdown(page, attach).blocks()]


def escape(text: str) -> str:
    """Text that stays text."""
    return "".join(_ESCAPES.get(c, c) for c in printable(text))


def formula(sides: list[Box]) -> str:
    """Displayed if it has a matrix; else in the line, in pieces if it is long."""
    lines = _filled(sides)
    if any(contains(side, Grid) for side in sides):
        return _display(lines)
    return " ".join("$" + r"\displaystyle " * is_tall(line) + _latex(line) + "$" for line in lines)


def _inline(runs: list[Run]) -> str:
    return "".join(escape(run) if isinstance(run, str) else " ".join(map(_dollars, _filled([run]))) for run in runs)


def _latex(box: Box) -> str:
    """With no star or underscore that Markdown could take for the start of emphasis."""
    return re.sub(r"(?<![A-Za-z0-9\\])_", "_ ", latex(box)).replace("*", r"{\ast}")


def _dollars(box: Box) -> str:
    return "$" + r"\displaystyle " * is_heavy(box) + text + "$" if (text := _latex(box)) else ""


def _filled(boxes: list[Box]) -> list[Box]:
    """The boxes joined into as few lines as will hold them."""
    lines: list[Box] = []
    for piece in (piece for box in boxes for piece in pieces(box)):
        if lines and (len(lines) == 1 and width(lines[0]) < 6 or width(lines[-1]) + width(piece) <= LINE + 5):
            lines[-1] = row(lines[-1], piece)
        else:
            lines.append(piece)
    return lines


def _paragraph(text: str) -> str:
    """Text whose first characters cannot be taken for a list, a rule or code."""
    return re.sub(r"^(\d*)([-+=]|(?<=\d)[.)](?= |$))", r"\1\\\2", text.strip())


def _without_bars(cell: str) -> str:
    """A bar in a formula would end the cell. Those in text are escaped already."""
    return re.sub(r"(?<!\\)\|", r"\\vert ", cell).replace("\\vert $", "\\vert$")


def _display(lines: list[Box]) -> str:
    if len(lines) == 1:
        return f"$$\n{_latex(lines[0])}\n$$"
    rows = [_latex(lines[0])]
    rows += [r"\qquad " * (not _is_relation(first(line))) + r"\quad " + _latex(line) for line in lines[1:]]
    return "$$\n\\begin{aligned}\n& " + " \\\\\n& ".join(rows) + "\n\\end{aligned}\n$$"


def _is_relation(box: Box) -> bool:
    return isinstance(box, Atom) and box.kind == "relation"


class _Markdown(Writer):
    drawn_as = "png"

    def heading(self, runs: list[Run], level: int) -> str:
        return f"{'#' * (level + 1)} {_inline(runs)}"

    def paragraph(self, runs: list[Run]) -> str:
        """A matrix is displayed, because not every reader keeps its rows apart in a line of text."""
        for at, run in enumerate(runs):
            if not isinstance(run, str) and contains(run, Grid):
                return self.line(runs[:at], [run], runs[at + 1 :])
        return _paragraph(_inline(runs))

    def line(self, lead: list[Run], sides: list[Box], remark: list[Run]) -> str:
        if any(contains(side, Grid) for side in sides):
            if remark and isinstance(remark[0], str):
                remark = [remark[0].lstrip(".,;: "), *remark[1:]]
            return "\n\n".join(filter(None, [self.paragraph(lead), formula(sides), self.paragraph(remark)]))
        return _paragraph(_inline(lead) + formula(sides) + _inline(remark))

    def table(self, rows: Cells) -> str:
        header, *body = ([_without_bars(_inline(cell)) for cell in cells] for cells in rows)
        return "\n".join(f"| {' | '.join(cells)} |" for cells in (header, [":--"] * len(header), *body))

    def picture(self, source: str, caption: list[Run]) -> str:
        return f"![]({source})\n\n{_paragraph(_inline(caption))}"
