"""The Householder reflector as steps of a worksheet, with its free sign and the free multiple of its vector."""

from collections.abc import Callable, Iterator, Sequence

import sympy as sp

from tutor.algebra.matrices.entries import eye, with_entries
from tutor.algebra.noise import as_complex, size
from tutor.algebra.readable import tidy
from tutor.methods.factorisations.arithmetic import cleaned, in_floats, legible, length, revalued
from tutor.methods.factorisations.writing import is_kept
from tutor.notation.values import entries, vector
from tutor.worksheet import (
    Breakdown,
    Declared,
    Free,
    Sheet,
    Term,
    dot,
    equals,
    identity,
    is_zero,
    named,
    norm,
    outer,
)

_ROUNDED = 0.003


def reflector_steps(
    matrix: str = "P", suffix: str = "", asked: bool = True, aliases: tuple[str, ...] = ()
) -> tuple[Declared, ...]:
    """The steps of `reflector`. `suffix` is "" or "_*"; `asked` is for alpha, v and beta, `aliases` for the matrix."""
    return (
        Declared(f"alpha{suffix}", asked=asked, vital=True),
        Declared(f"v{suffix}", asked=asked, vital=True),
        Declared(f"beta{suffix}", asked=asked, vital=True),
        Declared(f"{matrix}{suffix}", asked=True, vital=True, aliases=aliases),
    )


def reflector(
    sheet: Sheet, x: Term, matrix: str = "P", suffix: str = "", start: int = 0, shown_by: Sequence[str] | None = None
) -> Term:
    """Writes alpha, v, beta and the reflector that takes the named vector x to a multiple of the axis `start`.

    The entries of x before `start` are 0. `suffix`, such as "_2", follows the name of each step. `shown_by` are the
    steps from which an unwritten sign of alpha is to be inferred, if not from all.
    """
    if is_zero(x):
        raise Breakdown("not-applicable", "factorisations.reflector.zero")
    e = named(f"e_{{{start + 1}}}", eye(len(x))[:, start])
    alpha = _alpha(sheet, x, f"alpha{suffix}", start, shown_by)
    w = x - alpha * e
    v = sheet.step(
        f"v{suffix}",
        w,
        slips={"alpha-added": lambda: x + alpha * e},
        also=[lambda at=at: _usual_multiples(w, start)[at] for at in range(3)],
        free=Free(
            conditions=lambda v: _is_multiple(v, w),
            infer=lambda written: _usual_multiples(w, start) if written(f"beta{suffix}") is not None else (),
        ),
    )
    beta = sheet.step(f"beta{suffix}", legible(sheet, 2 / _square(v), len(x)))
    I = identity(x)  # noqa: E741
    literal = I - beta * outer(v, v)
    scaled = not is_kept(sheet, f"v{suffix}", v) and is_kept(sheet, f"beta{suffix}", beta) and _is_nearly_along(v, w)
    P = I - legible(sheet, 2 / _square(w), len(x)) * outer(w, w) if scaled else literal
    return sheet.step(
        f"{matrix}{suffix}",
        legible(sheet, _reflection(P), len(x)),
        also=[lambda: literal],
        slips={"beta-dropped": lambda: I - outer(v, v), "factor-half": lambda: I - beta / 2 * outer(v, v)},
    )


def column_reflector(
    sheet: Sheet, A: Term, k: int, start: int, matrix: str = "P", shown_by: Sequence[str] | None = None
) -> Term:
    """Step k (from 1) of a reduction: the reflector that clears column k of A below the row `start` (from 0)."""
    column = entries(A.value[:, k - 1])
    if is_zero(vector(column[start + 1 :])):
        sheet.say("factorisations.reflector.left", k=k, row=start + 1)
        return sheet.step(f"{matrix}_{k}", identity(A))
    sheet.say(
        "factorisations.reflector.padded" if start else "factorisations.reflector.column", k=k, A=A, row=start + 1
    )
    z = sheet.let("z", Term(vector([0] * start + column[start:]), "constant", (), A.exact))
    return reflector(sheet, z, matrix, f"_{k}", start, shown_by)


def _alpha(sheet: Sheet, x: Term, name: str, start: int, shown_by: Sequence[str] | None) -> Term:
    first = x[start]
    radius = sheet.let(f"‖{x.parts[0]}‖", length(x, start))
    if is_zero(first):
        usual, reason = -radius, "no-sign"
    elif first.value.has(sp.I):
        usual, reason = -(first / abs(first)) * radius, "phase"
    else:
        usual, reason = (-radius, "positive") if first > 0 else (radius, "negative")
    others = [] if is_zero(x[start + 1 :]) else [-usual]  # on the axis the other sign gives v = 0

    def infer(written: Callable[[str], Term | None]) -> list[Term]:
        return [usual, *others] if shown_by is None or any(written(step) is not None for step in shown_by) else []

    alpha = sheet.step(
        name,
        usual,
        also=[lambda: others[0]] * len(others),
        free=Free(infer=infer),
        slips={"root-not-taken": lambda: usual * radius},
    )
    sheet.remark(f"factorisations.reflector.{reason}", first=first)
    return alpha


def _reflection(P: Term) -> Term:
    """Only on the diagonal can floats cancel."""
    diagonal = {(i, i): cleaned(P[i, i], sp.S.One).value for i in range(len(P))}
    return revalued(P, with_entries(P.value, diagonal))


def _square(v: Term) -> Term:
    product = dot(v, v)
    return revalued(product, tidy(product.value).as_real_imag()[0])


def _usual_multiples(w: Term, start: int) -> list[Term]:
    """The scalings that books use: a first entry of 1, length 1, and no common factor."""
    content = sp.gcd_list(entries(w.value)) if all(z.is_Rational for z in entries(w.value)) else 1
    return [w / w[start], w / norm(w), w / content]


def _is_nearly_along(v: Term, w: Term) -> bool:
    """Whether v is a multiple of w but for rounding, which then need not spread to the reflector."""
    return abs(as_complex(dot(in_floats(v), in_floats(w)).value)) >= (1 - _ROUNDED**2) * size(v.value) * size(w.value)


def _is_multiple(v: Term, w: Term) -> Iterator:
    largest = max(range(len(w)), key=lambda i: abs(as_complex(w.value[i])))
    yield not is_zero(v)
    yield equals(v, v[largest] / w[largest] * w)
