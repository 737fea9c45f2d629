"""Compass search: no derivatives, only the values of f a step away along each axis."""

from collections.abc import Iterator
from typing import Any

from tutor.methods.descent import variants
from tutor.methods.descent.closing import conclude, draw_path
from tutor.methods.descent.line import defined
from tutor.methods.descent.problem import RESIDUAL_INPUTS, Start, read_start, state_length
from tutor.methods.descent.scheme import ITERATE, RESULTS, VALUE
from tutor.methods.objective import MAX_VARIABLES, OBJECTIVE_INPUTS
from tutor.worksheet import (
    LOOP_INPUTS,
    Declared,
    Draw,
    Free,
    Function,
    Input,
    Loop,
    Math,
    Message,
    Quantity,
    Sheet,
    Term,
    identity,
    is_zero,
    method,
    named,
)


def _variant(draw: Draw, size: int) -> dict[str, Any]:
    return variants.quadratic(draw, size, 3, t0=draw.choice((1, 2)))


@method(
    "compass-search",
    catalogue="descent",
    inputs=(
        *OBJECTIVE_INPUTS,
        Input("x0", "vector", required=True),
        Input("t0", "number", 1, above=0),
        *LOOP_INPUTS,
        *RESIDUAL_INPUTS,
    ),
    steps=(ITERATE, VALUE, Declared("t_*", asked=True, aliases=("alpha_*",), vital=True), *RESULTS),
    example={"f": "(x1 - 1)^2 + 2*(x2 + 1)^2", "x0": "(0, 0)", "iterations": 3},
    variant=_variant,
    prepare=read_start,
)
def compass_search(sheet: Sheet, start: Start) -> None:
    inputs, (objective, x0, squares) = sheet.inputs, start
    (squares or objective).state(sheet)
    sheet.say("directions.compass.from", x0=inputs.x0, t0=inputs.t0)
    state_length(sheet)
    sheet.idea("descent.compass-search.idea")
    with Loop(sheet, "t_k", exact_stop=False, order=Message("descent.theory.direct")) as loop:
        x = loop.start("x_0", x0) if len(x0) <= MAX_VARIABLES else loop.use(x0)
        t = loop.start("t_0", inputs.t0)
        for k in loop:
            f = sheet.step(f"f_{k}", objective.f(x))
            if loop.stops(x, t, f) | (squares is not None and squares.watch(sheet, loop, x)):
                break
            loop.note("t_k", t)
            better = _first_better(sheet, objective.f, x, f, t)
            free = Free(
                options=lambda: (y for y, value in _polls(objective.f, x, t) if value is not None and value < f)
            )
            slips = {"stayed": lambda: x}
            before, x = x, sheet.step(f"x_{k + 1}", x if better is None else better, free=free, slips=slips)
            t = sheet.step(
                f"t_{k + 1}",
                t / 2 if better is None else t,
                also=[lambda: t / 2 if is_zero(x - before) else t],
                slips={"halved-after-move": lambda: t / 2, "not-halved": lambda: t},
            )
    draw_path(sheet, objective, loop)
    if squares is not None:
        squares.review(sheet, loop)
    conclude(sheet, objective, loop, None)


def _polls(f: Function, x: Quantity, t: Quantity) -> Iterator[tuple[Quantity, Quantity]]:
    """The points x + t e₁, ..., x + t eₙ, x - t e₁, ..., x - t eₙ, each with f there."""
    I = identity(x)
    axes = [named(f"e_{{{i + 1}}}", I[:, i]) if isinstance(x, Term) else I[i] for i in range(len(x))]
    for y in [x + t * e for e in axes] + [x - t * e for e in axes]:
        yield y, defined(f, y)


def _first_better(sheet: Sheet, function: Function, x: Quantity, f: Quantity, t: Quantity) -> Quantity | None:
    rows, found = [], None
    for y, value in _polls(function, x, t):
        word = "searches.outside" if value is None else f"directions.compass.{'lower' if value < f else 'not-lower'}"
        rows.append((Math("{y}", y=y), y, value, Message(word)))
        if value is not None and value < f:
            found = y
            break
    sheet.table((Message("directions.compass.trial"), "x", "f", None), rows)
    sheet.say("directions.compass.stay" if found is None else "directions.compass.move")
    return found
