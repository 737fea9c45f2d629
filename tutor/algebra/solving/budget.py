"""Effort counted in work, not in seconds, so that a result is the same on every machine."""

from tutor.errors import TutorError
from tutor.locale import Message

EXACT_SOLVE = 60_000_000
"""A unit is about one operation on a machine-sized number in Python: this is some 15 seconds of them."""


class OutOfBudget(TutorError):
    """The work allowed for a computation is spent. Where no partial result can be given, it is a refusal."""

    def __init__(self, message: str | Message = "errors.out-of-budget", /, **parts: object) -> None:
        super().__init__(message, **parts)


class Budget:
    def __init__(self, units: int = EXACT_SOLVE, within: "Budget | None" = None) -> None:
        """What is spent here is also spent in the budget that this one lies `within`."""
        self.left: int = units if within is None else min(units, within.left)
        self._within = within

    def spend(self, units: int) -> None:
        self.left -= units
        if self._within is not None:
            self._within.spend(units)
        if self.left < 0:
            raise OutOfBudget

    def multiply(self, count: int, bits: int, other_bits: int) -> None:
        """Pays for so many products of whole numbers of these lengths."""
        self.spend(count * (1 + (bits + other_bits) // 1000 + bits * other_bits // 250_000))
