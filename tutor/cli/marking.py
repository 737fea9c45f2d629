"""`grade` and `validate`."""

from pathlib import Path

import click

from tutor.cli import options


@click.command()
@click.argument("words", metavar="EXERCISE ANSWERS... [KEY=VALUE]...", nargs=-1, required=True)
@click.option(
    "--format", "kind", type=click.Choice(["text", "json"]), help="Default: from the ending of -o, else text."
)
@options.output
@click.option("--reveal", is_flag=True, help="Show the right values.")
@options.language
def grade(words: tuple[str, ...], kind: str | None, output: Path | None, reveal: bool, lang: str | None) -> None:
    """Mark answer files.

    \b
      tutor grade exercise16 answers.txt
    """
    import json

    from tutor.cli.console import emit, has_unicode
    from tutor.errors import ExerciseError
    from tutor.exercise.loading import load_all
    from tutor.files.text import read_text
    from tutor.grading.answers import read_answers
    from tutor.grading.marking import mark_sheet
    from tutor.render.data import marks_data
    from tutor.render.report import report_text

    (name, *files), settings = options.split_words(words)
    if not files:
        raise ExerciseError("cli.no-answers")
    exercises = load_all(name, settings)
    lang, unicode, reports = exercises[0].language(lang), has_unicode(output), []
    for file in map(Path, files):
        marks = mark_sheet(exercises, read_answers(read_text(file)))
        marks.student = marks.student or file.stem
        if (kind or (output.suffix[1:] if output else "")) == "json":
            reports.append(json.dumps(marks_data(marks, lang, reveal), ensure_ascii=not unicode) + "\n")
        else:
            reports.append(report_text(marks, lang, reveal, unicode))
    emit("".join(reports), output, [name, *files])


@click.command()
@click.argument("words", metavar="EXERCISE ANSWERS [KEY=VALUE]...", nargs=-1, required=True)
@options.language
def validate(words: tuple[str, ...], lang: str | None) -> None:
    """Show how an answer file is read, without marking it.

    \b
      tutor validate exercise16 answers.txt
    """
    from tutor.cli.console import emit, has_unicode
    from tutor.errors import ExerciseError
    from tutor.exercise.loading import load_all
    from tutor.files.text import read_text
    from tutor.grading.answers import read_answers
    from tutor.grading.marking import read_sheet
    from tutor.render.report import validation_text

    (name, *files), settings = options.split_words(words)
    if len(files) != 1:
        raise ExerciseError("cli.no-answers")
    exercises = load_all(name, settings)
    marks = read_sheet(exercises, read_answers(read_text(Path(files[0]))))
    emit(validation_text(marks, exercises[0].language(lang), has_unicode()))


COMMANDS = (grade, validate)
