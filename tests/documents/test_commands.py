import json
import re
import subprocess
import sys

import pytest
from support import run

import tutor

STARTS = {
    "txt": b"A direction", "md": b"# A direction", "tex": b"\\documentclass", "HTML": b"<!DOCTYPE", "pdf": b"%PDF",
    "ipynb": b'{\n "cells"',
}  # fmt: skip


@pytest.mark.parametrize("command", ["solve", "show"])
@pytest.mark.parametrize("ending", STARTS)
def test_the_ending_chooses_the_format(command, ending, tmp_path):
    if ending == "pdf":
        pytest.importorskip("typst")
    file = tmp_path / f"out.{ending}"
    assert run(command, "descent1", "-o", file).exit_code == 0
    assert file.read_bytes().startswith(STARTS[ending])


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["exercise16", "-o", "out.docx"], ".md, .tex"),
        (["exercise16", "--plot", "out.gif"], ".png, .svg, .pdf"),
        (["exercise16", "--plot", "out.pdf", "-o", "out.pdf"], "both name"),
        (
            ["derivatives", "f=x*y*z", "--plot", "out.png", "-o", "out.md"],
            "no picture",
        ),
    ],
)
def test_a_refusal_names_the_cause_and_writes_nothing(words, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = run("solve", *words)
    assert (result.exit_code, cause in result.stderr, list(tmp_path.iterdir())) == (2, True, [])


def test_pdf_without_typst_says_how_to_install_it(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "typst", None)
    result = run("solve", "exercise16", "-o", tmp_path / "out.pdf", "--plot", tmp_path / "out.png")
    assert (result.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert 'pip install ".[pdf]"' in result.stderr


def test_pictures_lie_beside_markdown(tmp_path):
    run("solve", "exercise16", "-o", tmp_path / "my (1st) sheet.md")
    names = re.findall(r"!\[\]\(([\w.-]+)\)", (tmp_path / "my (1st) sheet.md").read_text("utf-8"))
    assert names and all((tmp_path / name).read_bytes().startswith(b"\x89PNG") for name in names)
    assert "![" not in run("solve", "exercise16", "--format", "markdown").stdout


def test_latex_compiles_with_its_pictures_and_without_them(tmp_path, pdflatex):
    run("solve", "exercise16", "-o", tmp_path / "main.tex")
    assert "<use main-figure-1.pdf>" in pdflatex({})[1]
    (tmp_path / "main-figure-1.pdf").unlink()
    assert "<use main-figure-1.pdf>" not in pdflatex({})[1]


def test_pictures_are_inside_html_and_notebooks(browser):
    driver = browser(run("solve", "exercise16", "--format", "html").stdout, 800)
    assert driver.execute_script("return document.images[0].naturalWidth") > 0
    cells = json.loads(run("solve", "exercise16", "--format", "ipynb").stdout)["cells"]
    cell = next(cell for cell in cells if "attachments" in cell)
    assert all(f"(attachment:{name})" in "".join(cell["source"]) for name in cell["attachments"])


def test_a_pdf_has_its_picture_and_is_the_same_every_time(pdf_words):
    pytest.importorskip("typst")
    first, second = (run("solve", "exercise16", "--format", "pdf").stdout_bytes for _ in range(2))
    assert first == second
    assert "Level curves of" in " ".join(word for word, _ in pdf_words(first))


def test_the_picture_of_a_problem_has_no_iterates(tmp_path):
    for command in ("solve", "show"):
        assert run(command, "exercise16", "--plot", tmp_path / f"{command}.svg").exit_code == 0
    assert "<!-- iterates -->" in (tmp_path / "solve.svg").read_text("utf-8")
    assert "iterates" not in (tmp_path / "show.svg").read_text("utf-8")


def test_decimals_follow_results_and_leave_the_problem_exact():
    text = run("solve", "exercise16", "x0=(1/3, 0)", "--decimals", 2, "--lang", "it").stdout
    assert "(1/3, 0) ≈ (0,33; 0)" in text
    assert not re.search(r"= \(?−?\d+,\d", text)


def test_a_solution_displays_as_mathematics_in_a_notebook():
    assert r"= \frac{1}{5}$" in tutor.solve("exercise16")._repr_markdown_()


def test_a_text_solution_loads_no_other_printer():
    script = "import sys; from tutor.cli import main; main(['solve', 'exercise16'], standalone_mode=False)"
    done = subprocess.run([sys.executable, "-c", script + "; print(*sys.modules)"], capture_output=True, check=True)
    loaded = set(done.stdout.splitlines()[-1].decode().split())
    assert "tutor.render.documents.text" in loaded
    assert not loaded & {"matplotlib", "typst", "tutor.render.documents.writer", "tutor.render.plots"}
