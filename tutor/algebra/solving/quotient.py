"""Linear algebra modulo an ideal: the minimal polynomial of an element, and other elements in terms of it."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import isqrt, lcm

import sympy as sp
from sympy.polys.rings import PolyElement

from tutor.algebra.solving.budget import Budget, OutOfBudget
from tutor.algebra.solving.groebner import Ideal, Terms
from tutor.notation.values import symbol

Vector = tuple[Terms, Fraction]
X = symbol("x")
_PRIMES = [2**bits - 1 for bits in (127, 521, 1279, 2281, 4423, 9689)]


class Powers:
    """The powers of an element t modulo an ideal on whose zeros t takes finitely many values."""

    def __init__(self, ideal: Ideal, element: PolyElement) -> None:
        self.ideal = ideal
        self._element = self._reduced(element)
        self._powers: list[Vector] = [({0: 1}, Fraction(1))]
        echelon = _Echelon(_PRIMES[0], ideal.budget)
        while echelon.add(self._powers[-1]) is None:
            self._powers.append(self._times(self._powers[-1], self._element))
        *self._powers, last = self._powers
        self._echelons = {_PRIMES[0]: echelon}
        self.minimal = sp.Poly([1, *(-c for c in self._coordinates(last))], X, domain=sp.QQ)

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
        """Of a vector in the powers, highest first: found modulo ever larger primes, until they prove right."""
        for prime, echelon in self._larger_primes():
            residues = echelon.add(target, keep=False)
            found = [_fraction(residue, prime) for residue in residues or ()]
            if residues is not None and None not in found:
                weights = [weight or Fraction(0) for weight in found]
                if not _combination([*weights, Fraction(-1)], [*self._powers, target])[0]:
                    return [sp.Rational(w.numerator, w.denominator) for w in reversed(weights)]
        raise OutOfBudget

    def _larger_primes(self) -> Iterator[tuple[int, "_Echelon"]]:
        for prime in [prime for prime in _PRIMES if prime >= max(self._echelons)]:
            if prime not in self._echelons:
                self._echelons[prime] = _Echelon(prime, self.ideal.budget)
                if any(self._echelons[prime].add(power) is not None for power in self._powers):
                    raise OutOfBudget
            yield prime, self._echelons[prime]


class _Echelon:
    """Vectors modulo a prime, each reduced by the earlier ones. The key -k holds the share of the k-th given."""

    def __init__(self, prime: int, budget: Budget) -> None:
        self.prime = prime
        self.budget = budget
        self.rows: list[tuple[int, Terms]] = []

    def add(self, vector: Vector, keep: bool = True) -> list[int] | None:
        """The vector's coordinates in the earlier ones; None if it is independent of them."""
        prime, (terms, scale) = self.prime, vector
        if scale.denominator % prime == 0:
            raise OutOfBudget
        unit = scale.numerator * pow(scale.denominator, -1, prime) % prime
        row = {m: c % prime * unit for m, c in terms.items()}
        for pivot, earlier in self.rows:
            if factor := row.get(pivot, 0) % prime:
                self.budget.multiply(len(earlier), prime.bit_length(), prime.bit_length())
                for m, c in earlier.items():
                    row[m] = row.get(m, 0) - factor * c
        row = {m: residue for m, c in row.items() if (residue := c % prime)}
        if (pivot := max(row, default=-1)) < 0:
            return [-row.get(-1 - k, 0) % prime for k in range(len(self.rows))]
        if keep:
            row[-1 - len(self.rows)], inverse = 1, pow(row[pivot], -1, prime)
            self.rows.append((pivot, {m: c * inverse % prime for m, c in row.items()}))
        return None


def _fraction(residue: int, prime: int) -> Fraction | None:
    """The short fraction with this residue, if there is one."""
    bound = isqrt(prime >> 20)
    r, next_r, s, next_s = prime, residue, 0, 1
    while next_r > bound:
        q = r // next_r
        r, next_r, s, next_s = next_r, r - q * next_r, next_s, s - q * next_s
    return Fraction(next_r, next_s) if abs(next_s) <= bound else None


def _combination(weights: Sequence[Fraction], vectors: Sequence[Vector]) -> Vector:
    scales = [weight * scale for weight, (_, scale) in zip(weights, vectors, strict=True)]
    common = lcm(*(scale.denominator for scale in scales))
    total: Terms = {}
    for scale, (terms, _) in zip(scales, vectors, strict=True):
        factor = scale.numerator * (common // scale.denominator)
        for m, c in terms.items():
            total[m] = total.get(m, 0) + factor * c
    return {m: c for m, c in total.items() if c}, Fraction(1, common)
