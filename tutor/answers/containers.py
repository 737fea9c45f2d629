"""Reads one answer file, whatever holds the answers: text, TOML, JSON, YAML, HTML, a table or a small zip."""

import json
import os
import re
import tomllib
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from tutor.answers import html_yaml, tabular
from tutor.answers.handed_in import Script
from tutor.answers.lines import Answer, read_answers
from tutor.answers.vocabulary import Vocabulary
from tutor.errors import FileError, TutorError, excerpt
from tutor.exercise.kinds import as_text
from tutor.files.archives import archive_members
from tutor.files.tables import TABLE_ENDINGS, TABLE_LIMIT, parse_table
from tutor.files.text import MEGABYTE, decode
from tutor.locale import Message

_ATTACHMENT = re.compile(r"\.(pdf|jpe?g|png|gif|hei[cf]|webp|tiff?|bmp|svg|docx?|odt|rtf|pages|numbers|pptx?|rar|7z)$")
_DEEPEST = 3
_MOST_FILES = 100
"""In one student's zip."""


class _Pairs(list[tuple[str, Any]]):
    """A JSON object, in which a name may come twice."""


def is_attachment(name: str) -> bool:
    """A photo or a document, which only a person can read."""
    return _ATTACHMENT.search(name.lower()) is not None


def read_file(data: bytes, name: str, vocabulary: Vocabulary, unzip: bool = True) -> Script:
    """Raises `tabular.ClassTable` for a table of several students. A file named after an exercise answers that one."""
    stem, ending = os.path.splitext(os.path.basename(name.lower()))
    if is_attachment(name):
        raise FileError("classroom.review.attachment", file=excerpt(name, 200))
    if ending == ".zip" and unzip:
        return _from_zip(data, name, vocabulary)
    is_table = ending in TABLE_ENDINGS or b"xl/workbook.xml" in data[-10_000:]
    table = parse_table(data, name, min(max(MEGABYTE, 5 * len(data)), TABLE_LIMIT)) if is_table else None
    script = tabular.read_row(table, name, vocabulary) if table else None
    if len(data) > MEGABYTE:
        raise FileError("errors.too-large", file=name, limit=1)
    if table and not script:
        script = tabular.read_columns(table, name, vocabulary)
        if not script and not table.delimiter:
            raise FileError("classroom.answers.no-steps", file=name)
    script = script or from_text(decode(data, name), vocabulary, ending)
    if exercise := vocabulary.exercise(stem):
        script.sheet.answers = [one._replace(section=one.section or exercise) for one in script.sheet.answers]
    return script


def _from_zip(data: bytes, name: str, vocabulary: Vocabulary) -> Script:
    script, members, room = Script(), archive_members(data, name), MEGABYTE
    if len(members) > _MOST_FILES:
        raise FileError("classroom.archive.too-many", file=name, limit=_MOST_FILES)
    for member in members:
        try:
            content = b"" if is_attachment(member.parts[-1]) else member.read(MEGABYTE)
            room -= len(content)
            if room >= 0:
                script.add(read_file(content, member.parts[-1], vocabulary, unzip=False))
        except TutorError as error:
            script.doubts.append(error.message)
        if room < 0:
            raise FileError("classroom.table.unpacks", file=name, limit=1)
    return script


def from_text(text: str, vocabulary: Vocabulary, ending: str = "") -> Script:
    """What is not valid JSON or TOML is still read line by line."""
    if ending in (".html", ".htm") or re.match(r"\s*<(!doctype|html|p|div)\b", text[:1000], re.IGNORECASE):
        text = html_yaml.from_html(text)
    try:
        if text.lstrip().startswith(("{", "//")):
            return from_mapping(_json(text), vocabulary)
        if ending == ".toml":
            return _with_lines(from_mapping(tomllib.loads(text, parse_float=Decimal), vocabulary), text)
    except (ValueError, RecursionError, ArithmeticError):
        pass
    if re.fullmatch(r'\s*\{\s*".*\s*', text[:1000]):  # on one line, where nothing else could be made of it
        return Script(doubts=[Message("classroom.answers.not-json")])
    if ending in (".yaml", ".yml"):
        text = re.sub(r": +(null|~)$", ":", text, flags=re.MULTILINE)
    return vocabulary.read(html_yaml.from_yaml(text, vocabulary))


def _json(text: str) -> _Pairs:
    """As people write it, with comments and a comma after the last item."""
    strict = re.sub(r'("(?:[^"\\\n]|\\.)*+"?)|//.*|,(?=\s{0,200}[]}])', lambda match: match[1] or "", text)
    found = json.loads(strict, parse_float=Decimal, object_pairs_hook=_Pairs)
    if not isinstance(found, _Pairs):
        raise ValueError(found)
    return found


def _with_lines(script: Script, text: str) -> Script:
    lines = {(answer.section, answer.name): answer.line for answer in read_answers(text).answers}
    script.sheet.answers = [one._replace(line=lines.get((one.section, one.name), 0)) for one in script.sheet.answers]
    return script


def from_mapping(mapping: Mapping[str, Any] | _Pairs, vocabulary: Vocabulary) -> Script:
    """Names and values, or exercises that hold them. A solution's JSON is an answer file too."""
    script = Script()
    top = dict(mapping)
    if isinstance(steps := top.get("steps"), list) and all(isinstance(step, Mapping | _Pairs) for step in steps):
        named = [dict(step) for step in steps]
        mapping = _Pairs((str(step.get("name")), step.get("value")) for step in named if step.get("asked", True))
        _collect(script, mapping, vocabulary.exercise(str(top.get("exercise"))), vocabulary, 0)
    else:
        _collect(script, mapping, None, vocabulary, 0)
    return script


def _collect(script: Script, mapping: Any, section: str | None, vocabulary: Vocabulary, depth: int) -> None:
    pairs: Iterable[tuple[Any, Any]] = mapping.items() if isinstance(mapping, Mapping) else mapping
    for key, value in pairs:
        name = str(key)
        is_section = vocabulary.exercise(name) or not vocabulary.is_step(name)
        if isinstance(value, Mapping | _Pairs) and depth < _DEEPEST and is_section:
            _collect(script, value, section if name.casefold() in html_yaml.WRAPPERS else name, vocabulary, depth + 1)
        elif value is not None:
            try:
                answer = Answer(name, as_text(dict(value) if isinstance(value, _Pairs) else value), 0, section)
            except TutorError as error:
                answer = Answer(name, "?", 0, section, refusal=error.message)
            vocabulary.enter(script, answer)
