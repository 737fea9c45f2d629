"""Decides one printed relation, within the printed digits."""

import re
from dataclasses import replace

import numpy as np
from printed.arithmetic import Misfit, Unknown, add
from printed.chains import EQUAL, symbols, text
from printed.evaluator import CONSTANTS

ORDERS = (2, 3, 4, 1, 5, 6, 7, 8, 9, 10)
BLURS = range(1, 13)


def fitted(scope, *boxes):
    """The boxes' values, and the scope that gave them: I and eᵢ take the order at which the shapes fit."""
    for size in ORDERS:
        trial = replace(scope, size=size, met=set())
        try:
            with np.errstate(all="ignore"):
                values = [trial.value(box) for box in boxes]
            add(values[0], values[-1])
        except Misfit:
            if "size" not in trial.met:
                raise
        except (np.linalg.LinAlgError, RecursionError) as error:
            raise Unknown(type(error).__name__) from error
        else:
            if not all(np.isfinite(value).all() for value in values):
                raise Unknown("no finite value")
            return values, trial
    raise Misfit("at every order")


def holds(scope, left, sign, right):
    try:
        (a, b), trial = fitted(scope, left, right)
    except Misfit:
        return False
    gap = a - b
    slack = (1e-6 if "rough" in trial.met else 1e-10) * max(1, abs(a).max(), abs(b).max())
    noise = 1e-13 * max(abs(a).max(), abs(b).max())
    if sign == "≠":
        return bool(abs(gap).max() > noise)
    if sign in "<>":
        return bool(((gap.real if sign == ">" else -gap.real) > noise).all())
    excess = abs(gap) if sign in EQUAL else gap.real if sign == "≤" else -gap.real
    if (excess > slack).any() and "decimal" in trial.met:
        blurred = [replace(trial, blur=seed) for seed in BLURS]
        slack = slack + 1.5 * np.max([abs(s.value(left) - s.value(right) - gap) for s in blurred], axis=0)
    return bool((excess <= slack).all())


def nature(scope, box):
    """Whether a side is "fixed", depends on a "free" variable, or is "unknown"."""
    try:
        return "free" if "free" in fitted(scope, box)[1].met else "fixed"
    except Misfit:
        return "fixed"
    except Unknown:
        return "unknown"


def verdict(scope, left, sign, right, place, is_last=True, kinds=None):
    """With free variables, these are conditions: an inequality, `variable = formula`, and a final `formula = number`.

    In a line that formula must be written out, so ∇²f(x) = [2, 0; 0, 2] is an assertion. A sentence may reduce a case
    to the contradiction 1 = 0. `kinds` are the natures of the sides, if they are known already.
    """
    kinds = kinds or (nature(scope, left), nature(scope, right))
    if "unknown" in kinds:
        return "unevaluated"
    if "free" in kinds and sign not in EQUAL:
        return "condition"
    if holds(scope, left, sign, right):
        return "true"
    is_written_out = place == "sentence" or set(map(text, symbols(left))) <= {*scope.free, *CONSTANTS}
    is_solved = text(left) in (*scope.free, "x") or (is_last and kinds[1] == "fixed" and is_written_out)
    is_absurd = place == "sentence" and re.fullmatch(r"−?\d+=0", text(left) + sign + text(right))
    return "condition" if ("free" in kinds and is_solved) or is_absurd else "false"
