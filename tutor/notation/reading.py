"""Reads a typed value. Where commas or spaces allow two readings, the expected shape settles it, never the value."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import combinations

import sympy as sp

from tutor.errors import PastLimit, Unreadable
from tutor.notation.build import Builder
from tutor.notation.parser import Node, Parser
from tutor.notation.plain import plain
from tutor.notation.tokens import Token, tokenize
from tutor.notation.values import Matrix, Shape, Value, ValueSet, entries, is_matrix, matrix, shape_of, vector
from tutor.notation.words import read_word

ANY = Shape("any")
_MAX_MIXED_COMMAS = 6
_LONGEST_PLAIN = 1000
_FRACTION = re.compile(r"(-?[0-9]{1,60})(?:/([1-9][0-9]{1,60}|[2-9]))?")
_LIST = rf"{_FRACTION.pattern}(?:, {_FRACTION.pattern}){{1,63}}"
_PLAIN = re.compile(rf"{_FRACTION.pattern}|\({_LIST}\)|\[{_LIST}\]")
_PLAIN_ROWS = re.compile(rf"\[\[{_LIST}\](?:, \[{_LIST}\]){{1,11}}\]")


@dataclass(frozen=True, eq=False)
class Reading:
    """A value as it was read. Its decimals are exact: 0.1 is 1/10."""

    value: Value
    tree: Node | None = None
    tokens: tuple[Token, ...] = ()
    spaces: bool = False
    shape: Shape = ANY
    renamed: tuple[tuple[str, str], ...] = ()

    @cached_property
    def typed(self) -> Value | None:
        """The value with a `Typed` in place of each decimal, or None if it has no decimals."""
        if self.tree is None or all(token.text.isdigit() for token in self.tokens if token.kind == "number"):
            return None
        try:
            return _arranged(Builder(dict(self.renamed), typed=True).value(self.tree), self.shape)
        except Unreadable:
            return None

    @cached_property
    def with_brackets(self) -> "Reading | None":
        """The reading of `1/2x` as 1/(2x), if that is a different one."""
        try:
            if self.tree is None or Parser(list(self.tokens), self.spaces, tight=True).value() == self.tree:
                return None
            return _reading(self.tokens, self.spaces, self.shape, self.renamed, tight=True)
        except Unreadable:
            return None


@lru_cache(maxsize=4096)
def read(
    text: str, shape: Shape = ANY, known: frozenset[str] = frozenset(), renamed: tuple[tuple[str, str], ...] = ()
) -> Reading:
    """The value that the text spells. One of another shape is returned too, if the text can mean nothing else.

    `known` are the symbols that may be run together, and `renamed` pairs a typed name with the one it stands for.
    """
    if (value := _plain_fractions(text)) is not None and shape.kind not in ("matrix", "set"):
        return Reading(value)
    if shape.kind in ("matrix", "any") and (value := _plain_rows(text)) is not None:
        return Reading(value)
    if (word := read_word(text)) is not None:
        return Reading(ValueSet() if word == "none" and shape.kind == "set" else word)
    if shape.kind == "set" and re.search(r"±|\\pm\b", text):
        return read(_both_signs(text), shape, known, renamed)
    tokens = tokenize(text, known | {name for name, _ in renamed})
    doubtful, certain = decimal_commas(tokens)
    usual = [[], doubtful] if doubtful else [[]]
    if doubtful and not any(token.kind in "([" for token in tokens):
        usual.reverse()
    found, error = _readings(tokens, [certain + commas for commas in usual], shape, renamed)
    fitting = [reading for reading in found if shape.admits(shape_of(reading.value))]
    if not fitting and isinstance(error, PastLimit) and (not found or len(doubtful) == 1):
        raise error
    if not fitting and shape.rows and 1 < len(doubtful) <= _MAX_MIXED_COMMAS:
        mixed = [certain + list(some) for size in range(1, len(doubtful)) for some in combinations(doubtful, size)]
        fitting = [r for r in _readings(tokens, mixed, shape, renamed)[0] if shape.admits(shape_of(r.value))]
    if shape.kind == "set" and shape.rows > 1 and _is_list_of_brackets(tokens):  # (1,0),(-1,0) is not the point (1, -1)
        fitting = fitting[:1]
    other = next((reading for reading in fitting[1:] if reading.value != fitting[0].value), None)
    if other and (shape.rows or (shape.kind == "vector" and _mixes_commas(tokens, doubtful))):
        raise Unreadable("read.ambiguous", one=plain(fitting[0].value), other=plain(other.value))
    if not found and not fitting:
        raise error or Unreadable("read.unfinished")
    return (fitting or found)[0]


def _plain_fractions(text: str) -> Value | None:
    """Most answers are a reduced fraction or a list of them, which can be read one way only and need no parser."""
    pairs = tuple((int(p), int(q or 1)) for p, q in _FRACTION.findall(text)) if _PLAIN.fullmatch(text) else ()
    return _from_pairs(pairs) if pairs and all(math.gcd(p, q) == 1 for p, q in pairs) else None


def _plain_rows(text: str) -> Value | None:
    """The same for a matrix, as the tutor prints it."""
    if not _PLAIN_ROWS.fullmatch(text) or len(text) > _LONGEST_PLAIN:
        return None
    rows = [_plain_fractions(f"[{row}]") for row in text[2:-2].split("], [")]
    if any(row is None for row in rows) or len({len(row) for row in rows if row is not None}) > 1:
        return None
    scalars = [z for row in rows for z in entries(row)]
    return matrix(len(rows), len(scalars) // len(rows), scalars)


@lru_cache(maxsize=4096)
def _from_pairs(pairs: tuple[tuple[int, int], ...]) -> Value:
    """However it was typed, one value is one object, which the caches of the replay recognise at once."""
    numbers = [sp.Rational(p, q) for p, q in pairs]
    return vector(numbers) if len(numbers) > 1 else numbers[0]


def _both_signs(text: str) -> str:
    """The members of a set once with + and once with - for ±. A member with two of them would be ambiguous."""
    inner = re.sub(r"^\s*\$?\\?\{|\\?\}\$?\s*$", "", text) if re.match(r"\s*\$?\\?\{", text) else text
    inner = inner.replace("\\pm", "±")
    if re.search(r"\([^()]*±[^()]*±", inner):
        raise Unreadable("read.unexpected", found="±", column=text.find("±") + 1)
    separator = "; " if ";" in re.sub(r"\([^()]*\)", "", inner) else ", "
    return "{" + separator.join(inner.replace("±", sign) for sign in "+-") + "}"


def _is_list_of_brackets(tokens: list[Token]) -> bool:
    """Whether every entry is two whole numbers in brackets of their own."""
    kinds = " ".join(token.kind for token in tokens if token.kind != "-")
    return not kinds.replace("( number , number )", "").removesuffix("end").strip(" ,;")


def _mixes_commas(tokens: list[Token], doubtful: list[int]) -> bool:
    return (
        0
        < len(doubtful)
        < sum(token.kind == "," and bool(tokens[at + 1].gap) for at, token in enumerate(tokens)) * 2 + 1
    )


def _readings(
    tokens: list[Token], choices: list[list[int]], shape: Shape, renamed: tuple[tuple[str, str], ...]
) -> tuple[list[Reading], Unreadable | None]:
    found, error = [], None
    spacings = (True, False) if shape.kind != "scalar" and _has_loose_space(tokens) else (False,)
    for commas in choices:
        for spaces in spacings:
            try:
                found.append(_reading(tuple(joined(tokens, commas)), spaces, shape, renamed))
            except Unreadable as refusal:
                error = refusal if error is None or isinstance(refusal, PastLimit) else error
    if not found and not isinstance(error, PastLimit) and spacings == (False,) and _has_loose_space(tokens):
        return _readings(tokens, choices, ANY, renamed)[0], error
    return found, error


def _has_loose_space(tokens: list[Token]) -> bool:
    ends = ("number", "name", "constant", ")", "]", "}", "|")
    return any(
        token.gap
        and before.kind in ends
        and token.kind not in "*/^,;&)]}"
        and (token.kind not in "+-" or not after.gap)
        for before, token, after in zip(tokens, tokens[1:], tokens[2:], strict=False)
    )


def _reading(
    tokens: tuple[Token, ...], spaces: bool, shape: Shape, renamed: tuple[tuple[str, str], ...], tight: bool = False
) -> Reading:
    tree = Parser(list(tokens), spaces, tight).value()
    try:
        value = Builder(dict(renamed)).value(tree)
    except (ArithmeticError, AttributeError, ValueError, TypeError, RecursionError, NotImplementedError) as error:
        raise Unreadable("read.undefined") from error
    return Reading(_arranged(value, shape), tree, tokens, spaces, shape, renamed)


def _arranged(value: Value, shape: Shape) -> Value:
    """Vectors as columns; and where a set is expected, a list of members or a single one as that set."""
    if isinstance(value, ValueSet):
        if shape.kind not in ("set", "any") and len(value) == 1:
            return _arranged(value[0], shape)
        return ValueSet(_arranged(member, ANY) for member in value)
    if shape.kind == "set":
        if shape.rows > 1 and shape_of(value).kind == "matrix":
            return ValueSet(Matrix(value.row(i).T) for i in range(value.rows))
        if shape.rows == 1 and shape_of(value).kind != "matrix":
            return ValueSet(entries(value))
        return ValueSet([_arranged(value, ANY)])
    if is_matrix(value) and value.rows == 1 and shape.kind != "matrix":
        return value.T
    return value


def decimal_commas(tokens: list[Token]) -> tuple[list[int], list[int]]:
    """The places of the commas that may be decimal ones, and of those that must be.

    Such a comma has digits hard against it on both sides. In a set it separates, unless a semicolon does.
    """
    doubtful: list[int] = []
    certain: list[int] = []
    levels: list[tuple[str, list[int], list[int]]] = [("", [], [])]
    for at, token in enumerate(tokens):
        if token.kind in ("(", "[", "{"):
            is_set = token.kind == "{" and (at == 0 or token.text != "{")
            levels.append(("set" if is_set else "", [], []))
        elif token.kind == ";":
            levels[-1][2].append(at)
        elif token.kind == "," and at and _between_digits(tokens[at - 1], token, tokens[at + 1]):
            fraction = tokens[at + 1].text
            (certain if fraction[0] == "0" and fraction[1:2].isdigit() else levels[-1][1]).append(at)
        while levels and (token.kind == "end" or (token.kind in (")", "]", "}") and len(levels) > 1)):
            kind, commas, semicolons = levels.pop()
            if kind != "set" or semicolons:
                (certain if kind == "set" else doubtful).extend(commas)
            if token.kind != "end":
                break
    return sorted(doubtful), certain


def _between_digits(before: Token, comma: Token, after: Token) -> bool:
    numbers = before.kind == after.kind == "number" and before.text.isdigit() and "." not in after.text
    return numbers and not comma.gap and not after.gap


def joined(tokens: list[Token], commas: list[int]) -> Iterator[Token]:
    """The tokens with the commas at these places read as decimal points."""
    places, at = set(commas), 0
    while at < len(tokens):
        if at + 1 in places:
            if at + 3 in places:
                yield from (tokens[at], tokens[at])  # 1,2,3 is no number; two in a row are refused by the parser
            yield tokens[at]._replace(text=f"{tokens[at].text}.{tokens[at + 2].text}")
            at += 3
        else:
            yield tokens[at]
            at += 1
