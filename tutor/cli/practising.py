"""`practice`."""

import click

from tutor.cli import options


@click.command()
@click.argument("words", metavar="EXERCISE [KEY=VALUE]...", nargs=-1, required=True)
@click.option("--seed", help="Which fresh variant, when EXERCISE is a method with no inputs. Default: a new one.")
@options.language
def practice(words: tuple[str, ...], seed: str | None, lang: str | None) -> None:
    """Work through a problem step by step, with hints.

    Answers can be piped in, one a line.

    \b
      tutor practice exercise16
      tutor practice kkt
    """
    from tutor.cli.dialogue import converse

    converse(*options.split_words(words), seed, lang)


COMMANDS = (practice,)
