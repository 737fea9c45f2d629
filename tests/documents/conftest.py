"""Pages that are hard to set, and the programs that open documents."""

import re
import subprocess

import pytest
import sympy as sp
from support import program

from tutor.exercise.loading import load
from tutor.locale import Message
from tutor.notation.typeset import Style
from tutor.notation.values import Matrix, symbol
from tutor.render.documents.latexmath import SYMBOLS
from tutor.render.page import Page, Statement, solution_page
from tutor.worksheet import prose
from tutor.worksheet.records import Heading, Line, Math, Table
from tutor.worksheet.terms import term

TEXT = r"""<script>alert(1)</script> \input{secret} #panic("x") 50% a_b_c **d** [e](f) `g` &amp; ~h^i costs $5 or $6"""


@pytest.fixture(scope="session")
def awkward_text():
    return TEXT


@pytest.fixture(scope="session")
def awkward_page():
    """Text that looks like markup, wherever a user's text can stand."""
    exercise = load("descent1", {"title": TEXT, "statement": TEXT + "\n\nLet $\\alpha_1 = \\frac{1}{2}$."})
    page = solution_page(exercise, exercise.solve(), Style())
    page.blocks += [
        Heading(Message("common.text", text=TEXT)),
        Table([TEXT, "a | b"], [["[1]", "*"], ["- 1", TEXT]]),
        Statement(prose.statement(r"$\input{secret} \text{<script> #x % \end} \write18 # % & \$ \csname ` <b>$")),
        Statement(
            prose.statement(r"$x^2^3_1_2'' f'^2 {}^2 \frac{}{} \sqrt[3]{} (a] \{b |c \operatorname{a_b}^{} \left($")
        ),
        Statement(prose.statement(r"$\begin{pmatrix} 1 \\ [2] & * \end{pmatrix}^T$ and $ $, $\,$, $\left$, $é 中$")),
        Statement(["1. Perché è così? «Ελλάδα» Жук 中文 🙂 x² ≤ α₁ -- \x1b[31m ", " ".join(SYMBOLS)]),
        Statement([" ".join(map(chr, [*range(0xA0, 0x250), *range(0x2000, 0x20B0)]))]),
    ]
    return page


@pytest.fixture(scope="session")
def wide_page():
    """Mathematics that is wider than any page."""
    x, y = symbol("x1"), symbol("x2")
    hilbert = Matrix(12, 12, lambda i, j: sp.Rational(1, i + j + 1))
    floats, long = -hilbert.evalf() / 7, sp.expand((x / 3 - 2 * y + 1) ** 7)
    huge = sp.Rational(7**70, 11**56)
    sentence = "A remark of many words, which has to be folded to fit its column. " * 2
    blocks = [
        Line([Math("A"), term(hilbert), term(floats)]),
        Line([Math("B"), Math("{a} {a} {a}", a=hilbert[:6, :6])], remark=Message("common.text", text=", as wanted.")),
        Line([Math("v"), term(floats[:, 0]), term(Matrix([long, 1]))]),
        Line([Math("q"), term(long / (long + 1)), term(sp.sqrt(long)), term(long**3)]),
        Line([Math("r"), Math("{v}", v=Matrix([huge, -huge])), Math("{n}", n=sp.Integer(7**300))]),
        Statement(["Minimise ", prose.math(long, Style()), " given ", prose.math(floats[:3, :], Style()), "."]),
        Table([Math(f"c_{{{j}}}") for j in range(12)], floats.tolist()[:3]),
        Table([Math("k"), Math("x"), "remark"], [[k, floats[:, k], sentence] for k in range(3)]),
        Table([Math("k"), Math("k^2")], [[k, k * k] for k in range(70)]),
    ]
    return Page("Wide", blocks, Style("it"))


@pytest.fixture
def pdflatex(tmp_path):
    """Compiles main.tex among some files, and returns the PDF and the log."""

    def compile_files(files):
        for name, content in files.items():
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        command = [program("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "main.tex"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=600)
        log = (tmp_path / "main.log").read_text("latin-1")
        assert done.returncode == 0, log[-1500:]
        return (tmp_path / "main.pdf").read_bytes(), log

    return compile_files


@pytest.fixture(scope="session")
def pdf_words():
    """Each word of a PDF, with how far to the right it ends, in centimetres."""

    def read(pdf):
        from html import unescape

        done = subprocess.run([program("pdftotext"), "-bbox", "-", "-"], input=pdf, capture_output=True, check=True)
        found = re.findall(r'xMax="([\d.]+)"[^>]*>([^<]*)</word>', done.stdout.decode("utf-8", "replace"))
        return [(unescape(word), float(right) / 72 * 2.54) for right, word in found]

    return read


@pytest.fixture(scope="session")
def browser(visit, tmp_path_factory):
    """Opens HTML in headless Chromium at a given width, and returns the driver."""
    file = tmp_path_factory.mktemp("browser") / "page.html"

    def show(html, width):
        file.write_text(html, "utf-8")
        return visit(file.as_uri(), width)

    return show
