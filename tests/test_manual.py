"""The manual's examples run, and its reference of the methods is the registry's.

`python tests/test_manual.py` writes docs/methods.md afresh.
"""

import doctest
import json
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import run

import tutor
from tutor.exercise import registry
from tutor.notation.plain import plain
from tutor.notation.reading import read
from tutor.render import reference

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
for_every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page):
    """Each fenced block's language, the file that it shows if any, and its text."""
    return re.findall(r"^```(\w*)(?: file=(\S+))?\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


def rows(page, header):
    tables = re.findall(rf"^{re.escape(header)}\n[-|]+\n((?:\|.*\n)+)", (ROOT / page).read_text("utf-8"), re.MULTILINE)
    return [re.findall(r"`([^`]*)`", line) for table in tables for line in table.splitlines()]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```console" in page.read_text("utf-8")], ids=lambda p: p.name
)
def test_commands_print_what_is_shown(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for language, file, text in blocks(page):
        if file:
            Path(file).parent.mkdir(parents=True, exist_ok=True)
            Path(file).write_text(text, "utf-8")
        for session in (
            re.split(r"^\$ ", text.replace("\\\n", " "), flags=re.MULTILINE)[1:] if language == "console" else ()
        ):
            command, *shown = session.splitlines()
            result = run(*shlex.split(command)[1:])
            assert result.exit_code == 0, (command, result.stderr)
            printed = iter(line.rstrip() for line in result.output.splitlines())
            assert [line for line in shown if line.strip() not in ("", "...") and line not in printed] == [], command


def test_the_python_session():
    (session,) = [text for language, _, text in blocks(ROOT / "docs/formats.md") if language == "pycon"]
    outcome = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(session, {}, "formats", None, 0))
    assert outcome.attempted and not outcome.failed


def test_the_tables_of_answers():
    spellings, verdicts = (
        rows("docs/marking.md", "| kind | typed | read as |"),
        rows("docs/marking.md", "| right value | answer | verdict |"),
    )
    assert spellings and verdicts
    assert [plain(read(typed, known=frozenset({"x", "x1", "x2"})).value) for typed, _ in spellings] == [
        v for _, v in spellings
    ]
    assert [tutor.check(right, answer).verdict for right, answer, _ in verdicts] == [
        verdict for *_, verdict in verdicts
    ]


def test_the_sample_method_needs_only_its_two_files(tmp_path):
    for folder in ("tutor", "exercises"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    for _, file, text in blocks(ROOT / "docs/adding-a-method.md"):
        (tmp_path / "tutor/methods/equations" / file).write_text(text, "utf-8")
    (tmp_path / "answers.txt").write_text("x_1 = 3\nx_2 = 11/6\nx_3 = 577/408")

    def printed(*words):
        command = [sys.executable, "-m", "tutor", *words]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout.decode()

    def steps(*words):
        return {step["name"]: step for step in json.loads(printed(*words, "--format", "json"))["steps"]}

    assert "Erone" in printed("methods", "--lang", "it")
    assert [(one["verdict"], one["mistake"]) for one in steps("grade", "heron", "answers.txt", "a=2").values()] == [
        ("incorrect", "mean-not-taken"),
        ("follow-through", None),
        ("correct", None),
    ]
    assert float(steps("solve", "heron", "a=2", "tolerance=1e-12")["x_final"]["value"]) == pytest.approx(2**0.5)


@for_every_page
def test_links_lead_somewhere(page):
    targets = re.findall(
        r"\]\((?!https?:)([^)#]+)", re.sub(r"```.*?```|`[^`]*`", "", page.read_text("utf-8"), flags=re.DOTALL)
    )
    assert [target for target in targets if not (page.parent / target).exists()] == []


def methods_page():
    """Inputs that most of a family shares are described once, under the family."""
    lines = [
        "# Methods",
        "",
        "`tutor methods NAME` prints this for one method. A step marked `*` is asked by default; `k` is an index.",
        "Every method also takes `arithmetic` (`exact` or `float`). See also the [conventions](conventions.md).",
    ]
    for family, names in registry.families().items():
        methods = [registry.find(name) for name in names]
        inputs = {m.name: [row for row in reference.input_rows(m, "en") if row[0] != "arithmetic"] for m in methods}
        every = [row for own in inputs.values() for row in own]
        shared = [
            row
            for row in dict.fromkeys(every)
            if every.count(row) >= 3 and every.count(row) == max(every.count(o) for o in every if o[0] == row[0])
        ]
        lines += ["", f"## {reference.family_title(family, 'en')}", *table("shared input", shared)]
        for method in methods:
            lines += [
                "",
                f"### `{method.name}`: {method.title.text()}",
                "",
                "```sh",
                reference.example_command(method),
                "```",
            ]
            if taken := [f"`{name}`" for name, text in inputs[method.name] if (name, text) in shared]:
                lines += ["", f"Shared inputs: {', '.join(taken)}."]
            lines += table("input", [row for row in inputs[method.name] if row not in shared])
            lines += table("step", reference.step_rows(method, "en"))
    return "\n".join(lines) + "\n"


def table(heading, entries):
    cells = [f"| `{name}` | {re.sub(r'([|<*_])', lambda m: chr(92) + m[0], text)} |" for name, text in entries]
    return ["", f"| {heading} | meaning |", "|---|---|", *cells] if cells else []


def test_the_reference_of_the_methods_is_current():
    assert (ROOT / "docs/methods.md").read_text("utf-8") == methods_page(), "run: python tests/test_manual.py"


if __name__ == "__main__":
    (ROOT / "docs/methods.md").write_text(methods_page(), "utf-8")
