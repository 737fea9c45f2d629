"""Tells a simplified answer from one with arithmetic still to do, for `form = "simplified"`."""

import math

import sympy as sp

from tutor.notation.build import Builder
from tutor.notation.parser import Node
from tutor.notation.values import is_matrix

_TEN = Node("number", ("10",))


def is_simplified(node: Node) -> bool:
    """False for 1 + 2, 2/10, 2*3, 2^3, sqrt(4), x + x, and a root(...) that square roots can express."""
    if node.kind in ("number", "name", "constant"):
        return True
    parts = [item for row in node.parts for item in row] if node.kind == "array" else node.parts
    if not all(is_simplified(part) for part in parts if isinstance(part, Node)):
        return False
    value = Builder().build(node)
    if node.kind == "add":
        return not is_matrix(value) and len(sp.Add.make_args(value)) >= len(parts)
    if node.kind == "multiply":
        return _is_reduced(node)
    if node.kind == "call" and node.parts[0] == "root":
        return value.has(sp.CRootOf)
    if node.kind == "call" or (node.kind == "power" and node.parts[0] != _TEN):
        return is_matrix(value) or not value.is_Rational
    return True


def _is_reduced(product: Node) -> bool:
    """At most one number above the line and one below, with no common factor."""
    above: list[sp.Rational] = []
    below: list[sp.Rational] = []
    for factor in product.parts:
        inner = factor.parts[0] if factor.kind == "inverse" else factor
        value = Builder().operand(inner)
        if not is_matrix(value) and value.is_Rational and not (inner.kind == "power" and inner.parts[0] == _TEN):
            (below if factor.kind == "inverse" else above).append(value)
    if len(above) > 1 or len(below) > 1 or any(abs(number) == 1 or not number.is_Integer for number in below):
        return False
    return not (above and below) or (above[0].is_Integer and math.gcd(above[0].p, below[0].p) == 1)
