"""A constrained problem in standard form: minimise f subject to g <= 0 and h = 0."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from tutor.algebra import formulas
from tutor.algebra.formulas import Variables
from tutor.errors import ExerciseError, PastLimit
from tutor.methods.shared.objective import Objective, ObjectiveInputs
from tutor.notation.relations import Relation
from tutor.notation.values import symbol
from tutor.worksheet import Input, Sheet
from tutor.worksheet.terms import Vector

MAX_CONSTRAINTS = 12
"""Of each kind."""

_SIGNS = {"<=": "{left} ≤ {right}", ">=": "{left} ≥ {right}", "=": "{left} = {right}"}


@dataclass(frozen=True)
class Constraints:
    """The feasible set. `relations` are the constraints as they were given."""

    variables: Variables
    g: tuple[sp.Expr, ...] = ()
    h: tuple[sp.Expr, ...] = ()
    relations: tuple[Relation, ...] = ()

    @cached_property
    def lambdas(self) -> Variables:
        return tuple(symbol(f"lambda{i + 1}") for i in range(len(self.g)))

    @cached_property
    def mus(self) -> Variables:
        return tuple(symbol(f"mu{j + 1}") for j in range(len(self.h)))

    def is_affine(self, formula: sp.Expr) -> bool:
        return formulas.degree(formula, self.variables) in (0, 1)

    @cached_property
    def is_polyhedron(self) -> bool:
        return all(map(self.is_affine, self.g + self.h))

    def state(self, s: Sheet) -> None:
        """The constraints as given, one a line, to follow the objective."""
        if self.relations:
            s.say("constraints.subject-to")
        for left, sign, right in self.relations:
            s.pose(_SIGNS[sign], left=left, right=right)

    def write_standard_form(self, s: Sheet) -> None:
        """Names the constraints g_i <= 0 and h_j = 0, one a line."""
        for i, g in enumerate(self.g, 1):
            s.pose("g_{i}(x) = {g} ≤ 0", i=i, g=g)
        for j, h in enumerate(self.h, 1):
            s.pose("h_{j}(x) = {h} = 0", j=j, h=h)


def read_constraints(relations: Sequence[Relation], variables: Variables) -> Constraints:
    g = tuple(relation.standard for relation in relations if relation.sign != "=")
    h = tuple(relation.standard for relation in relations if relation.sign == "=")
    for key, found in (("constraints.too-many-inequalities", g), ("constraints.too-many-equalities", h)):
        if len(found) > MAX_CONSTRAINTS:
            raise PastLimit(key, count=len(found), limit=MAX_CONSTRAINTS)
    constraints = Constraints(variables, g, h, tuple(relations))
    for variable in variables:
        if variable in constraints.lambdas + constraints.mus:
            raise ExerciseError("exercise.reserved", name=variable.name)
    return constraints


class ConstrainedInputs(ObjectiveInputs):
    subject_to = Input.relations(aliases=("constraints", "vincoli"))

    objective: Objective
    constraints: Constraints

    def read_problem(self, point: Vector | None = None, key: str = "x0") -> None:
        """`point` is the input `key`, if there is one, which must have an entry for each variable."""
        relations = self.subject_to or ()
        sides = [side for left, _, right in relations for side in (left, right)]
        self.objective = self.read_objective(point, key, sides)
        self.constraints = read_constraints(relations, self.objective.variables)

    def check(self) -> None:
        self.read_problem()

    def state(self, s: Sheet) -> None:
        self.objective.state(s)
        self.constraints.state(s)
