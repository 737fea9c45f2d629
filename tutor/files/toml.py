"""Writes the TOML of exercise and assignment files."""

import json
import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any


def toml_text(table: Mapping[str, Any]) -> str:
    """A list of tables becomes `[[key]]` sections; any other table is written inline."""
    lines, sections = [], []
    for key, value in table.items():
        if isinstance(value, list) and value and all(isinstance(item, Mapping) for item in value):
            sections += [
                f"\n[[{_key(key)}]]\n" + "".join(f"{_pair(*pair)}\n" for pair in item.items()) for item in value
            ]
        elif value is not None:
            lines.append(_pair(key, value) + "\n")
    return "".join(lines + sections).lstrip("\n")


def _pair(key: str, value: Any) -> str:
    return f"{_key(key)} = {_value(value)}"


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _value(key)


def _value(value: Any) -> str:
    if isinstance(value, bool | int | Decimal):
        return str(value).lower()
    if isinstance(value, Mapping):
        return "{ " + ", ".join(_pair(*pair) for pair in value.items()) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_value, value)) + "]"
    return json.dumps(str(value), ensure_ascii=False).replace("\x7f", "\\u007f")
