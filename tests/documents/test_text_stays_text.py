import re
from html import unescape

import pytest

from tutor.notation.linear import linear
from tutor.notation.markup import markup
from tutor.render import formats
from tutor.render.documents.latexmath import latex

PLACES = 5
"""The title, the statement, a heading and two cells."""


def test_in_plain_text(awkward_page):
    text = formats.render([awkward_page], "text")
    assert "\x1b" not in text
    assert text.count("<script>alert(1)</script>") == PLACES
    assert "Let α₁ = 1/2." in text


def test_in_html(awkward_page, awkward_text, browser):
    driver = browser(formats.render([awkward_page], "html"), 800)
    assert driver.title == awkward_text
    assert driver.execute_script("return document.body.textContent").count(awkward_text) == PLACES
    assert driver.execute_script("return document.querySelectorAll('script, b').length") == 0
    assert "12" in driver.execute_script("return [...document.querySelectorAll('mfrac')].map(f => f.textContent)")


def test_in_markdown_even_for_a_reader_that_knows_no_mathematics(awkward_page, awkward_text):
    reader = pytest.importorskip("markdown_it").MarkdownIt("commonmark").enable(["table", "strikethrough"])
    source = formats.render([awkward_page], "markdown")
    html = reader.render(source)
    tags = set(re.findall(r"<(\w+)", html))
    assert tags == {"h1", "h2", "p", "span", "table", "thead", "tbody", "tr", "th", "td"}
    assert unescape(re.sub("<[^>]*>", "", html)).count(awkward_text) == PLACES
    assert r"Let $\alpha_{1} = \frac{1}{2}$." in source


def printed(words):
    return [word for word, _ in words]


@pytest.mark.parametrize("kind", ["latex", "pdf"])
def test_on_paper(kind, awkward_page, pdflatex, pdf_words):
    if kind == "pdf":
        pytest.importorskip("typst")
    document = formats.render([awkward_page], kind)
    words = printed(pdf_words(document if kind == "pdf" else pdflatex({"main.tex": document})[0]))
    for word in ("<script>alert(1)</script>", r"\input{secret}", '#panic("x")', "50%", "a_b_c", "**d**", "$5"):
        assert words.count(word) == PLACES, word
    assert "Perché" in words


@pytest.mark.parametrize(
    ("written", "text", "tex"),
    [
        (r"\frac12 x^2", "(1/2)x²", r"\frac{1}{2} x^{2}"),
        (r"\bar x_1 \le 0,5", "x̄₁ ≤ 0,5", r"\bar{x}_{1} \le 0{,}5"),
        (r"k = 0,1,2", "k = 0, 1, 2", "k = 0, 1, 2"),
        (r"(1,2)", "(1, 2)", "(1, 2)"),
        (r"\varphi_0'(\alpha)", "φ₀′(α)", r"\varphi_{0}'(\alpha)"),
        (r"\left\| \mathbf{x} \right\|_2", "‖x‖₂", r"\Vert x \Vert_{2}"),
        (r"\input{a}", r"\inputa", r"\backslash \text{input} a"),
    ],
)
def test_a_teachers_mathematics(written, text, tex):
    assert (linear(markup(written)), latex(markup(written))) == (text, tex)
