"""Draws figures with matplotlib. The same figure gives the same bytes, whatever the user's own matplotlib settings."""

import io
import threading
import warnings
from collections.abc import Sequence

import matplotlib as mpl
import matplotlib.figure
import numpy as np

from tutor.notation.typeset import Style
from tutor.render.plots.canvas import Canvas
from tutor.render.plots.discs import draw_discs
from tutor.render.plots.graph import draw_graph
from tutor.render.plots.plane import draw_plane
from tutor.worksheet.figures import Figure, Graph, Plane

_WIDTH, _HEIGHT, _LINE = 5.6, 3.8, 0.27
"""In inches: a picture, and each line of its legend or caption."""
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
    columns = int(np.ceil(len(figures) ** 0.5))
    rows = -(-len(figures) // columns)
    defaults = {key: value for key, value in mpl.rcParamsDefault.items() if key != "backend"}
    with _DRAWING, mpl.rc_context(defaults | _SETTINGS), np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        paper = matplotlib.figure.Figure(layout="constrained")
        lines = 0
        for at, (figure, style) in enumerate(figures, 1):
            canvas = Canvas(paper.add_subplot(rows, columns, at), style)
            draw(canvas, figure)
            canvas.finish(figure.caption if captions else None)
            lines = max(lines, canvas.legend_shape[0] + captions)
        paper.set_size_inches(_WIDTH * columns, (_HEIGHT + _LINE * lines) * rows)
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
