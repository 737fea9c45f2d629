"""Matrices and vectors that are too large to type: Matrix Market files, arrays, sparse matrices, linear operators."""

import re
from decimal import Decimal
from io import BytesIO
from numbers import Number
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from tutor.errors import ExerciseError, FileError, PastLimit, excerpt
from tutor.files.text import MEGABYTE, read_text

MAX_ORDER = 10_000_000
MAX_FILE = 200 * MEGABYTE
_LONGEST_TYPED = 12
"""Up to this many rows and columns, an array or a list is read exactly, like any other input."""

_BANNER = re.compile(
    r"\s*%%matrixmarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|complex|pattern)\s+"
    r"(general|symmetric|skew-symmetric|hermitian)\b"
)
_NUMBER = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?"
_VALUES = {"pattern": 0, "complex": 2}


def read_operator(raw: Any, folder: Path | None) -> Any:
    """A sparse matrix, a linear operator or an array of floats; None if the input is an ordinary matrix or vector."""
    if isinstance(raw, PathLike) or (isinstance(raw, str) and raw.strip().lower().endswith(".mtx")):
        if folder is None:
            raise ExerciseError("operators.no-files")
        return _in_floats(_read_matrix_market(folder / str(fspath(raw)).strip()))
    if hasattr(raw, "tocsr"):
        return _in_floats(raw)
    if hasattr(raw, "matvec") and hasattr(raw, "shape"):
        from scipy.sparse.linalg import aslinearoperator

        return aslinearoperator(raw)
    is_array = hasattr(raw, "dtype") and hasattr(raw, "ndim") and raw.dtype.kind in "iufc"
    is_long = max(raw.shape, default=0) > _LONGEST_TYPED if is_array else _is_long_list(raw)
    return _in_floats(raw) if is_long else None


def _is_long_list(raw: Any) -> bool:
    """A list of plain numbers, or of equally long lists of them."""
    if not isinstance(raw, list | tuple) or not raw:
        return False
    rows = raw if all(isinstance(row, list | tuple) and len(row) == len(raw[0]) for row in raw) else [raw]
    kinds = {type(entry) for row in rows for entry in row}
    return max(len(rows), len(rows[0])) > _LONGEST_TYPED and all(issubclass(k, Number | Decimal) for k in kinds)


def _in_floats(matrix: Any) -> Any:
    """In double precision, and not copied if it already is."""
    import numpy as np

    if max(getattr(matrix, "shape", (0,))) > MAX_ORDER:
        raise PastLimit("operators.too-large", limit=MAX_ORDER)
    kind = complex if np.iscomplexobj(matrix) else float
    try:
        matrix = matrix.tocsr().astype(kind, copy=False) if hasattr(matrix, "tocsr") else np.asarray(matrix, kind)
    except (OverflowError, TypeError, ValueError):
        raise ExerciseError("operators.not-finite") from None
    if not np.isfinite(matrix.data if hasattr(matrix, "tocsr") else matrix).all():
        raise ExerciseError("operators.not-finite")
    if matrix.ndim > 2:
        raise ExerciseError("operators.dimensions", count=matrix.ndim)
    return matrix


def _read_matrix_market(path: Path) -> Any:
    """SciPy stops reading a number at the first character that it does not know, so every line is checked first."""
    from scipy.io import mmread

    text, file = read_text(path, MAX_FILE).lower(), str(path)
    if not (banner := _BANNER.match(text)) or (banner[1], banner[2]) == ("array", "pattern"):
        raise FileError("operators.no-banner", file=file)
    layout, field, symmetry = banner.groups()
    indices = 2 * (layout == "coordinate")
    size = re.compile(" ".join(["[0-9]{1,18}"] * (3 if indices else 2)))
    entry = re.compile(" ".join(["[0-9]{1,18}"] * indices + [_NUMBER] * _VALUES.get(field, 1)))
    lines: list[str] = []
    for number, line in enumerate(text.split("\n"), 1):
        words = " ".join(line.split()).replace(",", ".").replace("−", "-")
        if words and words[0] != "%":
            if len(words) > 200 or not (entry if lines else size).fullmatch(words):
                raise FileError("operators.bad-line", file=file, line=number, found=excerpt(line))
            lines.append(words.replace(" +", " ").lstrip("+"))
    _check_counts(lines, symmetry, file)
    if indices and symmetry != "general":
        _check_triangle(lines[1:], file)
    header = f"%%MatrixMarket matrix {layout} {field if field in _VALUES else 'real'} {symmetry}"
    try:
        return mmread(BytesIO("\n".join([header, *lines, ""]).encode()))
    except (ValueError, OverflowError):
        raise FileError("operators.bad-index", file=file) from None


def _check_counts(lines: list[str], symmetry: str, file: str) -> None:
    """The size line against the limit and against what follows it, before any memory is set aside."""
    rows, columns, *count = map(int, lines[0].split()) if lines else (0, 0)
    if max(rows, columns) > MAX_ORDER:
        raise PastLimit("operators.too-large", limit=MAX_ORDER)
    if not rows * columns or (symmetry != "general" and rows != columns):
        raise FileError("operators.bad-size", file=file)
    triangle = rows * (rows - 1 if symmetry == "skew-symmetric" else rows + 1) // 2
    wanted = count[0] if count else rows * columns if symmetry == "general" else triangle
    if len(lines) - 1 != wanted:
        raise FileError("operators.count", file=file, found=len(lines) - 1, wanted=wanted)


def _check_triangle(entries: list[str], file: str) -> None:
    """Each entry off the diagonal stands for its mirror image too, so one given on both sides would count twice."""
    places = (line.split(" ", 2) for line in entries)
    if len({int(i) > int(j) for i, j, *_ in places if int(i) != int(j)}) > 1:
        raise FileError("operators.both-triangles", file=file)
