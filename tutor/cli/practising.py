"""`practice` and `serve`."""

import os
import signal
import sys

import click

from tutor.cli import options
from tutor.cli.console import chosen_language, emit
from tutor.locale import Message


@click.command()
@options.words("EXERCISE")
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


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option("--port", type=click.IntRange(0, 65535), default=8000, show_default=True, help="0 takes any free port.")
@click.option("--allow-host", multiple=True, metavar="NAME", help="A further name by which browsers reach the server.")
@options.language
def serve(host: str, port: int, allow_host: tuple[str, ...], lang: str | None) -> None:
    """Solve, practise and mark on a local web page.

    \b
      tutor serve --port 8000
    """
    from tutor.web.server import listening

    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    lang = lang or (chosen_language() if "TUTOR_LANG" in os.environ else None)
    with listening(host, port, allow_host, lang) as (server, port):
        address = f"http://{f'[{host}]' if ':' in host else host}:{port}/"
        emit(Message("web.serving", address=address).text(chosen_language()) + "\n")
        server.run()
