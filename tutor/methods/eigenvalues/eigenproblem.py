"""The whole eigenvalue problem by its definitions, and the bound of Bauer and Fike."""

from functools import lru_cache
from typing import Any

import sympy as sp

from tutor.algebra.matrices import spectra
from tutor.algebra.matrices.elimination import product
from tutor.algebra.matrices.floating import to_array
from tutor.algebra.noise import as_complex
from tutor.algebra.readable import is_plain, tidy, to_float
from tutor.methods.eigenvalues.characteristic import write_cayley_hamilton, write_characteristic, write_eigenvalues
from tutor.methods.eigenvalues.eigenspaces import write_eigenspaces
from tutor.methods.eigenvalues.jordan import write_structure
from tutor.methods.eigenvalues.spectrum import briefly, disguised, distinct, legibly
from tutor.methods.factorisations.inputs import MATRIX, require_square
from tutor.notation.values import Matrix, ValueSet
from tutor.worksheet import Declared, Draw, Input, Inputs, Math, Sheet, Term, form, is_zero, method, named, norm, term


def variant(draw: Draw, size: int) -> dict[str, Any]:
    values = draw.shuffled(distinct(draw, size, 7))
    J = sp.diag(*values)
    if draw.integer(0, 3) < size - 1:
        J[1, 1], J[0, 1] = values[0], 1 if size == 2 else draw.integer(0, 1)
    A = disguised(draw, Matrix(J))
    return {} if A is None else {"A": A}


@method(
    "eigenvalues",
    catalogue="eigenvalues",
    inputs=(MATRIX, Input("perturbation", "number", least=0)),
    steps=(
        Declared("characteristic", "p(λ)", asked=True, vital=True, aliases=("p", "P(λ)", "χ(λ)", "det(A - λI)")),
        Declared("eigenvalues", "σ(A)", asked=True, aliases=("spectrum", "autovalori", "spettro")),
        Declared("rho", "ρ(A)", asked=True),
        Declared("lambda_*"),
        Declared("algebraic_*", "a_{k}", whole=True, aliases=("ma_*",)),
        Declared("geometric_*", "g_{k}", whole=True, aliases=("mg_*",)),
        Declared("v_*", asked=True, vital=True, aliases=("eigenvector_*", "autovettore_*", "x_*")),
        Declared("diagonalizable", asked=True, aliases=("diagonalisable", "diagonalizzabile")),
        Declared("jordan", "J", asked=True),
        Declared("minimal", "m(λ)", asked=True, aliases=("m", "ψ(λ)")),
        Declared("cayley_hamilton", "p(A)"),
        Declared("cond", "κ_2(S)", aliases=("kappa",)),
        Declared("bauer_fike", "δ", asked=True, aliases=("bound",), words=("none",)),
    ),
    example={"A": "[[4, 1], [2, 3]]"},
    variant=variant,
    prepare=require_square,
)
def eigenvalues(sheet: Sheet, inputs: Inputs) -> None:
    A = inputs.A
    sheet.say("eigenvalues.eigenvalues.problem")
    sheet.show("A", A)
    if inputs.perturbation is not None:
        sheet.say("eigenvalues.eigenvalues.perturbed", size=inputs.perturbation)
    sheet.idea("eigenvalues.eigenvalues.idea")
    sheet.heading("eigenvalues.characteristic")
    p = write_characteristic(sheet, A)
    listed = write_eigenvalues(sheet, A, p).value
    _write_radius(sheet, A, listed)
    vectors = write_eigenspaces(sheet, A, listed)
    write_structure(sheet, A, listed)
    if inputs.perturbation is not None:
        _bauer_fike(sheet, A, vectors, named("‖E‖_2", inputs.perturbation))
    sheet.heading("common.check")
    write_cayley_hamilton(sheet, A, p)


def _write_radius(sheet: Sheet, A: Matrix, listed: ValueSet) -> None:
    numbers = [z for z in listed if getattr(z, "is_number", False)]
    if not numbers or set(map(to_float, numbers)) == {to_float(e.value) for e in spectra.eigenvalues(A)}:
        rho = briefly(spectra.spectral_radius(A))
    else:
        rho = abs(term(max(numbers, key=lambda z: abs(as_complex(z))))).value
    slips = {"modulus-forgotten": lambda: max(numbers, key=lambda z: as_complex(z).real)}
    written = sheet.step("rho", rho, via=[Math("\\max |λ|")], slips=slips).value
    if written.has(sp.CRootOf):
        sheet.remark("eigenvalues.roughly", value=legibly(written))


def _bauer_fike(sheet: Sheet, A: Matrix, vectors: list[Term], perturbation: Term) -> None:
    sheet.heading("eigenvalues.bauer-fike")
    if len(vectors) < A.rows:
        sheet.say("eigenvalues.defective")
        sheet.step("bauer_fike", "none")
        return
    sheet.say("eigenvalues.bauer-fike-theorem")
    S = Matrix.hstack(*(v.value for v in vectors))
    others = [lambda: _condition(S), lambda: _condition(Matrix.hstack(*((v / norm(v)).value for v in vectors)))]
    if is_zero(product(A, A.H) - product(A.H, A)):
        sheet.say("eigenvalues.normal")
        cond = sheet.step("cond", 1, also=others)
    else:
        sheet.show("S", term(S))
        if _condition(S).is_Float:
            sheet.announce_floats("common.too-long-for-exact")
        cond = sheet.step("cond", form("\\sqrt{λ_{\\max}(S^H S)/λ_{\\min}(S^H S)}", _condition(S)), also=others)
    bound = sheet.step(
        "bauer_fike",
        cond * perturbation,
        also=[lambda other=other: other() * perturbation.value for other in others],
        slips={"condition-dropped": lambda: perturbation},
    )
    sheet.say("eigenvalues.moves", bound=bound.value)


@lru_cache(maxsize=64)
def _condition(S: Matrix) -> sp.Expr:
    """In the 2-norm."""
    if term(S).exact and all(map(is_plain, gram := product(S.H, S))) and not gram.has(sp.Pow):
        found = spectra.eigenvalues(gram)
        return tidy(sp.sqrt(tidy(legibly(found[0].value) / legibly(found[-1].value))))
    import numpy as np

    return sp.Float(np.linalg.cond(to_array(S)))
