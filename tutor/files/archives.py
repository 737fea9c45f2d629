"""The files in a folder or a zip archive, listed without being read. An archive is bounded and never extracted."""

import contextlib
import io
import os
import re
import zipfile
import zlib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from tutor.errors import FileError, excerpt
from tutor.files.text import MEGABYTE, read_bytes

MOST_FILES = 100_000
MOST_UNPACKED = 1_000 * MEGABYTE
_LITTER = re.compile(r"\.(?!\.?$).*|~\$.*|.*~|__MACOSX|Thumbs\.db|desktop\.ini", re.IGNORECASE | re.DOTALL)
"""What operating systems and editors leave lying about."""


class Member(NamedTuple):
    """`parts` is its path within the folder or archive. `read(limit)` gives its bytes, or raises `FileError`."""

    parts: tuple[str, ...]
    read: Callable[[int], bytes]
    path: str | None = None
    """Where it lies on disk, unless it is in an archive."""


def on_disk(parts: tuple[str, ...], path: str) -> Member:
    return Member(parts, partial(read_bytes, path), path)


def folder_members(folder: Path) -> list[Member]:
    """In order of name. A folder that cannot be listed is a member that cannot be read."""
    members: list[Member] = []

    def unlisted(error: OSError) -> None:
        members.append(on_disk(Path(error.filename).relative_to(folder).parts or (folder.name,), error.filename))

    for root, folders, files in os.walk(folder, onerror=unlisted):
        folders[:] = [name for name in folders if not _LITTER.fullmatch(name)]
        above = Path(root).relative_to(folder).parts
        for name in files:
            path = os.path.join(root, name)
            if not _LITTER.fullmatch(name) and (os.path.isfile(path) or not os.path.exists(path)):  # no pipes
                members.append(on_disk((*above, name), path))
        if len(members) > MOST_FILES:
            raise FileError("classroom.archive.too-many", file=str(folder), limit=MOST_FILES)
    return sorted(members, key=lambda member: member.parts)


def archive_members(source: Path | bytes, name: str) -> list[Member]:
    try:
        archive = zipfile.ZipFile(io.BytesIO(source) if isinstance(source, bytes) else source)
    except OSError as error:
        raise FileError("errors.cannot-read", file=name, cause=error.strerror) from None
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise FileError("classroom.archive.damaged", file=name) from None
    entries = [entry for entry in archive.infolist() if not entry.filename.endswith(("/", "\\"))]
    if len(entries) > MOST_FILES:
        raise FileError("classroom.archive.too-many", file=name, limit=MOST_FILES)
    if sum(entry.file_size for entry in entries) > MOST_UNPACKED:
        raise FileError("classroom.table.unpacks", file=name, limit=MOST_UNPACKED // MEGABYTE)
    members = [Member(_parts(entry), partial(_unpack, archive, entry)) for entry in entries]
    return sorted((one for one in members if not any(map(_LITTER.fullmatch, one.parts))), key=lambda one: one.parts)


def _parts(entry: zipfile.ZipInfo) -> tuple[str, ...]:
    """Many archivers write UTF-8 names without saying so."""
    name = entry.filename
    if not entry.flag_bits & 0x800:
        with contextlib.suppress(UnicodeError):
            name = name.encode("cp437").decode()
    return tuple(part for part in re.split(r"[/\\]", name) if part not in ("", ".", "..")) or ("?",)


def _unpack(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, limit: int) -> bytes:
    """Of the ways to compress, only deflate can be stopped at a limit, whatever size the archive claims."""
    name = excerpt(_parts(entry)[-1], 200)
    if entry.file_size > limit:
        raise FileError("errors.too-large", file=name, limit=limit // MEGABYTE)
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise FileError("classroom.archive.compression", file=name)
    try:
        with archive.open(entry) as file:
            return file.read(entry.file_size + 1)
    except (zipfile.BadZipFile, zlib.error, RuntimeError, OSError, EOFError, ValueError):
        raise FileError("classroom.archive.damaged", file=name) from None
