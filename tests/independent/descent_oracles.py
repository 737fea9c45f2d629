"""Descent methods and nonlinear least squares, each iteration recomputed in NumPy from the one before."""

from functools import partial
from types import SimpleNamespace

import numpy as np
import sympy as sp
from independent.formulas import Smooth, formula, gradients, matrix, number, objective, same, values, vector
from numpy.linalg import eigvalsh, inv, norm, solve

ZERO = 1e-10


def check_step(rule, table, f, x, d, alpha, k=0, longest=np.inf):
    """alpha is what the step rule gives, or one of the values that it allows."""
    slope, c1 = f.g(x) @ d, number(table.get("c1", "1/10000"))
    c2 = number(table.get("c2", "1/10" if table["method"] == "nonlinear-cg" else "9/10"))

    def armijo(a):
        return f(x + a * d) <= f(x) + c1 * a * slope + 1e-13 * abs(f(x))

    if rule == "exact":
        longest = min(longest, number(table.get("max_step", np.inf)))
        final = f.g(x + alpha * d) @ d / abs(slope)
        assert 0 < alpha <= longest and (abs(final) < 1e-6 or (final < 0 and alpha == longest))
        assert all(f(x + alpha * d) <= f(x + a * d) + ZERO for a in np.linspace(0, min(longest, 20 * alpha), 60))
    elif rule == "armijo":
        trials = number(table.get("alpha0", 1)) * number(table.get("rho", "1/2")) ** np.arange(60)
        same(alpha, next(filter(armijo, trials)))
    elif rule in ("wolfe", "strong-wolfe"):
        final = f.g(x + alpha * d) @ d
        assert armijo(alpha) and (final if rule == "wolfe" else -abs(final)) >= c2 * slope - ZERO
    else:
        same(alpha, float(sp.sympify(rule).subs("k", k)))


def descend(direction, default_step, table, solution):
    """Follows x_{k+1} = x_k + alpha_k d_k; `direction` sees this iteration and the last, and may set the rule."""
    f, x, last = objective(table), vector(table["x0"]), None
    default_step = default_step or ("strong-wolfe" if f.hessian.free_symbols else "exact")
    for k in range(table["iterations"] + 1):
        now = SimpleNamespace(k=k, f=f, x=x, g=f.g(x), rule=table.get("step", default_step))
        same(solution[f"f_{k}"], f(x))
        same(solution[f"g_{k}"], now.g)
        if norm(now.g) < ZERO or k == table["iterations"]:
            break
        now.d, alpha = direction(table, solution, now, last), float(solution[f"alpha_{k}"])
        same(solution[f"d_{k}"], now.d)
        check_step(now.rule, table, f, x, now.d, alpha, k)
        x, last = x + alpha * now.d, now
        same(solution[f"x_{k + 1}"], x)
    assert solution.status == ("converged" if norm(now.g) < ZERO else "done")


def antigradient(table, solution, now, last):
    return -now.g


def steepest_descent(table, solution):
    descend(antigradient, "exact", table, solution)
    f = objective(table)
    if not f.hessian.free_symbols:
        Q, b = matrix(f.hessian), -f.g(np.zeros(len(f.x)))
        kappa = np.linalg.cond(Q)
        for name, value in {"Q": Q, "b": b, "x_star": solve(Q, b), "kappa": kappa}.items():
            same(solution[name], value)
        same(solution["rate"], ((kappa - 1) / (kappa + 1)) ** 2)


def newton(table, solution, now, last):
    H, g = now.f.H(now.x), now.g
    same(solution[f"H_{now.k}"], H)
    if table.get("safeguard") == "shift":
        tau = next(tau for tau in [0, *2 ** np.arange(40)] if eigvalsh(H)[0] + tau > ZERO)
        same(solution[f"tau_{now.k}"], tau)
        return solve(H + tau * np.eye(len(g)), -g)
    if table.get("safeguard") == "angle":
        d = solve(H, -g) if abs(np.linalg.det(H)) > ZERO else -g
        cosine = -g @ d / norm(g) / norm(d)
        return np.sign(cosine) * d if abs(cosine) >= number(table.get("angle", "1/100")) else -g
    return solve(H, -g)


def newton_cg(table, solution, now, last):
    H, d, r, p = now.f.H(now.x), 0 * now.g, -now.g, -now.g
    same(solution[f"H_{now.k}"], H)
    while norm(r) > (number(table.get("eta", "1/2")) + ZERO) * norm(now.g):
        if p @ H @ p <= 0:
            return d if d.any() else -now.g
        a = r @ r / (p @ H @ p)
        d, before, r = d + a * p, r, r - a * H @ p
        p = r + r @ r / (before @ before) * p
    return d


def sr1(B, s, y):
    u = y - B @ s
    return B + np.outer(u, u) / (u @ s) if abs(u @ s) > ZERO * norm(s) * norm(y) else B


def bfgs(B, s, y):
    return B - np.outer(B @ s, B @ s) / (s @ B @ s) + np.outer(y, y) / (s @ y) if s @ y > 0 else B


def dfp(B, s, y):
    """The dual of BFGS: the same update of the inverse, with s and y exchanged."""
    return inv(bfgs(inv(B), y, s))


def quasi_newton(update, table, solution, now, last):
    if last:
        now.B = update(last.B, now.x - last.x, now.g - last.g)
        same(solution[f"delta_{last.k}"], now.x - last.x)
        same(solution[f"gamma_{last.k}"], now.g - last.g)
        same(solution[f"B_{now.k}"], now.B)
        same(solution[f"H_{now.k}"], inv(now.B))
    else:
        now.B = matrix(table.get("B0", np.eye(len(now.x))))
    return solve(now.B, -now.g)


def barzilai_borwein(table, solution, now, last):
    if last and (s := now.x - last.x) @ (y := now.g - last.g) > 0:
        now.rule = s @ s / (s @ y)
    return -now.g


def nonlinear_cg(table, solution, now, last):
    if not last:
        return -now.g
    g, y = now.g, now.g - last.g
    FR, PR = g @ g / (last.g @ last.g), g @ y / (last.g @ last.g)
    beta = {
        "fletcher-reeves": FR,
        "polak-ribiere": PR,
        "polak-ribiere-plus": max(PR, 0),
        "hestenes-stiefel": g @ y / (last.d @ y) if last.d @ y else 0,
        "touati-ahmed-storey": PR if 0 <= PR <= FR else FR,
        "hybrid": max(0, min(FR, PR)),
    }[table.get("beta", "fletcher-reeves")]
    if now.k % table.get("restart", np.inf) == 0 or g @ (beta * last.d - g) >= -ZERO * (g @ g):
        beta = 0
    same(solution[f"beta_{last.k}"], beta)
    return beta * last.d - g


def linearised(table, solution, now):
    residuals = [Smooth(formula(r), now.f.x) for r in table["residuals"]]
    r, J = values(residuals, now.x), gradients(residuals, now.x)
    same(solution[f"r_{now.k}"], r)
    same(solution[f"J_{now.k}"], J)
    return r, J


def gauss_newton(table, solution, now, last):
    r, J = linearised(table, solution, now)
    return np.linalg.lstsq(J, -r, rcond=None)[0]


def levenberg_marquardt(table, solution, now, last):
    r, J = linearised(table, solution, now)
    damping = number(table.get("lambda0", 1))
    if table.get("damping") == "constant":
        now.rule = table.get("step", 1)
    else:
        damping = min(damping, norm(now.g))
    same(solution[f"lambda_{now.k}"], damping)
    return solve(J.T @ J + damping * np.eye(len(now.x)), -J.T @ r)


def compass_search(table, solution):
    f, x, t = objective(table), vector(table["x0"]), number(table.get("t0", 1))
    compass = [*np.eye(len(x)), *-np.eye(len(x))]
    for k in range(table["iterations"]):
        same(solution[f"f_{k}"], f(x))
        x, t = next(((x + t * e, t) for e in compass if f(x + t * e) < f(x) - ZERO), (x, t / 2))
        same(solution[f"x_{k + 1}"], x)
        same(solution[f"t_{k + 1}"], t)


# No default step: exact on a quadratic, else strong Wolfe.
ORACLES = {
    "steepest-descent": steepest_descent,
    "gradient-descent": partial(descend, antigradient, "armijo"),
    "newton": partial(descend, newton, 1),
    "newton-cg": partial(descend, newton_cg, "armijo"),
    "sr1": partial(descend, partial(quasi_newton, sr1), 1),
    "dfp": partial(descend, partial(quasi_newton, dfp), None),
    "bfgs": partial(descend, partial(quasi_newton, bfgs), None),
    "barzilai-borwein": partial(descend, barzilai_borwein, "armijo"),
    "nonlinear-cg": partial(descend, nonlinear_cg, None),
    "compass-search": compass_search,
    "gauss-newton": partial(descend, gauss_newton, 1),
    "levenberg-marquardt": partial(descend, levenberg_marquardt, "armijo"),
}
