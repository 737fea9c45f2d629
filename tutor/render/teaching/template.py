"""Blank answer files."""

from collections.abc import Mapping, Sequence

from tutor.exercise.model import Exercise
from tutor.grading.feedback import describe
from tutor.locale import Message
from tutor.notation.names import natural_key
from tutor.notation.values import shape_of, symbols_of
from tutor.notation.words import word_text
from tutor.render.documents.text import printable, wrapped
from tutor.worksheet.records import Step


def template(exercises: Sequence[Exercise], lang: str, student: str = "", about: Mapping[str, str] = {}) -> str:
    """`about` are further lines that say whose it is, such as the student's id."""
    lines = [
        *_comment(Message("marking.template.how").text(lang)),
        "",
        *(f"{key} = {printable(text).replace('#', ' ')}" for key, text in {"student": student, **about}.items()),
    ]
    for exercise in exercises:
        rules = exercise.rules
        lines += ["", f"[{exercise.id}]", *_comment(exercise.title(lang))]
        precision = "marking.template.digits" if rules.digits else "marking.template.exact"
        lines += _comment(Message(precision, digits=rules.digits).text(lang))
        if rules.simplified:
            lines += _comment(Message("marking.template.simplified").text(lang))
        for name in exercise.points:
            lines += ["", *_comment(question(exercise, exercise.reference.steps[name], lang)), f"{name} = "]
    return "\n".join(lines) + "\n"


def question(exercise: Exercise, step: Step, lang: str) -> str:
    """What the step means and what shape it has, without a hint of its value."""
    assert step.declared
    words = step.declared.words
    shape = describe(shape_of(step.value), step.value)
    if symbols := sorted((symbol.name for symbol in symbols_of(step.value)), key=natural_key):
        shape = Message("marking.shape.in", shape=shape, symbols=symbols)
    if words == ("none",):
        shape = Message("marking.shape.or-none", shape=Message("marking.shape.any-vector"))
    elif words:
        shape = Message("marking.shape.one-of", words=[word_text(word, lang) for word in words])
    return f"{exercise.method.meaning('step', step.declared.stem).text(lang)} ({shape.text(lang)})"


def _comment(text: str) -> list[str]:
    return ["#" + line[1:] for line in wrapped(printable(text), 2)]
