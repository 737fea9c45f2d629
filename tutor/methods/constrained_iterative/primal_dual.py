"""The primal-dual interior point method for max c'x subject to Ax <= b."""

from collections.abc import Callable, Iterator
from typing import Any

import sympy as sp

from tutor.algebra.matrices.elimination import null_space
from tutor.errors import ExerciseError, PastLimit
from tutor.methods.descent.problem import state_length
from tutor.methods.objective import MAX_VARIABLES, numbered_variables
from tutor.notation.values import Matrix, entries, vector
from tutor.worksheet import (
    LOOP_INPUTS,
    LOOP_STEPS,
    Breakdown,
    Declared,
    Draw,
    Free,
    Input,
    Inputs,
    Loop,
    Message,
    Quantity,
    Sheet,
    Term,
    adjoint,
    at_most,
    below,
    dot,
    is_zero,
    method,
    minimum,
    named,
    solve,
    term,
)
from tutor.worksheet.figures import Plane, Series

SHARE = sp.Rational(9, 10)
"""Of the step to the boundary."""


def check(inputs: Inputs) -> Inputs:
    m, n = inputs.A.shape
    if max(m, n) > MAX_VARIABLES and inputs.tolerance is None:
        raise PastLimit("exercise.too-many-rows", limit=MAX_VARIABLES)
    for name, length in (("c", n), ("x0", n), ("b", m), ("lambda0", m)):
        inputs.require_size(name, length)
    if inputs.delta > 1:
        raise ExerciseError("exercise.at-most", key="delta", limit=1)
    return inputs


def variant(draw: Draw, size: int) -> dict[str, Any]:
    """A simplex, with the two starting points chosen first."""
    A = Matrix([[draw.integer(1, 2) for _ in range(size)]]).col_join(-sp.eye(size))
    x0, lambda0 = (vector(draw.integer(1, top) for _ in range(n)) for n, top in ((size, 2), (size + 1, 3)))
    c, b = A.T * lambda0, vector([(A * x0)[0] + draw.integer(1, 3), *[0] * size])
    delta = draw.choice(("1/2", "1/2", "1/3", "1/4"))
    return (
        {} if 0 in c.flat() else {"c": c, "A": A, "b": b, "x0": x0, "lambda0": lambda0, "delta": delta, "iterations": 1}
    )


@method(
    "primal-dual",
    catalogue="constrained_iterative",
    inputs=(
        Input("c", "vector", required=True),
        Input("A", "matrix", required=True),
        Input("b", "vector", required=True),
        Input("x0", "vector", required=True),
        Input("lambda0", "vector", required=True),
        Input("delta", "number", "1/2", least=0),
        *LOOP_INPUTS,
    ),
    steps=(
        Declared("x_*", asked=True),
        Declared("lambda_*", "λ^{({k})}", asked=True),
        Declared("s_*", "s^{({k})}", asked=True, vital=True),
        Declared("mu_*", asked=True, vital=True),
        Declared("dx_*", "Δx_{k}", asked=True),
        Declared("ds_*", "Δs_{k}", asked=True),
        Declared("dlambda_*", "Δλ_{k}", asked=True, aliases=("dλ_*",)),
        Declared("alpha_*", asked=True, aliases=("t_*",), vital=True),
        *LOOP_STEPS,
    ),
    example={
        "c": "(1, 1)", "A": "[[1, 2], [-1, 0], [0, -1]]", "b": "(4, 0, 0)", "x0": "(1, 1)", "lambda0": "(2, 1, 3)",
        "iterations": 1,
    },
    variant=variant,
    prepare=check,
)  # fmt: skip
def primal_dual(sheet: Sheet, inputs: Inputs) -> None:
    _state(sheet, inputs)
    sheet.idea("constrained_iterative.primal-dual.idea")
    for equation in ("A^T Δλ = 0", "A Δx + Δs = 0", "Λ Δs + S Δλ = -Λ S e + δ μ e"):
        sheet.show(equation)
    sheet.say("constrained_iterative.primal-dual.reduced")
    _require_strictly_feasible(sheet, inputs)
    with Loop(sheet, "μ_k", exact_stop=False) as loop:
        A, b, c = (loop.use(named(name, getattr(inputs, name))) for name in "Abc")
        A = A if isinstance(A, Term) else A.reshape(inputs.A.shape)
        m, delta = loop.use(named("m", len(b))), loop.use(named("δ", inputs.delta))
        x, lam = loop.start("x_0", inputs.x0), loop.start("lambda_0", inputs.lambda0)
        moved: list[Callable[[], Quantity]] = []
        for k in loop:
            ask = k < loop.limit
            s = sheet.step(f"s_{k}", b - A @ x, also=moved, ask=ask)
            if not (_is_positive(s) and _is_positive(lam)):
                raise Breakdown("singular", "constrained_iterative.primal-dual.on-boundary")
            slips = {"not-averaged": lambda: dot(lam, s), "divided-by-n": lambda: dot(lam, s) / len(x)}
            mu = sheet.step(f"mu_{k}", dot(lam, s) / m, slips=slips, ask=ask)
            if loop.stops(x, mu, dot(c, x)):
                break
            dx, ds, dlam = _newton_step(sheet, k, A, s, lam, delta, mu)
            alpha = _step_length(sheet, k, {"x": (x, dx), "s": (s, ds), "lambda": (lam, dlam)})
            loop.note("α_k", alpha)
            moved = [lambda s=s: s + alpha * ds]  # type: ignore[misc]
            x = sheet.step(
                f"x_{k + 1}",
                x + alpha * dx,
                slips={"step-length-dropped": lambda: x + dx, "stepped-backwards": lambda: x - alpha * dx},
            )
            slips = {"step-length-dropped": lambda: lam + dlam, "stepped-backwards": lambda: lam - alpha * dlam}
            lam = sheet.step(f"lambda_{k + 1}", lam + alpha * dlam, slips=slips)
    if sheet.narrating and loop.tolerance is None:
        sheet.heading("common.conclusion")
        sheet.say("constrained_iterative.primal-dual.bracket")
        sheet.show(dot(c, x))
        sheet.show(dot(b, lam))
    sheet.picture(lambda: _picture(inputs, loop))


def _state(sheet: Sheet, inputs: Inputs) -> None:
    sheet.say("constrained_iterative.primal-dual.problem", c=inputs.c, b=inputs.b)
    sheet.show("A", term(inputs.A))
    sheet.say("constrained_iterative.primal-dual.from", x0=inputs.x0, lambda0=inputs.lambda0, delta=inputs.delta)
    state_length(sheet)


def _require_strictly_feasible(sheet: Sheet, inputs: Inputs) -> None:
    A, b = named("A", inputs.A), named("b", inputs.b)
    x, lam = named("x^{(0)}", inputs.x0), named("λ^{(0)}", inputs.lambda0)
    if not _is_positive(b - A @ x):
        raise Breakdown("infeasible-start", "constrained_iterative.primal-dual.not-inside", s=(b - A @ x).value)
    if not _is_positive(lam):
        raise Breakdown("infeasible-start", "constrained_iterative.primal-dual.not-positive")
    if not is_zero(adjoint(A) @ lam - inputs.c):
        raise Breakdown(
            "infeasible-start", "constrained_iterative.primal-dual.not-dual", found=(adjoint(A) @ lam).value, c=inputs.c
        )
    sheet.say("constrained_iterative.primal-dual.feasible", s=(b - A @ x).value, c=inputs.c)


def _newton_step(
    sheet: Sheet, k: int, A: Quantity, s: Quantity, lam: Quantity, delta: Quantity, mu: Quantity
) -> tuple[Quantity, Quantity, Quantity]:
    """The Newton system, reduced to Δx by substituting Δs and Δλ."""
    if k == 0 and (kernel := null_space(sheet.inputs.A)):
        raise Breakdown("singular", "constrained_iterative.primal-dual.dependent", v=kernel[0])
    if sheet.bare:
        return _newton_step_in_floats(A, s, lam, delta * mu)
    D = sheet.let("D", _diagonal_ratio(lam, s))
    v = sheet.let("v", _shortfall(lam, s, delta, mu))
    M, w = sheet.let("M", adjoint(A) @ D @ A), sheet.let("w", -(adjoint(A) @ v))
    if (solution := solve(M, w)) is None:
        raise Breakdown("singular", "constrained_iterative.primal-dual.singular")
    slips = {
        "no-centring": lambda: solve(M, adjoint(A) @ lam),
        "delta-dropped": lambda: solve(M, -(adjoint(A) @ _shortfall(lam, s, term(1), mu))),
    }
    lead = Message("constrained_iterative.primal-dual.solves", k=k)
    dx = sheet.step(f"dx_{k}", solution, slips=slips, lead=lead)
    ds = sheet.step(f"ds_{k}", -(A @ dx))
    dlam = sheet.step(f"dlambda_{k}", v - D @ ds, also=[lambda: v + D @ A @ dx, lambda: v + D @ A @ solution])
    if sheet.narrating and dlam.exact:
        sheet.show(adjoint(A) @ dlam, lead=Message("constrained_iterative.check"))
    return dx, ds, dlam


def _newton_step_in_floats(A: Any, s: Any, lam: Any, target: float) -> tuple[Any, Any, Any]:
    """M Δx = w is solved as the least squares problem that it comes from, since forming M squares the condition."""
    import numpy as np

    D, v = lam / s, target / s - lam
    dx = np.linalg.lstsq(A * np.sqrt(D)[:, None], -v / np.sqrt(D), rcond=0)[0]
    return dx, -A @ dx, v + D * (A @ dx)


def _diagonal_ratio(lam: Term, s: Term) -> Term:
    ratios = ((a / b).value for a, b in zip(lam, s, strict=True))
    return Term(Matrix(sp.diag(*ratios)), "name", ("S^{-1} Λ",), lam.exact and s.exact)


def _shortfall(lam: Term, s: Term, delta: Term, mu: Term) -> Term:
    """δμ/s - λ, entry by entry."""
    return delta * mu * Term(vector((1 / entry).value for entry in s), "name", ("S^{-1} e",), s.exact) - lam


def _step_length(sheet: Sheet, k: int, moves: dict[str, tuple[Quantity, Quantity]]) -> Quantity:
    """`moves` holds x, s and λ, each with its direction."""
    positive = (moves["s"], moves["lambda"])
    ratios = [u / -du for pair in positive for u, du in zip(*pair, strict=True) if du < 0]
    if sheet.bare:
        return min([1.0, *(float(SHARE) * ratio for ratio in ratios)])
    if ratios:
        sheet.say("constrained_iterative.primal-dual.ratios")
        shown = [Term(ratio.value, "constant", (), ratio.exact) for ratio in ratios]
        longest = sheet.let("α_{\\max}", minimum(*shown) if len(shown) > 1 else shown[0])
        alpha = minimum(term(1), SHARE * longest)
    else:
        sheet.say("constrained_iterative.primal-dual.no-boundary")
        alpha = term(1)

    def conditions(other: Term) -> list[Any]:
        inside = [below(0 * u, u + other * du) for u, du in positive]
        return [at_most(other, 1), at_most(alpha / 10, other), *inside]

    def infer(written: Callable[[str], Term | None]) -> Iterator[Term]:
        for name, (u, du) in moves.items():
            if (after := written(f"{name}_{k + 1}")) is not None and not is_zero(du):
                yield dot(after - u, du) / dot(du, du)

    slips = {"on-the-boundary": lambda: longest if ratios and longest <= 1 else None}
    return sheet.step(
        f"alpha_{k}",
        alpha,
        slips=slips,
        free=Free(conditions=conditions, infer=infer),
    )


def _is_positive(v: Quantity) -> bool:
    return all(entry > 0 for entry in v)


def _picture(inputs: Inputs, loop: Loop) -> Plane | None:
    if inputs.A.cols != 2:
        return None
    x = numbered_variables(2)
    path = Series(Message("common.figure.iterates"), loop.path)
    caption = Message("constrained_iterative.figure.feasible-path")
    return Plane(caption, tuple(x), inputs.c.dot(x), [path], entries(inputs.A * x - inputs.b))
