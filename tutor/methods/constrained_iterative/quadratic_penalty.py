"""What the penalty method and the augmented Lagrangian share: the weight r, and the violation of the constraints."""

from tutor.methods.constrained_iterative.problem_variants import cut_off_minimum
from tutor.methods.constrained_iterative.sequential import MeritInputs, Sequential
from tutor.worksheet import Draw, Family, Input, Proposal
from tutor.worksheet.operations import operation
from tutor.worksheet.terms import Scalar, Vector


class PenaltyInputs(MeritInputs):
    r0 = Input.number(1, above=0)
    growth = Input.number(10, above=1)


def variant(draw: Draw, size: int, *relations: str) -> Proposal:
    problem = cut_off_minimum(draw, size, draw.choice(relations))
    return {**problem, "r0": draw.choice((1, 1, 2, "1/2")), "growth": draw.choice((2, 4, 10)), "iterations": 2}


class Penalising(Sequential):
    mu = Family(Vector, "μ^{({k})}", asked=True)
    violation = Family(Scalar, "v_{k}", aliases=("violazione_*", "viol_*"), vital=True)
    r = Family(Scalar, vital=True)


def largest_modulus(u: Vector, v: Vector) -> Scalar:
    """One of the two may have no entries."""
    return _larger_norm(u, v) if len(u) and len(v) else _norm(u if len(u) else v)


@operation("‖{v}‖_∞")
def _norm(v: Vector) -> Scalar:
    return max(map(abs, v))


@operation("\\max(‖{u}‖_∞, ‖{v}‖_∞)")
def _larger_norm(u: Vector, v: Vector) -> Scalar:
    return max(_norm(u), _norm(v))


Penalising.r.follows(lambda s, r: r > 0)
