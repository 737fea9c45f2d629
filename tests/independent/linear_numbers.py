"""Exercises and solutions as NumPy arrays, read without the tutor's own parser."""

import numpy as np
import sympy as sp


def read(given):
    """A generated input, which is trusted text, as SymPy values in nested lists."""
    return sp.sympify(str(given).replace("^", "**").replace("'", ""), {"i": sp.I})


def array(value):
    """A real array if the value is real."""
    numbers = np.array(value.tolist() if hasattr(value, "tolist") else value, dtype=complex)
    return numbers if numbers.imag.any() else numbers.real


def inputs(table, *keys):
    return [array(read(table[key])) for key in keys]


def steps(solution, *names):
    return [array(solution[name]) for name in names]


def function(given):
    """A formula, or a list of them in x1..xn, as a function from vectors to vectors."""
    formulas = read(given)
    formulas = sp.Matrix(formulas if isinstance(formulas, list) else [formulas])
    variables = sp.symbols(f"x1:{len(formulas) + 1}") if len(formulas) > 1 else list(formulas.free_symbols)
    evaluate = sp.lambdify([variables], list(formulas))
    return lambda x: np.array(evaluate(np.atleast_1d(x)))


def same(got, wanted, tolerance=1e-9):
    got, wanted = np.squeeze(array(got)), np.squeeze(array(wanted))
    assert got.shape == wanted.shape
    np.testing.assert_allclose(got, wanted, rtol=tolerance, atol=tolerance)


def agrees(solution, tolerance=1e-9, **wanted):
    """The steps of these names have these values."""
    for name, value in wanted.items():
        if isinstance(value, bool | np.bool_ | str):
            assert solution[name] == value, name
        else:
            same(solution[name], value, tolerance)


def agrees_at(solution, k, **wanted):
    """The same for the steps with index k."""
    agrees(solution, **{f"{name}_{k}": value for name, value in wanted.items()})


def same_set(got, wanted, tolerance=1e-9):
    distances = abs(array(list(got))[:, None] - np.ravel(wanted))
    assert max(distances.min(axis=0).max(), distances.min(axis=1).max()) < tolerance


def adjoint(A):
    return A.conj().T


def is_unitary(Q):
    return np.allclose(adjoint(Q) @ Q, np.eye(len(Q)), atol=1e-10)


def radius(A):
    return abs(np.linalg.eigvals(A)).max()
