"""What is printed is read back, and no text makes the parser do anything but answer or refuse."""

import sympy as sp
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from soundness import FRAGMENTS

import tutor
from tutor.grading.marks import VERDICTS
from tutor.notation.linear import linear
from tutor.notation.plain import plain
from tutor.notation.reading import read
from tutor.notation.typeset import Style, typeset
from tutor.notation.values import Shape, ValueSet, entries, shape_of, symbol
from tutor.render.documents.latexmath import latex

seeded = settings(
    derandomize=True, database=None, deadline=None, max_examples=150, suppress_health_check=list(HealthCheck)
)

rationals = st.builds(sp.Rational, st.integers(-30, 30), st.integers(1, 9))
leaves = rationals | st.sampled_from([*map(symbol, ("x", "x1", "x2", "alpha", "lambda1")), sp.pi, sp.E, sp.sqrt(2)])


def grown(parts):
    return (
        st.builds(sp.Add, parts, parts)
        | st.builds(sp.Mul, parts, parts)
        | st.builds(
            lambda u, k: (u * u + 1) ** k, parts, st.sampled_from([-2, -1, sp.S.Half, -sp.S.Half, sp.Rational(3, 2)])
        )
        | st.builds(lambda u, k: u**k, parts, st.integers(2, 3))
        | st.builds(lambda f, u: f(u), st.sampled_from([sp.sin, sp.cos, sp.atan, sp.Abs]), parts)
        | st.builds(sp.exp, leaves)
        | st.builds(lambda u: sp.log(u * u + 2), parts)
    )


scalars = st.recursive(leaves, grown, max_leaves=5) | st.builds(lambda a, b: a + b * sp.I, rationals, rationals)
vectors = st.lists(scalars, min_size=2, max_size=3).map(sp.ImmutableMatrix)
matrices = st.lists(scalars, min_size=4, max_size=4).map(lambda cells: sp.ImmutableMatrix(2, 2, cells))
values = scalars | vectors | matrices | st.lists(rationals, max_size=3, unique=True).map(ValueSet)


@seeded
@given(values)
def test_every_printed_form_is_read_back(value):
    box = typeset(value, Style())
    for printed in (plain(value), linear(box), linear(box, unicode=False), latex(box)):
        assert tutor.check(plain(value), printed).verdict == "correct", printed


@seeded
@given(rationals | st.lists(rationals, min_size=2, max_size=4).map(sp.ImmutableMatrix))
def test_plain_syntax_gives_the_very_same_value(value):
    assert read(plain(value), shape_of(value)).value == value


@seeded
@given(st.lists(st.tuples(st.integers(-(10**6), 10**6), st.integers(1, 10**6)), min_size=1, max_size=4))
def test_plain_fractions_read_as_the_parser_reads_them(pairs):
    text = ", ".join(f"{p}/{q}" for p, q in pairs)
    text = f"({text})" if len(pairs) > 1 else text
    assert entries(read(text).value) == entries(read(f"1*{text}").value) == [sp.Rational(*pair) for pair in pairs]


def test_a_matrix_of_one_row_or_column_keeps_its_shape():
    shapes = [read(text, Shape("matrix")).value.shape for text in ("[[1], [2]]", "[1; 2]", "[[1, 2]]", "[1 2]")]
    assert shapes == [(2, 1), (2, 1), (1, 2), (1, 2)]


@seeded
@given(st.floats(allow_nan=False, allow_infinity=False))
def test_a_float_keeps_all_its_digits(number):
    exact = read(plain(sp.Float(number))).value
    assert exact.p / exact.q == number


@settings(seeded, max_examples=600)
@given(
    st.sampled_from(["1/3", "[1, 2]", "x^2", "{1, 2}", "[[1, 2], [3, 4]]", "true"]),
    st.text(max_size=30) | st.lists(st.sampled_from(FRAGMENTS), max_size=14).map("".join),
)
def test_any_text_gets_a_verdict(expected, text):
    assert tutor.check(expected, text).verdict in VERDICTS


@seeded
@given(st.lists(st.lists(st.tuples(st.integers(-12, 12), st.integers(1, 4)), min_size=1, max_size=3), min_size=1))
def test_plain_rows_read_as_the_parser_reads_them(rows):
    text = str([[f"{p}/{q}".removesuffix("/1") for p, q in row] for row in rows]).replace("'", "")

    def outcome(text, shape):
        try:
            return read(text, shape).value
        except tutor.TutorError as error:
            return error.message.key

    for shape in (
        Shape("any"),
        Shape("matrix", 2, 2),
        Shape("matrix", 3, 2),
        Shape("vector", 4, 1),
        Shape("set", 2, 1),
    ):
        assert outcome(text, shape) == outcome(text + " ", shape)
