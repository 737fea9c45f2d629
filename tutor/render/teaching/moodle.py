"""A question bank in Moodle's XML: a category for each exercise, and a cloze question for each of its variants.

A gap takes one decimal or one of a few words. A step that cannot be marked fairly in that way is left out.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from html import escape
from typing import Any
from xml.etree import ElementTree

import sympy as sp

from tutor.exercise.model import Exercise
from tutor.grading.replay import outcomes
from tutor.locale import Message
from tutor.notation.layout import Box
from tutor.notation.plain import plain
from tutor.notation.typeset import Style
from tutor.notation.values import ValueSet, entries, is_array, shape_of, symbols_of
from tutor.notation.words import word_text
from tutor.render.documents.html import words
from tutor.render.documents.latexmath import latex
from tutor.render.documents.text import printable
from tutor.render.documents.writer import Cells, Writer
from tutor.render.page import Page, solution_page
from tutor.render.teaching.handout import problem_blocks
from tutor.worksheet import prose
from tutor.worksheet.prose import Run
from tutor.worksheet.records import Math, Step

_MOST_GAPS = 64
_WEIGHT = "\0"
"""Stands for a gap's weight until all are known: weights are whole, and a step's points are shared among its gaps."""


class _Html(Writer):
    """With mathematics in the TeX that Moodle typesets."""

    def heading(self, runs: list[Run], level: int) -> str:
        return f"<h{level + 3}>{_inline(runs)}</h{level + 3}>"

    def paragraph(self, runs: list[Run]) -> str:
        return f"<p>{_inline(runs)}</p>"

    def line(self, lead: list[Run], sides: list[Box], remark: list[Run]) -> str:
        return self.paragraph([*lead, *sides, *remark])

    def table(self, rows: Cells) -> str:
        return _table([[_inline(cell) for cell in cells] for cells in rows])


def _inline(runs: Sequence[Run]) -> str:
    """Text can open neither a gap nor a formula."""
    return "".join(
        words(run).replace("{", "&#123;").replace("\\", "<span>\\</span>").replace("$", "<span>$</span>")
        if isinstance(run, str)
        else "\\({}" + escape(latex(run), quote=False).replace(":", "&#58;") + "\\)"
        for run in runs
    )


def _table(rows: list[list[str]]) -> str:
    return "<table>" + "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>" for row in rows) + "</table>"


def question_bank(
    title: str, variants: Mapping[str, Sequence[Exercise]], lang: str
) -> tuple[str, dict[str, list[str]]]:
    """The XML, and for each exercise the asked steps that it leaves out."""
    quiz, left_out = ElementTree.Element("quiz"), {}
    for id_, exercises in variants.items():
        category = ElementTree.SubElement(quiz, "question", type="category")
        _text(category, "category", f"$course$/{escape(printable(title), quote=False).replace('/', '//')}/{id_}")
        skipped: list[str] = []
        for number, exercise in enumerate(exercises, 1):
            if text := _question(exercise, lang, skipped):
                question = ElementTree.SubElement(quiz, "question", type="cloze")
                _text(question, "name", f"{id_} ({number})" if len(exercises) > 1 else id_)
                _text(question, "questiontext", text, format="html")
                solution = solution_page(exercise, exercise.solve(), Style(lang))
                _text(question, "generalfeedback", "\n".join(_Html(solution).blocks()), format="html")
        left_out[id_] = list(dict.fromkeys(skipped))
    ElementTree.indent(quiz)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + ElementTree.tostring(quiz, "unicode") + "\n", left_out


def _text(parent: ElementTree.Element, tag: str, text: str, **attributes: str) -> None:
    ElementTree.SubElement(ElementTree.SubElement(parent, tag, attributes), "text").text = text


def _question(exercise: Exercise, lang: str, skipped: list[str]) -> str:
    """A free choice is made for the student, where later gaps may depend on it."""
    style, digits = Style(lang), exercise.rules.digits or 6
    lines: list[tuple[str, Fraction]] = []
    pending: list[Message] = []
    for step in exercise.reference.steps.values():
        is_free = _is_free(exercise, step)
        gaps = _gaps(step, digits, lang) if exercise.points.get(step.name) and not is_free else ""
        if step.name in exercise.points and not gaps:
            skipped.append(step.name)
        if is_free:
            key = "classroom.moodle.take" if step.declared else "classroom.moodle.tie"
            pending.append(Message(key, name=Math(step.symbol), value=step.value))
        if gaps and step.declared:
            lines += [(f"<p>{_inline(prose.runs(note, style))}</p>", Fraction(0)) for note in pending]
            pending.clear()
            meaning = exercise.method.meaning("step", step.declared.stem).text(lang)
            order = Message("classroom.moodle.order").text(lang) * isinstance(step.value, ValueSet)
            label = _inline([prose.math(Math(step.symbol), style), f" ({meaning}{order}): "])
            lines.append((f"<div>{label}{gaps}</div>", exercise.points[step.name] / gaps.count(_WEIGHT)))
    if not lines:
        return ""
    unit = math.lcm(*(weight.denominator for _, weight in lines))
    statement = _Html(Page("", problem_blocks(exercise, lang), style)).blocks()
    how = f"<p>{words(Message('classroom.moodle.how', digits=digits).text(lang))}</p>"
    return "\n".join([*statement, how, *dict.fromkeys(line.replace(_WEIGHT, str(w * unit)) for line, w in lines)])


def _is_free(exercise: Exercise, step: Step) -> bool:
    if step.free is None:
        return False
    free = exercise.replay({}, step.name).steps[step.name].free
    if free is None or free.conditions or not free.options:
        return free is not None
    return any(plain(option.value) != plain(step.value) for option in outcomes(free.options))


def _gaps(step: Step, digits: int, lang: str) -> str:
    assert step.declared
    value = step.value
    if isinstance(value, bool | str):
        options: Sequence[Any] = (True, False) if isinstance(value, bool) else step.declared.words
        choices = "~".join("=" * (option == value) + word_text(option, lang) for option in options)
        return f"{{{_WEIGHT}:MULTICHOICE:{choices}}}" if len(options) > 1 and value in options else ""
    if (is_array(value) and value.size > _MOST_GAPS) or symbols_of(value) or not 0 < len(entries(value)) <= _MOST_GAPS:
        return ""
    rows = list(_rows(value))
    is_complex = any(number.imag for row in rows for number in row)
    inside, whole = len(entries(value)) > 1, step.declared.whole

    def gap(number: complex) -> str:
        real, imaginary = (_gap(part, digits, inside, whole) for part in (number.real, number.imag))
        return f"{real} + i {imaginary}" if is_complex else real

    if not all(math.isfinite(abs(number)) for row in rows for number in row):
        return ""
    cells = [[gap(number) for number in row] for row in rows]
    return _table(cells) if len(cells) > 1 else " ; ".join(cells[0])


def _rows(value: Any) -> Iterator[list[complex]]:
    """A set has a row for each member, in rising order."""
    if isinstance(value, ValueSet):
        members = [[complex(sp.N(entry, 20)) for entry in entries(member)] for member in value]
        yield from sorted(members, key=lambda row: [(round(z.real, 12), z.imag) for z in row])
        return
    numbers, shape = [complex(sp.N(entry, 20)) for entry in entries(value)], shape_of(value)
    width = shape.columns if shape.kind == "matrix" else len(numbers)
    yield from (numbers[at : at + width] for at in range(0, len(numbers), width))


def _gap(number: float, digits: int, inside: bool, whole: bool) -> str:
    """It accepts the number rounded or truncated to the digits asked for."""
    unit = 10.0 ** (math.floor(math.log10(abs(number))) + 1 - digits) if number else 10.0**-digits
    tolerance = 0 if whole else max(unit, 10.0**-digits * inside)
    return f"{{{_WEIGHT}:NUMERICAL:={number + 0.0:.12g}:{tolerance:.3g}}}"
