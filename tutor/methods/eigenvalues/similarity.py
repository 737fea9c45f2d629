"""What the Householder similarities share: the product P A P, and the check of what it keeps."""

from tutor.methods.shared.factorising import SquareInputs
from tutor.methods.shared.radicals import legible
from tutor.worksheet import Math, Sheet, narration
from tutor.worksheet.operations import adjoint, total
from tutor.worksheet.rewriting import denoised, folded
from tutor.worksheet.terms import Matrix, Scalar

_LARGEST_HALF_SHOWN = 5


class Similarity(Sheet):
    given: SquareInputs
    half: Matrix | None = None
    """The last P A."""

    def both_sides(s, P: Matrix, A: Matrix) -> Matrix:
        s.half = legible(s, P @ A, len(A))
        if len(A) <= _LARGEST_HALF_SHOWN:
            s.show(s.half)
        return folded(legible(s, folded(s.half) @ P, len(A)))

    @narration
    def check_invariants(s, B: Matrix) -> None:
        s.heading("common.check")
        s.say("similarity.invariants")
        rows = ([Math("{M}", M=M), trace(M), trace(adjoint(M) @ M)] for M in (s.given.A, B))
        s.table(["M", "\\tr M", "‖M‖_F^2"], rows)


def trace(A: Matrix) -> Scalar:
    return denoised(total(A[i, i] for i in range(len(A))), A)
