"""Marks submissions in worker processes, so that one which hangs, fills the memory or crashes costs only itself."""

import contextlib
import gc
import multiprocessing
import os
import signal
import sys
import traceback
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from itertools import islice

from pebble import CONSTS, ProcessExpired, ProcessPool

from tutor.answers.tabular import ClassTable
from tutor.classroom.marker import Marker
from tutor.classroom.results import Result
from tutor.classroom.submissions import Submission
from tutor.errors import TutorError, excerpt
from tutor.locale import Message

BACKSTOP = 60.0
"""Seconds for each exercise of a submission. Effort is bounded by counting work; this is for what escapes that."""
MEMORY = 2 << 30
"""Bytes that a worker may take beyond what it starts with."""
INHERITS = sys.platform == "linux"
"""Whether workers are forked, which spares each the import of SymPy."""
_BATCH = 20
_BATCH_BYTES = 100_000

Task = tuple[tuple[int, int], Submission]
"""A submission's place in the output, and the submission."""

_marker: Marker


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Workers:
    """`recipe` makes the marker again in a worker that does not inherit it."""

    def __init__(self, marker: Marker, recipe: Callable[[], Marker], jobs: int) -> None:
        self.marker = marker
        self.jobs = jobs
        self.seconds = BACKSTOP * len(marker.assignment.parts)
        CONSTS.sleep_unit = 0.02  # how often the pool's threads look up, and so how long it takes to close
        context = multiprocessing.get_context("fork" if INHERITS else "spawn")
        self.pool = ProcessPool(jobs, 0, _start, [(lambda: marker) if INHERITS else recipe], context)

    def close(self) -> None:
        self.pool.stop()
        self.pool.join()

    def mark(self, tasks: Iterable[Task], batched: bool) -> Iterator[tuple[Task, Result | None]]:
        """Results as they come; None for a class table. A batch that fails is tried again one by one."""
        batches = _batches(iter(tasks), _BATCH if batched else 1)
        again: deque[list[Task]] = deque()
        running: dict[Future, list[Task]] = {}
        while True:
            while len(running) < 3 * self.jobs and (batch := again.popleft() if again else next(batches, None)):
                running[self.pool.schedule(_mark, [[one for _, one in batch]], timeout=self.seconds)] = batch
            if not running:
                return
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                batch = running.pop(future)
                if (error := future.exception()) is None:
                    yield from zip(batch, future.result(), strict=True)
                elif len(batch) > 1:
                    again.extend([task] for task in batch)
                else:
                    yield batch[0], self.marker.unread(batch[0][1], self._cause(error))

    def _cause(self, error: BaseException) -> Message:
        if isinstance(error, TimeoutError):
            return Message("classroom.review.timeout", seconds=f"{self.seconds:g}")
        if isinstance(error, MemoryError | ProcessExpired):
            return Message("classroom.review.memory" if isinstance(error, MemoryError) else "classroom.review.crash")
        if isinstance(error, TutorError):
            return error.message
        return Message("errors.internal", cause=f"{type(error).__name__}: {excerpt(str(error), 200)}")


def _batches(tasks: Iterator[Task], most: int) -> Iterator[list[Task]]:
    """Small submissions travel together, since sending one costs as much as marking it."""
    while True:
        batch, size = [], 0
        for order, submission in islice(tasks, most):
            batch.append((order, loaded := submission.loaded()))
            size += sum(len(content) for _, content in loaded.contents if isinstance(content, bytes))
            if size > _BATCH_BYTES:
                break
        if not batch:
            return
        yield batch


def _start(recipe: Callable[[], Marker]) -> None:
    global _marker
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    _marker = recipe()
    gc.freeze()  # SymPy's own objects are never garbage, and looking through them would copy their pages
    with contextlib.suppress(ImportError, OSError, ValueError):  # only Linux has all of this
        import resource

        with open("/proc/self/statm") as file:
            limit = int(file.read().split()[0]) * resource.getpagesize() + MEMORY
        soft, hard = resource.getrlimit(resource.RLIMIT_AS)
        resource.setrlimit(resource.RLIMIT_AS, (limit if soft < 0 else min(soft, limit), hard))


def _mark(batch: list[Submission]) -> list[Result | None]:
    return [_mark_one(submission) for submission in batch]


def _mark_one(submission: Submission) -> Result | None:
    try:
        return _marker.mark(submission)
    except ClassTable:
        return None
    except Exception:
        if os.environ.get("TUTOR_DEBUG"):
            traceback.print_exc()
        raise
