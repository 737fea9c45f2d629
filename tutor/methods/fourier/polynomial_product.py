"""The product of two polynomials, from their values at the roots of unity."""

import sympy as sp

from tutor.methods.fourier.convolution import Convolving, circulant, require_length, slips_back, slips_forth
from tutor.notation.values import symbol
from tutor.worksheet import Draw, Input, Inputs, Proposal, Single, method, narration
from tutor.worksheet.rewriting import folded, named
from tutor.worksheet.terms import Scalar, Vector


class Given(Inputs):
    u = Input.vector(complex=True)
    v = Input.vector(complex=True)
    convention = Input.choice("course", "numpy")

    def check(self) -> None:
        self.length = len(self.u) + len(self.v) - 1
        require_length(self.length)


def variant(draw: Draw, size: int) -> Proposal:
    return {"u": draw.vector(min(size, 3), 5), "v": draw.vector(max(size - 1, 2), 5)}


@method({"u": "(1, 3)", "v": "(2, -1, 1)"}, variant)
class PolynomialProduct(Convolving):
    given: Given
    sign = 1
    n = Single(Scalar, asked=True, whole=True)
    U = Single(Vector, "U", name="u_values", asked=True, vital=True)
    Y = Single(Vector, "Y", name="v_values", asked=True, vital=True)
    W = Single(Vector, "W", name="product_values", asked=True, vital=True, aliases=("w_values",))
    w = Single(Vector, "w", name="product", asked=True, aliases=("prodotto",))

    def work(s) -> None:
        u, v, length = s.given.u, s.given.v, s.given.length
        s.heading("polynomial_product.points")
        s.lead("polynomial_product.length", length=length)
        s.n = Scalar(power_of_two(length))
        s.size = int(s.n.value)
        s.show_roots()
        s.heading("polynomial_product.evaluation")
        s.say("polynomial_product.padded", u=s.padded(u), v=s.padded(v))
        s.U = s.transformed(u)
        s.Y = s.transformed(v)
        s.W = s.multiplied(s.U, s.Y)
        s.heading("polynomial_product.interpolation")
        s.direct = (circulant("C", s.padded(u), s.size) @ Vector(s.padded(v)))[:length]
        s.w = s.transformed_back(s.W, s.direct)

    def state(s) -> None:
        s.say("polynomial_product.problem", u=polynomial(s.given.u).value, v=polynomial(s.given.v).value)

    @narration
    def conclude(s) -> None:
        u, v = named("u(x)", polynomial(s.given.u)), named("v(x)", polynomial(s.given.v))
        s.show(folded(u * v), polynomial(s.w))
        s.heading("common.check")
        s.lead("polynomial_product.check")
        s.show(s.direct)
        s.say_cost(len(s.given.u) * len(s.given.v))


def power_of_two(least: int) -> int:
    return 1 << (least - 1).bit_length()


def polynomial(rising: Vector) -> Scalar:
    return Scalar(sp.Add(*(c * symbol("x") ** k for k, c in enumerate(rising.value))))


Product = PolynomialProduct
Product.n.follows(lambda s, n: n.value.is_Integer and s.given.length <= int(n.value) <= s.LONGEST)
Product.n.slip("not-a-power", lambda s: s.given.length)
Product.n.slip("room-for-a-factor", lambda s: power_of_two(max(len(s.given.u), len(s.given.v))))
slips_forth(Product.U, lambda s: s.given.u)
slips_forth(Product.Y, lambda s: s.given.v)
Product.W.slip("added", lambda s: s.U + s.Y)
slips_back(Product.w, lambda s: s.W)
