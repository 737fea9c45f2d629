"""Calculus and optimality, recomputed by plain differentiation and by sampling."""

import itertools

import numpy as np
import sympy as sp
from independent.formulas import (
    formula,
    identical,
    number,
    objective,
    plainly,
    same,
    target,
    vanishes,
    variables,
    vector,
)
from scipy.optimize import approx_fprime, root


def along(f, at, direction):
    alpha = sp.Symbol("alpha", real=True)
    return alpha, f.formula.subs({v: p + alpha * d for v, p, d in zip(f.x, at, direction, strict=True)})


def derivatives(table, solution):
    f, at = objective(table), vector(table["at"])
    identical(solution["gradient"], f.gradient)
    identical(solution["hessian"], f.hessian)
    same(solution["f_at"], f(at))
    same(solution["gradient_at"], f.g(at))
    same(solution["hessian_at"], f.H(at))
    same(solution["slope"], f.g(at) @ vector(table["direction"]))
    for p in np.random.default_rng(0).normal(size=(3, len(at))):
        there, linear = dict(zip(f.x, at + p, strict=True)), f(at) + f.g(at) @ p
        same(plainly(solution["taylor_1"]).subs(there), linear)
        same(plainly(solution["taylor_2"]).subs(there), linear + p @ f.H(at) @ p / 2)


def jacobian(table, solution):
    F = plainly(sp.Matrix(sp.sympify(table["F"])))
    x = variables(table, F)
    identical(solution["J"], F.jacobian(x))
    J = approx_fprime(vector(table["at"]), sp.lambdify([x], list(F)))
    same(solution["J_at"], J, 1e-5)
    same(solution["determinant"], np.linalg.det(J), 1e-3)


def directional_derivative(table, solution):
    """Against difference quotients with t = 10^-30, in exact arithmetic."""
    f, at, t = target(table), sp.sympify(table["at"]), sp.Rational(1, 10**30)
    x, v = variables(table, f), sp.symbols(f"v1:{len(at) + 1}", real=True)
    value = formula(table["value"]) if "value" in table else f.subs(zip(x, at, strict=True))

    def quotient(d):
        return float(((f.subs([(x[i], at[i] + t * int(d[i])) for i in range(len(x))]) - value) / t).evalf(80))

    directions = np.random.default_rng(0).choice([-7, -3, -2, 1, 4, 5], size=(8, len(x)))
    for d in directions:
        same(plainly(solution["D"]).subs(zip(v, d, strict=True)), quotient(d))
    right, left = (np.array([sign * quotient(sign * e) for e in np.eye(len(x))]) for sign in (1, -1))
    if exist := np.allclose(right, left):
        same(solution["partials"], right)
    else:
        assert solution["partials"] == "none"
    assert solution["linear"] == (exist and np.allclose([quotient(d) for d in directions], directions @ right))


def finite_differences(table, solution):
    f, x, h = objective(table), vector(table["at"]), number(table["h"])
    steps = h * np.eye(len(x))
    same(solution["forward"], approx_fprime(x, f, h))
    same(solution["central"], [(f(x + p) - f(x - p)) / (2 * h) for p in steps])
    same(solution["hessian_fd"], [[(f(x + p + q) - f(x + p) - f(x + q) + f(x)) / h**2 for p in steps] for q in steps])
    same(solution["gradient_at"], f.g(x))


def convexity(table, solution):
    f = objective(table)
    identical(solution["hessian"], f.hessian)
    points = np.random.default_rng(0).normal(size=(300, len(f.x))) * np.geomspace(0.01, 30, 300)[:, None]
    spectra = np.array([np.linalg.eigvalsh(f.H(p)) for p in points])
    noise = 1e-9 * abs(spectra).max(axis=1)
    assert solution["convex"] == all(spectra[:, 0] >= -noise)
    assert solution["concave"] == all(spectra[:, -1] <= noise)


def stationary_points(table, solution):
    """The points are those that a root finder reaches from many starts; f nearby tells their kind."""
    f, rng = objective(table), np.random.default_rng(0)
    points = [vector(p) for p in solution["points"]]
    for start in rng.uniform(-8, 8, size=(30, len(f.x))):
        found = root(f.g, start, jac=f.H).x
        assert np.linalg.norm(f.g(found)) > 1e-10 or any(np.allclose(found, p, atol=1e-2) for p in points), found
    kinds = {"minima": [], "maxima": [], "saddles": [], "unclassified": []}
    for p in points:
        vanishes(f.g(p))
        axes = np.linalg.eigh(f.H(p))[1].T
        rise = np.array([f(p + u / 100) - f(p) for u in [*axes, *-axes, *rng.normal(size=(100, len(p)))]])
        kinds["minima" if all(rise > 0) else "maxima" if all(rise < 0) else "saddles"].append(tuple(p))
    for kind, expected in kinds.items():
        assert {tuple(vector(p)) for p in solution[kind]} == set(expected), kind


def descent_direction(table, solution):
    f, at = objective(table), vector(table["at"])
    alpha, phi = along(f, sp.sympify(table["at"]), sp.sympify(table["direction"]))
    same(solution["gradient_at"], f.g(at))
    same(solution["slope"], f.g(at) @ vector(table["direction"]))
    identical(solution["phi"], phi)
    assert solution["descent"] == bool(phi.subs(alpha, sp.Rational(1, 10**9)) < phi.subs(alpha, 0))


def wolfe_conditions(table, solution):
    alpha, phi = along(objective(table), sp.sympify(table["at"]), sp.sympify(table["direction"]))
    step, c1, c2 = (formula(table[key]) for key in ("alpha", "c1", "c2"))
    derivative = phi.diff(alpha)
    slope = derivative.subs(alpha, 0)
    decrease, flattening = phi.subs(alpha, 0) + c1 * alpha * slope - phi, derivative - c2 * slope
    identical(solution["phi"], phi)
    assert solution["slope"] == slope
    assert solution["armijo"] == bool(decrease.subs(alpha, step) >= 0)
    assert solution["curvature"] == bool(flattening.subs(alpha, step) >= 0)
    assert solution["strong_curvature"] == bool(abs(derivative.subs(alpha, step)) <= c2 * abs(slope))
    if sp.degree(phi, alpha) == 2:
        assert solution["alpha_min"] == max(sp.solve(flattening))
        assert solution["alpha_max"] == max(sp.solve(decrease))


def convergence_rate(table, solution):
    kappa = np.linalg.cond(np.array(sp.sympify(table["A"]), dtype=float)) if "A" in table else number(table["kappa"])
    same(solution["kappa"], kappa)
    for name, ratio, factor in ("sd", kappa, 1), ("cg", kappa**0.5, 2):
        rate, goal = (ratio - 1) / (ratio + 1), number(table["reduction"]) * (1 + 1e-12)
        same(solution[f"rate_{name}"], rate)
        assert solution[f"iterations_{name}"] == next(k for k in itertools.count(1) if factor * rate**k <= goal)


ORACLES = {
    "derivatives": derivatives,
    "jacobian": jacobian,
    "directional-derivative": directional_derivative,
    "finite-differences": finite_differences,
    "convexity": convexity,
    "stationary-points": stationary_points,
    "descent-direction": descent_direction,
    "wolfe-conditions": wolfe_conditions,
    "convergence-rate": convergence_rate,
}
