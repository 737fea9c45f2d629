"""What every benchmark shares. A benchmark is a module here with a function `measure()` that yields `Result`s."""

import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

TUTOR = str(Path(sys.executable).with_name("tutor"))


@dataclass(frozen=True)
class Result:
    """`ours / peer` should be at most `target`; with no target the ratio is only reported."""

    name: str
    ours: float
    peer: float
    target: float | None
    unit: str = "s"

    @property
    def holds(self) -> bool:
        return self.target is None or self.ours <= self.target * self.peer


def seconds(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def race(*actions: Callable[[], object], rounds: int = 5) -> list[float]:
    """The best time of each action. They take turns, so that a busy machine slows all alike."""
    times = [[seconds(action) for action in actions] for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]


def process(command: Sequence[str]) -> Callable[[], object]:
    return lambda: subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
