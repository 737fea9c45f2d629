"""Values and working are written as a lecturer would write them."""

import pytest
import sympy as sp

import tutor
from tutor.notation.linear import linear
from tutor.notation.plain import plain
from tutor.notation.typeset import Style, typeset
from tutor.notation.values import symbol
from tutor.render.documents.latexmath import latex
from tutor.render.documents.textmath import tiles
from tutor.worksheet import prose
from tutor.worksheet.records import Line
from tutor.worksheet.terms import Scalar

x, R = symbol("x"), sp.Rational


def line(*links):
    return linear(prose.joined(prose.chain(Line(links), Style())))


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (R(2373, 10000), "0.2373"),
        (R(-1, 10**8), "−10⁻⁸"),
        (x**2 / 1000 - R(3, 2 * 10**7), "0.001x² − 1.5·10⁻⁷"),
        (R(31, 25), "31/25"),
        (R(1, 3000), "1/3000"),
        (R(10**15 + 1, 1000), "1000000000000001/1000"),
        (x * sp.sin(x) ** 2, "x sin²(x)"),
    ],
)
def test_a_value_is_written_exactly(value, text):
    assert linear(typeset(value, Style())) == text
    italian = typeset(value, Style("it"))
    for written in (text, linear(italian, unicode=False), latex(italian)):
        comparison = tutor.check(plain(value), written)
        assert (comparison.verdict, comparison.rounded) == ("correct", False)


def test_a_negative_factor_after_a_sign_has_brackets_of_its_own():
    b, l, y = Scalar(13, "b"), Scalar(R(-1, 2), "l"), Scalar(4, "y")
    assert line(b - l * y) == "b − l y = 13 − (−1/2)·4 = 15"
    assert line(b - Scalar(-8, "c") / y) == "b − c/y = 13 − (−8/4) = 15"


def test_a_root_with_no_closed_form_is_given_its_digits():
    assert line(Scalar(sp.CRootOf(x**5 - x - 1, 0))) == "root(x⁵ − x − 1, 1) ≈ 1.16730"


def test_text_breaks_outside_brackets_where_it_can():
    box = typeset(sp.ImmutableMatrix([x**2 + x + 1, x**3 - x - 1]), Style())
    assert [tile.lines[0] for tile in tiles(box, 16, True)] == ["(x² + x + 1, ", "x³ − x − 1)"]
