"""`tutor.check`."""

from functools import cached_property
from typing import Any

from tutor.exercise.kinds import as_text
from tutor.grading.single import Single
from tutor.locale import default_language
from tutor.render.data import mark_data


class Comparison:
    """The verdict on one answer. The explanation is worked out only if it is asked for."""

    def __init__(self, single: Single) -> None:
        self._single = single

    @cached_property
    def _explained(self) -> dict[str, Any]:
        return mark_data(self._single.mark(), default_language())

    @property
    def verdict(self) -> str:
        return self._single.verdict

    @property
    def read_as(self) -> str | None:
        return self._explained["read_as"]

    @property
    def rounded(self) -> bool:
        return self._explained["rounded"]

    @property
    def mistake(self) -> str | None:
        return self._explained["mistake"]

    @property
    def feedback(self) -> str:
        return self._explained["feedback"]

    def __repr__(self) -> str:
        return f"<Comparison: {self.verdict}>"


def check(expected: Any, given: Any, /) -> Comparison:
    """Compares one answer with the right value under the marking rules."""
    return Comparison(Single(as_text(expected), as_text(given)))
