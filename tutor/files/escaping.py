"""Users' text where a spreadsheet or a file system would otherwise obey it."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator

_FORMULA = re.compile(r"(?![-+]?[0-9]*[.,]?[0-9]*$)[-+=@]")
_DEVICE = re.compile(r"con|prn|aux|nul|com[0-9]|lpt[0-9]", re.IGNORECASE)


def one_line(text: str) -> str:
    return text if text.isprintable() else "".join(c if c.isprintable() else " " if c.isspace() else "?" for c in text)


def csv_text(rows: Iterable[Iterable[object]], delimiter: str = ",") -> str:
    """Text that a spreadsheet would take for a formula gets an apostrophe in front."""
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter, lineterminator="\n").writerows(map(_guarded, row) for row in rows)
    return out.getvalue()


def _guarded(cell: object) -> object:
    if not isinstance(cell, str):
        return cell
    text = "\n".join(map(one_line, cell.split("\n")))
    return "'" + text if _FORMULA.match(text.lstrip()) else text


def file_names(labels: Iterable[str]) -> Iterator[str]:
    """For each label a name of letters, digits and dashes, distinct even where letter case does not count."""
    taken: set[str] = set()
    counts: dict[str, int] = {}
    for label in labels:
        stem = re.sub(r"[\W_]+", "-", unicodedata.normalize("NFC", label))[:55].strip("-") or "student"
        name = stem = stem + "-" * bool(_DEVICE.fullmatch(stem))
        while name.casefold() in taken:
            counts[stem] = counts.get(stem, 1) + 1
            name = f"{stem}-{counts[stem]}"
        taken.add(name.casefold())
        yield name
