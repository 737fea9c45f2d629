"""CSV and Excel as people save them, as rows of cells.

    for row in read_table(path).rows:
        row.number, row.cells[0].text, row.cells[0].number, row.cells[0].is_date

Blank rows are left out, and a row ends at its last cell that is not blank. A title above the header is a row like
any other: `Table.body` passes over it.
"""

import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, dropwhile, islice
from pathlib import Path
from typing import NamedTuple

from tutor.errors import FileError, TutorError, excerpt
from tutor.files.cells import BLANK, Cell, stored, typed
from tutor.files.text import MEGABYTE, decode, read_bytes

TABLE_LIMIT = 100 * MEGABYTE
TABLE_ENDINGS = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")
_MOST_CELLS = 20_000_000
_PACKING = 10
"""A workbook may unpack to this many times the limit on its size."""
_DELIMITERS = "\t;,|"
_SAMPLE = 50


class Row(NamedTuple):
    """`number` is the one that a spreadsheet shows, from 1."""

    number: int
    cells: list[Cell]

    def cell(self, column: int | None) -> Cell:
        """By its position from 0; blank if the row has none there."""
        return self.cells[column] if column is not None and column < len(self.cells) else BLANK


@dataclass
class Table:
    """The rows can be gone through once. A workbook has no delimiter."""

    rows: Iterator[Row]
    delimiter: str = ""

    def head(self) -> list[Row]:
        """The first rows, which stay in `rows`."""
        first = list(islice(self.rows, _SAMPLE))
        self.rows = chain(first, self.rows)
        return first

    def body(self) -> Iterator[Row]:
        """From the header on: without # comments, nor titles, which fill one cell where the rest fill several."""
        one_column = all(map(_fills_one_cell, self.head()))
        rows = (row for row in self.rows if not _is_comment(row))
        return rows if one_column else dropwhile(_fills_one_cell, rows)


def _fills_one_cell(row: Row) -> bool:
    return sum(bool(cell.text) for cell in row.cells) == 1


def _is_comment(row: Row) -> bool:
    return row.cell(0).text.startswith("# ")


def read_table(path: Path, limit: int = TABLE_LIMIT) -> Table:
    return parse_table(read_bytes(path, limit), str(path), limit)


def parse_table(data: bytes, name: str, limit: int = TABLE_LIMIT) -> Table:
    """The content, not the name, says which kind it is. Of a workbook, the first sheet that holds a table."""
    if is_workbook(data):
        return Table(_numbered(_workbook_rows(data, name, limit), name))
    text = decode(data, name)
    if declared := re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _delimiter(text)
    return Table(_numbered(_text_rows(text, delimiter, name), name), delimiter)


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def column_name(column: int) -> str:
    """A, B, ... AA for a position from 0."""
    return (column_name(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def _numbered(rows: Iterable[list[Cell]], name: str) -> Iterator[Row]:
    count = 0
    for number, cells in enumerate(rows, 1):
        count += len(cells) or 1
        if count > _MOST_CELLS:
            raise FileError("classroom.table.too-many-cells", file=name, limit=_MOST_CELLS)
        while cells and not cells[-1].text:
            cells.pop()
        if cells:
            yield Row(number, cells)


def _delimiter(text: str) -> str:
    """The one that splits the most lines alike. Commas lose a tie, as they may be decimal commas."""
    sample = re.sub(r'"[^"]*"', "q", text[:200_000])
    for _ in range(3):
        sample = re.sub(r"[(\[{][^()\[\]{}\n]*[)\]}]", "b", sample)
    lines = [line for line in sample.split("\n") if line.strip() and not line.startswith("#")][:_SAMPLE]

    def agreement(delimiter: str) -> int:
        counts = Counter(line.count(delimiter) for line in lines if delimiter in line)
        return counts.total() + max(counts.values(), default=0)

    best = max(_DELIMITERS, key=agreement)
    return best if agreement(best) else ","


def _text_rows(text: str, delimiter: str, name: str) -> Iterator[list[Cell]]:
    lines = (match[0] for match in re.finditer(r".*\n|.+", text))
    csv.field_size_limit(max(csv.field_size_limit(), MEGABYTE))
    reader = csv.reader(chain(lines, ["\0"]), delimiter=delimiter, skipinitialspace=delimiter != " ")
    try:
        for number, fields in enumerate(reader, 1):
            if fields == ["\0"]:
                return
            if fields and fields[-1].endswith("\0"):
                raise FileError("classroom.table.open-quote", file=name, row=number)
            yield [typed(field) for field in fields]
    except (csv.Error, ValueError) as error:
        raise FileError("errors.cannot-read", file=name, cause=excerpt(str(error))) from None


def _workbook_rows(data: bytes, name: str, limit: int) -> Iterator[list[Cell]]:
    try:
        parts = zipfile.ZipFile(io.BytesIO(data)).infolist() if data.startswith(b"PK") else []
        if sum(part.file_size for part in parts) > _PACKING * limit:
            raise FileError("classroom.table.unpacks", file=name, limit=_PACKING * limit // MEGABYTE)
        yield from _xlsx_rows(data) if any(p.filename == "xl/workbook.xml" for p in parts) else _other_rows(data)
    except (TutorError, MemoryError):
        raise
    except Exception:  # the readers of these formats fail on a damaged file in every way there is
        raise FileError("classroom.table.damaged", file=name) from None


def _xlsx_rows(data: bytes) -> Iterator[list[Cell]]:
    """Through openpyxl, which alone gives the formats that say what a cell displays."""
    import openpyxl

    warnings.filterwarnings("ignore", module="openpyxl")
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    sheets = sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
    for sheet in sheets:
        sheet.reset_dimensions()
    for row in max(sheets, key=lambda sheet: _likeness(sheet.values)).iter_rows():
        yield [BLANK if cell.value is None else stored(cell.value, cell.number_format) for cell in row]


def _other_rows(data: bytes) -> Iterator[list[Cell]]:
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = (book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names)
    return ([stored(value) for value in row] for row in max(sheets, key=_likeness))


def _likeness(rows: Iterable[Iterable[object]]) -> int:
    """How like a table a sheet is: 0 if it is empty, 1 if it has only notes in a column, else 2."""
    return min(2, max((sum(value not in (None, "") for value in row) for row in islice(rows, _SAMPLE)), default=0))
