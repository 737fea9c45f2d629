"""Cuts laid-out mathematics into chains of sides, and tells the names in them."""

import re
from functools import lru_cache

from tutor.notation.layout import Atom, Fence, Row, Script, children, row
from tutor.notation.linear import linear

EQUAL = ("=", "≈")
SIGNS = (*EQUAL, "<", "≤", ">", "≥", "≠")
_GENERAL = re.compile(r"([ijk])(\1|[+−]\d)?")


@lru_cache(maxsize=1 << 16, typed=True)
def text(box):
    return re.sub(r"\s", "", linear(box))


@lru_cache(maxsize=1 << 16, typed=True)
def items(box):
    """What stands side by side in a box, without the spaces."""
    return tuple(item for item in (box.items if isinstance(box, Row) else [box]) if text(item))


def is_atom(box, *kinds):
    return isinstance(box, Atom) and box.kind in kinds


def is_bracket(box):
    return isinstance(box, Fence) and box.open == "("


@lru_cache(maxsize=1 << 16, typed=True)
def split(box, kind):
    """The pieces between the atoms of a kind, each with the text of the atom before it."""
    pieces = [("", [])]
    for item in items(box):
        if is_atom(item, kind):
            pieces.append((item.text, []))
        else:
            pieces[-1][1].append(item)
    return [(sign, row(*piece)) for sign, piece in pieces]


def chains(box):
    """Lists of (sign, side). A comma ends a chain, and so does a sign such as → or ∈."""
    found = []
    for _, part in split(box, "comma"):
        for sign, side in split(part, "relation"):
            if sign not in SIGNS:
                found.append([])
            found[-1].append((sign, side))
    return [chain for chain in found if len(chain) > 1]


def is_label(above):
    """Whether what stands above a letter is a part of its name, as in x⁽¹⁾, x* and A⁺."""
    return bool(re.fullmatch(r"\((\d+|k([+−]\d)?)\)|[*+]", text(above)))


def stem(box):
    return text(box.base if isinstance(box, Script) else box)


def is_name(box):
    if isinstance(box, Script):
        return is_name(box.base) and (box.above is None or is_label(box.above))
    return is_atom(box, "letter", "function", "text")


def symbols(box):
    """The names in a formula, without their exponents."""
    if is_name(box):
        return [] if is_atom(box, "function", "text") else [box]
    if isinstance(box, Script):
        return [*symbols(unraised(box)), *symbols(box.above)] if box.above else symbols(box.base)
    return [name for child in children(box) for name in symbols(child)]


def unraised(box):
    return box._replace(above=None) if box.below else box.base


def at_index(box, k):
    """The box with a number for the general index: x⁽ᵏ⁺¹⁾ at 0 is x⁽¹⁾. Then i and j, which start from 1, are 1."""

    def index(part):
        if not (part and (general := _GENERAL.fullmatch(text(part)))):
            return part
        shift = (general[2] or "0").replace("−", "-")
        n = k + (general[1] != "k")
        return Atom("number", f"{n}{n}" if shift.isalpha() else str(n + int(shift)))

    if isinstance(box, Script):
        above = box.above._replace(body=index(box.above.body)) if is_bracket(box.above) else box.above
        return Script(at_index(box.base, k), index(box.below), above)
    if isinstance(box, tuple) and not isinstance(box, Atom):
        parts = [at_index(part, k) for part in box]
        return type(box)(*parts) if hasattr(box, "_fields") else tuple(parts)
    return box
