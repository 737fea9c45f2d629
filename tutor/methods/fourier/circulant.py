"""The product of a circulant or Toeplitz matrix and a vector, by the transform that diagonalises the matrix."""

from tutor.errors import ExerciseError
from tutor.methods.fourier.convolution import Convolving, circulant, require_length, slips_back, slips_forth
from tutor.worksheet import Draw, Input, Inputs, Proposal, Single, method, narration
from tutor.worksheet.operations import is_zero
from tutor.worksheet.rewriting import folded, repeated
from tutor.worksheet.terms import Entries, Vector

_LARGEST_WRITTEN = 8
_LARGEST_MULTIPLIED = 4


class Given(Inputs):
    column = Input.vector("n", complex=True)
    x = Input.vector("n", complex=True)
    row = Input.vector("n", complex=True).optional()
    convention = Input.choice("course", "numpy")

    def check(self) -> None:
        if self.row is not None:
            if not is_zero(self.row[0] - self.column[0]):
                raise ExerciseError("circulant.corner")
            require_length(2 * len(self.x))


def variant(draw: Draw, size: int) -> Proposal:
    n = 4 if size == 2 and draw.integer(0, 1) else size
    column, x = draw.vector(n, 4), draw.vector(n, 3)
    if n == 2 or (n == size and draw.integer(0, 1)):
        return {"column": column, "row": Entries([column[0], *draw.vector(n - 1, 4)]), "x": x}
    return {"column": column, "x": x}


@method({"column": "(2, 1, 0, -1)", "x": "(1, 0, 3, 1)"}, variant)
class Circulant(Convolving):
    given: Given
    sign = -1
    c = Single(Vector, "c", name="embedding", asked=True, vital=True)
    spectrum = Single(Vector, "λ", asked=True, vital=True, aliases=("eigenvalues", "spettro", "autovalori"))
    x_spectrum = Single(Vector, "s", vital=True)
    p = Single(Vector, "p", name="product_spectrum", vital=True)
    y = Single(Vector, "y", name="product", asked=True, aliases=("Cx", "Tx", "prodotto"))

    def work(s) -> None:
        column, row, x = s.given.column, s.given.row, s.given.x
        c = column if row is None else embedded(column, row[:0:-1])
        s.size = len(c)
        s.heading("circulant.matrix")
        s.say("circulant.embedding", row is not None, n=s.size, m=len(x))
        s.c = repeated(c) if row is None else c
        s.say("circulant.padded", row is not None, x=s.padded(x))
        if s.size <= _LARGEST_WRITTEN:
            s.show(circulant("C", c.value, s.size))
        s.show_roots()
        s.heading("circulant.transforms")
        s.spectrum = s.transformed(s.c)
        s.x_spectrum = s.transformed(x)
        s.p = s.multiplied(s.spectrum, s.x_spectrum)
        s.heading("circulant.back")
        s.direct = circulant("C" if row is None else "T", c.value, len(x)) @ x
        s.y = s.transformed_back(s.p, s.direct)

    def state(s) -> None:
        column, row, x = s.given.column.value, s.given.row, s.given.x.value
        if row is None:
            s.say("circulant.problem", column=column, x=x)
        else:
            s.say("circulant.toeplitz", column=column, row=row.value, x=x)

    @narration
    def conclude(s) -> None:
        n = len(s.direct)
        s.heading("common.check")
        s.lead("circulant.check")
        s.show(folded(s.direct) if n > _LARGEST_MULTIPLIED else s.direct)
        s.say_cost(n * n)


def embedded(column: Vector, tail: Vector) -> Vector:
    return Vector([*column.value, 0, *tail.value])


Circulant.c.slip(
    "row-not-reversed", lambda s: None if s.given.row is None else embedded(s.given.column, s.given.row[1:])
)
slips_forth(Circulant.spectrum, lambda s: s.c)
slips_forth(Circulant.x_spectrum, lambda s: s.given.x)
Circulant.p.slip("added", lambda s: s.spectrum + s.x_spectrum)
slips_back(Circulant.y, lambda s: s.p)
