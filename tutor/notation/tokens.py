"""Splits typed mathematics (plain, Unicode or LaTeX) into tokens."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from tutor.errors import PastLimit, Unreadable, excerpt
from tutor.notation.words import GREEK, GREEK_NAMES, SPELLINGS

MAX_LENGTH = 20_000
MAX_SYMBOLS = 200

FUNCTIONS = {
    spelling: spellings.split()[0]
    for spellings in (
        "sqrt", "cbrt", "exp", "log ln", "abs", "root", "diag", "sin sen", "cos", "tan tg", "cot cotg ctg cotan", "sec",
        "csc cosec", "asin arcsin arcsen asen", "acos arccos", "atan arctan arctg atg", "acot arccot arccotg",
        "sinh senh", "cosh", "tanh tgh", "coth", "asinh arcsinh arsinh arcsenh settsinh settsenh",
        "acosh arccosh arcosh settcosh", "atanh arctanh artanh arctgh setttanh setttgh",
    )
    for spelling in spellings.split()
}  # fmt: skip
CONSTANTS = ("pi", "e", "i")
SUPERSCRIPTS = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᵀᵗⁿˣᵏ", "0123456789+-()TTnxk", strict=True))
SUBSCRIPTS = dict(zip("₀₁₂₃₄₅₆₇₈₉", "0123456789", strict=True))
_SIGNS = {
    "**": "^", "−": "-", "–": "-", "‐": "-", "‑": "-", "·": "*", "⋅": "*", "∙": "*", "×": "*", "∗": "*", "÷": "/",
    "⁄": "/", "∕": "/", "≤": "<=", "⩽": "<=", "=<": "<=", "≥": ">=", "⩾": ">=", "==": "=", "′": "'", "’": "'",
    "ˆ": "^", "&": "&", "\\\\": ";", "\\{": "{", "\\}": "}", "⎡": "[", "⎦": "]", "⎤": ";", "⎥": ";", "Ø": "∅", "⌀": "∅",
    "\\cdot": "*", "\\times": "*", "\\div": "/", "\\le": "<=", "\\leq": "<=", "\\ge": ">=", "\\geq": ">=",
    "\\emptyset": "∅", "\\varnothing": "∅", "\\lvert": "|", "\\rvert": "|", "\\vert": "|", "\\frac": "frac",
    "\\dfrac": "frac", "\\tfrac": "frac", "\\lbrace": "{", "\\rbrace": "}", "\\cr": ";",
}  # fmt: skip
_PATTERN = re.compile(
    r"""(?P<space>(?:\s|[⎢⎣\u200b\ufeff~]|\\[,;: ]|\\q?quad\b)+)
      | (?P<skip>\$|\\[()\[\]!]|\\(?:left|right|[bB]igg?[lr]?|displaystyle)(?![A-Za-z]))
      | (?P<number>(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)
      | (?P<begin>\\begin\{(?:[pb]?matrix|smallmatrix|array\}\{[lcr|]*)\})
      | (?P<end>\\end\{(?:[pb]?matrix|smallmatrix|array)\})
      | (?P<word>(?P<letters>\\?[A-Za-z]+|[Α-ωµϕϵϑ])(?P<index>_?[0-9]+|_\{[0-9]+\}|[₀-₉]+)?)
      | (?P<raised>[⁰¹²³⁴-⁹⁺⁻⁽⁾ᵀᵗⁿˣᵏ]+)
      | (?P<vulgar>[¼-¾⅐-⅞])
      | (?P<sign>\*\*|[<>=]=|=<|\\[\\{}]|.)""",
    re.VERBOSE | re.DOTALL,
)
_WRAPPED = re.compile(r"\\(?:mathrm|mathbf|mathit|mathsf|text|operatorname|boldsymbol)\{(\\?[A-Za-z]+)\}")
_STYLED = re.compile("[\\U0001d400-\\U0001d7ff\\u210e\\uff01-\\uff5e]")
"""The italic letters that an equation editor pastes, and full-width characters."""
_OPERATORS = {*"+-*/^()[]{},;&|'=<>∅", "<=", ">=", "frac"}


class Token(NamedTuple):
    """`kind` is number, name, constant, function, end, or the operator itself. `gap` is the space before it."""

    kind: str
    text: str
    position: int
    gap: str = ""


def tokenize(text: str, known: frozenset[str]) -> list[Token]:
    """The tokens of a value, closed by an `end` token. Only `known` symbols may be run together."""
    if len(text) > MAX_LENGTH:
        raise PastLimit("read.too-long", limit=MAX_LENGTH)
    text = _STYLED.sub(lambda match: unicodedata.normalize("NFKC", match[0]), text)
    text = _WRAPPED.sub(r"\\!\1\\!", text).replace("{,}", ",")
    tokens: list[Token] = []
    gap, position = "", 0
    long_names = _long_names(known)
    while position < len(text):
        match = (long_names and long_names.match(text, position)) or _PATTERN.match(text, position)
        assert match
        if match.lastgroup == "space":
            gap = "\n" if "\n" in match[0] else " "
        elif match.lastgroup != "skip":
            for kind, spelling in _tokens_of(match, known, tokens, gap):
                tokens.append(Token(kind, spelling, position, gap))
                gap = ""
        position = match.end()
    if len({token.text for token in tokens if token.kind == "name"}) > MAX_SYMBOLS:
        raise PastLimit("read.too-many-symbols", limit=MAX_SYMBOLS)
    return [*tokens, Token("end", "", len(text), gap)]


@lru_cache(maxsize=256)
def _long_names(known: frozenset[str]) -> re.Pattern[str] | None:
    """Matches the known names that are more than letters and an index, such as the data column `time_s`."""
    names = sorted((name for name in known if not re.fullmatch(r"[A-Za-z]+[0-9]*", name)), key=len, reverse=True)
    return re.compile(f"(?P<known>{'|'.join(map(re.escape, names))})") if names else None


def _tokens_of(match: re.Match[str], known: frozenset[str], before: list[Token], gap: str) -> list[tuple[str, str]]:
    text, group = match[0], match.lastgroup
    if group == "number":
        return [("number", text.replace("−", "-"))]
    if group == "known":
        return [("name", text)]
    if group in ("begin", "end"):
        return [("[" if group == "begin" else "]", text)]
    if group == "raised":
        inner = tokenize("".join(SUPERSCRIPTS[c] for c in text), known)[:-1]
        return [("^", "^"), ("(", "("), *((token.kind, token.text) for token in inner), (")", ")")]
    if group == "vulgar":
        return _vulgar_fraction(text, before, gap)
    if group == "word" and match["letters"] not in _SIGNS:
        return _word(match, known)
    if group == "word":
        digits = match["index"] or ""
        parts = [*digits[:1], digits[1:]] if _SIGNS[match["letters"]] == "frac" else [digits]
        return [(_SIGNS[match["letters"]], match["letters"]), *(("number", part) for part in parts if part.isdigit())]
    if text in "√∛":
        return [("function", "sqrt" if text == "√" else "cbrt")]
    if _SIGNS.get(text, text) not in _OPERATORS:
        raise Unreadable("read.unexpected", found=excerpt(text), column=match.start() + 1)
    return [(_SIGNS.get(text, text), text)]


def _vulgar_fraction(text: str, before: list[Token], gap: str) -> list[tuple[str, str]]:
    """½ as (1/2), and the mixed number 1½ as (1 + 1/2)."""
    top, bottom = unicodedata.normalize("NFKC", text).split("⁄")
    fraction = [("number", top), ("/", "/"), ("number", bottom), (")", ")")]
    if before and before[-1].text.isdigit() and not gap:
        whole = before.pop()
        before += [whole._replace(kind="(", text="("), whole._replace(gap="")]
        return [("+", "+"), *fraction]
    return [("(", "("), *fraction]


def _word(match: re.Match[str], known: frozenset[str]) -> list[tuple[str, str]]:
    letters = match["letters"].lstrip("\\")
    letters = GREEK_NAMES.get(letters) or SPELLINGS.get(letters) or {"top": "T", "intercal": "T"}.get(letters, letters)
    index = "".join(SUBSCRIPTS.get(c, c) for c in match["index"] or "" if c not in "_{}")
    if letters.lower() in FUNCTIONS and letters + index not in known:
        letters = letters.lower()
    if letters == "log" and index and ("_" in match[0] or match.string[match.end() : match.end() + 1] == "("):
        return [("function", f"log{index}")]
    lone = (len(letters) == 1 and letters.isascii()) or letters in GREEK
    pieces = [letters] if lone else _split(letters, index, known)
    if pieces is None:
        raise Unreadable("read.unknown-word", word=excerpt(match[0]), column=match.start() + 1)
    *front, last = pieces
    if index and last + index not in known and (last in FUNCTIONS or last == "pi"):
        return [*(_piece(piece, known) for piece in pieces), ("number", index)]
    return [*(_piece(piece, known) for piece in front), _piece(last + index, known)]


def _piece(text: str, known: frozenset[str]) -> tuple[str, str]:
    if text in known:
        return "name", text
    if text in FUNCTIONS:
        return "function", FUNCTIONS[text]
    return "constant" if text in CONSTANTS else "name", text


def _split(letters: str, index: str, known: frozenset[str]) -> list[str] | None:
    """Letters run together as the fewest known symbols, constants and functions; the index goes with the last."""
    if len(letters) > 40:
        return None
    best: dict[int, list[str]] = {0: []}
    for end in range(1, len(letters) + 1):
        for start in [start for start in best if start < end]:
            piece = letters[start:end]
            name = piece + index if end == len(letters) else piece
            if (name in known or name in CONSTANTS or piece in FUNCTIONS) and (
                end not in best or len(best[start]) + 1 < len(best[end])
            ):
                best[end] = [*best[start], piece]
    return best.get(len(letters))
