"""Keeps the students' documents on disk until all is known, so that memory does not grow with the class."""

import sys
import tempfile

from tutor.classroom.results import Result


class DocumentStore:
    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(1_000_000)  # noqa: SIM115 - closed by close()
        self._places: dict[tuple[tuple[int, int], str], tuple[int, int]] = {}

    def put(self, result: Result) -> None:
        for kind, text in result.documents.items():
            start = self._file.seek(0, 2)
            self._places[result.order, sys.intern(kind)] = start, self._file.write(text.encode(errors="replace"))
        result.documents = {}

    def get(self, result: Result, kind: str) -> str | None:
        if (result.order, kind) not in self._places:
            return None
        start, length = self._places[result.order, kind]
        self._file.seek(start)
        return self._file.read(length).decode()

    def close(self) -> None:
        self._file.close()
