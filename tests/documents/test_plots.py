from concurrent.futures import ThreadPoolExecutor

import matplotlib.figure
import numpy as np
import pytest
import sympy as sp

from tutor.locale import Message
from tutor.notation.typeset import Style
from tutor.notation.values import symbol
from tutor.render import plots
from tutor.render.plots.canvas import Canvas
from tutor.worksheet.figures import Arrow, Curve, Discs, Graph, Plane, Series
from tutor.worksheet.records import Math

x, y = XY = symbol("x1"), symbol("x2")
CAPTION, K = Message("common.figure.path"), Math("k")
PATH = Series(Message("common.figure.iterates"), [(0, 0), (-1, 1), (-0.8, 1.2)])
PLANE = Plane(CAPTION, XY, x**2 + 3 * y**2, [PATH])
INF = float("inf")


def drawn(figure, lang="en"):
    axes = matplotlib.figure.Figure().add_subplot()
    with np.errstate(all="ignore"):
        plots.draw(Canvas(axes, Style(lang)), figure)
    return axes


def holds(axes, *points):
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    return all(left < a < right and bottom < b < top for a, b in points)


def test_a_plane_shows_the_path_with_true_angles():
    axes = drawn(PLANE)
    assert holds(axes, *PATH.points) and not holds(axes, (5, 0))
    assert axes.get_aspect() == 1
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("$x_{1}$", "$x_{2}$")


def test_a_plane_shows_all_of_a_bounded_feasible_region_and_shades_only_that():
    axes = drawn(Plane(CAPTION, XY, x + y, [Series(None, [(-1, -1)], "star")], [x**2 + y**2 - 2]))
    assert holds(axes, (1.41, 0), (0, 1.41), (-1.41, 0), (0, -1.41))
    region = axes.collections[0].get_paths()[0]
    assert region.contains_point((0.9, 0.9)) and not region.contains_point((1.1, 1.1))


def test_a_pole_does_not_squash_a_graph():
    marked = Series(None, [(-1, -1), (2, 0.5)], "points")
    axes = drawn(Graph(CAPTION, K, K, [Curve(None, 1 / x, x)], [marked]))
    assert holds(axes, *marked.points) and np.ptp(axes.get_ylim()) < 10


def test_an_exact_zero_has_a_place_on_a_logarithmic_scale():
    axes = drawn(Graph(CAPTION, K, K, series=[Series(None, [(0, 3), (1, 0.01), (2, 0)])], log=True))
    labels = dict(zip(axes.get_yticks(), (label.get_text() for label in axes.get_yticklabels()), strict=True))
    last = axes.lines[0].get_xydata()[-1]
    assert holds(axes, last) and labels[last[1]] == "0"


def test_discs_are_whole():
    assert holds(drawn(Discs(CAPTION, [(4 + 0j, 2), (-1 + 1j, 1)], [])), (6, 0), (-2, 1), (4, -2), (4, 2))


def test_series_differ_without_their_colours():
    series = [
        Series(
            Math(name),
            [(0, 1), (1, 2)],
        )
        for name in "abcd"
    ]
    lines = drawn(Graph(CAPTION, K, K, series=series, log=True)).lines
    assert len({line.get_marker() for line in lines}) == 4


def test_italian_has_its_words_and_its_decimal_commas():
    svg = plots.panels([(PLANE, Style("it"))], "svg").decode()
    assert "<!-- iterate -->" in svg and "Curve di livello" in svg and "<!-- 0,5" in svg


@pytest.mark.parametrize("kind", ["png", "svg", "pdf"])
def test_the_same_bytes_from_any_thread_and_under_any_settings(kind):
    first = plots.image(PLANE, Style(), kind)
    with matplotlib.rc_context({"lines.linewidth": 9, "text.usetex": True}), ThreadPoolExecutor(2) as pool:
        assert set(pool.map(lambda _: plots.image(PLANE, Style(), kind), range(2))) == {first}


@pytest.mark.parametrize(
    "figure",
    [
        Plane(CAPTION, XY, sp.Integer(1), [Series(None, [(1, 1), (1, 1)])], arrows=[Arrow(K, (1, 1), (0, 0))]),
        Plane(CAPTION, XY, sp.log(-(x**2) - 1), [Series(K, [(0, 0), (1e90, INF), (1e200, 1)])], [x**2 + 1], [y**2 + 1]),
        Plane(CAPTION, XY, None, []),
        Graph(CAPTION, K, K, series=[Series(Message("common.text", text="$\\bad{$ _"), [(0, 0), (1, 0)])], log=True),
        Graph(CAPTION, K, K, [Curve(K, sp.sqrt(-1 - x**2), x)], span=(1, 1)),
        Discs(CAPTION, [(1, 0)], [Series(K, [(1, 0)], "star")]),
    ],
)
def test_figures_with_nothing_to_see_are_still_drawn(figure):
    assert plots.image(figure, Style(), "png").startswith(b"\x89PNG")
