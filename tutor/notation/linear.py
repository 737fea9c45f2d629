"""Prints a layout as one line of text, in Unicode or in ASCII."""

import re
import unicodedata

from tutor.notation.layout import ACCENTS, Atom, Box, Fence, Fraction, Grid, Root, Row, Script, is_sum
from tutor.notation.words import GREEK

_ABOVE = dict(zip("0123456789+−()TH*′kn", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᵀᴴ*′ᵏⁿ", strict=True))
_BELOW = dict(zip("0123456789+−ijknr", "₀₁₂₃₄₅₆₇₈₉₊₋ᵢⱼₖₙᵣ", strict=True))
_ASCII = {letter: name for name, letter in GREEK.items()} | ACCENTS | {
    "−": "-", "·": "*", "×": "x", "≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "→": "->", "←": "<-", "↔": "<->",
    "⇒": "=>", "⇔": "<=>", "∈": "in", "∉": "not in", "∇": "grad ", "∂": "d", "∞": "inf", "∅": "{}", "‖": "||",
    "′": "'", "″": "''", "…": "...", "±": "+/-", "∑": "sum", "∏": "prod", "∫": "integral", "ℝ": "R", "ℂ": "C",
    "∪": "U", "∩": "and", "⊥": "perp", "─": "-", "═": "=", "–": "-", "—": "-", "’": "'", "“": '"', "”": '"',
    "«": '"', "»": '"', "√": "sqrt", "✓": "ok", "✗": "x", "à": "a'", "è": "e'", "é": "e'", "ì": "i'", "ò": "o'",
    "ù": "u'", "È": "E'", "≻": ">", "⪰": ">=", "\xa0": " ", "⊂": "subset of", "⊆": "subset of", "⟨": "<", "⟩": ">",
    "∀": "for all ", "∃": "exists ", "≡": "==", "≪": "<<", "≫": ">>", "∘": "o", "⊙": ".*", "↦": "->", "∖": "\\",
}  # fmt: skip


def to_ascii(text: str) -> str:
    if text.isascii():
        return text
    decomposed = unicodedata.normalize("NFKD", "".join(_ASCII.get(c, c) for c in text))
    return "".join(c if c.isascii() else "?" for c in decomposed if not unicodedata.combining(c))


def linear(box: Box, unicode: bool = True) -> str:
    if isinstance(box, Atom):
        text = box.text if unicode else to_ascii(box.text)
        return {"operator": " {} ", "relation": " {} ", "comma": "{} "}.get(box.kind, "{}").format(text)
    if isinstance(box, Row):
        return "".join(pieces(box, unicode))
    if isinstance(box, Fence):
        text = box.open + linear(box.body, unicode) + box.close
        return text if unicode else to_ascii(text)
    if isinstance(box, Fraction):
        top = linear(box.top, unicode)
        top = f"({top})" if is_sum(box.top) or isinstance(box.top, Fraction) or _has_fraction(box.top) else top
        return f"{top}/{_unit(box.bottom, unicode)}"
    if isinstance(box, Root):
        if unicode and box.degree <= 3:
            return "√∛"[box.degree - 2] + (
                _unit(box.body, True) if not isinstance(box.body, Script) else f"({linear(box.body)})"
            )
        return (
            f"sqrt({linear(box.body, unicode)})"
            if box.degree == 2
            else f"({linear(box.body, unicode)})^(1/{box.degree})"
        )
    if isinstance(box, Grid):
        return "[" + "; ".join(", ".join(linear(cell, unicode) for cell in cells) for cells in box.rows) + "]"
    return linear(box.base, unicode) + _script(box.below, "_", unicode) + _script(box.above, "^", unicode)


def pieces(box: Row, unicode: bool) -> list[str]:
    """The text of each item in a row, with the brackets and spaces that its neighbours call for."""
    texts: list[str] = []
    for at, item in enumerate(box.items):
        text = linear(item, unicode)
        before = box.items[at - 1] if at else None
        after = box.items[at + 1] if at + 1 < len(box.items) else None
        if isinstance(item, Fraction) and (
            any(_is_operand(box) or _is_times(box) for box in (before, after))
            or (text.startswith(("−", "-")) and isinstance(before, Atom) and before.text in "+−")
        ):
            text = f"({text})"
        elif _is_operand(before) and _is_operand(item) and _needs_space(before, item, texts[-1] + "\0" + text, unicode):
            text = " " + text
        texts.append(text)
    return texts


def _needs_space(before: Box | None, item: Box, joint: str, unicode: bool) -> bool:
    if isinstance(item, Fence):
        return False
    if _is_function(before) or _is_function(item) or re.search(r"[_^][^\s()]*\0", joint):
        return True
    return not unicode and bool(re.search(r"[A-Za-z]\w*\0\w|\d\0e", joint))


def _is_function(box: Box | None) -> bool:
    box = box.base if isinstance(box, Script) else box
    return isinstance(box, Atom) and box.kind == "function"


def _is_operand(box: Box | None) -> bool:
    return box is not None and not (isinstance(box, Atom) and box.kind not in ("letter", "number", "function"))


def _is_times(box: Box | None) -> bool:
    return isinstance(box, Atom) and box.text in ("·", "/")


def _has_fraction(box: Box) -> bool:
    return (
        isinstance(box, Row)
        and len(box.items) == 2
        and isinstance(box.items[1], Fraction)
        and not _is_operand(box.items[0])
    )


def _unit(box: Box, unicode: bool) -> str:
    text = linear(box, unicode)
    return f"({text})" if isinstance(box, Row | Fraction) else text


def _script(box: Box | None, mark: str, unicode: bool) -> str:
    if box is None:
        return ""
    compact, table = linear(box).replace(" ", ""), _BELOW if mark == "_" else _ABOVE
    if unicode and all(c in table for c in compact):
        return "".join(table[c] for c in compact)
    text = linear(box, unicode)
    if text in ("*", "'"):
        return text
    if mark == "_" and not isinstance(box, Fraction):
        text = text.replace(" ", "")
        return f"_{text}" if text.isalnum() or len(text) == 1 else f"_({text})"
    return mark + (text if isinstance(box, Atom | Fence) else f"({text})")
