"""Pictures as data. A method says what is worth seeing; `render` chooses the axes and draws it."""

from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp

from tutor.locale import Message
from tutor.worksheet.records import Math

Label = Message | Math
Point = Sequence[float]


class Series(NamedTuple):
    """Points in the plane. `style` is path (joined and marked), line, dashed, points, star (the answer), or
    unseen (they only widen the window)."""

    label: Label | None
    points: Sequence[Point]
    style: str = "path"


class Curve(NamedTuple):
    """The graph of a formula in one symbol. `style` is line or dashed."""

    label: Label | None
    formula: sp.Expr
    variable: sp.Symbol
    style: str = "line"


class Arrow(NamedTuple):
    label: Label
    start: Point
    direction: Point


class Plane(NamedTuple):
    """Level curves of f in two variables, and the region where all g <= 0 and h = 0. The series set the window."""

    caption: Message
    variables: tuple[sp.Symbol, ...]
    f: sp.Expr | None
    series: Sequence[Series]
    inequalities: Sequence[sp.Expr] = ()
    equalities: Sequence[sp.Expr] = ()
    arrows: Sequence[Arrow] = ()


class Graph(NamedTuple):
    """Curves and series against one axis. Without `span`, the series set its range."""

    caption: Message
    x_label: Label
    y_label: Label
    curves: Sequence[Curve] = ()
    series: Sequence[Series] = ()
    span: tuple[float, float] | None = None
    log: bool = False


class Discs(NamedTuple):
    """Discs (centre, radius) and series of points in the complex plane."""

    caption: Message
    discs: Sequence[tuple[complex, float]]
    series: Sequence[Series]


Figure = Plane | Graph | Discs
