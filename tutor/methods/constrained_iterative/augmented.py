"""The augmented Lagrangian method, or method of multipliers."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from tutor.methods.constrained.problem import Problem
from tutor.methods.constrained_iterative import sequence
from tutor.methods.constrained_iterative.common import as_exact, cut_off_minimum
from tutor.methods.constrained_iterative.merit import Merit
from tutor.methods.constrained_iterative.penalty import WEIGHT_INPUTS
from tutor.methods.constrained_iterative.sequence import entrywise, largest_modulus, write_minimiser, write_values
from tutor.methods.descent.problem import state_length
from tutor.notation.values import Matrix, vector
from tutor.worksheet import Declared, Draw, Input, Inputs, Loop, Math, Message, Quantity, Sheet, method, term, value_of


def read(inputs: Inputs) -> Problem:
    problem = sequence.read_with(inputs)
    if inputs.mu0.flat() != [0]:
        inputs.require_size("mu0", len(problem.constraints.h))
    return problem


def _first_mu(inputs: Inputs, merit: Merit) -> Matrix:
    """A single 0 stands for all of them."""
    return vector([0] * len(merit.h)) if inputs.mu0.flat() == [0] else inputs.mu0


def variant(draw: Draw, size: int) -> dict[str, Any]:
    problem = cut_off_minimum(draw, size, draw.choice(("=", "=", "<=")))
    return problem | {"r0": draw.choice((1, 1, 2, "1/2")), "growth": draw.choice((2, 4, 10)), "iterations": 2}


@method(
    "augmented-lagrangian",
    catalogue="constrained_iterative",
    inputs=(*sequence.INPUTS, *WEIGHT_INPUTS, Input("mu0", "vector", 0), Input("delta", "number", "1/4", above=0)),
    steps=(
        *sequence.STEPS,
        sequence.MU,
        replace(sequence.VIOLATION, asked=True),
        Declared("r_*", asked=True, vital=True),
    ),
    example={"minimize": "x1^2 + 2*x2^2", "subject_to": "x1 + x2 = 3"},
    variant=variant,
    prepare=read,
)
def augmented_lagrangian(sheet: Sheet, problem: Problem) -> None:
    inputs, merit = sheet.inputs, sequence.merit_of(problem, "quadratic", sheet.inputs.r0)
    _open(sheet, problem, merit)
    with Loop(
        sheet, "v_k", tests_after=True, order=Message("constrained_iterative.augmented-lagrangian.order")
    ) as loop:
        r, growth, before = loop.start("r_0", inputs.r0), loop.use(term(inputs.growth)), None
        lam = loop.start("lambda_0", vector([0] * len(merit.g))) if merit.g else None
        mu = loop.start("mu_0", _first_mu(inputs, merit)) if merit.h else None
        for k in loop:
            known = [m for m in (lam, mu) if m is not None]
            now = replace(merit, weight=as_exact(r), multipliers=tuple(e for m in known for e in as_exact(m)))
            x = write_minimiser(sheet, k, now, f"L_{{{k}}}", [r, *known], others=_slipped(now))
            g, h = write_values(sheet, problem, x)
            c = None if g is None else sheet.let(f"c_{{{k}}}", _replaced(g, lam, r))
            violation = sheet.step(f"violation_{k}", largest_modulus(c, h))
            is_last = loop.stops(x, violation, sheet.step(f"f_{k}", problem.objective.f(x)))
            loop.note("r_k", r)
            if sheet.work.status == "converged":
                break
            stalls = _stalls(sheet, k, violation, before)
            slips = {"wrong-branch": lambda: r if stalls else growth * r}
            weight = sheet.step(f"r_{k + 1}", growth * r if stalls else r, slips=slips, follows=lambda r: r > 0)
            lam = _update(sheet, f"lambda_{k + 1}", lam, r, c, stalls)
            mu = _update(sheet, f"mu_{k + 1}", mu, r, h, stalls)
            r, before = weight, violation
            if is_last:
                break
    keys = (
        "constrained_iterative.augmented-lagrangian.unfinished",
        "constrained_iterative.augmented-lagrangian.solved",
    )
    sequence.conclude(sheet, loop, now, *keys)
    sheet.picture(lambda: sequence.picture(problem, loop, "constrained_iterative.figure.feasible-path"))


def _open(sheet: Sheet, problem: Problem, merit: Merit) -> None:
    inputs = sheet.inputs
    problem.state(sheet)
    starts = [Math("r_0 = {r}", r=inputs.r0), *[Math("λ^{(0)} = 0")] * bool(merit.g)]
    starts += [Math("μ^{(0)} = {mu}", mu=_first_mu(inputs, merit))] * bool(merit.h)
    sheet.say(
        "constrained_iterative.augmented-lagrangian.with", starts=starts, growth=inputs.growth, delta=inputs.delta
    )
    state_length(sheet)
    sheet.idea("constrained_iterative.augmented-lagrangian.idea")
    if merit.g:
        sheet.say("constrained_iterative.augmented-lagrangian.inequalities")
    problem.constraints.write_standard_form(sheet)
    sequence.say_why_global(sheet, merit, "L_k")


def _slipped(merit: Merit) -> dict[str, Callable[[], Merit]]:
    return {
        "multiplier-dropped": lambda: replace(merit, multipliers=()),
        "multiplier-subtracted": lambda: replace(merit, multipliers=tuple(-m for m in merit.multipliers)),
        "half-weight": lambda: merit.with_weight(merit.weight / 2),
    }


def _replaced(g: Quantity, lam: Quantity, r: Quantity) -> Quantity:
    """What stands for h in an inequality, once the slack is minimised out."""
    return entrywise("\\max({g}, -\\frac{{lam}}{2 · {r}})", lambda g, lam: max(g, -lam / (2 * r)), g=g, lam=lam, r=r)


def _stalls(sheet: Sheet, k: int, violation: Quantity, before: Quantity) -> bool:
    if before is None:
        sheet.say("constrained_iterative.augmented-lagrangian.first")
        return False
    bound = (float(sheet.inputs.delta) if sheet.bare else sheet.inputs.delta) * before
    stalls = bool(violation > bound)
    key = f"constrained_iterative.augmented-lagrangian.{'stalls' if stalls else 'improves'}"
    sheet.say(key, v=violation, value=value_of(violation), before=before, bound=value_of(bound))
    return stalls


def _update(sheet: Sheet, name: str, m: Quantity, r: Quantity, c: Quantity, stalls: bool) -> Quantity:
    if m is None:
        return None
    if stalls:
        return sheet.step(name, m, slips={"wrong-branch": lambda: m + 2 * r * c})
    slips = {
        "update-subtracted": lambda: m - 2 * r * c,
        "update-halved": lambda: m + r * c,
        "multiplier-dropped": lambda: 2 * r * c,
        "wrong-branch": lambda: m,
    }
    return sheet.step(name, m + 2 * r * c, slips=slips)
