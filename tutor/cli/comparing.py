"""`compare`."""

from pathlib import Path

import click

from tutor.cli import documents, options
from tutor.errors import ExerciseError


@click.command()
@options.words("EXERCISE")
@click.option(
    "--method",
    "methods",
    metavar="NAME[:KEY=VALUE,...]",
    multiple=True,
    required=True,
    help="A method to run, with any inputs of its own. Give one for each row.",
)
@documents.format_option("json")
@options.output
@documents.plot
@options.language
def compare(
    words: tuple[str, ...],
    methods: tuple[str, ...],
    kind: str | None,
    output: Path | None,
    plot: Path | None,
    lang: str | None,
) -> None:
    """Run several methods on one problem, side by side.

    \b
      tutor compare rosenbrock-newton --method newton --method bfgs
      tutor compare exercise16 tolerance=1e-8 --plot convergence.png \\
        --method steepest-descent --method nonlinear-cg:beta=hybrid
    """
    from tutor.exercise import comparing
    from tutor.notation.typeset import Style
    from tutor.render.comparison import comparison_data, comparison_page

    kind = documents.chosen_format(kind, output, "json")
    names, settings = options.split_words(words)
    if len(names) > 1:
        raise ExerciseError("comparing.one-exercise")
    runs = comparing.compare(names[0], methods, settings)
    pages = [comparison_page(runs, Style(runs[0].exercise.language(lang)))]
    if kind == "json":
        documents.emit_plot(pages, plot, output, names)
        documents.emit_json([comparison_data(runs)], output, names)
    else:
        documents.emit_pages(pages, kind, output, plot, names)
