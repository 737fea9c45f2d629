"""A progress bar on standard error, if that is a terminal."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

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
