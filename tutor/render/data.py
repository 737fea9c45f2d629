"""Solutions and marks as the JSON of format 1."""

from fractions import Fraction
from typing import Any

from tutor.exercise.model import Exercise
from tutor.grading.marks import Mark, Marks
from tutor.locale import Message
from tutor.notation.linear import linear
from tutor.notation.plain import plain
from tutor.notation.typeset import Style
from tutor.render.documents.latexmath import latex
from tutor.worksheet import prose
from tutor.worksheet.records import Step, Work

FORMAT = 1


def solution_data(exercise: Exercise, work: Work, style: Style) -> dict[str, Any]:
    steps = [_step(step, step.name in exercise.points, style) for step in work.steps.values() if step.declared]
    return {
        "format": FORMAT,
        "exercise": exercise.id,
        "method": work.method.name,
        "status": work.status,
        "steps": steps,
    }


def _step(step: Step, asked: bool, style: Style) -> dict[str, Any]:
    line = prose.joined(prose.chain(step, style))
    return {
        "name": step.name,
        "value": plain(step.value),
        "exact": step.exact,
        "asked": asked,
        "text": linear(line),
        "latex": latex(line),
    }


def marks_data(marks: Marks, lang: str, reveal: bool = False) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "student": marks.student,
        "score": number(marks.score),
        "max_score": number(marks.max_score),
        "warnings": [warning.text(lang) for warning in marks.warnings],
        "steps": [mark_data(mark, lang, reveal) for mark in marks.marks],
    }


def mark_data(mark: Mark, lang: str, reveal: bool = False) -> dict[str, Any]:
    return {
        "exercise": mark.exercise,
        "name": mark.name,
        "asked": mark.asked,
        "line": mark.line or None,
        "given": mark.given,
        "read_as": None if mark.read_as is None else plain(mark.read_as),
        "verdict": mark.verdict,
        "rounded": mark.rounded,
        "points": number(mark.points),
        "max_points": number(mark.worth),
        "mistake": mark.mistake,
        "feedback": feedback_text(mark, lang, reveal),
        **({"expected": plain(mark.right)} if reveal else {}),
    }


def feedback_text(mark: Mark, lang: str, reveal: bool = False) -> str:
    """How a wrong answer was read, what is wrong with it and, if it may be told, the right value."""
    sentences = list(mark.feedback)
    if mark.read_as is not None and mark.verdict != "correct":
        sentences.insert(0, Message("marking.read-as", value=plain(mark.read_as)))
    if reveal and mark.verdict != "correct":
        sentences.append(Message("marking.reveal", value=plain(mark.right)))
    return " ".join(sentence.text(lang) for sentence in sentences)


def number(points: Fraction) -> int | float:
    return points.numerator if points.denominator == 1 else float(points)
