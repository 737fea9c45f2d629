"""The QR iteration to a tolerance, in floats: Hessenberg form first, then deflation from the bottom up."""

import cmath

from tutor.algebra.noise import NOISE, as_complex, from_complex, is_noise
from tutor.methods.eigenvalues.spectrum import eigenvalue_set
from tutor.methods.eigenvalues.unitary import from_array
from tutor.methods.shared.factorising import SquareInputs
from tutor.notation.values import ValueSet
from tutor.worksheet import MAX_ROWS, Input, Iterative, LoopInputs, Message, Single
from tutor.worksheet.operations import inexact
from tutor.worksheet.rewriting import named
from tutor.worksheet.terms import Array, Matrix, Scalar

_LARGEST_SHOWN = 6
_EQUALLY_FAR = 1e-3


class Given(SquareInputs, LoopInputs):
    shift = Input.number(complex=True).or_words("none", "rayleigh", default="none")
    iterations = Input.integer(3, least=1, last=True)
    stop = "gradient"


class Deflating(Iterative):
    """It works on A over its Frobenius norm, `size`, so that nothing overflows."""

    given: Given
    iterations = Single(Scalar, whole=True, last=True)
    x_final = Single(ValueSet, name="eigenvalues", asked=True, aliases=("autovalori", "σ(A)"), last=True)

    def preface(s) -> None:
        assert s.given.tolerance is not None
        s.small = float(s.given.tolerance)
        s.found: list[tuple[int, complex, str]] = []
        s.announce_floats("qr_deflating.to-tolerance", tolerance=s.small, limit=s.given.limit)

    def reduced(s, A: Array) -> Array:
        from scipy.linalg import hessenberg, norm

        s.size = float(norm(A.ravel())) or 1.0
        H = hessenberg(A / s.size)
        s.heading("qr_deflating.hessenberg")
        s.say("qr_deflating.why-hessenberg")
        if len(H) <= _LARGEST_SHOWN:
            s.show(named("H", from_array(H * s.size, NOISE * s.size)))
        s.say("qr_deflating.measure")
        return H

    def shift_of(s, H: Array) -> complex:
        if isinstance(shift := s.given.shift, Scalar):
            return s.carry(shift).raw / s.size
        return H[-1, -1] if shift == "rayleigh" else 0

    def split_off(s, blocks: list[Array], k: int) -> None:
        """Takes eigenvalues off the last block, for as long as that needs no iteration."""
        while blocks:
            H = blocks[-1]
            cuts = (abs(H.diagonal(-1)) <= s.small).nonzero()[0] + 1
            if len(cuts):
                blocks[-1:] = H[: cuts[-1], : cuts[-1]], H[cuts[-1] :, cuts[-1] :]
            elif len(H) <= 2 and (values := inseparable(H, s.shift_of(H))):
                s.found += [(k, z * s.size, "pair" if values[1:] else "single") for z in values]
                blocks.pop()
            else:
                return

    def report(s) -> None:
        noise = NOISE * s.size
        rows = [(k, from_complex(z, noise), Message(f"qr_deflating.{source}")) for k, z, source in s.found]
        values = [as_complex(z) for _, z, _ in rows]
        if not s.loop.rows:
            s.heading("common.result")
            s.say(s.outcome)
            s.write_results(0, None)
        if s.converged:
            s.x_final = distinct(values, s.size)
        s.heading("qr_deflating.deflations")
        if rows:
            s.table([Message("qr_deflating.at-iteration"), "λ", Message("qr_deflating.from")], rows)
        s.say("qr_deflating.why-pairs", any(source == "pair" for *_, source in s.found))
        if s.converged:
            s.heading("common.check")
            s.say("qr_deflating.sum", total=from_complex(sum(values), noise), trace=s.given.A.value.trace())

    @property
    def outcome(s) -> Message:
        left = len(s.given.A) - len(s.found)
        return Message(f"qr_deflating.{s.record.status}", count=len(s.loop.rows), left=left)


def deflate(s: Deflating, start: Matrix) -> None:
    """Meeting the tolerance only splits a block. The run ends when none is left."""
    import numpy as np

    loop, blocks = s.loop, [s.reduced(start.floats)]
    loop.rows.measure = "|h_{m,m-1}|/‖A‖"
    for k in loop:
        s.split_off(blocks, k - 1)
        if not blocks or k > loop.limit:
            break
        H = blocks[-1]
        shift = s.shift_of(H) * np.eye(len(H))
        Q, R = np.linalg.qr(H - shift)
        blocks[-1] = H = np.triu(R @ Q + shift, -1)
        loop.stops(None, Scalar.floating(abs(H.diagonal(-1)).min()))
    s.record.status = "max-iterations" if blocks else "converged"
    loop.rows.reason = s.outcome


def inseparable(H: Array, mu: complex) -> list[complex]:
    """The eigenvalues of a block of order 1 or 2, if they are equally far from the shift, as a conjugate pair is."""
    if len(H) == 1:
        return [H.item()]
    (a, b), (c, d) = H.tolist()
    root = cmath.sqrt((a - d) ** 2 / 4 + b * c)
    pair = [(a + d) / 2 + root, (a + d) / 2 - root]
    near, far = sorted(abs(z - mu) for z in pair)
    return pair if near >= (1 - _EQUALLY_FAR) * far else []


def distinct(values: list[complex], size: float) -> ValueSet:
    kept: list[complex] = []
    for z in sorted(values, key=lambda z: (-z.real, -z.imag)):
        if not any(is_noise(z - other, 10 * size) for other in kept):
            kept.append(z)
    return ValueSet(map(from_complex, kept))


Deflating.iterations.asked_if(lambda s: False)
Deflating.x_final.also(lambda s: eigenvalue_set((A if len(A := s.given.A) <= MAX_ROWS else inexact(A)).value))
