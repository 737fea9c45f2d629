"""Tells which equalities give a name its meaning, and enters them in the scope."""

import re
from dataclasses import replace
from typing import NamedTuple

from printed.chains import at_index, is_bracket, is_name, items, split, stem, symbols, text
from printed.evaluator import CONSTANTS
from printed.relations import nature

from tutor.notation.layout import Script, row

VARIABLE = re.compile("[a-zα-ω][₁-₉]?")
COORDINATES = [f"x{index}" for index in "₁₂₃₄₅₆₇₈₉"]


class Head(NamedTuple):
    """f(x) or φ(α), as it stands before a formula."""

    name: str
    parameters: list


def head_of(scope, first, *formulas):
    """None if the side is no call, or is a call at a known point such as f(a)."""
    *name, arguments = items(first) or [None]
    letters = [item for item in name if not re.match("[∇′]", text(item))]
    if not (formulas and is_bracket(arguments) and len(letters) == 1 and is_name(letters[0])):
        return None
    parameters = [part for _, part in split(arguments.body, "comma")]
    if not all(VARIABLE.fullmatch(text(part)) for part in parameters):
        return None
    occurs = set(map(stem, parameters)) & set(map(stem, symbols(row(*formulas))))
    if occurs or all(nature(scope, part) == "free" for part in parameters):
        return Head(text(row(*name)), [text(part) for part in parameters])
    return None


def inside(scope, head):
    """The scope of a function's formula, in which its parameters are free whatever values they have outside."""
    hidden = {*head.parameters, *(scope.variables if head.parameters == ["x"] else ())}
    names = {name: known for name, known in scope.names.items() if name not in hidden}
    return replace(scope, names=names, free=scope.free | (hidden - {"x"}))


def set_free(scope, formula):
    """The small letters that have no value in a worked-out formula are its variables."""
    names = symbols(formula)
    if not all(VARIABLE.fullmatch(text(name)) for name in names) or "(x)" in text(formula):
        return
    found = {text(name) for name in names if nature(scope, name) != "fixed"} - set(CONSTANTS)
    count = max((COORDINATES.index(name) + 1 for name in found if name in COORDINATES), default=0)
    if count > len(scope.variables):
        scope.variables = COORDINATES[:count]
    elif "x" in found and not scope.variables:
        scope.variables = sorted(found)
    scope.free.update(found - ({"x"} if count else set()), scope.variables)


def is_definition(scope, first, last, head, place):
    """A line may give a name a new value, except an iterate or a function.

    A sentence may only give a plain letter a new number, as in "for λ = 45".
    """
    name, kind = text(first), nature(scope, first)
    if head:
        return kind == "unknown" or not (re.search("[∇′]", head.name) or head.name in scope.functions)
    if not is_name(first):
        parts = items(first)
        if len(parts) != 2 or kind != "unknown" or nature(scope, last) == "unknown":
            return False
        is_call = is_bracket(parts[1]) and (place == "line" or text(parts[0]) in scope.functions)
        return is_call or text(parts[0]) in "Δδ"
    has_index = isinstance(first, Script) and name in scope.names
    if place == "line":
        return name not in scope.free and not (has_index and first.above)
    is_meant = has_index or name in scope.functions or (name in scope.names and bool(symbols(last)))
    is_known = is_meant and kind == "fixed" and name not in scope.free
    return not is_known and at_index(first, 0) == first and nature(scope, last) == "fixed"


def define(scope, first, sides, head, may_wait):
    """The last side that has a value is kept. With `may_wait`, a formula may use names that come later."""
    known = [side for side in sides if nature(inside(scope, head) if head else scope, side) != "unknown"]
    if head and (known or (may_wait and head.name not in scope.functions)):
        entries = sorted({text(name) for name in symbols(sides[-1]) if [stem(name)] == head.parameters})
        parameters = (scope.variables if head.parameters == ["x"] else entries) or head.parameters
        scope.functions[head.name] = (parameters, (known or sides)[-1])
    elif known and text(first).isupper() and nature(scope, known[-1]) == "free":
        used = set(map(text, symbols(known[-1]))) & scope.free
        others = sorted(used - set(scope.variables))
        scope.functions[text(first)] = (scope.variables + others if others else sorted(used), known[-1])
    elif known and not head:
        scope.define(text(first), known[-1])
