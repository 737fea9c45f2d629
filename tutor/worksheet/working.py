"""Lays out the working of a term: its formula, the same with the numbers put in, and its value."""

import re

import sympy as sp

from tutor.algebra.readable import is_readable, tidy, to_float
from tutor.notation import layout
from tutor.notation.layout import (
    MINUS,
    THIN,
    TIMES,
    Atom,
    Box,
    Fence,
    Fraction,
    Grid,
    Row,
    Script,
    bracketed,
    factor,
    row,
)
from tutor.notation.linear import linear
from tutor.notation.markup import markup
from tutor.notation.typeset import Style, typeset
from tutor.notation.values import Value, each, entries, is_array, is_matrix
from tutor.worksheet.terms import Term

_LONGEST_STAGE = 150
_LARGEST_STAGE = 48
"""In matrix entries. Working that is longer or larger than this is left out."""
_ARITHMETIC = ("+", "-", "*", "/", "form")


def stages(source: Term, style: Style) -> list[Box]:
    """The working before the value: the formula, then with numbers, then with the last operation left to do."""
    if source.operation == "constant":
        return []
    exact_style = style if style.decimals is None or not source.exact else Style(style.lang)
    numbers = _Working(exact_style, numbers=True)
    found = [numbers.box(source)]
    if source.operation == "call":
        found = [numbers.substituted(source)]
    elif source.operation == "dot":
        found = [numbers.summed(source) or found[0]]
    elif source.operation in _ARITHMETIC and (_multiplies_arrays(source) or not _fits(found[0])):
        found.append(numbers.box(_operands_worked_out(source)))
    return [formula(source, exact_style), *filter(_fits, found)]


def formula(source: Term, style: Style) -> Box:
    return _Working(style, numbers=False).box(source)


def shown(source: Term) -> Value:
    """The value of a term as it is printed: tidy, and in floats if it is inexact or too long to read."""
    if is_array(source.value):
        return source.value
    value = each(tidy, source.value)
    return value if source.exact and all(map(is_readable, entries(value))) else each(to_float, value)


def _fits(box: Box) -> bool:
    if layout.contains(box, Grid):
        return _cells(box) <= _LARGEST_STAGE and not _divides_matrices(box)
    return len(linear(box)) <= _LONGEST_STAGE


def _divides_matrices(box: Box) -> bool:
    if isinstance(box, Fraction):
        return layout.contains(box, Grid)
    return any(map(_divides_matrices, layout.children(box)))


def _cells(box: Box) -> int:
    return len(layout.children(box)) if isinstance(box, Grid) else sum(map(_cells, layout.children(box)))


def _operands(source: Term) -> list[Term]:
    return (
        list(source.parts[1].values())
        if source.operation == "form"
        else [p for p in source.parts if isinstance(p, Term)]
    )


def _multiplies_arrays(source: Term) -> bool:
    """Whether an operand takes real work of its own, so that its value is worth a stage."""

    def works(part: Term) -> bool:
        if part.operation == "*" and all(is_matrix(operand.value) for operand in part.parts):
            return True
        return part.operation in ("dot", "call", "form") or (
            part.operation != "entry" and any(map(works, _operands(part)))
        )

    return any(map(works, _operands(source)))


def _operands_worked_out(source: Term) -> Term:
    def constant(part: Term) -> Term:
        return Term(part.value, "constant", (), part.exact)

    if source.operation == "form":
        parts = (source.parts[0], {name: constant(part) for name, part in source.parts[1].items()})
        return Term(source.value, "form", parts, source.exact)
    return Term(source.value, source.operation, tuple(map(constant, source.parts)), source.exact)


class _Working:
    def __init__(self, style: Style, numbers: bool) -> None:
        self.style = style
        self.numbers = numbers

    def box(self, source: Term, upright: bool = False, after_sign: bool = False) -> Box:
        """`upright` writes vectors as columns, as they must be beside a matrix. `after_sign` gives − (−2)·3."""
        operation, parts = source.operation, source.parts
        if operation == "constant" or (self.numbers and operation in ("name", "entry")):
            return typeset(shown(source), self.style, column=upright)
        if operation == "name":
            return markup(parts[0])
        if operation == "entry":
            return self.entry(*parts)
        if operation == "form":
            return markup(parts[0], {name: self.box(part) for name, part in parts[1].items()})
        if operation == "call":
            point = typeset(shown(parts[3]), self.style) if self.numbers else self.box(parts[3])
            return row(markup(parts[0]), point if isinstance(point, Fence) and point.open == "(" else bracketed(point))
        upright = _has_matrix(source) or (upright and is_matrix(source.value))
        if self.numbers and operation == "adjoint" and parts[0].operation in ("name", "constant"):
            return typeset(shown(source), self.style, column=True)
        follow = {"+": (False, True), "-": (False, True), "negative": (True,), "*": (after_sign, False)}
        boxes = [
            self.box(part, upright, flag)
            for part, flag in zip(parts, follow.get(operation, (False, False)), strict=False)
        ]
        if operation == "*" and after_sign:
            boxes[0] = factor(boxes[0])
        return self.operation(source, *boxes)

    def operation(self, source: Term, a: Box, b: Box = THIN) -> Box:
        match source.operation:
            case "+":
                return row(a, Atom("operator", "+"), bracketed(b) if layout.is_negative(b) else b)
            case "-":
                return row(a, Atom("operator", "−"), factor(b))
            case "negative":
                return row(MINUS, factor(a))
            case "*":
                return self.times(bracketed(a) if layout.is_sum(a) else a, factor(b))
            case "/":
                return Fraction(a, b)
            case "^":
                return layout.raised(a, b)
            case "adjoint":
                return _transposed(a, source.parts[0])
        if self.numbers and not _has_matrix(source) and not _is_complex(source.parts[0]):
            return row(factor(a), TIMES, factor(b))
        return self.times(_transposed(a, source.parts[0]), factor(b))

    def times(self, a: Box, b: Box) -> Box:
        if a == Atom("number", "1"):
            return row(a, TIMES, b)
        lead = layout.first(b)
        if isinstance(lead.base if isinstance(lead, Script) else lead, Fence | Grid) or (
            isinstance(a, Atom) and a.kind == "number" and not self.numbers
        ):
            return layout.product(a, b)
        starts_with_digit = linear(b)[:1].isdigit() or isinstance(layout.first(b), Fraction)
        return row(a, TIMES if self.numbers or starts_with_digit else THIN, b)

    def entry(self, array: Term, indices: tuple[int, ...]) -> Box:
        """A matrix A has entries a₁₂; anything else is bracketed before its indices."""
        name = self.box(array)
        numbers = [str(i % size + 1) for i, size in zip(indices, array.shape, strict=False)]
        below = (
            Atom("number", "".join(numbers))
            if max(map(len, numbers)) == 1
            else layout.listed(Atom("number", n) for n in numbers)
        )
        if isinstance(name, Atom):
            return Script(Atom("letter", name.text.lower()), below)
        return (
            name._replace(below=below)
            if isinstance(name, Script) and name.below is None
            else Script(bracketed(name), below)
        )

    def substituted(self, call: Term) -> Box:
        _, body, variables, point = call.parts
        box = typeset(body, self.style, put=dict(zip(variables, entries(shown(point)), strict=True)))
        is_plain = point.exact and all(entry.is_Rational for entry in entries(point.value)) and len(linear(box)) <= 76
        return box if is_plain else self.box(call)

    def summed(self, product: Term) -> Box | None:
        """u'v of two named real vectors as u₁v₁ + u₂v₂ with the numbers in."""
        if _is_complex(product.parts[0]) or any(
            part.operation not in ("name", "constant", "call") for part in product.parts
        ):
            return None
        pairs = zip(*(entries(shown(part)) for part in product.parts), strict=True)
        products = [row(factor(typeset(a, self.style)), TIMES, factor(typeset(b, self.style))) for a, b in pairs]
        return Row(tuple(item for box in products for item in (Atom("operator", "+"), *layout.children(box)))[1:])


def _has_matrix(source: Term) -> bool:
    if source.operation == "entry":
        return False
    return (is_matrix(source.value) and source.value.cols > 1) or any(map(_has_matrix, _operands(source)))


def _is_complex(source: Term) -> bool:
    return any(entry.has(sp.I) for entry in entries(source.value))


def _transposed(box: Box, source: Term) -> Box:
    """A gradient needs no brackets: ∇f(x)ᵀ."""
    mark = Atom("letter", "H" if _is_complex(source) else "T")
    if isinstance(box, Row) and re.fullmatch(r"∇\w+(\([^()]*\))?", linear(box)):
        return row(*box.items[:-1], layout.raised(box.items[-1], mark))
    return layout.raised(box, mark)
