"""`solve` and `show`."""

from pathlib import Path

import click

from tutor.cli import options


@click.command()
@click.argument("words", metavar="EXERCISE... [KEY=VALUE]...", nargs=-1, required=True)
@click.option(
    "--format", "kind", type=click.Choice(["text", "json"]), help="Default: from the ending of -o, else text."
)
@options.output
@click.option("--decimals", type=click.IntRange(0, 15), metavar="N", help="Also give each result to N decimal places.")
@options.language
def solve(
    words: tuple[str, ...], kind: str | None, output: Path | None, decimals: int | None, lang: str | None
) -> None:
    """Write the worked solution.

    \b
      tutor solve exercise16
      tutor solve exercise16 x0="(1, 1)" iterations=5
    """
    from tutor.cli.console import emit, has_unicode
    from tutor.exercise.loading import load_all
    from tutor.notation.typeset import Style

    names, settings = options.split_words(words)
    exercises = [exercise for name in names for exercise in load_all(name, settings)]
    solved = [(exercise, exercise.solve(), Style(exercise.language(lang), decimals)) for exercise in exercises]
    if (kind or (output.suffix[1:] if output else "")) == "json":
        import json

        from tutor.render.data import solution_data

        emit(
            "".join(json.dumps(solution_data(*one), ensure_ascii=not has_unicode(output)) + "\n" for one in solved),
            output,
            names,
        )
    else:
        from tutor.render import page, text

        emit("\n".join(text.render(page.solution_page(*one), has_unicode(output)) for one in solved), output, names)


@click.command()
@click.argument("words", metavar="EXERCISE... [KEY=VALUE]...", nargs=-1, required=True)
@options.output
@options.language
def show(words: tuple[str, ...], output: Path | None, lang: str | None) -> None:
    """State the problem, without answers.

    \b
      tutor show exercise16
    """
    from tutor.cli.console import emit, has_unicode
    from tutor.exercise.loading import load_all
    from tutor.notation.typeset import Style
    from tutor.render import page, text

    names, settings = options.split_words(words)
    pages = [page.problem_page(one, Style(one.language(lang))) for name in names for one in load_all(name, settings)]
    emit("\n".join(text.render(one, has_unicode(output)) for one in pages), output, names)


COMMANDS = (solve, show)
