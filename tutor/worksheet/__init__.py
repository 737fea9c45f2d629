"""The worksheet that a method writes on, and everything else that a method needs to be written once."""

from tutor.locale import Message
from tutor.worksheet.choices import Condition, Free, Written, at_most, below, equals
from tutor.worksheet.draw import Draw
from tutor.worksheet.functions import Function
from tutor.worksheet.inputs import MAX_ROWS, Input, Inputs
from tutor.worksheet.iterating import Iterative, LoopInputs, Minimising
from tutor.worksheet.method import Proposal, method
from tutor.worksheet.page import narration
from tutor.worksheet.records import Breakdown, Math
from tutor.worksheet.sheet import Sheet
from tutor.worksheet.steps import Family, Grid, Single

__all__ = [
    "MAX_ROWS", "Breakdown", "Condition", "Draw", "Family", "Free", "Function", "Grid", "Input", "Inputs", "Iterative",
    "LoopInputs", "Math", "Message", "Minimising", "Proposal", "Sheet", "Single", "Written", "at_most", "below",
    "equals", "method", "narration",
]  # fmt: skip
