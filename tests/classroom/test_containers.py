import datetime
import json

import pytest
from support import run

import tutor

TWO = {"exercise": [{"id": "q1", "use": "e.toml"}, {"id": "q2", "use": "e.toml", "weight": 2}]}
SPELLINGS = {
    "a.txt": "d_0 = (-1, 1)\r\nα₁ = 0,2\r\nx^2 = (-0,8; 1,2)".encode("utf-16"),
    "b.txt": "# però\rd0 = (-1, 1)\ralpha1 = 1/5\rx2 = (-4/5, 6/5)".encode("cp1252"),
    "a.toml": '[e]\nd_0 = [\n -1,\n 1,\n]\nalpha_1 = 0.2\nx_2 = ["-0,8", "6/5"]\n',
    "b.toml": "d_0 = (-1, 1)\nalpha_1 = 1/5\nx_2 = [-4/5, 6/5]\n",
    "a.json": '\ufeff{"answers": {"d_0": [-1, 1], "alpha_1": 2e-1, "x_2": "(-4/5, 6/5)", "x_1": null}}',
    "b.json": '{\n"d_0": [-1, 1],\n"alpha_1": "1/5",\n"x_2": [-0.8, 1.2],\n}',
    "c.json": '```json\n// mine\n{"d_0": [-1, 1], "alpha_1": "1/5", "x_2": [-0.8, 1.2,],}\n```\n',
    "c.txt": "α₁ = 1/5\nd_0 = (−1, 1)\n".encode() + "x_2 = (-4/5, 6/5) # però".encode("cp1252"),
    "f.csv": 'value,step\n"(-1, 1)",d_0\n1/5,alpha_1\n"(-4/5, 6/5)",x_2\n',
    "a.yaml": "---\ne:\n  d_0:\n    - -1\n    - 1\n  alpha_1: '1/5'\n  x_2: [-0.8, 1.2]\n",
    "a.csv": 'name,value\nd_0,"(-1, 1)"\nalpha_1,1/5\nx_2,"(-4/5, 6/5)"\n',
    "b.csv": "Compito\n\npasso;valore;nota\nd_0;(-1; 1);facile\nalpha_1;0,2;\nx_2;(-0,8; 1,2);\n",
    "c.csv": "d_0,-1,1\nalpha_1,0,2\nx_2,(-0.8, 1.2)\n",
    "d.csv": 'd_0,alpha_1,x_2\n"(-1, 1)",0.2,(-0.8, 1.2)\n',
    "e.csv": "d_0 = (-1, 1)\nalpha_1 = 1/5\nx_2 = (-4/5, 6/5)\n",
    "a.html": "<p>d<sub>0</sub>&nbsp;= (-1, 1)<sup>T</sup><br>&alpha;<sub>1</sub> = 5<sup>-1</sup></p>"
    "<table><tr><td><p>x<sup>(2)</sup></p></td><td><p>\\((-4/5, 6/5)\\)</p></td></tr></table>",
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_every_container_earns_the_same_marks(desk, name):
    report = tutor.grade("e.toml", desk.write(name, SPELLINGS[name]))
    assert report.score == 3, report


@pytest.mark.parametrize(
    "rows",
    [
        [["My answers"], [], [None, "d_0", -1, 1], [None, "alpha_1", 0.2], [None, "x_2", -0.8], [None, None, 1.2]],
        [["d_0 = (-1, 1)"], ["alpha_1 = 1/5"], ["x_2 = (-4/5, 6/5)"]],
        [["exercise", "step", "answer"], ["e", "d_0", "(-1, 1)"], ["e", "alpha_1", "1/5"], ["e", "x_2", "[-.8 1.2]"]],
    ],
)
def test_workbooks(desk, rows):
    assert tutor.grade("e.toml", desk.write("a.xlsx", desk.workbook(rows))).score == 3


def test_a_cell_counts_with_the_digits_that_it_displays(desk):
    exercise = {
        "method": "steepest-descent",
        "f": "3x^2/2",
        "x0": [1],
        "iterations": 1,
        "grading": {"ask": ["alpha_0"]},
    }
    for number_format, score in (("0.00", 0), ("0.000", 1), ("General", 1), ("# ?/?", 1)):
        file = desk.write("a.xlsx", desk.workbook([["alpha_0", 1 / 3]], B1=number_format))
        assert tutor.grade(exercise, file).score == score


def test_a_fraction_turned_into_a_date_is_named(desk):
    desk.write("a.xlsx", desk.workbook([["alpha_1", datetime.date(2024, 1, 5)]]))
    desk.write("b.csv", "alpha_1;01/05/2024\n")
    desk.write("c.csv", "alpha_1,01-mag\n")
    desk.write("d.csv", "alpha_1,45296\n")
    reports = desk.grade("a.xlsx", "b.csv", "c.csv", "d.csv")
    assert [report["steps"][1]["verdict"] for report in reports] == ["unreadable"] * 3 + ["incorrect"]
    assert all("a date" in report["review"][0]["reason"] for report in reports)


def test_mappings_by_exercise_and_the_notebook(desk):
    report = tutor.grade(TWO, {"student": "A", "q1": {"alpha_1": 0.2}, "q2.d_0": [-1, 1], "q2": {"x_2": {"a": 1}}})
    assert (report.score, report.max_score, report.to_dict()["student"]) == (3, 9, "A")
    assert report.to_dict()["steps"][-1]["verdict"] == "unreadable"
    assert "\\alpha_{1}" in report._repr_markdown_()


def test_a_name_given_twice_in_json_is_not_settled_silently(desk):
    steps = tutor.grade("e.toml", '{"alpha_1": 1, "alpha_1": 0.2}').to_dict()["steps"]
    assert steps[1]["verdict"] == "unreadable"


def test_a_solution_in_json_is_an_answer_file(desk):
    assert tutor.grade("e.toml", json.dumps(tutor.solve("e.toml").to_dict())).score == 3


def test_class_tables(desk):
    rows = [
        ["Timestamp", "Cognome", "Nome", "Matricola", "[e] d_0", "alpha_1 (a number)", "e.x_2"],
        ["2024-03-01 10:00", "A", "Student", 1, "(-1; 1)", "0,2", "(-0,8; 1,2)"],
        ["2024-03-01 10:05", "B", "Student", 2, "(-1; 1)", "", "(9; 9)"],
    ]
    desk.write("form.csv", "Week 3\n" + "\n".join(";".join(f'"{cell}"' for cell in row) for row in rows))
    desk.write("in/form.xlsx", desk.workbook(rows))
    expected = [("Student A", 3, "marked"), ("Student B", 1, "marked")]
    assert desk.scores("form.csv") == desk.scores("in") == expected


def test_a_row_that_does_not_fit_its_header_is_for_review(desk):
    desk.write("form.csv", "student,alpha_1,d_0\nA,0,2,(-1; 1)\nB,0.2,(-1; 1)\n")
    assert [status for _, _, status in desk.scores("form.csv")] == ["review", "marked"]


def test_validate_reads_any_container_and_gives_no_verdict(desk):
    result = run("validate", "e.toml", desk.write("a.json", '{"d_0": [5, 5], "alpha_1": "1/"}'))
    assert "Read: 1. Blank: 1. Unreadable: 1." in result.stdout and "correct" not in result.stdout
    assert "only a person" in desk.refusal("validate", "e.toml", desk.write("a.pdf", "%PDF-"))
