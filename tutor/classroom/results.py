"""What is kept of each submission once it is marked, and what the class comes to. All of it is plain data."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from tutor.classroom.roster import Student

STATUSES = ("marked", "review", "duplicate", "unknown", "unread", "absent")


class Query(NamedTuple):
    """Something for a person to look at. Without a step it concerns the whole submission."""

    reason: str
    exercise: str = ""
    step: str = ""
    given: str = ""
    worth: float | None = None


class Scored(NamedTuple):
    """One asked step. `slip` explains the mistake."""

    exercise: str
    name: str
    verdict: str
    points: float
    mistake: str | None
    slip: str


@dataclass
class Result:
    """`score` is None where there is no mark, which is not 0. `standing` is marked, unread, unknown, duplicate or
    absent. `documents` are the report in each format wanted, until they are put aside."""

    student: Student
    source: str
    standing: str
    score: Fraction | None = None
    max_score: Fraction | None = None
    by_exercise: dict[str, float] = field(default_factory=dict)
    steps: list[Scored] = field(default_factory=list)
    queries: list[Query] = field(default_factory=list)
    decisions: tuple[int, ...] = ()
    """The rows of the overrides that concern it."""
    documents: dict[str, str] = field(default_factory=dict)
    order: tuple[int, int] = (0, 0)

    @property
    def status(self) -> str:
        return "review" if self.queries and self.standing == "marked" else self.standing

    def out_of(self, total: Fraction | None) -> Fraction | None:
        """The score, scaled if there is a total."""
        if self.score is None or total is None:
            return self.score
        return self.score * total / self.max_score if self.max_score else Fraction(0)


@dataclass
class Outcome:
    """A whole class. `notes` are queries that concern no submission."""

    title: str
    total: Fraction | None
    results: list[Result]
    notes: list[Query] = field(default_factory=list)

    def queries(self) -> Iterator[tuple[Result | None, Query]]:
        yield from ((result, query) for result in self.results for query in result.queries)
        yield from ((None, note) for note in self.notes)

    def verdicts(self) -> dict[tuple[str, str], Counter[str]]:
        """For each exercise and step, how many had each verdict."""
        counts: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        for step in self._steps():
            counts[step.exercise, step.name][step.verdict] += 1
        exercises = list(dict.fromkeys(exercise for exercise, _ in counts))
        return dict(sorted(counts.items(), key=lambda pair: exercises.index(pair[0][0])))

    def slips(self) -> list[tuple[tuple[str, str, str], int]]:
        """Each exercise, mistake and explanation with the number of students who made it, the commonest first."""
        made = (
            dict.fromkeys((step.exercise, step.mistake, step.slip) for step in result.steps if step.mistake)
            for result in self.results
        )
        return Counter(slip for slips in made for slip in slips).most_common()

    def _steps(self) -> Iterator[Scored]:
        return (step for result in self.results for step in result.steps)
