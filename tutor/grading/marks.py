"""Marks and reports: the results of marking, in no language yet."""

from dataclasses import dataclass, field
from fractions import Fraction

from tutor.locale import Message
from tutor.notation.values import Value

VERDICTS = ("correct", "follow-through", "incorrect", "missing", "unreadable", "undecided")
REVIEWED = ("unreadable", "undecided")
"""The verdicts that a person should look at."""


def total_of(points: list[Fraction]) -> Fraction:
    """Whole numbers are added as such, which is many times faster."""
    whole = [p for p, q in map(Fraction.as_integer_ratio, points) if q == 1]
    return Fraction(sum(whole)) if len(whole) == len(points) else sum(points, Fraction(0))


@dataclass(slots=True)
class Mark:
    """`worth` is 0 for a step that was written but not asked. `right` is shown only when it is asked for."""

    exercise: str
    name: str
    verdict: str
    asked: bool
    worth: Fraction
    right: Value
    points: Fraction = Fraction(0)
    given: str | None = None
    line: int = 0
    read_as: Value = None
    rounded: bool = False
    mistake: str | None = None
    feedback: list[Message] = field(default_factory=list)


@dataclass
class Marks:
    """One student's marks, over one or more exercises."""

    student: str | None
    marks: list[Mark]
    warnings: list[Message]

    @property
    def score(self) -> Fraction:
        return total_of([mark.points for mark in self.marks])

    @property
    def max_score(self) -> Fraction:
        return total_of([mark.worth for mark in self.marks])
