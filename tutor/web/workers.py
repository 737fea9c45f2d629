"""Worker processes, so that a heavy problem can be stopped and holds nobody else up.

A task first goes to the quick lane. If it overruns there, it and every later task on the same problem go to the slow
lane, which has a longer limit and a short queue.
"""

import multiprocessing
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Hashable
from contextlib import suppress
from typing import Any, TypeVar

from pebble import ProcessExpired, ProcessPool

from tutor.errors import TutorError

T = TypeVar("T")

QUICK_SECONDS = 3.0
SLOW_SECONDS = 45.0
SLOW_QUEUE = 8
MEMORY = 2 * 1024**3
_WORKERS = 2


class Overloaded(TutorError):
    """A request that was past the limits on effort, or that found the slow lane full."""


class Workers:
    def __init__(self, quick_seconds: float = QUICK_SECONDS, slow_seconds: float = SLOW_SECONDS) -> None:
        context: Any = multiprocessing.get_context("spawn" if sys.platform == "win32" else "forkserver")
        context.set_forkserver_preload(["tutor.web.tasks"])
        self._quick, self._slow = (ProcessPool(_WORKERS, initializer=_confine, context=context) for _ in range(2))
        self._seconds = quick_seconds, slow_seconds
        self._places = threading.BoundedSemaphore(SLOW_QUEUE)
        self._heavy: deque[int] = deque(maxlen=256)

    def quickly(self, task: Callable[..., T], problem: Hashable, *arguments: Any) -> T:
        if hash(problem) not in self._heavy:
            with suppress(TimeoutError, ProcessExpired):
                return self._quick.schedule(task, [problem, *arguments], timeout=self._seconds[0]).result()
            self._heavy.append(hash(problem))
        return self.slowly(task, problem, *arguments)

    def slowly(self, task: Callable[..., T], *arguments: Any) -> T:
        if not self._places.acquire(blocking=False):
            raise Overloaded("web.busy")
        try:
            return self._slow.schedule(task, list(arguments), timeout=self._seconds[1]).result()
        except (TimeoutError, ProcessExpired, MemoryError):
            raise Overloaded("web.too-heavy", seconds=round(self._seconds[1])) from None
        finally:
            self._places.release()

    def close(self) -> None:
        for pool in (self._quick, self._slow):
            pool.stop()
        for pool in (self._quick, self._slow):
            pool.join()


def _confine() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (MEMORY, MEMORY))
