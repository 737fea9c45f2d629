"""An exercise's formulas as NumPy functions, read by SymPy alone so that nothing of the tutor is trusted."""

import re

import numpy as np
import sympy as sp


def formula(text):
    expression = sp.sympify(text, rational=True)
    return expression.xreplace({s: sp.Symbol(s.name, real=True) for s in expression.free_symbols})


def plainly(value):
    """A formula of the solution in the symbols that `formula` gives, whatever the tutor assumes of its own."""
    return value.xreplace({s: sp.Symbol(s.name, real=True) for s in value.free_symbols})


def number(value):
    return float(sp.sympify(value))


def matrix(value):
    return np.array(sp.sympify(value) if isinstance(value, str | list) else value, dtype=float)


def vector(value):
    return matrix(value).ravel()


def same(given, expected, tolerance=1e-8):
    np.testing.assert_allclose(vector(given), np.ravel(expected), rtol=tolerance, atol=tolerance)


def vanishes(given, tolerance=1e-6):
    assert np.linalg.norm(given) <= tolerance, given


def identical(given, expected):
    """Two formulas, or matrices of formulas, are the same function."""
    for a, b in zip(sp.Matrix([given]), sp.Matrix([expected]), strict=True):
        assert sp.simplify(plainly(a) - b) == 0, (a, b)


def variables(table, *formulas):
    """x1..xn, for the highest index in the formulas or the length of the given point."""
    indices = [int(s.name[1:]) for f in formulas for s in f.free_symbols]
    lengths = [len(vector(table[key])) for key in ("x0", "at", "point") if key in table]
    return sp.symbols(f"x1:{max(indices + lengths) + 1}", real=True)


class Smooth:
    """A function with its gradient and Hessian, as formulas and at points."""

    def __init__(self, f, x):
        self.formula, self.x = f, x
        self.gradient, self.hessian = sp.Matrix([f.diff(v) for v in x]), sp.hessian(f, x)
        self._f, self._g, self._H = (sp.lambdify([x], e) for e in (f, self.gradient, self.hessian))

    def __call__(self, point):
        return float(self._f(point))

    def g(self, point):
        return vector(self._g(point))

    def H(self, point):
        return matrix(self._H(point))


def target(table):
    """The formula that is minimised."""
    if "residuals" in table:
        return sum(formula(r) ** 2 for r in table["residuals"]) / 2
    return -formula(table["maximize"]) if "maximize" in table else formula(table.get("minimize", table.get("f", 0)))


def objective(table):
    f = target(table)
    return Smooth(f, variables(table, f))


def programme(table):
    """f, the g of the constraints g <= 0 and the h of the constraints h = 0."""
    f, g, h = target(table), [], []
    for relation in table["subject_to"]:
        parts = re.split("(<=|>=|=)", relation)
        for left, sign, right in zip(parts[:-1:2], parts[1::2], parts[2::2], strict=True):
            difference = formula(left) - formula(right)
            (h if sign == "=" else g).append(-difference if sign == ">=" else difference)
    x = variables(table, f, *g, *h)
    return Smooth(f, x), [Smooth(c, x) for c in g], [Smooth(c, x) for c in h]


def values(functions, point):
    return np.array([c(point) for c in functions])


def gradients(functions, point):
    return np.array([c.g(point) for c in functions]).reshape(len(functions), len(point))
