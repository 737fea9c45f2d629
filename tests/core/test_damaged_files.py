"""Every reader, on files with random damage, gives a result or a refusal. TUTOR_FUZZ sets how many for each."""

import io
import os
import zipfile
from random import Random

import openpyxl
import pytest

import tutor
from tutor.classroom.roster import read_roster

COUNT = int(os.environ.get("TUTOR_FUZZ", 25))
SPLINTERS = [*(bytes([byte]) for byte in b"\0\n\r\t\"',;=[]{}#\\\xff\xe9"), b"\xff\xfe", b"1e999", b"nan", b"-", b"0"]


def workbook(rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    with zipfile.ZipFile(file) as archive:
        return {name: archive.read(name) for name in archive.namelist() if "docProps" not in name}


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data)
    return file.getvalue()


def damaged(data, draw):
    if isinstance(data, dict):
        name = draw.choice([name for name in data if "sheet" in name or ".txt" in name or "styles" in name])
        return damaged(zipped(data), draw) if draw.random() < 0.4 else zipped({**data, name: damaged(data[name], draw)})
    for _ in range(draw.randint(1, 3)):
        at, other = draw.randrange(len(data) + 1), draw.randrange(len(data) + 1)
        data = (
            data[:at]
            + draw.choice([b"", draw.choice(SPLINTERS), data[other : other + 9]])
            + data[at + draw.randint(0, 4) :]
        )
    return data


def grade(path):
    return tutor.grade("exercise16", path)


def fit(path):
    return tutor.solve("gauss-newton", model="a*t", variables="a", x0=1, data=str(path), tolerance=1e-6)


def system(path):
    return tutor.solve("conjugate-gradient", A=str(path), b=[1, 1], tolerance=1e-6)


EXERCISE = b'method = "derivatives"\nf = "x^2*y"\nat = [1, 0.5]\n[grading]\nask = ["f_at"]\npoints = { f_at = 2 }\n'
SAMPLES = {
    "answers.txt": (grade, "student = Student A\n[exercise16]\nα₀ = 1\nx_1 = (-1;\n 1)\n".encode()),
    "answers.toml": (grade, b'student = "Student A"\n[exercise16]\nalpha_0 = 1.0\nx_1 = [-1, "1"]\n'),
    "answers.json": (grade, b'{"student": "Student A", "exercise16": {"alpha_0": 1.0, "x_1": [-1, "1"]}}'),
    "answers.yaml": (grade, b"student: Student A\nalpha_0: 1\nx_1:\n  - -1\n  - 1\n"),
    "answers.csv": (grade, b'name;value\nalpha_1;0,2\nx_1;"(-1; 1)"\n'),
    "answers.xlsx": (grade, workbook([["name", "value"], ["alpha_1", 0.2], ["x_1", "(-1; 1)"]])),
    "answers.zip": (grade, {"answers.txt": b"alpha_0 = 1\nx_1 = (-1, 1)\n"}),
    "exercise.toml": (tutor.solve, EXERCISE),
    "assignment.toml": (
        tutor.solve,
        b'title = "T"\ntotal = 30\n[[exercise]]\nid = "a"\nuse = "descent1"\nweight = 2\n',
    ),
    "data.csv": (fit, b"Growth\nt;y\n1;2,5\n2;4\n3;6,5\n"),
    "data.xlsx": (fit, workbook([["t", "y"], [1, 2.5], [2, 4], [3, 6.5]])),
    "matrix.mtx": (system, b"%%MatrixMarket matrix coordinate real symmetric\n2 2 3\n1 1 2.0\n2 1 1\n2 2 3\n"),
    "roster.csv": (read_roster, b"name,id\nStudent A,1001\nStudent B,1002\n"),
    "roster.xlsx": (read_roster, workbook([["name", "id"], ["Student A", 1001], ["Student B", 1002]])),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_a_damaged_file_gives_a_result_or_a_refusal(name, tmp_path):
    reader, clean = SAMPLES[name]
    path, draw, outcomes = tmp_path / name, Random(name), []
    path.write_bytes(zipped(clean) if isinstance(clean, dict) else clean)
    assert str(reader(path))
    for _ in range(COUNT):
        path.write_bytes(data := damaged(clean, draw))
        try:
            str(reader(path))
        except tutor.TutorError as refusal:
            assert str(refusal)
        except BaseException as error:  # a panic in a compiled library is no Exception
            outcomes.append((repr(error)[:200], data[:200]))
    assert outcomes == []
