"""Pages in any format. A format's printer is imported only when it is asked for."""

import re
from collections.abc import Sequence
from importlib import import_module
from pathlib import PurePath
from typing import TYPE_CHECKING

from tutor.errors import FileError, excerpt

if TYPE_CHECKING:
    from tutor.render.page import Page

ENDINGS = {
    "text": (".txt",),
    "markdown": (".md", ".markdown"),
    "latex": (".tex",),
    "html": (".html", ".htm"),
    "pdf": (".pdf",),
    "ipynb": (".ipynb",),
    "json": (".json", ".jsonl"),
}
"""The usual ending of each format comes first."""
DOCUMENTS = ("text", "markdown", "latex", "html", "pdf", "ipynb")
PICTURES = ("png", "svg", "pdf")

_PICTURES_BESIDE = ("markdown", "latex")


def render(pages: Sequence["Page"], kind: str, unicode: bool = True) -> str | bytes:
    """One file. Text has no pictures; Markdown and LaTeX have them only through `files`."""
    printer = import_module(f"tutor.render.documents.{'notebook' if kind == 'ipynb' else kind}")
    return "\n".join(printer.render(page, unicode) for page in pages) if kind == "text" else printer.render(pages)


def files(pages: Sequence["Page"], kind: str, name: str) -> dict[str, str | bytes]:
    """The document under this file name, after any pictures that must lie beside it."""
    if kind not in _PICTURES_BESIDE:
        return {name: render(pages, kind)}
    found: dict[str, str | bytes] = {}
    stem = re.sub(r"[^A-Za-z0-9_-]", lambda match: f"-{ord(match[0]):x}", PurePath(name).stem)[:150]

    def attach(data: bytes, ending: str) -> str:
        picture = f"{stem}-figure-{len(found) + 1}.{ending}"
        found[picture] = data
        return picture

    found[name] = import_module(f"tutor.render.documents.{kind}").render(pages, attach)
    return found


def shows_pictures(kind: str, to_file: bool = True) -> bool:
    """Whether it is worth recording figures for this format."""
    return kind in ("html", "pdf", "ipynb") or (to_file and kind in _PICTURES_BESIDE)


def format_of(file: PurePath | None, kinds: Sequence[str] = DOCUMENTS) -> str:
    """The format that a file's ending names, among `kinds`. No file, or no ending, is text."""
    ending = file.suffix.lower() if file else ""
    known = {one: kind for kind in kinds for one in ENDINGS.get(kind, (f".{kind}",))}
    if ending in known or (not ending and "text" in kinds):
        return known.get(ending, "text")
    endings = [ENDINGS.get(kind, (f".{kind}",))[0] for kind in kinds]
    key = "documents.unknown-picture-ending" if kinds == PICTURES else "documents.unknown-ending"
    raise FileError(key, file=excerpt(str(file), 200), endings=endings)
