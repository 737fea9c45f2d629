"""Reads constraints: `x1^2 + x2^2 <= 2, 0 <= x1 <= 1`."""

from typing import NamedTuple

import sympy as sp

from tutor.errors import PastLimit, Unreadable
from tutor.notation.build import Builder
from tutor.notation.parser import Parser
from tutor.notation.plain import plain
from tutor.notation.reading import decimal_commas, joined
from tutor.notation.tokens import Token, tokenize


class Relation(NamedTuple):
    left: sp.Expr
    sign: str
    """One of `<=`, `>=` and `=`."""
    right: sp.Expr

    @property
    def standard(self) -> sp.Expr:
        """The g of g <= 0, or the h of h = 0."""
        return self.right - self.left if self.sign == ">=" else self.left - self.right

    def __str__(self) -> str:
        return f"{plain(self.left)} {self.sign} {plain(self.right)}"


def read_relations(text: str, known: frozenset[str] = frozenset()) -> list[Relation]:
    """The relations in a list separated by commas or semicolons. A chain gives one for each sign, left one first."""
    tokens = tokenize(text, known)
    doubtful, certain = decimal_commas(tokens)
    found, errors = [], []
    for commas in [certain + doubtful, certain] if doubtful else [certain]:
        try:
            found.append(_relations(list(joined(tokens, commas))))
        except PastLimit:
            raise
        except Unreadable as error:
            errors.append(error)
    if not found:
        raise errors[0]
    if len(found) > 1:
        one, other = ("; ".join(map(str, relations)) for relations in found)
        raise Unreadable("read.ambiguous", one=one, other=other)
    return found[0]


def _relations(tokens: list[Token]) -> list[Relation]:
    parser, builder = Parser(tokens), Builder()
    relations = []
    while True:
        sides, signs = [parser.sum()], []
        while sign := parser.take("<=", ">=", "=", "<", ">"):
            signs.append(sign.kind)
            sides.append(parser.sum())
        if "<" in signs or ">" in signs:
            raise Unreadable("read.strict")
        if parser.next.kind not in (",", ";", "end"):
            raise parser.refuse()
        if len(set(signs)) != 1:
            raise Unreadable("read.relation")
        for side in sides:
            builder.value(side)
        values = [builder.scalar(side) for side in sides]
        if any(
            value.is_number for value in values[1:-1]
        ):  # as in 0 <= x <= 1,0 <= y, where the comma is no decimal one
            raise Unreadable("read.relation")
        relations += [Relation(*parts) for parts in zip(values, signs, values[1:], strict=False)]
        if not parser.take(",", ";"):
            return relations
