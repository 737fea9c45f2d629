"""Practice in the terminal."""

import secrets
import sys
from collections.abc import Iterable
from contextlib import suppress
from importlib import import_module
from typing import Any

from tutor import locale
from tutor.cli.console import emit, has_unicode
from tutor.exercise import registry, variants
from tutor.exercise.loading import load, load_all
from tutor.exercise.model import Exercise
from tutor.locale import Message
from tutor.notation.typeset import Style
from tutor.notation.words import read_word
from tutor.practice.engine import Practice, response
from tutor.practice.hints import Hint
from tutor.render.documents import text
from tutor.render.page import Page, Statement, problem_page
from tutor.render.teaching.template import question
from tutor.worksheet import prose

_COMMANDS = {
    word: command
    for command in ("hint", "skip", "quit")
    for lang in locale.LANGUAGES
    for word in locale.template(f"practice.command.{command}", lang).split("|")
}


def converse(names: list[str], settings: dict[str, Any], seed: str | None, lang: str | None) -> None:
    if sys.stdin.isatty():
        with suppress(ImportError):
            import_module("readline")  # this gives input() line editing and history
    if len(names) == 1 and names[0] in registry.names() and not settings:
        exercises = [_fresh(names[0], seed)]
    else:
        exercises = [exercise for name in names for exercise in load_all(name, settings)]
    style = Style(exercises[0].language(lang))
    while exercises:
        exercise = exercises.pop(0)
        if not _Dialogue(Practice(exercise, style)).hold():
            return
        if not exercises and _wants_another(style):
            exercises = [_fresh(exercise.method.name, None)]


def _fresh(method: str, seed: str | None) -> Exercise:
    seed = seed or str(secrets.randbelow(10**6))
    repeat = {lang: Message("practice.repeat", method=method, seed=seed).text(lang) for lang in locale.LANGUAGES}
    return load({**variants.generate(method, seed), "statement": repeat})


def _wants_another(style: Style) -> bool:
    reply = (_read(Message("practice.another").text(style.lang) + " ") or "").strip().lower()
    return reply in ("y", "s") or read_word(reply) is True


def _read(prompt: str) -> str | None:
    """None at the end of input or on Ctrl-C. A piped answer is echoed, so that the output reads as a dialogue."""
    try:
        line = input(text.printable(prompt, has_unicode()))
    except (EOFError, KeyboardInterrupt):
        emit("\n")
        return None
    if not sys.stdin.isatty():
        emit(text.printable(line, has_unicode()) + "\n")
    return line


class _Dialogue:
    def __init__(self, practice: Practice) -> None:
        self.practice = practice
        self.style = practice.style

    def hold(self) -> bool:
        """Whether the student got to the end."""
        emit("\n" + text.render(problem_page(self.practice.exercise, self.style), has_unicode()) + "\n")
        self.say([Message("practice.how" if self.practice.step else "practice.nothing-asked")])
        with suppress(KeyboardInterrupt):
            while self.practice.step and self.ask():
                pass
        emit("\n" + Message("practice.summary.title").text(self.style.lang) + "\n")
        for line in self.practice.summary():
            self.say([line])
        return self.practice.step is None

    def ask(self) -> bool:
        """Asks one step until it is settled; false if the student leaves."""
        practice, lang = self.practice, self.style.lang
        step, number = practice.remaining[0], len(practice.settled) + 1
        asking = question(practice.exercise, step, lang)
        total = len(practice.settled) + len(practice.remaining)
        heading = Message("practice.question", number=number, total=total, question=asking)
        emit("\n".join(["", *text.wrapped(heading.text(lang), 0, 2), ""]))
        while len(practice.settled) < number:
            line = _read(f"{step.name} = ")
            command = "quit" if line is None else _COMMANDS.get(line.strip().lower())
            if command == "quit":
                return False
            if command:
                self.show(practice.hint() if command == "hint" else practice.skip())
            elif line and line.partition("#")[0].strip():
                self.say(response(practice.answer(line.partition("#")[0])))
        return True

    def say(self, sentences: Iterable[Message]) -> None:
        self.write([[run for sentence in sentences for run in (*prose.runs(sentence, self.style), " ")]])

    def show(self, hint: Hint) -> None:
        self.write([[hint.title.text(self.style.lang) + ":"], *hint.lines])

    def write(self, paragraphs: list[list[prose.Run]]) -> None:
        page = Page("", [Statement(runs) for runs in paragraphs], self.style)
        emit(text.render(page, has_unicode()).lstrip("\n"))
