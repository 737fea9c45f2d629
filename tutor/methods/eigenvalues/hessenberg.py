"""Reduction to Hessenberg form by Householder similarities."""

import sympy as sp

from tutor.algebra.matrices.definiteness import is_hermitian
from tutor.algebra.matrices.entries import cleared
from tutor.methods.eigenvalues.similarity import Similarity
from tutor.methods.shared.reflector import Reflectors
from tutor.worksheet import Draw, Family, Proposal, Single, method
from tutor.worksheet.rewriting import repeated, rewritten
from tutor.worksheet.terms import Entries, Matrix


def variant(draw: Draw, size: int) -> Proposal:
    """Order 3, or order 4 built backwards from its Hessenberg form so that both reflectors are rational."""
    n, symmetric = max(size, 3), draw.integer(0, 1)
    A = sp.Matrix(draw.vector(n * n, 4)).reshape(n, n)
    A[n - 2, n - 3], A[n - 1, n - 3] = (entry * draw.choice((1, -1)) for entry in draw.choice(((3, 4), (4, 3))))
    if n == 4:
        A[1, 0], A[2, 0], A[3, 0] = draw.nonzero(4), 0, 0
    if symmetric:
        A = sp.Matrix(n, n, lambda i, j: A[max(i, j), min(i, j)])
    order = [0, *draw.choice(((2, 1, 3), (3, 2, 1)))] if n == 4 else [0, 1, 2]
    return {"A": Entries(A.extract(order, order))}


@method({"A": "[[2, 1, 0], [4, 1, 5], [3, 0, -1]]"}, variant)
class Hessenberg(Similarity, Reflectors):
    P = Family(Matrix, name="T", asked=True, vital=True)
    A = Family(Matrix, asked=True, vital=True)
    H = Single(Matrix, asked=True)

    def work(s) -> None:
        A, n = s.A, len(s.given.A)
        s.heading("spectrum.start")
        A[1] = repeated(s.given.A)
        for k in range(1, n - 1):
            s.heading("hessenberg.column", k=k)
            T = s.column_reflector(A[k], k, k)
            s.product = s.both_sides(T, A[k])
            A[k + 1] = s.product if s.product.exact else s.zeroed(k)
        s.heading("common.result")
        kind = "small" if n <= 2 else "tridiagonal" if is_hermitian(s.given.A.value) else "reduced"
        s.lead(f"hessenberg.{kind}")
        s.H = A.last
        s.check_invariants(s.H)
        s.say("hessenberg.cost", n > 2)

    def zeroed(s, k: int) -> Matrix:
        """With the zeros of the first k columns written, not computed."""
        return rewritten(s.product, Matrix(cleared(s.product.value, k - 1, subdiagonals=1), exact=s.product.exact))

    def state(s) -> None:
        s.say("hessenberg.problem")
        s.show(s.given.A)


Hessenberg.A.asked_if(lambda s, k: k < len(s.given.A) - 1)  # the last is H
Hessenberg.A.also(lambda s, k: s.zeroed(k - 1) if k > 1 else None, lambda s, k: s.product if k > 1 else None)
Hessenberg.A.slip("one-side-only", lambda s, k: s.half)
Hessenberg.H.slip("one-side-only", lambda s: s.half)
