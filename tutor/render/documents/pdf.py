"""Pages as PDF, set by Typst. All text reaches Typst inside string literals, so none of it is ever run."""

import re
from collections.abc import Sequence
from pathlib import Path

from tutor.errors import FileError
from tutor.notation.layout import ACCENTS, Atom, Box, Fence, Fraction, Grid, Root, Row, is_tall
from tutor.render.documents.text import printable
from tutor.render.documents.wrapping import LINE, column_widths, is_heavy, pieces, width
from tutor.render.documents.writer import Cells, Writer
from tutor.render.page import Page
from tutor.worksheet.prose import Run

_BEYOND_BUILT_IN_FONTS = re.compile("[\u0530-\u1cff\u2c00-\U0010ffff]")
_CLASSES = {"operator": "binary", "relation": "relation", "open": "opening", "close": "closing"}
_SENTENCE = 14
"""A formula in a sentence may break if it is wider than this."""


def render(pages: Sequence[Page]) -> bytes:
    try:
        import typst
    except ImportError:
        raise FileError("documents.no-typst") from None
    text = source(pages)
    return typst.compile(text.encode(), ignore_system_fonts=not _BEYOND_BUILT_IN_FONTS.search(text))


def source(pages: Sequence[Page]) -> str:
    preamble = Path(__file__).with_name("preamble.typ").read_text("utf-8")
    body = "\n\n#pagebreak()\n".join(_Typst(page, lambda svg, _: _string(svg.decode())).sheet() for page in pages)
    return f"#set document(title: {_string(pages[0].title)}, date: none)\n{preamble}\n{body}\n"


def _string(text: str) -> str:
    return '"' + printable(text).replace("\\", "\\\\").replace('"', '\\"') + '"'


def _math(box: Box) -> str:
    """With no spaces in it, because Typst would keep those beside a word or a number."""
    if isinstance(box, Atom):
        return _atom(box)
    if isinstance(box, Row):
        return "".join(map(_math, box.items)) or "#none;"
    if isinstance(box, Fraction):
        return f"frac({_math(box.top)}, {_math(box.bottom)})"
    if isinstance(box, Root):
        return f"sqrt({_math(box.body)})" if box.degree == 2 else f"root({box.degree}, {_math(box.body)})"
    if isinstance(box, Fence):
        inside = f"{_atom(Atom('open', box.open))}{_math(box.body)}{_atom(Atom('close', box.close))}"
        return f"lr({inside})" if is_tall(box.body) else inside
    if isinstance(box, Grid):
        return f"mat({'; '.join(', '.join(map(_math, cells)) for cells in box.rows)})"
    corners = {"br": box.below, "tr": box.above}
    scripts = "".join(f", {at}: {_math(part)}" for at, part in corners.items() if part is not None)
    return f"attach({_math(box.base)}{scripts})"


def _atom(atom: Atom) -> str:
    text = printable(atom.text)
    if atom.kind == "text" and not text.strip():
        return f"#h({0.12 if len(text) < 2 else len(text) / 2}em);"
    if atom.kind == "letter" and text[1:] in ACCENTS:
        return f"accent({_atom(atom._replace(text=text[0]))}, {_string(text[1])})"
    if atom.kind == "function":
        return f"op({_string(text)})"
    if atom.kind in ("text", "number") or len(text) != 1:
        return f'class("normal", upright({_string(text)}))'
    symbol = f"\\u{{{ord(text.replace('*', '∗')):x}}}"
    if atom.kind.startswith("tall"):
        return f'class("{_CLASSES[atom.kind[5:]]}", stretch({symbol}, size: #2.2em))'
    if atom.kind == "comma":
        return f'class("normal", {symbol})#h(0.3em);'
    if atom.kind == "letter" or text in "∑∏∫":
        return symbol
    return f'class("{_CLASSES.get(atom.kind, "binary" if text == "·" else "normal")}", {symbol})'


def _formula(box: Box, room: float, display: bool = False) -> str:
    """Each piece in a box of its own. An empty atom at either end keeps the space around a sign that stands there."""
    parts = pieces(box, room)
    size = "display" if display else "inline"
    return "#sym.zws;".join(
        f"#{'fit' if width(part) > LINE - 8 else 'box'}(${size}(#nil;{_math(part)}#nil;)$);" for part in parts
    )


def _inline(runs: list[Run], room: float = _SENTENCE, display: bool = False) -> str:
    return "".join(
        f"#{_string(run)};" if isinstance(run, str) else _formula(run, room, display or is_heavy(run)) for run in runs
    )


class _Typst(Writer):
    def sheet(self) -> str:
        title = f'#set text(lang: "{self.style.lang}")\n#sheet-title({_string(self.page.title)})'
        return "\n\n".join([title, *self.blocks()])

    def heading(self, runs: list[Run], level: int) -> str:
        return f"#heading(level: {level + 1})[{_inline(runs)}]"

    def paragraph(self, runs: list[Run]) -> str:
        return _inline(runs)

    def line(self, lead: list[Run], sides: list[Box], remark: list[Run]) -> str:
        chain = "#sym.zws;".join(_formula(side, LINE, display=True) for side in sides)
        return f"#step[{_inline(lead, display=True)}{chain}{_inline(remark, display=True)}]"

    def table(self, rows: Cells) -> str:
        widths = column_widths(rows)
        columns = "".join(f"{size}em + 1.2em, " if size else "auto, " for size in widths)
        cells = (f"[{_inline(cell, size or LINE)}]" for row in rows for cell, size in zip(row, widths, strict=True))
        return f"#results(({columns}), {', '.join(cells)})"

    def picture(self, source: str, caption: list[Run]) -> str:
        return f"#plot({source})[{_inline(caption)}]"
