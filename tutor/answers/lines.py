"""Splits an answer file into named answers. What a name or a value means is settled later, against the exercise."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from tutor.errors import excerpt
from tutor.locale import Message

_APPROXIMATELY = r"≈|≃|≅|~=|\\approx|\\simeq|(?<=\s)~(?=\s)"
_SEPARATOR = re.compile(rf":=|==?|:|{_APPROXIMATELY}")
_CHAIN = re.compile(rf"({_APPROXIMATELY}|==?)")
_SECTION = re.compile(r"\[\s*\"?([^\[\]\"=]+?)\"?\s*\]")
_BULLET = re.compile(r"(?:[-*•]|\(?[0-9a-z][.)])\s+")
_NUMBER = re.compile(r"[-+−]?[0-9]+(?:[.,/][0-9]+)?")
_STUDENT = ("student", "studente", "studentessa", "name", "nome")
_LONGEST_NAME = 80


class Answer(NamedTuple):
    """`text` is all that follows the name, a chain perhaps. `line` is 0 if the answer did not come from a text.

    `refusal` is a reason why it cannot be read that only its container knows, such as a cell turned into a date.
    """

    name: str
    text: str
    line: int = 0
    section: str | None = None
    refusal: Message | None = None


@dataclass
class AnswerSheet:
    answers: list[Answer] = field(default_factory=list)
    student: str | None = None
    warnings: list[Message] = field(default_factory=list)


def read_answers(text: str) -> AnswerSheet:
    sheet = AnswerSheet()
    section = None
    for number, line in _statements(text):
        if header := _SECTION.fullmatch(line):
            section = header[1]
        elif named := _named(line):
            name, value = named
            if name.casefold() in _STUDENT:
                sheet.student = excerpt(value.strip("\"'"), 200) or sheet.student
            else:
                sheet.answers.append(Answer(name, value, number, section))
        else:
            sheet.warnings.append(Message("marking.not-an-answer", line=number, text=excerpt(line)))
    return sheet


@lru_cache(maxsize=4096)
def _named(line: str) -> tuple[str, str] | None:
    separator = _SEPARATOR.search(line)
    if not separator or not 0 < separator.start() <= _LONGEST_NAME:
        return None
    name = line[: separator.start()]
    name = _BULLET.sub("", name, count=1) if _BULLET.match(line) else name
    return name.strip(" \t&$\"'`"), line[separator.end() :].strip()


def _statements(text: str) -> list[tuple[int, str]]:
    """The lines without comments, each joined to those that carry it on."""
    found: list[tuple[int, list[str]]] = []
    depth, awaiting = 0, False
    for number, raw in enumerate(text.lstrip("\ufeff").splitlines(), 1):
        line = raw.partition("#")[0].strip()
        if not line:
            continue
        if separator := _SEPARATOR.search(line):
            carries_on = bool(found) and not line[: separator.start()].strip(" &")
        else:
            heading = _SECTION.fullmatch(line) and re.search(r"[A-Za-z]{2}|^\[\s*[A-Za-z0-9]\w*\s*\]$", line)
            carries_on = (depth > 0 and not (heading and "(" not in line)) or (
                awaiting and not heading and (line[0] in "([{\\⎡" or _NUMBER.fullmatch(line) is not None)
            )
        if not carries_on:
            found.append((number, []))
            depth = 0
        found[-1][1].append(line)
        depth += _opened(line)
        awaiting = bool(separator) and _SEPARATOR.fullmatch(line[-1]) is not None
    return [(number, "\n".join(lines)) for number, lines in found]


@lru_cache(maxsize=4096)
def _opened(line: str) -> int:
    """How many more brackets the line opens than it closes."""
    return len(re.findall(r"[(\[{⎡]|\\begin", line)) - len(re.findall(r"[)\]}⎦]|\\end", line))


@lru_cache(maxsize=4096)
def parts_that_count(text: str) -> list[str]:
    """The parts of a chain that may be the answer, best first: the last one; but of `5/18 ≈ 0.28`, the 5/18."""
    pieces = _CHAIN.split(text.rstrip("= \t\n"))
    parts, signs = [_trimmed(part) for part in pieces[::2]], ["=", *pieces[1::2]]
    last_exact = max(at for at, sign in enumerate(signs) if sign.startswith("="))
    return list(dict.fromkeys(part for part in (parts[last_exact], parts[-1]) if part))


def _trimmed(part: str) -> str:
    """Without the quotes of TOML and the punctuation of a sentence."""
    part = part.replace('"', "").strip(" \t\n&;,\xa0`").removesuffix("\\\\").strip()
    if len(part) > 1 and part[0] == part[-1] == "'":
        part = part[1:-1]
    return part.rstrip(".…")
