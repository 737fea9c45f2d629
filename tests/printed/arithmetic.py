"""Arithmetic as a reader does it. Every value is a complex matrix: a number is 1 by 1, and a vector is a column."""

import numpy as np
from numpy import linalg


class Unknown(Exception):
    """The page has not said what this is, or the notation is beyond the reader."""


class Misfit(Exception):
    """The shapes do not fit."""


def number(value):
    return np.array([[value]], complex)


def scalar(a):
    if a.size != 1:
        raise Misfit("a number is needed")
    return a[0, 0]


def square(a):
    if a.shape[0] != a.shape[1]:
        raise Misfit("a square matrix is needed")
    return a


def column(parts):
    return np.concatenate([part.ravel() for part in parts]).reshape(-1, 1)


def is_zero(a):
    """The number 0, which has any shape."""
    return a.size == 1 and not a.any()


def add(a, b):
    if a.shape != b.shape and not (is_zero(a) or is_zero(b)):
        raise Misfit(f"{a.shape} beside {b.shape}")
    return a + b


def multiply(a, b, dotted=False):
    if is_zero(b):
        return b
    if a.size == 1 or b.size == 1:
        return a * b
    if dotted and a.shape == b.shape and a.shape[1] == 1:
        return a.T @ b
    if a.shape[1] != b.shape[0]:
        raise Misfit(f"{a.shape} times {b.shape}")
    return a @ b


def power(a, exponent):
    p = scalar(exponent)
    if a.size == 1:
        return (a + 0.0) ** p
    return linalg.matrix_power(square(a), round(p.real))


def root(a, degree):
    return -((-a) ** (1 / degree)) if degree % 2 and scalar(a).real < 0 else (a + 0.0) ** (1 / degree)


def norm(a, kind):
    orders = {"": 2, "1": 1, "2": 2, "∞": np.inf, "F": "fro"}
    if kind not in orders:
        raise Unknown(f"the norm {kind}")
    return number(linalg.norm(a, orders[kind]))


def derivative(f, point, along, h=1e-3):
    """A central difference of fourth order."""
    step = h * np.eye(len(point))[:, [along]]
    return (8 * (f(point + step) - f(point - step)) - f(point + 2 * step) + f(point - 2 * step)) / (12 * h)


def gradient(f, count):
    """Of a function of its first `count` variables. The gradient of a gradient is the Hessian."""
    return lambda point: np.vstack([derivative(f, point, i).T for i in range(count)])


ELEMENTARY = ("sin", "cos", "tan", "sinh", "cosh", "tanh", "arcsin", "arccos", "arctan", "exp", "log")
FUNCTIONS = {name: getattr(np, name) for name in ELEMENTARY} | {
    "ln": np.log,
    "log₂": np.log2,
    "det": lambda a: number(linalg.det(square(a))),
    "tr": lambda a: number(np.trace(square(a))),
    "rank": lambda a: number(linalg.matrix_rank(a, 1e-9)),
    "diag": lambda a: np.diag(a.ravel()),
    "ρ": lambda a: number(abs(linalg.eigvals(square(a))).max()),
    "max": lambda a: number(a.real.max()),
    "min": lambda a: number(a.real.min()),
    **{
        f"cond{index}": lambda a, kind=kind: norm(a, kind) * norm(linalg.inv(square(a)), kind)
        for index, kind in {"₁": "1", "₂": "2", "_∞": "∞"}.items()
    },
}
