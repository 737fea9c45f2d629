"""Reads text files, and writes output safely."""

import codecs
import os
import re
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from tutor.errors import FileError

MEGABYTE = 1_000_000
_USUAL = 16_384
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip
_PLAINLY_UTF8 = re.compile(rb"([\xc2\xc3\xce\xcf][\x80-\xbf]|\xe2[\x80-\x89][\x80-\xbf])")
"""Accented and Greek letters, and mathematical signs."""


def read_bytes(path: Path | str, limit: int = MEGABYTE) -> bytes:
    try:
        with open(path, "rb") as file:
            data = file.read(min(limit + 1, _USUAL))  # asking for all at once sets that much memory aside
            data += file.read(limit + 1 - len(data)) if len(data) == _USUAL else b""
    except FileNotFoundError:
        raise FileError("errors.no-file", file=str(path)) from None
    except (OSError, ValueError) as error:
        raise FileError("errors.cannot-read", file=str(path), cause=getattr(error, "strerror", error)) from None
    if len(data) > limit:
        raise FileError("errors.too-large", file=str(path), limit=limit // MEGABYTE)
    return data


def read_text(path: Path, limit: int = MEGABYTE) -> str:
    return decode(read_bytes(path, limit), str(path))


def decode(data: bytes, name: str) -> str:
    """By byte-order mark, else UTF-16 if every other byte is 0, else UTF-8, else Windows-1252. Lines end in \\n."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data:
        even, odd = data[0::2].count(0), data[1::2].count(0)
        encoding = ("utf-16-le" if odd > even else "utf-16-be") if abs(odd - even) > len(data) // 4 else None
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = "\0" if encoding else _legacy(data)
    if "\0" in text or text.startswith(("%PDF-", "{\\rtf")):
        raise FileError("errors.not-text", file=name)
    text = text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")
    if text.startswith("```") and text.rstrip().endswith("\n```"):  # copied from a chat or a README
        text = text[text.index("\n") : text.rindex("```")]
    return unicodedata.normalize("NFC", text)


def _legacy(data: bytes) -> str:
    """Windows-1252, in which what is plainly UTF-8 stays so: a file may have been through two editors."""
    pieces = _PLAINLY_UTF8.split(data)
    return "".join(piece.decode("utf-8" if at % 2 else "cp1252", "replace") for at, piece in enumerate(pieces))


def write_whole(path: Path, content: str | bytes, inputs: Iterable[Path] = ()) -> None:
    """Writes the file whole or not at all, and never over one of the inputs."""
    with writing(path, inputs) as file:
        file.write(content.encode(errors="replace") if isinstance(content, str) else content)


def refuse_inputs(outputs: Iterable[Path], inputs: Iterable[Path]) -> None:
    """Raises if one of the outputs is one of the inputs, under whatever name."""
    existing = {_identity(path): path for path in outputs if os.path.isfile(path)}
    for source in inputs if existing else ():
        if os.path.isfile(source) and _identity(source) in existing:
            raise FileError("errors.overwrites-input", file=str(existing[_identity(source)]))


def _identity(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_dev, status.st_ino


@contextmanager
def writing(path: Path, inputs: Iterable[Path] = ()) -> Iterator[BinaryIO]:
    """A file to write piece by piece, which takes its name only once it is whole."""
    refuse_inputs([path], inputs)
    draft = path.parent / f".{path.name[:50]}.{os.getpid()}.part"
    try:
        if path.is_char_device() or path.is_fifo():
            with open(path, "wb") as file:
                yield file
            return
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with open(draft, "wb") as file:
                yield file
            os.replace(draft, path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise FileError("errors.cannot-write", file=str(path), cause=error.strerror) from None
