"""What a student is told about a wrong answer. None of it gives the right value away."""

from tutor.grading.comparison import Match
from tutor.grading.written import has_shape
from tutor.locale import Message
from tutor.notation.reading import Reading
from tutor.notation.values import Shape, Value, shape_of, symbols_of
from tutor.worksheet.method import Method
from tutor.worksheet.records import Step

_MOST_ENTRIES = 6


def describe(shape: Shape, value: Value = None) -> Message:
    """A shape in words. That of a set says nothing of its members, and a formula nothing of its symbols."""
    if shape.kind == "word":
        return Message("marking.shape.truth" if isinstance(value, bool) else "marking.shape.word")
    is_formula = shape.kind == "scalar" and value is not None and symbols_of(value)
    return Message(f"marking.shape.{'formula' if is_formula else shape.kind}", rows=shape.rows, columns=shape.columns)


def on_wrong(method: Method | None, step: Step, reading: Reading, match: Match, mistake: str | None) -> list[Message]:
    if mistake:
        return [method.meaning("slip", mistake) if method else Message(f"common.slip.{mistake}")]
    shape, given = shape_of(step.value), reading.value
    if not has_shape(given, step):
        return [
            Message("marking.wrong-shape", wanted=describe(shape, step.value), found=describe(shape_of(given), given))
        ]
    if symbols_of(given) and not symbols_of(step.value):
        return [Message("marking.has-symbols", symbols=sorted(symbol.name for symbol in symbols_of(given)))]
    if step.free and step.free.conditions:
        return [Message("marking.not-valid")]
    if shape.kind in ("scalar", "word") or not match.off or len(match.off) > _MOST_ENTRIES or not match.share:
        return [Message("marking.wrong")]
    places = [
        f"({at // shape.columns + 1}, {at % shape.columns + 1})" if shape.kind == "matrix" else str(at + 1)
        for at in match.off
    ]
    noun = "member" if shape.kind == "set" else "entry"
    return [Message(f"marking.off.{noun}" if len(places) == 1 else f"marking.off.{noun}-plural", places=places)]
