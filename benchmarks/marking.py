"""Marking a class on one core, whole process included, beside a loop of `sympify` and `simplify`."""

import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import sympy as sp

import tutor
from benchmarks.harness import TUTOR, Result, race
from tutor.notation.plain import plain
from tutor.notation.values import Matrix, entries, is_matrix

PEER = """
import pathlib, sys
from sympy import Matrix, simplify, sympify

def answers(file):
    pairs = (line.split("=") for line in file.read_text().splitlines())
    return {name.strip(): Matrix([sympify(value)] if "[" not in value else sympify(value)) for name, value in pairs}

right = answers(pathlib.Path(sys.argv[2]))
for file in sorted(pathlib.Path(sys.argv[1]).iterdir()):
    print(file.stem, [simplify(value - right[name]).is_zero_matrix for name, value in answers(file).items()])
"""


def right_answers(every_step: bool = False) -> dict[str, Any]:
    solution = tutor.solve("exercise16")
    names = [
        step["name"] for step in solution.to_dict()["steps"] if step["asked"] or (every_step and step["name"] != "x_0")
    ]
    return {name: solution[name] for name in names}


def sheet(right: dict[str, Any], draw: random.Random, wrong: float = 0.2) -> str:
    """Each answer is wrong by chance: half of those by a sign or a factor, the others by any small fraction."""
    lines = []
    for name, value in right.items():
        if draw.random() < wrong:
            scalars = entries(value)
            if draw.random() < 0.5 and any(scalars):
                factor = draw.choice([-1, 2, sp.S.Half])
                scalars = [factor * entry for entry in scalars]
            else:
                scalars[draw.randrange(len(scalars))] += sp.Rational(
                    draw.choice([-1, 1]) * draw.randint(1, 9), draw.randint(1, 9)
                )
            value = Matrix(*value.shape, scalars) if is_matrix(value) else scalars[0]
        lines.append(f"{name} = {plain(value)}\n")
    return "".join(lines)


def write_class(folder: Path, size: int, right: dict[str, Any]) -> Path:
    draw = random.Random(16)
    folder.mkdir()
    for number in range(size):
        (folder / f"student{number:05}.txt").write_text(sheet(right, draw))
    return folder


def on_one_core(*command: object) -> tuple[float, float]:
    """The seconds that a command takes, and the most megabytes that it and its workers hold together. Linux only."""
    start, peak = time.perf_counter(), 0.0
    process = subprocess.Popen(
        list(map(str, command)),
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: os.sched_setaffinity(0, {min(os.sched_getaffinity(0))}),
    )
    while process.poll() is None:
        with suppress(OSError):
            peak = max(peak, _resident(process.pid))
        time.sleep(0.01)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, process.args)
    return time.perf_counter() - start, peak


def _resident(pid: int) -> float:
    children = (child for file in Path(f"/proc/{pid}/task").glob("*/children") for child in file.read_text().split())
    pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e6 + sum(_resident(int(child)) for child in children)


def measure() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        grade = TUTOR, "grade", "exercise16", "--jobs", 1, "-o", folder / "marks.csv"
        for right in (right_answers(every_step=True), right_answers()):
            (folder / "right.txt").write_text(sheet(right, random.Random(0), wrong=0))
            thousand = write_class(folder / f"{len(right)} answers", 1_000, right)
            ours, peer = race(
                lambda: on_one_core(*grade, thousand, "grading.ask=" + " ".join(right)),
                lambda: on_one_core(sys.executable, "-c", PEER, thousand, folder / "right.txt"),
                rounds=3,
            )
            yield Result(f"marking 1,000 sheets of {len(right)} answers / `sympify` and `simplify`", ours, peer, 0.25)
        longer, memory = on_one_core(*grade, write_class(folder / "ten thousand", 10_000, right))
        yield Result("marking 10,000 sheets / 1,000", longer, ours, 11)
        yield Result("memory for 10,000 sheets, all processes / 300 MB", memory, 300, 1, "MB")
