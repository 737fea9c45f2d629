"""A progress bar on standard error, if that is a terminal."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tutor.progress import WATCHER, Report

PATIENCE = 1.0
"""The seconds that a run to a tolerance goes on before it gets a bar."""
_WIDTH = 30
_PAUSE = 0.1


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """Gives a function of the number done and the number in all, which may grow, or be 0 where it is not known."""
    drawn: float | None = None
    is_terminal = sys.stderr.isatty()

    def show(done: int, total: int) -> None:
        nonlocal drawn
        if is_terminal and total != 1 and (drawn is None or time.monotonic() - drawn > _PAUSE):
            drawn = time.monotonic()
            bar = f"[{'#' * (_WIDTH * done // total):-<{_WIDTH}}] {done}/{total}" if total else done
            print(f"\r{label} {bar}\x1b[K", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if drawn is not None:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)


def watch_long_runs() -> None:
    WATCHER.set(_late_bar if sys.stderr is not None and sys.stderr.isatty() else None)


@contextmanager
def _late_bar() -> Iterator[Report]:
    due = time.monotonic() + PATIENCE
    with progress_bar("k") as show:
        yield lambda done, limit: show(done, limit) if time.monotonic() >= due else None
