"""One pair of axes, and what every kind of picture does on it: series, labels, ticks and the legend.

Things differ by dash and marker as well as by colour, so that they can be told apart in greyscale.
"""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
import sympy as sp
from matplotlib.axes import Axes
from matplotlib.mathtext import MathTextParser
from matplotlib.ticker import ScalarFormatter

from tutor.algebra.noise import SEARCH
from tutor.notation.linear import linear
from tutor.notation.typeset import Style
from tutor.render.documents.latexmath import latex
from tutor.render.documents.text import printable
from tutor.worksheet import prose
from tutor.worksheet.figures import Label, Series

COLOURS = ("#14467c", "#c2500f", "#1d7a4f", "#7b3294", "#8a6d00", "#444444")
HUGE = 1e100
"""Coordinates beyond this are not drawn."""

_MARKERS = "osD^vP"
DASHES = ("-", (0, (6, 1.5, 1, 1.5)), (0, (1, 1.2)), (0, (8, 2)), (0, (3, 1, 1, 1, 1, 1)))
_BROKEN_DASHES = ((0, (4, 2.5)), (0, (1, 2)), (0, (7, 2, 1, 2)))
_MOST_MARKERS = 40
_LEGEND_LETTERS = 70
_FORMULAS = MathTextParser("path")


def coordinates(points: Sequence[Any]) -> np.ndarray:
    """The points as rows (x, y), with NaN for what cannot be drawn."""
    rows = [(point.real, point.imag) if isinstance(point, complex) else tuple(point) for point in points]
    array = np.array(rows, float).reshape(-1, 2)
    return np.where(np.abs(array) < HUGE, array, np.nan)


def finite(series: Sequence[Series]) -> np.ndarray:
    points = np.vstack([np.empty((0, 2)), *(coordinates(one.points) for one in series)])
    return points[np.isfinite(points).all(axis=1)]


def sampled(formula: sp.Expr, variables: Sequence[sp.Symbol], *grids: np.ndarray) -> np.ndarray:
    """A formula's values on a grid, with NaN outside its domain."""
    formula = formula.xreplace({root: root.evalf(17) for root in formula.atoms(sp.CRootOf)})
    try:
        values = np.asarray(sp.lambdify(variables, formula, [np], dummify=True)(*grids), complex) + 0 * grids[0]
    except (ArithmeticError, TypeError):
        return np.full(grids[0].shape, np.nan)
    return np.where((values.imag == 0) & (np.abs(values) < HUGE), values.real, np.nan)


def padded(low: float, high: float, share: float) -> tuple[float, float]:
    size = high - low
    margin = share * size if size > SEARCH * max(abs(low), abs(high), 1e-90) else max(abs(low) / 2, 1)
    return low - margin, high + margin


class Canvas:
    def __init__(self, axes: Axes, style: Style) -> None:
        self.axes = axes
        self.style = style
        self._legend: dict[str, Any] = {}
        self._letters = 0
        self._used = Counter[str]()
        self._looks: dict[tuple[str, str], dict[str, Any]] = {}

    def words(self, label: Label) -> str:
        return "".join(map(_matplotlib_text, prose.runs(label, self.style)))

    def explain(self, label: Label | None, handle: Any) -> None:
        """Adds a line to the legend."""
        if label is not None:
            self._legend.setdefault(self.words(label), handle)
            self._letters = max(self._letters, len(prose.text(label, self.style.lang)))

    def draw(self, label: Label | None, points: np.ndarray, style: str) -> None:
        """Series with one label and style look alike, and one with no label looks like the last of its style."""
        if style == "unseen" or not len(points):
            return
        key = (self.words(label) if label else "", style)
        if key not in self._looks:
            self._looks[key] = self._look(style)
        self._looks["", style] = self._looks[key]
        look = dict(self._looks[key])
        if len(points) > _MOST_MARKERS:
            look |= {"markevery": len(points) // 15} if style == "path" else {"markersize": 3}
        self.explain(label, self.axes.plot(*points.T, **look)[0])

    def _next(self, what: str, choices: Sequence[Any]) -> Any:
        self._used[what] += 1
        return choices[(self._used[what] - 1) % len(choices)]

    def _look(self, style: str) -> dict[str, Any]:
        if style == "star":
            face = self._next("star", ("#ffd23f", "black", "white"))
            return {"ls": "", "marker": "*", "markersize": 16, "mfc": face, "mec": "black", "mew": 0.8, "zorder": 6}
        look: dict[str, Any] = {"color": self._next("colour", COLOURS), "lw": 1.5, "zorder": 3}
        if style in ("path", "points"):
            marker = self._next("marker", _MARKERS)
            size, layer = (4.5, 4) if style == "path" else (5, 7)
            look |= {"marker": marker, "markersize": size, "zorder": layer}
            look |= {"mfc": "white"} if marker in "s^P" else {}
        if style == "dashed":
            return look | {"ls": self._next("dashed", _BROKEN_DASHES), "lw": 1.2, "zorder": 3.5}
        return look | {"ls": "" if style == "points" else self._next(style, DASHES)}

    @property
    def legend_shape(self) -> tuple[int, int]:
        """Its rows and columns."""
        columns = max(1, min(len(self._legend), _LEGEND_LETTERS // (self._letters + 7)))
        return -(-len(self._legend) // columns), columns

    def finish(self, caption: Label | None) -> None:
        """The legend goes under the axes, where it can hide nothing."""
        axes = self.axes
        for axis in (axes.xaxis, axes.yaxis):
            if axis.get_scale() == "linear":
                axis.set_major_formatter(_Ticks(self.style.lang))
        if caption is not None:
            axes.set_title(self._folded(caption))
        if self._legend:
            _, columns = self.legend_shape
            handles, labels = list(self._legend.values()), list(self._legend)
            axes.legend(handles, labels, loc="upper center", bbox_to_anchor=(0.5, 0), borderaxespad=3.2, ncols=columns)

    def _folded(self, caption: Label) -> str:
        text, used = "", 0
        for run in prose.runs(caption, self.style):
            for part in re.split("(?= )", run) if isinstance(run, str) else [run]:
                size = len(part if isinstance(part, str) else linear(part))
                if used + size > _LEGEND_LETTERS and isinstance(part, str) and part.startswith(" "):
                    text, used, part = text + "\n", 0, part[1:]
                text, used = text + _matplotlib_text(part), used + size
        return text


def _matplotlib_text(run: prose.Run) -> str:
    if not isinstance(run, str):
        formula = f"${latex(run)} $".replace(r"\le ", r"\leq ").replace(r"\ge ", r"\geq ").replace("'", r"^{\prime}")
        try:
            _FORMULAS.parse(formula)
        except ValueError:
            return _matplotlib_text(linear(run))
        return formula
    return printable(run).replace("$", r"\$")


class _Ticks(ScalarFormatter):
    """Numbers written out in full, with the reader's decimal mark."""

    def __init__(self, lang: str) -> None:
        super().__init__(useOffset=False, useMathText=False)
        self.mark = "," if lang == "it" else "."

    def __call__(self, x: float, pos: int | None = None) -> str:
        return super().__call__(x, pos).replace(".", self.mark)

    def get_offset(self) -> str:
        power = super().get_offset().removeprefix("1e").replace("−", "-")
        return f"$\\times 10^{{{power}}}$" if power else ""
