"""A student's marks, and how their file reads, as plain text."""

from collections import Counter
from fractions import Fraction
from itertools import groupby

from tutor.algebra.noise import SEARCH
from tutor.errors import excerpt
from tutor.grading.marks import Mark, Marks
from tutor.locale import Message
from tutor.render.data import feedback_text
from tutor.render.documents.text import printable, wrapped


def points_text(points: Fraction | float, lang: str) -> str:
    """To two places, with halves rounded up."""
    text = f"{float(points) + SEARCH:.2f}".rstrip("0").rstrip(".")
    return text.replace(".", ",") if lang == "it" else text


def score_line(marks: Marks, lang: str) -> str:
    earned, most = marks.score, marks.max_score
    percent = int(100 * earned / most) if most else 0
    score, maximum = points_text(earned, lang), points_text(most, lang)
    return Message("marking.report.score", score=score, maximum=maximum, percent=percent).text(lang)


def report_text(marks: Marks, lang: str, reveal: bool = False, unicode: bool = True) -> str:
    return _listing(marks, lang, reveal, unicode, score_line(marks, lang), scored=True)


def validation_text(marks: Marks, lang: str, unicode: bool = True) -> str:
    counts = Counter(mark.verdict for mark in marks.marks)
    shown = {verdict: counts[verdict] for verdict in ("read", "missing", "unreadable")}
    closing = Message("marking.report.validated", **shown)
    return _listing(marks, lang, False, unicode, closing.text(lang), scored=False)


def _listing(marks: Marks, lang: str, reveal: bool, unicode: bool, closing: str, scored: bool) -> str:
    lines = [printable(marks.student, unicode), ""] if marks.student else []
    width = max((len(mark.name) for mark in marks.marks), default=0)
    for exercise, group in groupby(marks.marks, lambda mark: mark.exercise):
        lines.append(printable(exercise, unicode))
        for mark in group:
            lines.append(printable(_row(mark, lang, width, scored), unicode).rstrip())
            if _has_comment(mark, reveal):
                lines += wrapped(printable(feedback_text(mark, lang, reveal), unicode), width + 4)
        lines.append("")
    if marks.warnings:
        lines.append(Message("marking.report.warnings").text(lang))
        lines += [line for warning in marks.warnings for line in wrapped(printable(warning.text(lang), unicode), 2, 2)]
        lines.append("")
    return "\n".join([*lines, printable(closing, unicode)]) + "\n"


def _has_comment(mark: Mark, reveal: bool) -> bool:
    if mark.verdict == "correct":
        return any(not sentence.key.startswith("marking.") for sentence in mark.feedback)  # the teacher's own
    return reveal or mark.verdict != "missing"


def _row(mark: Mark, lang: str, width: int, scored: bool) -> str:
    points = f"{points_text(mark.points, lang)}/{points_text(mark.worth, lang)}" if scored else ""
    points = points if mark.asked else Message("marking.report.not-asked").text(lang)
    verdict = Message(f"marking.verdict.{mark.verdict}").text(lang)
    front = f"  {mark.name:{width}}  {verdict:14}  {points:5}  "
    if mark.line:
        front += Message("marking.report.line", line=mark.line).text(lang) + ": "
    return front + excerpt(mark.given or "", max(80 - len(front), 8))
