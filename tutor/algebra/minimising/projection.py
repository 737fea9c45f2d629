"""The projection on a convex set g <= 0, h = 0 with a curved boundary, and its multipliers: those of ‖y - p‖²/2."""

from functools import lru_cache

import numpy as np
import sympy as sp

from tutor.algebra import formulas
from tutor.algebra.equality import Undecided, is_zero, sign
from tutor.algebra.formulas import Variables
from tutor.algebra.noise import NOISE, ROUNDING, SEARCH, as_complex
from tutor.algebra.readable import tidy
from tutor.algebra.solving.floating import is_finite
from tutor.algebra.solving.resultants import closed_form
from tutor.notation.values import Matrix, vector

Formulas = tuple[sp.Expr, ...]

_ACTIVE = 1000 * SEARCH
_POLISHING_STEPS = 4


@lru_cache(maxsize=256)
def nearest(x: Variables, g: Formulas, h: Formulas, p: Matrix, exact: bool) -> tuple[Matrix, Matrix] | None:
    """Floats find the active constraints. A closed form is kept if it meets the KKT conditions exactly."""
    c = g + h
    if _meets_conditions(x, g, h, p, p, sp.zeros(len(c), 1)):
        return p, vector([sp.S.Zero] * len(c))
    start = np.array([entry.p / entry.q if entry.is_Rational else as_complex(entry).real for entry in p])
    if (rough := nearest_in_floats(x, g, h, start)) is None:
        return None
    y, multipliers = (vector(map(sp.Float, part.tolist())) for part in rough)
    symbols = {i: sp.Dummy(real=True) for i, m in enumerate(multipliers) if abs(m) > NOISE}
    residual = sum((m * formulas.gradient(c[i], x) for i, m in symbols.items()), vector(x) - p)
    guide = dict(zip(x, y, strict=True)) | {m: multipliers[i] for i, m in symbols.items()}
    if exact and (found := closed_form([*residual, *(c[i] for i in symbols)], tuple(guide), guide)):
        values = dict(zip(guide, found, strict=True))
        candidate = vector(found[: len(x)]), vector(values.get(symbols.get(i), sp.S.Zero) for i in range(len(c)))
        if _meets_conditions(x, g, h, p, *candidate):
            return candidate
    return y, multipliers


def _meets_conditions(x: Variables, g: Formulas, h: Formulas, p: Matrix, y: Matrix, multipliers: Matrix) -> bool:
    c, count = vector(g + h), len(g)
    try:
        values = [tidy(value) for value in formulas.evaluate(c, x, tuple(y))]
        pull = formulas.evaluate(formulas.jacobian(c, x), x, tuple(y)).T * multipliers if any(multipliers) else 0 * y
        signs = [(sign(value), sign(m)) for value, m in zip(values[:count], multipliers, strict=False)]
        zeros = [*values[count:], *(y - p + pull)]
        return all(pair in ((0, 0), (0, 1), (-1, 0)) for pair in signs) and all(is_zero(tidy(z)) for z in zeros)
    except (formulas.Undefined, Undecided):
        return False


def nearest_in_floats(x: Variables, g: Formulas, h: Formulas, p: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
    """By SLSQP, then to full precision by Newton's method on the KKT system of the active constraints; or None."""
    from scipy.optimize import minimize, nnls

    count, n = len(g), len(p)
    stacked = vector(g + h)
    c, J = formulas.compiled(stacked, x), formulas.compiled(formulas.jacobian(stacked, x), x, True)
    if not h and (c(p) <= 0).all():
        return p, np.zeros(count)
    limits = [
        {"type": kind, "fun": lambda y, rows=rows: -c(y)[rows], "jac": lambda y, rows=rows: -J(y)[rows]}
        for kind, rows in (("ineq", slice(count)), ("eq", slice(count, None)))
        if len(stacked[rows])
    ]
    for start in (p, np.ones(n), np.zeros(n)):
        with np.errstate(all="ignore"):
            y = minimize(
                lambda y: (y - p) @ (y - p) / 2, start, jac=lambda y: y - p, constraints=limits, tol=NOISE / 10
            ).x
            near = [i for i, value in enumerate(c(y)) if value > -_ACTIVE or i >= count]
            if not (near and is_finite(J(y), c(y))):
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
                if is_finite(K, c(y)):
                    d = np.linalg.lstsq(K, -np.concatenate([y - p + m @ J(y), c(y)[active]]), rcond=None)[0]
                    y, m[active] = y + d[:n], m[active] + d[n:]
            errors = np.concatenate([abs(y - p + m @ J(y)), abs(c(y)[active]), c(y), -m[:count]])
        if errors.max() < SEARCH * (1 + abs(p).max()):
            return y * (abs(y) > ROUNDING / 1000 * abs(p).max()), m
    return None
