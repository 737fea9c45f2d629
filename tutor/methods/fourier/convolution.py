"""A convolution by the transform: two transforms, a product entry by entry, and a transform back."""

from collections.abc import Callable
from typing import TypeVar

from tutor.errors import PastLimit
from tutor.methods.fourier.roots_of_unity import announce, omega, root, worked_out
from tutor.methods.fourier.transform import Transform
from tutor.worksheet import Sheet, narration
from tutor.worksheet.operations import operation, stacked
from tutor.worksheet.rewriting import constant, folded, magnitude, named, negligible
from tutor.worksheet.steps import About
from tutor.worksheet.terms import Entries, Matrix, Vector

_LARGEST_TABLE = 8
C = TypeVar("C", bound="Convolving")


class Convolving(Sheet):
    LONGEST = 64
    sign: int
    """Of the exponent of ω in the first two transforms."""
    size: int
    """Of the transforms."""

    @narration
    def show_roots(s) -> None:
        n = s.size
        announce(s, n)
        s.show(named("ω", omega(n)), omega(n))
        if 2 < n <= _LARGEST_TABLE:
            s.table(["k", "ω^k"], ([k, root(n, k)] for k in range(n)))

    def padded(s, x: Vector) -> Entries:
        return Entries([*x.value, *[0] * (s.size - len(x))])

    def transformed(s, x: Vector) -> Vector:
        return worked_out(s, Transform(s.sign)(x, s.size), x)

    def multiplied(s, a: Vector, b: Vector) -> Vector:
        product = folded(entrywise(a, b))
        s.lead("convolution.pointwise")
        return worked_out(s, product, product)

    def transformed_back(s, values: Vector, direct: Vector) -> Vector:
        """As many entries as the direct product has. Floats that differ from it only by noise give way to it."""
        length = len(direct)
        whole = worked_out(s, Transform(-s.sign, True)(values), magnitude(values) / s.size)
        is_rounded = not whole.exact and negligible(whole[:length] - direct, values)
        if length == s.size and not is_rounded:
            return whole
        s.show(whole)
        s.lead("convolution.rounded", is_rounded, length=length)
        return constant(direct) if is_rounded else whole[:length]

    def say_cost(s, direct: int) -> None:
        n = s.size
        count = 3 * n * (n.bit_length() - 1) // 2 + n
        s.heading("transform.cost")
        s.say("convolution.by-fft", n.bit_count() == 1, count=count, direct=direct)


@operation("({a}_k \\, {b}_k)")
def entrywise(a: Vector, b: Vector) -> Vector:
    return stacked(p * q for p, q in zip(a, b, strict=True))


def circulant(symbol: str, c: Entries, order: int) -> Matrix:
    """The leading block of the circulant matrix with this first column."""
    column = c.flat()
    return Matrix(Entries(order, order, lambda i, j: column[i - j]), symbol)


def require_length(length: int) -> None:
    if length > Convolving.LONGEST:
        raise PastLimit("convolution.too-long", length=length, limit=Convolving.LONGEST)


def slips_forth(step: About[C, Vector], x: Callable[[C], Vector]) -> None:
    """Those of a step that is the transform of x."""
    step.slip("exponent-sign", lambda s: Transform(-s.sign)(x(s), s.size))
    step.slip("scale-extra", lambda s: s.own(step) / s.size)
    step.slip("course-transform", lambda s: Transform(-s.sign, True)(x(s), s.size))


def slips_back(step: About[C, Vector], values: Callable[[C], Vector]) -> None:
    step.slip("scale-dropped", lambda s: s.size * s.own(step))
    step.slip("exponent-sign", lambda s: Transform(s.sign, True)(values(s))[: len(s.own(step))])
