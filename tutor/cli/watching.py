"""Shows the progress of a run to a tolerance, once it turns out to be long."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from tutor.cli.progress import progress_bar
from tutor.progress import WATCHER, Report

PATIENCE = 1.0
"""In seconds."""


def watch_long_runs() -> None:
    WATCHER.set(_late_bar if sys.stderr is not None and sys.stderr.isatty() else None)


@contextmanager
def _late_bar() -> Iterator[Report]:
    due = time.monotonic() + PATIENCE
    with progress_bar("k") as show:
        yield lambda done, limit: show(done, limit) if time.monotonic() >= due else None
