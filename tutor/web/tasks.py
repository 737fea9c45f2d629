"""What the workers do. Each task takes a `Problem` and gives plain data, with its mathematics already in HTML."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from tutor.answers.containers import read_file
from tutor.answers.vocabulary import Vocabulary
from tutor.errors import Unreadable
from tutor.exercise import variants
from tutor.exercise.assignment import Assignment, load_assignment
from tutor.exercise.model import Exercise
from tutor.grading.marking import mark_sheet
from tutor.locale import Message
from tutor.notation.typeset import Style
from tutor.practice.engine import Practice, response
from tutor.render.documents import html
from tutor.render.page import problem_page, solution_page
from tutor.render.teaching.feedback import feedback_page
from tutor.render.teaching.template import question, template
from tutor.worksheet import prose
from tutor.worksheet.records import Math
from tutor.worksheet.terms import term

HINT, SKIP, ANSWER = "h", "s", "a"
"""A move in practice is one of these letters; an answer's text follows its letter."""


class Problem(NamedTuple):
    """A bundled exercise or a method, with inputs; or, with `variant`, the fresh exercise of that seed."""

    name: str
    inputs: tuple[tuple[str, str], ...] = ()
    variant: str | None = None


@lru_cache(maxsize=128)
def _assignment(problem: Problem) -> Assignment:
    source = problem.name if problem.variant is None else variants.generate(problem.name, problem.variant)
    return load_assignment(source, dict(problem.inputs), files=False)


def _exercise(problem: Problem) -> Exercise:
    return _assignment(problem).exercises()[0]


def statement(problem: Problem, lang: str) -> dict[str, str]:
    exercise = _exercise(problem)
    sheet = html.fragment(problem_page(exercise, Style(lang)))
    return {"title": exercise.title(lang), "method": exercise.method.name, "sheet": sheet}


def solution(problem: Problem, lang: str) -> dict[str, str]:
    exercise = _exercise(problem)
    page = solution_page(exercise, exercise.solve(pictures=True), Style(lang))
    return {**statement(problem, lang), "sheet": html.fragment(page)}


def blank(problem: Problem, lang: str) -> str:
    return template([_exercise(problem)], lang)


def marks(problem: Problem, lang: str, data: bytes, name: str) -> str:
    assignment = _assignment(problem)
    script = read_file(data, name, Vocabulary(assignment))
    script.sheet.warnings += script.doubts
    exercises = assignment.exercises()
    return html.fragment(feedback_page(mark_sheet(exercises, script.sheet), exercises, lang), title=False)


def turn(problem: Problem, lang: str, moves: Sequence[str]) -> dict[str, Any]:
    """What came of the last move, and what is asked next. Nothing in it tells an answer that is still to be given."""
    practice = _resumed(problem, lang, moves[:-1])
    style, before = practice.style, practice.step
    told: dict[str, Any] = {"method": practice.exercise.method.name}
    if moves and before:
        outcome = _play(practice, moves[-1])
        told["settled"] = practice.step is None or practice.step.name != before.name
        if moves[-1][0] == ANSWER:
            told |= {"verdict": outcome.verdict, "lines": [" ".join(_sentences(response(outcome), style))]}
        else:
            lines = [html.inline(line, display=True) for line in outcome.lines]
            told |= {"verdict": "hint", "title": outcome.title.text(lang), "lines": lines}
    if (step := practice.step) is None:
        asked = practice.summary() if practice.settled else [Message("practice.nothing-asked")]
        return told | {"summary": _sentences(asked, style)}
    number = len(practice.settled) + 1
    return told | {
        "number": number,
        "total": number - 1 + len(practice.remaining),
        "question": question(practice.exercise, step, lang),
        "symbol": _symbol(step.symbol),
    }


def preview(problem: Problem, lang: str, moves: Sequence[str], text: str) -> str:
    """How an answer would be read, with no verdict."""
    practice = _resumed(problem, lang, moves)
    try:
        value = practice.reading(text)
    except Unreadable as error:
        return html.words(error.message.text(lang))
    return "" if value is None else html.inline([prose.math(term(value), practice.style)], display=True)


def _resumed(problem: Problem, lang: str, moves: Iterable[str]) -> Practice:
    practice = Practice(_exercise(problem), Style(lang))
    for move in moves:
        if practice.step:
            _play(practice, move)
    return practice


def _play(practice: Practice, move: str) -> Any:
    return practice.answer(move[1:]) if move[0] == ANSWER else practice.hint() if move == HINT else practice.skip()


def _sentences(messages: Iterable[Message], style: Style) -> list[str]:
    return [html.inline(prose.runs(message, style)) for message in messages]


@lru_cache(maxsize=1024)
def _symbol(markup: str) -> str:
    return html.inline(prose.runs(Math(markup + " ="), Style()))
