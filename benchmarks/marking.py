"""Marking a class on one core, whole process included, beside a loop of `sympify` and `simplify`."""

import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

from benchmarks.harness import TUTOR, Result

PEER = """
import pathlib, sys
from sympy import Matrix, simplify, sympify

def answers(file):
    pairs = (line.split("=") for line in file.read_text().splitlines())
    return {name.strip(): Matrix([sympify(value)]) for name, value in pairs}

right = answers(pathlib.Path(sys.argv[2]))
for file in sorted(pathlib.Path(sys.argv[1]).iterdir()):
    print(file.stem, sum(simplify(value - right[name]).is_zero_matrix for name, value in answers(file).items()))
"""


def right_answers() -> dict[str, list[Fraction]]:
    import tutor

    steps = tutor.solve("exercise16").to_dict()["steps"]
    return {s["name"]: [Fraction(x) for x in s["value"].strip("[]").split(",")] for s in steps if s["asked"]}


def sheet(right: dict[str, list[Fraction]], draw: random.Random, wrong: float = 0.2) -> str:
    """Each answer is wrong by chance: half of those by a sign or a factor, the others by any small fraction."""
    lines = []
    for name, value in right.items():
        value = list(value)
        if draw.random() < wrong and draw.random() < 0.5:
            factor = draw.choice([-1, 2, Fraction(1, 2)])
            value = [factor * entry for entry in value]
        elif draw.random() < wrong / (2 - wrong):
            value[draw.randrange(len(value))] += Fraction(draw.choice([-1, 1]) * draw.randint(1, 9), draw.randint(1, 9))
        lines.append(f"{name} = {value[0] if len(value) == 1 else '(' + ', '.join(map(str, value)) + ')'}\n")
    return "".join(lines)


def write_class(folder: Path, size: int) -> Path:
    right, draw = right_answers(), random.Random(16)
    folder.mkdir()
    for number in range(size):
        (folder / f"student{number:05}.txt").write_text(sheet(right, draw))
    return folder


def on_one_core(*command: object) -> tuple[float, float]:
    """The seconds that a command takes, and the megabytes of its largest process."""
    pin = getattr(os, "sched_setaffinity", None)
    start = time.perf_counter()
    process = subprocess.Popen(
        list(map(str, command)),
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        preexec_fn=pin and (lambda: pin(0, {min(os.sched_getaffinity(0))})),
    )
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, process.args)
    return time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def measure() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        grade = TUTOR, "grade", "exercise16", "--jobs", 1, "-o", folder / "marks.csv"
        (folder / "right.txt").write_text(sheet(right_answers(), random.Random(0), wrong=0))
        thousand = write_class(folder / "thousand", 1_000)
        ours, _ = on_one_core(*grade, thousand)
        peer, _ = on_one_core(sys.executable, "-c", PEER, thousand, folder / "right.txt")
        yield Result("marking 1,000 sheets / `sympify` and `simplify`", ours, peer, 0.25)
        longer, memory = on_one_core(*grade, write_class(folder / "ten-thousand", 10_000))
        yield Result("marking 10,000 sheets / 1,000", longer, ours, 11)
        yield Result(
            "memory for 10,000 sheets, as twice the larger of its two processes / 300 MB", 2 * memory, 300, 1, "MB"
        )
