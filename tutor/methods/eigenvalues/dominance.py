"""What theory says of a run of the power method: to which eigenvalue it tends and how fast, or why it does not."""

import sympy as sp

from tutor.algebra.matrices import spectra
from tutor.algebra.matrices.definiteness import is_hermitian
from tutor.algebra.matrices.elimination import product
from tutor.algebra.matrices.spectra import Eigenvalue
from tutor.algebra.matrices.structure import modulus
from tutor.algebra.noise import as_complex, size
from tutor.algebra.readable import tidy, to_float
from tutor.methods.eigenvalues.spectrum import legibly, true_eigenvalues, with_decimals
from tutor.methods.factorisations.inputs import MAX_ROWS
from tutor.notation.values import Matrix, each
from tutor.worksheet import Inputs, Math, Sheet, Term, is_zero, term

_TIE = 1e-12


def write_theory(sheet: Sheet, inputs: Inputs, estimate: Term, t: Term) -> None:
    A = inputs.A if inputs.A.rows <= MAX_ROWS else each(to_float, inputs.A)
    sheet.heading("common.check")
    last, value = each(to_float, t.value), to_float(estimate.value)
    residual = size(each(tidy, product(A, last) - value * last)) / size(last)
    sheet.say("power.residual", estimate=with_decimals(estimate.value), residual=float(f"{residual:.3g}"))
    if A.rows <= MAX_ROWS:
        sheet.say("power.true", values=true_eigenvalues(A))
    ranked = sorted(spectra.eigenvalues(A), key=lambda e: _distance(e, inputs), reverse=not inputs.inverse)
    first, top = ranked[0], _distance(ranked[0], inputs)
    tied = [e for e in ranked if abs(_distance(e, inputs) - top) <= _TIE * top]
    if len(tied) > 1:
        sheet.say("power.tie", first=legibly(tied[0].value), second=legibly(tied[1].value), shift=inputs.shift)
    elif len(spectra.nullities(A, first)) > 1:
        sheet.say("power.defective", value=legibly(first.value))
    elif _is_deficient(A, first, inputs.x0):
        sheet.say("power.deficient", value=legibly(first.value))
    else:
        _write_rate(sheet, inputs, A, ranked)
    if inputs.inverse:
        sheet.say("power.cost-inverse")
    else:
        sheet.say("power.cost", count=A.rows**2)


def _distance(e: Eigenvalue, inputs: Inputs) -> float:
    return abs(as_complex(e.value) - as_complex(inputs.shift))


def _is_deficient(A: Matrix, e: Eigenvalue, x0: Matrix) -> bool:
    """Whether x0 has no component in the eigenspace: every left eigenvector then annuls it."""
    left = spectra.eigenvectors(A.T, e)
    if e.is_explicit:
        return all(is_zero(product(w.T, x0)) for w in left)
    return all(size(product(w.T, x0)) <= _TIE * size(w) * size(x0) for w in left)


def _write_rate(sheet: Sheet, inputs: Inputs, A: Matrix, ranked: list[Eigenvalue]) -> None:
    if len(ranked) == 1:
        return
    first, second = (tidy(legibly(e.value) - inputs.shift) for e in ranked[:2])
    top, bottom = (first, second) if inputs.inverse else (second, first)
    ratio = modulus(top) / modulus(bottom)
    ratio = ratio if ratio.is_Rational else to_float(ratio)
    rate = Math(
        "|{top}|/|{bottom}| " + ("=" if term(ratio).exact else "≈") + " {ratio}", top=top, bottom=bottom, ratio=ratio
    )
    sheet.say("power.converges", value=legibly(ranked[0].value), rate=rate)
    if inputs.norm == "2" and is_hermitian(A) and not inputs.shift.has(sp.I):
        sheet.say("power.squared")
    if inputs.norm == "2" and (first.has(sp.I) or as_complex(first).real < 0):
        sheet.say("power.turning")
    if inputs.norm == "inf" and ranked[0].multiplicity == 1:
        v = [as_complex(z) for z in spectra.eigenvectors(A, ranked[0])[0]]
        largest = [z for z in v if abs(z) >= (1 - _TIE) * max(map(abs, v))]
        if any(abs(z - largest[0]) > 1e-9 * abs(z) for z in largest):
            sheet.say("power.jumping")
