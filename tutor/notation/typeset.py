"""Lays a value out as a lecturer would write it: no `1*x`, no `+ -3`, highest powers first."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import sympy as sp

from tutor.notation import layout
from tutor.notation.layout import MINUS, TIMES, Atom, Box, Fence, Fraction, Grid, Root, Script, bracketed, listed, row
from tutor.notation.plain import root_parts, whole
from tutor.notation.relations import Relation
from tutor.notation.values import Value, ValueSet, entries, is_array, is_matrix, to_value
from tutor.notation.words import GREEK, word_text

SIGNIFICANT = 6
_LONGEST_DECIMAL = 12
LONGEST_VECTOR = 100
"""A longer vector is shown by its ends."""

_CONSTANTS = {sp.pi: "π", sp.E: "e", sp.I: "i", sp.oo: "∞"}
_FUNCTIONS = {"log": "ln", "asin": "arcsin", "acos": "arccos", "atan": "arctan", "Max": "max", "Min": "min"}
_RELATIONS = {"<=": "≤", ">=": "≥", "=": "="}


@dataclass(frozen=True)
class Style:
    """The reader's language, and the number of decimal places if results are wanted as decimals."""

    lang: str = "en"
    decimals: int | None = None


def typeset(value: Value, style: Style, put: Mapping[sp.Symbol, sp.Expr] | None = None, column: bool = False) -> Box:
    """`put` shows numbers in place of symbols, with nothing worked out. `column` stands a vector upright."""
    if isinstance(value, bool | str):
        return Atom("text", word_text(value, style.lang))
    if isinstance(value, Relation):
        sign = Atom("relation", _RELATIONS[value.sign])
        return row(typeset(value.left, style, put), sign, typeset(value.right, style, put))
    if is_array(value) and value.size > LONGEST_VECTOR:
        ends = [typeset(entry, style) for entry in (*value.flat[:3], *value.flat[-2:])]
        return bracketed(_listed([*ends[:3], Atom("sign", "…"), *ends[3:]], style))
    value = to_value(value)
    if isinstance(value, ValueSet):
        members = [typeset(member, style) for member in value]
        return Fence("{", _listed(members, style), "}") if members else Atom("sign", "∅")
    if not is_matrix(value):
        return _Formula(style, put or {}).box(value)
    cells = [typeset(entry, style, put) for entry in entries(value)]
    if len(cells) == 1:
        return cells[0]
    if value.cols <= 1 and not column:
        return bracketed(_listed(cells, style))
    return Grid(tuple(tuple(cells[i * value.cols : (i + 1) * value.cols]) for i in range(value.rows)))


def _listed(items: list[Box], style: Style) -> Box:
    return listed(items, ";" if any(map(_has_decimal_comma, items)) else ",")


def _has_decimal_comma(box: Box) -> bool:
    if isinstance(box, Atom):
        return box.kind == "number" and "," in box.text
    return any(map(_has_decimal_comma, layout.children(box)))


def name_box(name: str) -> Box:
    """A symbol's name: `x1` as x₁, `lambda2` as λ₂."""
    match = re.fullmatch(r"(.*?)_?([0-9]*)", name, re.DOTALL)
    assert match
    stem, index = GREEK.get(match[1], match[1]), match[2]
    letter = Atom("letter" if len(stem) == 1 else "function", stem)
    return Script(letter, Atom("number", index)) if index else letter


def decimal(number: float, style: Style, significant: int = SIGNIFICANT) -> Box:
    """A float, to enough digits that the marking accepts it: zeros at the end go only where they are all there is."""
    size = abs(number)
    if size != size or size == float("inf"):
        return Atom("text", "NaN") if size != size else row(*[MINUS] * (number < 0), Atom("sign", "∞"))
    if style.decimals is not None and size < 1e15:
        mantissa, exponent = f"{size:.{style.decimals}f}", ""
    else:
        scientific = size != 0 and not 1e-4 <= size < 10 ** (significant - 1) - 1
        text = f"{size:.{significant - 1}e}" if scientific else f"{size:#.{significant}g}"
        mantissa, _, exponent = text.partition("e")
        if abs(float(text) - size) <= 1e-13 * size:
            mantissa = mantissa.rstrip("0").rstrip(".")
    box: Box = Atom("number", mantissa.replace(".", ",") if style.lang == "it" else mantissa)
    if exponent:
        power = row(*[MINUS] * (int(exponent) < 0), Atom("number", str(abs(int(exponent)))))
        scale = Script(Atom("number", "10"), None, power)
        box = scale if mantissa == "1" else row(box, TIMES, scale)
    return row(MINUS, box) if number < 0 and float(mantissa) else box


class _Formula:
    def __init__(self, style: Style, put: Mapping[sp.Symbol, sp.Expr]) -> None:
        self.style = style
        self.put = put

    def box(self, value: sp.Expr) -> Box:
        if (
            self.style.decimals is not None
            and value.is_number
            and not (value.is_Integer or value.is_Float or value is sp.I)
        ):
            real, imaginary = value.evalf(17).as_real_imag()
            return (
                _Formula(self.style, {}).sum(real + imaginary * sp.I) if imaginary else decimal(float(real), self.style)
            )
        if value.is_Float:
            return decimal(float(value), self.style)
        if _is_decimal(value):
            return decimal(float(value), self.style, _LONGEST_DECIMAL)
        if value.is_Integer:
            return row(*[MINUS] * (value.p < 0), Atom("number", whole(abs(value.p))))
        if value in self.put:
            return typeset(self.put[value], self.style)
        if value.is_Symbol:
            return name_box(value.name)
        if value in _CONSTANTS:
            return Atom("sign" if value is sp.oo else "letter", _CONSTANTS[value])
        if value is sp.S.NegativeInfinity:
            return row(MINUS, self.box(sp.oo))
        if value.is_Add:
            return self.sum(value)
        if value.is_Mul or value.is_Rational or (value.is_Pow and value.exp.is_Rational and value.exp < 0):
            return self.product(value)
        return self.power(value) if value.is_Pow else self.function(value)

    def sum(self, value: sp.Expr) -> Box:
        terms = _ordered(value)
        items = [self.box(terms[0]) if terms[0].is_Number or not terms[0].is_number else self.product(terms[0])]
        for term in terms[1:]:
            negative = term.as_coeff_Mul()[0] < 0
            items += [
                Atom("operator", "−" if negative else "+"),
                layout.factor(self.product(-term if negative else term)),
            ]
        return row(*items)

    def product(self, value: sp.Expr) -> Box:
        coefficient, rest = value.as_coeff_Mul()
        top: list[sp.Expr] = []
        bottom: list[sp.Expr] = []
        for part in sorted(sp.Mul.make_args(rest), key=_factor_rank) if rest != 1 else ():
            inverse = part.is_Pow and part.exp.is_Rational and part.exp < 0
            (bottom if inverse else top).append(
                sp.Pow(part.base, -part.exp, evaluate=part.exp == -1) if inverse else part
            )
        if self.style.decimals is not None and not coefficient.is_Integer:
            coefficient = sp.Float(coefficient)
        p, q = (
            (abs(coefficient), sp.S.One)
            if coefficient.is_Float or _is_decimal(coefficient)
            else map(sp.Integer, (abs(coefficient.p), coefficient.q))
        )
        top, bottom = [p] * (not (p - 1).is_zero or not top) + top, [q] * (q != 1) + bottom
        box = Fraction(self.factors(top), self.factors(bottom)) if bottom else self.factors(top)
        return row(MINUS, layout.factor(box)) if coefficient < 0 else box

    def factors(self, parts: list[sp.Expr]) -> Box:
        boxes = [self.box(part) for part in parts]
        return boxes[0] if len(boxes) == 1 else layout.product(*map(layout.factor, boxes))

    def power(self, value: sp.Expr) -> Box:
        base, exponent = value.args
        if exponent.is_Rational and exponent.p == 1 and exponent.q <= 4:
            return Root(self.box(base), exponent.q)
        above = _Formula(Style(self.style.lang), self.put).box(exponent)
        if exponent.is_Rational and not exponent.is_Integer:
            above = row(self.box(sp.Integer(exponent.p)), Atom("sign", "/"), self.box(sp.Integer(exponent.q)))
        if isinstance(base, sp.sin | sp.cos | sp.tan) and exponent.is_Integer and exponent > 0:
            name, argument = layout.children(self.function(base))
            return row(Script(name, None, above), argument)
        return layout.raised(self.box(base), above)

    def function(self, value: sp.Expr) -> Box:
        if isinstance(value, sp.CRootOf):
            polynomial, index = root_parts(value)
            arguments = [typeset(polynomial, Style()), Atom("number", str(index))]
            return row(Atom("function", "root"), bracketed(listed(arguments)))
        arguments = [self.box(argument) for argument in value.args]
        if isinstance(value, sp.Abs):
            return Fence("|", arguments[0], "|")
        if isinstance(value, sp.exp) and not layout.contains(arguments[0], Fraction) and sp.count_ops(value) < 6:
            return Script(Atom("letter", "e"), None, arguments[0])
        name = type(value).__name__
        return row(Atom("function", _FUNCTIONS.get(name, name)), bracketed(_listed(arguments, self.style)))


def _is_decimal(value: sp.Expr) -> bool:
    """Whether a fraction, such as 2373/10000, is plainly a decimal and is better written as one, exactly."""
    if not value.is_Rational or value.q % 500 or 10**30 % value.q:
        return False
    return abs(value.p) < 10**10 and len(str(abs(value.p) * 10**30 // value.q).rstrip("0")) <= 10


def _factor_rank(part: sp.Expr) -> tuple:
    """Constants, i, multipliers and other Greek letters, variables, sums, then functions."""
    base = part.base if part.is_Pow else part
    if part.is_number:
        return (1 if part is sp.I else 0, not part.is_Atom, sp.default_sort_key(part))
    if base.is_Symbol:
        return (2, base.name.rstrip("0123456789") not in GREEK, len(base.name), base.name)
    return (3 if base.is_Add else 4, False, sp.default_sort_key(part))


def _ordered(value: sp.Expr) -> list[sp.Expr]:
    """Numbers as 1 + √2 + i; formulas by falling degree, but 1 − x rather than −x + 1."""
    if value.is_number:
        terms = sorted(
            value.args,
            key=lambda term: (term.has(sp.I), not term.is_Number, sp.default_sort_key(term.as_coeff_Mul()[1])),
        )
    else:
        variables = sorted(value.free_symbols, key=_factor_rank)
        terms = sorted(value.args, key=lambda term: _term_rank(term, variables))
    if len(terms) == 2 and terms[0].as_coeff_Mul()[0] < 0 < terms[1].as_coeff_Mul()[0] and not value.has(sp.I):
        return terms[::-1]
    return terms


def _term_rank(term: sp.Expr, variables: list[sp.Symbol]) -> tuple:
    """Terms with a multiplier come after those without, as in a Lagrangian."""
    powers = term.as_powers_dict()
    degrees = [float(powers[v]) if v in powers and powers[v].is_Number else 0 for v in variables]
    multipliers = sorted(s.name for s in term.free_symbols if re.fullmatch(r"(lambda|mu)[0-9]+", s.name))
    return (
        multipliers,
        term.is_number,
        -sum(degrees),
        [-d for d in degrees],
        sp.default_sort_key(term.as_coeff_Mul()[1]),
    )
