"""Transforms and convolutions against numpy.fft and SciPy, and their marking."""

from random import Random

import numpy as np
import pytest
import scipy.linalg
import sympy as sp
from support import marks, verdicts

import tutor

KINDS = [(inverse, convention) for inverse in (False, True) for convention in ("course", "numpy")]


def numbers(n, seed, imaginary=True):
    draw = Random(seed)
    return [sp.Rational(draw.randint(-9, 9), 2) + draw.randint(-2, 2) * sp.I * int(imaginary) for _ in range(n)]


def array(value):
    return np.array(value, complex).ravel()


@pytest.mark.parametrize(
    ("method", "n", "inverse", "convention"),
    [
        *((method, n, *kind) for method, n in (("dft", 3), ("fft", 1), ("fft", 8)) for kind in KINDS),
        ("dft", 5, False, "course"),
        ("dft", 7, True, "numpy"),
        ("dft", 64, False, "numpy"),
        ("fft", 32, False, "course"),
    ],
)
def test_transforms_agree_with_numpy(method, n, inverse, convention):
    x = numbers(n, n)
    solution = tutor.solve(method, x=x, inverse=inverse, convention=convention)
    expected = (np.fft.ifft if inverse else np.fft.fft)(array(x), norm="forward" if convention == "course" else None)
    assert np.allclose(array(solution["transform"]), expected, rtol=0, atol=1e-11)


@pytest.mark.parametrize(("m", "n"), [(1, 1), (3, 4), (5, 6), (9, 12)])
def test_a_polynomial_product_is_exact_at_any_length(m, n):
    u, v = numbers(m, 1), numbers(n, 2)
    solution = tutor.solve("polynomial-product", u=u, v=v)
    assert (array(solution["product"]) == np.convolve(array(u), array(v))).all()
    assert np.allclose(array(solution["u_values"]), np.fft.ifft(array(u), int(solution["n"]), norm="forward"))


@pytest.mark.parametrize("n", [1, 3, 5, 7, 8])
def test_circulant_and_toeplitz_products_are_exact(n):
    column, x = numbers(n, 3, imaginary=False), numbers(n, 4, imaginary=False)
    row = [column[0], *numbers(n - 1, 5)]
    product = tutor.solve("circulant", column=column, x=x)["product"]
    assert (array(product) == scipy.linalg.circulant(array(column)) @ array(x)).all()
    product = tutor.solve("circulant", column=column, row=row, x=x)["product"]
    assert (array(product) == scipy.linalg.toeplitz(array(column), array(row)) @ array(x)).all()


def test_a_length_that_cannot_be_halved_is_the_lesson():
    assert tutor.solve("fft", x=[1, 2, 3]).status == "not-applicable"


@pytest.mark.parametrize(
    "exercise",
    [
        {"method": "dft", "x": [1] * 65},
        {"method": "polynomial-product", "u": [1] * 33, "v": [1] * 33},
        {"method": "circulant", "column": [1, 2], "row": [3, 4], "x": [1, 1]},
        {"method": "circulant", "column": [1, 2], "x": [1, 1, 1]},
    ],
)
def test_bad_input_is_refused(exercise):
    with pytest.raises(tutor.TutorError):
        tutor.solve(exercise)


@pytest.mark.parametrize(
    ("answer", "slip"),
    [
        ("[10, -2 + 2i, -2, -2 - 2i]", "scale-dropped"),
        ("[5/2, -1/2 - i/2, -1/2, -1/2 + i/2]", "exponent-sign"),
        ("[10, -2 - 2i, -2, -2 + 2i]", "opposite-transform"),
        ("[5/2, -1/2, -1/2 + i/2, -1/2 - i/2]", "outputs-interleaved"),
    ],
)
def test_slips_are_named(answer, slip):
    assert marks({"method": "fft", "x": [1, 2, 3, 4]}, {"transform": answer})["transform"]["mistake"] == slip


def test_a_conjugated_omega_costs_one_step():
    answers = {
        "omega": "-i",
        "V": "[[1, 1, 1, 1], [1, -i, -1, i], [1, -1, 1, -1], [1, i, -1, -i]]",
        "transform": "[5/2, -1/2 - i/2, -1/2, -1/2 + i/2]",
    }
    found = verdicts("fourier-matrix-order-four", answers)
    assert list(found.values()) == ["incorrect", "follow-through", "follow-through"]


@pytest.mark.parametrize("n", [3, 7])
def test_rounded_and_exponential_forms_are_correct(n):
    x = list(range(1, n + 1))
    rounded = ", ".join(f"{z.real:.3f} + ({z.imag:.3f})i" for z in np.fft.fft(x) / n)
    answers = {"omega": f"exp(2 pi i/{n})", "transform": f"[{rounded}]"}
    assert set(verdicts({"method": "dft", "x": x}, answers).values()) == {"correct"}
