"""Multiplicities and eigenvectors. The eigenvalues may be numbered in any order, and any basis of each space counts."""

from collections.abc import Iterator

import sympy as sp

from tutor.algebra.matrices import spectra
from tutor.algebra.matrices.elimination import echelon, rank
from tutor.algebra.noise import as_complex
from tutor.algebra.readable import is_readable, tidy
from tutor.methods.eigenvalues.characteristic import Characteristic
from tutor.methods.eigenvalues.spectrum import legibly, nearest
from tutor.notation.values import each
from tutor.worksheet import Condition, Family, Free, equals
from tutor.worksheet.operations import columns, is_zero, operation
from tutor.worksheet.rewriting import chain, constant, folded, magnitude
from tutor.worksheet.terms import Entries, Matrix, Scalar, Vector

_LARGEST_REDUCED = 5
_IN_DECIMALS = 0.005
"""How far, beside its length, writing a vector in decimals can move it."""


class Eigenspaces(Characteristic):
    lambda_ = Family(Scalar)
    algebraic = Family(Scalar, "a_{k}", whole=True, aliases=("ma_*",))
    geometric = Family(Scalar, "g_{k}", whole=True, aliases=("mg_*",))
    v = Family(Vector, asked=True, vital=True, aliases=("eigenvector_*", "autovettore_*", "x_*"))

    def find_eigenvectors(s) -> None:
        A, n, left = s.A, s.n, list(s.true)
        s.values = s.paired() or [e.value for e in left]
        for k in range(1, len(left) + 1):
            s.heading("eigenspaces.heading", k=k)
            s.lambda_[k] = Scalar(s.values[0])
            at = nearest(s.values, s.lambda_[k].value)
            s.e, _ = left.pop(at), s.values.pop(at)
            s.algebraic[k] = Scalar(s.e.multiplicity)
            g = nullity(A, s.e, f"λ_{{{k}}}")
            s.geometric[k] = chain(g, Scalar(n) - Scalar(n - g.value))
            if not s.e.is_explicit:
                s.announce_floats("common.no-closed-form")
            s.say("eigenspaces.solutions" if g.value == 1 else "eigenspaces.basis", k=k)
            s.find_basis()

    def find_basis(s) -> None:
        """Each vector is the first of the usual basis that those before it do not span."""
        s.B = Matrix(spectra.shifted(s.A, legibly(s.e.value)))
        s.basis: list[Vector] = []
        usual = [whole(v) for v in spectra.eigenvectors(s.A, s.e)]
        for i in range(len(usual)):
            s.unspanned = usual[i:]
            if any(v.value != u.value for v, u in zip(s.basis, usual, strict=False)):
                s.unspanned = [v for v in usual if s.extends(v)] or usual[i:]
            s.v[len(s.v) + 1] = s.unspanned[0]
            s.basis.append(s.v.last)

    def extends(s, w: Vector) -> bool:
        """Whether w is independent of the basis so far: exactly, if they all solve B w = 0; else beyond rounding."""
        W = columns([*s.basis, w])
        if W.exact and s.B.exact and is_zero(s.B @ W):
            return rank(W.value) == W.shape[1]
        import numpy as np

        units = W.floats / np.linalg.norm(W.floats, axis=0)
        return bool(np.linalg.svd(units, compute_uv=False)[-1] > _IN_DECIMALS / 5)

    def paired(s) -> list[sp.Expr] | None:
        """The eigenvalues as listed, in the order of the true ones that they stand for; None if not as many."""
        if len(s.eigenvalues) != len(s.true):
            return None
        true, listed = [as_complex(e.value) for e in s.true], list(map(as_complex, s.eigenvalues))
        partner: dict[int, int] = {}
        for _, i, j in sorted((abs(a - b), i, j) for i, a in enumerate(true) for j, b in enumerate(listed)):
            if i not in partner and j not in partner.values():
                partner[i] = j
        return [s.eigenvalues[partner[i]] for i in range(len(true))]


@operation("n - \\rank(A - {name} I)")
def nullity(A: Entries, e: spectra.Eigenvalue, name: str) -> Scalar:
    return Scalar(spectra.nullities(A, e)[0])


def whole(v: Entries) -> Vector:
    """The multiple of an exact vector with no fractions, and with no minus sign in front."""
    if v.has(sp.Float):
        return Vector(v)
    scale = sp.ilcm(1, *(part.as_coeff_Mul()[0].q for z in v for part in sp.Add.make_args(z)))
    first = next(z for z in v if z != 0)
    return Vector(each(tidy, v * (-scale if first.is_Rational and first < 0 else scale)))


def is_next_eigenvector(s: Eigenspaces, w: Vector) -> Iterator[Condition | bool]:
    residual = s.B @ w
    yield not is_zero(w) and magnitude(residual) <= 4 * _IN_DECIMALS * magnitude(s.B) * magnitude(w)
    yield equals(residual / sp.Rational(magnitude(w)))
    yield not s.basis or s.extends(w)


def show_reduction(s: Eigenspaces, k: int) -> None:
    if s.e.is_explicit and s.n <= _LARGEST_REDUCED:
        B = spectra.shifted(s.A, s.e.value)
        if not B.is_zero_matrix and all(map(is_readable, reduced := echelon(B)[0])):
            s.lead("eigenspaces.reduced")
            s.pose(f"A - λ_{{{k}}} I = {{B}} → {{reduced}}", B=B, reduced=reduced)
    s.lead("eigenspaces.geometric")


def show_image(s: Eigenspaces, j: int) -> None:
    if s.n <= _LARGEST_REDUCED:
        image = s.given.A @ s.v[j]
        s.lead("eigenspaces.indeed")
        s.show(folded(image), constant(image), folded(s.lambda_.last * s.v[j]))


E = Eigenspaces
E.algebraic.before(lambda s, k: s.lead("eigenspaces.algebraic"))
E.geometric.before(show_reduction)
E.v.after(show_image)
E.algebraic.asked_if(lambda s, k: len(s.true) < s.n)
E.geometric.asked_if(lambda s, k: len(s.true) < s.n)

E.lambda_.free(lambda s, k: Free(options=lambda: s.values) if s.values[1:] else None)
E.algebraic.slip("multiplicities-exchanged", lambda s, k: spectra.nullities(s.A, s.e)[0])
E.geometric.slip("multiplicities-exchanged", lambda s, k: s.e.multiplicity)
E.geometric.slip("rank-taken", lambda s, k: s.n - s.geometric[k])
E.v.free(lambda s, j: Free(options=lambda: s.unspanned, conditions=lambda w: is_next_eigenvector(s, w)))
E.v.slip("left-eigenvector", lambda s, j: whole(spectra.eigenvectors(s.A.T, s.e)[0]))
