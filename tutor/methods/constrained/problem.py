"""A constrained problem in standard form: minimise f subject to g <= 0 and h = 0."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from tutor.algebra import formulas
from tutor.algebra.formulas import Variables
from tutor.errors import ExerciseError, PastLimit
from tutor.methods.objective import OBJECTIVE_INPUTS, Objective, read_objective
from tutor.notation.relations import Relation
from tutor.notation.values import symbol
from tutor.worksheet import Input, Inputs, Math, Sheet

MAX_CONSTRAINTS = 12
"""Of each kind."""

SUBJECT_TO = Input("subject_to", "relations", required=True, aliases=("constraints", "vincoli"))
PROBLEM_INPUTS = (*OBJECTIVE_INPUTS, SUBJECT_TO)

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

    def state(self, sheet: Sheet) -> None:
        """The constraints as given, one a line, to follow the objective."""
        if self.relations:
            sheet.say("constrained.subject-to")
        for left, sign, right in self.relations:
            sheet.show(Math(_SIGNS[sign], left=left, right=right))

    def write_standard_form(self, sheet: Sheet) -> None:
        """Names the constraints g_i <= 0 and h_j = 0, one a line."""
        for i, g in enumerate(self.g, 1):
            sheet.show(Math("g_{i}(x) = {g} ≤ 0", i=i, g=g))
        for j, h in enumerate(self.h, 1):
            sheet.show(Math("h_{j}(x) = {h} = 0", j=j, h=h))


@dataclass(frozen=True)
class Problem:
    objective: Objective
    constraints: Constraints

    def state(self, sheet: Sheet) -> None:
        self.objective.state(sheet)
        self.constraints.state(sheet)


def read_constraints(relations: Sequence[Relation], variables: Variables) -> Constraints:
    g = tuple(relation.standard for relation in relations if relation.sign != "=")
    h = tuple(relation.standard for relation in relations if relation.sign == "=")
    for key, found in (("constrained.too-many-inequalities", g), ("constrained.too-many-equalities", h)):
        if len(found) > MAX_CONSTRAINTS:
            raise PastLimit(key, count=len(found), limit=MAX_CONSTRAINTS)
    constraints = Constraints(variables, g, h, tuple(relations))
    for variable in variables:
        if variable in constraints.lambdas + constraints.mus:
            raise ExerciseError("exercise.reserved", name=variable.name)
    return constraints


def read_problem(inputs: Inputs, point: str | None = None) -> Problem:
    """From `PROBLEM_INPUTS`. `point` names the input, if any, that must have an entry for each variable."""
    relations = inputs.subject_to or ()
    objective = read_objective(inputs, point, [side for left, _, right in relations for side in (left, right)])
    return Problem(objective, read_constraints(relations, objective.variables))
