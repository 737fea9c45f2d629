"""BFGS and curve fits beside SciPy. Both sides get the same compiled derivatives, and reach the same accuracy.

The tutor's time is a whole `tutor.solve`: reading the inputs, the run and its record. Each side is run once
beforehand, so neither pays for importing, differentiating or compiling.
"""

from collections.abc import Callable, Iterator

import numpy as np
import sympy as sp
from scipy.optimize import least_squares, minimize

import tutor
from benchmarks.harness import Result, race


def measure() -> Iterator[Result]:
    yield _rosenbrock()
    for rows in (20, 1000, 100_000):
        yield _fit(rows)


def _race(ours: Callable[[], np.ndarray], peer: Callable[[], np.ndarray], truth: np.ndarray, error: float) -> list[float]:
    for side in (ours, peer):
        assert np.allclose(side(), truth, rtol=error, atol=0), "the two sides must be equally accurate"
    return race(ours, peer, rounds=15)


def _rosenbrock() -> Result:
    x, y = sp.symbols("x y")
    formula = (1 - x) ** 2 + 100 * (y - x**2) ** 2
    f = sp.lambdify((x, y), formula, "math", cse=True)
    g = sp.lambdify((x, y), [formula.diff(x), formula.diff(y)], "math", cse=True)
    exercise = {"method": "bfgs", "minimize": "(1 - x)^2 + 100(y - x^2)^2", "x0": [-1.2, 1], "tolerance": 1e-8}

    def peer() -> np.ndarray:
        options = {"gtol": 1e-8, "norm": 2}
        return minimize(lambda v: f(*v.tolist()), [-1.2, 1], jac=lambda v: g(*v.tolist()), method="BFGS", options=options).x

    ours, theirs = _race(lambda: tutor.solve(exercise)["x_final"], peer, np.ones(2), 1e-7)
    return Result("BFGS on Rosenbrock / `scipy.optimize.minimize`", ours, theirs, 1)


def _fit(rows: int) -> Result:
    t = np.linspace(0, 10, rows)
    y = 60 / (1 + 20 * np.exp(-0.8 * t)) + np.random.default_rng(0).normal(0, 0.5, rows)
    a, b, c, s = symbols = sp.symbols("a b c t")
    formula = c / (1 + a * sp.exp(-b * s))
    model = sp.lambdify(symbols, formula, "numpy", cse=True)
    partials = sp.lambdify(symbols, [formula.diff(v) for v in (a, b, c)], "numpy", cse=True)
    exercise = {"method": "levenberg-marquardt", "model": "c/(1 + a exp(-b t))", "data": {"t": t, "y": y}}
    exercise |= {"x0": [10, 0.5, 50], "tolerance": 1e-8, "stop": "relative-step"}

    def peer(tolerance: float = 1e-8) -> np.ndarray:
        return least_squares(
            lambda x: model(*x, t) - y,
            exercise["x0"],
            lambda x: np.column_stack(partials(*x, t)),
            xtol=tolerance,
            ftol=None,
            gtol=None,
        ).x

    ours, theirs = _race(lambda: tutor.solve(exercise)["x_final"], peer, peer(1e-14), 1e-7)
    return Result(f"Logistic fit to {rows:,} rows / `scipy.optimize.least_squares`", ours, theirs, 1.5)
