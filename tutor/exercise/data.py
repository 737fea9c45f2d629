"""An input that is a table of numbers: columns written in the exercise, or a CSV or Excel file."""

import math
import os
import re
import tomllib
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

import sympy as sp

from tutor.errors import ExerciseError, TutorError, excerpt
from tutor.files.tables import Row, Table, column_name, parse_table, read_table
from tutor.notation.words import GREEK_NAMES

ReadNumbers = Callable[[Any], list[sp.Expr]]

_MOST_COLUMNS = 1000
_LIKE_THOUSANDS = re.compile(r"[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}")


def read_data(raw: Any, folder: Path | None, read_numbers: ReadNumbers) -> "Written | Saved":
    """Text is a file's name, unless it is a TOML table in braces or the lines of a CSV file."""
    if isinstance(raw, str) and raw.lstrip().startswith("{"):
        try:
            raw = tomllib.loads("data = " + " ".join(raw.split()), parse_float=Decimal)["data"]
        except (ValueError, RecursionError, ArithmeticError):
            raise ExerciseError("data.not-a-table", found=excerpt(raw)) from None
    if hasattr(raw, "items"):
        return Written(dict(raw.items()), read_numbers)
    if not isinstance(raw, str | os.PathLike):
        raise ExerciseError("data.not-a-table", found=excerpt(str(raw)))
    if isinstance(raw, str) and "\n" in raw.strip():
        return Saved(parse_table(raw.encode(errors="replace"), "data"), "data")
    if folder is None:
        raise ExerciseError("data.no-files")
    path = folder / raw if os.path.exists(folder / raw) else Path(raw)
    return Saved(read_table(path), excerpt(str(path), 200))


def name_of(heading: str) -> str:
    """A heading as a formula spells it: `Body mass (kg)` is Body_mass, and `x_1` is x1."""
    text = re.sub(r"\s*[(\[].*", "", unicodedata.normalize("NFKD", heading), flags=re.DOTALL)
    text = "".join(GREEK_NAMES.get(c, c) for c in text if not unicodedata.combining(c))
    return re.sub(r"^([A-Za-z]+)_([0-9]+)$", r"\1\2", "_".join(re.findall(r"[A-Za-z0-9]+", text)))


def _usable(names: Sequence[str]) -> list[str]:
    return [name for name in dict.fromkeys(names[:_MOST_COLUMNS]) if re.fullmatch(r"[A-Za-z]\w{0,40}", name)]


class Written:
    """Columns by name. Each is a list or an array of numbers, or a vector in the answer syntax."""

    def __init__(self, columns: dict[Any, Any], read_numbers: ReadNumbers) -> None:
        self.read_numbers = read_numbers
        self.columns = {
            name_of(str(name)): cells
            if hasattr(cells, "__len__") and not isinstance(cells, str)
            else read_numbers(cells)
            for name, cells in columns.items()
        }
        self.names = _usable(list(self.columns))
        lengths = {name: len(cells) for name, cells in self.columns.items()}
        if len(set(lengths.values())) > 1:
            raise ExerciseError("data.lengths", lengths=[f"{excerpt(name)}: {n}" for name, n in lengths.items()])
        if not self.names or not len(self):
            raise ExerciseError("data.empty", file="data")

    def __len__(self) -> int:
        return len(self.columns[self.names[0]])

    def place(self, row: int) -> int:
        return row + 1

    def exact(self, name: str) -> list[sp.Expr]:
        return [self._number(name, row, cell) for row, cell in enumerate(self.columns[name])]

    def _number(self, name: str, row: int, cell: Any) -> sp.Expr:
        try:
            (number,) = self.read_numbers([cell])
        except (TutorError, ValueError):
            raise ExerciseError(
                "data.no-number", file="data", row=row + 1, column=name, found=excerpt(str(cell))
            ) from None
        return number

    def floats(self, name: str) -> Any:
        import numpy as np

        cells = self.columns[name]
        if getattr(getattr(cells, "dtype", None), "kind", "?") in "fiu" or set(map(type, cells)) <= {
            int,
            float,
            Decimal,
        }:
            try:
                array = np.ascontiguousarray(cells, float)
                if array.ndim == 1 and np.isfinite(array).all():
                    return array
            except OverflowError:
                pass
        return np.array([float(number) for number in self.exact(name)])


class Saved:
    """The columns under the header of a file. Only those that are used must hold numbers."""

    def __init__(self, table: Table, file: str) -> None:
        self.file, self.delimiter = file, table.delimiter
        rows = list(table.body())
        at = _header(rows)
        if at is None:
            raise ExerciseError("data.no-header" if rows else "data.empty", file=file)
        self.header = [name_of(cell.text) for cell in rows[at].cells]
        self.names, self.rows = _usable(self.header), rows[at + 1 :]
        self._floats: dict[str, Any] = {}
        if not self.rows:
            raise ExerciseError("data.empty", file=file)
        if self.delimiter == "," and (long := next((r for r in self.rows if len(r.cells) > len(self.header)), None)):
            raise ExerciseError("data.long-row", file=file, row=long.number)

    def __len__(self) -> int:
        return len(self.rows)

    def place(self, row: int) -> int:
        return self.rows[row].number

    def exact(self, name: str) -> list[sp.Expr]:
        return [sp.Rational(*number.as_integer_ratio()) for number in self._decimals(name)]

    def floats(self, name: str) -> Any:
        import numpy as np

        if name not in self._floats:
            self._floats[name] = np.array(self._decimals(name), float)
        return self._floats[name]

    def _decimals(self, name: str) -> list[Decimal]:
        if self.header.count(name) > 1:
            raise ExerciseError("data.twice", file=self.file, column=name)
        at, numbers = self.header.index(name), []
        for row in self.rows:
            cell = row.cell(at)
            if (number := cell.number) is None or not math.isfinite(number):
                key = "data.date" if cell.is_date else "data.no-number" if cell.text else "data.blank"
                raise self._at(key, row, at)
            numbers.append(number)
        for sign, other in (".,", ",."):
            self._refuse_thousands(at, sign, other)
        return numbers

    def _refuse_thousands(self, at: int, sign: str, other: str) -> None:
        """1.234 is a decimal, unless every such cell may be in thousands and the file hints that they are."""
        doubtful = None
        for row in self.rows:
            if sign in (cell := row.cell(at)).text and cell.stored is None and other not in cell.text:
                if not _LIKE_THOUSANDS.fullmatch(cell.text):
                    return
                doubtful = doubtful or row
        if doubtful is None:
            return
        cells = [cell for row in self.rows for cell in row.cells if cell.stored is None and cell.number is not None]
        last_signs = {re.sub(r"[^.,]", "", c.text)[-1:] for c in cells if not _LIKE_THOUSANDS.fullmatch(c.text)}
        if other in last_signs or (sign not in last_signs and (sign, self.delimiter) in ((",", ","), (".", ";"))):
            raise self._at("data.thousands", doubtful, at)

    def _at(self, key: str, row: Row, at: int) -> ExerciseError:
        column = f"{column_name(at)} ({self.header[at]})"
        return ExerciseError(key, file=self.file, row=row.number, column=column, found=excerpt(row.cell(at).text))


def _header(rows: list[Row]) -> int | None:
    """The first row of words that is as wide as the data, passing over notes such as `Date:, 5 May`."""
    widths = Counter(len(row.cells) for row in rows[:200])
    width = max(widths, key=lambda w: (widths[w], w), default=0)
    words = []
    for at, row in enumerate(rows[:50]):
        numbers = sum(cell.number is not None for cell in row.cells)
        if numbers and len(row.cells) >= width and not row.cell(0).text.endswith(":"):
            break
        words += [at] * (not numbers)
    wide = [at for at in words if len(rows[at].cells) >= width and not rows[at].cell(0).text.endswith(":")]
    return wide[0] if wide else words[-1] if words else None
