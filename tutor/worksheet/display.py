"""How a step is called. Solutions, templates, hints and the reading of answers all take names and symbols from here."""

import re
from functools import cache

from tutor.notation.words import GREEK

Index = tuple[int, ...]

_INDEX = re.compile(r"(?<=_)[0-9]+(?=_|$)")


@cache
def name(pattern: str, index: Index) -> str:
    """As in JSON and in an exercise's `ask`: `alpha_0` for `alpha_*`."""
    return pattern.replace("*", "{}").format(*index)


def identity(step: str) -> tuple[str, Index]:
    """The pattern and the index of a step that belongs to a family."""
    return _INDEX.sub("*", step), tuple(map(int, _INDEX.findall(step)))


@cache
def symbol(pattern: str, template: str, index: Index) -> str:
    """Markup. The template has `{k}` and `{j}` for the indices; without one it is made from the pattern."""
    template = template or _usual(pattern)
    for placeholder, number in zip(("{k}", "{j}"), index, strict=False):
        template = template.replace(placeholder, f"{{{number}}}")
    return template


def _usual(pattern: str) -> str:
    stem, _, tail = pattern.partition("_")
    if len(stem) > 1 and stem not in GREEK:
        return f"\\text{{{pattern.replace('_*', '')}}}" + "_{k}" * ("*" in tail)
    if (stem, tail) == ("x", "*"):
        return "x^{({k})}"  # so that an iterate is never taken for the variable x₁
    indices = {"": "", "*": "_{k}", "*_*": "_{{k}{j}}", "star": "^*"}
    return GREEK.get(stem, stem) + indices.get(tail, f"_{{\\text{{{GREEK.get(tail, tail)}}}}}")


def input_symbol(name: str) -> str:
    """`alpha0` is shown as α₀."""
    stem = name.rstrip("0123456789")
    letter = GREEK.get(stem, stem if len(stem) == 1 else f"\\text{{{stem}}}")
    return letter + f"_{{{name[len(stem) :]}}}" * (stem != name)
