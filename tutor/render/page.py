"""A document before it has a format: a title, and blocks in reading order."""

from dataclasses import dataclass
from itertools import accumulate

from tutor.exercise.model import Exercise
from tutor.locale import Message
from tutor.notation.typeset import Style
from tutor.worksheet import prose
from tutor.worksheet.figures import Figure, Plane, Series
from tutor.worksheet.records import Block, Heading, Picture, Work


@dataclass
class Statement:
    """A paragraph of the teacher's own words."""

    runs: list[prose.Run]


@dataclass
class Page:
    title: str
    blocks: list[Block | Statement]
    style: Style

    @property
    def figures(self) -> list[Figure]:
        return [block.figure for block in self.blocks if isinstance(block, Picture)]


def problem_page(exercise: Exercise, style: Style, pictures: bool = False) -> Page:
    return _page(exercise, exercise.statement(), _setting(exercise) if pictures else [], style)


def _setting(exercise: Exercise) -> list[Block]:
    """The level curves and the feasible region of a problem in the plane, with nothing of its solution."""
    for block in exercise.solve(pictures=True).blocks:
        if isinstance(block, Picture) and isinstance(plane := block.figure, Plane) and plane.f is not None:
            caption = Message("documents.region" if plane.inequalities or plane.equalities else "documents.levels")
            window = [Series(None, series.points, "unseen") for series in plane.series]
            return [Picture(plane._replace(caption=caption, series=window, arrows=()))]
    return []


def solution_page(exercise: Exercise, work: Work, style: Style) -> Page:
    return _page(exercise, work.problem, work.blocks, style)


def _pictures_last(blocks: list[Block]) -> list[Block]:
    """Each picture at the end of its section, where it does not interrupt the working."""
    sections = accumulate(isinstance(block, Heading) for block in blocks)
    placed = sorted(zip(sections, blocks, strict=True), key=lambda pair: (pair[0], isinstance(pair[1], Picture)))
    return [block for _, block in placed]


def _page(exercise: Exercise, problem: list[Block], solution: list[Block], style: Style) -> Page:
    paragraphs = (" ".join(part.split()) for part in exercise.text("statement", style.lang).split("\n\n"))
    statement = [Statement(prose.statement(paragraph)) for paragraph in paragraphs if paragraph]
    blocks = [Heading(Message("common.problem")), *statement, *problem, *_pictures_last(solution)]
    while blocks and isinstance(blocks[-1], Heading):
        blocks.pop()
    return Page(exercise.title(style.lang), blocks, style)
