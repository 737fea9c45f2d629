"""The transform by its definition, and what the DFT and the FFT share: their inputs, their slips and their check."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

import sympy as sp

from tutor.algebra.noise import as_complex, from_complex
from tutor.methods.fourier.roots_of_unity import has_radicals, root, worked_out
from tutor.worksheet import Input, Inputs, Math, Message, Sheet, narration
from tutor.worksheet.operations import dot, operation
from tutor.worksheet.rewriting import denoised, folded, named
from tutor.worksheet.steps import About
from tutor.worksheet.terms import Scalar, Vector

S = TypeVar("S", bound="Transforming")


class Transform(NamedTuple):
    """z_k = Σ x_j ω^(sign j k), over n if it is scaled."""

    sign: int
    is_scaled: bool = False

    @property
    def matrix(self) -> str:
        return "\\frac{1}{n}" * self.is_scaled + ("V" if self.sign > 0 else "V^H")

    def __call__(self, x: Vector, n: int = 0) -> Vector:
        """Of x padded with zeros up to n entries."""
        return folded(_applied(self.matrix, x, self, n or len(x)))


@operation("{matrix} {x}")
def _applied(matrix: str, x: Vector, by: Transform, n: int) -> Vector:
    powers, xs, exact = [root(n, by.sign * k % n) for k in range(n)], list(x.value), x.exact and has_radicals(n)
    if not exact:
        powers, xs = list(map(as_complex, powers)), list(map(as_complex, xs))
    rows = ([powers[j * k % n] * z for j, z in enumerate(xs)] for k in range(n))
    sums = Vector([sp.Add(*row) if exact else from_complex(sum(row)) for row in rows], exact=exact)
    z = sums if exact else denoised(sums, x)
    return z / n if by.is_scaled else z


@operation("‖{v}‖^2")
def energy(v: Vector) -> Scalar:
    return dot(v, v)


class Given(Inputs):
    x = Input.vector(complex=True)
    inverse = Input.flag()
    convention = Input.choice("course", "numpy")

    def check(self) -> None:
        self.by = Transform(1 if self.inverse else -1, self.inverse == (self.convention == "numpy"))


class Transforming(Sheet):
    given: Given

    def state(s) -> None:
        x, by = s.given.x, s.given.by
        scale, exponent = "\\frac{1}{n}" * by.is_scaled, "jk" if by.sign > 0 else "-jk"
        s.say(
            f"{s.method.catalogue}.problem",
            transform=Message("transform.inverse" if s.given.inverse else "transform.forward"),
            x=x.value,
            definition=Math(f"z_k = {scale} \\sum_j x_j \\, ω^{{{exponent}}}"),
            last=len(x) - 1,
        )

    @narration
    def verify(s, z: Vector) -> None:
        """Transforms back, and compares the two sides of Parseval's identity."""
        x, by, n = s.given.x, s.given.by, named("n", Scalar(len(z)))
        back = Transform(-by.sign)(z)
        s.heading("common.check")
        back = worked_out(s, back if by.is_scaled else back / len(z), x)
        s.lead("transform.back")
        s.show(back)
        s.say("transform.parseval")
        for side in (energy(x), n * energy(z) if by.is_scaled else energy(z) / n):
            s.show(worked_out(s, folded(side), side))


def declare_slips(step: About[S, Vector], places: slice = slice(None)) -> None:
    """Those of a step that is the transform of these entries of x."""

    def slip(name: str, gives: Callable[[Transform, Vector], Vector | None]) -> None:
        step.slip(name, lambda s: gives(s.given.by, s.given.x[places]))

    slip("scale-dropped", lambda by, x: Transform(by.sign)(x) if by.is_scaled else None)
    slip("scale-extra", lambda by, x: None if by.is_scaled else Transform(by.sign, True)(x))
    slip("exponent-sign", lambda by, x: Transform(-by.sign, by.is_scaled)(x))
    slip("opposite-transform", lambda by, x: Transform(-by.sign, not by.is_scaled)(x))
    slip("unitary-scale", lambda by, x: Transform(by.sign)(x) / sp.sqrt(len(x)))
