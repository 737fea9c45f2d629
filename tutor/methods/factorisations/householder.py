"""The Householder reflector of one vector."""

from typing import Any

from tutor.algebra.matrices.entries import eye
from tutor.methods.factorisations.inputs import require_small
from tutor.methods.factorisations.reflector import reflector, reflector_steps
from tutor.methods.factorisations.variants import of_whole_length
from tutor.methods.factorisations.writing import verify
from tutor.notation.values import symbol
from tutor.worksheet import Draw, Input, Inputs, Math, Message, Sheet, Term, adjoint, identity, method, named
from tutor.worksheet.figures import Plane, Series


def variant(draw: Draw, size: int) -> dict[str, Any]:
    """The size is the number of entries to clear."""
    return {"x": of_whole_length(draw, size + 1)}


@method(
    "householder",
    catalogue="factorisations",
    inputs=(Input("x", "vector", required=True, complex=True),),
    steps=reflector_steps(aliases=("H",)),
    example={"x": "(1, 2, 2)"},
    variant=variant,
    prepare=lambda inputs: require_small(inputs, "x"),
)
def householder(sheet: Sheet, inputs: Inputs) -> None:
    x = named("x", inputs.x)
    sheet.say("factorisations.householder.problem", x=x.value)
    sheet.idea("factorisations.householder.idea")
    sheet.heading("factorisations.householder.heading")
    P = reflector(sheet, x)
    image = named("α", sheet.work.steps["alpha"].value) * named("e_1", eye(len(x))[:, 0])
    sheet.picture(lambda: _mirror(x, image))
    sheet.heading("common.check")
    verify(sheet, P, x, image)
    verify(sheet, adjoint(P), P, identity(P))
    sheet.heading("factorisations.cost")
    sheet.say("factorisations.householder.cost", v=adjoint(named("v", x)))


def _mirror(x: Term, image: Term) -> Plane | None:
    if len(x) != 2 or not all(entry.is_real for entry in x.value):
        return None
    (a, b), (c, d) = ([float(entry) for entry in one.value] for one in (x, image))
    scale = abs(c) / abs(complex(a - c, b - d))
    along = (-(b - d) * scale, (a - c) * scale)
    series = [
        Series(Message("factorisations.figure.mirror"), [(-along[0], -along[1]), along], "dashed"),
        Series(Math("x"), [(0, 0), (a, b)], "path"),
        Series(Math("P x"), [(0, 0), (c, d)], "path"),
        Series(Math("v"), [(c, d), (a, b)], "path"),
    ]
    return Plane(Message("factorisations.figure.reflection"), (symbol("x1"), symbol("x2")), None, series)
