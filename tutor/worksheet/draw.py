"""Random choices for variants. They come from SHA-256, so a seed gives the same ones on every machine and Python."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

from tutor.worksheet.terms import Entries

T = TypeVar("T")


class Draw:
    def __init__(self, seed: str) -> None:
        self._seed = seed
        self._count = 0

    def integer(self, low: int, high: int) -> int:
        """From low to high, both included."""
        from hashlib import sha256

        self._count += 1
        digest = sha256(f"{self._seed}\0{self._count}".encode()).digest()
        return low + int.from_bytes(digest[:16]) % (high - low + 1)

    def nonzero(self, size: int) -> int:
        """From -size to size, never 0."""
        return self.choice((-1, 1)) * self.integer(1, size)

    def choice(self, options: Sequence[T]) -> T:
        return options[self.integer(0, len(options) - 1)]

    def shuffled(self, items: Iterable[T]) -> list[T]:
        left = list(items)
        return [left.pop(self.integer(0, len(left) - 1)) for _ in range(len(left))]

    def matrix(self, rows: int, columns: int, size: int) -> Entries:
        """Whole entries from -size to size."""
        return Entries(rows, columns, [self.integer(-size, size) for _ in range(rows * columns)])

    def vector(self, length: int, size: int) -> Entries:
        """Whole entries from -size to size, none of them 0."""
        return Entries([self.nonzero(size) for _ in range(length)])

    def positive_definite(self, n: int, size: int = 2) -> Entries:
        """A symmetric, strictly dominant matrix of small whole numbers with a positive diagonal."""
        upper = {
            (i, j): self.nonzero(size) if j == i + 1 else self.integer(-1, 1) for i in range(n) for j in range(i + 1, n)
        }
        rows = [[upper.get((min(i, j), max(i, j)), 0) for j in range(n)] for i in range(n)]
        for i, row in enumerate(rows):
            row[i] = sum(map(abs, row)) + self.integer(1, 3)
        return Entries(rows)
