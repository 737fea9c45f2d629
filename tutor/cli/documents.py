"""The options of the commands that write documents, and the writing."""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from tutor.cli.options import Decorator
from tutor.render import formats

if TYPE_CHECKING:
    from tutor.render.page import Page


def format_option(*others: str) -> Decorator:
    """`--format`, as the parameter `kind`: the document formats and any others."""
    choices = click.Choice([*formats.DOCUMENTS, *others])
    return click.option("--format", "kind", type=choices, help="Default: from the ending of -o, else text.")


plot: Decorator = click.option(
    "--plot", type=click.Path(dir_okay=False, path_type=Path), help="Draw the pictures in this .png, .svg or .pdf file."
)
decimals: Decorator = click.option(
    "--decimals", type=click.IntRange(0, 15), metavar="N", help="Also give each result to N decimal places."
)


def chosen_format(kind: str | None, output: Path | None, *others: str) -> str:
    """The format named by `--format`, else by the ending of `-o`. Call it before the work, to refuse at once."""
    from tutor.errors import FileError

    kind = kind or formats.format_of(output, (*formats.DOCUMENTS, *others))
    if kind == "pdf" and output is None and sys.stdout.isatty():
        raise FileError("documents.pdf-on-terminal")
    return kind


def wants_pictures(kind: str, output: Path | None, plot: Path | None) -> bool:
    return plot is not None or formats.shows_pictures(kind, to_file=output is not None)


def emit_pages(
    pages: Sequence["Page"], kind: str, output: Path | None, plot: Path | None = None, inputs: Iterable[str | Path] = ()
) -> None:
    """Writes the document, the pictures that lie beside it, and the file of `--plot`."""
    from tutor.cli.console import emit, has_unicode

    inputs = list(inputs)
    files = formats.files(pages, kind, output.name) if output else {"": formats.render(pages, kind, has_unicode())}
    emit_plot(pages, plot, output, inputs)
    for name, content in files.items():
        # Only text has a spelling in ASCII. The other formats are UTF-8 wherever they go.
        encoded = content.encode() if isinstance(content, str) and kind != "text" else content
        emit(encoded, output and output.with_name(name), inputs)


def emit_plot(pages: Sequence["Page"], plot: Path | None, output: Path | None, inputs: Iterable[str | Path]) -> None:
    """Draws all the pages' pictures in the file of `--plot`, if there is one."""
    if plot is None:
        return
    from tutor.cli.console import emit
    from tutor.errors import FileError
    from tutor.render.plots import panels

    kind = formats.format_of(plot, formats.PICTURES)
    if output is not None and plot.resolve() == output.resolve():
        raise FileError("documents.same-file", file=str(plot))
    figures = [(figure, page.style) for page in pages for figure in page.figures]
    if not figures:
        raise FileError("documents.no-picture")
    emit(panels(figures, kind), plot, inputs)
