"""`check`."""

import json
from pathlib import Path

import click

from tutor.cli import options
from tutor.cli.console import chosen_language, emit
from tutor.errors import ExerciseError, FileError
from tutor.files.text import read_text

_BATCH_LIMIT = 100_000_000


@click.command(context_settings={"ignore_unknown_options": True, "help_option_names": ["--help"]})
@click.argument("values", metavar="EXPECTED GIVEN", nargs=-1, type=click.UNPROCESSED)
@click.option(
    "--batch", type=click.Path(path_type=Path), metavar="FILE", help='JSON Lines, each with "expected" and "given".'
)
@click.option("--format", "kind", type=click.Choice(["text", "json"]), help="Default: text; for a batch, JSON Lines.")
@options.language
def check(values: tuple[str, ...], batch: Path | None, kind: str | None, lang: str | None) -> None:
    """Compare one answer with the right value.

    The exit status is 1 for any verdict but correct.

    \b
      tutor check -1/5 -0.2
    """
    from tutor.grading.single import Single
    from tutor.render.data import FORMAT, mark_data
    from tutor.render.documents.text import printable

    if len(values) != (0 if batch else 2):
        raise ExerciseError("cli.two-values")
    pairs = _pairs(batch) if batch else [(values[0], values[1])]
    results = [mark_data(Single(expected, given).mark(), chosen_language()) for expected, given in pairs]
    for (expected, _), result in zip(pairs, results, strict=True):
        if (kind or ("json" if batch else "text")) == "json":
            shown = {key: result[key] for key in ("given", "read_as", "verdict", "rounded", "mistake", "feedback")}
            emit(json.dumps({"format": FORMAT, "expected": expected, **shown}) + "\n")
        else:
            emit(f"{result['verdict']}: {printable(result['feedback'])}\n")
    click.get_current_context().exit(int(any(result["verdict"] != "correct" for result in results)))


def _pairs(file: Path) -> list[tuple[str, str]]:
    from decimal import Decimal

    from tutor.exercise.kinds import as_text

    pairs = []
    for number, line in enumerate(read_text(file, _BATCH_LIMIT).split("\n"), 1):
        try:
            if line.strip():
                case = json.loads(line, parse_float=Decimal)
                pairs.append((as_text(case["expected"]), as_text(case["given"])))
        except (ValueError, KeyError, TypeError, RecursionError, ArithmeticError):
            raise FileError("cli.bad-batch", file=str(file), line=number) from None
    return pairs
