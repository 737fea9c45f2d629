"""`tutor.solve` and `tutor.generate`."""

from collections.abc import Iterator, Mapping
from typing import Any

from tutor.exercise import variants
from tutor.exercise.loading import load
from tutor.exercise.model import Exercise
from tutor.exercise.sources import Source
from tutor.notation.typeset import Style
from tutor.notation.values import ValueSet, is_array, symbols_of
from tutor.render.data import solution_data
from tutor.render.documents import text
from tutor.render.page import solution_page
from tutor.worksheet.arithmetics.floats import FLOATS


class Solution(Mapping[str, Any]):
    """A worked solution, and a mapping from the name of each step to its value. `str` gives the text."""

    def __init__(self, exercise: Exercise) -> None:
        self._exercise = exercise
        self._work = exercise.solve()
        self._style = Style(exercise.language())
        self._steps = {name: step for name, step in self._work.steps.items() if step.declared}

    @property
    def status(self) -> str:
        return self._work.status

    def __getitem__(self, name: str) -> Any:
        """A SymPy value, a bool, a word or a frozenset; once inexact, a float or a NumPy array."""
        step = self._steps[name]
        if isinstance(step.value, ValueSet):
            members = step.value if step.exact else map(FLOATS.take, step.value)
            return frozenset(tuple(member) if is_array(member) else member for member in members)
        return step.value if step.exact or is_array(step.value) or symbols_of(step.value) else FLOATS.take(step.value)

    def __iter__(self) -> Iterator[str]:
        return iter(self._steps)

    def __len__(self) -> int:
        return len(self._steps)

    def to_dict(self) -> dict[str, Any]:
        return solution_data(self._exercise, self._work, self._style)

    def __str__(self) -> str:
        return text.render(solution_page(self._exercise, self._work, self._style))

    def _repr_markdown_(self) -> str:
        """What a notebook shows."""
        from tutor.render.documents import markdown

        return markdown.render([solution_page(self._exercise, self._work, self._style)])

    def __repr__(self) -> str:
        return f"<Solution of {self._exercise.id}: {self.status}, {len(self)} steps>"


def solve(exercise: Source, /, **inputs: Any) -> Solution:
    """Solves a bundled exercise, a method by name, an exercise file or a mapping. Keywords set or override inputs."""
    return Solution(load(exercise, inputs))


def generate(method: str, /, *, seed: int | str = 0, size: int | None = None) -> dict[str, Any]:
    """A fresh exercise that `solve` accepts. It depends only on the method, the seed and the size."""
    return variants.generate(method, str(seed), size)
