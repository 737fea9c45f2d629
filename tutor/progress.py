"""The hook through which a run to a tolerance says how far it is. Whoever owns the terminal sets it."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from contextvars import ContextVar

Report = Callable[[int, int], None]
"""Is told the iterations done, and their limit."""

WATCHER: ContextVar[Callable[[], AbstractContextManager[Report]] | None] = ContextVar("watcher", default=None)
