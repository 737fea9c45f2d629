"""The form for a method, made from its declared inputs."""

from collections.abc import Mapping
from dataclasses import dataclass

from tutor.worksheet.inputs import Input
from tutor.worksheet.method import Method


@dataclass(frozen=True)
class Field:
    """`options` are offered beside free text, unless the field is `closed`."""

    name: str
    meaning: str
    value: str
    default: str
    options: tuple[str, ...]
    closed: bool
    required: bool


def fields(method: Method, lang: str, typed: Mapping[str, str]) -> tuple[list[Field], list[Field]]:
    """Those to show at once, and the further options. With nothing typed, the method's example is filled in."""
    values = typed or {key: str(value) for key, value in method.example.items()}
    main: list[Field] = []
    further: list[Field] = []
    for declared in method.inputs:
        names = (declared.name, *declared.aliases)
        name = next((name for name in names if name in values or name in method.example), declared.name)
        is_main = declared.required or name in values or name in method.example
        (main if is_main else further).append(_field(method, declared, name, values.get(name, ""), lang))
    return main, further


def _field(method: Method, declared: Input, name: str, value: str, lang: str) -> Field:
    is_flag = declared.kind == "flag"
    return Field(
        name,
        method.meaning("input", declared.name).text(lang),
        value.lower() if is_flag else value,
        "" if declared.default is None else str(declared.default).lower(),
        ("true", "false") if is_flag else declared.choices,
        is_flag or declared.kind == "choice",
        declared.required,
    )
