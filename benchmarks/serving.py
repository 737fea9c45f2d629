"""Thirty students at once, on loopback, beside the server's plainest page (the index, which it keeps ready-made)."""

import json
import statistics
import subprocess
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlencode, urlsplit

import tutor
from benchmarks.harness import TUTOR, Result

STUDENTS = 30
ROUNDS = 3

Request = tuple[str, str, str | None]


def _session(student: int) -> list[Request]:
    """exercise16 from start to finish, with a wrong try of the student's own at every third step."""
    moves: list[str] = []
    for at, step in enumerate(step for step in tutor.solve("exercise16").to_dict()["steps"] if step["asked"]):
        moves += [f"a{student + 2}/{at + 3}*({step['value']})/7"] * (at % 3 == 0) + ["a" + step["value"]]
    bodies = (urlencode({"moves": json.dumps(moves[: count + 1])}) for count in range(len(moves)))
    return [("POST", "/en/exercise16/practice", body) for body in bodies]


def _load(port: int, requests: Callable[[int], list[Request]]) -> tuple[float, int]:
    """The 95th percentile in milliseconds, and the number of failed requests. Nobody pauses to think."""

    def student(script: list[Request]) -> list[tuple[float, bool]]:
        timed = []
        with closing(HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
            for method, path, body in script:
                start = time.perf_counter()
                connection.request(method, path, body, {"Content-Type": "application/x-www-form-urlencoded"})
                response = connection.getresponse()
                response.read()
                timed.append((1000 * (time.perf_counter() - start), response.status != 200))
        return timed

    scripts = [
        [request for turn in range(ROUNDS) for request in requests(n + STUDENTS * turn)] for n in range(STUDENTS)
    ]
    with ThreadPoolExecutor(STUDENTS) as pool:
        results = [result for timed in pool.map(student, scripts) for result in timed]
    return statistics.quantiles([took for took, _ in results], n=20)[-1], sum(failed for _, failed in results)


def measure() -> Iterator[Result]:
    with subprocess.Popen([TUTOR, "serve", "--port", "0"], stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            port = urlsplit(next(word for word in server.stdout.readline().split() if "://" in word)).port or 0
            _load(port, lambda n: [("GET", "/en/", None), ("GET", "/en/exercise16/practice", None)])
            plain, _ = _load(port, lambda n: [("GET", "/en/", None)] * 12)
            checking, failed = _load(port, _session)
        finally:
            server.terminate()
    name = f"checking a step, 95th percentile with {STUDENTS} students / the plainest page ({failed} requests failed)"
    yield Result(name, checking, plain, 0 if failed else 10, "ms")
