"""Linear algebra modulo an ideal: the minimal polynomial of an element, and other elements in terms of it."""

from collections.abc import Sequence
from fractions import Fraction
from math import lcm

import sympy as sp
from flint import fmpz_mat, nmod_mat
from sympy.polys.rings import PolyElement

from tutor.algebra.solving.budget import OutOfBudget
from tutor.algebra.solving.groebner import Ideal, Terms
from tutor.notation.values import symbol

Vector = tuple[Terms, Fraction]
X = symbol("x")
_PRIME = 2**62 - 57
_LONGEST_BITS = 4834
"""Of the numerator or denominator of a coefficient that is still of use."""


class Powers:
    """The powers of an element t modulo an ideal on whose zeros t takes finitely many values."""

    def __init__(self, ideal: Ideal, element: PolyElement) -> None:
        self.ideal = ideal
        t = self._reduced(element)
        self._powers: list[Vector] = []
        power: Vector = ({0: 1}, Fraction(1))
        residues: list[Terms] = [power[0]]
        while nmod_mat(_columns(residues), _PRIME).rank() == len(residues):
            ideal.budget.spend(len(residues) * len(power[0]))
            self._powers.append(power)
            power = self._times(power, t)
            residues.append({m: c % _PRIME for m, c in power[0].items()})
        self.minimal = sp.Poly([1, *(-c for c in self._coordinates(power))], X, domain=sp.QQ)

    def numerator(self, element: PolyElement) -> sp.Poly:
        """The g with element = g(t) / minimal'(t), if t generates the quotient. Its coefficients stay short."""
        slope = _combination(list(map(Fraction, reversed(self.minimal.diff().all_coeffs()))), self._powers)
        return sp.Poly(self._coordinates(self._times(slope, self._reduced(element))), X, domain=sp.QQ)

    def _reduced(self, element: PolyElement) -> Vector:
        terms, scale = self.ideal.terms(element)
        terms, more = self.ideal.normal_form(terms)
        return terms, scale * more

    def _times(self, one: Vector, other: Vector) -> Vector:
        terms, scale = self.ideal.product(one[0], other[0])
        return terms, scale * one[1] * other[1]

    def _coordinates(self, target: Vector) -> list[sp.Rational]:
        """Of a vector in the powers, highest first. This also proves a dependence that was seen modulo the prime."""
        vectors, n = [*self._powers, target], len(self._powers)
        self.ideal.budget.spend(n**3 // 3)
        reduced, denominator, rank = fmpz_mat(_columns([terms for terms, _ in vectors])).rref()
        if rank > n:
            raise OutOfBudget
        found = [Fraction(int(reduced[k, n]), int(denominator)) * target[1] / vectors[k][1] for k in range(n)]
        if any(max(abs(c.numerator), c.denominator).bit_length() > _LONGEST_BITS for c in found):
            raise OutOfBudget
        return [sp.Rational(c.numerator, c.denominator) for c in reversed(found)]


def _columns(vectors: Sequence[Terms]) -> list[list[int]]:
    return [[terms.get(m, 0) for terms in vectors] for m in set().union(*vectors)]


def _combination(weights: Sequence[Fraction], vectors: Sequence[Vector]) -> Vector:
    scales = [weight * scale for weight, (_, scale) in zip(weights, vectors, strict=True)]
    common = lcm(*(scale.denominator for scale in scales))
    total: Terms = {}
    for scale, (terms, _) in zip(scales, vectors, strict=True):
        factor = scale.numerator * (common // scale.denominator)
        for m, c in terms.items():
            total[m] = total.get(m, 0) + factor * c
    return {m: c for m, c in total.items() if c}, Fraction(1, common)
