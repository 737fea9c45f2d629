"""Runs the application on waitress, and decides which Host headers are its own."""

import ipaddress
import logging
import socket
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from typing import Any
from urllib.parse import urlsplit

import waitress

from tutor.errors import TutorError
from tutor.web.app import MAX_REQUEST, create_app
from tutor.web.workers import SLOW_QUEUE, Workers

_THREADS = SLOW_QUEUE + 8


def host_check(listening_on: str, allowed: tuple[str, ...] = ()) -> Callable[[str], bool]:
    """A page of another site can reach us only under a name of its own, so numeric addresses are safe off loopback."""
    is_private = listening_on == "localhost" or _is_address(listening_on, loopback=True)
    names = {"localhost", listening_on, *allowed, *[socket.gethostname()] * (not is_private)}
    names = {name.lower() for name in names}

    def is_ours(header: str) -> bool:
        with suppress(ValueError):
            host = urlsplit(f"//{header}").hostname or ""
            return host in names or _is_address(host, loopback=is_private)
        return False

    return is_ours


def _is_address(host: str, loopback: bool) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback or not loopback
    except ValueError:
        return False


@contextmanager
def listening(host: str, port: int, allowed: tuple[str, ...], lang: str | None) -> Iterator[tuple[Any, int]]:
    """A server ready to `run()`, and its port."""
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    with closing(Workers()) as workers:
        try:
            listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
        except OSError as error:
            raise TutorError("web.cannot-listen", host=host, port=port, cause=error.strerror) from None
        app = create_app(workers, host_check(host, allowed), lang)
        server = waitress.create_server(
            app,
            sockets=[listener],
            threads=_THREADS,
            max_request_body_size=4 * MAX_REQUEST,
            inbuf_overflow=4 * MAX_REQUEST,
            connection_limit=500,
            ident="tutor",
        )
        with closing(server):
            yield server, listener.getsockname()[1]
