import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pytest
from support import run, sheet_with_slip

import tutor
from tutor.exercise.loading import load, load_all
from tutor.notation.plain import plain

WEEK = """title = "Week 3"
total = 30
seed = 918273645
[[exercise]]
id = "fixed"
use = "e.toml"
weight = 2
[[exercise]]
id = "own"
generate = "steepest-descent"
grading.ask = ["g_0", "d_0", "alpha_0", "x_1"]
"""
ROSTER = "name,id\n" + "".join(f"Student {letter},{number}\n" for number, letter in enumerate("ABCDEF", 101))


@pytest.fixture
def week(desk):
    desk.write("week.toml", WEEK)
    desk.write("class.csv", ROSTER)
    return desk


def filled_in(template, student, slip=None):
    """The student's template with right answers, but for one slip in their own exercise that they follow through."""
    head, *sections = re.split(r"^(?=\[)", template, flags=re.MULTILINE)
    for exercise, section in zip(load_all("week.toml", {"student": student}), sections, strict=True):
        answers = {name: plain(exercise.reference.steps[name].value) for name in exercise.points}
        answers = sheet_with_slip(exercise, slip) if slip and exercise.id == "own" else answers
        head += re.sub(r"^(\w+) = $", lambda line: line[0] + answers[line[1]], section, flags=re.MULTILINE)
    return head


def test_a_whole_week(week):
    assert run("assign", "week.toml", "--roster", "class.csv", "--format", "text", "-o", "out").exit_code == 0
    handouts = {path: path.read_text("utf-8") for path in Path("out/students").rglob("*.txt")}
    assert len(handouts) == 12 and len(os.listdir("out/solutions")) == 6
    assert not any("918273645" in text or "Iteration 0" in text for text in handouts.values())
    assert len({text.partition("own:")[2] for path, text in handouts.items() if path.name == "sheet.txt"}) == 6

    def answers(letter, number, slip=None):
        return filled_in(handouts[Path(f"out/students/Student-{letter}-{number}/answers.txt")], number, slip)

    files = {
        "A": answers("A", 101),
        "B": answers("B", 102, "alpha_0").encode("utf-16"),
        "C": answers("C", 103).replace("d_0 = [-1, 1]", "d_0 = [1, -1]", 1),
        "D": answers("D", 104).partition("[own]")[0],
        "E": answers("A", 101).partition("[own]")[0],
    }
    packed = {f"Student {x}_{ord(x)}_assignsubmission_file/answers.txt": text for x, text in files.items()}
    week.write("moodle.zip", week.zip(packed))
    for jobs in (1, 3):
        result = run("grade", "week.toml", "moodle.zip", "--roster", "class.csv", "--jobs", jobs, "-o", f"{jobs}.csv")
        assert result.exit_code == 0 and "uphill" in result.stderr and "Absent (1)" in result.stderr
    assert Path("1.csv").read_bytes() == Path("3.csv").read_bytes()
    assert [(row["id"], row["score"], row["status"]) for row in week.table("1.csv")] == [
        ("101", "30", "marked"),
        ("102", "27", "marked"),
        ("103", "24", "marked"),
        ("104", "18", "marked"),
        ("105", "18", "review"),
        ("106", "", "absent"),
    ]
    assert tutor.grade("week.toml", files["A"]).score == 10


def test_a_variant_depends_only_on_seed_id_and_student(week):
    def problem(student, seed=1, id_="q", before=()):
        entries = [*before, {"id": id_, "generate": "steepest-descent"}]
        return load({"seed": seed, "exercise": entries}, {"student": student, "id": id_}).source

    assert problem("007") == problem(7, before=[{"id": "p", "use": "exercise16"}])
    assert problem("Student  A") == problem("student a")
    assert problem(7) not in (problem(8), problem(7, seed=2), problem(7, id_="r"))
    assert problem(7) == load(tutor.generate("steepest-descent", seed="1\0q\0" + "7")).source


def test_an_assignment_is_accepted_wherever_an_exercise_is(week):
    assert len(run("solve", "week.toml", "--format", "json").stdout.splitlines()) == 2
    assert "[own]" in run("template", "week.toml").stdout
    assert "x_5" in tutor.solve("week.toml", id="fixed", iterations=5)
    assert "id=" in week.refusal("solve", "week.toml", "iterations=5")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("total", "totl", 'Did you mean "total"'),
        ("30", "-3", "total"),
        ('"own"', '"Fixed"', "Two exercises"),
        ('id = "own"', "", "number 2 needs an id"),
        ("weight = 2", 'generate = "kkt"', "exactly one"),
        ("weight", "wieght", "week.toml [fixed]"),
        ("e.toml", "week.toml", "itself an assignment"),
        ("steepest-", "stepest-", "steepest-descent"),
        ("918273645", "1.5", "seed"),
    ],
)
def test_a_bad_assignment_is_refused_by_name(desk, old, new, cause):
    assert cause in desk.refusal("assign", desk.write("week.toml", WEEK.replace(old, new)))
    assert not Path("week").exists()


def test_generate(desk):
    one = tomllib.loads(run("generate", "steepest-descent", "--seed", 7, "--size", 3).stdout)
    assert one == tutor.generate("steepest-descent", seed=7, size=3)
    run("generate", "steepest-descent", "--count", 4, "-o", "drill.toml")
    assert len({str(exercise.source) for exercise in load_all("drill.toml")}) == 4
    command = Path("drill.toml").read_text().splitlines()[0].split()[2:]
    assert run(*command).stdout == Path("drill.toml").read_text()


def test_question_bank(week):
    week.write("e.toml", 'statement = "<b>{1:NUMERICAL:=7} \\\\(x"\n' + week.short)
    quiz = ElementTree.fromstring(run("assign", "week.toml", "--format", "moodle", "--count", 3).stdout_bytes)
    assert [question.get("type") for question in quiz] == ["category", "cloze", "category", *["cloze"] * 3]
    assert quiz[0].findtext("category/text") == "$course$/Week 3/fixed"
    text = quiz[1].findtext("questiontext/text")
    gaps = [tuple(map(float, gap)) for gap in re.findall(r"\{(\d+):NUMERICAL:=(.*?):(.*?)\}", text)]
    assert gaps == [(1, -1, 0.01), (1, 1, 0.01), (2, 0.2, 0.001), (1, -0.8, 0.001), (1, 1.2, 0.01)]
    assert "<b>" not in text and "\\(x" not in text and "{1:NUMERICAL:=7" not in text
    assert "leaves out phi" in run("assign", "descent1", "-o", "bank.xml").stderr


@pytest.mark.skipif(not shutil.which("bash"), reason="the autograder is a bash script")
def test_the_autograder_runs_on_its_own(week):
    run("assign", "week.toml", "--roster", "class.csv", "-o", "bundle.zip")
    with zipfile.ZipFile("bundle.zip") as bundle:
        assert bundle.getinfo("run_autograder").external_attr >> 16 & 0o111
        assert b"pebble==" in bundle.read("requirements.txt")
        bundle.extractall("autograder/source")
    subprocess.run(["bash", "-n", "autograder/source/setup.sh"], check=True)
    shutil.copy("autograder/source/run_autograder", "autograder")
    week.write("autograder/source/venv/bin/python", f'#!/bin/sh\nexec "{sys.executable}" "$@"\n').chmod(0o755)
    week.write("autograder/submission_metadata.json", json.dumps({"users": [{"name": "B, S.", "sid": "102"}]}))
    answers = filled_in(run("template", "week.toml").stdout, 102, "alpha_0")
    os.remove("e.toml")
    for name, content, score in (("scan.pdf", "%PDF-", 0), ("answers.txt", answers, 27)):
        week.write(f"autograder/submission/{name}", content)
        subprocess.run(["bash", "autograder/run_autograder"], check=True, capture_output=True)
        results = json.loads(Path("autograder/results/results.json").read_text("utf-8"))
        assert results["score"] == score == sum(test["score"] for test in results["tests"])
        assert "only a person" in results["output"]
