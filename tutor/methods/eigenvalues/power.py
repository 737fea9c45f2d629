"""The power method, with a shift and as inverse iteration."""

from typing import Any

from tutor.algebra.matrices import spectra
from tutor.algebra.matrices.characteristic import coefficients
from tutor.algebra.matrices.elimination import rank
from tutor.algebra.noise import as_complex, size
from tutor.algebra.readable import is_plain, tidy
from tutor.methods.eigenvalues.dominance import write_theory
from tutor.methods.eigenvalues.spectrum import diagonal, disguised, distinct
from tutor.methods.factorisations.arithmetic import cleaned, in_floats
from tutor.methods.factorisations.inputs import MATRIX, MAX_ROWS, require_square_to_iterate
from tutor.notation.values import Matrix, each
from tutor.worksheet import (
    LOOP_INPUTS,
    LOOP_STEPS,
    Breakdown,
    Declared,
    Draw,
    Input,
    Inputs,
    Loop,
    Math,
    Message,
    Quantity,
    Sheet,
    Term,
    dot,
    identity,
    is_zero,
    method,
    named,
    norm,
    solve,
    term,
)

_TIE = 1e-12


def prepare(inputs: Inputs) -> Inputs:
    require_square_to_iterate(inputs).require_size("x0", inputs.A.rows)
    return inputs


def variant(draw: Draw, size: int) -> dict[str, Any]:
    A = disguised(draw, diagonal(distinct(draw, size, 9 if size == 2 else 7)))
    x0 = Matrix([1, *(draw.integer(-1, 2) for _ in range(size - 1))])
    if A is None or rank(Matrix.hstack(*(A**k * x0 for k in range(size)))) < size:
        return {}
    return {"A": A, "x0": x0, "iterations": 3 if size == 2 else 2}


@method(
    "power-method",
    catalogue="power",
    inputs=(
        MATRIX,
        Input("x0", "vector", required=True, complex=True),
        Input("norm", "choice", "inf", choices=("inf", "2")),
        Input("inverse", "flag", False),
        Input("shift", "number", 0, complex=True),
        *LOOP_INPUTS,
        Input("iterations", "integer", 3, least=1),
        Input("max_iterations", "integer", 1000, least=1),
    ),
    steps=(
        Declared("t_*", asked=True, vital=True, aliases=("x_*",)),
        Declared("u_*", asked=True, vital=True, aliases=("y_*",)),
        Declared("beta_*", asked=True, vital=True),
        Declared("lambda_*", asked=True),
        Declared("lambda_final", asked=True),
        *LOOP_STEPS[:2],
    ),
    example={"A": "[[4, 2], [1, 3]]", "x0": "(1, 0)"},
    variant=variant,
    prepare=prepare,
)
def power_method(sheet: Sheet, inputs: Inputs) -> None:
    _state(sheet, inputs)
    sheet.heading("power.start")
    A, B, shift = _matrices(sheet, inputs)
    t = _first_vector(sheet, named("x_0", inputs.x0))
    with Loop(sheet, "|λ_k - λ_{k-1}|", iterate="t_k", first=1, tests_after=True, exact_stop=False) as loop:
        A, B, shift, t, estimate = loop.use(A), loop.use(B), loop.use(shift), loop.use(t), None
        for k in loop:
            u = _multiply(sheet, k, A, B, t)
            beta = _scale(sheet, k, u)
            previous, e = estimate, beta if inputs.norm == "inf" else dot(t, u)
            t = sheet.step(f"t_{k}", u / beta, slips={"other-norm": lambda: u / _size(u, inputs.norm != "inf")})
            estimate = _estimate(sheet, k, e, shift)
            last = loop.stops(t, None if previous is None else estimate - previous)
            loop.note("λ_k", estimate)
            if last:
                break
    if loop.tolerance is not None:
        estimate = sheet.step("lambda_final", estimate)
    if sheet.narrating:
        write_theory(sheet, inputs, term(estimate), term(t))


def _state(sheet: Sheet, inputs: Inputs) -> None:
    shifted = not is_zero(inputs.shift)
    sheet.say(
        "power.power-method.problem",
        method=Message("power.inverse" if inputs.inverse else "power.direct"),
        shift=Message("power.with-shift", shift=inputs.shift) if shifted else "",
        x0=inputs.x0,
        norm=Math("‖·‖_∞" if inputs.norm == "inf" else "‖·‖_2"),
    )
    if inputs.A.rows <= MAX_ROWS:
        sheet.show("A", inputs.A)
    if inputs.tolerance is None:
        sheet.say("power.by-hand", count=inputs.iterations)
    else:
        sheet.say("power.until", tolerance=float(inputs.tolerance))
    sheet.idea(
        f"power.idea.{'inverse' if inputs.inverse else 'direct'}{'-shifted' * shifted}",
        estimate=Message(f"power.estimate.{inputs.norm}"),
    )


def _matrices(sheet: Sheet, inputs: Inputs) -> tuple[Term, Term, Term]:
    """A, the shifted matrix and the shift."""
    A = B = named("A", inputs.A)
    shift = named("μ", inputs.shift)
    if not is_zero(shift):
        B = A - shift * identity(A)
        B = sheet.let("A_μ", B) if len(A) <= MAX_ROWS else B
    if inputs.inverse and len(A) <= MAX_ROWS and is_zero(coefficients(spectra.shifted(A.value, shift.value))[-1]):
        raise Breakdown("singular", "power.singular", shift=shift.value, B=B)
    if inputs.inverse and inputs.tolerance is None and len(A) > 2 and not all(map(is_plain, each(tidy, B.value))):
        sheet.announce_floats("common.too-long-for-exact")
        B = in_floats(B)
    return A, B, shift


def _first_vector(sheet: Sheet, x0: Term) -> Term:
    if is_zero(x0):
        raise Breakdown("not-applicable", "power.zero-start")
    scale = _size(x0, sheet.inputs.norm == "inf")
    if scale.value == 1:
        return sheet.given("t_0", x0)
    ask = sheet.inputs.tolerance is None
    return sheet.step("t_0", x0 / scale.value, ask=ask, slips={"not-scaled": lambda: x0})


def _multiply(sheet: Sheet, k: int, A: Quantity, B: Quantity, t: Quantity) -> Quantity:
    if not isinstance(B, Term):
        B = B.reshape(len(t), len(t))
    if sheet.inputs.inverse:
        if (u := solve(B, t)) is None:
            raise Breakdown("singular", "power.singular", shift=sheet.inputs.shift, B=Math("A - μI"))
        slips = {"multiplied": lambda: B @ t, "shift-not-applied": lambda: solve(A, t)}
        lead = Message("power.solves", B=B, k=k, t=t) if sheet.narrating else None
    else:
        u, lead = B @ t, None
        slips = {"shift-not-applied": lambda: A @ t, "row-times-matrix": lambda: B.value.T * t.value}
    if isinstance(u, Term) and not u.exact:
        u = cleaned(u, u.value if sheet.inputs.inverse else B.value * size(t.value) / 100)
    u = sheet.step(f"u_{k}", u, lead=lead, slips=slips)
    if is_zero(u):
        raise Breakdown("singular", "power.zero-u", k=k, before=k - 1, shift=sheet.inputs.shift)
    return u


def _size(u: Quantity, by_entry: bool) -> Quantity:
    """The first entry of largest modulus, or the 2-norm."""
    if not by_entry:
        return norm(u)
    if not isinstance(u, Term):
        return u[(abs(u) >= (1 - _TIE) * abs(u).max()).argmax()].item()
    if u.exact:
        return max(u, key=abs)
    moduli = [abs(as_complex(z)) for z in u.value]
    return u[next(i for i, modulus in enumerate(moduli) if modulus >= (1 - _TIE) * max(moduli))]


def _scale(sheet: Sheet, k: int, u: Quantity) -> Quantity:
    inputs = sheet.inputs
    by_entry = inputs.norm == "inf"
    beta = _size(u, by_entry)
    slips = {"sign-dropped": lambda: abs(beta), "first-entry": lambda: u[0]} if by_entry else {}
    is_the_estimate = by_entry and not inputs.inverse and inputs.shift == 0
    slips["other-norm"] = lambda: _size(u, not by_entry)
    return sheet.step(f"beta_{k}", beta, slips=slips, ask=not is_the_estimate)


def _estimate(sheet: Sheet, k: int, e: Quantity, shift: Quantity) -> Quantity:
    inverse, shifted = sheet.inputs.inverse, sheet.inputs.shift != 0
    if sheet.inputs.norm == "2" and (inverse or shifted):
        e = sheet.let(f"e_{{{k}}}", e)
    if inverse and is_zero(e):
        raise Breakdown("singular", "power.zero-e", k=k)
    own = 1 / e if inverse else e
    slips = {"shift-not-restored": lambda: own, "shift-subtracted": lambda: own - shift} if shifted else {}
    slips |= {"not-inverted": lambda: shift + e} if inverse else {}
    return sheet.step(f"lambda_{k}", shift + own if shifted else own, slips=slips)
