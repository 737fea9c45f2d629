"""What the two transforms share: their inputs, the place of the factor 1/n, their slips and their check."""

from collections.abc import Callable
from typing import Any

import sympy as sp

from tutor.errors import ExerciseError
from tutor.methods.fourier.roots import summed, worked_out
from tutor.worksheet import Input, Inputs, Math, Message, Sheet, Term, dot, form

CONVENTION = Input("convention", "choice", "course", choices=("course", "numpy"))
TRANSFORM_INPUTS = (
    Input("x", "vector", required=True, complex=True),
    Input("inverse", "flag", False),
    CONVENTION,
)


def require_entries(inputs: Inputs, *names: str) -> Inputs:
    for name in names or ("x",):
        if not len(getattr(inputs, name)):
            raise ExerciseError("factorisations.empty", key=name)
    return inputs


def direction(inputs: Inputs) -> int:
    """The sign of the exponent of ω."""
    return 1 if inputs.inverse else -1


def is_scaled(inputs: Inputs) -> bool:
    """Whether the factor 1/n belongs to this transform, and not to its opposite."""
    return inputs.inverse == (inputs.convention == "numpy")


def state(sheet: Sheet, key: str, x: Term) -> None:
    inputs = sheet.inputs
    scale, exponent = "\\frac{1}{n}" * is_scaled(inputs), "jk" if inputs.inverse else "-jk"
    sheet.say(
        key,
        transform=Message("fourier.inverse" if inputs.inverse else "fourier.forward"),
        x=x.value,
        definition=Math(f"z_k = {scale} \\sum_j x_j \\, ω^{{{exponent}}}"),
        last=len(x) - 1,
    )


def transform_of(x: Term, inputs: Inputs) -> Term:
    """By the definition."""
    total = summed(x, len(x), direction(inputs))
    return total / len(x) if is_scaled(inputs) else total


def transform_slips(x: Term, inputs: Inputs) -> dict[str, Callable[[], Any]]:
    n, scaled = len(x), is_scaled(inputs)
    right, other = (n, 1) if scaled else (1, n)
    return {
        "scale-dropped" if scaled else "scale-extra": lambda: summed(x, n, direction(inputs)) / other,
        "exponent-sign": lambda: summed(x, n, -direction(inputs)) / right,
        "opposite-transform": lambda: summed(x, n, -direction(inputs)) / other,
        "unitary-scale": lambda: summed(x, n, direction(inputs)) / sp.sqrt(n),
    }


def check(sheet: Sheet, x: Term, z: Term) -> None:
    """Transforms back, and compares the two sides of Parseval's identity."""
    if not sheet.narrating:
        return
    n, scaled = len(x), is_scaled(sheet.inputs)
    sheet.heading("common.check")
    back = summed(z, n, -direction(sheet.inputs))
    sheet.show(worked_out(sheet, back if scaled else back / n, x.value), lead=Message("fourier.back"))
    sheet.say("fourier.parseval")
    energy = dot(z, z)
    sheet.show(worked_out(sheet, form("‖x‖^2", dot(x, x)), x.value))
    weighted = form("n ‖z‖^2", n * energy) if scaled else form("‖z‖^2 / n", energy / n)
    sheet.show(worked_out(sheet, weighted, weighted.value))
