"""Convolutions by the transform: the product of two polynomials, and of a circulant or Toeplitz matrix and a vector."""

from collections.abc import Callable
from typing import Any

import sympy as sp

from tutor.algebra.equality import equal
from tutor.algebra.noise import size
from tutor.algebra.readable import tidy
from tutor.errors import ExerciseError, PastLimit
from tutor.methods.factorisations.arithmetic import revalued
from tutor.methods.fourier.convention import CONVENTION, require_entries
from tutor.methods.fourier.roots import summed, worked_out, write_powers
from tutor.notation.values import Matrix, each, symbol, vector
from tutor.worksheet import Declared, Draw, Input, Inputs, Math, Message, Sheet, Term, form, method, named, term

MAX_LENGTH = 64
_LARGEST_WRITTEN = 8


def read_polynomials(inputs: Inputs) -> Inputs:
    require_entries(inputs, "u", "v")
    if (length := len(inputs.u) + len(inputs.v) - 1) > MAX_LENGTH:
        raise PastLimit("fourier.too-long", length=length, limit=MAX_LENGTH)
    return inputs


def two_polynomials(draw: Draw, size: int) -> dict[str, Any]:
    return {"u": draw.vector(min(size, 3), 5), "v": draw.vector(max(size - 1, 2), 5)}


@method(
    "polynomial-product",
    catalogue="fourier",
    inputs=(*(Input(name, "vector", required=True, complex=True) for name in "uv"), CONVENTION),
    steps=(
        Declared("n", asked=True, whole=True),
        Declared("u_values", "U", asked=True, vital=True),
        Declared("v_values", "Y", asked=True, vital=True),
        Declared("product_values", "W", asked=True, vital=True, aliases=("w_values",)),
        Declared("product", "w", asked=True, aliases=("prodotto",)),
    ),
    example={"u": "(1, 3)", "v": "(2, -1, 1)"},
    variant=two_polynomials,
    prepare=read_polynomials,
)
def polynomial_product(sheet: Sheet, inputs: Inputs) -> None:
    u, v = named("u", inputs.u), named("v", inputs.v)
    sheet.say("fourier.polynomial-product.problem", u=_polynomial(u), v=_polynomial(v))
    sheet.idea("fourier.polynomial-product.idea")
    length = len(u) + len(v) - 1
    sheet.heading("fourier.polynomial-product.points")
    written = sheet.step(
        "n",
        1 << (length - 1).bit_length(),
        lead=Message("fourier.polynomial-product.length", length=length),
        follows=lambda n: bool(n.value.is_Integer and length <= n.value <= MAX_LENGTH),
        slips={"not-a-power": lambda: length, "room-for-a-factor": lambda: 1 << (max(len(u), len(v)) - 1).bit_length()},
    )
    n = int(written.value)
    write_powers(sheet, n)
    sheet.heading("fourier.polynomial-product.evaluation")
    sheet.say("fourier.polynomial-product.padded", u=_padded(u, n), v=_padded(v, n))
    U, Y = _transform(sheet, "u_values", u, n, 1), _transform(sheet, "v_values", v, n, 1)
    W = _pointwise(sheet, "product_values", U, Y)
    sheet.heading("fourier.polynomial-product.interpolation")
    direct = _convolution(u.value, v.value, length)
    w = _transform_back(sheet, W, -1, direct)
    sheet.show("u(x) \\, v(x)", _polynomial(w))
    sheet.heading("common.check")
    sheet.show(term(direct), lead=Message("fourier.polynomial-product.check"))
    _cost(sheet, n, len(u) * len(v))


def read_matrix(inputs: Inputs) -> Inputs:
    n = len(require_entries(inputs, "column").column)
    inputs.require_size("x", n)
    if inputs.row is not None:
        inputs.require_size("row", n)
        if not equal(inputs.row[0], inputs.column[0]):
            raise ExerciseError("fourier.circulant.corner")
        if 2 * n > MAX_LENGTH:
            raise PastLimit("fourier.too-long", length=2 * n, limit=MAX_LENGTH)
    return inputs


def matrix_and_vector(draw: Draw, size: int) -> dict[str, Any]:
    n = 4 if size == 2 and draw.integer(0, 1) else size
    column, x = draw.vector(n, 4), draw.vector(n, 3)
    if n == 2 or (n == size and draw.integer(0, 1)):
        return {"column": column, "row": vector([column[0], *draw.vector(n - 1, 4)]), "x": x}
    return {"column": column, "x": x}


@method(
    "circulant",
    catalogue="fourier",
    inputs=(
        Input("column", "vector", required=True, complex=True),
        Input("x", "vector", required=True, complex=True),
        Input("row", "vector", complex=True),
        CONVENTION,
    ),
    steps=(
        Declared("embedding", "c", asked=True, vital=True),
        Declared("spectrum", "λ", asked=True, vital=True, aliases=("eigenvalues", "spettro", "autovalori")),
        Declared("x_spectrum", "s", vital=True),
        Declared("product_spectrum", "p", vital=True),
        Declared("product", "y", asked=True, aliases=("Cx", "Tx", "prodotto")),
    ),
    example={"column": "(2, 1, 0, -1)", "x": "(1, 0, 3, 1)"},
    variant=matrix_and_vector,
    prepare=read_matrix,
)
def circulant(sheet: Sheet, inputs: Inputs) -> None:
    column, row, x = inputs.column, inputs.row, named("x", inputs.x)
    if row is None:
        sheet.say("fourier.circulant.problem", column=column, x=x.value)
    else:
        sheet.say("fourier.circulant.toeplitz", column=column, row=row, x=x.value)
    sheet.idea("fourier.circulant.idea")
    sheet.heading("fourier.circulant.matrix")
    first = column if row is None else vector([*column, 0, *row[:0:-1]])
    n = len(first)
    if row is None:
        c = sheet.given("embedding", first)
    else:
        sheet.say("fourier.circulant.embedding", n=n, m=len(x))
        c = sheet.step("embedding", first, slips={"row-not-reversed": lambda: [*column, 0, *row[1:]]})
        sheet.say("fourier.circulant.padded", x=_padded(x, n))
    if sheet.narrating and n <= _LARGEST_WRITTEN:
        sheet.show("C", _circulant(first, n))
    write_powers(sheet, n)
    sheet.heading("fourier.circulant.transforms")
    spectrum, s = _transform(sheet, "spectrum", c, n, -1), _transform(sheet, "x_spectrum", x, n, -1)
    p = _pointwise(sheet, "product_spectrum", spectrum, s)
    sheet.heading("fourier.circulant.back")
    direct = _convolution(first, x.value, n)[: len(x), :]
    _transform_back(sheet, p, 1, direct)
    if sheet.narrating:
        sheet.heading("common.check")
        M = named("C" if row is None else "T", _circulant(first, len(x)))
        sheet.show(
            form("{M} \\, {x}", direct, M=M, x=x) if len(x) > 4 else M @ x, lead=Message("fourier.circulant.check")
        )
    _cost(sheet, n, len(x) ** 2)


def _polynomial(coefficients: Term) -> sp.Expr:
    return sp.Add(*(c * symbol("x") ** k for k, c in enumerate(coefficients.value)))


def _padded(x: Term, n: int) -> Matrix:
    return vector([*x.value, *[0] * (n - len(x))])


def _circulant(column: Matrix, rows: int) -> Matrix:
    """The leading block of the circulant matrix with this first column."""
    return Matrix(rows, rows, lambda i, j: column[(i - j) % len(column)])


def _convolution(u: Matrix, v: Matrix, n: int) -> Matrix:
    """With the indices taken modulo n."""
    left, right, totals = u.flat(), v.flat(), [sp.S.Zero] * n
    for i, a in enumerate(left):
        for j, b in enumerate(right):
            totals[(i + j) % n] += a * b
    return each(tidy, vector(totals))


def _transform(sheet: Sheet, name: str, x: Term, n: int, direction: int) -> Term:
    slips: dict[str, Callable[[], Any]] = {
        "exponent-sign": lambda: summed(x, n, -direction),
        "scale-extra": lambda: summed(x, n, direction) / n,
        "course-transform": lambda: summed(x, n, -direction) / n,
    }
    return sheet.step(name, worked_out(sheet, summed(x, n, direction), x.value), slips=slips)


def _pointwise(sheet: Sheet, name: str, a: Term, b: Term) -> Term:
    value = vector(p * q for p, q in zip(a.value, b.value, strict=True))
    product = Term(value, "form", (f"({a.parts[0]}_k \\, {b.parts[0]}_k)", {}), a.exact and b.exact)
    return sheet.step(
        name, worked_out(sheet, product, value), lead=Message("fourier.pointwise"), slips={"added": lambda: a + b}
    )


def _transform_back(sheet: Sheet, values: Term, direction: int, direct: Matrix) -> Term:
    """Writes `product`. Floats that differ from the direct product by no more than their noise give way to it."""
    n, length = len(values), len(direct)
    total = summed(values, n, direction)
    formula = "\\frac{1}{n}" + ("V" if direction > 0 else "V^H") + " \\, " + values.parts[0]
    whole = worked_out(sheet, form(formula, total / n), values.value / n)
    result, lead = Term(whole.value[:length, :], "constant", (), whole.exact), None
    if length < n:
        sheet.show(whole)
        lead = Message("fourier.leading", length=length)
    if not result.exact and size(result.value - direct) <= 1e-12 * size(values.value):
        if length == n:
            sheet.show(whole)
        result, lead = term(direct), Message("fourier.rounded", length=length)
    elif length == n:
        result = revalued(whole, result.value)
    slips = {
        "scale-dropped": lambda: total[:length],
        "exponent-sign": lambda: summed(values, n, -direction)[:length] / n,
    }
    return sheet.step("product", result, lead=lead, slips=slips)


def _cost(sheet: Sheet, n: int, direct: int) -> None:
    sheet.heading("fourier.cost")
    if n & (n - 1):
        sheet.say("fourier.cost-in-general", direct=direct)
    else:
        count = 3 * n * (n.bit_length() - 1) // 2 + n
        sheet.say("fourier.cost-by-fft", formula=Math("\\frac{3n}{2} \\log_2 n + n"), count=count, direct=direct)
