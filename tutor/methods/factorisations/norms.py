"""Norms of a vector or a matrix, condition numbers, and the effect of an error in the right-hand side."""

from collections.abc import Iterable
from functools import reduce
from operator import add
from typing import Any

import sympy as sp

from tutor.algebra.matrices import spectra
from tutor.algebra.matrices.elimination import pseudoinverse, rank
from tutor.algebra.matrices.structure import modulus
from tutor.algebra.readable import tidy
from tutor.errors import ExerciseError
from tutor.methods.factorisations.arithmetic import length, revalued, times
from tutor.methods.factorisations.gram import write_gram
from tutor.methods.factorisations.inputs import RIGHT_SIDE, require_small, require_square
from tutor.methods.factorisations.structure import norm_inf
from tutor.methods.factorisations.variants import with_plain_singular_values
from tutor.methods.factorisations.writing import verify
from tutor.notation.values import entries
from tutor.worksheet import (
    Breakdown,
    Declared,
    Draw,
    Input,
    Inputs,
    Message,
    Sheet,
    Term,
    identity,
    is_zero,
    maximum,
    method,
    named,
    sqrt,
    term,
)

_INDICES = {"1": "1", "2": "2", "inf": "∞", "fro": "F"}


def _declared() -> Iterable[Declared]:
    for name, index in _INDICES.items():
        aliases = [f"{bars}{letter}{bars}_{index}" for bars in ("‖", "||") for letter in "Ax"]
        yield Declared(f"norm_{name}", f"‖A‖_{index}", True, (*aliases, f"norm_{index}", f"norma_{name}"), vital=True)
    for name, index in list(_INDICES.items())[:3]:
        aliases = [f"{letter}_{name}{of}" for letter in ("K", "kappa", "mu") for of in ("", "(A)")]
        yield Declared(f"cond_{name}", f"\\mathrm{{cond}}_{index}(A)", True, tuple(aliases), vital=True)


def variant(draw: Draw, size: int) -> dict[str, Any]:
    A = with_plain_singular_values(draw, size)
    return {} if A is None else {"A": A}


def prepare(inputs: Inputs) -> Inputs:
    require_small(inputs, inputs.one_of("A", "x"))
    for key, other in (("db", "b"), ("b", "A")):
        if inputs.has(key) and not inputs.has(other):
            raise ExerciseError("exercise.needs-other", key=key, other=other)
    if inputs.has("b"):
        require_square(inputs)
    if inputs.has("db"):
        inputs.require_size("db", inputs.A.rows)
    if inputs.has("db") and is_zero(inputs.b):
        raise ExerciseError("factorisations.norms.zero-b")
    return inputs


@method(
    "norms",
    catalogue="factorisations",
    inputs=(
        Input("A", "matrix", complex=True),
        Input("x", "vector", complex=True),
        RIGHT_SIDE,
        Input("db", "vector", complex=True),
    ),
    steps=(
        *_declared(),
        Declared("gram", "G", vital=True),
        Declared("inverse", "A^{-1}", vital=True, aliases=("inv(A)", "inversa")),
        Declared("x", vital=True),
        Declared("dx", "δx"),
        Declared("error_bound", "\\text{error bound}", asked=True, aliases=("bound",)),
        Declared("error", asked=True, aliases=("errore",)),
    ),
    example={"A": "[[2, 2], [-1, 1]]", "b": "(4, 0)", "db": "(0, 1/10)"},
    variant=variant,
    prepare=prepare,
)
def norms(sheet: Sheet, inputs: Inputs) -> None:
    if inputs.x is not None:
        _of_vector(sheet, named("x", inputs.x))
        return
    A, (m, n) = named("A", inputs.A), inputs.A.shape
    sheet.say("factorisations.norms.problem.square" if m == n else "factorisations.norms.problem.matrix")
    sheet.show(A)
    if inputs.b is not None:
        key = "factorisations.and-solve" if inputs.db is None else "factorisations.norms.problem.perturbed"
        sheet.say(key, b=inputs.b, db=inputs.db)
    sheet.idea("factorisations.norms.idea")
    found, smallest = _of_matrix(sheet, A)
    if m != n:
        return
    sheet.heading("factorisations.norms.conditioning")
    if rank(A.value) < n:
        if inputs.b is not None:
            raise Breakdown("singular", "factorisations.norms.singular-system")
        sheet.say("factorisations.norms.singular")
        return
    inverse, cond = _condition(sheet, A, found, smallest)
    if inputs.b is not None:
        _perturbation(sheet, inverse, cond, inputs)


def _of_vector(sheet: Sheet, x: Term) -> None:
    sheet.say("factorisations.norms.problem.vector", x=x.value)
    sheet.idea("factorisations.norms.idea-vector")
    sheet.heading("factorisations.norms.heading")
    moduli = [abs(entry) for entry in x]
    sheet.step("norm_1", reduce(add, moduli), symbol="‖x‖_1", slips={"moduli-dropped": lambda: sum(x)})
    sheet.step("norm_2", length(x), symbol="‖x‖_2", slips={"root-not-taken": lambda: length(x) ** 2})
    slips = {"moduli-dropped": lambda: None if x.value.has(sp.I) else max(x)}
    sheet.step("norm_inf", maximum(*moduli), symbol="‖x‖_∞", slips=slips)


def _of_matrix(sheet: Sheet, A: Term) -> tuple[dict[str, Term], Term]:
    """The norms by name, and the smallest eigenvalue of A'A."""
    sheet.heading("factorisations.norms.heading")
    found = {}
    for name, B in (("1", A.value.T), ("inf", A.value)):
        slips = {
            "rows-for-columns": lambda B=B: norm_inf(B.T),
            "moduli-dropped": lambda B=B: max(abs(term(sum(row))) for row in B.tolist()),
        }
        lead = Message(f"factorisations.norms.lead.{name}")
        found[name] = sheet.step(f"norm_{name}", norm_inf(B), lead=lead, slips=slips)
    squares = reduce(add, (term(tidy(modulus(z) ** 2)) for z in entries(A.value)))
    sheet.step(
        "norm_fro",
        sqrt(squares),
        lead=Message("factorisations.norms.lead.fro"),
        slips={"root-not-taken": lambda: squares},
    )
    sheet.say("factorisations.norms.lead.2")
    spectrum = write_gram(sheet, A)[1]
    high, low = named("λ_{\\max}", spectrum[0]), named("λ_{\\min}", spectrum[-1])
    confusions = {
        "root-not-taken": lambda: high,
        "frobenius-for-two": lambda: sqrt(squares),
        "spectral-radius": lambda: spectra.spectral_radius(A.value) if A.value.is_square else None,
    }
    found["2"] = sheet.step("norm_2", sqrt(high), slips=confusions)
    return found, low


def _condition(sheet: Sheet, A: Term, found: dict[str, Term], smallest: Term) -> tuple[Term, Term]:
    """The inverse, and the condition number in the inf-norm."""
    inverse = sheet.step("inverse", pseudoinverse(A.value), lead=Message("factorisations.norms.lead.inverse"))
    verify(sheet, A, inverse, identity(A))
    for name, B in (("1", inverse.value.T), ("inf", inverse.value)):
        other = sheet.let(f"‖A^{{-1}}‖_{_INDICES[name]}", norm_inf(B))
        slips = {
            "rows-for-columns": lambda B=B, name=name: found[name] * norm_inf(B.T),
            "norms-divided": lambda name=name, other=other: found[name] / other,
        }
        cond = sheet.step(f"cond_{name}", found[name] * other, slips=slips)
    other = sheet.let("‖A^{-1}‖_2", revalued(1 / sqrt(smallest), sqrt(1 / smallest).value))
    square = found["2"] ** 2 / smallest
    sheet.step("cond_2", revalued(found["2"] * other, sqrt(square).value), slips={"root-not-taken": lambda: square})
    return inverse, cond


def _perturbation(sheet: Sheet, inverse: Term, cond: Term, inputs: Inputs) -> None:
    def size(symbol: str, v: Term) -> Term:
        return named(f"‖{symbol}‖_∞", max(abs(entry) for entry in v))

    sheet.heading("factorisations.norms.perturbation")
    b = named("b", inputs.b)
    x = sheet.step("x", times(inverse, b))
    if inputs.db is None:
        return
    db = named("δb", inputs.db)
    absolute = {"not-relative": lambda: cond * size("δb", db)}
    bound = sheet.step("error_bound", cond * (size("δb", db) / size("b", b)), slips=absolute)
    dx = sheet.step("dx", times(inverse, db))
    error = sheet.step("error", size("δx", dx) / size("x", x), slips={"not-relative": lambda: size("δx", dx)})
    sheet.remark("factorisations.norms.within" if error < bound else "factorisations.norms.attained")
