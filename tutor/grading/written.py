"""What a student wrote for the steps of one exercise, and how each answer reads."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

import sympy as sp

from tutor.answers.lines import Answer, parts_that_count
from tutor.answers.names import Names, names_of
from tutor.errors import Unreadable, excerpt, nearest
from tutor.exercise.model import Exercise
from tutor.exercise.rules import Rules
from tutor.grading.comparison import compare
from tutor.locale import Message
from tutor.notation.plain import plain
from tutor.notation.reading import Reading, read
from tutor.notation.values import Matrix, Shape, Value, is_matrix, shape_of, symbols_of
from tutor.worksheet.records import Step

_NEXT_ON_THE_LINE = re.compile(r"(?:[,;⇒→⟹]|[=-]>|\\(?:Rightarrow|implies|q?quad))\s*([^\s,;=][^,;=]{0,20}?)\s*=(?!>)")
_LABEL = r"(?:\\?[^\W\d_]+_?[0-9]|[^\W\d_][₁-₉]|[xyz])\s*="
_LABELLED_LIST = re.compile(rf"\s*[({{]?\s*{_LABEL}[^=]*[,;]\s*{_LABEL}[^=]*(?:{_LABEL}[^=]*){{0,10}}")
"""As in `eigenvalues = λ1 = 1, λ2 = 3`."""


class Written:
    """The answers by step name. Blank ones are left out, and unknown names become warnings."""

    def __init__(self, exercise: Exercise, answers: Iterable[Answer] = ()) -> None:
        self.known = known_symbols(exercise)
        self.answers: dict[str, list[Answer]] = {}
        self.warnings: list[Message] = []
        names = names_of(exercise.method)
        for answer in (one for line in answers for one in _one_by_one(line, names)):
            name = _step_name(names, answer.name)
            if name is None:
                hint = nearest(answer.name, [step.name for step in exercise.reference.steps.values() if step.declared])
                self.warnings.append(
                    on_line(answer, Message("marking.unknown-name", name=excerpt(answer.name), hint=hint))
                )
            elif parts_that_count(answer.text):
                self.answers.setdefault(name, []).append(answer)

    def __contains__(self, name: str) -> bool:
        return name in self.answers

    def reading(self, step: Step) -> tuple[Answer, Reading]:
        """Of several answers to one step, the one of the right shape. Raises `Unreadable` if they disagree."""
        answers = self.answers[step.name]
        for answer in answers:
            if answer.refusal:
                raise Unreadable(answer.refusal)
        if len(answers) == 1:
            return answers[0], read_answer(answers[0].text, step, self.known)
        readings, refusals = [], []
        for answer in answers:
            try:
                readings.append((answer, read_answer(answer.text, step, self.known)))
            except Unreadable as error:
                refusals.append(error)
        shaped = [pair for pair in readings if has_shape(pair[1].value, step)]
        if refusals and not shaped:
            raise refusals[0]
        worked_out = [pair for pair in shaped if symbols_of(step.value) or not symbols_of(pair[1].value)]
        fitting = worked_out or shaped or readings
        for _, reading in fitting[1:]:
            if not _same(reading.value, fitting[0][1].value):
                one, other = (excerpt(plain(value)) for value in (fitting[0][1].value, reading.value))
                raise Unreadable("marking.given-twice", one=one, other=other)
        return fitting[0]


@lru_cache(maxsize=4096)
def read_answer(text: str, step: Step, known: frozenset[str] = frozenset()) -> Reading:
    """In a chain that ends in an approximation, the exact part counts if it is a value in its own right."""
    if symbols_of(step.value):  # a polynomial or a gradient, written as the equation that it stands in
        text = re.sub(r"(?<=[^\s=])\s*=\s*0\s*$", "", text)
    *earlier, last = parts_that_count(text)
    for part in earlier:
        try:
            reading = read_as(part, step.value, known, _shapes(step))
        except Unreadable:
            continue
        if symbols_of(reading.value) <= symbols_of(step.value):
            return reading
    return read_as(last, step.value, known, _shapes(step))


def read_as(text: str, right: Value, known: frozenset[str], shapes: tuple[Shape, ...] = ()) -> Reading:
    """Reads the text for the shape and the symbols of the right value. In a formula in alpha, t stands for it.

    The only multiplier of its kind needs no index.
    """
    own = {symbol.name for symbol in symbols_of(right)}
    renamed: tuple[tuple[str, str], ...] = (("t", "alpha"),) if "alpha" in own and "t" not in own else ()
    for letter in ("lambda", "mu"):
        if f"{letter}1" in own and not {letter, f"{letter}2"} & (known | own):
            renamed += ((letter, f"{letter}1"),)
    if re.fullmatch(r"\s*I(_?[0-9]+)?\s*", text) and is_matrix(right) and right.is_square:
        return Reading(Matrix(sp.eye(right.rows)))
    reading = read(text, shape_of(right), known | own, renamed)
    for shape in shapes if shape_of(reading.value) != shape_of(right) else ():
        if shape_of((other := read(text, shape, known | own, renamed)).value) == shape:
            return other
    return reading


def _shapes(step: Step) -> tuple[Shape, ...]:
    return tuple(shape_of(sp.zeros(*size)) for size in step.free.shapes) if step.free else ()


def has_shape(value: Value, step: Step) -> bool:
    return shape_of(step.value).admits(shape_of(value)) or shape_of(value) in _shapes(step)


def _same(one: Value, other: Value) -> bool:
    return bool(compare(one, Reading(other), Rules()).equal)


@lru_cache(maxsize=64)
def known_symbols(exercise: Exercise) -> frozenset[str]:
    """The symbols of the exercise's formulas and steps."""
    values = [step.value for step in exercise.reference.steps.values()]
    values += [value for value in exercise.inputs.values() if isinstance(value, sp.Basic)]
    return frozenset(symbol.name for value in values for symbol in symbols_of(value))


@lru_cache(maxsize=4096)
def _step_name(names: Names, name: str) -> str | None:
    return names.step(name)


def _one_by_one(answer: Answer, names: Names) -> Iterator[Answer]:
    """`alpha_0 = 1, x_1 = (1, 2)` is two answers, and `Step 1: alpha_0 = 1` is one."""
    name, text = answer.name, answer.text
    if "=" in text:
        label, _, rest = text.partition("=")
        if _step_name(names, name) is None and _step_name(names, label.strip()[:80]):
            name, text = label.strip(), rest
        if _LABELLED_LIST.fullmatch(text) and _step_name(names, name) != _step_name(
            names, text.partition("=")[0].strip()
        ):
            text = re.sub(_LABEL, "", text)
        start = 0
        for match in _NEXT_ON_THE_LINE.finditer(text):
            if _step_name(names, match[1]):
                yield Answer(name, text[start : match.start()], answer.line, answer.section)
                name, start = match[1], match.end()
        answer = Answer(name, text[start:].strip(), answer.line, answer.section)
    yield answer


def on_line(answer: Answer, message: Message) -> Message:
    return Message("marking.on-line", line=answer.line, text=message) if answer.line else message
