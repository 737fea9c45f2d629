"""Prints a layout as LaTeX mathematics that needs only amsmath and amssymb."""

import re

from tutor.notation.layout import Atom, Box, Fence, Fraction, Grid, Root, Row, contains
from tutor.notation.words import GREEK

_SYMBOLS = {letter: "\\" + name for name, letter in GREEK.items()} | {
    "ε": r"\varepsilon", "φ": r"\varphi", "−": "-", "·": r"\cdot", "×": r"\times", "≤": r"\le", "≥": r"\ge",
    "≠": r"\ne", "≈": r"\approx", "→": r"\to", "←": r"\leftarrow", "↔": r"\leftrightarrow", "⇒": r"\Rightarrow",
    "⇔": r"\Leftrightarrow", "∈": r"\in", "∉": r"\notin", "⊂": r"\subset", "⊆": r"\subseteq", "∇": r"\nabla",
    "∂": r"\partial", "∞": r"\infty", "∅": r"\emptyset", "‖": r"\|", "′": "'", "″": "''", "…": r"\dots", "±": r"\pm",
    "∑": r"\sum", "∏": r"\prod", "∫": r"\int", "∪": r"\cup", "∩": r"\cap", "⊥": r"\perp", "∀": r"\forall",
    "∃": r"\exists", "≻": r"\succ", "⪰": r"\succeq", "ℝ": r"\mathbb{R}", "ℂ": r"\mathbb{C}", "ℕ": r"\mathbb{N}",
    "ℤ": r"\mathbb{Z}", "{": r"\{", "}": r"\}",
}  # fmt: skip
_TEXT = {c: "\\" + c for c in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
}
_OPERATORS = re.compile("(arc)?(sin|cos|tan)|(sin|cos|tan|cot)h|cot|ln|log|exp|min|max|det|lim")


def latex(box: Box) -> str:
    if isinstance(box, Atom):
        return _atom(box)
    if isinstance(box, Row):
        return " ".join(map(latex, box.items))
    if isinstance(box, Fraction):
        return f"\\frac{{{latex(box.top)}}}{{{latex(box.bottom)}}}"
    if isinstance(box, Root):
        return "\\sqrt" + f"[{box.degree}]" * (box.degree != 2) + f"{{{latex(box.body)}}}"
    if isinstance(box, Fence):
        left, right = (r"\left", r"\right") if contains(box.body, Fraction) or contains(box.body, Grid) else ("", "")
        return f"{left}{_SYMBOLS.get(box.open, box.open)} {latex(box.body)} {right}{_SYMBOLS.get(box.close, box.close)}"
    if isinstance(box, Grid):
        return r"\begin{pmatrix} " + r" \\ ".join(" & ".join(map(latex, row)) for row in box.rows) + r" \end{pmatrix}"
    scripts = "".join(
        f"{mark}{{{latex(part)}}}" for mark, part in (("_", box.below), ("^", box.above)) if part is not None
    )
    return (latex(box.base) if isinstance(box.base, Atom | Fence) else f"{{{latex(box.base)}}}") + scripts


def escape(text: str) -> str:
    """Text that stays text."""
    return "".join(_TEXT.get(c) or (f"${_SYMBOLS[c]}$" if c in _SYMBOLS else c) for c in text)


def _atom(atom: Atom) -> str:
    if atom.kind == "text":
        return f"\\text{{{escape(atom.text)}}}" if atom.text.strip() else "\\," * len(atom.text)
    if atom.kind == "function":
        return f"\\{atom.text}" if _OPERATORS.fullmatch(atom.text) else f"\\operatorname{{{escape(atom.text)}}}"
    if atom.kind == "number":
        return atom.text.replace(",", "{,}")
    return _SYMBOLS.get(atom.text) or (
        atom.text if re.fullmatch(r"[A-Za-z0-9+*/=<>()\[\]|,;:.!?]", atom.text) else f"\\text{{{escape(atom.text)}}}"
    )
