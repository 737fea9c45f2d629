"""Prints a layout as LaTeX mathematics that needs only amsmath and amssymb, and that MathJax and KaTeX read too.

Commands are spelled with letters where they can be, because Markdown takes a backslash before punctuation for its own.
"""

import re
import unicodedata

from tutor.notation.layout import ACCENTS, MINUS, THIN, Atom, Box, Fence, Fraction, Grid, Root, Row, Script, is_tall
from tutor.notation.words import GREEK

SYMBOLS = {letter: "\\" + name for name, letter in GREEK.items()} | {
    "ε": r"\varepsilon", "φ": r"\varphi", "−": "-", "·": r"\cdot", "×": r"\times", "≤": r"\le", "≥": r"\ge",
    "≠": r"\ne", "≈": r"\approx", "→": r"\to", "←": r"\leftarrow", "↔": r"\leftrightarrow", "⇒": r"\Rightarrow",
    "⇔": r"\Leftrightarrow", "∈": r"\in", "∉": r"\notin", "⊂": r"\subset", "⊆": r"\subseteq", "∇": r"\nabla",
    "∂": r"\partial", "∞": r"\infty", "∅": r"\emptyset", "‖": r"\Vert", "′": "'", "″": "''", "…": r"\dots",
    "±": r"\pm", "∑": r"\sum", "∏": r"\prod", "∫": r"\int", "∪": r"\cup", "∩": r"\cap", "⊥": r"\perp",
    "∀": r"\forall", "∃": r"\exists", "≻": r"\succ", "⪰": r"\succeq", "ℝ": r"\mathbb{R}", "ℂ": r"\mathbb{C}",
    "ℕ": r"\mathbb{N}", "ℤ": r"\mathbb{Z}", "ι": r"\iota", "υ": r"\upsilon", "ς": r"\varsigma", "Ξ": r"\Xi",
    "ϕ": r"\phi", "ϵ": r"\epsilon", "ϑ": r"\vartheta", "ℓ": r"\ell", "√": r"\surd", "≡": r"\equiv", "∘": r"\circ",
    "⊙": r"\odot", "⊗": r"\otimes", "⟨": r"\langle", "⟩": r"\rangle", "≪": r"\ll", "≫": r"\gg", "∼": r"\sim",
    "⋮": r"\vdots", "⋯": r"\cdots", "⋱": r"\ddots", "∗": r"\ast", "✓": r"\checkmark", "✗": r"\times",
    "↦": r"\mapsto", "⌈": r"\lceil", "⌉": r"\rceil", "⌊": r"\lfloor", "⌋": r"\rfloor", "∖": r"\setminus",
}  # fmt: skip
_SIGNS = SYMBOLS | {c: "\\" + c for c in "#$%&_"} | {c: c for c in "*<>[]|"} | {
    "{": r"\lbrace", "}": r"\rbrace", "\\": r"\backslash", "^": r"\hat{}", "~": r"\sim", "`": r"\grave{}", '"': "''",
}  # fmt: skip
_OPERATORS = re.compile("(arc)?(sin|cos|tan)|(sin|cos|tan|cot)h|cot|ln|log|exp|min|max|det|lim")
_TALL = {"tall-open": r"\biggl", "tall-close": r"\biggr"}
_IN_THE_FONT = re.compile("[ -~¡-¬®-ĥĨ-ķĹ-ľŁ-ňŊ-ťŨ-žȘ-ț–—‘’‚“”„†‡•‰‹›€™]")


def latex(box: Box) -> str:
    if isinstance(box, Atom):
        return _atom(box)
    if isinstance(box, Row):
        return _row(box.items)
    if isinstance(box, Fraction):
        return f"\\frac{{{latex(box.top)}}}{{{latex(box.bottom)}}}"
    if isinstance(box, Root):
        return "\\sqrt" + f"[{box.degree}]" * (box.degree != 2) + f"{{{latex(box.body)}}}"
    if isinstance(box, Fence):
        left, right = _SIGNS.get(box.open, box.open), _SIGNS.get(box.close, box.close)
        if is_tall(box.body):
            return f"\\left{left} {latex(box.body)} \\right{right}"
        body = latex(box.body)
        body = f"{{{body}}}" if box.open in "|‖" and body.startswith("-") else body
        return left + " " * (len(left) > 1) + body + " " * (len(right) > 1) + right
    if isinstance(box, Grid):
        return r"\begin{pmatrix} " + r" \\ ".join(map(_grid_row, box.rows)) + r" \end{pmatrix}"
    return _script(box)


def _grid_row(cells: tuple[Box, ...]) -> str:
    text = " & ".join(map(latex, cells))
    return "{}" * text.startswith(("[", "*")) + text


def _script(box: Script) -> str:
    base = latex(box.base)
    bare = isinstance(box.base, Atom | Fence | Grid) and base and not base.endswith("'")
    scripts = (f"{mark}{{{latex(part)}}}" for mark, part in (("_", box.below), ("^", box.above)) if part is not None)
    return (base if bare else f"{{{base}}}") + "".join(scripts)


def _row(items: tuple[Box, ...]) -> str:
    text = ""
    for at, item in enumerate(items):
        before, part = items[at - 1] if at else None, latex(item)
        if item == THIN and before and at + 1 < len(items) and not _needs_space(before, items[at + 1]):
            continue
        if part.startswith("'"):
            text += "{}" * (isinstance(before, Script) and before.above is not None) + part
        elif before == MINUS or part in (",", ";") or (part.startswith("(") and _is_name(before)):
            text += part
        else:
            text += " " * bool(text and part) + part
    return text


def _is_name(box: Box | None) -> bool:
    box = box.base if isinstance(box, Script) else box
    return isinstance(box, Atom) and (box.kind in ("letter", "function") or box.text == "′")


def _needs_space(*neighbours: Box) -> bool:
    """TeX spaces factors by itself, so a thin space is kept only beside words and punctuation, or between numbers."""
    kinds = [box.kind for box in neighbours if isinstance(box, Atom)]
    return "text" in kinds or "comma" in kinds or kinds == ["number", "number"]


def _atom(atom: Atom) -> str:
    if atom.kind == "text" and not atom.text.strip():
        return " ".join([r"\quad"] * (len(atom.text) // 2)) or r"\text{ }"
    if atom.kind == "function" and atom.text.isascii() and atom.text.isalnum():
        return f"\\{atom.text}" if _OPERATORS.fullmatch(atom.text) else f"\\operatorname{{{atom.text}}}"
    if atom.kind == "letter" and atom.text[1:] in ACCENTS:
        return f"\\{ACCENTS[atom.text[1:]]}{{{_atom(atom._replace(text=atom.text[0]))}}}"
    if atom.kind == "number":
        return atom.text.replace(",", "{,}")
    if atom.kind != "text" and re.fullmatch(r"[A-Za-z0-9+/=(),;:.!?]", atom.text):
        return _TALL.get(atom.kind, "") + atom.text
    parts = re.split(f"([{re.escape(''.join(_SIGNS))}])", atom.text)
    return _TALL.get(atom.kind, "") + " ".join(
        _SIGNS.get(part) or f"\\text{{{''.join(map(_plain, part))}}}" for part in parts if part
    )


def _plain(character: str) -> str:
    return re.sub(r"[\\{}$&#^_%~<>]", "?", in_the_font(character))


def in_the_font(character: str) -> str:
    """A character that pdflatex can set, or the nearest thing to it, or else its code."""
    if _IN_THE_FONT.fullmatch(character):
        return character
    if character.isspace():
        return " "
    parts = [part for part in unicodedata.normalize("NFKD", character) if unicodedata.category(part)[0] not in "MC"]
    return "".join(parts) if all(map(_IN_THE_FONT.fullmatch, parts)) else f"(U+{ord(character):04X})"
