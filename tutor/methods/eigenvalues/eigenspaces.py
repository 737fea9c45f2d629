"""Multiplicities and eigenvectors. The eigenvalues may be numbered in any order, and any basis of each space counts."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import sympy as sp

from tutor.algebra.matrices import spectra
from tutor.algebra.matrices.elimination import echelon, product, rank
from tutor.algebra.matrices.fields import has_floats
from tutor.algebra.matrices.floating import to_array
from tutor.algebra.noise import as_complex, size
from tutor.algebra.readable import is_readable, tidy
from tutor.methods.eigenvalues.characteristic import Characteristic
from tutor.methods.eigenvalues.spectrum import legibly, nearest
from tutor.notation.values import ValueSet, each
from tutor.worksheet import Condition, Family, Free, equals
from tutor.worksheet.operations import is_zero, operation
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
        s.values = paired(s.true, s.eigenvalues)
        for k in range(1, len(left) + 1):
            s.heading("eigenspaces.heading", k=k)
            s.lambda_[k] = Scalar(s.values[0])
            at = nearest(s.values, s.lambda_[k].value)
            s.e, _ = left.pop(at), s.values.pop(at)
            s.B = spectra.shifted(A, legibly(s.e.value))
            s.algebraic[k] = Scalar(s.e.multiplicity)
            g = nullity(A, s.e, f"λ_{{{k}}}")
            s.geometric[k] = chain(g, Scalar(n) - Scalar(n - g.value))
            if not s.e.is_explicit:
                s.announce_floats("common.no-closed-form")
            s.say("eigenspaces.solutions" if g.value == 1 else "eigenspaces.basis", k=k)
            s.basis: list[Entries] = []
            for _ in range(g.value):
                s.unspanned: list[Entries] = unspanned(s.B, s.basis, usual_basis(A, s.e))
                s.v[len(s.v) + 1] = Vector(s.unspanned[0])
                s.basis.append(s.v.last.value)


def paired(true: Sequence[spectra.Eigenvalue], listed: ValueSet) -> list[sp.Expr]:
    """For each true eigenvalue, the listed one that stands for it; itself, if not as many are listed."""
    if len(listed) != len(true):
        return [e.value for e in true]
    own, theirs = [as_complex(e.value) for e in true], list(map(as_complex, listed))
    partner: dict[int, int] = {}
    for _, i, j in sorted((abs(a - b), i, j) for i, a in enumerate(own) for j, b in enumerate(theirs)):
        if i not in partner and j not in partner.values():
            partner[i] = j
    return [listed[partner[i]] for i in range(len(true))]


@operation("n - \\rank(A - {name} I)")
def nullity(A: Entries, e: spectra.Eigenvalue, name: str) -> Scalar:
    return Scalar(spectra.nullities(A, e)[0])


@lru_cache(maxsize=64)
def usual_basis(A: Entries, e: spectra.Eigenvalue) -> list[Entries]:
    return [v if has_floats(v) else whole(v) for v in spectra.eigenvectors(A, e)]


def whole(v: Entries) -> Entries:
    """The multiple with no fractions, and with no minus sign in front."""
    scale = sp.ilcm(1, *(part.as_coeff_Mul()[0].q for z in v for part in sp.Add.make_args(z)))
    first = next(z for z in v if z != 0)
    return each(tidy, v * (-scale if first.is_Rational and first < 0 else scale))


def unspanned(B: Entries, basis: list[Entries], usual: list[Entries]) -> list[Entries]:
    """The vectors of the usual basis that can come after those written."""
    rest = usual[len(basis) :]
    return rest if basis + rest == usual else [v for v in usual if are_independent(B, *basis, v)] or rest


@lru_cache(maxsize=256)
def are_independent(B: Entries, *vectors: Entries) -> bool:
    """Exactly, if they all solve B w = 0; else beyond rounding."""
    W = Entries.hstack(*vectors)
    if not (has_floats(W) or has_floats(B)) and is_zero(Matrix(product(B, W))):
        return rank(W) == W.cols
    import numpy as np

    units = to_array(W) / list(map(size, vectors))
    return bool(np.linalg.svd(units, compute_uv=False)[-1] > _IN_DECIMALS / 5)


def is_next_eigenvector(s: Eigenspaces, w: Vector) -> Iterator[Condition | bool]:
    residual = Matrix(s.B) @ w
    yield not is_zero(w) and magnitude(residual) <= 4 * _IN_DECIMALS * size(s.B) * magnitude(w)
    yield equals(residual / sp.Rational(magnitude(w)))
    yield not s.basis or are_independent(s.B, *s.basis, w.value)


def show_reduction(s: Eigenspaces, k: int) -> None:
    is_shown = s.e.is_explicit and s.n <= _LARGEST_REDUCED and not s.B.is_zero_matrix
    if is_shown and all(map(is_readable, reduced := echelon(s.B)[0])):
        s.lead("eigenspaces.reduced")
        s.pose(f"A - λ_{{{k}}} I = {{B}} → {{reduced}}", B=s.B, reduced=reduced)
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
E.v.slip("left-eigenvector", lambda s, j: Vector(usual_basis(s.A.T, s.e)[0]))
