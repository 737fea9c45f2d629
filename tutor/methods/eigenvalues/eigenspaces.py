"""Multiplicities and eigenvectors. The eigenvalues may be numbered in any order, and any basis of each space counts."""

from collections.abc import Iterator, Sequence
from typing import Any

import sympy as sp

from tutor.algebra.matrices import spectra
from tutor.algebra.matrices.elimination import echelon, product, rank
from tutor.algebra.matrices.floating import to_array
from tutor.algebra.matrices.spectra import Eigenvalue
from tutor.algebra.noise import as_complex, size
from tutor.algebra.readable import is_readable, tidy
from tutor.methods.eigenvalues.spectrum import legibly, with_decimals
from tutor.methods.factorisations.arithmetic import times
from tutor.notation.values import Matrix, ValueSet, each
from tutor.worksheet import Free, Math, Message, Sheet, Term, equals, form, is_zero, named, term

_LARGEST_REDUCED = 5
_ROUNDING = 0.005
"""How far, beside its length, writing a vector in decimals can move it."""


def write_eigenspaces(sheet: Sheet, A: Matrix, listed: ValueSet) -> list[Term]:
    """`listed` are the eigenvalues as written. Gives the eigenvectors written, space after space."""
    left = list(spectra.eigenvalues(A))
    repeats = len(left) < A.rows
    values = list(paired(left, listed) or [e.value for e in left])
    vectors: list[Term] = []
    for k in range(1, len(left) + 1):
        sheet.heading("eigenvalues.eigenspace", k=k)
        written = sheet.step(f"lambda_{k}", values[0], free=Free(options=lambda: values) if values[1:] else None)
        at = min(range(len(values)), key=lambda j: abs(as_complex(values[j]) - as_complex(written.value)))
        e, _ = left.pop(at), values.pop(at)
        if written.value.has(sp.CRootOf):
            sheet.remark("eigenvalues.roughly", value=with_decimals(e.value))
        _write_multiplicities(sheet, A, e, k, repeats)
        basis: list[Term] = []
        for _ in spectra.eigenvectors(A, e):
            basis.append(_write_vector(sheet, A, e, len(vectors) + len(basis) + 1, basis))
            if sheet.narrating and A.rows <= _LARGEST_REDUCED:
                name, image = basis[-1].parts[0], times(named("A", A), basis[-1])
                image = Term(image.value, "form", (f"A {name}", {}), image.exact)
                sheet.show(image, f"λ_{k} {name}", lead=Message("eigenvalues.indeed"))
        vectors += basis
    return vectors


def paired(true: Sequence[Eigenvalue], listed: ValueSet) -> list[sp.Expr] | None:
    """The listed values in the order of the true ones that they stand for; None if they are not as many numbers."""
    if len(listed) != len(true) or not all(getattr(z, "is_number", False) for z in listed):
        return None
    gaps = [(abs(as_complex(e.value) - as_complex(z)), i, j) for i, e in enumerate(true) for j, z in enumerate(listed)]
    partner: dict[int, int] = {}
    for _, i, j in sorted(gaps):
        if i not in partner and j not in partner.values():
            partner[i] = j
    return [listed[partner[i]] for i in range(len(true))]


def _write_multiplicities(sheet: Sheet, A: Matrix, e: Eigenvalue, k: int, ask: bool) -> None:
    n, geometric = A.rows, spectra.nullities(A, e)[0]
    sheet.step(
        f"algebraic_{k}",
        e.multiplicity,
        ask=ask,
        lead=Message("eigenvalues.algebraic"),
        slips={"multiplicities-exchanged": lambda: geometric},
    )
    if sheet.narrating and e.is_explicit and n <= _LARGEST_REDUCED:
        B = spectra.shifted(A, e.value)
        if not B.is_zero_matrix and all(map(is_readable, echelon(B)[0])):
            sheet.show(
                Math(f"A - λ_{{{k}}} I = {{B}} → {{reduced}}", B=B, reduced=echelon(B)[0]),
                lead=Message("eigenvalues.reduced"),
            )
    sheet.step(
        f"geometric_{k}",
        form(f"n - \\rank(A - λ_{{{k}}} I) = {n} - {n - geometric}", geometric),
        ask=ask,
        lead=Message("eigenvalues.geometric"),
        slips={"multiplicities-exchanged": lambda: e.multiplicity, "rank-taken": lambda: n - geometric},
    )
    if not e.is_explicit:
        sheet.announce_floats("common.no-closed-form")
    sheet.say("eigenvalues.solutions" if geometric == 1 else "eigenvalues.basis", k=k)


def _write_vector(sheet: Sheet, A: Matrix, e: Eigenvalue, j: int, written: list[Term]) -> Term:
    """The first vector of the usual basis that those already written for this eigenvalue do not span."""
    B, before = spectra.shifted(A, legibly(e.value)), [u.value for u in written]
    usual = [_whole(v) for v in spectra.eigenvectors(A, e)]
    unspanned = usual[len(before) :]
    if before != usual[: len(before)]:
        unspanned = [v for v in usual if _are_independent(B, [*before, v])] or unspanned
    return sheet.step(
        f"v_{j}",
        unspanned[0],
        free=Free(options=lambda: unspanned, conditions=lambda w: _is_eigenvector(B, w.value, before)),
        slips={"left-eigenvector": lambda: _whole(spectra.eigenvectors(A.T, e)[0])},
    )


def _whole(v: Matrix) -> Matrix:
    """The multiple of an exact vector with no fractions, and with no minus sign in front."""
    if not term(v).exact:
        return v
    scale = sp.ilcm(1, *(part.as_coeff_Mul()[0].q for z in v for part in sp.Add.make_args(z)))
    first = next(z for z in v if z != 0)
    return each(tidy, v * (-scale if first.is_Rational and first < 0 else scale))


def _is_eigenvector(B: Matrix, w: Matrix, before: list[Matrix]) -> Iterator[Any]:
    """B w = 0, and w lies outside the span of the vectors before it."""
    residual = product(B, w)
    yield not is_zero(w) and size(residual) <= 4 * _ROUNDING * size(B) * size(w)
    yield equals(residual / sp.Rational(size(w)))
    yield not before or _are_independent(B, [*before, w])


def _are_independent(B: Matrix, vectors: list[Matrix]) -> bool:
    """Exactly, if they all solve B w = 0; else by more than rounding."""
    W = Matrix.hstack(*vectors)
    if term(W).exact and term(B).exact and is_zero(product(B, W)):
        return rank(W) == W.cols
    import numpy as np

    columns = to_array(W)
    return bool(np.linalg.svd(columns / np.linalg.norm(columns, axis=0), compute_uv=False)[-1] > _ROUNDING / 5)
