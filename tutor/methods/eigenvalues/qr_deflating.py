"""The QR iteration to a tolerance, in floats: Hessenberg form first, then deflation from the bottom up."""

import cmath
from typing import NamedTuple

from tutor.algebra.noise import NOISE, as_complex, from_complex, is_noise
from tutor.methods.eigenvalues.spectrum import eigenvalue_set
from tutor.methods.eigenvalues.unitary import from_array
from tutor.methods.shared.factorising import SquareInputs
from tutor.notation.values import ValueSet
from tutor.worksheet import MAX_ROWS, Input, Iterative, LoopInputs, Math, Message, Single
from tutor.worksheet.figures import Graph, Series
from tutor.worksheet.operations import inexact
from tutor.worksheet.rewriting import named
from tutor.worksheet.terms import Array, Matrix, Scalar

_MEASURE = "|h_{m,m-1}|/‖A‖"
_LARGEST_SHOWN = 6
_EQUALLY_FAR = 1e-3


class Given(SquareInputs, LoopInputs):
    shift = Input.number(complex=True).or_words("none", "rayleigh", default="none")
    iterations = Input.integer(3, least=1, last=True)
    stop = "gradient"

    @property
    def start(self) -> Matrix:
        """A, in the arithmetic of the run."""
        return self.A if self.by_hand else Matrix.floating(self.A.floats)


class Deflating(Iterative):
    given: Given
    iterations = Single(Scalar, whole=True, last=True)
    x_final = None
    eigenvalues = Single(ValueSet, asked=True, aliases=("autovalori", "σ(A)"), last=True)


class Found(NamedTuple):
    iteration: int
    value: complex
    source: str


def deflate(s: Deflating, A: Matrix) -> None:
    from scipy.linalg import hessenberg, norm

    shift, tolerance, limit = s.given.shift, float(s.given.tolerance), s.given.max_iterations
    s.announce_floats("qr_deflating.to-tolerance", tolerance=tolerance, limit=limit)
    scale = float(abs(A.floats).max()) or 1.0
    H = hessenberg(A.floats / scale)
    size = float(norm(H))
    s.heading("qr_deflating.hessenberg")
    s.say("qr_deflating.why-hessenberg")
    if len(H) <= _LARGEST_SHOWN:
        s.show(named("H", from_array(H * scale, NOISE * scale)))
    mu = shift.within(A.arithmetic) / scale if isinstance(shift, Scalar) else {"none": 0}.get(shift)
    found, sizes = _iterate(H, mu, tolerance * size, limit)
    s.record.history += [{"k": k, _MEASURE: entry / size} for k, entry in enumerate(sizes, 1)]
    s.record.status = "converged" if len(found) == len(H) else "max-iterations"
    _report(s, [one._replace(value=one.value * scale) for one in found], NOISE * scale, NOISE * scale * size)


def _iterate(H: Array, shift: complex | None, small: float, limit: int) -> tuple[list[Found], list[float]]:
    """The eigenvalues, and the measure at each iteration. With no fixed shift it takes the last diagonal entry."""
    import numpy as np

    found: list[Found] = []
    sizes: list[float] = []
    blocks = [H]
    while blocks:
        H = blocks.pop()
        mu = H[-1, -1] if shift is None else shift
        cuts = np.flatnonzero(abs(H.diagonal(-1)) <= small) + 1
        if len(H) == 1:
            found.append(Found(len(sizes), complex(H[0, 0]), "single"))
        elif len(cuts):
            blocks += [H[: cuts[-1], : cuts[-1]], H[cuts[-1] :, cuts[-1] :]]
        elif len(H) == 2 and (pair := _inseparable(H, mu)):
            found += [Found(len(sizes), z, "pair") for z in pair]
        elif len(sizes) == limit:
            break
        else:
            I = np.eye(len(H))
            Q, R = np.linalg.qr(H - mu * I)
            blocks.append(np.triu(R @ Q + mu * I, -1))
            sizes.append(float(abs(blocks[-1].diagonal(-1)).min()))
    return found, sizes


def _inseparable(H: Array, mu: complex) -> list[complex]:
    """The eigenvalues of a block of order 2 if they are equally far from the shift, as a conjugate pair is."""
    (a, b), (c, d) = H.tolist()
    root = cmath.sqrt((a - d) ** 2 / 4 + b * c)
    pair = [(a + d) / 2 + root, (a + d) / 2 - root]
    near, far = sorted(abs(z - mu) for z in pair)
    return pair if near >= (1 - _EQUALLY_FAR) * far else []


def _report(s: Deflating, found: list[Found], noise: float, total_noise: float) -> None:
    A, count = s.given.A, len(s.record.history)
    rows = [(k, from_complex(z, noise), Message(f"qr_deflating.{source}")) for k, z, source in found]
    s.heading("qr_deflating.deflations")
    if found:
        s.table([Message("qr_deflating.at-iteration"), "λ", Message("qr_deflating.from")], rows)
    s.say("qr_deflating.why-pairs", any(one.source == "pair" for one in found))
    s.picture(lambda: _convergence(s))
    s.heading("common.result")
    s.say("qr_deflating.finished", s.converged, count=count, left=len(A) - len(found))
    s.iterations = Scalar(count)
    if not s.converged:
        return
    values, kept = [as_complex(z) for _, z, _ in rows], list[complex]()
    for z in sorted(values, key=lambda z: (-z.real, -z.imag)):
        if not any(is_noise(z - other, total_noise, 10) for other in kept):
            kept.append(z)
    s.eigenvalues = ValueSet(map(from_complex, kept))
    s.heading("common.check")
    s.say("qr_deflating.sum", total=from_complex(sum(values), total_noise), trace=A.value.trace())


def _convergence(s: Deflating) -> Graph | None:
    points = [(row["k"], row[_MEASURE]) for row in s.record.history if row[_MEASURE]]
    series = [Series(None, points, "path" if len(points) < 40 else "line")]
    caption = Message("qr_deflating.figure")
    return Graph(caption, Math("k"), Math(_MEASURE), series=series, log=True) if len(points) > 2 else None


Deflating.iterations.asked_if(lambda s: False)
Deflating.eigenvalues.also(lambda s: eigenvalue_set((A if len(A := s.given.A) <= MAX_ROWS else inexact(A)).value))
