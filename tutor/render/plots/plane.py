"""Level curves, the feasible region, paths and arrows in the plane of two variables."""

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from tutor.algebra.noise import SEARCH
from tutor.locale import Message
from tutor.notation.typeset import name_box
from tutor.render.documents.latexmath import latex
from tutor.render.plots.canvas import COLOURS, DASHES, Canvas, coordinates, finite, sampled
from tutor.worksheet.figures import Plane
from tutor.worksheet.records import Math

_GRID = 121
_SHAPE = 1.45
"""The width of the window over its height. Both axes have one scale, so that right angles look right."""
_REGION = "#dce8f4"
_HEAD = {"arrowstyle": "-|>", "shrinkA": 0, "shrinkB": 0}
_ARROWS = (("black", "-", True), (COLOURS[1], "-", False), (COLOURS[2], (0, (3, 1.5)), True), (COLOURS[3], ":", False))


def draw_plane(canvas: Canvas, plane: Plane) -> None:
    axes = canvas.axes
    middle, half = _window(plane)
    half *= 1.2 if plane.arrows else 1
    x, y = _grid(middle, half)
    axes.set(xlim=(x.min(), x.max()), ylim=(y.min(), y.max()), aspect="equal")
    axes.set(xlabel=f"${latex(name_box(plane.variables[0].name))}$")
    axes.set(ylabel=f"${latex(name_box(plane.variables[1].name))}$")
    _constraints(canvas, plane, x, y)
    if plane.f is not None:
        values = sampled(plane.f, plane.variables, x, y)
        if len(levels := _levels(plane, values)):
            axes.contour(x, y, values, levels, colors="0.6", linewidths=0.6, linestyles="solid", zorder=1.5)
    for series in plane.series:
        points = coordinates(series.points)
        canvas.draw(series.label, points, series.style)
        if series.style == "path" and len(points) > 1:
            _heads(canvas, points, half[1])
    _arrows(canvas, plane, half[1])


def _grid(middle: np.ndarray, half: np.ndarray) -> tuple[np.ndarray, ...]:
    return tuple(np.meshgrid(*np.linspace(middle - half, middle + half, _GRID).T))


def _window(plane: Plane) -> tuple[np.ndarray, np.ndarray]:
    """The middle and the half sides of a window that holds the points, and the feasible set if it is not far larger."""
    points = np.vstack([finite(plane.series), coordinates([arrow.start for arrow in plane.arrows])])
    points = points if len(points) else np.zeros((1, 2))
    middle, half = _around(points)
    if plane.f is not None and (plane.inequalities or plane.equalities):
        for reach in (2, 8):
            feasible = _feasible(plane, *_grid(middle, reach * np.maximum(half, 1)))
            if len(feasible) and (np.abs(feasible - middle) < 0.97 * reach * np.maximum(half, 1)).all():
                return _around(np.vstack([points, feasible]))
        half = half * 1.4
    return middle, half


def _around(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    middle, (wide, high) = (points.max(axis=0) + points.min(axis=0)) / 2, np.ptp(points, axis=0)
    size = 0.72 * max(wide / _SHAPE, high)
    if size <= SEARCH * np.abs(middle).max():
        size = max(1.0, np.abs(middle).max() / 2)
    return middle, np.array([_SHAPE * size, size])


def _feasible(plane: Plane, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The points of the grid that meet the inequalities and lie next to each equality's curve."""
    inside = np.ones(x.shape, bool)
    for g in plane.inequalities:
        inside &= sampled(g, plane.variables, x, y) <= 0
    for h in plane.equalities[:1]:
        signs = np.sign(sampled(h, plane.variables, x, y))
        up, across = np.diff(signs, axis=0, append=signs[-1:]), np.diff(signs, axis=1, append=signs[:, -1:])
        inside &= (abs(up) > 0) | (abs(across) > 0)
    return np.column_stack([x[inside], y[inside]])


def _constraints(canvas: Canvas, plane: Plane, x: np.ndarray, y: np.ndarray) -> None:
    axes = canvas.axes
    bounds = [sampled(g, plane.variables, x, y) for g in plane.inequalities]
    if bounds and ((worst := np.max(bounds, axis=0)) < 0).any():
        axes.contourf(x, y, worst, [2 * np.nanmin(worst), 0], colors=[_REGION], zorder=1)
        label = Math("g ≤ 0") if plane.equalities else Message("documents.feasible")
        canvas.explain(label, Patch(fc=_REGION, ec="0.2", lw=0.9))
    elif bounds:
        # The region has no inside, so each inequality shows its own side.
        for values in bounds:
            if (values < 0).any():
                axes.contourf(x, y, values, [2 * np.nanmin(values), 0], colors="0.5", alpha=0.13, zorder=1)
        canvas.explain(Math("g_i ≤ 0"), Patch(fc="0.93", ec="0.2", lw=0.9))
    for values in bounds:
        _zeros(canvas, x, y, values, 0.9, "-")
    for number, h in enumerate(plane.equalities, 1):
        dash = DASHES[(number - 1) % len(DASHES)]
        _zeros(canvas, x, y, sampled(h, plane.variables, x, y), 1.7, dash)
        constraint = Math(f"h_{{{number}}} = 0" if len(plane.equalities) > 1 else "h = 0")
        name = Message("documents.equation", number=number) if plane.f is None else constraint
        canvas.explain(name, Line2D([], [], color="0.2", lw=1.7, ls=dash))


def _zeros(canvas: Canvas, x: np.ndarray, y: np.ndarray, values: np.ndarray, thickness: float, dash: object) -> None:
    if (values < 0).any() and (values > 0).any():
        canvas.axes.contour(x, y, values, [0], colors="0.2", linewidths=thickness, linestyles=[dash], zorder=2)


def _levels(plane: Plane, values: np.ndarray) -> np.ndarray:
    """The levels through the first marked points, which show tangency, and others that fill the window evenly."""
    values = values[np.isfinite(values)]
    if not len(values) or values.min() == values.max():
        return np.empty(0)
    points = finite([series for series in plane.series if series.style in ("path", "points", "star")][:2])[:6]
    marked = sampled(plane.f, plane.variables, *points.T) if len(points) else np.empty(0)
    levels: dict[float, float] = {}
    for level in [*marked[np.isfinite(marked)], *np.quantile(values, np.linspace(0.05, 0.98, 12) ** 1.6)]:
        place = float(np.sqrt((values < level).mean()))
        if place > 0 and all(abs(place - other) > 0.05 for other in levels.values()):
            levels[level] = place
    return np.array(sorted(levels))


def _heads(canvas: Canvas, points: np.ndarray, size: float) -> None:
    """An arrowhead on each of the first long legs of a path shows which way it goes."""
    colour = canvas.axes.lines[-1].get_color()
    for start, end in zip(points[:8], points[1:9], strict=False):
        if np.hypot(*(end - start)) > 0.22 * size:
            head = _HEAD | {"color": colour, "lw": 0.8, "mutation_scale": 13}
            canvas.axes.annotate("", start + 0.56 * (end - start), start + 0.55 * (end - start), arrowprops=head)


def _arrows(canvas: Canvas, plane: Plane, size: float) -> None:
    """Arrows keep their directions, and the order of their lengths. They are named in the legend."""
    directions = coordinates([arrow.direction for arrow in plane.arrows])
    lengths = np.nan_to_num(np.hypot(*directions.T))
    for at in np.flatnonzero(lengths).tolist():
        arrow, (colour, dash, filled) = plane.arrows[at], _ARROWS[at % len(_ARROWS)]
        start = coordinates([arrow.start])[0]
        end = start + directions[at] / lengths[at] * size * 0.4 * (0.55 + 0.45 * lengths[at] / lengths.max())
        face, layer = colour if filled else "white", 5.9 - lengths[at] / lengths.max()
        look = _HEAD | {"ec": colour, "fc": face, "ls": dash, "lw": 1.4, "mutation_scale": 14}
        canvas.axes.annotate("", end, start, arrowprops=look, zorder=layer, annotation_clip=False)
        canvas.explain(arrow.label, Line2D([], [], color=colour, ls=dash, marker=">", mfc=face, lw=1.4))
