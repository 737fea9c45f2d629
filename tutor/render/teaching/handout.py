"""A student's sheet for an assignment, and the teacher's solutions to it."""

from collections.abc import Sequence
from dataclasses import replace

from tutor.exercise.model import Exercise
from tutor.locale import Message
from tutor.notation.typeset import Style
from tutor.render.page import Page, Statement, problem_page, solution_page
from tutor.render.teaching.feedback import heading
from tutor.render.teaching.report import points_text
from tutor.render.teaching.template import question
from tutor.worksheet.records import Block, Heading, Math, Table


def problem_blocks(exercise: Exercise, lang: str) -> list[Block | Statement]:
    """The statement, without its heading."""
    return [block for block in problem_page(exercise, Style(lang)).blocks if not isinstance(block, Heading)]


def sheet_page(title: str, student: str, exercises: Sequence[Exercise], lang: str) -> Page:
    blocks: list[Block | Statement] = [Statement([student])] * bool(student)
    blocks.append(Statement([Message("classroom.sheet.how").text(lang)]))
    for exercise in exercises:
        header = [Message(f"classroom.column.{column}") for column in ("step", "form", "points")]
        rows = [
            [Math(step.symbol), question(exercise, step, lang), points_text(worth, lang)]
            for name, worth in exercise.worth.items()
            for step in [exercise.reference.steps[name]]
        ]
        blocks += [heading(f"{exercise.id}: {exercise.title(lang)}"), *problem_blocks(exercise, lang)]
        blocks.append(Table(header, rows))
    return Page(title, blocks, Style(lang))


def solution_pages(student: str, exercises: Sequence[Exercise], lang: str, pictures: bool) -> list[Page]:
    pages = (solution_page(exercise, exercise.solve(pictures), Style(lang)) for exercise in exercises)
    named = [Statement([student])] * bool(student)
    return [
        replace(page, title=f"{exercise.id}: {page.title}", blocks=[*named, *page.blocks])
        for exercise, page in zip(exercises, pages, strict=True)
    ]
