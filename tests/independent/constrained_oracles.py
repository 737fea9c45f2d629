"""Constrained problems, against SciPy's solvers and the conditions that define each answer."""

import numpy as np
import sympy as sp
from independent.descent_oracles import ZERO, check_step
from independent.formulas import gradients, matrix, number, plainly, programme, same, values, vanishes, vector
from numpy.linalg import eigh, matrix_rank, norm
from scipy.linalg import null_space
from scipy.optimize import linprog, minimize, nnls


def feasible(g, h, x, slack=1e-7):
    return all(values(g, x) <= slack) and all(abs(values(h, x)) <= slack)


def lowest(f, g, h, n, starts=6):
    """The least value that SLSQP reaches at a feasible point, from several starts."""
    constraints = [{"type": "ineq", "fun": lambda x: -values(g, x)}, {"type": "eq", "fun": lambda x: values(h, x)}]
    runs = [
        minimize(f, start, method="SLSQP", constraints=constraints, tol=1e-11)
        for start in np.random.default_rng(0).uniform(-5, 5, size=(starts, n))
    ]
    return min(run.fun for run in runs if feasible(g, h, run.x, 1e-5))


def active(g, x):
    return [c for c in g if abs(c(x)) < 1e-7]


def has_multipliers(gradient, g, h, x):
    """Whether -gradient lies in the cone of the active constraints' gradients."""
    normals = np.vstack([gradients(active(g, x), x), gradients(h, x), -gradients(h, x), 0 * x])
    return nnls(normals.T, -gradient)[1] < 1e-7 * max(1, norm(gradient))


def check_stationary(f, g, h, x, lam, mu):
    """The gradient of L vanishes. It is also that of the convex inner problems of the sequential methods."""
    vanishes(f.g(x) + lam @ gradients(g, x) + mu @ gradients(h, x))


def check_multipliers(f, g, h, x, lam, mu):
    check_stationary(f, g, h, x, lam, mu)
    vanishes(lam * values(g, x))
    assert all(lam >= 0)


def check_projection(y, point, g, h):
    assert feasible(g, h, y) and has_multipliers(y - point, g, h, y)


def kkt(table, solution):
    (f, g, h), x = programme(table), vector(solution["x_star"])
    assert solution["outcome"] == "optimal" and feasible(g, h, x)
    same(solution["f_star"], -f(x) if "maximize" in table else f(x))
    same(f(x), lowest(f, g, h, len(x), starts=12), 1e-4)
    assert set(solution.get("active", ())) == {i for i, c in enumerate(g, 1) if c in active(g, x)}
    check_multipliers(f, g, h, x, vector(solution.get("lambda_star", [])), vector(solution.get("mu_star", [])))
    for point in map(vector, solution["kkt_points"]):
        assert feasible(g, h, point) and has_multipliers(f.g(point), g, h, point)


def second_order(L, tight, loose):
    """The sign of d'Ld on the cone tight d = 0, loose d <= 0: its least value is an eigenvalue on some face."""
    least = np.inf
    for face in np.ndindex(*[2] * len(loose)):
        Z = null_space(np.vstack([tight, loose[np.array(face, dtype=bool)], np.zeros(len(L))]))
        spectrum, W = eigh(Z.T @ L @ Z)
        for value, w in zip(spectrum, W.T, strict=True):
            if all(loose @ Z @ w <= ZERO) or all(loose @ Z @ w >= -ZERO):
                least = min(least, value)
    return "sufficient" if least > ZERO else "necessary" if least > -ZERO else "fails"


def kkt_check(table, solution):
    (f, g, h), x = programme(table), vector(table["at"])
    assert solution["feasible"] == feasible(g, h, x)
    if not feasible(g, h, x):
        return
    G, H, d = gradients(active(g, x), x), gradients(h, x), vector(table["direction"])
    assert set(solution.get("active", ())) == {i for i, c in enumerate(g, 1) if c in active(g, x)}
    assert solution["licq"] == (matrix_rank(np.vstack([G, H, 0 * x])) == len(G) + len(H))
    inward = linprog(0 * x, G, -np.ones(len(G)), H, np.zeros(len(H)), bounds=(None, None)).success
    mfcq = inward and matrix_rank(np.vstack([H, 0 * x])) == len(H)
    assert solution["mfcq"] == mfcq
    assert solution["kkt"] == has_multipliers(f.g(x), g, h, x)
    assert solution["fritz_john"] == (solution["kkt"] or not mfcq)
    assert solution["linearized"] == (all(G @ d <= ZERO) and all(abs(H @ d) <= ZERO))
    if solution["kkt"]:
        lam, mu = vector(solution.get("lambda", [])), vector(solution.get("mu", []))
        check_multipliers(f, g, h, x, lam, mu)
        L = f.H(x) + sum(m * c.H(x) for m, c in zip([*lam, *mu], g + h, strict=True))
        assert solution["second_order"] == second_order(L, np.vstack([gradients(g, x)[lam > 0], H]), G)


def elimination(table, solution):
    (f, g, h), x = programme(table), vector(solution["x_star"])
    assert feasible(g, h, x)
    same(solution["f_star"], f(x))
    same(f(x), lowest(f, g, h, len(x), starts=2), 1e-5)
    (eliminated,) = sp.solve([c.formula for c in h], f.x[::-1], dict=True, simplify=False)
    kept = plainly(solution["reduced"])
    assert sp.expand(kept.subs(eliminated) - f.formula.subs(eliminated)) == 0
    assert len(kept.free_symbols) <= len(x) - len(h)


def projection(table, solution):
    (_, g, h), point, y = programme(table), vector(table["point"]), vector(solution["projection"])
    check_projection(y, point, g, h)
    same(solution["distance"], norm(y - point))


def feasible_directions(table, solution):
    """Frank-Wolfe and the projected gradient: over a convex set, y_k is right if it meets its KKT conditions."""
    (f, g, h), x, linear = programme(table), vector(table["x0"]), table["method"] == "frank-wolfe"
    for k in range(table["iterations"]):
        y = vector(solution[f"y_{k}"])
        same(solution[f"f_{k}"], f(x))
        same(solution[f"g_{k}"], f.g(x))
        same(solution[f"d_{k}"], y - x)
        check_projection(y, (y if linear else x) - number(table.get("s", 1)) * f.g(x), g, h)
        if linear:
            same(solution[f"gap_{k}"], f.g(x) @ (x - y))
        if f.g(x) @ (x - y) < ZERO:
            assert solution.status == "converged"
            return
        alpha = float(solution[f"alpha_{k}"])
        check_step(table.get("step", "exact" if linear else 1), table, f, x, y - x, alpha, k, longest=1)
        x = x + alpha * (y - x)
        same(solution[f"x_{k + 1}"], x)


def check_path(table, solution, parameter, value):
    """The closed form passes through x_0, and its limit solves the problem."""
    (f, g, h), limit = programme(table), vector(solution["x_limit"])
    same(plainly(solution[f"x_{parameter}"]).subs(sp.Symbol(parameter, real=True), value), vector(solution["x_0"]))
    assert feasible(g, h, limit)
    lam, mu = vector(solution.get("lambda_limit", [])), vector(solution.get("mu_limit", []))
    check_multipliers(f, g, h, limit, lam, mu)


def penalty(table, solution):
    f, g, h = programme(table)
    for k in range(table["iterations"]):
        r, x = number(table.get("r0", 1)) * number(table.get("growth", 10)) ** k, vector(solution[f"x_{k}"])
        lam, mu = 2 * r * np.maximum(0, values(g, x)), 2 * r * values(h, x)
        same(solution[f"r_{k}"], r)
        same(solution.get(f"lambda_{k}", []), lam)
        same(solution.get(f"mu_{k}", []), mu)
        check_stationary(f, g, h, x, lam, mu)
    check_path(table, solution, "r", number(table.get("r0", 1)))


def augmented_lagrangian(table, solution):
    f, g, h = programme(table)
    r, lam, mu, before = number(table.get("r0", 1)), np.zeros(len(g)), vector(table.get("mu0", [0] * len(h))), np.inf
    for k in range(table["iterations"]):
        x = vector(solution[f"x_{k}"])
        replaced = np.maximum(values(g, x), -lam / (2 * r))
        estimates = lam + 2 * r * replaced, mu + 2 * r * values(h, x)
        violation = max(abs(np.r_[replaced, values(h, x)]))
        check_stationary(f, g, h, x, *estimates)
        same(solution[f"violation_{k}"], violation)
        if violation < ZERO:
            assert solution.status == "converged"
            return
        if violation > number(table.get("delta", "1/4")) * before + ZERO:
            r *= number(table.get("growth", 10))
        else:
            lam, mu = estimates
        before = violation
        same(solution[f"r_{k + 1}"], r)
        same(solution.get(f"lambda_{k + 1}", []), lam)
        same(solution.get(f"mu_{k + 1}", []), mu)


def barrier(table, solution):
    f, g, h = programme(table)
    for k in range(table["iterations"]):
        eps, x = number(table.get("eps0", 1)) * number(table.get("shrink", "1/10")) ** k, vector(solution[f"x_{k}"])
        lam = eps / values(g, x) ** 2 if table.get("kind") == "inverse" else -eps / values(g, x)
        assert all(values(g, x) < 0)
        same(solution[f"eps_{k}"], eps)
        same(solution[f"lambda_{k}"], lam)
        check_stationary(f, g, h, x, lam, np.zeros(0))
    check_path(table, solution, "eps", number(table.get("eps0", 1)))


def primal_dual(table, solution):
    A, b, x, lam = matrix(table["A"]), vector(table["b"]), vector(table["x0"]), vector(table["lambda0"])
    (m, n), delta = A.shape, number(table.get("delta", "1/2"))
    for k in range(table["iterations"]):
        s = b - A @ x
        mu = lam @ s / m
        newton = np.block(
            [[np.zeros((n, n + m)), A.T], [A, np.eye(m), np.zeros((m, m))], [0 * A, np.diag(lam), np.diag(s)]]
        )
        dx, ds, dlam = np.split(np.linalg.solve(newton, np.r_[np.zeros(n + m), delta * mu - lam * s]), [n, n + m])
        alpha = min([1, *(-0.9 * v / dv for v, dv in zip([*s, *lam], [*ds, *dlam], strict=True) if dv < 0)])
        x, lam = x + alpha * dx, lam + alpha * dlam
        for name, value in {"s": s, "mu": mu, "dx": dx, "ds": ds, "dlambda": dlam, "alpha": alpha}.items():
            same(solution[f"{name}_{k}"], value)
        same(solution[f"x_{k + 1}"], x)
        same(solution[f"lambda_{k + 1}"], lam)


ORACLES = {
    "kkt": kkt,
    "kkt-check": kkt_check,
    "elimination": elimination,
    "projection": projection,
    "frank-wolfe": feasible_directions,
    "projected-gradient": feasible_directions,
    "penalty": penalty,
    "augmented-lagrangian": augmented_lagrangian,
    "barrier": barrier,
    "primal-dual": primal_dual,
}
