"""The discrete Fourier transform as a product with the Fourier matrix."""

from typing import Any

import sympy as sp

from tutor.algebra.noise import as_complex
from tutor.algebra.readable import tidy
from tutor.methods.factorisations.arithmetic import revalued, times
from tutor.methods.fourier import convention
from tutor.methods.fourier.roots import has_radicals, root, worked_out
from tutor.notation.values import Matrix
from tutor.worksheet import Declared, Draw, Inputs, Math, Message, Sheet, Term, adjoint, conjugate, form, method, named

_LARGEST_WRITTEN = 12
"""A larger V is kept as an array of floats, and only its size is shown."""
_LARGEST_BY_ROWS = 6


def variant(draw: Draw, size: int) -> dict[str, Any]:
    return {"x": draw.vector({2: 4, 3: 3, 4: 6}[size], 6), "inverse": draw.integer(0, 3) == 0}


@method(
    "dft",
    catalogue="fourier",
    inputs=convention.TRANSFORM_INPUTS,
    steps=(
        Declared("omega", asked=True, vital=True, aliases=("w",)),
        Declared("V", asked=True, vital=True, aliases=("F", "W")),
        Declared("transform", "z", asked=True, aliases=("dft", "idft", "DFT(x)", "IDFT(x)", "trasformata")),
    ),
    example={"x": "(2, 0, -1, 3)"},
    variant=variant,
    prepare=convention.require_entries,
)
def dft(sheet: Sheet, inputs: Inputs) -> None:
    x, n = named("x", inputs.x), len(inputs.x)
    convention.state(sheet, "fourier.dft.problem", x)
    formula = "\\frac{1}{n}" * convention.is_scaled(inputs) + ("V x" if inputs.inverse else "V^H x")
    sheet.idea("fourier.dft.idea", formula=Math(formula))
    sheet.heading("fourier.dft.matrix")
    if not has_radicals(n):
        sheet.announce_floats("fourier.no-radicals", n=n)
    omega = sheet.step(
        "omega",
        root(n, 1),
        via=[Math(f"e^{{2πi/{n}}}")],
        slips={"omega-conjugated": lambda: root(n, -1), "half-turn": lambda: root(2 * n, 1)},
    )
    V = _fourier_matrix(sheet, omega, n)
    sheet.heading("fourier.transform")
    if V is None:
        product = convention.transform_of(x, inputs)
    else:
        M = V if inputs.inverse else adjoint(V)
        product = _by_rows(sheet, M, x, convention.is_scaled(inputs))
    z = sheet.step(
        "transform",
        worked_out(sheet, form(formula, product), x.value / n),
        also=[lambda: convention.transform_of(x, inputs)],
        slips=convention.transform_slips(x, inputs),
    )
    convention.check(sheet, x, z)
    sheet.heading("fourier.cost")
    sheet.say("fourier.dft.cost", products=n * n, sums=n * (n - 1))


def _fourier_matrix(sheet: Sheet, omega: Term, n: int) -> Term | None:
    """Writes V, from the powers of this ω. None if it is too large to work with entry by entry."""
    is_right = not omega.exact and abs(as_complex(omega.value) - as_complex(root(n, 1))) < 1e-15
    if is_right or omega.value == root(n, 1):
        powers = [root(n, k) for k in range(n)]
    else:
        powers = [tidy(omega.value**k) for k in range(n)]
    if n > _LARGEST_WRITTEN:
        import numpy as np

        V = np.array([as_complex(z) for z in powers])[np.outer(range(n), range(n)) % n]
        sheet.step("V", V, lead=Message("fourier.dft.too-large", n=n))
        return None
    V = Matrix(n, n, lambda j, k: powers[j * k % n])
    return sheet.step(
        "V",
        Term(V, "constant", (), omega.exact),
        lead=Message("fourier.dft.entries", n=n),
        also=[lambda: Matrix(n, n, lambda j, k: omega.value ** (j * k)) if n <= 8 else V],
        slips={
            "matrix-conjugated": lambda: conjugate(named("V", V)),
            "counted-from-one": lambda: Matrix(n, n, lambda j, k: powers[(j + 1) * (k + 1) % n]),
        },
    )


def _by_rows(sheet: Sheet, M: Term, x: Term, scaled: bool) -> Term:
    """M x, over n if it is scaled. For a small M each entry is written out as its sum."""
    n = len(x)
    if sheet.narrating and n <= _LARGEST_BY_ROWS:
        if M.operation == "adjoint":
            sheet.say("fourier.dft.conjugate")
        for k in range(n):
            total: Any = sum(_weighted(M.value[k, j], M.exact, x.value[j]) for j in range(n))
            total = total / n if scaled else total
            entry = worked_out(sheet, total, x.value / n)
            sheet.show(f"z_{k}", Math("{total}", total=total), Term(entry.value, "constant", (), entry.exact))
    product = times(M, x)
    return revalued(product, product.value / n) if scaled else product


def _weighted(weight: sp.Expr, exact: bool, entry: sp.Expr) -> Term:
    value = Term(entry, "constant", (), True)
    return value if weight == 1 else value * Term(weight, "constant", (), exact)
