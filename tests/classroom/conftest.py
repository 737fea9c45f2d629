import csv
import io
import json
import zipfile
from pathlib import Path

import openpyxl
import pytest
from support import run


class Desk:
    """A folder to work in, with short ways to put files there and to mark them."""

    short = 'method = "steepest-descent"\nminimize = "x1 - x2 + 2x1^2 + 2x1x2 + x2^2"\nx0 = [0, 0]\niterations = 2\n'
    short += '[grading]\nask = ["d_0", "alpha_1", "x_2"]\n'
    right = "d_0 = (-1, 1)\nalpha_1 = 1/5\nx_2 = (-4/5, 6/5)\n"
    """Full marks, 3 of 3, for e.toml."""

    def write(self, name, content):
        path = Path(name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def zip(self, files):
        with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in files.items():
                archive.writestr(name, content)
        return packed.getvalue()

    def workbook(self, rows, **formats):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        for cell, number_format in formats.items():
            book.active[cell].number_format = number_format
        book.save(file := io.BytesIO())
        return file.getvalue()

    def table(self, name, delimiter=","):
        return list(csv.DictReader(io.StringIO(Path(name).read_text("utf-8-sig")), delimiter=delimiter))

    def grade(self, *words, exercise="e.toml", status=0):
        result = run("grade", exercise, *words, "--format", "json", "--jobs", 1)
        assert result.exit_code == status, result.stderr
        return [json.loads(line) for line in result.stdout.splitlines()]

    def scores(self, *words, **options):
        return [(one["student"], one["score"], one["status"]) for one in self.grade(*words, **options)]

    def refusal(self, *words):
        result = run(*words)
        assert result.exit_code == 2 and "fault of its own" not in result.stderr, result.stderr
        return result.stderr


@pytest.fixture
def desk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("TUTOR_DEBUG", raising=False)
    Desk().write("e.toml", Desk.short)
    return Desk()
