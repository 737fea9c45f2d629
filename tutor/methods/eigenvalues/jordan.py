"""Whether a matrix is diagonalizable, its minimal polynomial, and its Jordan form in any order of blocks."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

import sympy as sp

from tutor.algebra.matrices import spectra
from tutor.algebra.matrices.spectra import LAMBDA
from tutor.algebra.readable import tidy
from tutor.methods.eigenvalues.characteristic import also_in_other_letters, factorised, is_spectrum
from tutor.methods.eigenvalues.eigenspaces import Eigenspaces, paired
from tutor.methods.eigenvalues.spectrum import legibly, nearest
from tutor.notation.values import ValueSet
from tutor.worksheet import Condition, Free, Message, Single, equals
from tutor.worksheet.rewriting import chain, magnitude, simplified
from tutor.worksheet.terms import Entries, Matrix, Scalar

Block = tuple[sp.Expr, int]
"""An eigenvalue, and the order of one of its blocks."""


class Jordan(Eigenspaces):
    diagonalizable = Single(bool, asked=True, aliases=("diagonalisable", "diagonalizzabile"))
    jordan = Single(Matrix, "J", asked=True)
    minimal = Single(Scalar, "m(λ)", asked=True, aliases=("m", "ψ(λ)"))

    def find_structure(s) -> None:
        s.heading("jordan.heading")
        s.blocks = s.listed_blocks()
        count, n = len(s.blocks), s.n
        s.reason = "distinct" if len(s.true) == n else "enough" if count == n else "too-few"
        s.say(f"jordan.{s.reason}", count=count, n=n)
        s.diagonalizable = count == n
        s.jordan = block_diagonal(*s.blocks)
        s.say("jordan.minimal")
        s.minimal = s.minimal_polynomial()

    def listed_blocks(s) -> list[Block]:
        """Those of A, with its eigenvalues as they are listed."""
        if len(s.true) < len(s.eigenvalues) == s.n:
            return [(z, 1) for z in s.eigenvalues]
        pairs = zip(paired(s.true, s.eigenvalues), s.true, strict=True)
        return [(z, order) for z, e in pairs for order in orders(s.A, e)]

    def minimal_polynomial(s) -> Scalar:
        """Where the eigenvalues are right it comes from A, so that it stays exact although they may not be."""
        largest = dict(sorted(s.blocks, key=lambda block: block[1]))
        s.powers = {LAMBDA - legibly(z): order for z, order in largest.items()}
        is_right = is_spectrum(s.A, ValueSet(largest))
        if is_right and all(e.factor is not None for e in s.true):
            s.powers = {e.factor: orders(s.A, e)[0] for e in s.true}
        factors = Scalar(factorised(s.powers))
        m = spectra.characteristic(s.A)
        if not is_right or len(s.blocks) > len(s.true):
            m = spectra.polynomial([tidy(c) for c in sp.Poly(factors.value, LAMBDA).all_coeffs()])
        return chain(factors, Scalar(m)) if factors.exact else Scalar(m)


def orders(A: Entries, e: spectra.Eigenvalue) -> list[int]:
    """Largest first. As many blocks have order k or more as the kernel of (A - λI)^k gains on the one before."""
    gains = [after - before for before, after in pairwise((0, *spectra.nullities(A, e)))]
    return [sum(gain > j for gain in gains) for j in range(gains[0])]


@lru_cache(maxsize=64)
def block_diagonal(*blocks: Block) -> Matrix:
    return Matrix(sp.diag(*(sp.Matrix.jordan_block(order, legibly(z)) for z, order in blocks)).as_immutable())


def is_reordering(J: Matrix, blocks: list[Block]) -> Iterator[Condition | bool]:
    """Reads the orders of the blocks off the ones above the diagonal, and gives each the nearest eigenvalue left."""
    cuts = [i for i in range(1, len(J)) if magnitude(J[i - 1, i]) < 0.5]
    left, chosen = list(blocks), []
    for start, end in pairwise([0, *cuts, len(J)]):
        fitting = [z for z, order in left if order == end - start]
        yield bool(fitting)
        if not fitting:
            return
        chosen.append((fitting[nearest(fitting, J.value[start, start])], end - start))
        left.remove(chosen[-1])
    yield equals(simplified(J - block_diagonal(*chosen), tidy))


def explain_blocks(s: Jordan) -> None:
    if len(s.blocks) < s.n:
        s.say("jordan.blocks")
        header = ["λ", "\\dim \\ker (A - λI)^k", Message("jordan.orders")]
        s.table(header, ([legibly(e.value), list(spectra.nullities(s.A, e)), orders(s.A, e)] for e in s.true))


Jordan.diagonalizable.slip("repeated-taken-for-defective", lambda s: False if s.reason == "enough" else None)
Jordan.jordan.before(explain_blocks)
Jordan.jordan.free(lambda s: Free(conditions=lambda J: is_reordering(J, s.blocks)) if len(set(s.blocks)) > 1 else None)
Jordan.jordan.slip("ones-dropped", lambda s: Matrix(Entries.diag(*s.jordan.value.diagonal())))
also_in_other_letters(Jordan.minimal, 1)
Jordan.minimal.slip("characteristic-taken", lambda s: Scalar(spectra.characteristic(s.A)))
Jordan.minimal.slip("powers-dropped", lambda s: Scalar(sp.expand(sp.Mul(*s.powers))))
