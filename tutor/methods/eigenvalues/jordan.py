"""Whether a matrix is diagonalizable, its minimal polynomial, and its Jordan form in any order of blocks."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from tutor.algebra.matrices import spectra
from tutor.algebra.matrices.characteristic import coefficients
from tutor.algebra.matrices.spectra import LAMBDA, Eigenvalue
from tutor.algebra.noise import as_complex
from tutor.algebra.readable import tidy
from tutor.methods.eigenvalues.characteristic import factorised, in_other_letters
from tutor.methods.eigenvalues.eigenspaces import paired
from tutor.methods.eigenvalues.spectrum import legibly
from tutor.notation.values import Matrix, ValueSet, each
from tutor.worksheet import Free, Math, Message, Sheet, equals, term

Block = tuple[sp.Expr, int]
"""An eigenvalue, and the order of one of its blocks."""


def block_orders(A: Matrix, e: Eigenvalue) -> list[int]:
    """Largest first. As many blocks have order k or more as the kernel of (A - λI)^k gains on the one before."""
    nullities = (0, *spectra.nullities(A, e))
    gains = [after - before for before, after in zip(nullities, nullities[1:], strict=False)]
    return [sum(gain > j for gain in gains) for j in range(gains[0])]


def write_structure(sheet: Sheet, A: Matrix, listed: ValueSet) -> None:
    """Writes the three results for the eigenvalues as listed."""
    true = spectra.eigenvalues(A)
    values = paired(true, listed)
    if values is None and len(listed) == A.rows and all(getattr(z, "is_number", False) for z in listed):
        blocks = [(z, 1) for z in listed]
    else:
        values = values or [e.value for e in true]
        blocks = [(z, order) for z, e in zip(values, true, strict=True) for order in block_orders(A, e)]
    sheet.heading("eigenvalues.structure")
    is_diagonal = len(blocks) == A.rows
    reason = "distinct" if len(true) == A.rows else "enough" if is_diagonal else "too-few"
    sheet.say(f"eigenvalues.{reason}", count=len(blocks), n=A.rows)
    slips = {"repeated-taken-for-defective": lambda: False} if reason == "enough" else {}
    sheet.step("diagonalizable", is_diagonal, slips=slips)
    if sheet.narrating and not is_diagonal:
        _explain_blocks(sheet, A)
    sheet.step(
        "jordan",
        _matrix(blocks),
        free=Free(conditions=lambda J: _is_reordering(J.value, blocks)) if len(set(blocks)) > 1 else None,
        slips={"ones-dropped": lambda: sp.diag(*_matrix(blocks).diagonal())},
    )
    _write_minimal(sheet, A, blocks)


def _explain_blocks(sheet: Sheet, A: Matrix) -> None:
    sheet.say("eigenvalues.blocks")
    header = ["λ", "\\dim \\ker (A - λI)^k", Message("eigenvalues.orders")]
    rows = ([legibly(e.value), list(spectra.nullities(A, e)), block_orders(A, e)] for e in spectra.eigenvalues(A))
    sheet.table(header, rows)


def _matrix(blocks: list[Block]) -> Matrix:
    return Matrix(sp.diag(*(sp.Matrix.jordan_block(order, legibly(z)) for z, order in blocks)))


def _is_reordering(J: Matrix, blocks: list[Block]) -> Iterator[Any]:
    """Reads the orders of the blocks off the ones above the diagonal, and gives each the nearest eigenvalue left."""
    ends = [i + 1 for i in range(J.rows) if i + 1 == J.rows or abs(as_complex(J[i, i + 1])) < 0.5]
    left, chosen = list(blocks), []
    for start, end in zip([0, *ends], ends, strict=False):
        fitting = [block for block in left if block[1] == end - start]
        yield bool(fitting)
        chosen.append(min(fitting, key=lambda block: abs(as_complex(block[0]) - as_complex(J[start, start]))))
        left.remove(chosen[-1])
    yield equals(each(tidy, J - _matrix(chosen)))


def _write_minimal(sheet: Sheet, A: Matrix, blocks: list[Block]) -> None:
    true = spectra.eigenvalues(A)
    largest = {z: max(order for other, order in blocks if other == z) for z, _ in blocks}
    powers = {LAMBDA - legibly(z): order for z, order in largest.items()}
    is_right = len(largest) == len(true) and all(
        abs(as_complex(z) - as_complex(e.value)) <= 1e-14 * abs(as_complex(z))
        for z, e in zip(largest, true, strict=True)
    )
    if is_right and all(e.factor is not None for e in true):
        powers = {e.factor: block_orders(A, e)[0] for e in true}
    expanded = spectra.polynomial([tidy(c) for c in sp.Poly(factorised(powers), LAMBDA).all_coeffs()])
    if is_right and len(blocks) == len(true):
        expanded = spectra.polynomial(coefficients(A))
    sheet.say("eigenvalues.minimal")
    sheet.step(
        "minimal",
        expanded,
        also=in_other_letters(expanded),
        via=[Math("{m}", m=factorised(powers))] if all(term(factor).exact for factor in powers) else [],
        slips={
            "characteristic-taken": lambda: spectra.polynomial(coefficients(A)),
            "powers-dropped": lambda: sp.expand(sp.Mul(*powers)),
        },
    )
