"""What the factorisations write alike: triangular systems, checks, and results that have an exact form."""

from collections.abc import Callable
from typing import Any

from tutor.algebra.matrices.structure import first_difference
from tutor.algebra.noise import as_complex, size
from tutor.algebra.readable import is_readable
from tutor.methods.factorisations.arithmetic import reduced, revalued, times
from tutor.notation.values import Value, entries, vector
from tutor.worksheet import Math, Message, Sheet, Term, adjoint, named, term

_STABLE = 1e-10
"""A check in floats passes if it is off by no more than this share of the numbers in it."""
_SAME = 1e-6
"""Floats this near to a result stand for it. Any further off come from a slip, and are followed."""


def forward(sheet: Sheet, L: Term, b: Term, unknown: str) -> Term:
    """Solves the lower triangular system L y = b, a line for each unknown."""
    return _substitute(sheet, L, b, unknown, range(len(b)))


def backward(sheet: Sheet, U: Term, y: Term, unknown: str, order: int | None = None) -> Term:
    """Solves the upper triangular system U x = y, or its first equations for as many unknowns."""
    return _substitute(sheet, U, y, unknown, range(len(y) if order is None else order)[::-1])


def _substitute(sheet: Sheet, T: Term, b: Term, unknown: str, rows: range) -> Term:
    x: dict[int, Term] = {}
    for i in rows:
        rest = reduced(b[i], [T[i, j] * x[j] for j in sorted(x)])
        x[i] = sheet.let(f"{unknown}_{{{i + 1}}}", rest if (T.value[i, i] - 1).is_zero else rest / T[i, i])
    return term(vector(x[i].value for i in sorted(x)))


def verify(sheet: Sheet, A: Term, B: Term, wanted: Term, scale: float | None = None) -> None:
    """Multiplies out A B and compares it with what it should be; in floats, says how far apart they are.

    `scale` is the size of the numbers that cancel on the way, where that is not the size of the result.
    """
    if not sheet.narrating:
        return
    if A.exact and B.exact and wanted.exact:
        found = times(A, B)
        agrees = first_difference(found.value, wanted.value) is None
        sheet.show(found, *[Math("{wanted}", wanted=wanted)] * agrees)
        if not agrees:
            sheet.remark("factorisations.check.fails", wanted=wanted)
        return
    found = times(A, B, noise=0)
    pairs = zip(entries(found.value), entries(wanted.value), strict=True)
    gap = max(abs(as_complex(one) - as_complex(other)) for one, other in pairs)
    sheet.show(times(A, B))
    verdict = "rounding" if gap <= _STABLE * (size(wanted.value) if scale is None else scale) else "unstable"
    sheet.say(f"factorisations.check.{verdict if gap else 'same'}", wanted=wanted, gap=term(float(f"{gap:.1e}")).value)


def verify_solution(sheet: Sheet, A: Term, x: Term, b: Term) -> None:
    if sheet.narrating:
        verify(sheet, A, x, b, None if x.exact else size(A.value) * size(x.value))


def verify_minimiser(sheet: Sheet, A: Term, x: Term, r: Term, wanted: Term | None = None) -> None:
    """Checks that A'r is 0, or what a Tikhonov term makes it."""
    if sheet.narrating:
        scale = None if r.exact else size(A.value) * (size(A.value) * size(x.value) + size(r.value))
        verify(sheet, adjoint(A), r, named("0", 0 * x.value) if wanted is None else wanted, scale)


def is_kept(sheet: Sheet, name: str, handed: Term) -> bool:
    """Whether the work goes on from the step's own value, and not from another that a student wrote."""
    return bool(sheet.work.steps[name].value == handed.value)


def unique_step(sheet: Sheet, name: str, found: Term, exactly: Callable[[], Value | None], **options: Any) -> Term:
    """A result that the inputs alone determine. It keeps its exact form, though the factors on the way were floats.

    `exactly` finds it from the inputs, or gives None.
    """
    also = [exactly, lambda: found, *options.pop("also", ())]
    value = None if found.exact or sheet.inputs.arithmetic == "float" else exactly()
    is_exact = value is not None and term(value).exact and all(map(is_readable, entries(value)))
    if is_exact and size(found.value - value) <= _SAME * size(value):
        found, options["lead"] = revalued(found, value, exact=True), Message("factorisations.exactly")
    return sheet.step(name, found, also=also, **options)


def state_system(sheet: Sheet, inputs: Any, key: str = "factorisations.and-solve") -> None:
    """The end of a statement: the matrix, and the system if there is one."""
    sheet.show(named("A", inputs.A))
    if inputs.b is not None:
        sheet.say(key, b=inputs.b)
