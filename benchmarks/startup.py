"""Whole commands beside a bare import of SymPy."""

import sys
from collections.abc import Iterator

from benchmarks.harness import TUTOR, Result, process, race


def measure() -> Iterator[Result]:
    commands = [sys.executable, "-c", "import sympy"], [TUTOR, "solve", "exercise16"], [TUTOR, "--help"]
    sympy, solve, usage = race(*map(process, commands), rounds=11)
    yield Result("`tutor solve exercise16` / importing SymPy", solve, sympy, 1.3)
    yield Result("`tutor --help` / importing SymPy", usage, sympy, 0.35)
