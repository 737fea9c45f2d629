"""The Householder reflector of one vector."""

from typing import Any

from tutor.methods.factorisations.arithmetic import times
from tutor.methods.factorisations.inputs import require_small
from tutor.methods.factorisations.reflector import reflector, reflector_steps
from tutor.worksheet import Draw, Input, Sheet, method, named


def variant(draw: Draw, size: int) -> dict[str, Any]:
    return {"x": draw.vector(size, 5)}


@method(
    "householder",
    catalogue="factorisations",
    inputs=(Input("x", "vector", required=True, complex=True),),
    steps=reflector_steps(),
    example={"x": "(1, 2, 2)"},
    variant=variant,
    prepare=lambda inputs: require_small(inputs, "x"),
)
def householder(sheet: Sheet, inputs: Any) -> None:
    x = named("x", inputs.x)
    sheet.say("factorisations.householder.problem", x=x.value)
    sheet.idea("factorisations.householder.idea")
    sheet.heading("factorisations.householder.heading")
    P = reflector(sheet, x)
    sheet.heading("common.check")
    sheet.show(times(P, x))
