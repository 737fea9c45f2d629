"""The options of the commands that write documents, and the writing."""

import json
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from tutor.cli.console import emit, has_unicode
from tutor.cli.options import FILE, Decorator
from tutor.errors import FileError
from tutor.render import formats

if TYPE_CHECKING:
    from tutor.render.page import Page


def format_option(*others: str) -> Decorator:
    """`--format`, as the parameter `kind`: the document formats and any others."""
    choices = click.Choice([*formats.DOCUMENTS, *others])
    return click.option("--format", "kind", type=choices, help="Default: from the ending of -o, else text.")


plot: Decorator = click.option("--plot", type=FILE, help="Draw the pictures in this .png, .svg or .pdf file.")
decimals: Decorator = click.option(
    "--decimals", type=click.IntRange(0, 15), metavar="N", help="Also give each result to N decimal places."
)


def chosen_format(kind: str | None, output: Path | None, *others: str) -> str:
    """The format named by `--format`, else by the ending of `-o`. Call it before the work, to refuse at once."""
    kind = kind or formats.format_of(output, (*formats.DOCUMENTS, *others))
    if kind == "pdf" and output is None and sys.stdout.isatty():
        raise FileError("documents.pdf-on-terminal")
    return kind


def emit_json(records: Iterable[object], output: Path | None, inputs: Sequence[str | Path]) -> None:
    """One to a line."""
    emit("".join(json.dumps(record, ensure_ascii=not has_unicode(output)) + "\n" for record in records), output, inputs)


def emit_pages(
    pages: Sequence["Page"], kind: str, output: Path | None, plot: Path | None = None, inputs: Sequence[str | Path] = ()
) -> None:
    """Writes the document, the pictures that lie beside it, and the file of `--plot`."""

    files = formats.files(pages, kind, output.name) if output else {"": formats.render(pages, kind, has_unicode())}
    emit_plot(pages, plot, output, inputs)
    for name, content in files.items():
        # Only text has a spelling in ASCII. The other formats are UTF-8 wherever they go.
        encoded = content.encode() if isinstance(content, str) and kind != "text" else content
        emit(encoded, output and output.with_name(name), inputs)


def emit_plot(pages: Sequence["Page"], plot: Path | None, output: Path | None, inputs: Sequence[str | Path]) -> None:
    """Draws all the pages' pictures in the file of `--plot`, if there is one."""
    if plot is None:
        return
    from tutor.render.plots import panels

    kind = formats.format_of(plot, formats.PICTURES)
    if output is not None and plot.resolve() == output.resolve():
        raise FileError("documents.same-file", file=str(plot))
    figures = [(figure, page.style) for page in pages for figure in page.figures]
    if not figures:
        raise FileError("documents.no-picture")
    emit(panels(figures, kind), plot, inputs)
