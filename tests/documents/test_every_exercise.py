"""Every bundled exercise, in every format and both languages. The slow programs get them all in one document."""

import re
from dataclasses import replace
from functools import cache
from xml.etree import ElementTree

import pytest

from tutor.answers.lines import read_answers
from tutor.exercise.loading import load
from tutor.exercise.sources import bundled
from tutor.grading.marking import mark_sheet
from tutor.locale import LANGUAGES
from tutor.notation.typeset import Style
from tutor.render import formats, plots
from tutor.render.documents import html, markdown
from tutor.render.documents.latex import formula
from tutor.render.page import problem_page, solution_page
from tutor.worksheet import prose
from tutor.worksheet.figures import Discs, Graph, Plane
from tutor.worksheet.records import Picture

RIGHT_MARGIN = 21 - 2.2


@cache
def solved(name):
    exercise = load(name)
    return exercise, exercise.solve(pictures=True)


@cache
def page(name, lang):
    """Without its pictures, which are slow to draw and have a test of their own."""
    whole = solution_page(*solved(name), Style(lang))
    return replace(whole, blocks=[block for block in whole.blocks if not isinstance(block, Picture)])


def pages():
    return [page(name, lang) for lang in LANGUAGES for name in bundled()]


def in_alternate_languages():
    return [page(name, LANGUAGES[at % 2]) for at, name in enumerate(bundled())]


@pytest.mark.parametrize("name", bundled())
def test_text_fits_80_columns_and_has_no_marks_of_a_machine(name):
    for lang in LANGUAGES:
        text = formats.render([page(name, lang)], "text")
        assert max(map(len, text.splitlines())) <= 80
        assert not re.findall(r".*(?:[+−] [-−]\d|\*\*|\d\*[a-z]|\\[a-z]|[${]\w+[$}]_|\bNone\b).*", text)
    assert formats.render([page(name, "it")], "text", unicode=False).isascii()


@pytest.mark.parametrize("name", bundled())
def test_the_problem_is_stated_in_markup_that_is_all_understood(name):
    for lang in LANGUAGES:
        assert "\\" not in html.fragment(problem_page(solved(name)[0], Style(lang)))


@pytest.mark.parametrize("name", bundled())
def test_an_answer_pasted_from_latex_or_markdown_is_correct(name):
    exercise, work = solved(name)
    for lang, printed in (("en", markdown.formula), ("it", formula)):
        last = {step: prose.chain(work.steps[step], Style(lang))[-1][1] for step in exercise.points}
        answers = "\n".join(f"{step} = " + printed([box]).removeprefix("$$\n") for step, box in last.items())
        marks = mark_sheet([exercise], read_answers(answers)).marks
        assert len(marks) == len(last)
        assert [(mark.name, mark.given) for mark in marks if mark.verdict != "correct"] == []


def test_every_kind_of_picture_is_drawn():
    figures = [figure for name in bundled() for figure in solution_page(*solved(name), Style()).figures]
    assert {type(figure) for figure in figures} == {Plane, Graph, Discs}
    for at, figure in enumerate({figure.caption.key: figure for figure in figures}.values()):
        drawing = ElementTree.fromstring(plots.image(figure, Style(LANGUAGES[at % 2]), "svg"))
        assert len(list(drawing.iter("{http://www.w3.org/2000/svg}path"))) > 10


def test_notebooks_are_valid_and_hold_the_markdown():
    nbformat = pytest.importorskip("nbformat")
    notebook = nbformat.reads(formats.render(pages(), "ipynb"), 4)
    nbformat.validate(notebook)
    titles = [cell.source for cell in notebook.cells if cell.source.startswith("# ")]
    assert titles == [f"# {markdown.escape(one.title)}" for one in pages()]


def test_latex_compiles_and_nothing_overflows(pdflatex):
    _, log = pdflatex(formats.files(pages(), "latex", "main.tex"))
    assert re.findall(r"(?:Overfull|Missing character).*\n.*", log) == []


def test_pdf_keeps_within_the_margins(pdf_words):
    pytest.importorskip("typst")
    words = pdf_words(formats.render(pages(), "pdf"))
    assert [word for word, right in words if right > RIGHT_MARGIN + 0.1] == []
    assert [word for word, _ in words].count("Problema") >= len(bundled())


def test_html_opens_on_a_phone_and_fetches_nothing(browser):
    assert not re.search(r"<script|https?:|url\(|@import", formats.render(pages(), "html"))
    driver = browser(formats.render(in_alternate_languages(), "html"), 360)
    facts = "[document.documentElement.scrollWidth, performance.getEntriesByType('resource').length]"
    assert driver.execute_script(f"return {facts}") == [360, 0]
    heights = driver.execute_script("return [...document.querySelectorAll('mfrac')].map(f => f.clientHeight)")
    assert heights and min(heights) > 8
    assert driver.execute_script("return document.querySelectorAll('article').length") == len(bundled())
