"""`solve` and `show`."""

from pathlib import Path

import click

from tutor.cli import documents, options
from tutor.render import formats


@click.command()
@options.words("EXERCISE...")
@documents.format_option("json")
@options.output
@documents.plot
@documents.decimals
@options.language
def solve(
    words: tuple[str, ...],
    kind: str | None,
    output: Path | None,
    plot: Path | None,
    decimals: int | None,
    lang: str | None,
) -> None:
    """Write the worked solution.

    \b
      tutor solve exercise16
      tutor solve exercise16 x0="(1, 1)" iterations=5
      tutor solve exercise16 -o solution.html --plot path.png
    """
    from tutor.exercise.loading import load_all
    from tutor.notation.typeset import Style
    from tutor.render.page import solution_page

    kind = documents.chosen_format(kind, output, "json")
    pictures = plot is not None or formats.shows_pictures(kind, to_file=output is not None)
    names, settings = options.split_words(words)
    exercises = [exercise for name in names for exercise in load_all(name, settings)]
    solved = [(one, one.solve(pictures), Style(one.language(lang), decimals)) for one in exercises]
    pages = [solution_page(*one) for one in solved]
    if kind != "json":
        documents.emit_pages(pages, kind, output, plot, names)
        return
    from tutor.render.data import solution_data

    documents.emit_plot(pages, plot, output, names)
    documents.emit_json([solution_data(*one) for one in solved], output, names)


@click.command()
@options.words("EXERCISE...")
@documents.format_option()
@options.output
@documents.plot
@documents.decimals
@options.language
def show(
    words: tuple[str, ...],
    kind: str | None,
    output: Path | None,
    plot: Path | None,
    decimals: int | None,
    lang: str | None,
) -> None:
    """State the problem, without answers.

    \b
      tutor show exercise16
      tutor show exercise16 descent1 -o problems.pdf
    """
    from tutor.exercise.loading import load_all
    from tutor.notation.typeset import Style
    from tutor.render.page import problem_page

    kind = documents.chosen_format(kind, output)
    names, settings = options.split_words(words)
    exercises = [exercise for name in names for exercise in load_all(name, settings)]
    pages = [problem_page(one, Style(one.language(lang), decimals), pictures=plot is not None) for one in exercises]
    documents.emit_pages(pages, kind, output, plot, names)
