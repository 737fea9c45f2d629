"""Reads the mathematics written between dollar signs, in messages and in teachers' statements, into a layout.

The markup is everyday LaTeX, with Unicode allowed for any symbol: `α_k = \\frac{g^T g}{g^T Q g}`. `{name}` is a
placeholder when a part of that name is given. A command that is not known stays visible as text, and does nothing.
"""

import re
import unicodedata
from collections.abc import Mapping

from tutor.notation.layout import ACCENTS, MINUS, Atom, Box, Fence, Fraction, Grid, Root, Row, Script, base, listed, row
from tutor.notation.tokens import FUNCTIONS, SUBSCRIPTS, SUPERSCRIPTS
from tutor.notation.words import GREEK, SPELLINGS

_COMMANDS = {
    "nabla": "∇", "partial": "∂", "infty": "∞", "le": "≤", "leq": "≤", "ge": "≥", "geq": "≥", "ne": "≠", "neq": "≠",
    "approx": "≈", "to": "→", "rightarrow": "→", "Rightarrow": "⇒", "implies": "⇒", "iff": "⇔", "in": "∈",
    "notin": "∉", "subset": "⊂", "subseteq": "⊆", "cup": "∪", "cap": "∩", "cdot": "·", "times": "×", "pm": "±",
    "dots": "…", "ldots": "…", "cdots": "…", "sum": "∑", "prod": "∏", "int": "∫", "emptyset": "∅", "forall": "∀",
    "exists": "∃", "top": "T", "star": "*", "ast": "*", "perp": "⊥", "leftarrow": "←", "leftrightarrow": "↔",
    "prime": "′", "|": "‖", "lVert": "‖", "rVert": "‖", "lvert": "|", "rvert": "|", "succ": "≻", "succeq": "⪰",
    "leqslant": "≤", "geqslant": "≥", "lt": "<", "gt": ">", "Vert": "‖", "vert": "|", "mid": ":", "colon": ":",
    "langle": "⟨", "rangle": "⟩", "lbrace": "\\{", "rbrace": "\\}", "ell": "ℓ", "equiv": "≡", "ll": "≪", "gg": "≫",
    "sim": "∼", "simeq": "≈", "circ": "∘", "odot": "⊙", "otimes": "⊗", "mapsto": "↦", "setminus": "∖", "vdots": "⋮",
    "ddots": "⋱", "Leftrightarrow": "⇔", "longrightarrow": "→", "varnothing": "∅", "intercal": "T", "lceil": "⌈",
    "rceil": "⌉", "lfloor": "⌊", "rfloor": "⌋", "overline": "\\bar", "widehat": "\\hat", "widetilde": "\\tilde",
    **GREEK, **{spelling: GREEK[name] for spelling, name in SPELLINGS.items()},
}  # fmt: skip
_SIGNS = {"-": "−", "<=": "≤", ">=": "≥", "!=": "≠", "->": "→", "'": "′"}
_OPERATORS = "min max det lim inf sup rank diag span dim ker tr arg cond mod Re Im"
_UPRIGHT = {*FUNCTIONS, *_OPERATORS.split()} - {"sqrt"}
_RELATIONS = "=<>≤≥≠≈→←↔⇒⇔∈∉⊂⊆⊥≻⪰≡≪≫∼↦"
_PAIRS = {"(": ")", "[": "]", "\\{": "\\}", "|": "|", "‖": "‖"}
_MARKS = "".join(ACCENTS)
_TOKEN = re.compile(
    r"\\(?:text(?:bf|it|rm)?|mbox|mathrm|operatorname)\{[^{}]*\}|\\(?:begin|end|mathbb)\{\w*\}|\{[A-Za-z_]\w*\}|\\[A-Za-z]+|\\.|"
    r"(?<![_^,(\[{])[0-9]+,[0-9]+(?![0-9]*[,.][0-9\\…])|[0-9]+(?:(?:\.|\{,\})[0-9]+)?|"
    rf"[A-Za-z]+(?![{_MARKS}])|[<>!]=|->|\S[{_MARKS}]?"
)
_IGNORED = re.compile(
    r"\\(left|right|[bB]igg?[lr]?|(display|text)style|!|math(bf|cal|it|sf)|boldsymbol|bm|vec|underline|limits)"
)
_SPACES = {"\\,": " ", "\\;": " ", "\\ ": " ", "\\:": " ", "~": " ", "\\quad": "  ", "\\qquad": "    "}
_MAX_DEPTH = 40


def markup(text: str, parts: Mapping[str, Box] | None = None) -> Box:
    parts = parts or {}
    text = re.sub(f"[{''.join(SUBSCRIPTS)}]+", lambda m: "_{" + "".join(SUBSCRIPTS[c] for c in m[0]) + "}", text)
    text = re.sub(f"[{''.join(SUPERSCRIPTS)}]+", lambda m: "^{" + "".join(SUPERSCRIPTS[c] for c in m[0]) + "}", text)
    text = re.sub(r"(\\[dt]?frac) *([0-9])([0-9])", r"\1{\2}{\3}", text)
    tokens: list[str] = []
    for token in _TOKEN.findall(text):
        if token[0] == "{" and len(token) > 1 and token[1:-1] not in parts:
            tokens += ["{", *_letters(token[1:-1]), "}"]
        elif not _IGNORED.fullmatch(token):
            tokens += (
                _letters(token) if token.isalpha() else [_COMMANDS.get(token[1:], token) if token[0] == "\\" else token]
            )
    return _Reader(tokens, parts).row(())


def _letters(word: str) -> list[str]:
    return [word] if word in _UPRIGHT else list(word)


def _carrier(box: Box) -> Script:
    """The box, ready to take an index or an exponent."""
    return Script(box if box == Row(()) else base(box))


class _Reader:
    def __init__(self, tokens: list[str], parts: Mapping[str, Box]) -> None:
        self.tokens = tokens[::-1]
        self.parts = parts
        self.depth = 0

    def take(self, token: str) -> bool:
        return bool(self.tokens and self.tokens[-1] == token and self.tokens.pop())

    def row(self, ends: tuple[str, ...]) -> Box:
        items: list[Box] = []
        while self.tokens and self.tokens[-1] not in ends:
            if self.tokens[-1] in ("_", "^") and items:
                slot = "below" if self.tokens.pop() == "_" else "above"
                last = items.pop()
                script = last if isinstance(last, Script) and getattr(last, slot) is None else _carrier(last)
                items.append(script._replace(**{slot: self.atom()}))
                continue
            item = self.atom()
            follows_operand = bool(items) and not (isinstance(items[-1], Atom) and items[-1].kind in _NO_OPERAND)
            if isinstance(item, Atom) and item.kind == "operator" and not follows_operand:
                item = MINUS if item.text == "−" else Atom("sign", item.text)
            items.append(item)
        return row(*items)

    def atom(self) -> Box:
        if not self.tokens:
            return Row(())
        token = self.tokens.pop()
        if self.depth > _MAX_DEPTH:
            return Atom("text", token)
        self.depth += 1
        box = self.structure(token) or _atom(_SIGNS.get(token, token))
        self.depth -= 1
        return box

    def structure(self, token: str) -> Box | None:
        if token[0] == "{" and token[1:-1] in self.parts:
            return self.parts[token[1:-1]]
        if token == "{":
            body = self.row(("}",))
            self.take("}")
            return body
        if token in _PAIRS and (token in "([" or _PAIRS[token] in self.tokens):
            body = self.row((")", "]", "}") if token in "([" else (_PAIRS[token], "}"))
            if not self.tokens or self.tokens[-1] == "}":
                return row(Atom("sign", token[-1]), body)
            return Fence(token[-1], body, self.tokens.pop()[-1])
        if token in ("\\frac", "\\dfrac", "\\tfrac"):
            return Fraction(self.atom(), self.atom())
        if token in ("\\sqrt", "√"):
            body = self.atom()
            if (
                isinstance(body, Fence)
                and body.open == "["
                and isinstance(body.body, Atom)
                and body.body.text in set("3456789")
            ):
                return Root(self.atom(), int(body.body.text))
            return Root(body.body if isinstance(body, Fence) and body.open == "(" else body)
        if re.fullmatch(r"\\begin\{[pb]?matrix\}", token):
            return self.grid(token.replace("begin", "end"))
        if token == "\\begin{vmatrix}":
            return row(Atom("function", "det"), self.grid("\\end{vmatrix}"))
        if token in ("\\begin{cases}", "\\begin{aligned}"):
            lines = self.grid(token.replace("begin", "end")).rows
            gap = [Atom("text", "  ")] * (token == "\\begin{cases}")
            body = listed((row(cells[0], *gap, *cells[1:]) for cells in lines), ";")
            return Fence("{", body, "}") if gap else body
        if token[1:] in ACCENTS.values() and token[0] == "\\":
            return _accented(self.atom(), token[1:])
        return None

    def grid(self, end: str) -> Grid:
        rows: list[list[Box]] = [[]]
        while self.tokens and not self.take(end):
            rows[-1].append(self.row(("&", "\\\\", end)))
            if not self.take("&") and self.take("\\\\"):
                rows.append([])
        width = max(1, *map(len, rows))
        return Grid(tuple((*cells, *[Row(())] * (width - len(cells))) for cells in rows if cells) or ((Row(()),),))


def _accented(box: Box, name: str) -> Box:
    """Only a letter can carry an accent. Anything else gets the accent's name as a function."""
    if isinstance(box, Script):
        return box._replace(base=_accented(box.base, name))
    if isinstance(box, Atom) and box.kind == "letter" and len(box.text) == 1:
        return Atom("letter", box.text + next(mark for mark in ACCENTS if ACCENTS[mark] == name))
    return row(Atom("function", name), Fence("(", box, ")"))


_NO_OPERAND = ("operator", "relation", "comma", "text")


def _atom(token: str) -> Atom:
    if token in _SPACES:
        return Atom("text", _SPACES[token])
    if words := re.fullmatch(r"\\(text\w*|mbox|mathrm|operatorname)\{(.*)\}", token, re.DOTALL):
        return Atom("function" if words[1] in ("mathrm", "operatorname") else "text", words[2])
    if (apart := unicodedata.normalize("NFD", token))[1:] in ACCENTS and apart[0].isalpha():
        return Atom("letter", apart)
    if token.startswith("\\mathbb{"):
        return Atom("letter", {"R": "ℝ", "C": "ℂ", "N": "ℕ", "Z": "ℤ"}.get(token[8:-1], token[8:-1]))
    if token.lstrip("\\") in _UPRIGHT:
        return Atom("function", token.lstrip("\\"))
    if token[0] == "\\":
        return Atom("text", token) if len(token) > 2 or token[1:].isalpha() else Atom("sign", token[-1])
    if token[0] in "0123456789":
        return Atom("number", token.replace("{,}", ","))
    if token in _RELATIONS:
        return Atom("relation", token)
    if token in "+−±×∪∩∘⊙⊗∖":
        return Atom("operator", token)
    return Atom("comma" if token in ",;:" else "letter" if token.isalpha() else "sign", token)
