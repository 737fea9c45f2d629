"""Answers in a table: a column of names beside their values, or a class table with one row a student."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import dropwhile, islice

from tutor.answers.handed_in import Script, words
from tutor.answers.lines import Answer
from tutor.answers.vocabulary import Vocabulary
from tutor.errors import FileError, excerpt
from tutor.exercise.kinds import as_text
from tutor.files.cells import Cell
from tutor.files.tables import Row, Table
from tutor.locale import Message

_VALUE = {"value", "answer", "result", "valore", "risposta", "risultato"}
_HOUSEKEEPING = re.compile(r"time|dat[ae]\b|\bora\b|cronologic|group|gruppo|score|puntegg|section|comment|\bnote")
"""Columns that a form adds."""
_ASIDE = re.compile(r"# .*|totale?|average|mean|media", re.IGNORECASE)
_LONGEST_VALUE = 20_000
_SERIAL = re.compile(r"4[0-9]{4}")
"""The days from 1900 to a date between 2009 and 2036, which is what a date becomes when its format is removed."""


class ClassTable(FileError):
    """The table holds several students' answers."""


def read_row(table: Table, name: str, vocabulary: Vocabulary) -> Script | None:
    """A class table that has only one student; None if it is no class table."""
    if _header(table, vocabulary) is None:
        return None
    scripts = [script for _, script in islice(class_rows(table, vocabulary), 2)]
    if len(scripts) > 1:
        raise ClassTable("classroom.answers.class-table", file=name)
    return scripts[0] if scripts else Script()


def class_rows(table: Table, vocabulary: Vocabulary) -> Iterator[tuple[int, Script]]:
    """Each student's row number and script."""
    header = _header(table, vocabulary)
    assert header
    labels = [cell.text for cell in header.cells]
    known = [bool(vocabulary.heading(label) or vocabulary.role(label)) for label in labels]
    columns = [at for at, label in enumerate(labels) if known[at] or not _HOUSEKEEPING.search(label.casefold())]
    if not any(vocabulary.role(label) for label in labels) and not known[0] and 0 in columns:
        labels[0], known[0] = "student", True
    if vocabulary.covers(labels):  # else a column that is not known may be a misspelt step, and is warned of
        columns = [at for at in columns if known[at]]
    if "ID" in labels and any(label != "ID" and vocabulary.role(label) == "id" for label in labels):
        columns.remove(labels.index("ID"))  # a form's own count of its responses
    for row in dropwhile(lambda row: row.number <= header.number, table.rows):
        if row.cells == header.cells or _ASIDE.fullmatch(row.cell(0).text):
            continue
        script = Script()
        if len(row.cells) > len(labels):
            row = _rejoined(row, table.delimiter)
        if len(row.cells) > len(labels):
            script.doubts.append(Message("classroom.review.long-row", found=len(row.cells), wanted=len(labels)))
        for at in columns:
            if row.cell(at).text:
                _enter(script, labels[at], [[row.cell(at)]], row.number, None, table.delimiter, vocabulary)
        yield row.number, script


def _header(table: Table, vocabulary: Vocabulary) -> Row | None:
    """The header of a class table: a row that names more steps than any column does, with rows below it."""
    rows = table.head()
    named = [_naming(row, vocabulary) for row in rows]
    down = max(Counter(at for columns in named for at in columns).values(), default=0)
    for row, columns in zip(rows, named, strict=True):
        across = len(columns) + any(vocabulary.role(cell.text) for cell in row.cells)
        if (
            columns
            and across > 1 + (row is rows[-1])
            and (across > down or columns[0] > 0 and vocabulary.role(row.cell(0).text))
        ):
            return row
    return None


def _naming(row: Row, vocabulary: Vocabulary) -> list[int]:
    return [
        at for at, cell in enumerate(row.cells[:2000]) if "=" not in cell.text[:-1] and vocabulary.heading(cell.text)
    ]


def read_columns(table: Table, name: str, vocabulary: Vocabulary) -> Script | None:
    """Names beside their values; None if no cell names a step.

    A vector may spread over the cells of its row, and a matrix over the rows below that have no name.
    """
    rows = [_rejoined(row, table.delimiter) for row in table.rows]
    counts = Counter(at for row in rows for at in _naming(row, vocabulary)[:1])
    if not counts:
        return _from_lines(rows, vocabulary) if not table.delimiter else None
    names = counts.most_common(1)[0][0]
    header, values = _value_columns(rows, names, name, vocabulary)
    script, section = Script(), None
    entries: list[tuple[str, list[list[Cell]], int, str | None]] = []
    for row in rows:
        label, cells = row.cell(names).text, row.cells[values]
        cells = cells[1:] if cells and cells[0].text == "=" else cells
        first = next(cell.text for cell in row.cells if cell.text)
        if row is header or first.startswith("#"):
            continue
        if role := vocabulary.role(label):
            script.note(role, " ".join(cell.text for cell in cells))
        elif role := vocabulary.role(row.cell(0).text):
            script.note(role, row.cell(1).text)
        elif label and cells:
            before = [cell.text for cell in row.cells[:names]]
            section = next(filter(None, map(vocabulary.exercise, before)), section)
            entries.append((label, [cells], row.number, section))
        elif exercise := vocabulary.exercise(first.strip("[]")):
            section = exercise
        elif cells and entries and entries[-1][2] + len(entries[-1][1]) == row.number:
            entries[-1][1].append(cells)
        elif not vocabulary.heading(label):
            script.sheet.warnings.append(Message("marking.not-an-answer", line=row.number, text=excerpt(first)))
    for entry in entries:
        _enter(script, *entry, table.delimiter, vocabulary)
    return script


def _from_lines(rows: list[Row], vocabulary: Vocabulary) -> Script | None:
    """An answer file pasted into a workbook, a line to a cell."""
    lines = {row.number: " ".join(cell.text.replace("\n", " ") for cell in row.cells) for row in rows}
    text = "\n".join(lines.get(number, "") for number in range(1, max(lines, default=0) + 1))
    script = vocabulary.read(text)
    return script if script.sheet.answers else None


def _value_columns(rows: list[Row], names: int, name: str, vocabulary: Vocabulary) -> tuple[Row | None, slice]:
    """The header, if there is one, and where the values are: under its "value", else all to the right of the names."""
    for row in rows:
        if vocabulary.heading(row.cell(names).text):
            break
        for at, cell in enumerate(row.cells):
            if at != names and _VALUE & set(words(cell.text)) and len(cell.text) < 20:
                return row, slice(at, next((k for k in range(at + 1, len(row.cells)) if row.cells[k].text), None))
    if any(vocabulary.role(row.cell(names).text) == "name" and len(row.cells) > names + 3 for row in rows):
        raise FileError("classroom.answers.students-across", file=name)
    return None, slice(names + 1, None)


def _rejoined(row: Row, delimiter: str) -> Row:
    """Puts together a value in brackets that was split because it had no quotes."""
    cells: list[Cell] = []
    depth = 0
    for cell in row.cells:
        if depth > 0 and delimiter and len(cells[-1].text) < _LONGEST_VALUE:
            cells[-1] = Cell(f"{cells[-1].text}{delimiter}{cell.text}")
        else:
            cells.append(cell)
        depth = max(0, depth + sum(map(cell.text.count, "([{")) - sum(map(cell.text.count, ")]}")))
    return row if depth else Row(row.number, cells)


def _enter(
    script: Script, label: str, grid: list[list[Cell]], line: int, section: str | None, gap: str, vocabulary: Vocabulary
) -> None:
    texts = [[cell.text for cell in cells] for cells in grid]
    if len(texts) > 1:
        text = as_text(texts)
    elif len(texts[0]) == 1 or (gap == "," and len(texts[0]) == 2 and all(map(_is_whole, texts[0]))):
        text = ",".join(texts[0])  # 0,2 without quotes: the expected shape says whether it is one number
    else:
        text = as_text(texts[0])
    date = next((cell.text for cells in grid for cell in cells if cell.is_date), None)
    refusal = Message("classroom.answers.date", date=excerpt(date)) if date else None
    if _SERIAL.fullmatch(text) and vocabulary.heading(label):
        script.doubts.append(Message("classroom.review.serial", name=excerpt(label), number=text))
    vocabulary.enter(script, Answer(label, text, line, section, refusal=refusal))


def _is_whole(text: str) -> bool:
    return text.lstrip("-+−").isdecimal()
