"""How points, values at a point, equations and sets of constraints are written in a sentence."""

from collections.abc import Iterable, Sequence

import sympy as sp

from tutor.algebra.solving.points import Point
from tutor.methods.shared.candidates import FEW_CASES
from tutor.methods.shared.optimality import Program, Site
from tutor.notation.values import ValueSet, symbol, vector
from tutor.worksheet import Math, Message, Sheet
from tutor.worksheet.terms import Entries

MOST_SHOWN = 6


def say_all(s: Sheet, sentences: Iterable[Message]) -> None:
    for sentence in sentences:
        s.say(sentence)


def valued(name: str | Math | sp.Basic, value: sp.Expr | Entries) -> Math:
    """`name = value`, or with ≈ if there are floats in it."""
    markup = "{name} ≈ {value}" if value.has(sp.Float) else "{name} = {value}"
    return Math(markup, name=Math(name) if isinstance(name, str) else name, value=value)


def signed(name: str | Math, point: Point, formula: sp.Expr) -> Math:
    """`name = value > 0`, with the sign that the formula has at the point."""
    tail = {1: " > 0", 0: "", -1: " < 0"}[point.sign(formula)]
    return Math("{value}" + tail, value=valued(name, point.brief(formula)))


def place(site: Site) -> Math:
    """`x = (1, 2)`, or `(x, y) = (1, 2)` where x is the name of one variable."""
    x = site.P.x
    return valued(vector(x) if symbol("x") in x else "x", site.brief(x))


def active_gradients(site: Site) -> list[Math]:
    named = site.P.named(site.active)
    return [valued(f"∇{name}", site.brief(site.slope(c))) for name, c in named.items()]


def as_equation(formula: sp.Expr) -> Math:
    """`formula = 0`, with its constant on the right."""
    constant, rest = formula.as_independent(*formula.free_symbols, as_Add=True)
    content = (formula if rest.has(sp.Add, sp.Pow) else rest).as_content_primitive()[0]
    scale = -content if rest.could_extract_minus_sign() else content
    return Math("{left} = {right}", left=rest / scale, right=-constant / scale)


def where(P: Program, equations: Iterable[sp.Expr]) -> list[Math]:
    """A continuum, with its equations in x first."""
    ordered = sorted(equations, key=lambda e: (e.has(*P.multipliers), sorted(map(str, e.free_symbols))))
    return [*map(as_equation, ordered)] or [Math("x ∈ \\mathbb{R}^{n}", n=len(P.x))]


def numbered(active: Iterable[int]) -> ValueSet:
    return ValueSet(sp.Integer(i + 1) for i in active)


def some(items: Sequence[object]) -> list[object]:
    return [*items[:FEW_CASES], *[Math("…")] * (len(items) > FEW_CASES)]
