"""`grade` and `validate`."""

from typing import Any

import click

from tutor.cli import options
from tutor.cli.console import emit, has_unicode
from tutor.errors import ExerciseError, FileError

FORMATS = ("text", "json", "csv", "xlsx", "html", "gradescope")


@click.command()
@options.words("EXERCISE ANSWERS...")
@click.option("--format", "kind", type=click.Choice(FORMATS), help="Default: from the ending of -o, else text.")
@options.output
@click.option("--reveal", is_flag=True, help="Show the right values.")
@options.roster
@options.path("--feedback", "Write a page for each student into this folder.", "DIR")
@options.path("--review", "Write what needs a person as a table, to be filled in as overrides.")
@options.path("--overrides", "The teacher's decisions, as CSV or Excel.")
@options.path("--fill", "Write a copy of this Moodle worksheet or Canvas gradebook, with the marks in it.")
@click.option("--jobs", type=click.IntRange(1, 60), metavar="N", help="Processes to mark with. Default: one a core.")
@options.language
def grade(words: tuple[str, ...], **chosen: Any) -> None:
    """Mark answer files, folders, zip archives or class tables.

    The exit status is 1 if some submission could not be read at all.

    \b
      tutor grade exercise16 answers.txt
      tutor grade week3.toml moodle.zip --roster class.csv -o marks.xlsx
    """
    from tutor.cli.grade_request import Request

    (name, *paths), settings = options.split_words(words)
    if not paths:
        raise ExerciseError("cli.no-answers")
    click.get_current_context().exit(Request(name, paths, settings, **chosen).run())


@click.command()
@options.words("EXERCISE ANSWERS")
@options.language
def validate(words: tuple[str, ...], lang: str | None) -> None:
    """Show how an answer file is read, without marking it.

    \b
      tutor validate exercise16 answers.txt
    """
    from tutor.answers.vocabulary import Vocabulary
    from tutor.classroom.marker import read_submission
    from tutor.classroom.submissions import Collector, as_one
    from tutor.exercise.assignment import load_assignment
    from tutor.grading.marking import read_sheet
    from tutor.render.teaching.report import validation_text

    (name, *paths), settings = options.split_words(words)
    if len(paths) != 1:
        raise ExerciseError("classroom.one-file")
    assignment = load_assignment(name, settings)
    vocabulary = Vocabulary(assignment)
    script, is_read = read_submission(as_one(Collector(vocabulary).collect(paths), paths[0]).loaded(), vocabulary)
    if not is_read:
        raise FileError(script.doubts[0])
    script.sheet.student = script.name
    script.sheet.warnings += script.doubts
    marks = read_sheet(assignment.exercises(assignment.student or script.about.get("variant")), script.sheet)
    emit(validation_text(marks, assignment.language(lang), has_unicode()))
