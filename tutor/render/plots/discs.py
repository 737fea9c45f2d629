"""Discs and points in the complex plane."""

import numpy as np
from matplotlib.patches import Circle

from tutor.render.plots.canvas import COLOURS, Canvas, coordinates, finite, padded
from tutor.worksheet.figures import Discs


def draw_discs(canvas: Canvas, figure: Discs) -> None:
    axes, corners = canvas.axes, [finite(figure.series)]
    for centre, radius in figure.discs:
        middle = np.array([complex(centre).real, complex(centre).imag])
        axes.add_patch(Circle(tuple(middle), float(radius), fc=(COLOURS[0], 0.12), ec=COLOURS[0], lw=1.1))
        axes.plot(*middle, "+", color=COLOURS[0], markersize=7)
        corners += [middle - float(radius), middle + float(radius)]
    for series in figure.series:
        canvas.draw(series.label, coordinates(series.points), series.style)
    points = np.vstack(corners)
    (left, bottom), (right, top) = points.min(axis=0), points.max(axis=0)
    extra = max(0, 0.45 * (right - left) - (top - bottom)) / 2
    axes.set(xlim=padded(left, right, 0.08), ylim=padded(bottom - extra, top + extra, 0.08))
    axes.set(aspect="equal", xlabel="Re $z$", ylabel="Im $z$")
    axes.axhline(0, color="0.35", lw=0.7, zorder=1)
    axes.axvline(0, color="0.35", lw=0.7, zorder=1)
