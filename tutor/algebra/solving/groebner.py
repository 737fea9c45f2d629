"""Gröbner bases in the graded reverse lexicographic order, over the integers and within a budget.

SymPy's own cannot be stopped by a budget, and works in fractions, which is many times slower. Here a polynomial maps
monomials to whole numbers, and a monomial is one int: products add, and the order is that of the ints.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import gcd, lcm

from sympy.polys.rings import PolyElement, PolyRing

from tutor.algebra.solving.budget import Budget

Terms = dict[int, int]
_BITS = 20


class Ideal:
    """The ideal of some elements of a SymPy polynomial ring over the rationals, held as its reduced basis."""

    def __init__(self, ring: PolyRing, generators: Iterable[PolyElement], budget: Budget) -> None:
        self.ring = ring
        self.budget = budget
        self._guards = sum(1 << (_BITS * (i + 1) - 1) for i in range(ring.ngens))
        self._basis: list[tuple[int, Terms]] = []
        self._complete([self.terms(p)[0] for p in generators if p])

    @property
    def basis(self) -> list[PolyElement]:
        return [self.ring({self._exponents(m): c for m, c in p.items()}) for _, p in self._basis]

    @property
    def is_everything(self) -> bool:
        """Whether the polynomials have no common zero, real or complex."""
        return any(lead == 0 for lead, _ in self._basis)

    def dimension(self, unknowns: Sequence[int]) -> int | None:
        """The number of complex zeros in the unknowns of these indices, with multiplicity; None if infinite."""
        leads = [self._exponents(lead) for lead, _ in self._basis]
        if not all(any(e[i] == sum(e) for e in leads) for i in unknowns):
            return None
        steps = [self._monomial([j == i for j in range(self.ring.ngens)]) for i in unknowns]
        count, layer = 0, {0}
        while layer := {m for m in layer if not any(self._divides(lead, m) for lead, _ in self._basis)}:
            count += len(layer)
            self.budget.spend(len(layer) * len(steps) * len(leads))
            layer = {m + step for m in layer for step in steps}
        return count

    def terms(self, p: PolyElement) -> tuple[Terms, Fraction]:
        """An element of the ring as whole terms, and the number by which these are multiplied to give it."""
        scale = lcm(*(c.denominator for c in p.values()))
        return {self._monomial(e): int((c * scale).numerator) for e, c in p.items()}, Fraction(1, scale)

    def product(self, p: Terms, q: Terms) -> tuple[Terms, Fraction]:
        """The normal form of a product, and its multiplier."""
        total: Terms = {}
        for m, c in q.items():
            self._add(total, c, m, p)
        return self.normal_form(total)

    def normal_form(self, p: Terms) -> tuple[Terms, Fraction]:
        """The remainder of p, without a common factor, and its multiplier."""
        p, scale, guards = dict(p), 1, self._guards
        done: Terms = {}
        while p:
            m = max(p)
            for lead, divisor in self._basis:
                if not (lead - m) & guards:
                    common = gcd(p[m], divisor[lead])
                    up, down = divisor[lead] // common, p[m] // common
                    if up != 1:
                        self.budget.multiply(len(p) + len(done), up.bit_length(), p[m].bit_length())
                        p, done = {k: c * up for k, c in p.items()}, {k: c * up for k, c in done.items()}
                        scale *= up
                    self._add(p, -down, m - lead, divisor)
                    break
            else:
                done[m] = p.pop(m)
            self.budget.spend(4 + len(self._basis) // 4 + len(p) // 8)
        content = gcd(*done.values()) or 1
        self.budget.multiply(2 * len(done), content.bit_length(), next(iter(done.values()), 0).bit_length())
        return {m: c // content for m, c in done.items()}, Fraction(content, scale)

    def _add(self, total: Terms, factor: int, shift: int, p: Terms) -> None:
        self.budget.multiply(len(p), factor.bit_length(), next(iter(p.values()), 0).bit_length())
        for m, c in p.items():
            if new := total.get(m + shift, 0) + factor * c:
                total[m + shift] = new
            else:
                del total[m + shift]

    def _complete(self, waiting: list[Terms]) -> None:
        """Buchberger's algorithm: least pairs first, with the criteria of Gebauer and Möller."""
        known: list[tuple[int, Terms]] = []
        alive: list[int] = []
        pairs: list[tuple[int, int, int]] = []
        waiting.sort(key=max, reverse=True)
        while (waiting or pairs) and not self.is_everything:
            if waiting and (not pairs or max(waiting[-1]) <= pairs[-1][0]):
                p = waiting.pop()
            else:
                both, i, j = pairs.pop()
                p = self._s_polynomial(both, *known[i], *known[j])
            if not (p := self.normal_form(p)[0]):
                continue
            lead = max(p)
            known.append((lead, p if p[lead] > 0 else {m: -c for m, c in p.items()}))
            pairs = self._pairs(pairs, [lead for lead, _ in known], alive)
            alive = [i for i in alive if not self._divides(lead, known[i][0])] + [len(known) - 1]
            for i in alive:
                if any(self._divides(lead, m) for m in known[i][1] if m != known[i][0]):
                    self._basis = sorted(known[j] for j in alive if j != i)
                    known[i] = known[i][0], self.normal_form(known[i][1])[0]
            self._basis = sorted(known[i] for i in alive)

    def _s_polynomial(self, both: int, lead: int, p: Terms, other: int, q: Terms) -> Terms:
        total: Terms = {}
        common = gcd(p[lead], q[other])
        self._add(total, q[other] // common, both - lead, p)
        self._add(total, -p[lead] // common, both - other, q)
        return total

    def _pairs(self, old: list[tuple[int, int, int]], leads: list[int], alive: list[int]) -> list[tuple[int, int, int]]:
        """The pairs still needed once the last of the leading monomials has joined, least last."""
        new, lead = len(leads) - 1, leads[-1]
        self.budget.spend(len(old) + len(leads) * 2 * self.ring.ngens + len(alive) ** 2 // 2)
        joint = [self._monomial(list(map(max, self._exponents(m), self._exponents(lead)))) for m in leads]
        kept = [(m, i, j) for m, i, j in old if not self._divides(lead, m) or m in (joint[i], joint[j])]
        least: list[int] = []
        for i in sorted(alive, key=lambda i: (joint[i], joint[i] != leads[i] + lead)):
            if not any(self._divides(joint[j], joint[i]) for j in least):
                least.append(i)
        return sorted(kept + [(joint[i], i, new) for i in least if joint[i] != leads[i] + lead], reverse=True)

    def _divides(self, monomial: int, other: int) -> bool:
        return not (monomial - other) & self._guards

    def _monomial(self, exponents: Sequence[int]) -> int:
        return (sum(exponents) << _BITS * len(exponents)) - sum(e << _BITS * i for i, e in enumerate(exponents))

    def _exponents(self, monomial: int) -> tuple[int, ...]:
        return tuple((-monomial >> _BITS * i) & ((1 << _BITS) - 1) for i in range(self.ring.ngens))
