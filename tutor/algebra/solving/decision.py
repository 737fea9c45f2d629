"""Decides polynomial statements over the reals with z3, which is imported only here and bounded by its own count."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, TypeAlias

import sympy as sp

from tutor.algebra.solving.budget import Budget, OutOfBudget
from tutor.algebra.solving.lifting import Lifting
from tutor.algebra.solving.quotient import X

if TYPE_CHECKING:
    from z3 import ArithRef, BoolRef, ModelRef

Fact: TypeAlias = "BoolRef"

_UNITS_A_STEP = 100
_MOST_STEPS = 100_000
_BACKSTOP_MS = 8_000
"""z3 does not count all of its arithmetic. Past this it gives no verdict, as it does past its count."""


class Region:
    """Where the `equations` are 0 and the `conditions` are at least 0. A question past the budget raises."""

    def __init__(self, equations: Iterable[sp.Expr], conditions: Iterable[sp.Expr], budget: Budget) -> None:
        import z3

        self._z3, self._context, self._budget = z3, z3.Context(), budget
        self._lifting = Lifting()
        self._terms: dict[sp.Expr, ArithRef] = {}
        self._facts = [self.term(e) == 0 for e in equations] + [self.term(c) >= 0 for c in conditions]
        self._counted = 0
        self.model: ModelRef = None

    def term(self, formula: sp.Expr) -> "ArithRef":
        """An algebraic formula as z3's term."""
        if formula not in self._terms:
            self._terms[formula] = self._polynomial(self._lifting(formula))
        return self._terms[formula]

    def _polynomial(self, p: sp.Expr) -> "ArithRef":
        if p.is_Symbol:
            return self._z3.Real(p.name, self._context)
        if p.is_Rational:
            return self._z3.RealVal(f"{p.p}/{p.q}", self._context)
        if p.is_Pow:
            return self._z3.Product([self.term(p.base)] * int(p.exp))
        return (self._z3.Sum if p.is_Add else self._z3.Product)([self.term(part) for part in p.args])

    def _all(self) -> list[Fact]:
        lifting = self._lifting
        ties = [self.term(e) == 0 for e in lifting.equations] + [self.term(c) >= 0 for c in lifting.conditions]
        return self._facts + ties

    def holds_point(self, *facts: Fact) -> bool:
        """Whether some point of the region also meets these facts about terms. It is then the `model`."""
        return self._check("qfnra-nlsat", [*self._all(), *facts])

    def is_bounded_below(self, formula: sp.Expr, unknowns: Sequence[sp.Symbol]) -> bool:
        z3, bound = self._z3, self._z3.Real("_bound", self._context)
        claim = self.term(formula) >= bound
        names = [self.term(unknown) for unknown in (*unknowns, *self._lifting.unknowns.values())]
        return self._check("nlqsat", [z3.ForAll(names, z3.Implies(z3.And(*self._all(), self._context), claim))])

    def _check(self, tactic: str, facts: list[Fact]) -> bool:
        z3 = self._z3
        self._budget.spend(10_000)
        solver = z3.Then("simplify", tactic, ctx=self._context).solver()
        solver.set(rlimit=max(1, min(_MOST_STEPS, self._budget.left // _UNITS_A_STEP)), timeout=_BACKSTOP_MS)
        solver.add(facts)
        verdict = solver.check()
        counted = dict(iter(solver.statistics())).get("rlimit count", self._counted)
        self._budget.spend((counted - self._counted) * _UNITS_A_STEP)
        self._counted = counted
        if verdict == z3.unknown:
            raise OutOfBudget
        self.model = solver.model() if verdict == z3.sat else None
        return bool(verdict == z3.sat)

    def coordinate(self, unknown: sp.Symbol) -> tuple[sp.Poly, sp.Rational]:
        """In the model: a polynomial of which the coordinate is a root, and a rational that is near it or is it."""
        value = self.model.eval(self.term(unknown), model_completion=True)
        if self._z3.is_rational_value(value):
            number = sp.Rational(value.as_fraction())
            return sp.Poly([1, -number], X), number
        coefficients = [sp.Rational(c.as_fraction()) for c in value.poly()]
        return sp.Poly(coefficients[::-1], X), sp.Rational(value.approx(6).as_fraction())

    def elsewhere(self, unknowns: Sequence[sp.Symbol]) -> Fact:
        """The fact that a point differs from the model in one of these unknowns."""
        terms = map(self.term, unknowns)
        return self._z3.Or([term != self.model.eval(term, model_completion=True) for term in terms])
