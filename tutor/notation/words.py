"""The words that are values (true, optimal, indefinite), in either language, and the Greek letters."""

import re
import unicodedata
from functools import cache

from tutor import locale

GREEK = {
    "alpha": "α", "beta": "β", "gamma": "γ", "delta": "δ", "eps": "ε", "zeta": "ζ", "eta": "η", "theta": "θ",
    "kappa": "κ", "lambda": "λ", "mu": "μ", "nu": "ν", "xi": "ξ", "pi": "π", "rho": "ρ", "sigma": "σ", "tau": "τ",
    "phi": "φ", "chi": "χ", "psi": "ψ", "omega": "ω", "Gamma": "Γ", "Delta": "Δ", "Theta": "Θ", "Lambda": "Λ",
    "Pi": "Π", "Sigma": "Σ", "Phi": "Φ", "Psi": "Ψ", "Omega": "Ω",
}  # fmt: skip
GREEK_NAMES = {letter: name for name, letter in GREEK.items()} | {"µ": "mu", "ϕ": "phi", "ϵ": "eps", "ϑ": "theta"}
SPELLINGS = {
    "epsilon": "eps",
    "varepsilon": "eps",
    "varphi": "phi",
    "vartheta": "theta",
    "varrho": "rho",
    "alfa": "alpha",
}


def read_word(text: str) -> bool | str | None:
    """The word that this text spells, if it spells one."""
    word = _spellings().get(_folded(text)) if len(text) < 80 else None
    return {"true": True, "false": False}.get(word, word) if word else None


def word_name(word: bool | str) -> str:
    return str(word).lower() if isinstance(word, bool) else word


def word_text(word: bool | str, lang: str) -> str:
    return locale.template(f"words.{word_name(word)}", lang).split("|")[0]


@cache
def _spellings() -> dict[str, str]:
    found: dict[str, str] = {}
    for key, spellings in locale.catalogue("words").items():
        word = key.rpartition(".")[0]
        found |= {_folded(spelling): word for spelling in (word, *spellings.split("|"))}
    return found


def _folded(text: str) -> str:
    bare = unicodedata.normalize("NFKD", re.sub(r"\\(text|mathrm)\{(.*)\}", r"\2", text).casefold())
    return re.sub(r"(?<=[a-z])[-\s_]+(?=[a-z])|[\u0300-\u036f]", "", bare).strip(" \t$\"'’.")
