"""Pages as a LaTeX document for plain pdflatex."""

import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path

from tutor.notation.layout import Box, row
from tutor.notation.tokens import SUBSCRIPTS, SUPERSCRIPTS
from tutor.render.documents.latexmath import SYMBOLS, in_the_font, latex
from tutor.render.documents.wrapping import LINE, column_widths, is_heavy, pieces
from tutor.render.documents.writer import Attach, Cells, Writer
from tutor.render.page import Page
from tutor.worksheet.prose import Run

_BABEL = {"en": "english", "it": "italian"}
_ROWS_TOGETHER = 24
_CUT_UP = re.compile(r"(\d{10}(?= \d)|\\text\{[^{}]{10,}\}(?= \\text)) ")
"""Where a very long number or phrase has been cut."""
_ESCAPES = {c: "\\" + c for c in "#$%&_{}"} | {c: f"{{{c}}}" for c in "[]*"} | {
    "\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}", '"': r"\textquotedbl{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "`": r"\textasciigrave{}", "…": r"\dots{}",
}  # fmt: skip


def render(pages: Sequence[Page], attach: Attach | None = None) -> str:
    """Pictures are left out unless `attach` keeps them in files."""
    preamble = Path(__file__).with_name("preamble.tex").read_text("utf-8")
    body = "\n\n\\clearpage\n".join(_Latex(page, attach).sheet() for page in pages)
    return f"{preamble}\n\\begin{{document}}\n\n{body}\n\n\\end{{document}}\n"


def escape(text: str) -> str:
    """Text that stays text."""
    escaped = "".join(map(_character, unicodedata.normalize("NFC", text)))
    return re.sub(r"([-,'])(?=\1)", r"\1{}", escaped)


def _character(c: str) -> str:
    if c in _ESCAPES:
        return _ESCAPES[c]
    if c in SYMBOLS:
        return f"${SYMBOLS[c]}$"
    for command, table in (("textsubscript", SUBSCRIPTS), ("textsuperscript", SUPERSCRIPTS)):
        if c in table:
            return f"\\{command}{{{escape(table[c])}}}"
    return "".join(_ESCAPES.get(part, part) for part in in_the_font(c))


def formula(boxes: list[Box], room: float = LINE) -> str:
    """One formula, which TeX breaks at relations, commas and operators. Brackets too wide to stay whole are opened."""
    text = latex(row(*(piece for box in boxes for piece in pieces(box, room)))) or "{}"
    size = r"\displaystyle " * (len(boxes) == 1 and is_heavy(boxes[0]))
    return "$" + size + _CUT_UP.sub(r"\1\\allowbreak ", text) + "$"


def _inline(runs: list[Run], room: float = LINE) -> str:
    return "".join(escape(run) if isinstance(run, str) else formula([run], room) for run in runs)


class _Latex(Writer):
    drawn_as = "pdf"

    def sheet(self) -> str:
        title = f"\\selectlanguage{{{_BABEL[self.style.lang]}}}\n\\sheettitle{{{escape(self.page.title)}}}"
        return "\n\n".join([title, *self.blocks()])

    def heading(self, runs: list[Run], level: int) -> str:
        return f"\\{'sub' * min(level, 2)}section*{{{_inline(runs)}}}"

    def paragraph(self, runs: list[Run]) -> str:
        return _inline(runs)

    def line(self, lead: list[Run], sides: list[Box], remark: list[Run]) -> str:
        return f"\\begin{{step}}\n{_inline(lead)}{formula(sides)}{_inline(remark)}\n\\end{{step}}"

    def table(self, rows: Cells) -> str:
        widths = column_widths(rows)
        columns = "".join(f"P{{{size}em}}" if size else "l" for size in widths)
        header, *body = (
            " & ".join(_inline(cell, size or LINE) for cell, size in zip(cells, widths, strict=True)) + r" \\"
            for cells in rows
        )
        together = _ROWS_TOGETHER // (3 if any(widths) else 1)
        lines = []
        for at in range(0, len(body) or 1, together):
            lines += [f"\\begin{{results}}{{{columns}}}", header + r" \midrule"]
            lines += [*body[at : at + together], r"\end{results}"]
        return "\n".join(lines)

    def picture(self, source: str, caption: list[Run]) -> str:
        return f"\\plot{{{source}}}{{{_inline(caption)}}}"
