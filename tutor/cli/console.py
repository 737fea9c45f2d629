"""Where a command's results and errors go."""

import sys
from collections.abc import Iterable
from pathlib import Path

import click

from tutor.errors import TutorError, excerpt
from tutor.files.text import write_whole
from tutor.locale import Message, default_language


def chosen_language() -> str:
    ctx = click.get_current_context(silent=True)
    return (ctx and ctx.meta.get("lang")) or default_language()


def has_unicode(output: Path | None = None) -> bool:
    """Whether mathematical symbols will arrive intact. Files are always written in UTF-8."""
    return output is not None or (getattr(sys.stdout, "encoding", None) or "ascii").lower().startswith("utf")


def emit(content: str | bytes, output: Path | None = None, inputs: Iterable[str | Path] = ()) -> None:
    """Writes a result to the file, never over one of the inputs, or else to standard output."""
    if output is not None:
        write_whole(output, content, map(Path, inputs))
    elif isinstance(content, bytes):
        sys.stdout.buffer.write(content)
    elif has_unicode():
        sys.stdout.write(content)
    else:
        from tutor.notation.linear import to_ascii

        sys.stdout.write(to_ascii(content))
    sys.stdout.flush()


def warn(message: Message) -> None:
    click.echo(message.text(chosen_language()), err=True)


def complain(error: Exception) -> None:
    cause = f"{type(error).__name__}: {excerpt(str(error), 200)}"
    text = error.message if isinstance(error, TutorError) else Message("errors.internal", cause=cause)
    warn(Message("cli.error", text=text))
