"""The projection on a convex set with a curved boundary, and its multipliers: those of ‖y - p‖²/2."""

from functools import lru_cache
from typing import Any

import sympy as sp

from tutor.algebra import formulas
from tutor.algebra.equality import Undecided, is_zero, sign
from tutor.algebra.readable import tidy
from tutor.methods.constrained.problem import Constraints
from tutor.methods.constrained_iterative.closed_form import closed_form
from tutor.notation.values import Matrix, vector
from tutor.worksheet import Breakdown
from tutor.worksheet.loop import bare

_ACTIVE = 1e-6
_POLISHING_STEPS = 4


@lru_cache(maxsize=256)
def nearest(constraints: Constraints, p: Matrix, exact: bool) -> tuple[Matrix, Matrix]:
    """Floats find the active constraints. A closed form is kept if it meets the KKT conditions exactly."""
    x, c = constraints.variables, constraints.g + constraints.h
    if _meets_conditions(constraints, p, p, sp.zeros(len(c), 1)):
        return p, vector([sp.S.Zero] * len(c))
    y, multipliers = (vector(map(sp.Float, part.tolist())) for part in nearest_in_floats(constraints, bare(p)))
    symbols = {i: sp.Dummy(real=True) for i, m in enumerate(multipliers) if abs(m) > 1e-12}
    residual = sum((m * formulas.gradient(c[i], x) for i, m in symbols.items()), vector(x) - p)
    guide = dict(zip(x, y, strict=True)) | {m: multipliers[i] for i, m in symbols.items()}
    if exact and (found := closed_form([*residual, *(c[i] for i in symbols)], tuple(guide), guide)):
        values = dict(zip(guide, found, strict=True))
        candidate = vector(found[: len(x)]), vector(values.get(symbols.get(i), sp.S.Zero) for i in range(len(c)))
        if _meets_conditions(constraints, p, *candidate):
            return candidate
    return y, multipliers


def _meets_conditions(constraints: Constraints, p: Matrix, y: Matrix, multipliers: Matrix) -> bool:
    x, c, count = constraints.variables, vector(constraints.g + constraints.h), len(constraints.g)
    try:
        values = [tidy(value) for value in formulas.evaluate(c, x, tuple(y))]
        pull = formulas.evaluate(formulas.jacobian(c, x), x, tuple(y)).T * multipliers if any(multipliers) else 0 * y
        signs = [(sign(value), sign(m)) for value, m in zip(values[:count], multipliers, strict=False)]
        zeros = [*values[count:], *(y - p + pull)]
        return all(pair in ((0, 0), (0, 1), (-1, 0)) for pair in signs) and all(is_zero(tidy(z)) for z in zeros)
    except (formulas.Undefined, Undecided):
        return False


def nearest_in_floats(constraints: Constraints, p: Any) -> tuple[Any, Any]:
    """By SLSQP, then to full precision by Newton's method on the KKT system of the active constraints."""
    import numpy as np
    from scipy.optimize import minimize, nnls

    x, count, n = constraints.variables, len(constraints.g), len(p)
    stacked = vector(constraints.g + constraints.h)
    c, J = formulas.compiled(stacked, x), formulas.compiled(formulas.jacobian(stacked, x), x, True)
    if not constraints.h and (c(p) <= 0).all():
        return p, np.zeros(count)
    limits = [
        {"type": kind, "fun": lambda y, rows=rows: -c(y)[rows], "jac": lambda y, rows=rows: -J(y)[rows]}
        for kind, rows in (("ineq", slice(count)), ("eq", slice(count, None)))
        if len(stacked[rows])
    ]
    for start in (p, np.ones(n), np.zeros(n)):
        with np.errstate(all="ignore"):
            y = minimize(lambda y: (y - p) @ (y - p) / 2, start, jac=lambda y: y - p, constraints=limits, tol=1e-13).x
            near = [i for i, value in enumerate(c(y)) if value > -_ACTIVE or i >= count]
            if not (near and np.isfinite(J(y)).all() and np.isfinite(c(y)).all()):
                continue
            pushes = nnls(np.vstack([J(y)[near], -J(y)[count:]]).T, p - y)[0]
            m = np.zeros(len(stacked))
            m[near] = pushes[: len(near)]
            m[count:] -= pushes[len(near) :]
            active = [i for i in near if m[i] or i >= count]
            hessians = {i: formulas.compiled(formulas.hessian(stacked[i], x), x, True) for i in active}
            for _ in range(_POLISHING_STEPS):
                H = np.eye(n) + sum(m[i] * hessian(y) for i, hessian in hessians.items())
                K = np.block([[H, J(y)[active].T], [J(y)[active], np.zeros((len(active),) * 2)]])
                if np.isfinite(K).all() and np.isfinite(c(y)).all():
                    d = np.linalg.lstsq(K, -np.concatenate([y - p + m @ J(y), c(y)[active]]), rcond=None)[0]
                    y, m[active] = y + d[:n], m[active] + d[n:]
            errors = np.concatenate([abs(y - p + m @ J(y)), abs(c(y)[active]), c(y), -m[:count]])
        if errors.max() < 1e-9 * (1 + abs(p).max()):
            return y * (abs(y) > 1e-18 * abs(p).max()), m
    raise Breakdown("not-applicable", "constrained_iterative.set.no-kkt-point")
