"""Curves and series against one axis."""

import numpy as np
from matplotlib.ticker import MaxNLocator, NullFormatter

from tutor.render.plots.canvas import Canvas, coordinates, finite, padded, sampled
from tutor.worksheet.figures import Graph

_SAMPLES = 400


def draw_graph(canvas: Canvas, graph: Graph) -> None:
    axes, points = canvas.axes, finite(graph.series)
    ends = (points[:, 0].min(), points[:, 0].max()) if len(points) else (-1, 1)
    left, right = map(float, graph.span or ends)
    span = padded(left, right, 0 if graph.span else 0.12 if graph.curves else 0.04)
    x = np.linspace(*span, _SAMPLES)
    curves = [sampled(curve.formula, [curve.variable], x) for curve in graph.curves]
    seen = points[(points[:, 0] >= span[0]) & (points[:, 0] <= span[1]), 1]
    if graph.log and any((values > 0).any() for values in (seen, *curves)):
        zero = _logarithmic(canvas, np.concatenate([seen, *curves]), has_zero=bool((seen == 0).any()))
    else:
        zero = 0.0
        low, high = _heights(seen, curves)
        axes.set_ylim(low, high)
        curves = [_without_poles(values, high - low) for values in curves]
        if low < 0 < high:
            axes.axhline(0, color="0.35", lw=0.7, zorder=2)
    for curve, values in zip(graph.curves, curves, strict=True):
        if curve.label or curve.formula != 0:
            canvas.draw(curve.label, np.column_stack([x, values]), curve.style)
    for series in graph.series:
        places = coordinates(series.points)
        places[places[:, 1] == 0, 1] = zero
        canvas.draw(series.label, places, series.style)
    if not graph.curves and (points[:, 0] % 1 == 0).all():
        axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    axes.set(xlim=span, xlabel=canvas.words(graph.x_label), ylabel=canvas.words(graph.y_label))
    axes.grid(color="0.9", lw=0.6)


def _logarithmic(canvas: Canvas, values: np.ndarray, has_zero: bool) -> float:
    """An axis that passes at least two powers of ten, and the height of a strip below it that stands for exactly 0."""
    powers = np.log10(values[values > 0])
    low, high = padded(powers.min(), powers.max(), 0.06)
    if np.floor(high) <= np.ceil(low):
        low, high = np.floor(low), np.ceil(high)
    axes, low = canvas.axes, max(low, -250)
    strip = 0.1 * (high - low) * has_zero
    axes.set_yscale("log", nonpositive="mask")
    axes.set_ylim(10 ** (low - strip), 10**high)
    axes.yaxis.set_minor_formatter(NullFormatter())
    zero = 10 ** (low - strip / 2)
    if has_zero:
        axes.axhspan(10 ** (low - strip), 10**low, color="0.92", lw=0)
        labelled = [int(power) for power in np.log10(axes.get_yticks()).round() if low <= power <= high]
        axes.set_yticks([zero, *(10.0**p for p in labelled)], ["0", *(f"$10^{{{p}}}$" for p in labelled)])
        axes.set_yticks([], minor=True)
    return zero


def _heights(marked: np.ndarray, curves: list[np.ndarray]) -> tuple[float, float]:
    """All the marked points, and as much of the first curve as does not squash them together."""
    values = curves[0][np.isfinite(curves[0])] if curves else np.empty(0)
    core = np.concatenate([marked, np.percentile(values, [10, 90]) if len(values) else []])
    if len(marked) > 1 and np.ptp(marked) > 0.02 * np.ptp(core):
        core = marked
    if not len(core):
        return -1, 1
    low, high = padded(core.min(), core.max(), 1)
    everything = np.concatenate([core, values])
    return padded(max(low, everything.min()), min(high, everything.max()), 0.08)


def _without_poles(values: np.ndarray, height: float) -> np.ndarray:
    """A curve is not joined where it leaps from one end of the picture to the other."""
    leaps = (np.abs(np.diff(values)) > height) & (values[1:] * values[:-1] < 0)
    return np.where(np.append(leaps, False), np.nan, values)
