"""The discrete Fourier transform as a product with the Fourier matrix."""

import sympy as sp

from tutor.algebra.noise import ROUNDING, as_complex
from tutor.algebra.readable import tidy
from tutor.methods.fourier.roots_of_unity import announce, omega, root, worked_out
from tutor.methods.fourier.transform import Transforming, declare_slips
from tutor.worksheet import MAX_ROWS, Draw, Math, Proposal, Single, method
from tutor.worksheet.operations import adjoint, conjugate, stacked, total
from tutor.worksheet.rewriting import chain, constant, folded, magnitude, named, negligible
from tutor.worksheet.terms import Entries, Matrix, Scalar, Vector

_LARGEST_BY_ROWS = 6
_LARGEST_UNREDUCED = 8


def variant(draw: Draw, size: int) -> Proposal:
    return {"x": draw.vector({2: 4, 3: 3, 4: 6}[size], 6), "inverse": draw.integer(0, 3) == 0}


@method({"x": "(2, 0, -1, 3)"}, variant)
class DFT(Transforming):
    omega = Single(Scalar, asked=True, vital=True, aliases=("w",))
    V = Single(Matrix, asked=True, vital=True, aliases=("F", "W"))
    z = Single(Vector, "z", name="transform", asked=True, aliases=("dft", "idft", "DFT(x)", "IDFT(x)", "trasformata"))

    def work(s) -> None:
        x, n = s.given.x, len(s.given.x)
        s.heading("dft.matrix")
        announce(s, n)
        s.omega = omega(n)
        s.lead("dft.too-large" if n > MAX_ROWS else "dft.entries", n=n)
        s.V = fourier_matrix(s.omega, n)
        s.heading("dft.transform")
        z = s.given.by(x) if n > MAX_ROWS else s.by_rows(x, n)
        s.z = worked_out(s, z, magnitude(x) / n)

    def by_rows(s, x: Vector, n: int) -> Vector:
        """The product with V as it was written, each entry as its sum."""
        by, is_shown = s.given.by, n <= _LARGEST_BY_ROWS
        s.say("dft.conjugate", is_shown and by.sign < 0)
        M, z = s.V if by.sign > 0 else adjoint(s.V), []
        for k in range(n):
            pairs = zip(map(constant, x), map(constant, M[k, :]), strict=True)
            row = total(entry if power.value == 1 else entry * power for entry, power in pairs)
            row = row / n if by.is_scaled else row
            z.append(constant(worked_out(s, row, magnitude(x) / n)))
            if is_shown:
                s.show(named(f"z_{k}", row), folded(row), z[k])
        return chain(by(x), stacked(z))

    def idea(s) -> None:
        s.say("dft.idea", formula=Math(f"{s.given.by.matrix} x"))

    def conclude(s) -> None:
        n = len(s.z)
        s.verify(s.z)
        s.heading("transform.cost")
        s.say("dft.cost", products=n * n, sums=n * (n - 1))


def fourier_matrix(w: Scalar, n: int, first: int = 0) -> Matrix:
    """Of the powers of w, with indices from `first`. One that is too large to write out is an array of floats."""
    is_root = w.value == root(n, 1) or (not w.exact and negligible(w - omega(n), 1, ROUNDING))
    powers: list[sp.Expr] = [root(n, k) if is_root else tidy(w.value**k) for k in range(n)]
    if n <= MAX_ROWS:
        return Matrix(Entries(n, n, lambda j, k: powers[(j + first) * (k + first) % n]), exact=w.exact)
    import numpy as np

    indices = np.arange(n) + first
    return Matrix(np.array(list(map(as_complex, powers)))[np.outer(indices, indices) % n])


def unreduced(s: DFT) -> Matrix | None:
    """V with its exponents not taken modulo n."""
    n = len(s.V)
    return Matrix(Entries(n, n, lambda j, k: s.omega.value ** (j * k))) if n <= _LARGEST_UNREDUCED else None


DFT.omega.slip("omega-conjugated", lambda s: conjugate(s.omega))
DFT.omega.slip("half-turn", lambda s: omega(2 * len(s.given.x)))
DFT.V.also(unreduced)
DFT.V.slip("matrix-conjugated", lambda s: conjugate(s.V))
DFT.V.slip("counted-from-one", lambda s: fourier_matrix(s.omega, len(s.V), first=1))
DFT.z.also(lambda s: s.given.by(s.given.x))
declare_slips(DFT.z)
