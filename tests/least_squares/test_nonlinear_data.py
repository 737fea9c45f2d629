"""Tables of data as people save them. Every good one here holds y = 1.5 t + 0.25."""

import openpyxl
import pytest

import tutor
from tutor.exercise.loading import load


def fit(data, **more):
    inputs = {"model": "a*t + b", "x0": [0, 0], "tolerance": 1e-10} | more
    return list(tutor.solve("gauss-newton", data=data, **inputs)["x_final"])


def saved(folder, text, encoding="utf-8"):
    (path := folder / "data.csv").write_bytes(text.encode(encoding))
    return path


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("t,y\n0,0.25\n1,1.75\n2,3.25\n", "utf-8-sig"),
        ("Misure di velocità\r\n\r\nt (s);y [m];città\r\n0;0,25;Forlì\r\n\r\n1;1,75;\r\n2;3,25;x\r\n", "cp1252"),
        ("t\ty\n0\t0,25\n1\t1,75\n2\t3,25", "utf-16"),
        ("Date:,5 May\nt,Y\n0,.25\n1,1.75\n2,325e-2\n", "utf-8"),
    ],
)
def test_text_files(tmp_path, text, encoding):
    assert fit(saved(tmp_path, text, encoding)) == pytest.approx([1.5, 0.25])


def test_a_workbook_with_a_title_and_long_names(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Growth"], [], ["Time of day", "Mass (kg)"], [0, 0.25], [1, 1.75], [2, 3.25]):
        book.active.append(row)
    book.save(tmp_path / "data.xlsx")
    assert fit(tmp_path / "data.xlsx", model="a*Time_of_day + b", response="Mass") == pytest.approx([1.5, 0.25])


@pytest.mark.parametrize(
    "data", ["{t = [0, 1], y = [0.25, 1.75]}", "t;y\n0;0,25\n1;1,75", {"t": "(0, 1)", "y": ["1/4", "1,75"]}]
)
def test_tables_written_in_the_exercise(data):
    assert fit(data) == pytest.approx([1.5, 0.25])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Title\nt,y\n0,1\n\n1,n/a\n", r'row 5, column B \(y\): "n/a" is no number'),
        ("t,y\n0,1\n,2\n", r"row 3, column A \(t\): the cell is blank"),
        ("t;y\n0;1\n1;05-Jan\n", "is a date"),
        ("t,y\n0,1\n1,2,5\n", "row 3: there are more cells"),
        ("t;y\n0,5;950\n1;1.200\n", "thousands"),
        ("0,1\n1,2\n", "no names"),
        ("t,y,y\n0,1,2\n", "two columns are named y"),
        ("t,z\n0,1\n", "no column y"),
    ],
)
def test_a_bad_file_is_named_by_row_and_column(tmp_path, text, message):
    with pytest.raises(tutor.TutorError, match=message):
        fit(saved(tmp_path, text))


def test_a_file_is_looked_for_beside_the_exercise_and_then_here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (course := tmp_path / "course").mkdir()
    (course / "fit.toml").write_text('method = "gauss-newton"\nmodel = "a*t"\ndata = "data.csv"\nx0 = 0')
    saved(tmp_path, "t,y\n1,2\n")
    assert tutor.solve(course / "fit.toml")["x_1"][0] == 2
    saved(course, "t,y\n1,3\n")
    assert tutor.solve(course / "fit.toml")["x_1"][0] == 3


def test_no_file_is_read_where_files_are_forbidden(tmp_path):
    table = {"method": "gauss-newton", "model": "a*t", "data": str(saved(tmp_path, "t,y\n1,2\n")), "x0": 0}
    with pytest.raises(tutor.TutorError, match="Files cannot be read here"):
        load(table, files=False)
