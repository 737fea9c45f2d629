"""Decides which step a student means by a name."""

import re
from functools import cache

from tutor.notation.names import fold
from tutor.worksheet.method import Method
from tutor.worksheet.steps import Declared

_VARIABLES = re.compile(r"\(\s*[a-z]_?[0-9₁-₉]?\s*(?:[,;]\s*[a-z]_?[0-9₁-₉]?\s*)+\)")
"""The arguments in `∇f(x1, x2)`."""


class Names:
    """A step's own name comes first, then its symbol as the solution prints it, then its aliases."""

    def __init__(self, method: Method) -> None:
        self._exact: dict[str, str] = {}
        for spellings in (lambda step: [step.pattern], _symbols, lambda step: step.aliases):
            for declared in method.steps:
                for spelling in spellings(declared):
                    self._exact.setdefault(_key(spelling), declared.pattern)
        by_lower: dict[str, set[str]] = {}
        for key, pattern in self._exact.items():
            by_lower.setdefault(key.lower(), set()).add(pattern)
        self._caseless = {key: patterns.pop() for key, patterns in by_lower.items() if len(patterns) == 1}

    def step(self, name: str) -> str | None:
        """The step's name as the solution has it; None if the method has no such step."""
        folded = fold(_VARIABLES.sub("(x)", name))
        readings: list[tuple[str, tuple[str, ...]]] = [(folded, ())]
        if match := re.fullmatch(r"(.*?)([0-9]{1,6})(\D*)", folded):
            readings.append((f"{match[1]}#{match[3]}", (match[2],)))
        if match := re.fullmatch(r"(\D*)(?:([0-9])([0-9])|([0-9]{1,3}),([0-9]{1,3}))", folded):
            readings.append((f"{match[1]}##", tuple(filter(None, match.groups()[1:]))))
        for table, spelled in ((self._exact, str), (self._caseless, str.lower)):
            for key, indices in readings:
                if pattern := table.get(spelled(key)):
                    return pattern.replace("*", "{}").format(*map(int, indices))
        return None


def _symbols(declared: Declared) -> list[str]:
    return [declared.symbol()]


def _key(spelling: str) -> str:
    return fold(re.sub(r"_\*|\{[kj]\}", "#", spelling))


@cache
def names_of(method: Method) -> Names:
    return Names(method)
