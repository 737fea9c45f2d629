"""The many spellings of a step's name: alpha_0, alpha0, α₀, alpha^(0) and \\alpha_{0} fold to one."""

import re
import unicodedata

from tutor.notation.words import GREEK_NAMES, SPELLINGS

_SIGNS = {"*": "star", "⋆": "star", "∗": "star", "★": "star", "∇": "grad", "∞": "inf", "ℒ": "L"}
_WORDS = SPELLINGS | {"nabla": "grad", "ast": "star", "infty": "inf"}


def fold(name: str) -> str:
    """The name without the marks that only set it in type. Letter case is kept."""
    text = re.sub(r"\\(?:mathrm|mathbf|text|boldsymbol|vec|left|right)(?![A-Za-z])", "", name)
    text = "".join(_SIGNS.get(c) or GREEK_NAMES.get(c) or c for c in unicodedata.normalize("NFKC", text))
    text = re.sub(r"[A-Za-z]+", lambda word: _WORDS.get(word[0].lower(), word[0]), text)
    return re.sub(r"[\s_^(){}\[\]\\$\"`]|(?<=[A-Za-z])-(?=[A-Za-z])", "", text)


def natural_key(name: str) -> tuple[str, int]:
    """Orders x2 before x10."""
    stem = name.rstrip("0123456789")
    return stem, int(name[len(stem) :][:18] or -1)
