"""A student's marks as a page, with each answer typeset as it was read."""

import re
from collections.abc import Sequence
from itertools import groupby
from typing import Any

from tutor.errors import excerpt
from tutor.exercise.model import Exercise
from tutor.grading.marks import Mark, Marks
from tutor.locale import Message
from tutor.notation.plain import plain
from tutor.notation.typeset import Style
from tutor.notation.words import word_text
from tutor.render.page import Page, Statement
from tutor.render.teaching.report import points_text, score_line
from tutor.worksheet.records import Block, Heading, Math, Table

_LONGEST_TYPESET = 600
_SELF_EVIDENT = ("marking.correct", "marking.missing")


def heading(text: str) -> Heading:
    return Heading(Message("classroom.text", text=text))


def feedback_page(
    marks: Marks, exercises: Sequence[Exercise], lang: str, reveal: bool = False, title: str = "", closing: str = ""
) -> Page:
    by_id = {exercise.id: exercise for exercise in exercises}
    columns = ["step", "answer", *["right"] * reveal, "verdict", "points", "comment"]
    blocks: list[Block | Statement] = [Statement([f"{score_line(marks, lang)}. {closing}".strip()])]
    for id_, group in groupby(marks.marks, lambda mark: mark.exercise):
        rows = [_row(mark, by_id[id_], lang, reveal) for mark in group]
        blocks.append(heading(f"{id_}: {by_id[id_].title(lang)}"))
        blocks.append(Table([Message(f"classroom.column.{column}") for column in columns], rows))
    if marks.warnings:
        blocks.append(Heading(Message("marking.report.warnings")))
        blocks += [Statement([warning.text(lang)]) for warning in marks.warnings]
    return Page(": ".join(filter(None, (title, marks.student))) or exercises[0].id, blocks, Style(lang))


def _row(mark: Mark, exercise: Exercise, lang: str, reveal: bool) -> list[Any]:
    """A decimal is shown as it was typed, not as the fraction that it is."""
    given = mark.given or ""
    is_shown = mark.read_as is not None and len(given) + len(plain(mark.read_as)) < _LONGEST_TYPESET
    is_shown = is_shown and not re.search(r"[0-9][.,][0-9]", given)
    sentences = [sentence.text(lang) for sentence in mark.feedback if sentence.key not in _SELF_EVIDENT]
    if not is_shown and mark.read_as is not None and mark.verdict != "correct":
        sentences.insert(0, Message("marking.read-as", value=excerpt(plain(mark.read_as), 200)).text(lang))
    points = f"{points_text(mark.points, lang)}/{points_text(mark.worth, lang)}"
    return [
        Math(exercise.method.symbol(mark.name)),
        _value(mark.read_as, lang) if is_shown else excerpt(given, 200),
        *[_value(mark.right, lang)] * reveal,
        Message(f"marking.verdict.{mark.verdict}"),
        points if mark.asked else Message("marking.report.not-asked"),
        " ".join(sentences),
    ]


def _value(value: Any, lang: str) -> Any:
    return word_text(value, lang) if isinstance(value, str) else value
