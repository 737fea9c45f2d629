"""Matrices that are too large to type: Matrix Market files, sparse matrices and linear operators."""

from pathlib import Path
from typing import Any


def read_operator(raw: Any, folder: Path | None) -> Any:
    """None if the input is an ordinary matrix."""
    return raw if hasattr(raw, "tocsr") or hasattr(raw, "matvec") else None
