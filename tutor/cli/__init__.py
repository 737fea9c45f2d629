"""The command line. Commands import the mathematics only when they run, so that `--help` starts at once."""

import gc
import os
from typing import Any

import click

from tutor import __version__
from tutor.cli import browsing, checking, comparing, marking, practising, solving, teaching
from tutor.cli.console import complain
from tutor.cli.options import LANGUAGES, remember_language
from tutor.cli.progress import watch_long_runs
from tutor.errors import TutorError

_COMMANDS = [solving.solve, solving.show, browsing.list_exercises, browsing.methods, browsing.template]
_COMMANDS += [marking.grade, marking.validate, checking.check, practising.practice, practising.serve]
_COMMANDS += [teaching.generate, teaching.assign, comparing.compare]
_SETTINGS = {"help_option_names": ["-h", "--help"], "max_content_width": 80}


class _Tutor(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> Any:
        """Turns every error into one message and an exit status."""
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit, click.Abort, BrokenPipeError):
            raise
        except KeyboardInterrupt:
            ctx.exit(130)
        except Exception as error:
            if os.environ.get("TUTOR_DEBUG") and not isinstance(error, TutorError):
                raise
            complain(error)
            ctx.exit(2)


@click.group(cls=_Tutor, commands=_COMMANDS, context_settings=_SETTINGS)
@click.version_option(__version__, prog_name="tutor")
@click.option("--lang", type=LANGUAGES, expose_value=False, callback=remember_language, help="Language.")
def main() -> None:
    """Worked solutions and fair marking for numerical optimisation and linear algebra.

    EXERCISE is a bundled name, an exercise file or a method. KEY=VALUE words set its inputs.

    \b
      tutor solve exercise16
      tutor solve gradient-descent minimize="x^2 + 2y^2" x0="(2, 1)"
      tutor template exercise16 -o answers.txt
      tutor grade exercise16 answers.txt
    """


def run() -> None:
    """The entry point. Importing SymPy makes many objects and frees none, so collecting then only costs time."""
    gc.set_threshold(200_000)
    watch_long_runs()
    try:
        main(prog_name="tutor")
    finally:
        gc.freeze()
