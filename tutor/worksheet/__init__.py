"""The worksheet that a method writes on, and everything else that a method needs to be written once."""

from tutor.locale import Message
from tutor.worksheet.choices import Free, at_most, below, equals
from tutor.worksheet.declarations import Declared, Input, Inputs, Method, method
from tutor.worksheet.draw import Draw
from tutor.worksheet.loop import LOOP_INPUTS, LOOP_STEPS, Loop
from tutor.worksheet.operations import (
    Function,
    adjoint,
    conjugate,
    dot,
    form,
    identity,
    is_zero,
    maximum,
    minimum,
    named,
    norm,
    outer,
    solve,
    sqrt,
    value_of,
)
from tutor.worksheet.records import Breakdown, Math
from tutor.worksheet.sheet import Sheet
from tutor.worksheet.terms import Quantity, Term, term

__all__ = [
    "LOOP_INPUTS", "LOOP_STEPS", "Breakdown", "Declared", "Draw", "Free", "Function", "Input", "Inputs", "Loop", "Math",
    "Message", "Method", "Quantity", "Sheet", "Term", "adjoint", "at_most", "below", "conjugate", "dot", "equals",
    "form", "identity", "is_zero", "maximum", "method", "minimum", "named", "norm", "outer", "solve", "sqrt", "term",
    "value_of",
]  # fmt: skip
