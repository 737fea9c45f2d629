"""A document before it has a format: a title, and blocks in reading order."""

from dataclasses import dataclass

from tutor.exercise.model import Exercise
from tutor.locale import Message
from tutor.notation.typeset import Style
from tutor.worksheet import prose
from tutor.worksheet.records import Block, Heading, Work


@dataclass
class Statement:
    """A paragraph of the teacher's own words."""

    runs: list[prose.Run]


@dataclass
class Page:
    title: str
    blocks: list[Block | Statement]
    style: Style


def problem_page(exercise: Exercise, style: Style) -> Page:
    return _page(exercise, exercise.statement(), [], style)


def solution_page(exercise: Exercise, work: Work, style: Style) -> Page:
    return _page(exercise, work.problem, work.blocks, style)


def _page(exercise: Exercise, problem: list[Block], solution: list[Block], style: Style) -> Page:
    paragraphs = [
        " ".join(part.split()) for part in exercise.text("statement", style.lang).split("\n\n") if part.strip()
    ]
    statement = [Statement(prose.statement(paragraph)) for paragraph in paragraphs]
    blocks = [Heading(Message("common.problem")), *statement, *problem, *solution]
    while isinstance(blocks[-1], Heading):
        blocks.pop()
    return Page(exercise.title(style.lang), blocks, style)
