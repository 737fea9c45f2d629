import json
import os
import pty
import subprocess
import sys
import time
from pathlib import Path

import openpyxl
import pytest
from support import run

from tutor.classroom import marker, pool
from tutor.files import archives

ROSTER = "name,id\nStudent A,001\nStudent B,2\nStudènt D'Ci,3\n"
forks = pytest.mark.skipif(sys.platform != "linux", reason="the workers must inherit the test's patch")


def test_moodle_archive(desk):
    files = {
        "Student A_71_assignsubmission_file_/a.txt": "student = Student B\n" + desk.right,
        "Student B_72_assignsubmission_file_one.txt": "d_0 = (-1, 1)",
        "Student B_72_assignsubmission_onlinetext/onlinetext.html": "<p>alpha_1 = 0,2</p>",
        "Student C_73_assignsubmission_file/scan.pdf": "%PDF-1.4",
        "Student D_74_assignsubmission_file/work.zip": desk.zip({"a.txt": desk.right, "photo.jpg": "..."}),
        "__MACOSX/Student A_71_assignsubmission_file_/._a.txt": "\0",
    }
    assert desk.scores(desk.write("m.zip", desk.zip(files)), status=1) == [
        ("Student A", 3, "marked"),
        ("Student B", 2, "marked"),
        ("Student C", None, "unread"),
        ("Student D", 3, "review"),
    ]


def test_canvas_archive_with_a_roster(desk):
    files = {
        "astudent_LATE_2_900_a.txt": desk.right,
        "dcistudnt_12_text.html": "<html><title>d_0 = 3</title><div>d_0 = (-1, 1)</div></html>",
        "nobody_1_902_a.txt": "student = Student B\n" + desk.right,
    }
    assert desk.scores(desk.write("c.zip", desk.zip(files)), "--roster", desk.write("r.csv", ROSTER)) == [
        ("Student A", 3, "marked"),
        ("Studènt D'Ci", 1, "marked"),
        ("nobody", 3, "unknown"),
        ("Student B", None, "absent"),
    ]


@pytest.mark.parametrize(
    "names",
    [
        ["A.txt", "B.txt"],
        ["class/A.txt", "class/B.txt"],
        ["A/answers.txt", "B/my work.txt"],
        ["A/part1.txt", "A/part2.txt", "B/e.txt"],
        ["A.txt", "A.pdf", "B.txt", ".DS_Store"],
    ],
)
def test_whose_files_are_in_a_folder(desk, names):
    for name in names:
        desk.write(f"in/{name}", desk.right)
    assert [(name, score) for name, score, _ in desk.scores("in")] == [("A", 3), ("B", 3)]


@pytest.mark.parametrize(
    "roster",
    [
        "Student A,1\nStudent B,2\n",
        "Class list\n\nMatricola;Cognome;Nome\n001;A;Student\n2;B;Student\n",
        "Student A\nStudent B\n",
        'Identifier,"Full name","Email address"\nParticipant 7,Student A,a@example.org\nParticipant 8,Student B,\n',
    ],
)
def test_rosters(desk, roster):
    desk.write("in/a_student.txt", desk.right)
    expected = [("Student A", 3, "marked"), ("Student B", None, "absent")]
    assert desk.scores("in", "--roster", desk.write("r.csv", roster)) == expected


def test_duplicates_namesakes_and_strangers(desk):
    desk.write("r.csv", ROSTER + "Student B,4\n")
    lines = ["student = a, STUDENT", "matricola = 1", "student = Student B", "student = Student B\nid = 4"]
    lines += ["student = Student A\nid = 3", "student = Studnet A"]
    for number, line in enumerate(lines):
        desk.write(f"in/f{number}.txt", f"{line}\n{desk.right}")
    reports = desk.grade("in", "--roster", "r.csv")
    statuses = ["duplicate", "duplicate", "unknown", "marked", "unknown", "unknown", "absent", "absent"]
    assert [report["status"] for report in reports] == statuses
    assert 'Did you mean "Student A"' in reports[5]["review"][0]["reason"]
    assert "rows 2 and 5" in desk.refusal("grade", "e.toml", "in", "--roster", desk.write("r.csv", ROSTER + "E,1\n"))


def test_the_review_list_comes_back_as_overrides(desk):
    desk.write("a.toml", 'total = 30\n[[exercise]]\nid = "q"\nuse = "e.toml"\n')
    desk.write("in/Student A.txt", desk.right.replace("1/5", "one fifth"))
    desk.write("in/Student B.pdf", "%PDF-")
    desk.write("in/who.txt", desk.right)
    command = "grade", "a.toml", "in", "--roster", desk.write("r.csv", ROSTER), "-o", "marks.csv"
    assert run(*command, "--review", "review.xlsx").exit_code == 1
    assert [row["score"] for row in desk.table("marks.csv")] == ["20", "", "30", ""]
    book = openpyxl.load_workbook("review.xlsx")
    book.active["E2"], book.active["G2"], book.active["E3"], book.active["A4"] = 0.5, "In figures!", 18, "Student D'Ci"
    book.save("decided.xlsx")
    assert run(*command, "--overrides", "decided.xlsx", "--feedback", "pages").exit_code == 0
    assert [(row["score"], row["status"]) for row in desk.table("marks.csv")] == [
        (score, "marked") for score in ("25", "18", "30")
    ]
    assert "In figures!" in Path("pages/Student-A-001.html").read_text("utf-8")


def test_overrides_that_do_not_apply_are_never_dropped_silently(desk):
    for name in ("A.txt", "B.txt", "old/A.txt", "old/B.txt"):
        desk.write(f"in/{name}", "d_0 = (-1, 1)\nalpha_1 = 3\nx_2 = (0, 9)")
    rows = "student;step;points;file\nA;α1;0,5;\nB;d_0;7;\nZ;d_0;1;\n;;ignore;old/A.txt\n;;ignore;old/B.txt\n"
    result = run("grade", "e.toml", "in", "--overrides", desk.write("o.csv", rows), "-o", "marks.csv")
    assert [(row["student"], row["score"]) for row in desk.table("marks.csv")] == [("A", "1.5"), ("B", "1")]
    assert "Row 3 of the overrides is not applied" in result.stderr and "Row 4 of the overrides" in result.stderr
    for row, cause in (("A,alfa_x,1", "no step"), ("A,d_0,lots", "points"), ("A,d_0,0,5", "more cells")):
        desk.write("o.csv", f"student,step,points\n{row}\n")
        assert cause in desk.refusal("grade", "e.toml", "in", "--overrides", "o.csv")


def test_moodle_worksheet_in_any_language(desk):
    header = "Kennung,Name,Status,Bewertung,Bestwertung,Änderbar,Geändert,Feedback als Kommentar\n"
    rows = "".join(f'Teilnehmer{n},Student {x},ok,,"10,00",Ja,-,\n' for n, x in ((7, "A"), (8, "A"), (9, "B")))
    desk.write("in/Student A_8_assignsubmission_file/a.txt", desk.right.replace("(-1, 1)", "(1, -1)"))
    desk.write("in/Student B_9_assignsubmission_file/a.txt", "see the photo")
    run("grade", "e.toml", "in", "--fill", desk.write("w.csv", header + rows), "-o", "filled.csv")
    filled = desk.table("filled.csv")
    assert [(row["Bewertung"], row["Geändert"]) for row in filled] == [("", "-"), ("6,67", "-"), ("", "-")]
    assert "uphill" in filled[1]["Feedback als Kommentar"]


def test_canvas_gradebook(desk):
    desk.write("in/astudent_11_5_a.txt", desk.right)
    desk.write("in/zstudent_99_6_a.txt", desk.right)
    for heading, possible, column, mark in (("e (31)", "12", "e (31)", "12"), ("Quiz (4)", "5", "e", "3")):
        text = (
            f'Student,ID,Section,{heading}\n    Points Possible,,,{possible}\n"A, Student",11,S,\n"B, Student",12,S,\n'
        )
        result = run("grade", "e.toml", "in", "--fill", desk.write("g.csv", text), "-o", "filled.csv")
        assert [row[column] for row in desk.table("filled.csv")] == [mark, mark, ""]
        assert "zstudent" in result.stderr


def test_names_stay_text(desk):
    names = ["=SUM(A1)", "../../x", "<script>alert(1)</script>", "CON", "\x1b[2J"]
    desk.write("in.zip", desk.zip({f"../{n}.txt": f"student = {name}\n{desk.right}" for n, name in enumerate(names)}))
    outputs = [
        run("grade", "e.toml", "in.zip", "-o", f"out/m.{kind}", "--feedback", "out/pages")
        for kind in ("csv", "xlsx", "html")
    ]
    assert desk.table("out/m.csv")[0]["student"] == "'=SUM(A1)"
    cell = openpyxl.load_workbook("out/m.xlsx").active["A2"]
    assert (cell.value, cell.data_type) == ("=SUM(A1)", "s")
    pages = list(Path().rglob("*.html"))
    assert len(pages) == 6 and not any("<script" in page.read_text("utf-8") for page in pages)
    assert sorted(os.listdir()) == ["e.toml", "in.zip", "out"]
    assert "\x1b" not in run("grade", "e.toml", "in.zip").stdout + outputs[0].stderr


def test_limits_and_damage_cost_only_the_one_submission(desk, monkeypatch):
    desk.write(
        "a.zip", desk.zip({"A.txt": desk.right, "B.txt": "1" * 1_000_001, "C.xlsx": "PK\3\4", "D.txt": bytes(64)})
    )
    assert [score for _, score, _ in desk.scores("a.zip", "gone.txt", status=1)] == [3, None, None, None, None]
    monkeypatch.setattr(archives, "MOST_UNPACKED", 1_000_000)
    assert "limit of 1 MB" in desk.grade("a.zip", status=1)[0]["warnings"][0]
    assert "damaged" in desk.grade(desk.write("b.zip", "PK"), status=1)[0]["warnings"][0]
    assert "no such file" in desk.refusal("grade", "e.toml", "gone.txt")


def test_an_input_is_never_written_over(desk):
    desk.write("in/A.txt", desk.right)
    for output in ("in/A.txt", "r.csv"):
        words = "grade", "e.toml", "in", "--roster", desk.write("r.csv", ROSTER), "-o", output
        assert "one of the inputs" in desk.refusal(*words)
    assert Path("in/A.txt").read_text() == desk.right


@forks
@pytest.mark.parametrize("others", [0, 120])
def test_a_submission_that_hangs_or_kills_its_worker_costs_only_itself(desk, monkeypatch, others):
    disasters = {"Hangs": lambda: time.sleep(600), "Kills": lambda: os._exit(9), "Swells": lambda: bytearray(3 << 30)}
    mark_sheet = marker.mark_sheet

    def risky(exercises, sheet):
        disasters.get(sheet.student, int)()
        return mark_sheet(exercises, sheet)

    monkeypatch.setattr(marker, "mark_sheet", risky)
    monkeypatch.setattr(pool, "BACKSTOP", 3)
    for name in (*disasters, *(f"Student {number}" for number in range(others))):
        desk.write(f"in/{name}.txt", desk.right)
    reports = desk.grade("in", status=1)
    reasons = {report["student"]: report["review"][0]["reason"] for report in reports if report["score"] != 3}
    assert list(reasons) == list(disasters) and len(reports) == others + 3
    assert "3 seconds" in reasons["Hangs"] and "stopped" in reasons["Kills"] and "memory" in reasons["Swells"]


def test_an_interruption_leaves_the_old_gradebook_whole(desk, monkeypatch):
    def interrupted(*_):
        yield "half"
        raise KeyboardInterrupt

    monkeypatch.setattr("tutor.render.teaching.marked.Presentation.whole", interrupted)
    desk.write("marks.json", "old")
    assert run("grade", "e.toml", desk.write("A.txt", desk.right), "-o", "marks.json").exit_code == 130
    assert Path("marks.json").read_text() == "old" and sorted(os.listdir()) == ["A.txt", "e.toml", "marks.json"]


def test_progress_on_a_terminal_with_workers_that_inherit_nothing(desk):
    files = [desk.write(name, desk.right) for name in ("A.txt", "B.txt")]
    script = "from tutor.classroom import pool; pool.INHERITS = False; from tutor.cli import run; run()"
    terminal, end = pty.openpty()
    command = [sys.executable, "-c", script, "grade", "e.toml", *files, "--format", "json", "--jobs", "1"]
    result = subprocess.run(command, stdout=subprocess.PIPE, stderr=end, check=True)
    assert [json.loads(line)["score"] for line in result.stdout.splitlines()] == [3, 3]
    assert b"Marking [###############---------------] 1/2" in os.read(terminal, 4000)
    os.close(terminal), os.close(end)
