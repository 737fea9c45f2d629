"""The check that ends a factorisation: a product, multiplied out and compared with what it should be."""

from tutor.algebra.noise import NOISE, is_noise
from tutor.worksheet import Sheet, narration
from tutor.worksheet.operations import adjoint, equal, identity, zeros
from tutor.worksheet.rewriting import denoised, folded, magnitude, named
from tutor.worksheet.terms import Matrix, Scalar, Vector

_STABLE = 100 * NOISE


@narration
def verify(s: Sheet, A: Matrix, B: Matrix | Vector, wanted: Matrix | Vector, scale: float | None = None) -> None:
    """In floats it says how far A B is from what is wanted. `scale` is the size of the numbers that cancel."""
    found = A @ B
    if found.exact and wanted.exact:
        agrees = equal(found, wanted)
        s.show(found, *[folded(wanted)] * bool(agrees))
        s.remark("verifying.agrees", agrees, wanted=wanted)
        return
    gap = float(abs((A.floats @ B.floats).ravel() - wanted.floats.ravel()).max())
    scale = magnitude(wanted) if scale is None else scale
    verdict = "same" if not gap else "rounding" if is_noise(gap, scale, _STABLE) else "unstable"
    s.show(denoised(found, scale) if isinstance(B, Vector) and verdict != "unstable" else found)
    s.say(f"verifying.{verdict}", wanted=wanted, gap=Scalar(float(f"{gap:.1e}")).value)


@narration
def verify_orthonormal(s: Sheet, Q: Matrix) -> None:
    verify(s, adjoint(Q), Q, identity(Q.shape[1]))


@narration
def verify_solution(s: Sheet, A: Matrix, x: Vector, b: Vector) -> None:
    verify(s, A, x, b, None if x.exact else magnitude(A) * magnitude(x))


@narration
def verify_minimiser(s: Sheet, A: Matrix, x: Vector, r: Vector, wanted: Vector | None = None) -> None:
    """Checks that A'r is 0, or what a Tikhonov term makes it."""
    scale = None if r.exact else magnitude(A) * (magnitude(A) * magnitude(x) + magnitude(r))
    verify(s, adjoint(A), r, named("0", zeros(len(x))) if wanted is None else wanted, scale)
