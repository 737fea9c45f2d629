"""`list`, `methods` and `template`."""

from pathlib import Path

import click

from tutor.cli import options
from tutor.cli.console import chosen_language, emit


@click.command("list")
@options.language
def list_exercises(lang: str | None) -> None:
    """List the bundled exercises.

    \b
      tutor list --lang it
    """
    from tutor.render import reference

    emit(reference.index_text(reference.exercises_by_family(chosen_language()), chosen_language()))


@click.command()
@click.argument("name", required=False)
@options.language
def methods(name: str | None, lang: str | None) -> None:
    """List the methods, or one method's inputs and steps.

    \b
      tutor methods steepest-descent
    """
    from tutor.exercise import registry
    from tutor.render import reference

    lang = chosen_language()
    if name:
        emit(reference.method_text(registry.find(name), lang))
    else:
        emit(reference.index_text(reference.methods_by_family(lang), lang))


@click.command()
@options.words("EXERCISE...")
@options.output
@options.language
def template(words: tuple[str, ...], output: Path | None, lang: str | None) -> None:
    """Write a blank answer file.

    \b
      tutor template exercise16 -o answers.txt
    """
    from tutor.exercise.loading import load_all
    from tutor.render.teaching.template import template

    names, settings = options.split_words(words)
    exercises = [exercise for name in names for exercise in load_all(name, settings)]
    emit(template(exercises, exercises[0].language(lang)), output, names)
