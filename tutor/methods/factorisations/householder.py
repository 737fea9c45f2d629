"""The Householder reflector of one vector."""

from tutor.methods.shared.matrix_variants import of_whole_length
from tutor.methods.shared.reflector import Reflector
from tutor.methods.shared.verifying import verify, verify_orthonormal
from tutor.notation.values import symbol
from tutor.worksheet import MAX_ROWS, Input, Inputs, Math, Message, Single, method
from tutor.worksheet.figures import Plane, Series
from tutor.worksheet.operations import adjoint
from tutor.worksheet.rewriting import is_complex, magnitude
from tutor.worksheet.terms import Matrix, Scalar, Vector


class Given(Inputs):
    x = Input.vector(most=MAX_ROWS, complex=True)


@method({"x": "(1, 2, 2)"}, lambda draw, cleared: {"x": of_whole_length(draw, cleared + 1)})
class Householder(Reflector):
    given: Given
    alpha = Single(Scalar, asked=True, vital=True)
    v = Single(Vector, asked=True, vital=True)
    beta = Single(Scalar, asked=True, vital=True)
    P = Single(Matrix, asked=True, vital=True, aliases=("H",))

    def work(s) -> None:
        x = s.given.x
        s.heading("householder.heading")
        P = s.reflector(x)
        image = s.own(Householder.alpha) * s.axis
        s.picture(lambda: mirror(x, image))
        s.heading("common.check")
        verify(s, P, x, image)
        verify_orthonormal(s, P)

    def state(s) -> None:
        s.say("householder.problem", x=s.given.x.value)

    def conclude(s) -> None:
        s.heading("factorising.cost")
        s.say("householder.cost", v=adjoint(s.v))


def mirror(x: Vector, image: Vector) -> Plane | None:
    if len(x) != 2 or is_complex(x):
        return None
    (a, b), (c, d) = map(float, x), map(float, image)
    scale = abs(c) / magnitude(x - image)
    p, q = (d - b) * scale, (a - c) * scale
    series = [
        Series(Message("householder.mirror"), [(-p, -q), (p, q)], "dashed"),
        Series(Math("x"), [(0, 0), (a, b)], "path"),
        Series(Math("P x"), [(0, 0), (c, d)], "path"),
        Series(Math("v"), [(c, d), (a, b)], "path"),
    ]
    return Plane(Message("householder.reflection"), (symbol("x1"), symbol("x2")), None, series)
