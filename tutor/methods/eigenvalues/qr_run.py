"""The QR iteration to a tolerance, in floats: Hessenberg form first, then deflation from the bottom up."""

import cmath
from typing import Any

from tutor.algebra.matrices.floating import to_array
from tutor.algebra.noise import NOISE, as_complex, from_complex
from tutor.algebra.readable import to_float
from tutor.methods.eigenvalues.spectrum import eigenvalue_set
from tutor.methods.factorisations.inputs import MAX_ROWS
from tutor.notation.values import Matrix, ValueSet, each
from tutor.worksheet import Inputs, Math, Message, Sheet, term
from tutor.worksheet.figures import Graph, Series

_MEASURE = "|h_{m,m-1}|/‖A‖"
_LARGEST_SHOWN = 6
_EQUALLY_FAR = 1e-3


def run_to_tolerance(sheet: Sheet, inputs: Inputs) -> None:
    import numpy as np
    from scipy.linalg import hessenberg

    sheet.announce_floats("qr-iteration.to-tolerance", tolerance=float(inputs.tolerance), limit=inputs.max_iterations)
    A = to_array(inputs.A)
    scale = float(abs(A).max()) or 1.0
    H = hessenberg(A / scale)
    size = float(np.linalg.norm(H))
    sheet.heading("qr-iteration.hessenberg")
    sheet.say("qr-iteration.why-hessenberg")
    if len(H) <= _LARGEST_SHOWN:
        sheet.show("H", term(Matrix(*H.shape, [from_complex(z * scale, NOISE * scale) for z in H.ravel().tolist()])))
    shift = (
        inputs.shift if inputs.shift == "rayleigh" else 0 if inputs.shift == "none" else _number(inputs.shift) / scale
    )
    found, sizes, left = _iterate(H, shift, float(inputs.tolerance) * size, inputs.max_iterations)
    sheet.work.history += [{"k": k, _MEASURE: entry / size} for k, entry in enumerate(sizes, 1)]
    sheet.work.status = "max-iterations" if left else "converged"
    values = [(k, from_complex(z * scale, NOISE * scale), paired) for k, z, paired in found]
    _write_result(sheet, inputs, values, len(sizes), left, scale * size)


def _number(z: Any) -> complex:
    return as_complex(z) if as_complex(z).imag else as_complex(z).real


def _iterate(H: Any, shift: Any, small: float, limit: int) -> tuple[list[tuple[int, complex, bool]], list[float], int]:
    """The eigenvalues, each with its iteration and whether it came in a pair; the measures; how many are left."""
    import numpy as np

    found: list[tuple[int, complex, bool]] = []
    sizes: list[float] = []
    blocks = [H]
    while blocks:
        H = blocks.pop()
        mu, cuts = H[-1, -1] if shift == "rayleigh" else shift, np.flatnonzero(abs(H.diagonal(-1)) <= small) + 1
        if len(H) == 1:
            found.append((len(sizes), complex(H[0, 0]), False))
        elif len(cuts):
            blocks += [H[: cuts[-1], : cuts[-1]], H[cuts[-1] :, cuts[-1] :]]
        elif len(H) == 2 and (pair := _inseparable(H, mu)):
            found += [(len(sizes), z, True) for z in pair]
        elif len(sizes) == limit:
            return found, sizes, len(H) + sum(map(len, blocks))
        else:
            I = np.eye(len(H))
            Q, R = np.linalg.qr(H - mu * I)
            blocks.append(np.triu(R @ Q + mu * I, -1))
            sizes.append(float(abs(blocks[-1].diagonal(-1)).min()))
    return found, sizes, 0


def _inseparable(H: Any, mu: complex) -> list[complex]:
    """The eigenvalues of a block of order 2 if they are equally far from the shift, as a conjugate pair is."""
    (a, b), (c, d) = H.tolist()
    root = cmath.sqrt((a - d) ** 2 / 4 + b * c)
    pair = [(a + d) / 2 + root, (a + d) / 2 - root]
    near, far = sorted(abs(z - mu) for z in pair)
    return pair if near >= (1 - _EQUALLY_FAR) * far else []


def _write_result(sheet: Sheet, inputs: Inputs, found: list[Any], count: int, left: int, size: float) -> None:
    sheet.heading("qr-iteration.deflations")
    if found:
        header = [Message("qr-iteration.at-iteration"), "λ", Message("qr-iteration.from")]
        sheet.table(
            header, ([k, z, Message(f"qr-iteration.{'pair' if paired else 'single'}")] for k, z, paired in found)
        )
    if any(paired for _, _, paired in found):
        sheet.say("qr-iteration.why-pairs")
    sheet.picture(lambda: _convergence(sheet))
    sheet.heading("common.result")
    sheet.say("qr-iteration.unfinished" if left else "qr-iteration.finished", count=count, left=left)
    sheet.step("iterations", count)
    if left:
        return
    values: list[Any] = []
    for z in sorted((z for _, z, _ in found), key=lambda z: (-as_complex(z).real, -as_complex(z).imag)):
        if all(abs(as_complex(z) - as_complex(other)) > 10 * NOISE * size for other in values):
            values.append(z)
    A = inputs.A if inputs.A.rows <= MAX_ROWS else each(to_float, inputs.A)
    sheet.step("eigenvalues", ValueSet(values), also=[lambda: eigenvalue_set(A)])
    sheet.heading("common.check")
    total = from_complex(sum(as_complex(z) for _, z, _ in found), NOISE * size)
    sheet.say("qr-iteration.sum", total=total, trace=term(inputs.A.trace()).value)


def _convergence(sheet: Sheet) -> Graph | None:
    points = [(row["k"], row[_MEASURE]) for row in sheet.work.history if row[_MEASURE]]
    series = [Series(None, points, "path" if len(points) < 40 else "line")]
    caption = Message("qr-iteration.figure")
    return Graph(caption, Math("k"), Math(_MEASURE), series=series, log=True) if len(points) > 2 else None
