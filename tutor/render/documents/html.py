"""Pages as HTML with MathML: no script, and nothing to fetch. Every function returns markup that is safe to embed."""

from base64 import b64encode
from collections.abc import Iterable, Sequence
from functools import cache
from html import escape
from pathlib import Path

from tutor.notation.layout import Box
from tutor.notation.linear import linear
from tutor.render.documents.mathml import mathml, shrinking
from tutor.render.documents.text import printable
from tutor.render.documents.wrapping import is_heavy, pieces, table_width
from tutor.render.documents.writer import Cells, Writer
from tutor.render.page import Page
from tutor.worksheet.prose import Run

_PHONE = 16
"""The ems of mathematics that fit on a line of a phone."""


def render(pages: Sequence[Page]) -> str:
    title = pages[0].title + " …" * (len(pages) > 1)
    body, lang = "\n".join(map(fragment, pages)), pages[0].style.lang
    return (
        f'<!DOCTYPE html>\n<html lang="{escape(lang)}">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n<link rel="icon" href="data:,">\n'
        f"<title>{words(title)}</title>\n<style>\n{stylesheet()}</style>\n</head>\n"
        f'<body class="document">\n{body}\n</body>\n</html>\n'
    )


@cache
def stylesheet() -> str:
    """It styles `<math>`, `.sheet` and `body.document`, and leaves the rest of a page alone."""
    return Path(__file__).with_name("document.css").read_text("utf-8")


def fragment(page: Page, title: bool = True) -> str:
    """A page as an `<article class="sheet">`."""
    parts = [f"<h1>{words(page.title)}</h1>"] * title + list(_Html(page, _embedded).blocks())
    return "\n".join([f'<article class="sheet" lang="{page.style.lang}">', *parts, "</article>"])


def words(text: str) -> str:
    return escape(printable(text))


def inline(runs: Iterable[Run], display: bool = False) -> str:
    """Text and mathematics, as in a sentence."""
    return "".join(words(run) if isinstance(run, str) else formula(run, display or is_heavy(run)) for run in runs)


def formula(box: Box, display: bool = False) -> str:
    """Mathematics that breaks over lines if it must. `display` sets fractions at full size."""
    return "<wbr>".join(mathml(piece, display) for piece in pieces(box, _PHONE))


def _embedded(picture: bytes, ending: str) -> str:
    return f"data:image/{ending}+xml;base64,{b64encode(picture).decode()}"


class _Html(Writer):
    def heading(self, runs: list[Run], level: int) -> str:
        return f"<h{level + 1}>{inline(runs)}</h{level + 1}>"

    def paragraph(self, runs: list[Run]) -> str:
        return f"<p>{inline(runs)}</p>"

    def line(self, lead: list[Run], sides: list[Box], remark: list[Run]) -> str:
        chain = "<wbr>".join(formula(side, display=True) for side in sides)
        return f'<p class="line">{inline(lead, display=True)}{chain}{inline(remark, display=True)}</p>'

    def table(self, rows: Cells) -> str:
        header = "".join(f'<th scope="col">{inline(cell)}</th>' for cell in rows[0])
        body = "\n".join(f"<tr>{''.join(f'<td>{inline(cell)}</td>' for cell in cells)}</tr>" for cells in rows[1:])
        parts = f"<thead><tr>{header}</tr></thead>\n<tbody>\n{body}\n</tbody>"
        return f'<div class="table"><table{shrinking(table_width(rows))}>\n{parts}</table></div>'

    def picture(self, source: str, caption: list[Run]) -> str:
        spoken = words("".join(run if isinstance(run, str) else linear(run) for run in caption))
        return f'<figure><img src="{source}" alt="{spoken}"><figcaption>{inline(caption)}</figcaption></figure>'
