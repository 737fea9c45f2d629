"""The parser: tokens in, a syntax tree out. Nothing is computed here, and numbers stay as they were typed."""

from typing import Any, NamedTuple

from tutor.errors import PastLimit, Unreadable, excerpt
from tutor.notation.tokens import Token

MAX_DEPTH = 50

_STARTS = frozenset({"number", "name", "constant", "function", "frac", "(", "[", "{", "|"})
_CLOSES = {"(": ")", "[": "]", "{": "}"}
_INVERSES = {name: "a" + name for name in ("sin", "cos", "tan", "cot", "sinh", "cosh", "tanh")}


class Node(NamedTuple):
    """One of: number, name, constant (text); add, multiply (operands); negative, inverse, adjoint, group (operand);
    power (base, exponent); call (function, *arguments); array (rows); set (members)."""

    kind: str
    parts: tuple[Any, ...]


class Parser:
    """`spaces`: a space separates entries, as in `[1 -2]`. `tight`: `1/2x` is 1/(2x), against the rule."""

    def __init__(self, tokens: list[Token], spaces: bool = False, tight: bool = False) -> None:
        self.tokens = tokens
        self.spaces = spaces
        self.tight = tight
        self.at = 0
        self.depth = 0
        self.open: list[str] = []
        self.spaced = False

    @property
    def next(self) -> Token:
        return self.tokens[self.at]

    def take(self, *kinds: str) -> Token | None:
        token = self.tokens[self.at]
        if token.kind not in kinds:
            return None
        self.at += 1
        return token

    def refuse(self) -> Unreadable:
        if self.next.kind != "end":
            return Unreadable("read.unexpected", found=excerpt(self.next.text), column=self.next.position + 1)
        return Unreadable("read.unclosed", bracket=self.open[-1]) if self.open else Unreadable("read.unfinished")

    def value(self) -> Node:
        """A whole value. A list needs no brackets."""
        rows = self.rows("end")
        return rows[0][0] if [len(row) for row in rows] == [1] else Node("array", rows)

    def rows(self, close: str) -> tuple[tuple[Node, ...], ...]:
        rows = [self.row(close)]
        while self.take(";") or (self.spaced and self.next.gap == "\n" and self.next.kind != close):
            if self.next.kind != close:
                rows.append(self.row(close))
        if self.next.kind != close:
            raise self.refuse()
        return tuple(rows)

    def row(self, close: str) -> tuple[Node, ...]:
        items, separators = [self.sum()], set()
        while True:
            if self.take(",", "&"):
                if self.next.kind == close == "]" and self.next.gap == "\n":  # an array over lines, as in TOML
                    return tuple(items)
                separators.add(",")
            elif self.separated() and self.next.gap == " ":
                separators.add(" ")
            else:
                return tuple(items)
            if len(separators) > 1:
                raise self.refuse()
            items.append(self.sum())

    def separated(self) -> bool:
        """Whether the space before the next token starts a new entry: in `[a -b]` but not in `[a - b]`."""
        if not (self.spaced and self.next.gap):
            return False
        if self.next.kind in ("+", "-"):
            return not self.tokens[self.at + 1].gap
        return self.next.kind in _STARTS

    def sum(self) -> Node:
        terms = [self.product()]
        while not self.separated() and (sign := self.take("+", "-")):
            term = self.product()
            terms.append(Node("negative", (term,)) if sign.kind == "-" else term)
        return terms[0] if len(terms) == 1 else Node("add", tuple(terms))

    def product(self) -> Node:
        factors = [self.signed()]
        while True:
            if self.take("*") or self.adjoins():
                factors.append(self.signed())
            elif self.take("/"):
                divisor = [self.signed()]
                while self.tight and self.adjoins():
                    divisor.append(self.signed())
                factors += [Node("inverse", (factor,)) for factor in divisor]
            else:
                return factors[0] if len(factors) == 1 else Node("multiply", tuple(factors))

    def adjoins(self) -> bool:
        """Whether a factor follows with no sign between. A number never does: `2 3` and `x 2` are not products."""
        kind = self.next.kind
        if kind not in _STARTS or kind == "number" or self.separated():
            return False
        return kind != "|" or self.open[-1:] != ["|"]

    def signed(self) -> Node:
        self.depth += 1
        if self.depth > MAX_DEPTH + 1:
            raise PastLimit("read.too-deep", limit=MAX_DEPTH)
        if sign := self.take("+", "-"):
            operand = self.signed()
            node = Node("negative", (operand,)) if sign.kind == "-" else operand
        else:
            node = self.power()
        self.depth -= 1
        return node

    def power(self) -> Node:
        node = self.atom()
        if self.take("'"):
            return Node("adjoint", (node,))
        return Node("power", (node, self.signed())) if self.take("^") else node

    def atom(self) -> Node:
        if token := self.take("number", "name", "constant"):
            return Node(token.kind, (token.text,))
        if token := self.take("function"):
            return self.call(token.text)
        if self.take("frac"):
            top, bottom = self.argument(), self.argument()
            return Node("group", (Node("multiply", (top, Node("inverse", (bottom,)))),))
        if self.take("∅"):
            return Node("set", ())
        if token := self.take("(", "[", "{", "|"):
            return self.bracket(token)
        raise self.refuse()

    def argument(self) -> Node:
        """What a LaTeX command or a root sign applies to: one atom."""
        self.depth += 1
        if self.depth > 2 * MAX_DEPTH:
            raise PastLimit("read.too-deep", limit=MAX_DEPTH)
        node = self.atom()
        self.depth -= 1
        return node

    def bracket(self, opening: Token, may_space: bool = True) -> Node:
        kind, close = opening.kind, _CLOSES.get(opening.kind, "|")
        outermost = all(bracket == "{" for bracket in self.open)
        spaced, self.spaced = self.spaced, self.spaces and may_space and (kind == "[" or (kind == "(" and outermost))
        self.open.append(kind)
        nested = self.next.kind == "["
        rows = () if kind in "[{" and self.next.kind == close else self.rows(close)
        self.take(close)
        self.open.pop()
        self.spaced = spaced
        items = tuple(item for row in rows for item in row)
        if kind == "{" or not items:
            return Node("set", items)
        if nested and all(item.kind == "group" for item in items):  # [[1], [2]] is a column
            rows = tuple((item,) for item in items)
        node = Node("group", items) if len(items) == 1 else Node("array", rows)
        return Node("call", ("abs", node)) if kind == "|" else node

    def call(self, function: str) -> Node:
        if function == "sqrt" and self.next.kind == "[":
            index = self.bracket(self.take("[") or self.next, may_space=False)
            if self.next.kind != "{":
                return Node("call", ("sqrt", index))
            return Node(
                "power", (self.argument(), Node("multiply", (Node("number", ("1",)), Node("inverse", (index,)))))
            )
        exponent = None
        if self.take("^"):
            exponent = Node("negative", (self.argument(),)) if self.take("-") else self.argument()
            if function in _INVERSES and _bare(exponent) == Node("negative", (Node("number", ("1",)),)):
                function, exponent = _INVERSES[function], None
        node = Node("call", (function, *self.arguments(function)))
        return node if exponent is None else Node("power", (node, exponent))

    def arguments(self, function: str) -> tuple[Node, ...]:
        """In brackets; else one atom for a root (`√2x` is √2·x), and a run of factors for the rest (`sin 2x`)."""
        if token := self.take("(", "[", "{"):
            node = self.bracket(token, may_space=False)
            return tuple(item for row in node.parts for item in row) if node.kind == "array" else (node,)
        if function in ("sqrt", "cbrt"):
            return (self.argument(),)
        factors = [self.signed()]
        while self.next.kind in ("name", "constant") and not self.next.gap:
            factors.append(self.signed())
        return (Node("multiply", tuple(factors)),)


def _bare(node: Node) -> Node:
    while node.kind in ("group", "set") and len(node.parts) == 1:
        node = node.parts[0]
    return node
