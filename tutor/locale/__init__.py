"""The message catalogue: every sentence the tutor says, in English and Italian.

The key `lu.idea` is the entry `idea` of `lu.toml`, which holds `idea.en` and `idea.it`. The file lies in `messages/`,
or in `methods/` beside the code that says it, and is read when it is first needed. `{name}` is a placeholder, and
`$...$` is mathematics (see `notation.markup`).
"""

import os
import re
import tomllib
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

LANGUAGES = ("en", "it")
PLACEHOLDER = re.compile(r"\{([A-Za-z_]\w*)\}")


class Message:
    """A sentence not yet put into a language: a catalogue key and the values of its placeholders."""

    __slots__ = ("key", "parts")

    def __init__(self, key: str, /, **parts: object) -> None:
        self.key = key
        self.parts = parts

    def __repr__(self) -> str:
        return f"Message({self.key!r}, **{self.parts!r})"

    def text(self, lang: str = "en") -> str:
        """The sentence as plain text. Sentences with mathematics go through `worksheet.prose` instead."""

        def fill(match: re.Match[str]) -> str:
            return _plain(self.parts[match[1]], lang) if match[1] in self.parts else match[0]

        return PLACEHOLDER.sub(fill, template(self.key, lang))


def _plain(part: Any, lang: str) -> str:
    if isinstance(part, Message):
        return part.text(lang)
    if isinstance(part, list):
        return ", ".join(_plain(item, lang) for item in part)
    return str(part)


def default_language() -> str:
    chosen = os.environ.get("TUTOR_LANG", "")[:2].lower()
    return chosen if chosen in LANGUAGES else "en"


def template(key: str, lang: str) -> str:
    file, _, entry = key.partition(".")
    return catalogue(file)[f"{entry}.{lang}"]


def exists(key: str) -> bool:
    file, _, entry = key.partition(".")
    return file in files() and f"{entry}.en" in catalogue(file)


@cache
def files() -> dict[str, str]:
    """The path of each catalogue, by its name."""
    here = os.path.dirname(__file__)
    families = os.scandir(os.path.join(os.path.dirname(here), "methods"))
    folders = [os.path.join(here, "messages"), *(entry.path for entry in families if entry.is_dir())]
    paths = (entry for folder in folders for entry in os.scandir(folder) if entry.name.endswith(".toml"))
    return {entry.name.removesuffix(".toml"): entry.path for entry in paths}


@cache
def catalogue(file: str) -> dict[str, str]:
    """The entries of one file, by dotted key with the language last."""
    return dict(_flatten(tomllib.loads(Path(files()[file]).read_text("utf-8")), ""))


def _flatten(table: dict[str, Any], prefix: str) -> Iterator[tuple[str, str]]:
    for key, entry in table.items():
        if isinstance(entry, dict):
            yield from _flatten(entry, f"{prefix}{key}.")
        else:
            yield prefix + key, entry
