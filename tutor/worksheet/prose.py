"""Puts messages and lines into a language: runs of text and of laid-out mathematics, ready for any format."""

import re
from collections.abc import Sequence
from typing import Any, TypeGuard

import sympy as sp

from tutor import locale
from tutor.algebra.readable import tidy, to_float
from tutor.locale import Message
from tutor.notation.layout import Atom, Box, Row, listed, row
from tutor.notation.linear import linear
from tutor.notation.markup import markup
from tutor.notation.typeset import Style, typeset
from tutor.notation.values import Value, each, entries, is_array
from tutor.worksheet.records import Line, Math, Step
from tutor.worksheet.rewriting import constant
from tutor.worksheet.terms import Claim, Term
from tutor.worksheet.working import NAMES, formula, relation, shown, stages

Run = str | Box
EQUALS = Atom("relation", "=")
ROUGHLY = Atom("relation", "≈")

_LONGEST_ROOTS = 160
_MATH = re.compile(r"(?<!\\)\$\$?(?=\S)((?:[^$\\]|\\.)+?)(?<=\S)\$\$?(?![0-9])", re.DOTALL)


def runs(part: Any, style: Style) -> list[Run]:
    """A message, or any part of one. A str is text as it stands, and is never read as markup.

    A sentence keeps its exact values when decimals are asked for: rounded, its equations would be false.
    """
    if isinstance(part, Message):
        return _filled(locale.template(part.key, style.lang), part.parts, Style(style.lang))
    if isinstance(part, list):
        return [run for item in part for run in (", ", *runs(item, style))][1:]
    if part is None or isinstance(part, str) or type(part) is int:
        return [] if part is None else [str(part)]
    box = math(part, style)
    return [box.text if isinstance(box, Atom) and box.kind == "text" else box]


def statement(text: str) -> list[Run]:
    """A teacher's text, in which `$...$` is mathematics and `\\$` a dollar sign."""
    pieces = _MATH.split(text)
    return [markup(piece) if at % 2 else piece.replace("\\$", "$") for at, piece in enumerate(pieces) if piece]


def _filled(template: str, parts: dict[str, Any], style: Style) -> list[Run]:
    found: list[Run] = []
    for at, piece in enumerate(template.split("$")):
        if at % 2:
            used = {name: math(parts[name], style) for name in locale.PLACEHOLDER.findall(piece) if name in parts}
            found.append(markup(piece, used))
            continue
        for place, text in enumerate(locale.PLACEHOLDER.split(piece)):
            found += runs(parts[text], style) if place % 2 else [text] * bool(text)
    return found


def math(part: Any, style: Style) -> Box:
    """A part of a message as mathematics. A term is its name or formula."""
    if isinstance(part, Term):
        return formula(part, style)
    if isinstance(part, Claim):
        return relation(part, style)
    if isinstance(part, Math):
        return markup(part.markup, {name: math(inner, style) for name, inner in part.parts.items()})
    if isinstance(part, list):
        return listed(math(item, style) for item in part) if part else Row(())
    if isinstance(part, Message | str):
        return row(*(Atom("text", run) if isinstance(run, str) else run for run in runs(part, style)))
    return typeset(part, style)


def cell(content: Any, style: Style) -> list[Run]:
    """A table's cell, in which a term is its value."""
    return runs(constant(content) if isinstance(content, Term) else content, style)


def text(part: Any, lang: str) -> str:
    """A message on one line of Unicode text."""
    return "".join(run if isinstance(run, str) else linear(run) for run in runs(part, Style(lang)))


def chain(line: Line | Step, style: Style) -> list[tuple[Atom, Box]]:
    """The sides of a line, each with the sign before it. A side that repeats an earlier one is left out."""
    sides: list[tuple[Atom, Box]] = []
    if isinstance(line, Line):
        links = _links(line.chain)
    else:
        links = [Math(line.symbol), *_links([] if line.term is None else [line.term])]
    for at, link in enumerate(links, 1):
        is_result = at == len(links) and isinstance(line, Step)
        if isinstance(link, Math):
            sides.append((EQUALS, math(link, Style(style.lang))))
        elif link.operation in NAMES and len(links) > 1:
            sides.append((EQUALS, formula(link, Style(style.lang))))
        else:
            sides += [(EQUALS, box) for box in stages(link, style)]
            sides += [] if is_result else _value_sides(*_as_printed(link), style)
    if isinstance(line, Step):
        sides += _value_sides(line.value, line.exact, style)
    texts = [_without_brackets(box) for _, box in sides]
    last = len(sides) - 1
    return [side for at, side in enumerate(sides) if at in (0, last) or texts[at] not in (*texts[:at], texts[last])][
        : 1 if texts[0] == texts[last] and len(set(texts)) == 1 else None
    ]


def _as_printed(link: Term) -> tuple[Value, bool]:
    """The value, and whether that is exact. What has a name is shown whole; working may give way to decimals."""
    if link.exact and link.operation == "name":
        return each(tidy, link.value), True
    value = shown(link)
    return value, link.exact and not any(entry.has(sp.Float) for entry in entries(value))


def _links(chain: Sequence[Term | Math]) -> list[Term | Math]:
    return [one for link in chain for one in (_links(link.parts) if _is_chain(link) else [link])]


def _is_chain(link: Term | Math) -> TypeGuard[Term]:
    return isinstance(link, Term) and link.operation == "chain"


def _without_brackets(box: Box) -> str:
    return re.sub(r"[()\s]", "", linear(box))


def _value_sides(value: Any, exact: bool, style: Style) -> list[tuple[Atom, Box]]:
    if style.decimals is not None and exact and not is_array(value):
        precise, rounded = typeset(value, Style(style.lang)), typeset(value, style)
        return [(EQUALS, precise), *[(ROUGHLY, rounded)] * (rounded != precise)]
    if exact and not is_array(value) and any(entry.has(sp.CRootOf) for entry in entries(value)):
        return _root_sides(value, style)
    return [(EQUALS if exact else ROUGHLY, typeset(value, style))]


def _root_sides(value: Any, style: Style) -> list[tuple[Atom, Box]]:
    """A root with no closed form says little without its digits, and its polynomial is left out if it is long."""
    precise = typeset(value, style)
    rough = typeset(each(lambda entry: to_float(entry) if entry.has(sp.CRootOf) else entry, value), style)
    return [*[(EQUALS, precise)] * (len(linear(precise)) <= _LONGEST_ROOTS), (ROUGHLY, rough)]


def joined(sides: list[tuple[Atom, Box]]) -> Box:
    return row(*[part for side in sides for part in side][1:])
