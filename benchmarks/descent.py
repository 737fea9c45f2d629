"""BFGS and curve fits beside SciPy, with the same compiled derivatives and to the same accuracy.

The target is for the run on a problem that has been read, which is all that SciPy does. A whole `tutor.solve`, which
also reads and checks the inputs, is reported beside it. Neither side pays for importing, differentiating or compiling.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import sympy as sp
from scipy.optimize import least_squares, minimize

import tutor
from benchmarks.harness import Result, race
from tutor.exercise.loading import load


def measure() -> Iterator[Result]:
    yield from _rosenbrock()
    for rows in (20, 1000, 100_000):
        yield from _fit(rows)


def _beside(name: str, table: dict[str, Any], peer: Callable[[], Any], truth: Any, target: float) -> Iterator[Result]:
    for found in (tutor.solve(table)["x_final"], peer()):
        assert np.allclose(found, truth, rtol=1e-7, atol=0), "the two sides must be equally accurate"
    run, whole, theirs = race(load(table).solve, lambda: tutor.solve(table), peer, rounds=30)
    yield Result(name, run, theirs, target)
    yield Result("The same, reading the inputs too", whole, theirs, None)


def _rosenbrock() -> Iterator[Result]:
    x, y = sp.symbols("x y")
    formula = (1 - x) ** 2 + 100 * (y - x**2) ** 2
    f = sp.lambdify((x, y), formula, "math", cse=True)
    g = sp.lambdify((x, y), [formula.diff(x), formula.diff(y)], "math", cse=True)
    table = {"method": "bfgs", "minimize": "(1 - x)^2 + 100(y - x^2)^2", "x0": [-1.2, 1], "tolerance": 1e-8}

    def peer() -> np.ndarray:
        options = {"gtol": 1e-8, "norm": 2}
        return minimize(
            lambda v: f(*v.tolist()), [-1.2, 1], jac=lambda v: g(*v.tolist()), method="BFGS", options=options
        ).x

    return _beside("BFGS on Rosenbrock / `scipy.optimize.minimize`", table, peer, np.ones(2), 1)


def _fit(rows: int) -> Iterator[Result]:
    t = np.linspace(0, 10, rows)
    y = 60 / (1 + 20 * np.exp(-0.8 * t)) + np.random.default_rng(0).normal(0, 0.5, rows)
    a, b, c, s = symbols = sp.symbols("a b c t")
    formula = c / (1 + a * sp.exp(-b * s))
    model = sp.lambdify(symbols, formula, "numpy", cse=True)
    partials = sp.lambdify(symbols, [formula.diff(v) for v in (a, b, c)], "numpy", cse=True)
    table = {"method": "levenberg-marquardt", "model": "c/(1 + a exp(-b t))", "data": {"t": t, "y": y}}
    table |= {"x0": [10, 0.5, 50], "tolerance": 1e-8, "stop": "relative-step"}

    def peer(tolerance: float = 1e-8) -> np.ndarray:
        return least_squares(
            lambda x: model(*x, t) - y,
            table["x0"],
            lambda x: np.column_stack(partials(*x, t)),
            xtol=tolerance,
            ftol=None,
            gtol=None,
        ).x

    return _beside(f"Logistic fit to {rows:,} rows / `scipy.optimize.least_squares`", table, peer, peer(1e-14), 1.5)
