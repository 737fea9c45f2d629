"""The whole eigenvalue problem by its definitions, the bound of Bauer and Fike, and Cayley and Hamilton's check."""

from collections.abc import Callable
from functools import lru_cache, partial

import sympy as sp

from tutor.algebra.matrices import spectra
from tutor.algebra.matrices.characteristic import coefficients
from tutor.algebra.noise import size
from tutor.algebra.readable import is_plain, tidy
from tutor.methods.eigenvalues.characteristic import LARGEST_EXPANDED, signed_sum
from tutor.methods.eigenvalues.jordan import Jordan
from tutor.methods.eigenvalues.spectrum import disguised, distinct, legibly
from tutor.methods.shared.factorising import SquareInputs
from tutor.worksheet import Draw, Input, Proposal, Single, method
from tutor.worksheet.operations import adjoint, columns, identity, is_zero, norm, operation
from tutor.worksheet.rewriting import denoised, folded, named, rewritten
from tutor.worksheet.terms import Entries, Matrix, Scalar


class Given(SquareInputs):
    perturbation = Input.number(least=0, symbol="‖E‖_2").optional()


def variant(draw: Draw, size: int) -> Proposal:
    values = draw.shuffled(distinct(draw, size, 7))
    J = sp.diag(*values)
    if draw.integer(0, 3) < size - 1:
        J[1, 1], J[0, 1] = values[0], 1 if size == 2 else draw.integer(0, 1)
    A = disguised(draw, J)
    return {} if A is None else {"A": A}


@method({"A": "[[4, 1], [2, 3]]"}, variant)
class Eigenvalues(Jordan):
    given: Given
    cayley_hamilton = Single(Matrix, "p(A)")
    cond = Single(Scalar, "κ_2(S)", aliases=("kappa",))
    bauer_fike = Single(Scalar, "δ", asked=True, aliases=("bound",), words=("none",))

    def work(s) -> None:
        s.find_eigenvalues()
        s.find_eigenvectors()
        s.find_structure()
        if s.given.perturbation is not None:
            s.bound(s.given.perturbation)

    def bound(s, E: Scalar) -> None:
        s.heading("eigenvalues.bauer-fike")
        if len(s.v) < s.n:
            s.say("eigenvalues.defective")
            s.write(Eigenvalues.bauer_fike, "none")
            return
        s.say("eigenvalues.bauer-fike-theorem")
        A = s.given.A
        if is_zero(A @ adjoint(A) - adjoint(A) @ A):
            s.say("eigenvalues.normal")
            s.cond = Scalar(1)
        else:
            s.show(Matrix(columns(list(s.v)).value, "S"))
            if not (cond := as_given(s)).exact:
                s.announce_floats("common.too-long-for-exact")
            s.cond = cond
        s.bauer_fike = s.cond * E
        s.say("eigenvalues.moves", bound=s.bauer_fike.value)

    def conclude(s) -> None:
        s.heading("common.check")
        s.say("eigenvalues.cayley-hamilton")
        c = s.slipped or tuple((-1) ** s.n * z for z in coefficients(s.A))
        value = denoised(Matrix(_at_matrix(c, s.A)), sum(map(size, c)))
        s.cayley_hamilton = rewritten(s.in_powers(c), value) if s.n <= LARGEST_EXPANDED else value

    def in_powers(s, falling: tuple[sp.Expr, ...]) -> Matrix:
        """The polynomial with A in place of λ."""
        A = s.given.A
        powers = [identity(A), A]
        for k in range(2, s.n + 1):
            powers.append(named(f"A^{k}", powers[-1] @ A))
            s.show(powers[-1])
        parts = []
        for c, power in zip(falling, reversed(powers), strict=True):
            sign, c = ("-", -c) if c.could_extract_minus_sign() else ("+", c)
            if c != 0:
                parts.append((sign, power if c == 1 else Scalar(c) * power))
        return folded(signed_sum(parts))

    def state(s) -> None:
        s.say("eigenvalues.problem")
        s.show(s.given.A)
        if s.given.perturbation is not None:
            s.say("eigenvalues.perturbed", size=s.given.perturbation.value)


_at_matrix = lru_cache(maxsize=32)(spectra.at_matrix)


@lru_cache(maxsize=64)
@operation("\\sqrt{λ_{\\max}(S^H S)/λ_{\\min}(S^H S)}")
def condition(vectors: Entries) -> Scalar:
    S = Matrix(vectors)
    if S.exact and all(map(is_plain, gram := (adjoint(S) @ S).value)) and not gram.has(sp.Pow):
        found = spectra.eigenvalues(gram)
        return Scalar(tidy(sp.sqrt(tidy(legibly(found[0].value) / legibly(found[-1].value)))))
    import numpy as np

    return Scalar(float(np.linalg.cond(S.floats)))


def as_given(s: Eigenvalues) -> Scalar:
    return condition(columns(list(s.v)).value)


def normalised(s: Eigenvalues) -> Scalar:
    return condition(columns([v / norm(v) for v in s.v]).value)


def bound_by(cond: Callable[[Eigenvalues], Scalar], s: Eigenvalues) -> Scalar | None:
    E = s.given.perturbation
    return cond(s) * E if E is not None and s.has(Eigenvalues.cond) else None


Eigenvalues.cond.also(as_given, normalised)
Eigenvalues.bauer_fike.also(partial(bound_by, as_given), partial(bound_by, normalised))
Eigenvalues.bauer_fike.slip("condition-dropped", partial(bound_by, lambda s: Scalar(1)))
