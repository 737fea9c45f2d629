"""`generate` and `assign`."""

import shlex
from pathlib import Path
from typing import Any

import click

from tutor.cli import options
from tutor.cli.console import emit, warn
from tutor.errors import ExerciseError, excerpt
from tutor.locale import Message
from tutor.render import formats

_MOST = 1000


@click.command()
@click.argument("method")
@click.option("--seed", metavar="TEXT", help="The same seed always gives the same exercise. Default: a new one.")
@click.option("--size", type=int, metavar="N", help="From 2 to 4: the number of variables or rows. Default: 2.")
@click.option("--count", type=click.IntRange(1, _MOST), default=1, metavar="N", help="Several, as an assignment file.")
@options.output
@options.language
def generate(
    method: str, seed: str | None, size: int | None, count: int, output: Path | None, lang: str | None
) -> None:
    """Write a fresh exercise with numbers fit for hand work.

    \b
      tutor generate steepest-descent --seed 7 -o fresh.toml
      tutor generate steepest-descent --count 5 -o drill.toml
    """
    import secrets

    from tutor.exercise import variants
    from tutor.files.toml import toml_text

    seed = str(secrets.randbelow(10**6)) if seed is None else seed
    tables: dict[str, dict[str, Any]] = {}
    for attempt in range(5 * count + 20):
        table = variants.generate(method, f"{seed}/{attempt}" if attempt else seed, size)
        tables[str(table)] = table | ({"lang": lang} if lang else {})
        if len(tables) == count:
            break
    else:
        warn(Message("classroom.fewer-variants", count=len(tables)))
    several = {"exercise": [{"id": f"q{number}", **one} for number, one in enumerate(tables.values(), 1)]}
    chosen = f" --size {size}" * bool(size) + f" --count {count}" * (count > 1)
    command = f"# tutor generate {method} --seed {shlex.quote(excerpt(seed, 200))}{chosen}\n"
    emit((command + toml_text(several if count > 1 else tables.popitem()[1])).encode(), output)


@click.command()
@options.words("ASSIGNMENT")
@options.roster
@click.option(
    "--format",
    "kind",
    type=click.Choice([*formats.DOCUMENTS, "moodle", "gradescope"]),
    help="Default: moodle if -o ends in .xml, gradescope if in .zip, else html.",
)
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    help="The folder (default: named after the assignment); for moodle and gradescope, the file.",
)
@click.option(
    "--count",
    type=click.IntRange(1, _MOST),
    default=20,
    metavar="N",
    help="Variants of each generated exercise in a question bank with no roster. Default: 20.",
)
@options.language
def assign(
    words: tuple[str, ...], roster: Path | None, kind: str | None, output: Path | None, count: int, lang: str | None
) -> None:
    """Write sheets, answer templates and solutions for a class.

    \b
      tutor assign week3.toml --roster class.csv -o week3
      tutor assign week3.toml --format moodle -o bank.xml
    """
    from tutor.classroom.roster import read_roster
    from tutor.cli.assign_request import Setter
    from tutor.exercise.assignment import load_assignment

    (name, *others), settings = options.split_words(words)
    if others:
        raise ExerciseError("classroom.one-assignment")
    assignment = load_assignment(name, settings)
    inputs = [Path(name), *assignment.sources(), *filter(None, [roster])]
    setter = Setter(assignment, read_roster(roster) if roster else None, assignment.language(lang), inputs)
    kind = kind or {".xml": "moodle", ".zip": "gradescope"}.get(output.suffix.lower() if output else "", "html")
    if kind == "moodle":
        setter.question_bank(output, count)
    elif kind == "gradescope":
        setter.autograder(output or Path(f"{assignment.name}-autograder.zip"))
    elif output and any(output.suffix in endings for endings in formats.ENDINGS.values()):
        raise ExerciseError("classroom.needs-folder", file=str(output))
    else:
        setter.handouts(output or Path(assignment.name), kind)
