"""A class at a glance: the marks, success by step, the commonest slips, and what a person must look at."""

from collections import Counter
from fractions import Fraction
from statistics import fmean, median
from typing import Any

from tutor.classroom.results import STATUSES, Outcome, Query, Result
from tutor.errors import excerpt
from tutor.locale import Message
from tutor.notation.typeset import Style
from tutor.render.page import Page, Statement
from tutor.render.teaching.report import points_text
from tutor.worksheet.records import Block, Heading, Table

_SHOWN_VERDICTS = ("correct", "follow-through", "incorrect", "missing")
_MOST_SLIPS = 8


def summary_page(outcome: Outcome, lang: str, marks: bool = False, steps: bool = True) -> Page:
    """`marks` adds each student's mark, and `steps` the tables of steps and slips."""
    blocks: list[Block | Statement] = [Statement([sentence]) for sentence in overview(outcome, lang)]
    tables = {"marks": mark_rows(outcome, lang)} if marks else {}
    if steps:
        tables |= {"steps": step_rows(outcome, lang), "slips": slip_rows(outcome, lang)[: _MOST_SLIPS + 1]}
    for name, (header, *rows) in tables.items():
        if rows:
            blocks += [Heading(Message(f"classroom.summary.{name}")), Table(header, rows)]
    if queries := [Statement([_query_text(*pair)]) for pair in outcome.queries()]:
        blocks += [Heading(Message("classroom.summary.review", count=len(queries))), *queries]
    absent = [one.student.label for one in outcome.results if one.standing == "absent" and not one.decisions]
    if absent:
        blocks += [Heading(Message("classroom.summary.absent", count=len(absent))), Statement(["; ".join(absent)])]
    return Page(outcome.title, blocks, Style(lang))


def overview(outcome: Outcome, lang: str) -> list[str]:
    counts = Counter(result.status for result in outcome.results)
    parts = [f"{Message(f'classroom.status.{one}').text(lang)} {counts[one]}" for one in STATUSES if counts[one]]
    sentences = [Message("classroom.summary.counts", counts=parts).text(lang)] if parts else []
    percents = [float(one.out_of(Fraction(100)) or 0) for one in outcome.results if one.score is not None]
    if len(percents) > 1:
        figures = {"mean": fmean(percents), "median": median(percents), "least": min(percents), "most": max(percents)}
        shown = {name: points_text(round(figure, 1), lang) for name, figure in figures.items()}
        sentences.append(Message("classroom.summary.figures", **shown).text(lang))
    return sentences


def mark_rows(outcome: Outcome, lang: str) -> list[list[Any]]:
    rows = [_header(lang, "student", "points", "status")]
    for result in outcome.results:
        score, most = result.out_of(outcome.total), outcome.total or result.max_score or 0
        points = "" if score is None else f"{points_text(score, lang)}/{points_text(most, lang)}"
        rows.append([result.student.label, points, Message(f"classroom.status.{result.status}").text(lang)])
    return rows


def step_rows(outcome: Outcome, lang: str) -> list[list[Any]]:
    verdicts = [Message(f"marking.verdict.{verdict}").text(lang) for verdict in _SHOWN_VERDICTS]
    rows = [[*_header(lang, "step", "success"), *verdicts, *_header(lang, "review")]]
    steps = outcome.verdicts()
    is_alone = len({exercise for exercise, _ in steps}) == 1
    for (exercise, name), counts in steps.items():
        success = 100 * (counts["correct"] + counts["follow-through"]) // counts.total()
        shown = [counts[verdict] for verdict in _SHOWN_VERDICTS]
        rows.append([name if is_alone else f"{exercise}.{name}", f"{success}%", *shown, counts.total() - sum(shown)])
    return rows


def slip_rows(outcome: Outcome, lang: str) -> list[list[Any]]:
    slips = ([count, exercise, text] for (exercise, _, text), count in outcome.slips())
    return [_header(lang, "students", "exercise", "slip"), *slips]


def _header(lang: str, *columns: str) -> list[Any]:
    return [Message(f"classroom.column.{column}").text(lang) for column in columns]


def _query_text(result: Result | None, query: Query) -> str:
    who = f"{result.student.label}, {excerpt(result.source, 200)}".removesuffix(", ") if result else ""
    what = f"[{query.exercise}] {query.step} = {excerpt(query.given)}" if query.step else ""
    return "- " + ": ".join(filter(None, (who, what, query.reason)))
