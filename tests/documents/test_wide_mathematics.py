"""What is wider than the page breaks or shrinks, and loses nothing."""

import re

import pytest
import sympy as sp

import tutor
from tutor.notation.plain import plain
from tutor.notation.typeset import Style, typeset
from tutor.notation.values import Matrix, symbol
from tutor.render import formats
from tutor.render.documents import latex, markdown

x = symbol("x1")
LONG = sp.expand((x / 3 + 1) ** 14)


def test_text(wide_page):
    assert max(map(len, formats.render([wide_page], "text").splitlines())) <= 80


def test_latex(wide_page, pdflatex):
    assert "Overfull" not in pdflatex(formats.files([wide_page], "latex", "main.tex"))[1]


def test_pdf(wide_page, pdf_words):
    pytest.importorskip("typst")
    words = pdf_words(formats.render([wide_page], "pdf"))
    assert max(right for _, right in words) < 21 - 2.1
    assert str(7**300) in re.sub(r"\D", "", "".join(word for word, _ in words))


def test_html_on_a_phone_and_on_paper(wide_page, browser):
    document = formats.render([wide_page], "html")
    assert browser(document, 360).execute_script("return document.documentElement.scrollWidth") == 360
    driver = browser(document, 640)
    driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
    printed = driver.execute_script("return document.documentElement.scrollWidth")
    driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": ""})
    assert printed == 640


@pytest.mark.parametrize("printer", [latex, markdown])
@pytest.mark.parametrize("value", [LONG, LONG / (LONG + x), Matrix([LONG, -LONG]), Matrix([[LONG, 1], [x, 2]])])
def test_a_value_that_was_broken_is_still_correct_when_pasted(printer, value):
    assert tutor.check(plain(value), printer.formula([typeset(value, Style())])).verdict == "correct"
