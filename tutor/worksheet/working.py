"""Lays out the working of a term: its formula, the same with the numbers put in, and its value."""

import re
from collections.abc import Sequence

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
from tutor.worksheet.operations import Notation
from tutor.worksheet.recomputing import operands
from tutor.worksheet.rewriting import constant, is_complex
from tutor.worksheet.terms import Block, Claim, Term, relabelled, term

_LONGEST_STAGE = 150
_LARGEST_STAGE = 48
"""In matrix entries. Working that is longer or larger than this is left out."""
_ARITHMETIC = ("+", "-", "*", "@", "/", "form", "modulus", "listed")
_BY_VALUE = ("constant", "repeated", "solve", "stacked")
NAMES = ("name", "folded")


def stages(source: Term, style: Style) -> list[Box]:
    """The working before the value: the formula, then with numbers, then with the last operation left to do."""
    if source.operation in _BY_VALUE:
        return []
    if source.operation == "name":
        return [formula(source, style)]
    if source.operation == "along":
        source = _as_call(source)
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


def relation(claim: Claim, style: Style) -> Box:
    return row(formula(claim.left, style), Atom("relation", claim.relation), formula(claim.right, style))


def label(name: Term) -> str:
    """The markup of a term that is a name: a step's symbol, or one of its own."""
    return getattr(name.parts[0], "symbol", name.parts[0])


def _as_call(along: Term) -> Term:
    function, x, t, d = along.parts
    return relabelled(along, "call", (function, x + t * d))


def shown(source: Term) -> Value:
    """The value of a term as it is printed: tidy, and in floats if it is inexact or too long to read."""
    if is_array(source.stored):
        return source.stored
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


def _operands(source: Term) -> Sequence[Term]:
    """Those that are shown."""
    return () if source.operation in (*_BY_VALUE, "folded") else operands(source)


def _multiplies_arrays(source: Term) -> bool:
    """Whether an operand takes real work of its own, so that its value is worth a stage."""

    def works(part: Term) -> bool:
        if part.operation in ("@", "dot", "call", "along", "form", "modulus", "listed"):
            return True
        return part.operation != "entry" and any(map(works, _operands(part)))

    return any(map(works, _operands(source)))


def _operands_worked_out(source: Term) -> Term:
    def worked_out(parts: Sequence[object]) -> tuple[object, ...]:
        return tuple(constant(part) if isinstance(part, Term) else part for part in parts)

    if source.operation == "form":
        return relabelled(source, "form", (source.parts[0], worked_out(source.parts[1])))
    return relabelled(source, source.operation, worked_out(source.parts))


class _Working:
    def __init__(self, style: Style, numbers: bool) -> None:
        self.style = style
        self.numbers = numbers

    def box(self, source: Term, upright: bool = False, after_sign: bool = False) -> Box:
        """`upright` writes vectors as columns, as they must be beside a matrix. `after_sign` gives − (−2)·3."""
        operation, parts = source.operation, source.parts
        if operation in _BY_VALUE or (self.numbers and operation in (*NAMES, "entry")):
            return typeset(shown(source), self.style, column=upright)
        if operation == "name":
            return markup(label(source))
        if operation in ("folded", "chain"):
            return self.box(parts[-1], upright, after_sign)
        if operation == "entry":
            return self.entry(*parts)
        if operation == "modulus":
            return Fence("|", self.box(parts[0]), "|")
        if operation == "listed":
            return bracketed(layout.listed(map(self.box, parts))) if len(parts) > 1 else self.box(parts[0])
        if operation == "form":
            return self.form(*parts)
        if operation == "along":
            return self.box(_as_call(source))
        if operation == "call":
            point = typeset(shown(parts[1]), self.style) if self.numbers else self.box(parts[1])
            is_bracketed = isinstance(point, Fence) and point.open == "("
            return row(markup(parts[0].symbol), point if is_bracketed else bracketed(point))
        operation = "*" if operation == "@" else operation
        upright = _has_matrix(source) or (upright and is_matrix(source.value))
        if self.numbers and operation == "adjoint" and parts[0].operation in (*NAMES, *_BY_VALUE):
            return typeset(shown(source), self.style, column=True)
        follow = {"+": (False, True), "-": (False, True), "negative": (True,), "*": (after_sign, False)}
        boxes = [
            self.box(part, upright, flag)
            for part, flag in zip(parts, follow.get(operation, (False, False)), strict=False)
        ]
        if operation == "*" and after_sign:
            boxes[0] = factor(boxes[0])
        return self.operation(source, *boxes)

    def form(self, notation: Notation, arguments: Sequence[object]) -> Box:
        """A str among the arguments is markup."""
        pairs = [
            pair for pair in zip(notation.arguments, arguments, strict=False) if f"{{{pair[0]}}}" in notation.template
        ]
        boxes = {name: markup(part) if isinstance(part, str) else self.box(term(part)) for name, part in pairs}
        return markup(notation.template, boxes)

    def operation(self, source: Term, a: Box, b: Box = THIN) -> Box:
        match source.operation:
            case "+":
                return row(a, Atom("operator", "+"), bracketed(b) if layout.is_negative(b) else b)
            case "-":
                return row(a, Atom("operator", "−"), factor(b))
            case "negative":
                return row(MINUS, factor(a))
            case "*" | "@":
                return self.times(bracketed(a) if layout.is_sum(a) else a, factor(b))
            case "/":
                return Fraction(a, b)
            case "^":
                return layout.raised(a, b)
            case "adjoint":
                return _transposed(a, source.parts[0])
        if self.numbers and not _has_matrix(source) and not is_complex(source.parts[0]):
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

    def entry(self, array: Block, indices: tuple[int, ...]) -> Box:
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
        function, point = call.parts
        box = typeset(
            function.formula, self.style, put=dict(zip(function.variables, entries(shown(point)), strict=True))
        )
        is_plain = point.exact and all(entry.is_Rational for entry in entries(point.value)) and len(linear(box)) <= 76
        return box if is_plain else self.box(call)

    def summed(self, product: Term) -> Box | None:
        """u'v of two named real vectors as u₁v₁ + u₂v₂ with the numbers in."""
        if is_complex(product.parts[0]) or any(
            part.operation not in (*NAMES, *_BY_VALUE, "call") for part in product.parts
        ):
            return None
        pairs = zip(*(entries(shown(part)) for part in product.parts), strict=True)
        products = [row(factor(typeset(a, self.style)), TIMES, factor(typeset(b, self.style))) for a, b in pairs]
        return Row(tuple(item for box in products for item in (Atom("operator", "+"), *layout.children(box)))[1:])


def _has_matrix(source: Term) -> bool:
    if source.operation == "entry":
        return False
    return (is_matrix(source.value) and source.value.cols > 1) or any(map(_has_matrix, _operands(source)))


def _transposed(box: Box, source: Term) -> Box:
    """A gradient needs no brackets: ∇f(x)ᵀ."""
    mark = Atom("letter", "H" if is_complex(source) else "T")
    if isinstance(box, Row) and re.fullmatch(r"∇\w+(\([^()]*\))?", linear(box)):
        return row(*box.items[:-1], layout.raised(box.items[-1], mark))
    return layout.raised(box, mark)
