"""Draws figures with matplotlib. The same figure gives the same bytes, whatever the user's own matplotlib settings."""

import io
import threading
import warnings
from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import matplotlib.figure
import numpy as np

from tutor.notation.typeset import Style
from tutor.render.plots.canvas import Canvas
from tutor.render.plots.discs import draw_discs
from tutor.render.plots.graph import draw_graph
from tutor.render.plots.plane import draw_plane
from tutor.worksheet.figures import Figure, Graph, Plane

_AXES = (4.64, 3.2)
_LEFT, _RIGHT, _TOP, _BOTTOM, _LINE = 0.8, 0.4, 0.25, 0.6, 0.27
"""In inches: the margins round the axes, and each line of a legend or a caption."""
_SETTINGS = {
    "font.family": "STIXGeneral", "mathtext.fontset": "stix", "font.size": 11.5, "svg.hashsalt": "tutor",
    "axes.linewidth": 0.7, "axes.titlesize": 11.5, "legend.frameon": False, "pdf.fonttype": 42,
}  # fmt: skip
_UNDATED = {"svg": {"Date": None, "Creator": None}, "pdf": {"CreationDate": None}, "png": {"Software": None}}
_DRAWING = threading.Lock()
"""Matplotlib's settings and its reader of formulas are shared by all threads."""


def image(figure: Figure, style: Style, kind: str) -> bytes:
    """One picture as png, svg or pdf, for a document that sets the caption itself."""
    return panels([(figure, style)], kind, captions=False)


def panels(figures: Sequence[tuple[Figure, Style]], kind: str, captions: bool = True) -> bytes:
    """Pictures side by side in one file, each under its caption."""
    defaults: Any = {key: value for key, value in mpl.rcParamsDefault.items() if key != "backend"}
    with _DRAWING, mpl.rc_context(defaults | _SETTINGS), np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        paper = matplotlib.figure.Figure()
        canvases = [Canvas(paper.add_axes((0, 0, 1, 1)), style) for _, style in figures]
        for canvas, (figure, _) in zip(canvases, figures, strict=True):
            draw(canvas, figure)
            canvas.finish(figure.caption if captions else None)
        _arrange(paper, canvases)
        file = io.BytesIO()
        paper.savefig(file, format=kind, dpi=130, metadata=_UNDATED[kind])
    return file.getvalue()


def draw(canvas: Canvas, figure: Figure) -> None:
    if isinstance(figure, Plane):
        draw_plane(canvas, figure)
    elif isinstance(figure, Graph):
        draw_graph(canvas, figure)
    else:
        draw_discs(canvas, figure)


def _arrange(paper: matplotlib.figure.Figure, canvases: list[Canvas]) -> None:
    columns = int(np.ceil(len(canvases) ** 0.5))
    rows = -(-len(canvases) // columns)
    below = _BOTTOM + _LINE * max(canvas.legend_shape[0] for canvas in canvases)
    above = _TOP + _LINE * max(len(canvas.axes.get_title().splitlines()) for canvas in canvases)
    cell = np.array([_LEFT + _AXES[0] + _RIGHT, below + _AXES[1] + above])
    size = cell * (columns, rows)
    paper.set_size_inches(*size)
    for at, canvas in enumerate(canvases):
        corner = cell * (at % columns, rows - 1 - at // columns) + (_LEFT, below)
        canvas.axes.set_position((*(corner / size), *(_AXES / size)))
