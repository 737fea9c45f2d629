"""Options and arguments that several commands share."""

import os
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click

from tutor.errors import ExerciseError, excerpt

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

LANGUAGES = click.Choice(["en", "it"])
FILE = click.Path(dir_okay=False, path_type=Path)
_SETTING = re.compile(r"([A-Za-z_][\w.]*)\s*=(.*)", re.DOTALL)


def remember_language(ctx: click.Context, _: click.Parameter, lang: str | None) -> str | None:
    """The language chosen for this command, before or after its name."""
    if lang:
        ctx.meta["lang"] = lang
    return ctx.meta.get("lang")


def words(names: str) -> Decorator:
    """The argument `words`: these names, and then any settings."""
    return click.argument("words", metavar=f"{names} [KEY=VALUE]...", nargs=-1, required=True)


def path(name: str, meaning: str, metavar: str = "FILE") -> Decorator:
    kind = click.Path(path_type=Path, dir_okay=metavar == "DIR", file_okay=metavar == "FILE")
    return click.option(name, type=kind, metavar=metavar, help=meaning)


language: Decorator = click.option(
    "--lang",
    type=LANGUAGES,
    callback=remember_language,
    help="Language (default: the exercise's, then TUTOR_LANG, then English).",
)
output: Decorator = click.option("-o", "--output", type=FILE, help="Write to this file.")
roster: Decorator = path("--roster", "The class list, as CSV or Excel: name and id.")


def split_words(words: Sequence[str]) -> tuple[list[str], dict[str, Any]]:
    """The names and paths among a command's words, and its KEY=VALUE settings."""
    names: list[str] = []
    settings: dict[str, Any] = {}
    for word in words:
        setting = _SETTING.fullmatch(word)
        if setting and not os.path.exists(word):
            table, _, key = setting[1].rpartition(".")
            holder = settings.setdefault(table, {}) if table else settings
            if not isinstance(holder, dict):
                raise ExerciseError("exercise.expected.table", key=excerpt(table))
            holder[key] = setting[2].strip()
        elif settings and not os.path.exists(word) and not re.fullmatch(r"-|[A-Za-z][\w-]+|.*[./].*[A-Za-z]{2}", word):
            raise ExerciseError("cli.not-a-setting", word=excerpt(word))
        else:
            names.append(word)
    if not names:
        raise ExerciseError("cli.no-exercise")
    return names, settings
